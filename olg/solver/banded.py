"""The banded Jacobian of the macro conditions, stored as the transpose of LAPACK's layout for `dgbtrf`."""

import numpy as np

from olg.blocks.records import MACRO_UNKNOWNS
from olg.kernels import kernel, unsigned
from olg_support.arrays import Floats

# How many years before and after its own each unknown reaches, and the bands that follow from that.
REACH = ((3, 3), (3, 1), (3, 1), (0, 1))
LOWER_BANDS, UPPER_BANDS = 15, 14
_DIAGONAL = LOWER_BANDS + UPPER_BANDS
BAND_ROWS = _DIAGONAL + LOWER_BANDS + 1

Factors = tuple[Floats, np.ndarray]  # and their pivots


@kernel
def store_slopes(base: Floats, moved: Floats, start: int, column: int, phase: int, step: float, bands: Floats) -> None:
    """Enter the effects of moving one unknown by `step`, in every year of one `phase` of its reach."""
    before, after = REACH[column]
    for row in range(start + phase, len(base), before + after + 1):
        unknown = (row - start) * MACRO_UNKNOWNS + column
        for affected in range(max(start, row - before), min(len(base), row + after + 1)):
            for condition in range(MACRO_UNKNOWNS):
                band = _DIAGONAL + (affected - start) * MACRO_UNKNOWNS + condition - unknown
                bands[unknown, band] = (moved[affected, condition] - base[affected, condition]) * (1 / step)


@kernel
def substitute(factors: Floats, pivots: np.ndarray, right: Floats, step: Floats) -> float:
    """Solve for `step` with the factors from `dgbtrf`, and return its largest entry.

    LAPACK's own `dgbtrs` makes a library call for every row, which at this size takes several times as long.
    """
    size = len(right)
    for row in range(size):
        step[row] = right[row]
    for row in range(size):
        pivot = unsigned(pivots[row])
        value = step[pivot]
        step[pivot], step[row] = step[row], value
        below, multipliers = step[row + 1 : row + 1 + LOWER_BANDS], factors[row, _DIAGONAL + 1 :]
        for index in range(len(below)):
            below[index] -= value * multipliers[index]
    largest = 0.0
    for row in range(size - 1, -1, -1):
        above = step[max(row - _DIAGONAL, 0) : row]
        column = factors[row, _DIAGONAL - len(above) :]
        value = step[row] = step[row] / factors[row, _DIAGONAL]
        for index in range(len(above)):
            above[index] -= value * column[index]
        largest = max(largest, abs(value)) if np.isfinite(value) else np.inf
    return largest
