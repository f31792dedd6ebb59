"""The banded Jacobian of the macro conditions and its LU factors, in the transpose of LAPACK's layout for `dgbtrf`.

At this size LAPACK spends most of its time on calls, one for every row.
"""

import numpy as np

from olg.blocks.records import MACRO_UNKNOWNS
from olg.kernels import inner, unsigned
from olg_support.arrays import Floats, Integers

# How many years before and after its own each unknown reaches, and the bands that follow from that.
REACH = ((3, 3), (3, 1), (3, 1), (0, 1))
_LOWER, _UPPER = 15, 14
_DIAGONAL = _LOWER + _UPPER
BAND_ROWS = _DIAGONAL + _LOWER + 1
MARGIN = 8 * MACRO_UNKNOWNS  # zeros around the step, so that no band needs cutting short


@inner
def store_slopes(base: Floats, moved: Floats, start: int, column: int, phase: int, step: float, bands: Floats) -> None:
    """Enter the effects of moving one unknown by `step`, in every year of one `phase` of its reach."""
    before, after = REACH[column]
    for row in range(start + phase, len(base), before + after + 1):
        unknown = unsigned((row - start) * MACRO_UNKNOWNS + column)
        for band in range(BAND_ROWS):
            bands[unknown, unsigned(band)] = 0.0
        for affected in range(max(start, row - before), min(len(base), row + after + 1)):
            for condition in range(MACRO_UNKNOWNS):
                change = moved[unsigned(affected), unsigned(condition)] - base[unsigned(affected), unsigned(condition)]
                band = _DIAGONAL + (affected - row) * MACRO_UNKNOWNS + condition - column
                bands[unknown, unsigned(band)] = change * (1 / step)


@inner
def factorise(bands: Floats, pivots: Integers) -> None:
    """Gaussian elimination with partial pivoting, in place. The diagonal is left as its reciprocal."""
    last = 0
    for row in range(len(bands)):
        column, best = bands[unsigned(row), _DIAGONAL:], 0
        for below in range(1, _LOWER + 1):
            best = below if abs(column[unsigned(below)]) > abs(column[unsigned(best)]) else best
        pivots[unsigned(row)], last = best, max(last, min(row + best + _UPPER, len(bands) - 1))
        column[unsigned(best)], column[0] = column[0], 1 / column[unsigned(best)]
        for below in range(1, _LOWER + 1):
            column[unsigned(below)] *= column[0]
        for later in range(row + 1, last + 1):
            other = bands[unsigned(later), unsigned(_DIAGONAL + row - later) :]
            value = other[unsigned(best)]
            other[unsigned(best)], other[0] = other[0], value
            if value != 0:
                for below in range(1, _LOWER + 1):
                    other[unsigned(below)] -= value * column[unsigned(below)]


@inner
def substitute(factors: Floats, pivots: Integers, step: Floats) -> float:
    """Turn `step`, within its MARGIN, from the right-hand side into the solution. Return its largest entry."""
    for row in range(len(factors)):
        own, pivot = unsigned(MARGIN + row), unsigned(MARGIN + row + pivots[unsigned(row)])
        value = step[pivot]
        step[pivot], step[own] = step[own], value
        for below in range(1, _LOWER + 1):
            step[own + unsigned(below)] -= value * factors[unsigned(row), unsigned(_DIAGONAL + below)]
    largest = total = 0.0
    for row in range(len(factors) - 1, -1, -1):
        own = unsigned(MARGIN + row)
        value = step[own] = step[own] * factors[unsigned(row), _DIAGONAL]
        for above in range(1, _DIAGONAL + 1):
            step[own - unsigned(above)] -= value * factors[unsigned(row), unsigned(_DIAGONAL - above)]
        largest, total = max(largest, abs(value)), total + abs(value)
    return largest if total < np.inf else np.inf
