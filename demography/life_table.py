"""Summaries of vital rates, and the two sexes as one. Age is always the last axis."""

import numpy as np

from olg_support.arrays import Floats

FEMALE_SHARE = 0.487
"""Girls among births. A birth rate per woman times this is the rate per person that replaces the same population."""


def survivors(mortality: Floats) -> Floats:
    """The share of the newborn who reach each birthday."""
    return np.exp(mortality - np.cumsum(mortality, axis=-1))


def years_lived(mortality: Floats) -> Floats:
    """Years lived at each age for each birth, with a constant hazard within the year."""
    hazard = np.maximum(mortality, 1e-12)
    return survivors(mortality) * -np.expm1(-hazard) / hazard


def life_expectancy(mortality: Floats) -> Floats:
    """Period life expectancy at birth. As in the projection, nobody outlives the last age."""
    return years_lived(np.asarray(mortality, dtype=np.float64)).sum(axis=-1)


def total_fertility(fertility: Floats) -> Floats:
    """Children per woman, from births per person of either sex."""
    return np.sum(fertility, axis=-1) / FEMALE_SHARE


def merge_sexes(female: Floats, male: Floats) -> Floats:
    """The death rates of a population whose survivors are those of both sexes together."""
    women, men = FEMALE_SHARE * survivors(female), (1 - FEMALE_SHARE) * survivors(male)
    return -np.log((women * np.exp(-female) + men * np.exp(-male)) / (women + men))
