"""The part of a `Population` that depends on survival alone."""

from functools import lru_cache

import numpy as np

from demography.projection import People
from olg.kernels import kernel
from olg.lanes import aligned, at, exp, in_lanes, log


@lru_cache(maxsize=1)  # a series of solves mostly has the same people
def survival_in_lanes(people: People, discount_factor: float, powers: tuple[float, float]) -> tuple[np.ndarray, ...]:
    """Every cohort's presence, patience and work patience."""
    patience = in_lanes(people.alive)
    work_patience = aligned(patience.shape, patience.dtype, np.empty)
    _discount(np.log(discount_factor), *powers, patience, work_patience)
    return in_lanes(people.presence), patience, work_patience


@kernel
def _discount(log_factor: float, power: float, work_power: float, patience: np.ndarray, work: np.ndarray) -> None:
    """`patience` holds the chance of being alive at first."""
    for block in range(len(patience)):
        for age in range(patience.shape[1]):
            at(work, block, age).value = log(at(patience, block, age).value) + age * log_factor
        for age in range(patience.shape[1]):
            logs = at(work, block, age).value
            at(patience, block, age).value, at(work, block, age).value = exp(power * logs), exp(work_power * logs)
