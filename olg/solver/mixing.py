"""Anderson mixing: the next guess is the combination of recent sweeps whose errors cancel best.

The memory holds changes from one sweep to the next, in single precision. That keeps it in the processor's cache, and
costs no accuracy: the changes only steer, and the error is always measured in double precision.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dposv

from olg.blocks import records
from olg.kernels import kernel, summing
from olg_support.arrays import Floats

Singles = NDArray[np.float32]

_MEMORY = 16
_EMPHASIS = 6.0  # a year has one tax rate and one lump sum against dozens of wages, and they matter as much
_BELIEF_SHARE = 0.1  # each belief moves one small group's income in a part of its life
_YEARLY_SHARE = 0.05  # about what households spend each year of a change in their wealth
_NONE = np.empty(0, np.float32)


class Memory(NamedTuple):
    """The last `count` changes, in rings whose newest row is `newest`."""

    error_changes: Singles
    proposal_changes: Singles
    products: Floats  # of the error changes with one another
    count: int
    newest: int


class Mixer:
    """Works on a flat array: a table of prices by [year, column] of this shape, and then the households' `beliefs`.

    `gdp_per_head` is the unit of the errors in the lump sum and in beliefs. The memory starts as `earlier`.
    """

    def __init__(self, shape: tuple[int, ...], beliefs: int, gdp_per_head: float, earlier: Memory | None = None) -> None:
        scales, weights = np.ones((2, *shape))
        scales[:, [records.LUMP_SUM, records.PROFITS, records.INHERITANCES]] = 1 / gdp_per_head
        weights[:, [records.INSTRUMENT, records.CONTRIBUTIONS, records.INTEREST]] = _EMPHASIS
        weights[:, records.LUMP_SUM] = _EMPHASIS / gdp_per_head
        scales[:, records.REVALUATION] = weights[:, records.REVALUATION] = _YEARLY_SHARE / gdp_per_head
        self.scales, weights = (
            np.r_[it.ravel(), np.full(beliefs, _BELIEF_SHARE / gdp_per_head)] for it in (scales, weights)
        )
        self._weights = weights
        self._error, self._last_proposed = np.zeros((2, weights.size))
        self._error_changes, self._proposal_changes = np.empty((2, _MEMORY, weights.size), np.float32)
        self._products, self._shares = np.empty((_MEMORY, _MEMORY)), np.empty(_MEMORY)
        self.forget()
        if earlier:
            self._count, self._newest = earlier.count, earlier.newest
            for own, given in zip(self.memory[:3], earlier[:3], strict=True):
                own[: self._count] = given[: self._count]

    @property
    def memory(self) -> Memory:
        return Memory(self._error_changes, self._proposal_changes, self._products, self._count, self._newest)

    def measure(self, prices: Floats, proposed: Floats) -> float:
        return _largest_change(prices, proposed, self.scales)

    def mix(self, prices: Floats, proposed: Floats) -> None:
        """Overwrite `prices` with the next guess."""
        if self._has_last:
            self._newest, self._count = (self._newest + 1) % _MEMORY, min(self._count + 1, _MEMORY)
        slot, count = self._newest, self._count
        changes = (self._error_changes[slot], self._proposal_changes[slot]) if self._has_last else (_NONE, _NONE)
        _remember(prices, proposed, self._weights, self._error, self._last_proposed, *changes)
        _overlaps(self._error_changes, count, slot, self._error, self._products, self._shares)
        self._has_last = True
        if count:  # least squares, for the shares of the changes that best cancel the error
            _, self._shares[:count], are_too_alike = dposv(self._products[:count, :count], self._shares[:count])
            if are_too_alike or not math.isfinite(self._shares[0]):
                self._count, self._newest = 0, -1
        _combine(proposed, self._proposal_changes, self._count, self._shares, prices)

    def forget(self) -> None:
        self._count, self._newest, self._has_last = 0, -1, False


@kernel
def _largest_change(prices: Floats, proposed: Floats, scales: Floats) -> float:
    """The largest scaled change, or infinity if any is not a number. Compared as integers, they vectorise."""
    largest = 0
    for index in range(len(prices)):
        change = np.float64(abs((proposed[index] - prices[index]) * scales[index])).view(np.int64)
        largest = change if change > largest else largest
    size = np.int64(largest).view(np.float64)
    return size if size < np.inf else np.inf


@kernel
def _remember(
    prices: Floats, proposed: Floats, weights: Floats, error: Floats, last_proposed: Floats, error_change: Singles,
    proposal_change: Singles,
) -> None:  # fmt: skip
    """Store the weighted error and the proposal, and how they changed since the last sweep if there is room for it."""
    for index in range(len(error_change)):
        error_change[index] = (proposed[index] - prices[index]) * weights[index] - error[index]
        proposal_change[index] = proposed[index] - last_proposed[index]
    for index in range(len(prices)):
        error[index], last_proposed[index] = (proposed[index] - prices[index]) * weights[index], proposed[index]


@summing
def _overlaps(error_changes: Singles, count: int, newest: int, error: Floats, products: Floats, aims: Floats) -> None:
    """Enter the inner products of each remembered change with the newest one, and with the error.

    The diagonal gets a ridge against rounding.
    """
    latest = error_changes[newest]
    for other in range(count):
        earlier, with_latest, with_error = error_changes[other], 0.0, 0.0
        for index in range(len(latest)):
            with_latest += np.float64(earlier[index]) * np.float64(latest[index])
            with_error += np.float64(earlier[index]) * error[index]
        products[newest, other] = products[other, newest] = with_latest * (1 + 1e-12 * (other == newest))
        aims[other] = with_error


@kernel
def _combine(proposed: Floats, changes: Singles, count: int, shares: Floats, mixed: Floats) -> None:
    for index in range(len(mixed)):
        mixed[index] = proposed[index]
    for first in range(0, count, 4):  # four in one pass, with the last repeated at no share
        rows = min(first + 1, count - 1), min(first + 2, count - 1), min(first + 3, count - 1)
        a, b, c, d = changes[first], changes[rows[0]], changes[rows[1]], changes[rows[2]]
        of_a, of_b = np.float32(shares[first]), np.float32(shares[rows[0]] * (first + 1 < count))
        of_c, of_d = np.float32(shares[rows[1]] * (first + 2 < count)), np.float32(shares[rows[2]] * (first + 3 < count))
        for index in range(len(mixed)):
            mixed[index] -= of_a * a[index] + of_b * b[index] + of_c * c[index] + of_d * d[index]
