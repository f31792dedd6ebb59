"""The engine's first-order rules, by the short cut where that is conclusive and by QZ otherwise."""

from functools import cache

import numpy as np

from business_cycle.engine.errors import IndeterminacyError, NoStableSolutionError
from business_cycle.engine.first_order import linearise
from business_cycle.engine.steady import SteadyState
from business_cycle.estimation.kernels import doubling
from olg_support.arrays import Floats


@cache
def _offset(leads: int, states: int) -> Floats:
    """Numbers with no pattern that a model could share, and the same in every run."""
    return 0.2 * np.cos(np.arange(1.0, leads * states + 1) ** 2).reshape(leads, states)


def short_cut(steady: SteadyState) -> tuple[int, Floats]:
    equations = steady.model.compiled
    states, forward = equations.states, equations.forward_equations
    if not (len(states) and len(forward)):
        return doubling.DOUBTFUL, np.empty((0, 0))
    jacobian = equations.jacobian_at_rest(steady.values, list(steady.parameters.values()))
    with np.errstate(all="ignore"):
        jacobian /= np.abs(jacobian).max(axis=1, keepdims=True)
    offset = _offset(len(forward), len(states))
    verdict, rules = doubling.solve_rules(jacobian, states, forward, np.zeros_like(offset))
    return doubling.solve_rules(jacobian, states, forward, offset) if verdict == doubling.DOUBTFUL else (verdict, rules)


def first_order_rules(steady: SteadyState) -> tuple[Floats, Floats]:
    """`Solution.transition` and `Solution.impact`. Errors are brief; `linearise` explains them."""
    verdict, rules = short_cut(steady)
    if verdict == doubling.INDETERMINATE:
        raise IndeterminacyError(f"Indeterminacy in {steady.model.title}: many stable paths exist.")
    if verdict == doubling.EXPLOSIVE:
        raise NoStableSolutionError(f"No stable solution for {steady.model.title}: every path explodes.")
    if verdict == doubling.DOUBTFUL:
        solution = linearise(steady)
        return solution.transition, solution.impact
    count = len(steady.model.compiled.states)
    return rules[:, :count], rules[:, count:]
