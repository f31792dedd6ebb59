"""The utility of one year [30]."""

import numpy as np

from olg.economy.parameters import Parameters
from olg_support.arrays import Floats


def yearly_utility(judge: Parameters, own: Parameters, consumption: Floats, hours: Floats, working: Floats) -> Floats:
    """By the preferences of `judge`, of choices made with one's `own`.

    The year of retirement has a working part and a retired part, of equal marginal utility.
    """

    def flow(goods: Floats, log_leisure: Floats | float) -> Floats:
        log_bundle = judge.consumption_weight * np.log(goods) + (1 - judge.consumption_weight) * log_leisure
        curvature = 1 - judge.risk_aversion
        return np.exp(curvature * log_bundle) / curvature if curvature else log_bundle

    log_leisure = np.log(1 - hours / np.where(working > 0, working, 1.0))
    utility = flow(consumption, log_leisure)

    split = (working > 0) & (working < 1)
    share, log_leisure = working[split], log_leisure[split]
    sigma, theta = own.risk_aversion, own.consumption_weight
    retired_over_working = np.exp(log_leisure * (1 - theta) * (sigma - 1) / (1 - theta * (1 - sigma)))
    at_work = consumption[split] / (share + (1 - share) * retired_over_working)
    utility[split] = share * flow(at_work, log_leisure) + (1 - share) * flow(at_work * retired_over_working, 0.0)
    return utility
