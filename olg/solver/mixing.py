"""Anderson mixing: the next guess is the combination of recent sweeps whose errors cancel best.

The memory holds changes from one sweep to the next, in single precision. That keeps it in the processor's cache, and
costs no accuracy: the changes only steer, and the error is always measured in double precision.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from olg.blocks import records
from olg.kernels import inner, kernel, summing
from olg_support.arrays import Floats, Integers

Singles = NDArray[np.float32]

_MEMORY = 16
_DOUBT = 1e-3  # a ridge on the changes of an earlier solve, so that this one's overrule them
_EMPHASIS = 6.0  # a year has one tax rate and one lump sum against dozens of wages, and they matter as much
_NEAR_YEARS, _DISTANT_SHARE = 60, 0.1  # an error travels forward in time, so an early one weighs more
_BELIEF_SHARE = 0.1  # each belief moves one small group's income in a part of its life
_YEARLY_SHARE = 0.05  # about what households spend each year of a change in their wealth


class Memory(NamedTuple):
    """The latest changes from one sweep to the next, in two rings."""

    error_changes: Singles
    proposal_changes: Singles
    products: Floats  # of the error changes with one another
    filled: Integers  # how many rows, and which is next


class Mixer:
    """Works on a flat array: a table of prices by [year, column] of this shape, and then the households' `beliefs`.

    `gdp_per_head` is the unit of the errors in the lump sum and in beliefs.
    """

    def __init__(self, shape: tuple[int, ...], beliefs: int, gdp_per_head: float) -> None:
        self.scales, self._weights = both = np.full((2, shape[0] * shape[1] + beliefs), _BELIEF_SHARE / gdp_per_head)
        scales, weights = np.ones((2, 1, shape[1]))
        scales[:, [records.LUMP_SUM, records.PROFITS, records.INHERITANCES]] = 1 / gdp_per_head
        weights[:, [records.INSTRUMENT, records.CONTRIBUTIONS, records.INTEREST]] = _EMPHASIS
        weights[:, records.LUMP_SUM] = _EMPHASIS / gdp_per_head
        scales[:, records.REVALUATION] = weights[:, records.REVALUATION] = _YEARLY_SHARE / gdp_per_head
        nearness = _DISTANT_SHARE + np.exp(np.arange(shape[0])[:, None] / -_NEAR_YEARS)
        for whole, table in zip(both, (scales, weights * nearness), strict=True):
            whole[: whole.size - beliefs].reshape(shape)[:] = table
        self._space = np.empty(both.shape)
        errors, proposals = np.empty((2, _MEMORY, self.scales.size), np.float32)
        self.memory = Memory(errors, proposals, np.empty((_MEMORY, _MEMORY)), np.zeros(2, np.int64))
        self._work, self._has_last = np.empty((_MEMORY + 1, _MEMORY)), False

    def recall(self, earlier: Memory) -> None:
        """Start from the memory of another solve, less any of its years that lie before this one's."""
        count, own, size = earlier.filled[0], self.memory, self.scales.size
        own.error_changes[:count], own.proposal_changes[:count] = (changes[:, -size:] for changes in earlier[:2])
        products, own.filled[:] = earlier.products, earlier.filled
        if earlier.error_changes.shape[1] > size:
            errors = own.error_changes[:count].astype(float)
            products = errors @ errors.T
        own.products[:count, :count] = products * (1 + _DOUBT * np.eye(count))

    def learnt(self) -> Memory:
        (errors, proposals, products, filled), count = self.memory, self.memory.filled[0]
        return Memory(errors[:count], proposals[:count], products[:count, :count], filled)

    def measure(self, prices: Floats, proposed: Floats) -> float:
        return _largest_change(prices, proposed, self.scales)

    def mix(self, prices: Floats, proposed: Floats) -> None:
        """Overwrite `prices` with the next guess."""
        _mix(prices, proposed, self._weights, self._space, self._has_last, self.memory, self._work)
        self._has_last = True

    def forget(self) -> None:
        self.memory.filled[:], self._has_last = 0, False


