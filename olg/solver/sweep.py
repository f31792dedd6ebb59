"""One sweep at a time: households respond to the guessed prices, markets propose new ones, and the two are mixed."""

from typing import Any, NamedTuple

import numpy as np

from olg.households.interface import Households, Spread
from olg.results.solution import Convergence, Solution, State
from olg.solver.guess import first_guess
from olg.solver.interest import has_interest_rule
from olg.solver.markets import Factors, Markets
from olg.solver.mixing import Memory, Mixer
from olg.solver.newton import FAR

_NEARLY = 1e-3  # the error from which households' distribution shows whether their grid is too short


class Lessons(NamedTuple):
    """What a solve learnt of how proposals answer to prices. It changes a later solve only within the tolerance."""

    memory: Memory | None = None
    factors: Factors | None = None
    plans: Any = None  # the households' own


def _lessons_from(teacher: Solution | None, households: Households) -> Lessons:
    """They hold under the same closure, from the same year on or a later one."""
    if teacher is None or teacher.lessons is None:
        return Lessons()
    own, other = households.setting, teacher.setting
    if (
        own.start < other.start
        or own.closure != other.closure
        or own.log_quality.shape != other.log_quality.shape
        or households.beliefs.size != teacher.households.beliefs.size
        or any(map(has_interest_rule, (own, other)))  # the rate's rule is learnt anew
    ):
        return Lessons()
    if own.start > other.start:
        return Lessons(teacher.lessons.memory)
    are_alike = type(households) is type(teacher.households) and np.array_equal(own.cohorts, other.cohorts)
    return teacher.lessons if are_alike else teacher.lessons._replace(plans=None)


class Sweeper:
    """The solver's unknowns lie in one array, of which `ahead` is the part from the start on, and `proposed_ahead` is
    the same part of their proposals."""

    def __init__(self, households: Households, opening: State | None, guess: Solution | None, learns: bool) -> None:
        self.households, self._opening, start = households, opening, households.setting.start
        first = first_guess(households, opening, guess)
        self._earlier, factors, plans = _lessons_from(guess if learns else None, households)
        if plans is not None:
            households.recall(plans)
        shape, size = first.prices.shape, first.prices.size
        both = np.empty((2, size + households.beliefs.size))
        (self.prices, self.proposed), (self._beliefs, self._implied) = (
            (it.reshape(shape) for it in both[:, :size]),
            both[:, size:],
        )
        self.ahead, self.proposed_ahead = both[:, start * shape[1] :]
        self.prices[:] = self.proposed[:] = first.prices
        self.mixer = Mixer(self.prices[start:].shape, self._beliefs.size, first.gdp_per_head)
        self.markets = Markets(households, self.prices, first, factors)
        if households.setting.skills:
            nearby = guess or (opening and opening.solution)
            households.start_from(nearby.households if nearby else None, self.markets.quote())
        self._beliefs[:] = households.beliefs

    def sweep(self, spread: Spread) -> float:
        """The largest change that is proposed, or infinity if the markets cannot clear."""
        self.households.beliefs[:] = self._beliefs
        self.households.respond(self.markets.quote(), spread)
        self._implied[:] = self.households.implied
        error = self.mixer.measure(self.ahead, self.proposed_ahead) if self.markets.respond(self.proposed) else np.inf
        if self._earlier and error <= FAR:
            self.mixer.recall(self._earlier)
        self._earlier = None
        return error

    def needs_adapting(self, error: float, tolerance: float) -> bool:
        """Whether the interest rate's effects must be measured, or the grid widened, before sweeping on."""
        households = self.households
        if tolerance <= error < _NEARLY and households.is_cramped() and not households.is_cramped(error / 100):
            households.widen()  # that changes far less than the error, so the sweeps so far still steer
        return self._is_rate_held(error) or (error < max(_NEARLY, tolerance) and households.is_cramped())

    def adapt(self, error: float, spread: Spread) -> bool:
        """False if the markets cannot clear."""
        self.mixer.forget()
        if self._is_rate_held(error):
            return self.markets.learn_interest(spread)
        self.households.widen()
        return True

    def _is_rate_held(self, error: float) -> bool:
        return self.markets.interest is not None and self.markets.interest.wants_measuring(error)

    def solution(self, convergence: Convergence) -> Solution:
        households, markets, opening, setting = self.households, self.markets, self._opening, self.households.setting
        if opening:
            households.sums[: setting.start] = opening.solution.households.sums[: setting.start]
        lessons = Lessons(self.mixer.learnt(), markets.factors, households.learnt())
        households.release()
        found = self.prices.copy(), markets.unknowns, markets.outcomes
        return Solution(setting, opening, households, *found, convergence, lessons=lessons)
