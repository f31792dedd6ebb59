"""The memory of recent sweeps from which the next guess is mixed."""

import numpy as np

from olg.kernels import mixing, records
from olg_support.arrays import Floats

_MEMORY = 16
_EMPHASIS = 6.0  # a year has one tax rate and one lump sum against dozens of wages, and they matter as much


class Mixer:
    """Works on tables of prices by [year, column] of one shape. `gdp_per_head` is the unit of the lump sum's error."""

    def __init__(self, shape: tuple[int, ...], gdp_per_head: float) -> None:
        self.scales, weights = np.ones((2, *shape))
        self.scales[:, records.LUMP_SUM] = 1 / gdp_per_head
        weights[:, [records.INSTRUMENT, records.LUMP_SUM]] = _EMPHASIS, _EMPHASIS / gdp_per_head
        self._weights = weights.ravel()
        self._error, self._last_proposed = np.zeros((2, weights.size))
        self._error_changes, self._proposal_changes = np.empty((2, _MEMORY, weights.size), np.float32)
        self._products, self._cholesky = np.empty((2, _MEMORY, _MEMORY))
        self._shares = np.empty(_MEMORY)
        self._seen = 0

    def measure(self, prices: Floats, proposed: Floats) -> float:
        return mixing.largest_change(prices.ravel(), proposed.ravel(), self.scales.ravel())

    def mix(self, prices: Floats, proposed: Floats) -> None:
        """Overwrite `prices` with the next guess."""
        prices, proposed = prices.ravel(), proposed.ravel()
        slot, count = (self._seen - 1) % _MEMORY, min(self._seen, _MEMORY)
        self._seen += 1
        mixing.remember(
            prices, proposed, self._weights, self._error, self._last_proposed, self._error_changes[slot],
            self._proposal_changes[slot],
        )  # fmt: skip
        mixing.overlaps(self._error_changes, count, slot, self._error, self._products, self._shares)
        if not mixing.least_squares(self._products, count, self._cholesky, self._shares):
            count, self._seen = 0, 1
        mixing.combine(proposed, self._proposal_changes, count, self._shares, prices)

    def forget(self) -> None:
        self._seen = 0
