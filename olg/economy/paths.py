"""Everything that the solver takes as given, as arrays by year."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from olg.economy.parameters import PATH_NAMES, Parameters
from olg.economy.shocks import Shocks
from olg_support.arrays import Floats

# Spending fixed in goods for each unit of population (1 in the base year). It adds to the share of GDP.
PER_HEAD_NAMES = ("government_consumption_per_head", "transfers_per_head")
AGE_PATH_NAMES = ("fertility", "mortality", "migration", "efficiency")
OLD_AGE = 65  # the statisticians' threshold, whatever the retirement age
SERVICES, BENEFITS = ("health", "care", "education"), ("survivors", "disability")
TODAY_AGE_PATH_NAMES = ("employment", *(f"{name}_profile" for name in SERVICES + BENEFITS))
MOST_SKILLS = 6
ORIGINS = ("native", "immigrant")


def mix_names(origin: str, skills: int) -> list[str]:
    """The paths of each skill's share among those who come of age, or among adults who arrive."""
    return [f"{origin}_skill_{number}" for number in range(1, skills + 1)]


@dataclass(frozen=True, eq=False)
class Skills:
    """How skill groups differ, by [skill, age]. Only the groups' ratios to one another count."""

    names: tuple[str, ...]
    opening_shares: Floats
    earnings: Floats
    employment: Floats
    mortality: Floats


@dataclass(frozen=True, eq=False)
class BaselineMix:
    """What the baseline's mix of skills and immigrants implies. News of another mix is measured against it."""

    employment: Floats  # the mean of `Skills.employment`, with immigrants' gap, by [year, adult age]
    earnings: Floats  # the same for `Skills.earnings`, over those at work
    age_shares: Floats  # each skill's share of an age's earnings, by [skill, year, adult age]
    shares: Floats  # and of all earnings, by [skill, year]


class Units(NamedTuple):
    """A surprise keeps these from its opening state, since early news may change the base year itself."""

    base_population: float
    first_productivity: float
    mix: BaselineMix | None = None


@dataclass(frozen=True)
class Paths:
    """The past and the expected future, from `first_year` to the horizon.

    `by_year` has one row for each of PATH_NAMES and PER_HEAD_NAMES. `by_age` has a year-by-age table for each of
    AGE_PATH_NAMES, in the units of `demography.project`. `opening_population` counts persons by age in the first year.
    Productivity and population are 1 in `base_year`, unless `units` says otherwise.

    An economy that opens from data has TODAY_AGE_PATH_NAMES too, and its first year is the base year. Its baseline
    is each parameter's level times its path in `scales`, plus its path in `shifts`. With `skills`, the paths of
    `mix_names` stand in `shifts` too. `shocks` replaces the earnings shock that the parameters describe.
    """

    first_year: int
    base_year: int
    opening_population: Floats
    by_year: Mapping[str, Floats]
    by_age: Mapping[str, Floats]
    units: Units | None = None
    scales: Mapping[str, Floats] = field(default_factory=dict)
    shifts: Mapping[str, Floats] = field(default_factory=dict)
    skills: Skills | None = None
    shocks: Shocks | None = None

    @classmethod
    def constant(
        cls, parameters: Parameters, first_year: int, base_year: int, opening_population: Floats, **by_age: Floats
    ) -> "Paths":
        """Paths with the tables `by_age`, and every other at its level in `parameters`.

        `first_year`, `base_year` and `opening_population` are as in the class.
        """
        return cls(first_year, base_year, opening_population, {}, by_age).at_levels_of(parameters)

    def at_levels_of(self, parameters: Parameters) -> "Paths":
        """A copy with every path by year at its baseline level in `parameters`."""
        levels = {name: getattr(parameters, name) for name in PATH_NAMES} | dict.fromkeys(PER_HEAD_NAMES, 0.0)
        by_year = {name: np.full(len(self), float(level)) for name, level in levels.items()}
        by_year |= {name: by_year[name] * scale for name, scale in self.scales.items()}
        by_year |= {name: by_year.get(name, 0.0) + shift for name, shift in self.shifts.items()}
        return replace(self, by_year=by_year)

    @property
    def from_data(self) -> bool:
        """Whether the economy opens from data."""
        return "employment" in self.by_age

    def __len__(self) -> int:
        return len(self.by_age["mortality"])

    def __getitem__(self, name: str) -> Floats:
        return self.by_year[name] if name in self.by_year else self.by_age[name]

    @property
    def horizon(self) -> int:
        """The last year."""
        return self.first_year + len(self) - 1

    @property
    def years(self) -> np.ndarray:
        """From the first year to the horizon."""
        return np.arange(self.first_year, self.horizon + 1)

    def changed(self, **paths: Floats) -> "Paths":
        """A copy with the named `paths` replaced by whole arrays."""
        unknown = paths.keys() - self.by_year.keys() - self.by_age.keys()
        if unknown:
            raise KeyError(f"No such paths: {sorted(unknown)}")
        return replace(
            self,
            by_year={name: paths.get(name, values) for name, values in self.by_year.items()},
            by_age={name: paths.get(name, values) for name, values in self.by_age.items()},
        )

    def towards(self, other: "Paths", share: float) -> "Paths":
        """The paths that lie `share` of the way from these to `other`."""
        names = [name for name in (*self.by_year, *self.by_age) if self[name] is not other[name]]
        return self.changed(**{name: self[name] + share * (other[name] - self[name]) for name in names})