@kernel
def _largest_change(prices: Floats, proposed: Floats, scales: Floats) -> float:
    """The largest scaled change, or infinity if any is not a number. Compared as integers, they vectorise."""
    largest = np.int64(0)
    for index in range(len(prices)):
        change = np.float64(abs((proposed[index] - prices[index]) * scales[index])).view(np.int64)
        largest = change if change > largest else largest
    size = np.int64(largest).view(np.float64)
    return size if size < np.inf else np.inf


@kernel
def _mix(
    prices: Floats, proposed: Floats, weights: Floats, last: Floats, has_last: bool, memory: Memory, work: Floats
) -> None:
    """`last` holds the last sweep's weighted error and proposal."""
    count, slot = memory.filled[0], memory.filled[1]
    error, last_proposed = last[0], last[1]
    error_change, proposal_change = memory.error_changes[slot], memory.proposal_changes[slot]
    for index in range(len(prices)):
        latest = (proposed[index] - prices[index]) * weights[index]
        if has_last:
            error_change[index], proposal_change[index] = latest - error[index], proposed[index] - last_proposed[index]
        error[index], last_proposed[index] = latest, proposed[index]
    if has_last:
        count, slot = min(count + 1, _MEMORY), (slot + 1) % _MEMORY
    _overlaps(memory.error_changes, count, (slot - 1) % _MEMORY, error, memory.products, work[-1])
    if not _least_squares(memory.products, count, work, work[-1]):
        count = slot = 0
    memory.filled[0], memory.filled[1] = count, slot
    _combine(proposed, memory.proposal_changes, count, work[-1], prices)


@inner
def _least_squares(products: Floats, count: int, root: Floats, shares: Floats) -> bool:
    """The `shares` of the changes that best cancel the error, by Cholesky's method. False if they are too alike."""
    for row in range(count):
        for column in range(row + 1):
            rest = products[row, column]
            for earlier in range(column):
                rest -= root[row, earlier] * root[column, earlier]
            root[row, column] = np.sqrt(rest) if column == row else rest / root[column, column]
            shares[row] = (
                shares[row] / root[row, row] if column == row else shares[row] - root[row, column] * shares[column]
            )
    for row in range(count - 1, -1, -1):
        shares[row] /= root[row, row]
        for earlier in range(row):
            shares[earlier] -= root[row, earlier] * shares[row]
    return count == 0 or abs(shares[0]) < np.inf


@summing
def _overlaps(error_changes: Singles, count: int, newest: int, error: Floats, products: Floats, aims: Floats) -> None:
    """Enter the inner products of each remembered change with the newest one, and with the error.

    The diagonal gets a ridge against rounding.
    """
    latest = error_changes[newest]
    for first in range(0, count, 2):  # two in one pass, of which the second may repeat the first
        second = min(first + 1, count - 1)
        one, two = error_changes[first], error_changes[second]
        one_latest = one_error = two_latest = two_error = 0.0
        for index in range(len(latest)):
            a, b, change = np.float64(one[index]), np.float64(two[index]), np.float64(latest[index])
            one_latest, one_error = one_latest + a * change, one_error + a * error[index]
            two_latest, two_error = two_latest + b * change, two_error + b * error[index]
        products[newest, first] = products[first, newest] = one_latest * (1 + 1e-12 * (first == newest))
        products[newest, second] = products[second, newest] = two_latest * (1 + 1e-12 * (second == newest))
        aims[first], aims[second] = one_error, two_error


@inner
def _combine(proposed: Floats, changes: Singles, count: int, shares: Floats, mixed: Floats) -> None:
    for index in range(len(mixed)):
        mixed[index] = proposed[index]
    for first in range(0, count, 4):  # four in one pass, with the last repeated at no share
        rows = min(first + 1, count - 1), min(first + 2, count - 1), min(first + 3, count - 1)
        a, b, c, d = changes[first], changes[rows[0]], changes[rows[1]], changes[rows[2]]
        of_a, of_b = np.float32(shares[first]), np.float32(shares[rows[0]] * (first + 1 < count))
        of_c, of_d = (
            np.float32(shares[rows[1]] * (first + 2 < count)),
            np.float32(shares[rows[2]] * (first + 3 < count)),
        )
        for index in range(len(mixed)):
            mixed[index] -= of_a * a[index] + of_b * b[index] + of_c * c[index] + of_d * d[index]
