"""Who gains: the consumption-equivalent variation of one solution over another."""

import numpy as np
import pandas as pd

from olg.kernels.households import CONSUMPTION, HOURS
from olg.parameters import Parameters
from olg.solution import Solution
from olg_support.arrays import Booleans, Floats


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
    ahead = np.arange(ages) >= first_age[:, None]
    weights = ahead * setting.people.alive[first + cohort] * parameters.discount_factor ** np.arange(ages)

    def lifetime_utility(of: Solution) -> Floats:
        totals = np.empty(len(cohort))
        for block, lives in of.lives_in_blocks(first, last):
            some = slice(*np.searchsorted(cohort, [block.start, block.stop]))
            life, working = (
                lives[cohort[some] - block.start, :, kind[some]],
                of.setting.careers["working"][first + cohort[some]],
            )
            flows = _utility(parameters, life[:, CONSUMPTION], life[:, HOURS], working, ahead[some], of)
            totals[some] = (weights[some] * flows).sum(axis=1)
        return totals

    new, old = lifetime_utility(solution), lifetime_utility(reference)
    theta, sigma = parameters.consumption_weight, parameters.risk_aversion
    log_gain = (new - old) / (theta * weights.sum(axis=1)) if sigma == 1 else np.log(new / old) / (theta * (1 - sigma))
    present = setting.people.presence["present"][first + cohort, first_age]
    return pd.DataFrame(
        {
            "birth_year": from_year + cohort - (parameters.first_adult_age + ages - 1),
            "entry_age": parameters.first_adult_age + kind,
            "people": setting.people.entrants[first + cohort, kind] * present * setting.people.base_population,
            "gain": np.expm1(log_gain),
        }
    )


def _utility(
    judge: Parameters, consumption: Floats, hours: Floats, working: Floats, ahead: Booleans, chosen_in: Solution
) -> Floats:
    """A year's utility. The year of retirement has a working part and a retired part, of equal marginal utility."""

    def flow(goods: Floats, log_leisure: Floats | float) -> Floats:
        log_bundle = judge.consumption_weight * np.log(goods) + (1 - judge.consumption_weight) * log_leisure
        curvature = 1 - judge.risk_aversion
        return np.exp(curvature * log_bundle) / curvature if curvature else log_bundle

    consumption = np.where(ahead, consumption, 1.0)
    log_leisure = np.log(1 - hours / np.where(working > 0, working, 1.0))
    utility = flow(consumption, log_leisure)

    split = (working > 0) & (working < 1)
    share, log_leisure = working[split], log_leisure[split]
    sigma, theta = chosen_in.setting.parameters.risk_aversion, chosen_in.setting.parameters.consumption_weight
    retired_over_working = np.exp(log_leisure * (1 - theta) * (sigma - 1) / (1 - theta * (1 - sigma)))
    at_work = consumption[split] / (share + (1 - share) * retired_over_working)
    utility[split] = share * flow(at_work, log_leisure) + (1 - share) * flow(at_work * retired_over_working, 0.0)
    return utility
