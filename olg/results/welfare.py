"""Who gains: the consumption-equivalent variation of one solution over another."""

import numpy as np
import pandas as pd

from olg.results.solution import Solution
from olg_support.arrays import Floats


def comparable(solution: Solution, reference: Solution) -> bool:
    """Whether two solutions follow the same people in the same units."""
    one, other = solution.setting, reference.setting
    return (
        one.ages == other.ages
        and (one.paths.first_year, one.paths.base_year) == (other.paths.first_year, other.paths.base_year)
        and np.array_equal(one.paths.opening_population, other.paths.opening_population)
    )


def welfare_gains(solution: Solution, reference: Solution, from_year: int, last_year: int) -> pd.DataFrame:
    """The share by which consumption in `reference` must rise, in every year from `from_year`, to match `solution`.

    There is a row for each birth year and age of entry that exists in both and is adult in some year from `from_year`
    to `last_year`. Both lives are weighed with the preferences and survival of `solution`, so the value of living
    longer is left out. `people` counts the households in the first of those years.
    """
    setting = solution.setting
    parameters, ages = setting.parameters, setting.ages
    first = from_year - setting.paths.first_year
    last = min(last_year - setting.paths.first_year + ages, len(reference.setting.cohorts))
    types = min(setting.people.entrants.shape[1], reference.setting.people.entrants.shape[1])
    cohort, kind = np.nonzero(
        setting.people.entrants[first:last, :types] * reference.setting.people.entrants[first:last, :types]
    )
    first_age = np.maximum(kind, ages - 1 - cohort)

    def lifetime_utility(of: Solution) -> Floats:
        stages = of.stages_within(range(first, last))
        return np.sum([stage.households.utility(first + cohort, kind, rows, setting) for stage, rows in stages], axis=0)

    present = setting.people.presence["present"][first + cohort, first_age]
    return pd.DataFrame(
        {
            "birth_year": from_year + cohort - (parameters.first_adult_age + ages - 1),
            "entry_age": parameters.first_adult_age + kind,
            "people": setting.people.entrants[first + cohort, kind] * present * setting.people.base_population,
            "gain": solution.households.gain(lifetime_utility(solution), lifetime_utility(reference)),
        }
    )
