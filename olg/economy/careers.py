"""The pension law, cohort by cohort: who works, and which earnings count for the pension."""

import numpy as np

from olg.kernels import kernel

# A retirement age this close to a birthday counts as that birthday, so that no sliver of a year is worked or retired.
SLIVER = 1e-4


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
