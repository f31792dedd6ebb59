"""The points of a sweep: a grid or a Sobol sample, made one at a time."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, get_type_hints

import numpy as np

from experiments.scenario.schema import MOST_POINTS
from olg.economy.parameters import Parameters
from olg_support.errors import InputError

_SOBOL_BLOCK = 256
_PROBES = 64
WHOLE_NUMBERS = (
    "year", "from", "by", "until", "level_of", "phase_in",
    "vital_rates_until", "base_year", "calibration_year", "horizon",
    *(name for name, kind in get_type_hints(Parameters).items() if kind is int),
)  # fmt: skip


@dataclass(frozen=True)
class Axis:
    """`given` is a sequence of values, or a range: a table of `low`, `high` and perhaps `count`."""

    key: str
    given: Any

    @property
    def size(self) -> int | None:
        """How many values it takes, or None if it takes any in its range."""
        return self.given.get("count") if isinstance(self.given, Mapping) else len(self.given)

    @property
    def is_numeric(self) -> bool:
        return isinstance(self.given, Mapping) or all(isinstance(level, float) for level in self.given)

    def level(self, position: int) -> Any:
        if not isinstance(self.given, Mapping):
            return self.given[position]
        low, high, steps = self.given["low"], self.given["high"], self.given["count"] - 1
        # Rounding to the range's own scale gives 0.3 and 0, where the arithmetic gives 0.30000000000000004 and 1e-17.
        return round(low + (high - low) * position / steps, 13 - math.ceil(math.log10(max(-low, high)))) + 0.0

    def at(self, fraction: float) -> Any:
        """The value that a uniform number below 1 stands for."""
        if self.size is not None:
            return self.level(int(fraction * self.size))
        low, high = self.given["low"], self.given["high"]
        if self.key.rpartition(".")[2] in WHOLE_NUMBERS:
            return float(math.ceil(low) + math.floor(fraction * (math.floor(high) - math.ceil(low) + 1)))
        return low + fraction * (high - low)


@dataclass(frozen=True)
class Design:
    """With no `samples` it is the full grid, in which the last axis moves fastest."""

    axes: tuple[Axis, ...]
    samples: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        for axis in self.axes:
            if self.samples is None and axis.size is None:
                raise InputError(
                    f"The range of {axis.key} has no count. For a grid, add one (LOW:HIGH:COUNT, or count = 5); "
                    "for a Sobol sample, give its size (--samples 256, or samples = 256)."
                )
        if self.count > MOST_POINTS:
            raise InputError(
                f"The grid has {self.count:,} points, past the limit of {MOST_POINTS:,}. Take a Sobol sample of it, "
                "such as --samples 1024."
            )

    @property
    def count(self) -> int:
        return self.samples or math.prod(axis.size or 1 for axis in self.axes)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        if self.samples is None:
            return map(self._on_grid, range(self.count))
        return islice(map(self._at, self._sobol()), self.samples)

    def probes(self) -> Iterator[tuple[Any, ...]]:
        """A few points from all over the design."""
        if self.count <= _PROBES:
            return iter(self)
        return map(self._at, np.random.default_rng(0).random((_PROBES, len(self.axes))).tolist())

    def _on_grid(self, number: int) -> tuple[Any, ...]:
        levels = []
        for axis in reversed(self.axes):
            number, position = divmod(number, axis.size or 1)
            levels.append(axis.level(position))
        return tuple(reversed(levels))

    def _at(self, fractions: Sequence[float]) -> tuple[Any, ...]:
        return tuple(axis.at(fraction) for axis, fraction in zip(self.axes, fractions, strict=True))

    def _sobol(self) -> Iterator[list[float]]:
        from scipy.stats import qmc  # slow to import, and no grid or worker needs it

        sequence = qmc.Sobol(len(self.axes), scramble=True, rng=np.random.default_rng(self.seed))
        while True:
            yield from sequence.random(_SOBOL_BLOCK).tolist()
