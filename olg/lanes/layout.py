"""Tables rearranged so that the lanes of each field lie side by side."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from olg.kernels import kernel
from olg.lanes.operations import WIDTH, at, count_from, lanes_type, minimum
from olg_support.arrays import Floats

_LINE, _LEAST_ROOM, _NUMBER = 64, 1024, np.dtype(float)


@cache
def _widened(entry: np.dtype) -> np.dtype:
    return lanes_type(*entry.names or ["value"])


def aligned(shape: tuple[int, ...], entry: np.dtype = _NUMBER, make: Callable[[int], Floats] = np.zeros) -> np.ndarray:
    """An array that starts on a line of the processor's cache. A vector that spans two lines is slow to reach."""
    buffer = make((math.prod(shape) * entry.itemsize + _LINE) // 8)
    return np.ndarray(shape, entry, buffer, -buffer.__array_interface__["data"][0] % _LINE)


def in_lanes(table: np.ndarray) -> np.ndarray:
    """A table of numbers or of records, in which a lane of row `i` holds row `i * WIDTH + lane`, or the last."""
    wide = aligned((-(-len(table) // WIDTH), *table.shape[1:]), _widened(table.dtype), np.empty)
    _copy(table.view(float).reshape(len(table), -1), wide.view(float).reshape(len(wide), -1, WIDTH))
    return wide


@kernel
def _copy(table: Floats, wide: Floats) -> None:
    for row in range(len(wide)):
        rows = minimum(count_from(row * WIDTH), len(table) - 1)
        for column in range(table.shape[1]):
            at(wide, row, column, count_from(0)).value = at(table, rows, column).value


@cache
def _spread(entry: np.dtype, room: int, shape: tuple[int, ...]) -> np.dtype:
    names = entry.names or ()
    offsets = [8 * room * index for index in range(len(names))]
    return np.dtype({"names": names, "formats": [(float, shape)] * len(names), "offsets": offsets})


def in_columns(entry: np.dtype, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Zero records that are stored field by field, and a view of them in which a lane of row `i` is row `i + lane`.

    A field's room is part of the type, so only a far longer table compiles its kernels again.
    """
    room = max(1 << (count + WIDTH).bit_length(), _LEAST_ROOM) + _LINE // 8  # off a power of two, for the cache's sake
    buffer = np.zeros(room * (len(entry.names or ()) + 1))
    plain, sliding = (np.ndarray(count, _spread(entry, room, it), buffer, 0, (8,)) for it in ((), (WIDTH,)))
    return plain, sliding
