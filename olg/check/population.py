"""Births, deaths and migration."""

import numpy as np

from olg.check.measures import EULER, Conditions
from olg.results.result import Result
from olg_support.arrays import Floats

LOWEST_SURVIVAL = 1e-6  # the projection's floor, which leaves no cohort empty


def survival_of(result: Result) -> Floats:
    survival = np.maximum(np.exp(-result.inputs["mortality"]), LOWEST_SURVIVAL)
    survival[:, -1] = 0
    return survival


def before_migration(result: Result) -> Floats:
    """The newborn and last year's survivors, by [year from the second, age]."""
    population = result.population[:-1]
    births = (population * result.inputs["fertility"][:-1]).sum(axis=1, keepdims=True)
    return np.hstack([births, (population * survival_of(result)[:-1])[:, :-1]])


def leaving_share(result: Result) -> Floats:
    """The share who emigrate, by [year from the second, age]. It is at most a half."""
    outflow, present = np.maximum(-result.inputs["migration"][1:], 0), before_migration(result)
    return np.minimum(np.divide(outflow, present, out=np.zeros_like(outflow), where=present > 0), 0.5)


def population_conditions(result: Result) -> Conditions:
    first_age, total = result.parameters.first_adult_age, result.population.sum(axis=1)
    arrivals, staying = np.maximum(result.inputs["migration"][1:], 0), 1 - leaving_share(result)
    expected = before_migration(result) * staying + arrivals
    yield "population by age", (result.population[1:] - expected) / total[1:, None], EULER

    by_type = result.households["population"]
    expected = by_type[:-1, :-1] * (survival_of(result)[:-1, first_age:-1] * staying[:, first_age + 1 :])[:, :, None]
    entry = np.arange(1, by_type.shape[2])
    expected[:, entry - 1, entry] += arrivals[:, first_age + entry]
    if not result.groups:  # otherwise survival goes by skill, and each skill is checked
        expected -= by_type[1:, 1:]
        yield "population by age of entry", np.abs(expected, out=expected).max(axis=(1, 2)) / total[1:], EULER
    yield "types add up", (by_type.sum(axis=2) - result.population[:, first_age:]) / total[:, None], EULER
