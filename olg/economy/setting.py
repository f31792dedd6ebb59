"""The arrays that stay fixed while one transition is solved."""

from dataclasses import dataclass

import numpy as np

from demography.projection import People, by_year, project
from olg.economy import records
from olg.economy.careers import plan_careers
from olg.economy.closure import FINAL_YEARS_HELD, INSTRUMENTS, Closure
from olg.economy.parameters import QUANTITIES, Parameters
from olg.economy.paths import Paths, Units
from olg_support.arrays import Floats, Integers
from olg_support.errors import InputError


@dataclass(frozen=True, eq=False)
class Setting:
    """One transition's problem: from row `start` of the paths to the horizon."""

    parameters: Parameters
    paths: Paths
    closure: Closure
    start: int
    people: People
    constants: np.ndarray  # CONSTANTS, in one row
    given: np.ndarray  # GIVEN, by year
    cohorts: np.ndarray  # COHORT
    careers: np.ndarray  # CAREER, by cohort and adult age
    working: Floats  # the share of the year that each age works, by year and working age
    log_quality: Floats  # see olg.blocks.labour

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
        people = people or _people(paths, parameters.first_adult_age)
        constants = np.array([tuple(getattr(parameters, name) for name in QUANTITIES)], records.CONSTANTS)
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
    def exogenous(self) -> records.Exogenous:
        return records.Exogenous(self.constants, self.given, self.start, INSTRUMENTS.index(self.closure.instrument))

    @property
    def units(self) -> Units:
        return Units(self.people.base_population, float(self.given["productivity"][0]))

    @property
    def ages(self) -> int:
        return self.careers.shape[1]

    def rows_of(self, cohorts: Integers) -> Integers:
        """The row in which each of these cohorts has each adult age. It may lie outside the paths."""
        return cohorts[:, None] + np.arange(1 - self.ages, 1)


def _people(paths: Paths, first_adult_age: int) -> People:
    projection = project(paths.opening_population, paths["fertility"], paths["mortality"], paths["migration"])
    in_base_year = float(projection.population[paths.base_year - paths.first_year].sum())
    return People.of(projection, first_adult_age, paths.units.base_population if paths.units else in_base_year)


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
    count, ages = people.alive.shape
    cohorts, careers = np.zeros(count, records.COHORT), np.zeros((count, ages), records.CAREER)
    plan_careers(given, parameters.first_adult_age, parameters.productivity_growth, cohorts, careers)
    if start > 0:
        cohorts["first_age"] = np.clip(start + ages - 1 - np.arange(count), 0, ages)
    limits = {"from-retirement": cohorts["work_end"], "always": 0, "never": ages}
    cohorts["limit_from"] = limits[parameters.borrowing_limit]
    return cohorts, careers
