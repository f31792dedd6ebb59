"""Tables rearranged so that the lanes of each field lie side by side."""

from functools import cache

import numpy as np

from olg.kernels import kernel
from olg.lanes.operations import WIDTH, at, count_from, lanes_type, minimum
from olg_support.arrays import Floats

_ONE_FIELD = lanes_type("value")


@cache
def _widened(entry: np.dtype) -> np.dtype:
    return lanes_type(*entry.names or ["value"])


def in_lanes(table: np.ndarray, step: int = WIDTH) -> np.ndarray:
    """A table of numbers or of records, in which a lane of row `i` holds row `i * step + lane`, or the last."""
    wide = np.empty((-(-len(table) // step), *table.shape[1:]), _widened(table.dtype))
    _copy(table.view(float).reshape(len(table), -1), step, wide.view(_ONE_FIELD).reshape(len(wide), -1))
    return wide


@kernel
def _copy(table: Floats, step: int, wide: np.ndarray) -> None:
    for row in range(len(wide)):
        rows = minimum(count_from(row * step), len(table) - 1)
        for column in range(table.shape[1]):
            at(wide, row, column).value = at(table, rows, column).value
