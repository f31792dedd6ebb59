"""The cohort-component recursions (equations 1 to 3)."""

from olg_support.arrays import Floats
from olg_support.compilation import kernel, kernel_with

LARGEST_OUTFLOW = 0.5


@kernel_with(fastmath={"contract", "reassoc"})
def count_births(population: Floats, fertility: Floats) -> float:
    births = 0.0
    for age in range(population.size):
        births += population[age] * fertility[age]
    return births


@kernel
def advance_cohorts(
    fertility: Floats, survival: Floats, migration: Floats, population: Floats, arrivals: Floats, staying: Floats
) -> None:
    """Fill `population` from its first row, and `arrivals` and `staying`."""
    years, ages = population.shape
    arrivals[0, :] = 0.0
    staying[0, :] = 1.0
    for year in range(1, years):
        before, now, survived = population[year - 1], population[year], survival[year - 1]
        moving, arrived, stayed = migration[year], arrivals[year], staying[year]
        now[0] = count_births(before, fertility[year - 1])
        for age in range(ages - 1):
            now[age + 1] = before[age] * survived[age]
        for age in range(ages):
            present = now[age]
            leaving = min(max(-moving[age], 0.0), LARGEST_OUTFLOW * present)
            share = 1.0 - leaving / max(present, 1e-300)
            inflow = max(moving[age], 0.0)
            stayed[age] = share
            arrived[age] = inflow
            now[age] = present * share + inflow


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
