"""Population by year, age and age of entry."""

from dataclasses import dataclass

import numpy as np

from demography.kernels.cohorts import advance_cohorts, split_by_entry
from olg_support.arrays import Floats
from olg_support.errors import InputError


@dataclass(frozen=True, eq=False)
class Projection:
    """Arrays by [year, age] in which

    population[t, i] = population[t-1, i-1] * survival[t-1, i-1] * staying[t, i] + arrivals[t, i]
    """

    population: Floats
    arrivals: Floats
    """Immigrants who enter at the start of the year."""
    survival: Floats
    """The chance of living to the next age and year; 0 at the last age."""
    staying: Floats
    """The share of last year's survivors (at age 0, of the newborn) who did not emigrate."""


def _read_only(values: Floats) -> Floats:
    """Numba compiles once for each layout and write flag, so every input is given the same."""
    view = np.ascontiguousarray(values, dtype=np.float64).view()
    view.flags.writeable = False
    return view


def project(opening_population: Floats, fertility: Floats, mortality: Floats, migration: Floats) -> Projection:
    """Carry `opening_population` [age] through the years of the other arrays, which are [year, age].

    Those aged 0 in year t are sum(population[t-1] * fertility[t-1]). `migration` is net persons at the start of the
    year, and its first row is ignored. An outflow takes at most half of those present at that age.
    """
    fertility, mortality, migration = _read_only(fertility), _read_only(mortality), _read_only(migration)
    shape = mortality.shape
    if len(shape) != 2 or 0 in shape or not fertility.shape == migration.shape == shape:
        raise InputError(
            "Fertility, mortality and migration must be arrays of one shape, [years, ages], "
            f"but they are {fertility.shape}, {shape} and {migration.shape}."
        )
    if np.shape(opening_population) != shape[1:]:
        raise InputError(f"The opening population has shape {np.shape(opening_population)}, not {shape[1]} ages.")
    population, arrivals, survival, staying = np.empty((4, *shape))
    np.exp(np.negative(mortality, out=survival), out=survival)
    survival[:, -1] = 0.0
    population[0] = opening_population
    advance_cohorts(fertility, survival, migration, population, arrivals, staying)
    return Projection(population, arrivals, survival, staying)


def by_entry_age(projection: Projection, first_adult_age: int, types: int) -> Floats:
    """Adults by [year, age - first_adult_age, type].

    Type 0 is natives, everyone present in the first year, and those who arrive by `first_adult_age`. Type n entered
    at `first_adult_age + n`.
    """
    years, ages = projection.population.shape
    if not 0 <= first_adult_age < ages or types < 1:
        raise InputError(f"The first adult age must lie in 0-{ages - 1}, and there must be at least one type.")
    last_entry_age = first_adult_age + types - 1
    if projection.arrivals[:, last_entry_age + 1 :].any():
        oldest = np.flatnonzero(projection.arrivals.any(axis=0))[-1]
        raise InputError(
            f"Immigrants arrive at ages up to {oldest}, but {types} household types cover entry only up to age "
            f"{last_entry_age}. Move those arrivals to younger ages, or use {oldest - first_adult_age + 1} types."
        )
    adults = np.zeros((years, ages - first_adult_age, types))
    split_by_entry(
        projection.population, projection.arrivals, projection.survival, projection.staying, first_adult_age, adults
    )
    return adults
