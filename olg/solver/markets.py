"""The markets' half of a sweep: given the households' choices, the prices that they should expect next."""

import numpy as np

from olg.blocks import labour, markets, records, textbook
from olg.households.interface import CALENDAR, Households, Prices, Spread
from olg.kernels import kernel
from olg.lanes import exponentiate
from olg.solver import banded, newton
from olg.solver.guess import Guess
from olg.solver.interest import InterestRule, has_interest_rule
from olg_support.arrays import Floats, Integers
from olg_support.compiling_aside import finish_compiling, start_compiling
from olg_support.repeating import repeating

_ACCURACY = 0.02  # the share of its residual that a sweep's Newton solution may leave
_NO_PROPOSAL = np.zeros((0, 0))

Factors = tuple[Floats, Integers]  # of the Jacobian, and their pivots


@kernel
def _clear(
    problem: newton.Problem, as_textbook: bool | None, market: labour.LabourMarket, has_groups: bool, accuracy: float,
    proposed: Floats,
) -> bool:  # fmt: skip
    exogenous, outcomes = problem.exogenous, problem.outcomes
    labour.summarise_supply(exogenous, problem.expected, market)
    if not newton.solve(problem, as_textbook, accuracy):
        return False
    if proposed.size:
        labour.clear_age_markets(exogenous, market, outcomes, problem.expected, proposed)
        markets.propose_policy(exogenous, has_groups, problem.sums, problem.unknowns, outcomes, proposed)
        if as_textbook is not None:
            textbook.propose_rates(exogenous, outcomes, proposed)
    return True


class Markets:
    """Solves firms, the goods market and the government by banded Newton, then clears each age's labour market.

    It reads `prices` and the households' sums where they lie. `factors` may be those of a similar problem.
    """

    def __init__(self, households: Households, prices: Floats, guess: Guess, factors: Factors | None = None) -> None:
        self.setting = setting = households.setting
        self._households, self._prices, self.unknowns, self.outcomes = (
            households,
            prices,
            guess.unknowns,
            guess.outcomes,
        )
        self.interest = InterestRule(setting) if has_interest_rule(setting) else None
        self._scale = float(setting.given["scale"][setting.start])
        self.residuals, size = np.zeros_like(self.unknowns), self.unknowns[setting.start :].size
        self.factors = (np.empty((size, banded.BAND_ROWS)), np.empty(size, np.int64))
        self._status = np.array([(0.0, bool(factors), False, 0)], newton.STATUS)
        if factors:
            self.factors[0][:], self.factors[1][:] = factors
        supply, shape = np.zeros(len(prices), records.LABOUR_SUPPLY), setting.log_quality.shape
        self._quoted = (
            np.zeros(len(prices) + 2 * (setting.ages - 1), CALENDAR),
            np.ones(shape),
            prices[:, : shape[1]].copy(),
        )
        self._has_scarcity = bool(setting.mix) and len(setting.skills) > 1
        self._labour = labour.LabourMarket(
            supply, setting.log_quality.copy() if self._has_scarcity else setting.log_quality, self._quoted[1],
            households.hours, households.hours_response, *np.empty((4, *shape)),
        )  # fmt: skip
        self._inverse_markup = np.repeat(1 / setting.paths["labour_markup"][:, None], shape[1], axis=1)
        self._problem = newton.Problem(
            setting.exogenous, guess.inherited_adjustment, prices, self._quoted[0], households.sums, supply,
            self.outcomes, self.unknowns, self.residuals, np.empty_like(self.residuals),
            np.empty(size + 2 * banded.MARGIN), *self.factors, self._status,
        )  # fmt: skip
        self._arguments = self._problem, setting.parameters.textbook or None, self._labour, bool(setting.skills)
        self._clear, self._quote_prices = repeating(_clear), repeating(markets.quote_prices)
        start_compiling(_clear, *self._arguments, _ACCURACY, _NO_PROPOSAL)

    def quote(self) -> Prices:
        """The solver's guess in the form that households take."""
        self._quote_prices(self._problem.exogenous, self._prices, self.outcomes, *self._quoted)
        return Prices(*self._quoted, self._prices.item(self.setting.start, records.REVALUATION) * self._scale)

    def respond(self, proposed: Floats) -> bool:
        """Fill `proposed` from the start on. False if the markets cannot clear near the households' choices."""
        before = self.unknowns.copy()
        self._weigh_hours()
        if not self._solve(_ACCURACY, proposed):
            self.unknowns[:], self._status["has_factors"] = before, False
            return False
        if self.interest:
            self.interest.propose(self._households.sums, self.outcomes, self._prices, proposed)
        return True

    def learn_interest(self, spread: Spread) -> bool:
        """Measure how foreign assets answer to the interest rate. False if the markets cannot clear."""
        rule, prices = self.interest, self._prices.copy()
        assert rule

        def foreign_assets_at(nudged: Floats) -> Floats:
            self._prices[:] = nudged
            self._households.respond(self.quote(), spread)
            self._weigh_hours()
            if not (self._solve(_ACCURACY) and self._solve(1e-5, nudged.copy())):
                return np.full(len(prices) - rule.first, np.nan)
            return rule.foreign_assets(self._households.sums, self.outcomes)

        has_cleared = rule.measure(prices, foreign_assets_at)
        self._prices[:] = prices
        return has_cleared

    def polish(self, tolerance: float) -> bool:
        """A sweep solves these conditions only roughly. The last one must leave them well within the tolerance."""
        error = self._status["largest_residual"][0]
        return error < 0.05 * tolerance or (error < tolerance and self._solve(0.05))

    def _solve(self, accuracy: float, proposed: Floats = _NO_PROPOSAL) -> bool:
        finish_compiling(_clear)
        return self._clear(*self._arguments, accuracy, proposed)

    def _weigh_hours(self) -> None:
        setting, start, market = self.setting, self.setting.start, self._labour
        labour.weigh_hours(
            start, market.hours, self._inverse_markup, setting.log_quality, market.log_hours, market.services
        )
        if self._has_scarcity:
            assert setting.mix
            markup, elasticity = setting.paths["labour_markup"][start:], setting.parameters.skill_elasticity
            scarcity = labour.nest_skills(setting.mix.shares.T[start:], markup, elasticity, market.services[start:])
            market.log_quality[start:] = setting.log_quality[start:] + scarcity
            exponentiate(scarcity, 1.0, factor := np.empty_like(scarcity))
            market.services[start:] *= factor
