"""The market block of a sweep: given the households' choices, the prices that they should expect next."""

import numpy as np
from scipy.linalg.lapack import dgbtrf, dgbtrs

from olg.households import Households
from olg.kernels import labour, macro, records
from olg.setting import Setting
from olg_support.arrays import Floats

_FINITE_DIFFERENCE = 1e-7
_LONGEST_STEP = 0.3
_MOST_STEPS = 15
_ACCURACY = 0.01  # of a sweep's Newton solution, over the distance that it moved


class Markets:
    """Solves firms, the goods market and the government by banded Newton, then clears each age's labour market.

    `outcomes` holds the past in its rows before the start, and `unknowns` a first guess.
    """

    def __init__(self, setting: Setting, unknowns: Floats, outcomes: np.ndarray, inherited_adjustment: float) -> None:
        self.setting, self.unknowns, self.outcomes = setting, unknowns, outcomes
        self.residuals = np.zeros_like(unknowns)
        self._inherited_adjustment = inherited_adjustment
        self._supply = np.zeros(len(unknowns), records.LABOUR_SUPPLY)
        self._log_hours, self._services, self._gaps, self._stiffness = np.zeros((4, *setting.working.shape))
        self._inverse_markup = 1 / setting.paths["labour_markup"][setting.start :, None]
        self._factors: tuple[Floats, np.ndarray] | None = None

    def respond(self, prices: Floats, households: Households, proposed: Floats) -> bool:
        """Fill `proposed` from the start on. False if the markets cannot clear near the households' choices."""
        setting, start = self.setting, self.setting.start
        self._summarise_labour(prices, households)
        before = self.unknowns.copy()
        if not self._solve(prices, households.sums):
            self.unknowns[:], self._factors = before, None
            return False
        labour.clear_age_markets(
            setting.given, start, self._supply, self.outcomes, setting.log_quality, self._gaps, self._stiffness, prices,
            proposed,
        )  # fmt: skip
        macro.propose_policy(setting.given, start, households.sums, self.unknowns, self.outcomes, proposed)
        return True

    def _summarise_labour(self, prices: Floats, households: Households) -> None:
        setting, start = self.setting, self.setting.start
        log_hours, services = self._log_hours[start:], self._services[start:]
        np.log(np.maximum(households.hours[start:], 1e-200, out=log_hours), out=log_hours)
        np.multiply(log_hours, self._inverse_markup, out=services)
        np.exp(np.add(services, setting.log_quality[start:], out=services), out=services)
        labour.summarise_supply(
            setting.constants, setting.given, start, prices, households.wages, households.hours, self._log_hours,
            households.free_leisure, setting.log_quality, self._services, self._supply, self._gaps, self._stiffness,
        )  # fmt: skip

    def _evaluate(self, prices: Floats, sums: np.ndarray, unknowns: Floats, residuals: Floats) -> None:
        setting = self.setting
        macro.evaluate(
            setting.constants, setting.given, setting.start, setting.instrument, self._inherited_adjustment, prices,
            sums, self._supply, unknowns, self.outcomes, residuals,
        )  # fmt: skip

    def _factorise(self, prices: Floats, sums: np.ndarray) -> tuple[Floats, np.ndarray]:
        """Differentiate the conditions as they stand, so that no equation is written a second time."""
        start = self.setting.start
        bands = np.zeros((self.unknowns[start:].size, 2 * macro.LOWER_BANDS + macro.UPPER_BANDS + 1))
        nudged, moved = np.empty((2, *self.unknowns.shape))
        for column, (before, after) in enumerate(macro.REACH):
            for phase in range(before + after + 1):
                macro.nudge(self.unknowns, start, column, phase, _FINITE_DIFFERENCE, nudged)
                self._evaluate(prices, sums, nudged, moved)
                macro.store_slopes(self.residuals, moved, start, column, phase, _FINITE_DIFFERENCE, bands)
        factors, pivots, _ = dgbtrf(bands.T, macro.LOWER_BANDS, macro.UPPER_BANDS, overwrite_ab=True)
        return factors, pivots

    def _newton_step(self, factors: tuple[Floats, np.ndarray]) -> tuple[Floats, float]:
        residuals = self.residuals[self.setting.start :]
        step = dgbtrs(factors[0], macro.LOWER_BANDS, macro.UPPER_BANDS, residuals.ravel(), factors[1])[0]
        return step.reshape(residuals.shape), float(np.abs(step).max())

    def _solve(self, prices: Floats, sums: np.ndarray) -> bool:
        """Newton's method that keeps its Jacobian, across sweeps too, for as long as the steps shrink fast."""
        unknowns = self.unknowns[self.setting.start :]
        self._evaluate(prices, sums, self.unknowns, self.residuals)
        first_size, last_size = None, np.inf
        for _ in range(_MOST_STEPS):
            step, size = self._newton_step(self._factors) if self._factors else (unknowns, np.nan)
            if not size < max(0.1 * last_size, 1e-11):
                self._factors = self._factorise(prices, sums)
                step, size = self._newton_step(self._factors)
                if not np.isfinite(size):
                    return False
            # Debt enters almost linearly, so its step needs no limit.
            reach = float(np.abs(step[:, : records.DEBT]).max()) if size > _LONGEST_STEP else size
            unknowns -= step * (_LONGEST_STEP / reach) if reach > _LONGEST_STEP else step
            self._evaluate(prices, sums, self.unknowns, self.residuals)
            first_size = first_size or min(size, 1.0)
            remaining = size * (size / last_size if last_size < np.inf else 1.0)
            if remaining < max(_ACCURACY * first_size, 1e-12):
                return True
            last_size = size
        return False
