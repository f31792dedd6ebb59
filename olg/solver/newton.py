"""Newton's method for the conditions of firms, the goods market and the government."""

from typing import NamedTuple

import numpy as np

from olg.blocks import markets, textbook
from olg.blocks.records import DEBT, MACRO_UNKNOWNS
from olg.economy.records import Exogenous
from olg.kernels import inner, record_type, unsigned
from olg.solver import banded
from olg_support.arrays import Floats, Integers

_FINITE_DIFFERENCE = 1e-7
_LONGEST_STEP = 0.3
_MOST_STEPS, _MOST_HALVINGS = 15, 8
_MOST_SETBACKS = 2  # steps that leave a larger residual; more mean that the approximation has no root
_ROUNDING = 1e-11
_WORTH_IT, _NEAR = 1e-5, 4e-3  # residuals between which a new Jacobian saves every later sweep a step
FAR = 0.03  # a first error beyond which nothing that an earlier solve learnt is trusted
_SLOW = 0.3  # a step this large against the one before calls for a new Jacobian

# Whether there are factors, and whether they are from near the solution; and how the last solve went.
STATUS = record_type("largest_residual", integers="has_factors are_fresh steps")


class Problem(NamedTuple):
    """The arguments of `markets.evaluate`, and working space."""

    exogenous: Exogenous
    inherited_adjustment: float
    expected: Floats
    calendar: np.ndarray
    sums: np.ndarray
    supply: np.ndarray
    outcomes: np.ndarray
    unknowns: Floats
    residuals: Floats
    moved: Floats  # like `residuals`
    step: Floats  # flat, within banded.MARGIN
    factors: Floats
    pivots: Integers
    status: np.ndarray  # STATUS, in one row


@inner
def _evaluate(p: Problem, as_textbook: bool | None, residuals: Floats) -> float:
    """Return the largest residual. With None for `as_textbook`, that economy's conditions are not even compiled."""
    given = p.exogenous, p.inherited_adjustment, p.expected, p.calendar, p.sums, p.supply, p.unknowns, p.outcomes
    if as_textbook is None:
        markets.evaluate(*given, residuals)
    else:
        textbook.evaluate(*given, residuals)
    largest = total = 0.0
    for index in range(unsigned(p.exogenous.start * MACRO_UNKNOWNS), unsigned(residuals.size)):
        largest, total = max(largest, abs(residuals.flat[index])), total + residuals.flat[index]
    return largest if total == total else np.nan


@inner
def _factorise(p: Problem, as_textbook: bool | None) -> None:
    """Differentiate the conditions as they stand, so that no equation is written a second time."""
    start, status = p.exogenous.start, p.status[0]
    for column in range(MACRO_UNKNOWNS):
        apart = banded.REACH[column][0] + banded.REACH[column][1] + 1  # so that no condition feels two of the moves
        for phase in range(apart):
            for row in range(start + phase, len(p.unknowns), apart):
                p.step[banded.MARGIN + row - start] = p.unknowns[row, column]
                p.unknowns[row, column] += _FINITE_DIFFERENCE
            _evaluate(p, as_textbook, p.moved)
            for row in range(start + phase, len(p.unknowns), apart):
                p.unknowns[row, column] = p.step[banded.MARGIN + row - start]
            banded.store_slopes(p.residuals, p.moved, start, column, phase, _FINITE_DIFFERENCE, p.factors)
    banded.factorise(p.factors, p.pivots)
    status.has_factors, status.are_fresh = True, status.largest_residual < _NEAR


@inner
def _find_step(p: Problem) -> float:
    first = p.exogenous.start * MACRO_UNKNOWNS - banded.MARGIN
    for index in range(len(p.step)):
        is_inside = banded.MARGIN <= index < len(p.step) - banded.MARGIN
        p.step[unsigned(index)] = p.residuals.flat[unsigned(first + index)] if is_inside else 0.0
    return banded.substitute(p.factors, p.pivots, p.step) if p.status[0].has_factors else np.inf


@inner
def _take_step(p: Problem, as_textbook: bool | None, size: float) -> None:
    first, step = p.exogenous.start * MACRO_UNKNOWNS, p.step[banded.MARGIN : -banded.MARGIN]
    reach = size
    if size > _LONGEST_STEP:  # debt enters almost linearly, so its step needs no limit
        reach = 0.0
        for index in range(len(step)):
            reach = reach if index % MACRO_UNKNOWNS == DEBT else max(reach, abs(step[index]))
    share = min(1.0, _LONGEST_STEP / reach)
    move = -share
    for _ in range(1 + _MOST_HALVINGS * (reach > 0.01 and not p.exogenous.from_data)):
        for index in range(len(step)):
            p.unknowns.flat[unsigned(first + index)] += move * step[unsigned(index)]
        p.status[0].largest_residual, invests = _evaluate(p, as_textbook, p.residuals), True
        for row in range(p.exogenous.start, len(p.outcomes)):
            invests &= p.outcomes[unsigned(row)].investment > 0
        if invests:
            break
        # The adjustment cost has a pole at zero investment, and Newton does not come back across it.
        share = move = share / 2


@inner
def solve(p: Problem, as_textbook: bool | None, accuracy: float) -> bool:
    """Cut the largest residual to `accuracy` of itself.

    The Jacobian is kept, across sweeps too, for as long as the steps shrink fast.
    """
    status = p.status[0]
    largest = status.largest_residual = _evaluate(p, as_textbook, p.residuals)
    enough, last_size, least, setbacks = max(accuracy * min(largest, 1.0), _ROUNDING), np.inf, np.inf, 0
    is_stale = status.steps > 1 and not status.are_fresh and _WORTH_IT < largest < _NEAR
    if is_stale or (status.steps == 0 and largest > FAR):
        status.has_factors = False
    for steps in range(1, _MOST_STEPS + 1):
        size, status.steps = _find_step(p), steps
        if not size < max(_SLOW * last_size, _ROUNDING):
            _factorise(p, as_textbook)
            size = _find_step(p)
            if size == np.inf:
                return False
        _take_step(p, as_textbook, size)
        if status.largest_residual < enough:
            return True
        setbacks += not status.largest_residual < least
        if setbacks > _MOST_SETBACKS:
            break
        last_size, least = size, min(least, status.largest_residual)
    return False
