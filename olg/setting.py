"""The arrays that stay fixed while one transition is solved."""

from dataclasses import dataclass

import numpy as np

from demography import Projection, project
from olg.closure import FINAL_YEARS_HELD, INSTRUMENTS, Closure
from olg.kernels import records
from olg.kernels.cohorts import follow_cohorts, plan_careers, set_patience
from olg.parameters import Parameters
from olg.paths import Paths, Units
from olg_support.arrays import Floats
from olg_support.errors import InputError


@dataclass(frozen=True, eq=False)
class People:
    """The projected population in the form that the kernels need. Numbers are over the base year's population."""

    projection: Projection
    base_population: float
    adults: Floats  # by year and adult age
    alive: Floats  # the chance of being alive, by cohort and adult age
    presence: np.ndarray  # PRESENCE records, by cohort and adult age
    entrants: Floats  # by cohort and type; times `present`, the households of that type at any age from its entry

    @classmethod
    def of(cls, paths: Paths, first_adult_age: int) -> "People":
        projection = project(paths.opening_population, paths["fertility"], paths["mortality"], paths["migration"])
        in_base_year = float(projection.population[paths.base_year - paths.first_year].sum())
        base_population = paths.units.base_population if paths.units else in_base_year
        adults = projection.population[:, first_adult_age:] / base_population
        years, ages = adults.shape
        presence = np.empty((years + ages - 1, ages), records.PRESENCE)
        alive = np.empty(presence.shape)
        follow_cohorts(projection.survival, projection.staying, first_adult_age, presence, alive)

        arrivals = projection.arrivals[:, first_adult_age:]
        types = 1 + int(np.flatnonzero(arrivals.any(axis=0)).max(initial=0))
        entrants = np.zeros((len(presence), types))
        year, age = np.ogrid[1:years, 1:types]
        entrants[year - age + ages - 1, age] = arrivals[1:, 1:types] / base_population
        entrants[ages - 1 :, 0] = adults[:, 0]
        entrants /= presence["present"][:, :types]
        already_adult = np.arange(ages - 1)
        age_in_first_year = ages - 1 - already_adult
        entrants[: ages - 1, 0] = adults[0, age_in_first_year] / presence["present"][already_adult, age_in_first_year]
        return cls(projection, base_population, adults, alive, presence, entrants)

    def households(self) -> Floats:
        """The number of households by [cohort, adult age, type]."""
        has_entered = np.arange(self.alive.shape[1])[:, None] >= np.arange(self.entrants.shape[1])
        return self.presence["present"][:, :, None] * self.entrants[:, None, :] * has_entered


@dataclass(frozen=True, eq=False)
class Setting:
    """One transition's problem: from row `start` of the paths to the horizon."""

    parameters: Parameters
    paths: Paths
    closure: Closure
    start: int
    people: People
    constants: np.record
    given: np.ndarray
    cohorts: np.ndarray
    careers: np.ndarray
    working: Floats  # the share of the year that each age works, by year and working age
    log_quality: Floats  # see olg.kernels.labour

    @classmethod
    def of(
        cls,
        parameters: Parameters,
        paths: Paths,
        closure: Closure,
        start: int = 0,
        capital_loss: float = 0.0,
        people: People | None = None,
    ) -> "Setting":
        people = people or People.of(paths, parameters.first_adult_age)
        constants = np.array(
            [tuple(getattr(parameters, name) for name in records.CONSTANTS.names or ())], records.CONSTANTS
        )[0]
        given = _given(paths, people, start, capital_loss)
        given["fiscal_mode"] = _fiscal_modes(closure, paths.years)
        cohorts, careers = _careers(parameters, given, people, start)

        years, ages = people.adults.shape
        working_ages = int(cohorts["work_end"].max())
        working = by_year(careers["working"], years)[:, :working_ages].copy()
        efficiency = paths["efficiency"][:, parameters.first_adult_age :][:, :working_ages]
        staffed = (working > 0) & (people.adults[:, :working_ages] > 0)
        if paths["retirement_age"].max() > parameters.first_adult_age + ages - 1:
            raise InputError(f"The retirement age passes the last age, {parameters.first_adult_age + ages - 1}.")
        if not staffed.any(axis=1).all():
            year = paths.years[np.argmin(staffed.any(axis=1))]
            raise InputError(f"In {year} nobody is of working age. Check the population, fertility and migration.")
        nu = 1 - 1 / paths["labour_markup"][:, None]
        weight = np.where(staffed, working, 1.0) / working.sum(axis=1, keepdims=True)
        log_quality = np.where(staffed, nu * np.log(weight) + (1 - nu) * np.log(efficiency), -np.inf)
        return cls(parameters, paths, closure, start, people, constants, given, cohorts, careers, working, log_quality)

    @property
    def instrument(self) -> int:
        return INSTRUMENTS.index(self.closure.instrument)

    @property
    def units(self) -> Units:
        return Units(self.people.base_population, float(self.given["productivity"][0]))

    @property
    def ages(self) -> int:
        return self.careers.shape[1]


