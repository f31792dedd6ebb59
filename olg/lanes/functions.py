"""Exponentials and logarithms of lanes, or of plain numbers in a loop that can then be vectorised.

Their series are summed in pairs, which halves the wait for each result.
"""

import math

import numpy as np

from olg.kernels import inlined, kernel
from olg.lanes.operations import ROUNDER, Lanes, near_one, power_of_two, twos_in, where
from olg_support.arrays import Floats

_LOG_2_HIGH, _LOG_2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_TAYLOR = tuple(1 / math.factorial(power) for power in range(14))
_POWERS_OF_2 = tuple(math.log(2) ** power / math.factorial(power) for power in range(10))
_ARTANH = tuple(2 / power for power in range(1, 21, 2))
_ARTANH_IN_TWOS = tuple(term / math.log(2) for term in _ARTANH)


@inlined
def exp(x: Lanes) -> Lanes:
    """To rounding."""
    rounded, c = x * (1 / math.log(2)) + ROUNDER, _TAYLOR
    rest = x - (rounded - ROUNDER) * _LOG_2_HIGH - (rounded - ROUNDER) * _LOG_2_LOW
    square = rest * rest
    fourth = square * square
    low = c[2] + c[3] * rest + square * (c[4] + c[5] * rest)
    middle = c[6] + c[7] * rest + square * (c[8] + c[9] * rest)
    high = c[10] + c[11] * rest + square * (c[12] + c[13] * rest)
    series = 1 + (rest + square * (low + fourth * (middle + fourth * high)))
    return where(x < -708, 0.0, where(x > 709, np.inf, series * power_of_two(rounded)))


@inlined
def log(x: Lanes) -> Lanes:
    """To rounding. An x below 1e-200 counts as that."""
    bounded, c = where(x < 1e-200, 1e-200, x), _ARTANH
    ratio = (near_one(bounded) - 1) / (near_one(bounded) + 1)
    square = ratio * ratio
    fourth = square * square
    high = c[5] + c[6] * square + fourth * (c[7] + c[8] * square + c[9] * fourth)
    series = c[1] + c[2] * square + fourth * (c[3] + c[4] * square + fourth * high)
    return where(x < np.inf, twos_in(bounded) * math.log(2) + ratio * (2 + square * series), x)


@inlined
def exp2(x: Lanes) -> Lanes:
    """Right to 1e-11, for |x| < 1000."""
    rounded, c = x + ROUNDER, _POWERS_OF_2
    rest = x - (rounded - ROUNDER)
    square = rest * rest
    low, middle = 1 + c[1] * rest + square * (c[2] + c[3] * rest), c[4] + c[5] * rest + square * (c[6] + c[7] * rest)
    return (low + square * square * (middle + square * square * (c[8] + c[9] * rest))) * power_of_two(rounded)


@inlined
def log2(x: Lanes) -> Lanes:
    """Right to 1e-11, for a positive and finite x."""
    ratio, c = (near_one(x) - 1) / (near_one(x) + 1), _ARTANH_IN_TWOS
    square = ratio * ratio
    fourth = square * square
    high = c[2] + c[3] * square + fourth * (c[4] + c[5] * square + c[6] * fourth)
    return twos_in(x) + ratio * (c[0] + c[1] * square + fourth * high)


@kernel
def exponentiate(logs: Floats, power: float, out: Floats) -> None:
    """Fill `out` with exp(power * logs). NumPy's `exp` and `log` are vectorised only with AVX-512."""
    for index in range(out.size):
        out.flat[index] = exp(power * logs.flat[index])


@kernel
def _take_logs(values: Floats, out: Floats) -> None:
    for index in range(out.size):
        out.flat[index] = log(values.flat[index])


def logs_of(values: Floats) -> Floats:
    _take_logs(np.require(values, requirements=["C", "W"]), out := np.empty(values.shape))
    return out
