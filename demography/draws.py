"""Seeded random paths that multiply fertility, mortality and migration.

The log of each factor starts from zero and follows x(t) = rho * x(t-1) + sigma * sqrt(1 - rho^2) * e(t), with
independent standard normal e. So the median factor is 1, and the spread of its log widens towards sigma.
docs/data.md derives the defaults from Spain's history.
"""

import math
from dataclasses import dataclass, fields
from numbers import Integral, Real

import numpy as np

from olg_support.arrays import Floats
from olg_support.errors import InputError

LARGEST_DEVIATION = 2.0


@dataclass(frozen=True)
class Uncertainty:
    """Long-run standard deviations of the log factors (0 turns one off), and their correlations from year to year."""

    fertility: float = 0.15
    mortality: float = 0.07
    migration: float = 0.89
    fertility_persistence: float = 0.98
    mortality_persistence: float = 0.99
    migration_persistence: float = 0.88

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            is_number = isinstance(value, Real) and not isinstance(value, bool)
            if field.name.endswith("_persistence"):
                if not (is_number and 0 <= value < 1):
                    raise InputError(f"{field.name} is {value!r}, but it must be at least 0 and below 1.")
            elif not (is_number and 0 <= value <= LARGEST_DEVIATION):
                raise InputError(
                    f"The uncertainty of {field.name} is {value!r}, but it must lie between 0 and "
                    f"{LARGEST_DEVIATION:g}. It is the standard deviation of a logarithm: write 0.15 for about 15%."
                )


@dataclass(frozen=True, eq=False)
class Draw:
    """Positive factors by year, from the first uncertain year on."""

    fertility_scale: Floats
    mortality_scale: Floats
    migration_scale: Floats


def _factors(shocks: Floats, deviation: float, persistence: float) -> Floats:
    level = 0.0
    path = [level := persistence * level + shock for shock in shocks.tolist()]
    return np.exp(deviation * math.sqrt(1 - persistence**2) * np.array(path))


def draw(uncertainty: Uncertainty, seed: int, index: int, years: int) -> Draw:
    """Draw number `index` of `seed`, `years` long. It depends on no other draw, and a longer one starts the same."""
    for name, value in (("seed", seed), ("index", index), ("years", years)):
        if not isinstance(value, Integral) or value < 0:
            raise InputError(f"A draw's {name} must be a whole number, 0 or more, but it is {value!r}.")
    generator = np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(index,))))
    shocks = generator.standard_normal((years, 3)).T
    return Draw(
        _factors(shocks[0], uncertainty.fertility, uncertainty.fertility_persistence),
        _factors(shocks[1], uncertainty.mortality, uncertainty.mortality_persistence),
        _factors(shocks[2], uncertainty.migration, uncertainty.migration_persistence),
    )
