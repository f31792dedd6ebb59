"""Powers of `Lanes`, right to 1e-11."""

from functools import lru_cache

import numpy as np

from olg.households.grid.blocks import load, look_up
from olg.kernels import inlined
from olg.lanes import Lanes, exp2, log2, square_root
from olg_support.arrays import Floats


@inlined
def raised(bases: Lanes, power: float) -> Lanes:
    """The commonest risk aversions, 1 and 2, need no logarithm."""
    if power == 1:
        return bases
    if power == 2:
        return bases * bases
    return square_root(bases) if power == 0.5 else exp2(power * log2(bases))


@lru_cache(4)
def tabulate(power: float) -> Floats:
    """For the doubles that share their first 16 bits: one over their middle, and that middle to the power."""
    middles = (np.arange(2**16, dtype=np.uint64) << 48 | 1 << 47).view(np.float64)
    with np.errstate(all="ignore"):
        return np.c_[np.minimum(1 / middles, 1e308), middles**power]


@inlined
def binomials(power: float) -> tuple[float, float, float, float, float, float]:
    """The series of (1 + x) to the power, after its 1."""
    second = power * (power - 1) * (1 / 2)
    third = second * (power - 2) * (1 / 3)
    fourth = third * (power - 3) * (1 / 4)
    fifth = fourth * (power - 4) * (1 / 5)
    return power, second, third, fourth, fifth, fifth * (power - 5) * (1 / 6)


@inlined
def raised_by_table(table: Floats, c: tuple[float, ...], bases: Floats, start: int) -> Lanes:
    """A block of `bases` to the power whose table and `binomials` these are. It takes half the time of `raised`."""
    inverse, near = look_up(table, bases, start)
    rest = load(bases, start) * inverse - 1.0
    square = rest * rest
    return near + near * rest * (c[0] + c[1] * rest + square * (c[2] + c[3] * rest + square * (c[4] + c[5] * rest)))
