"""The markets' half of a sweep: given the households' choices, the prices that they should expect next."""

import numpy as np
from scipy.linalg.lapack import dgbtrf

from olg.blocks import labour, markets, records, textbook
from olg.economy.setting import Setting
from olg.households.interface import CALENDAR, Households, Prices, Spread
from olg.kernels import exponentiate, logs_of
from olg.solver import banded
from olg.solver.interest import InterestRule, rate_moves
from olg_support.arrays import Floats

_FINITE_DIFFERENCE = 1e-7
_LONGEST_STEP = 0.3
_MOST_STEPS = 15
_MOST_SETBACKS = 2  # steps that leave a larger residual; more mean that the approximation has no root
_ROUNDING = 1e-11
_ACCURACY = 0.02  # the share of its residual that a sweep's Newton solution may leave
_WORTH_IT, _NEAR = 1e-5, 4e-3  # residuals between which a new Jacobian saves every later sweep a step
_SLOW = 0.3  # a step this large against the one before calls for a new Jacobian


class Markets:
    """Solves firms, the goods market and the government by banded Newton, then clears each age's labour market.

    `outcomes` holds the past in its rows before the start, and `unknowns` a first guess. `factors` may be those of a
    similar problem's Jacobian.
    """

    def __init__(self, setting: Setting, unknowns: Floats, outcomes: np.ndarray, inherited_adjustment: float, factors: banded.Factors | None = None) -> None:
        self.setting, self.unknowns, self.outcomes = setting, unknowns, outcomes
        self.residuals = np.zeros_like(unknowns)
        self._step = np.zeros_like(unknowns[setting.start :])
        self._inherited_adjustment = inherited_adjustment
        self._exogenous, shape = setting.exogenous, setting.log_quality.shape
        self._conditions = textbook.evaluate if setting.parameters.textbook else markets.evaluate
        self.interest = InterestRule(setting) if rate_moves(setting) and not setting.parameters.textbook else None
        supply = np.zeros(len(unknowns), records.LABOUR_SUPPLY)
        self._labour = labour.LabourMarket(supply, setting.log_quality.copy(), *np.zeros((4, *shape)))
        self._calendar, self._wages = np.zeros(len(unknowns) + 2 * (setting.ages - 1), CALENDAR), np.ones(shape)
        self._inverse_markup = np.repeat(1 / setting.paths["labour_markup"][setting.start :, None], shape[1], axis=1)
        self.factors, self._is_fresh, self._steps = factors, False, 0

    def quote(self, prices: Floats) -> Prices:
        """The solver's guess in the form that households take."""
        start, log_wages = self.setting.start, prices[:, : -records.PRICES_BESIDE_WAGES].copy()
        markets.quote_prices(self._exogenous, prices, self.outcomes, self._calendar)
        exponentiate(log_wages[start:], 1.0, self._wages[start:])
        revaluation = float(prices[start, records.REVALUATION] * self.setting.given["scale"][start])
        return Prices(self._calendar, self._wages, log_wages, revaluation)

    def respond(self, prices: Floats, households: Households, proposed: Floats) -> bool:
        """Fill `proposed` from the start on. False if the markets cannot clear near the households' choices."""
        self._summarise_labour(prices, households)
        before = self.unknowns.copy()
        if not self._solve(prices, households.sums, _ACCURACY):
            self.unknowns[:], self.factors = before, None
            return False
        labour.clear_age_markets(self._exogenous, self._labour, self.outcomes, prices, proposed)
        setting = self.setting
        markets.propose_policy(
            self._exogenous, bool(setting.skills), households.sums, self.unknowns, self.outcomes, proposed
        )
        if setting.parameters.textbook:
            textbook.propose_rates(self._exogenous, self.outcomes, proposed)
        elif self.interest:
            self.interest.propose(households.sums, self.outcomes, prices, proposed)
        return True

    def learn_interest(self, prices: Floats, households: Households, spread: Spread) -> bool:
        """Measure how foreign assets answer to the interest rate. False if the markets cannot clear."""
        rule = self.interest
        assert rule

        def foreign_assets_at(prices: Floats) -> Floats:
            households.respond(self.quote(prices), spread)
            self._summarise_labour(prices, households)
            if not (self._solve(prices, households.sums, _ACCURACY) and self._solve(prices, households.sums, 1e-5)):
                return np.full(len(prices) - rule.first, np.nan)
            markets.propose_policy(self._exogenous, False, households.sums, self.unknowns, self.outcomes, prices.copy())
            return rule.foreign_assets(households.sums, self.outcomes)

        return rule.measure(prices, foreign_assets_at)

    def polish(self, prices: Floats, households: Households, tolerance: float) -> bool:
        """A sweep solves these conditions only roughly. The last one must leave them well within the tolerance."""
        error = np.abs(self.residuals[self.setting.start :]).max()
        return error < 0.05 * tolerance or (error < tolerance and self._solve(prices, households.sums, 0.05))

    def _summarise_labour(self, prices: Floats, households: Households) -> None:
        start, market, hours = self.setting.start, self._labour, households.hours
        log_services = logs_of(hours[start:], 1e-200, market.log_hours[start:]) * self._inverse_markup
        log_services += self.setting.log_quality[start:]
        exponentiate(log_services, 1.0, market.services[start:])
        if self.setting.mix and len(self.setting.skills) > 1:
            markup, elasticity = self.setting.paths["labour_markup"][start:], self.setting.parameters.skill_elasticity
            scarcity = labour.nest_skills(
                self.setting.mix.shares.T[start:], markup, elasticity, market.services[start:]
            )
            market.log_quality[start:] = self.setting.log_quality[start:] + scarcity
            exponentiate(log_services + scarcity, 1.0, market.services[start:])
        labour.summarise_supply(self._exogenous, prices, self._wages, hours, households.hours_response, market)

    def _evaluate(self, prices: Floats, sums: np.ndarray, unknowns: Floats, residuals: Floats) -> None:
        expected, supply = (self._inherited_adjustment, prices, self._calendar), self._labour.supply
        self._conditions(self._exogenous, *expected, sums, supply, unknowns, self.outcomes, residuals)

    def _factorise(self, prices: Floats, sums: np.ndarray) -> None:
        """Differentiate the conditions as they stand, so that no equation is written a second time."""
        start = self.setting.start
        bands = np.zeros((self._step.size, banded.BAND_ROWS))
        moved = np.empty_like(self.unknowns)
        for column, (before, after) in enumerate(banded.REACH):
            for phase in range(before + after + 1):
                nudged = self.unknowns.copy()  # in years so far apart that no condition feels two of the moves
                nudged[start + phase :: before + after + 1, column] += _FINITE_DIFFERENCE
                self._evaluate(prices, sums, nudged, moved)
                banded.store_slopes(self.residuals, moved, start, column, phase, _FINITE_DIFFERENCE, bands)
        factors, pivots, _ = dgbtrf(bands.T, banded.LOWER_BANDS, banded.UPPER_BANDS, overwrite_ab=True)
        self.factors, self._is_fresh = (factors.T, pivots), np.abs(self.residuals[start:]).max() < _NEAR

    def _newton_step(self) -> float:
        if self.factors is None:
            return np.inf
        return banded.substitute(*self.factors, self.residuals[self.setting.start :].ravel(), self._step.ravel())

    def _solve(self, prices: Floats, sums: np.ndarray, accuracy: float) -> bool:
        """Cut the largest residual to `accuracy` of itself, by Newton's method.

        The Jacobian is kept, across sweeps too, for as long as the steps shrink fast.
        """
        start = self.setting.start
        unknowns, residuals, step = self.unknowns[start:], self.residuals[start:], self._step
        self._evaluate(prices, sums, self.unknowns, self.residuals)
        largest = np.abs(residuals).max()
        enough, last_size, least, setbacks = max(accuracy * min(largest, 1.0), _ROUNDING), np.inf, np.inf, 0
        if self._steps > 1 and not self._is_fresh and _WORTH_IT < largest < _NEAR:
            self._factorise(prices, sums)
        for self._steps in range(1, _MOST_STEPS + 1):
            size = self._newton_step()
            if not size < max(_SLOW * last_size, _ROUNDING):
                self._factorise(prices, sums)
                size = self._newton_step()
                if size == np.inf:
                    return False
            # Debt enters almost linearly, so its step needs no limit.
            reach = float(np.abs(step[:, : records.DEBT]).max()) if size > _LONGEST_STEP else size
            if reach > _LONGEST_STEP:
                step *= _LONGEST_STEP / reach
            unknowns -= step
            self._evaluate(prices, sums, self.unknowns, self.residuals)
            for _ in range(8 if reach > 0.01 and not self._exogenous.from_data else 0):
                if self.outcomes["investment"][start:].min() > 0:
                    break
                # The adjustment cost has a pole at zero investment, and Newton does not come back across it.
                step /= 2
                unknowns += step
                self._evaluate(prices, sums, self.unknowns, self.residuals)
            largest = np.abs(residuals).max()
            if largest < enough:
                return True
            setbacks += not largest < least
            if setbacks > _MOST_SETBACKS:
                break
            last_size, least = size, min(least, largest)
        return False
