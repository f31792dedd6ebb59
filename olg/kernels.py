"""How the model's kernels are compiled, and what they all use."""

import math
from typing import Any

import numba
import numpy as np

from olg_support.arrays import Floats
from olg_support.compilation import kernel_with
from olg_support.quick_compiler import LEAN

kernel = kernel_with(**LEAN)

# These can be called only from other kernels, which shortens compilation. Python must not call them.
inner = kernel_with(**LEAN, no_cpython_wrapper=True, cache=False)
inlined = kernel_with(**LEAN, no_cpython_wrapper=True, cache=False, forceinline=True)
# This one may reorder a sum, and so vectorise it.
summing = kernel_with(**LEAN, no_cpython_wrapper=True, cache=False, fastmath={"contract", "reassoc"})

# An index of this type spares the test for counting from the end, which is a third of the work in the tightest loops.
unsigned: Any = int if numba.config.DISABLE_JIT else np.uintp  # NumPy makes a float of signed plus unsigned

_TAYLOR = tuple(1 / math.factorial(power) for power in range(14))
_LOG_2_HIGH, _LOG_2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_ROUNDER = 1.5 * 2**52 + 1023  # adding it leaves the nearest whole number, as an exponent, in the last bits
_POWERS_OF_2 = tuple(math.log(2) ** power / math.factorial(power) for power in range(10))
_ARTANH = tuple(2 / (power * math.log(2)) for power in range(1, 15, 2))
_ARTANH_IN_FULL = tuple(2 / power for power in range(1, 21, 2))
_BITS_OF_ROOT_HALF, _BITS_OF_ONE, _BITS_OF_2_TO_52 = np.array([0.5**0.5, 1, 2.0**52]).view(np.uint64)
_TO_NEAREST_POWER, _MANTISSA = _BITS_OF_ONE - _BITS_OF_ROOT_HALF, np.uint64(2**52 - 1)


def record_type(*floats: str, integers: str = "") -> np.dtype:
    """Each text holds one or more names. Named fields keep the equations readable at no cost in speed."""
    columns = [(name, np.float64) for name in " ".join(floats).split()] + [
        (name, np.int64) for name in integers.split()
    ]
    return np.dtype(columns, align=True)


# Unlike the C library's, these functions vectorise. Their series are summed in pairs, which halves the wait.
@inlined
def exp(x: float) -> float:
    """To rounding."""
    rounded, c = x * (1 / math.log(2)) + _ROUNDER, _TAYLOR
    twos = rounded - _ROUNDER
    rest = x - twos * _LOG_2_HIGH - twos * _LOG_2_LOW
    square = rest * rest
    fourth = square * square
    low = c[2] + c[3] * rest + square * (c[4] + c[5] * rest)
    middle = c[6] + c[7] * rest + square * (c[8] + c[9] * rest)
    high = c[10] + c[11] * rest + square * (c[12] + c[13] * rest)
    series = 1 + (rest + square * (low + fourth * (middle + fourth * high)))
    value = series * np.int64(np.float64(rounded).view(np.int64) << 52).view(np.float64)
    return 0.0 if x < -708 else np.inf if x > 709 else value


@kernel
def exponentiate(logs: Floats, power: float, out: Floats) -> None:
    """Fill `out` with exp(power * logs)."""
    for index in range(out.size):
        out.flat[index] = exp(power * logs.flat[index])


@inlined
def _split(x: float) -> tuple[float, float]:
    """A positive and finite x as 2**twos * (1 + ratio) / (1 - ratio), with the least ratio."""
    bits = np.uint64(np.float64(x).view(np.uint64) + _TO_NEAREST_POWER)
    twos = np.uint64((bits >> np.uint64(52)) | _BITS_OF_2_TO_52).view(np.float64) - (2.0**52 + 1023)
    near_one = np.uint64((bits & _MANTISSA) + _BITS_OF_ROOT_HALF).view(np.float64)
    return twos, (near_one - 1) / (near_one + 1)


@inlined
def log(x: float, floor: float) -> float:
    """To rounding. An x below the positive `floor` counts as that."""
    (twos, ratio), c = _split(floor if x < floor else x), _ARTANH_IN_FULL
    square = ratio * ratio
    fourth = square * square
    high = c[5] + c[6] * square + fourth * (c[7] + c[8] * square + c[9] * fourth)
    series = c[1] + c[2] * square + fourth * (c[3] + c[4] * square + fourth * high)
    return twos * math.log(2) + ratio * (2 + square * series) if x < np.inf else x


@kernel
def _take_logs(values: Floats, out: Floats) -> None:
    for index in range(out.size):
        out.flat[index] = log(values.flat[index], 1e-300)


def logs_of(values: Floats) -> Floats:
    _take_logs(np.require(values, requirements=["C", "W"]), out := np.empty(values.shape))
    return out


# These two are right to 1e-11.
@inlined
def exp2(x: float) -> float:
    """For |x| < 1000."""
    rounded, c = x + _ROUNDER, _POWERS_OF_2
    rest = x - (rounded - _ROUNDER)
    square = rest * rest
    low, middle = 1 + c[1] * rest + square * (c[2] + c[3] * rest), c[4] + c[5] * rest + square * (c[6] + c[7] * rest)
    series = low + square * square * (middle + square * square * (c[8] + c[9] * rest))
    return series * np.int64(np.float64(rounded).view(np.int64) << 52).view(np.float64)


@inlined
def log2(x: float) -> float:
    """For a positive and finite x."""
    (twos, ratio), c = _split(x), _ARTANH
    square = ratio * ratio
    fourth = square * square
    high = c[2] + c[3] * square + fourth * (c[4] + c[5] * square + c[6] * fourth)
    return twos + ratio * (c[0] + c[1] * square + fourth * high)
