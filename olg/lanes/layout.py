"""Tables rearranged so that the lanes of each field lie side by side."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from olg.kernels import kernel
from olg.lanes.operations import WIDTH, at, count_from, lanes_type, minimum
from olg_support.arrays import Floats

_LINE, _NUMBER = 64, np.dtype(float)


@cache
def _widened(entry: np.dtype) -> np.dtype:
    return lanes_type(*entry.names or ["value"])


def aligned(shape: tuple[int, ...], entry: np.dtype = _NUMBER, make: Callable[[int], Floats] = np.zeros) -> np.ndarray:
    """An array that starts on a line of the processor's cache. A vector that spans two lines is slow to reach."""
    buffer = make((math.prod(shape) * entry.itemsize + _LINE) // 8)
    return np.ndarray(shape, entry, buffer, -buffer.__array_interface__["data"][0] % _LINE)


def in_lanes(table: np.ndarray, step: int = WIDTH, wide: np.ndarray | None = None) -> np.ndarray:
    """A table of numbers or of records, in which a lane of row `i` holds row `i * step + lane`, or the last."""
    if wide is None:
        wide = aligned((-(-len(table) // step), *table.shape[1:]), _widened(table.dtype), np.empty)
    _copy(table.view(float).reshape(len(table), -1), step, wide.view(float).reshape(len(wide), -1, WIDTH))
    return wide


@kernel
def _copy(table: Floats, step: int, wide: Floats) -> None:
    for row in range(len(wide)):
        rows = minimum(count_from(row * step), len(table) - 1)
        for column in range(table.shape[1]):
            at(wide, row, column, count_from(0)).value = at(table, rows, column).value
