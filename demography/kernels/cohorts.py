"""The cohort-component recursions (equations 1 to 3)."""

import numpy as np

from olg_support.arrays import Floats
from olg_support.compilation import kernel_with
from olg_support.quick_compiler import LEAN

LARGEST_OUTFLOW = 0.5
LOWEST_SURVIVAL = 1e-6


@kernel_with(**LEAN, fastmath={"contract", "reassoc"})  # so that the sums are vectorised
def advance_cohorts(
    fertility: Floats, survival: Floats, migration: Floats, population: Floats, arrivals: Floats, staying: Floats
) -> None:
    """Fill `population` from its first row, and `arrivals` and `staying`. `survival` gets its floor."""
    years, ages = population.shape
    for age in range(ages):
        arrivals[0, age], staying[0, age] = 0.0, 1.0
    for age in range(ages - 1):
        survival[-1, age] = max(survival[-1, age], LOWEST_SURVIVAL)
    for year in range(1, years):
        births = 0.0
        for age in range(ages):
            births += population[year - 1, age] * fertility[year - 1, age]
        population[year, 0] = births
        for age in range(ages - 1):
            chance = LOWEST_SURVIVAL if survival[year - 1, age] < LOWEST_SURVIVAL else survival[year - 1, age]
            survival[year - 1, age] = chance
            population[year, age + 1] = population[year - 1, age] * chance
        ages_leaving = 0
        for age in range(ages):
            net = migration[year, age]
            inflow = 0.0 if net < 0.0 else net
            arrivals[year, age] = inflow
            population[year, age] += inflow
            staying[year, age] = 1.0
            ages_leaving += net < 0.0
        if ages_leaving:
            for age in range(ages):
                if migration[year, age] < 0.0 and population[year, age] > 0.0:
                    staying[year, age] = 1.0 - min(-migration[year, age] / population[year, age], LARGEST_OUTFLOW)
                    population[year, age] *= staying[year, age]


@kernel_with(**LEAN)
def follow_cohorts(survival: Floats, staying: Floats, first_age: int, presence: np.ndarray, alive: Floats) -> None:
    """Fill each cohort's chance of being `alive` at each adult age, and the shares of it present and newly dead.

    Years outside the projection repeat the nearest one. Unsigned indices spare the test for counting from the end.
    """
    years, ages = len(survival), alive.shape[1]
    for cohort in range(len(alive)):
        chance, present = 1.0, 1.0
        alive[cohort, 0], presence[cohort, 0].present, presence[cohort, 0].died = chance, present, 0.0
        for age in range(1, ages):
            year, now = cohort + age - (ages - 1), presence[cohort, age]
            survived = survival[np.uintp(min(max(year - 1, 0), years - 1)), np.uintp(first_age + age - 1)]
            chance *= survived
            now.died = present * (1 - survived)
            present *= survived * (staying[year, np.uintp(first_age + age)] if 0 < year < years else 1.0)
            alive[cohort, age], now.present = chance, present
