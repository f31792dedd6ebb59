"""Blocks of eight points as `Lanes`, and the ways in which the grid's kernels load and store them.

The compiler's own vector loops are slow to start on rows as short as the grid's, and it leaves look-ups scalar. Each
body here says what its function means, and runs under NUMBA_DISABLE_JIT=1. Compiled code checks no index and takes none
that is negative. `places` are 16-bit integers.
"""

import numpy as np
from numba import types

from olg.households.grid import instructions
from olg.households.grid.instructions import LANES, VECTORS, compiles_to
from olg.lanes import Lanes
from olg_support.arrays import Floats


@compiles_to(lambda _, value: value)
def repeat(value: float) -> Lanes:
    return np.full(LANES, value)


@compiles_to(instructions.load)
def load(row: Floats, start: int) -> Lanes:
    return row[start : start + LANES].copy()


@compiles_to(instructions.store, types.none)
def store(row: Floats, start: int, values: Lanes | float) -> None:
    row[start : start + LANES] = values


@compiles_to(instructions.load_pairs, VECTORS)
def load_pairs(row: Floats, places: np.ndarray, start: int) -> tuple[Lanes, Lanes]:
    """The row at the `places` from `start` on, and at the place after each."""
    return row[places[start : start + LANES]], row[places[start : start + LANES] + 1]


@compiles_to(instructions.look_up, VECTORS)
def look_up(table: Floats, row: Floats, start: int) -> tuple[Lanes, Lanes]:
    """The table's two columns, at the first 16 bits of each number of the row from `start` on."""
    found = table[row[start : start + LANES].view(np.uint64) >> 48]
    return found[:, 0], found[:, 1]


@compiles_to(instructions.add_pairs, types.none)
def add_pairs(row: Floats, places: np.ndarray, start: int, firsts: Lanes, seconds: Lanes) -> None:
    """Add to those pairs of the row that the `places` from `start` on name."""
    np.add.at(row.reshape(-1, 2), places[start : start + LANES], np.c_[firsts, seconds])


@compiles_to(instructions.sum_pairs)
def sum_pairs(row: Floats, start: int) -> Lanes:
    return row[start : start + 2 * LANES].reshape(-1, 2).sum(axis=1)


@compiles_to(instructions.step_towards, types.boolean)
def step_towards(
    values: Lanes, below: Lanes, above: Lanes, places: np.ndarray, start: int, first: int, last: int
) -> bool:
    """Move each place by one if its value lies outside its two bounds, and keep it in range. True if any moved."""
    old = places[start : start + LANES].astype(int)
    places[start : start + LANES] = new = np.clip(old + (values >= above) - (values < below), first, last)
    return bool((new != old).any())


@compiles_to(instructions.total, types.float64)
def total(values: Lanes) -> float:
    return float(values.sum())
