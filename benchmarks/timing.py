"""The clock, and the unit of cost: one scalar `pow` in a compiled loop."""

import statistics
import time
from collections.abc import Callable

import numba
import numpy as np

from olg_support.arrays import Floats

_POWERS = 200_000


def seconds(task: Callable[[], object]) -> float:
    began = time.perf_counter()
    task()
    return time.perf_counter() - began


def median_seconds(*tasks: Callable[[], object], repeats: int) -> list[float]:
    """After one warm-up each, the tasks take turns, so that a change in the machine's speed falls on all alike."""
    rounds = [[seconds(task) for task in tasks] for _ in range(repeats + 1)]
    return [statistics.median(times) for times in zip(*rounds[1:], strict=True)]


@numba.njit
def _raise(bases: Floats, exponents: Floats, powers: Floats) -> None:
    for index in range(len(bases)):
        powers[index] = bases[index] ** exponents[index]


def pow_task() -> tuple[Callable[[], None], int]:
    """A task of so many calls to `pow`, on data small enough to stay in cache."""
    bases, exponents, powers = np.random.default_rng(0).uniform(0.5, 2.0, (3, _POWERS // 100))

    def task() -> None:
        for _ in range(100):
            _raise(bases, exponents, powers)

    return task, _POWERS
