"""Population by year, age and age of entry."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from demography.kernels.cohorts import advance_cohorts, follow_cohorts
from olg_support.arrays import Floats
from olg_support.errors import InputError

# The shares of a cohort's entrants that are present at an age, and that died at the end of the year before.
PRESENCE = np.dtype([("present", np.float64), ("died", np.float64)], align=True)


@dataclass(frozen=True, eq=False)
class Projection:
    """Arrays by [year, age] in which

    population[t, i] = population[t-1, i-1] * survival[t-1, i-1] * staying[t, i] + arrivals[t, i]
    """

    population: Floats
    arrivals: Floats
    """Immigrants who enter at the start of the year."""
    survival: Floats
    """The chance of living to the next age and year; 0 at the last age."""
    staying: Floats
    """The share of last year's survivors (at age 0, of the newborn) who did not emigrate."""


def _read_only(values: Floats) -> Floats:
    """Numba compiles once for each layout and write flag, so every input is given the same."""
    view = np.ascontiguousarray(values, dtype=np.float64).view()
    view.flags.writeable = False
    return view


def project(
    opening_population: Floats, fertility: Floats, mortality: Floats, migration: Floats, survival: Floats | None = None
) -> Projection:
    """Carry `opening_population` [age] through the years of the other arrays, which are [year, age].

    Those aged 0 in year t are sum(population[t-1] * fertility[t-1]). `migration` is net persons at the start of the
    year, and its first row is ignored. An outflow takes at most half of those present at that age. `survival`
    may hold exp(-mortality) already, and is then overwritten.
    """
    fertility, mortality, migration = _read_only(fertility), _read_only(mortality), _read_only(migration)
    shape = mortality.shape
    if len(shape) != 2 or 0 in shape or not fertility.shape == migration.shape == shape:
        raise InputError(
            "Fertility, mortality and migration must be arrays of one shape, [years, ages], "
            f"but they are {fertility.shape}, {shape} and {migration.shape}."
        )
    if np.shape(opening_population) != shape[1:]:
        raise InputError(f"The opening population has shape {np.shape(opening_population)}, not {shape[1]} ages.")
    population, arrivals, staying = (np.empty(shape) for _ in range(3))
    survival = np.exp(-mortality) if survival is None else survival
    survival[:, -1] = 0.0
    population[0] = opening_population
    advance_cohorts(fertility, survival, migration, population, arrivals, staying)
    return Projection(population, arrivals, survival, staying)


@dataclass(frozen=True, eq=False)
class People:
    """A projection's adults by cohort and type, counted in units of `base_population`.

    Cohort `c` has adult age `j` in year `c + j - (ages - 1)`. Type 0 is natives, everyone present in the first year,
    and those who arrive by the first adult age. Type `j` entered at adult age `j`.
    """

    projection: Projection
    base_population: float
    alive: Floats  # the chance of being alive, by cohort and adult age
    presence: np.ndarray  # PRESENCE, by cohort and adult age
    entrants: Floats  # by cohort and type; times `present`, the households of that type at any age from its entry

    @classmethod
    def of(cls, projection: Projection, first_adult_age: int, base_population: float = 1.0) -> "People":
        persons = projection.population[:, first_adult_age:]
        years, ages = persons.shape
        presence = np.empty((years + ages - 1, ages), PRESENCE)
        alive = np.empty(presence.shape)
        follow_cohorts(projection.survival, projection.staying, first_adult_age, presence, alive)

        arrivals = projection.arrivals[:, first_adult_age:]
        types = 1 + int(np.flatnonzero(arrivals.sum(axis=0)).max(initial=0))
        entrants = np.zeros((len(presence), types))
        entering = by_year(entrants[ages - types :], years, writeable=True)  # with as many ages as types
        np.divide(arrivals[1:, 1:types], base_population, out=entering[1:, 1:])
        entrants[ages - 1 :, 0] = persons[:, 0] / base_population
        entrants /= presence["present"][:, :types]
        already_adult = np.arange(ages - 1)
        age_in_first_year = ages - 1 - already_adult
        opening = persons[0, age_in_first_year] / base_population
        entrants[: ages - 1, 0] = opening / presence["present"][already_adult, age_in_first_year]
        return cls(projection, base_population, alive, presence, entrants)

    @cached_property
    def adults(self) -> Floats:
        """By year and adult age."""
        return self.projection.population[:, -self.alive.shape[1] :] / self.base_population

    def households(self, first: int = 0, last: int | None = None) -> Floats:
        """Their number by [year - first, adult age, type], up to the year before `last`."""
        (years, ages), (cohorts, types) = self.adults.shape, self.entrants.shape
        present = by_year(self.presence["present"], years)[first:last, :, None]
        entrants = by_year(np.broadcast_to(self.entrants[:, None], (cohorts, ages, types)), years)[first:last]
        return np.multiply(present * (np.arange(ages)[:, None] >= np.arange(types)), entrants, order="C")


def by_year(by_cohort: np.ndarray, years: int, writeable: bool = False) -> np.ndarray:
    """A view [year, age, ...] of an array [cohort, age, ...]."""
    ages = by_cohort.shape[1]
    assert years + ages - 1 <= len(by_cohort)
    next_cohort, next_age, *others = by_cohort.strides
    shape, strides = (years, *by_cohort.shape[1:]), (next_cohort, next_age - next_cohort, *others)
    return np.lib.stride_tricks.as_strided(by_cohort[ages - 1 :], shape, strides, writeable=writeable)


def by_entry_age(projection: Projection, first_adult_age: int, types: int) -> Floats:
    """Adults by [year, age - first_adult_age, type], with the types of `People`."""
    ages = projection.population.shape[1]
    if not 0 <= first_adult_age < ages or types < 1:
        raise InputError(f"The first adult age must lie in 0-{ages - 1}, and there must be at least one type.")
    last_entry_age = first_adult_age + types - 1
    if projection.arrivals[:, last_entry_age + 1 :].any():
        oldest = np.flatnonzero(projection.arrivals.any(axis=0))[-1]
        raise InputError(
            f"Immigrants arrive at ages up to {oldest}, but {types} household types cover entry only up to age "
            f"{last_entry_age}. Move those arrivals to younger ages, or use {oldest - first_adult_age + 1} types."
        )
    adults = People.of(projection, first_adult_age).households()
    return np.pad(adults, ((0, 0), (0, 0), (0, types - adults.shape[2])))
