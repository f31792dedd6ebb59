"""The highest point of a function in a box, under limits, where it may have holes and kinks. It knows no economics."""

import warnings
from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from olg_support.arrays import Floats

SLACK = 1e-6  # by which a limit may be passed

_STARTS, _APART = 3, 0.3
_STEP = 1e-4  # of a finite difference, which is far above the solver's noise
_HOLE = 1e3  # worse than any outcome
_WEIGHT = 100.0  # brings gains of a few per cent to the order of 1, which SLSQP's first step assumes


def rank(outcome: Floats) -> tuple[float, float]:
    """Lowest for the best outcome: the least excess over the limits, and then the highest value."""
    excess = float(outcome[1:].max(initial=0.0))
    return excess if excess > SLACK else 0.0, -float(outcome[0])


def spread(dimensions: int) -> Floats:
    """Points from all over the unit box: its corners, and the start of a Sobol sequence."""
    if not dimensions:
        return np.zeros((1, 0))
    inside = qmc.Sobol(dimensions, scramble=False).random_base2(min(dimensions + 3, 6))[1:]
    return np.vstack([inside, list(product((0.0, 1.0), repeat=dimensions))])


def climb(function: Callable[[Floats], Floats | None], first: Floats) -> None:
    """Try the points `first` of the unit box, and climb from the best. The caller keeps what `function` was asked.

    It gives the value followed by the excess over each limit, or None where it has no value.
    """
    seen: dict[tuple[float, ...], Floats] = {}

    def at(x: Floats) -> Floats | None:
        x = np.clip(x, 0, 1)
        if (outcome := function(x)) is not None:
            seen[tuple(x)] = outcome
        return outcome

    for x in first:
        at(x)
    if not seen or not first.shape[1]:
        return
    box, hole = [(0.0, 1.0)] * first.shape[1], np.r_[-_HOLE, np.full(len(next(iter(seen.values()))) - 1, _HOLE)]

    def filled(x: Floats) -> Floats:
        return hole if (outcome := at(x)) is None else outcome

    def best_first() -> list[Floats]:
        return [np.array(x) for x in sorted(seen, key=lambda x: rank(seen[x]))]

    def follow_slopes(start: Floats) -> None:
        limits = [{"type": "ineq", "fun": lambda x: -filled(x)[1:]}] if len(hole) > 1 else []
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            options = {"eps": _STEP, "ftol": 1e-7, "maxiter": 25}
            minimize(
                lambda x: -_WEIGHT * filled(x)[0],
                start,
                method="SLSQP",
                bounds=box,
                constraints=limits,
                options=options,
            )

    def cost(x: Floats) -> float:
        excess, loss = rank(filled(x))
        return _HOLE + excess if excess else loss

    starts: list[Floats] = []
    for x in best_first():
        if len(starts) < _STARTS and all(np.abs(x - other).max() >= _APART for other in starts):
            starts.append(x)
    for start in starts:
        follow_slopes(start)
    # Slopes mislead at a kink, at the edge of a hole, and where no point yet keeps the limits. A simplex needs none.
    best = best_first()[0]
    simplex = np.vstack([best, best + np.diag(np.where(best > 0.5, -0.05, 0.05))])
    options = {"initial_simplex": simplex, "xatol": 1e-3, "fatol": np.inf, "maxfev": 40 * len(best)}
    minimize(cost, best, method="Nelder-Mead", bounds=box, options=options)
    if np.abs(best_first()[0] - best).max() > 10 * _STEP:
        follow_slopes(best_first()[0])
