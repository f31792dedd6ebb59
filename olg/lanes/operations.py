"""What each operation on lanes means. These definitions run only under NUMBA_DISABLE_JIT=1."""

from typing import Any, TypeAlias

import numpy as np

WIDTH = 4
ROUNDER = 1.5 * 2**52 + 1023  # adding it leaves the nearest whole number, as an exponent, in the last bits

# A plain number or truth value may stand for one that is the same in every lane.
Lanes: TypeAlias = Any
Mask: TypeAlias = Any


def lanes_type(*names: str) -> np.dtype:
    """A record with a value for each lane in every field. Each text holds one or more names."""
    return np.dtype([(name, np.float64, (WIDTH,)) for name in " ".join(names).split()], align=True)


class _Values(np.ndarray):
    """Like a number, and unlike an array, it is never changed in place."""

    def _anew(self, other: Any) -> Any:
        return NotImplemented

    __iadd__ = __isub__ = __imul__ = __iand__ = __ior__ = _anew


class _Entries:
    def __init__(self, table: np.ndarray, index: tuple[Any, ...]) -> None:
        vars(self).update(table=np.asarray(table), index=tuple(np.full(WIDTH, it).astype(int) for it in index))

    def _place(self, name: str) -> tuple[np.ndarray, tuple[Any, ...]]:
        field = self.table[name] if self.table.dtype.names else self.table
        return field, (*self.index, np.arange(WIDTH))[: field.ndim]

    def __getattr__(self, name: str) -> Any:
        field, index = self._place(name)
        return field[index].astype(float).view(_Values)

    def __setattr__(self, name: str, values: Lanes) -> None:
        field, index = self._place(name)
        field[index] = values


def at(table: np.ndarray, *index: Lanes) -> Any:
    """Each lane's entry of `table`, whose fields can be read and written. A plain number is its field `value`.

    Of a `lanes_type`, a lane sees only its own part. That takes one instruction if the index is a plain integer.
    """
    return _Entries(table, index)


def filled(value: float) -> Lanes:
    """To start a variable that will hold lanes. From a plain number, Numba would compile its users twice."""
    return np.full(WIDTH, value, float).view(_Values)


def count_from(first: int) -> Lanes:
    return (first + np.arange(WIDTH, dtype=float)).view(_Values)


def where(mask: Mask, chosen: Lanes, otherwise: Lanes) -> Lanes:
    return np.asarray(np.where(mask, chosen, otherwise), float).view(_Values)[()]


def minimum(one: Lanes, other: Lanes) -> Lanes:
    return where(one < other, one, other)


def maximum(one: Lanes, other: Lanes) -> Lanes:
    return where(one > other, one, other)


def anywhere(mask: Mask) -> bool:
    return bool(np.any(mask))


def lowest(indices: Lanes) -> int:
    return int(np.min(indices))


def highest(indices: Lanes) -> int:
    return int(np.max(indices))


def square_root(values: Lanes) -> Lanes:
    return np.sqrt(values)


def power_of_two(rounded: Lanes) -> Lanes:
    """Two to a power that has had ROUNDER added."""
    return np.exp2(rounded - ROUNDER)


def twos_in(values: Lanes) -> Lanes:
    """The exponent of the nearest power of two."""
    return np.rint(np.log2(values))


def near_one(values: Lanes) -> Lanes:
    """Over that power."""
    return values / np.exp2(twos_in(values))
