"""The cohort-component recursions (equations 1 to 3)."""

from olg_support.arrays import Floats
from olg_support.compilation import kernel, kernel_with

LARGEST_OUTFLOW = 0.5
LOWEST_SURVIVAL = 1e-6


@kernel_with(fastmath={"contract", "reassoc"})  # so that the sums are vectorised
def advance_cohorts(
    fertility: Floats, survival: Floats, migration: Floats, population: Floats, arrivals: Floats, staying: Floats
) -> None:
    """Fill `population` from its first row, and `arrivals` and `staying`. `survival` gets its floor."""
    years, ages = population.shape
    arrivals[0, :] = 0.0
    staying[0, :] = 1.0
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


@kernel
def split_by_entry(
    population: Floats, arrivals: Floats, survival: Floats, staying: Floats, first_adult_age: int, adults: Floats
) -> None:
    """Fill `adults` [year, adult age, age of entry], which starts at zero."""
    years, adult_ages, types = adults.shape
    for adult_age in range(adult_ages):
        adults[0, adult_age, 0] = population[0, first_adult_age + adult_age]
    for year in range(1, years):
        adults[year, 0, 0] = population[year, first_adult_age]
        for adult_age in range(1, adult_ages):
            age = first_adult_age + adult_age
            remaining = survival[year - 1, age - 1] * staying[year, age]
            for entry in range(min(adult_age, types)):
                adults[year, adult_age, entry] = adults[year - 1, adult_age - 1, entry] * remaining
            if adult_age < types:
                adults[year, adult_age, adult_age] = arrivals[year, age]
