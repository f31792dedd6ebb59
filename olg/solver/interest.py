"""The next guess of the interest rate, where it answers to foreign assets and a firm pays to adjust its capital.

Saving depends on every year's rate, so this is a Newton step with a dense Jacobian. A few of its columns are measured,
each by one response of households and markets, and those between are their neighbours' moved along the diagonal.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from olg.blocks import records
from olg.economy.setting import Setting
from olg_support.arrays import Floats

_NUDGE, _LONGEST_STEP = 1e-4, 0.05
_FROM_THE_START, _FROM_THE_END = (0, 1, 2, 4, 8, 16, 32, 64, 110), (1, 2, 8, 32)  # the columns measured
_LASTING_SLOPE = 200.0  # roughly, of foreign assets over GDP in a lasting change of the rate

# Interest on foreign assets is part of the Jacobian, so it changes much while they move. The step is therefore damped
# by the distance that they have to go, and the Jacobian is measured again once most of that is gone.
_DAMPING, _NEAR, _LEFT = 3.0, 0.02, 0.05


def has_interest_rule(setting: Setting) -> bool:
    """A textbook economy's rate may move too, but its markets propose that themselves."""
    p = setting.parameters
    return not p.textbook and (p.closed or bool(setting.paths["foreign_debt_premium"].any()))


class InterestRule:
    """Solves (T12). After news, the rate on the stocks that open its year is already agreed."""

    def __init__(self, setting: Setting) -> None:
        self.first = setting.start + (setting.start > 0)
        law, is_closed = setting.given[self.first :], setting.parameters.closed
        self._neutral, self._own = law["neutral_foreign_assets"], 0.0 if is_closed else 1.0
        self._premium = np.ones(len(law)) if is_closed else law["foreign_debt_premium"]
        self._inverse: Floats | None = None
        self._distance = self._distance_when_measured = 0.0

    def foreign_assets(self, sums: np.ndarray, outcomes: np.ndarray) -> Floats:
        """Over GDP, as each year opens."""
        assets = sums["assets"] + sums["bequests"] - np.r_[0.0, sums["authority_debt"][:-1]]
        return ((assets - outcomes["debt"] - outcomes["firm_value"]) / outcomes["gdp"])[self.first :]

    def _unmet(self, foreign_assets: Floats, prices: Floats) -> Floats:
        unmet = self._own * prices[self.first :, records.INTEREST] + self._premium * (foreign_assets - self._neutral)
        self._distance = float(np.abs(unmet / (self._own / _LASTING_SLOPE + self._premium)).max())
        return unmet

    def wants_measuring(self, error: float) -> bool:
        """Until the first measurement the rate stays put, while the other prices settle."""
        if self._inverse is None:
            return error < 1e-3
        return error < 0.02 and self._distance_when_measured > max(_NEAR, self._distance / _LEFT)

    def measure(self, prices: Floats, foreign_assets_at: Callable[[Floats], Floats]) -> bool:
        """False if the markets did not clear."""
        size, base = len(self._premium), foreign_assets_at(prices)
        known = sorted({*_FROM_THE_START, *(size - it for it in _FROM_THE_END)} & {*range(size)})
        slopes, rows, identity = np.empty((size, size)), np.arange(size)[:, None], np.eye(size)
        for column in known:
            nudged = prices.copy()
            nudged[self.first + column, records.INTEREST] += _NUDGE
            slopes[:, column] = (foreign_assets_at(nudged) - base) / _NUDGE
        if not np.isfinite(slopes[:, known]).all():
            return False
        for left, right in pairwise(known):
            between = np.arange(left + 1, right)
            early, late = (slopes[(rows + it - between).clip(0, size - 1), it] for it in (left, right))
            slopes[:, between] = early + (between - left) / (right - left) * (late - early)
        self._unmet(base, prices)
        self._distance_when_measured = self._distance
        slopes += _DAMPING * self._distance * identity
        self._inverse = np.linalg.inv(self._own * identity + self._premium[:, None] * slopes)
        return True

    def propose(self, sums: np.ndarray, outcomes: np.ndarray, prices: Floats, proposed: Floats) -> None:
        if self._inverse is not None:
            step = self._inverse @ self._unmet(self.foreign_assets(sums, outcomes), prices)
            rates = prices[self.first :, records.INTEREST]
            proposed[self.first :, records.INTEREST] = rates - step.clip(-_LONGEST_STEP, _LONGEST_STEP)