def by_year(by_cohort: np.ndarray, years: int) -> np.ndarray:
    """A read-only view [year, age, ...] of an array [cohort, age, ...]."""
    ages = by_cohort.shape[1]
    assert years + ages - 1 <= len(by_cohort)
    next_cohort, next_age, *others = by_cohort.strides
    shape, strides = (years, *by_cohort.shape[1:]), (next_cohort, next_age - next_cohort, *others)
    return np.lib.stride_tricks.as_strided(by_cohort[ages - 1 :], shape, strides, writeable=False)


def _given(paths: Paths, people: People, start: int, capital_loss: float) -> np.ndarray:
    given = np.zeros(len(paths), records.GIVEN)
    for name, values in paths.by_year.items():
        given[name] = values
    productivity = np.cumprod(1 + paths["productivity_growth"])
    level = (
        paths.units.first_productivity
        if paths.units
        else productivity[0] / productivity[paths.base_year - paths.first_year]
    )
    given["productivity"] = level * (productivity / productivity[0])
    given["population"] = people.projection.population.sum(axis=1) / people.base_population
    given["adults"] = people.adults.sum(axis=1)
    given["scale"] = scale = given["productivity"] * given["population"]
    given["growth"][1:] = scale[1:] / scale[:-1]
    given["growth"][0] = given["growth"][1]
    given["capital_loss"][start] = capital_loss
    given["log_capital_carried"] = np.log(given["population"] * (1 - given["capital_loss"]) / given["growth"])
    return given


def _fiscal_modes(closure: Closure, years: np.ndarray) -> np.ndarray:
    modes = np.full(len(years), records.RULE if closure.kind == "rule" else records.DEBT_TARGET)
    if closure.by is not None:
        modes[years < closure.by - 1] = records.SAME_AS_NEXT_YEAR
    if closure.start is not None:
        modes[years < closure.start] = records.HOLD
    modes[-FINAL_YEARS_HELD:] = records.HOLD
    return modes


def _careers(parameters: Parameters, given: np.ndarray, people: People, start: int) -> tuple[np.ndarray, np.ndarray]:
    sigma, theta = parameters.risk_aversion, parameters.consumption_weight
    count, ages = people.alive.shape
    powers = np.array([1 / sigma, 1 / (1 - theta * (1 - sigma))])
    by_survival = powers[:, None, None] * np.log(people.alive)
    np.exp(by_survival, out=by_survival)
    cohorts, careers = np.zeros(count, records.COHORT), np.empty((count, ages), records.CAREER)
    set_patience(
        by_survival[0], by_survival[1], parameters.discount_factor ** np.outer(powers, np.arange(ages)), careers
    )
    plan_careers(given, parameters.first_adult_age, parameters.productivity_growth, cohorts, careers)
    if start > 0:
        cohorts["first_age"] = np.clip(start + ages - 1 - np.arange(count), 0, ages)
    limits = {"from-retirement": cohorts["work_end"], "always": 0, "never": ages}
    cohorts["limit_from"] = limits[parameters.borrowing_limit]
    return cohorts, careers
