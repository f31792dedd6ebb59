"""The points that a cohort's households reach. They are about half of the grid, and only they need a plan.

A plan at a point depends only on the plans at the points to which its households move. So if nobody leaves the windows
that were planned, the result is that of the whole grid, to the last bit.
"""

import numpy as np

from olg.households.grid.blocks import LANES
from olg.households.grid.records import Scratch, Span, span_of
from olg.kernels import inlined, inner, unsigned
from olg_support.arrays import Floats, Integers


@inlined
def whole_blocks(low: int, high: int, points: int) -> Span:
    """A span around these points. It starts at a multiple of four if it can, which keeps its blocks aligned."""
    low = max(low, 0) // 4 * 4
    size = min((min(high, points) - low + LANES - 1) // LANES * LANES, points)
    low = min(low, points - size)
    return low, low + size


@inlined
def _unite(spans: Integers) -> None:
    low, high = span_of(spans, 0)
    for state in range(unsigned(len(spans))):
        low, high = min(low, spans[state, 0]), max(high, spans[state, 1])
    for state in range(unsigned(len(spans))):
        spans[state, 0], spans[state, 1] = low, high


@inner
def frame(first: int, risky_until: int, below: int, above: int, scratch: Scratch) -> None:
    """Set the `windows` to the points `held` by the cohort before, with these margins."""
    for age in range(first, len(scratch.windows)):
        held, windows = scratch.held[age], scratch.windows[age]
        if age <= risky_until:
            _unite(held)
        for state in range(unsigned(len(held))):
            low, high = span_of(held, state)
            windows[state, 0], windows[state, 1] = whole_blocks(low - below, high + above, scratch.slopes.shape[1])


@inner
def trace(opening: Floats, first: int, risky_until: int, scratch: Scratch) -> bool:
    """Fill `held` from the plans. False if anyone leaves the windows."""
    ages, states, points = scratch.lower.shape
    limit, richest = scratch.wants.shape[1] - points, 0
    for state in range(len(opening)):
        for point in range(richest, points):
            richest = point if opening[state, point] != 0 else richest
    for age in range(first, ages + 1):
        held, windows = scratch.held[age], scratch.windows[age]
        has_entrants = age < ages and scratch.ages[age].entrants > 0
        for state in range(unsigned(states)):
            low, high = 0, richest + 1
            if age > first:  # one who lies outside the nodes reaches a point further
                lower, beyond = scratch.lower[age - 1, state], scratch.beyond[age - 1, state]
                poorest, end = span_of(scratch.held[age - 1], state)
                low = np.int64(lower[poorest]) - limit - (beyond[poorest] < 0)
                high = np.int64(lower[end - 1]) - limit + 2 + (beyond[end - 1] >= 1)
            held[state, 0], held[state, 1] = 0 if has_entrants else max(low, 0), min(max(high, 1), points)
            if held[state, 0] < windows[state, 0] or held[state, 1] > windows[state, 1]:
                return False
        if age <= risky_until:
            _unite(held)
    return True
