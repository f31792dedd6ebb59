"""What prices cannot change about each cohort: who is alive, who works, and which earnings count for the pension.

Cohort `c` has adult age `j` in the year of row `c + j - (ages - 1)`. Years outside the paths repeat the nearest one.
"""

import numpy as np

from olg.kernels.decorators import kernel, unsigned
from olg_support.arrays import Floats

# A retirement age this close to a birthday counts as that birthday, so that no sliver of a year is worked or retired.
SLIVER = 1e-4


@kernel
def follow_cohorts(survival: Floats, staying: Floats, first_age: int, presence: np.ndarray, alive: Floats) -> None:
    """Fill each cohort's chance of being `alive` at each adult age, and the shares of it present and newly dead."""
    years, ages = len(survival), alive.shape[1]
    for cohort in range(len(alive)):
        chance, present = 1.0, 1.0
        alive[cohort, 0], presence[cohort, 0].present, presence[cohort, 0].died = chance, present, 0.0
        for age in range(1, ages):
            year, now = cohort + age - (ages - 1), presence[cohort, age]
            survived = survival[unsigned(min(max(year - 1, 0), years - 1)), unsigned(first_age + age - 1)]
            chance *= survived
            now.died = present * (1 - survived)
            present *= survived * (staying[year, unsigned(first_age + age)] if 0 < year < years else 1.0)
            alive[cohort, age], now.present = chance, present


@kernel
def set_patience(working: Floats, idle: Floats, by_age: Floats, careers: np.ndarray) -> None:
    """Fill the factors by which survival (`working`, `idle`) and discounting (`by_age`) scale each age's choices."""
    for cohort in range(len(careers)):
        for age in range(careers.shape[1]):
            now = careers[cohort, age]
            now.working_patience = working[cohort, age] * by_age[0, age]
            now.idle_patience = idle[cohort, age] * by_age[1, age]
            now.working = now.accrual = 0.0


@kernel
def plan_careers(given: np.ndarray, first_adult_age: int, trend: float, cohorts: np.ndarray, ages: np.ndarray) -> None:
    """Fill the share of each year that is worked, and the pension that a unit of that year's earnings buys.

    A cohort retires on first reaching the retirement age then in force, and never returns to work. The replacement
    rate and the window are those of that year.
    """
    years, lifetime = len(given), ages.shape[1]
    for cohort in range(len(cohorts)):
        career = ages[cohort]
        last, part = 0, 0.0
        law = given[0]
        for last in range(lifetime):
            law = given[min(max(cohort + last - (lifetime - 1), 0), years - 1)]
            part = law.retirement_age - first_adult_age - last
            if part < 1 - SLIVER:
                break
            career[last].working = 1.0
        part = part if SLIVER < part < 1 - SLIVER else 0.0
        career[last].working = part
        cohorts[cohort].first_pension_age = last
        cohorts[cohort].work_end = last + 1 if part > 0 else last

        window_opens = last + part - law.pension_window
        reward = law.replacement_rate / law.pension_window
        for age in range(last, -1, -1):
            counted = age + career[age].working - max(age, window_opens)
            career[age].accrual = reward * max(counted, 0.0)
            reward *= 1 + trend
