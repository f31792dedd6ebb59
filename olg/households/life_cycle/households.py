"""The life-cycle household behind the interface."""

import numpy as np

from olg.economy.setting import Setting
from olg.households.closed_form.households import ClosedFormHouseholds
from olg.households.closed_form.past import Past
from olg.households.closed_form.records import ASSETS, CONSUMPTION, EARNINGS, HOURS
from olg.households.life_cycle.present_values import YEAR, solve_cohorts
from olg.households.life_cycle.utility import yearly_utility
from olg_support.arrays import Floats, Integers


class LifeCycleHouseholds(ClosedFormHouseholds):
    _solve_cohorts = staticmethod(solve_cohorts)

    def __init__(self, setting: Setting, opening: Past | Floats | None = None) -> None:
        """`opening` may also be the whole lives of those who are adult, as in `State.lives`."""
        sigma, theta = setting.parameters.risk_aversion, setting.parameters.consumption_weight
        if isinstance(opening, np.ndarray):
            opening = Past.of(opening[:, ASSETS], opening[:, EARNINGS], setting.ages, None)
        careers = setting.careers[setting.start :][: setting.ages]
        accrual = careers["accrual"] / np.where(careers["working"] > 0, careers["working"], np.inf)  # (H6)
        gamma = 1 - theta * (1 - sigma)
        super().__init__(setting, opening, accrual, YEAR, (1 / gamma, 1 / sigma))  # (H5), (H4)

    def typical_hours(self) -> float:
        return 0.7 * self.setting.parameters.consumption_weight

    def utility(self, cohort: Integers, kind: Integers, rows: range, judge: Setting) -> Floats:
        """The discounted sum of utility [4], above the sum of its weights. `cohort` is in ascending order."""
        setting, totals = self.setting, np.zeros((2, len(cohort)))
        for some, life, weights in self._lives_counted(cohort, kind, rows, judge):
            consumption = np.where(weights > 0, life[:, CONSUMPTION], 1.0)
            working = setting.careers["working"][cohort[some]]
            flows = yearly_utility(judge.parameters, setting.parameters, consumption, life[:, HOURS], working)
            totals[:, some] = (weights * flows).sum(axis=1), weights.sum(axis=1)
        return totals

    def gain(self, utility: Floats, reference: Floats) -> Floats:
        """Utility is homogeneous in consumption, so the gain has a closed form (H12)."""
        (new, weights), old = utility, reference[0]
        theta, sigma = self.setting.parameters.consumption_weight, self.setting.parameters.risk_aversion
        return np.expm1((new - old) / (theta * weights) if sigma == 1 else np.log(new / old) / (theta * (1 - sigma)))
