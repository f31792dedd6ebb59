"""The arrays that stay fixed while one transition is solved."""

from dataclasses import dataclass, fields, replace
from typing import TypeVar

import numpy as np

from demography.projection import People, Projection, by_year, project
from olg.economy import ageing, records, textbook
from olg.economy.careers import plan_careers, plan_gradual_careers
from olg.economy.closure import FINAL_YEARS_HELD, FOREVER, INSTRUMENTS, MIX, Closure
from olg.economy.parameters import OLDEST_RETIREMENT_AGE, QUANTITIES, Parameters
from olg.economy.paths import BaselineMix, Paths, Units
from olg.economy.requirements import require_fitting
from olg.economy.shocks import Shocks, shocks_of
from olg.economy.skills import Skill, has_groups, split_into_skills
from olg.lanes import exponentiate, logs_of
from olg_support.arrays import Floats, Integers
from olg_support.errors import InputError

Record = TypeVar("Record", "Setting", People, Projection)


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
    log_quality: Floats  # see olg.blocks.labour. With skills, each has a column for each working age
    # Only an economy that opens from data has these two.
    drawing: Floats | None = None  # the share who draw an old-age pension, by cohort and adult age
    benefits: Floats | None = None  # other pensions over the mean old-age one, by year and adult age
    # Only an economy whose households differ by more than age has these two. It has at least one skill.
    skills: tuple[Skill, ...] = ()
    mix: BaselineMix | None = None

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
        require_fitting(parameters, paths)
        law = textbook.per_period(parameters, paths) if parameters.textbook else paths
        people = people if people and not parameters.textbook else _people(law, parameters.first_column)
        constants = _constants(parameters, paths, closure)
        given = _given(law, people, start, capital_loss)
        given["debt_rate"] = _debt_rate(parameters, paths)
        _plan_closure(closure, paths.years, -(-FINAL_YEARS_HELD // parameters.period_years), given)
        cohorts, careers, drawing = _careers(constants, parameters, paths, given, people, start)

        years, ages = people.adults.shape
        working_ages = int(cohorts["work_end"].max())
        working = by_year(careers["working"], years)[:, :working_ages].copy()
        efficiency = paths["efficiency"][:, parameters.first_column :][:, :working_ages]
        staffed = (working > 0) & (people.adults[:, :working_ages] > 0)
        last_age = parameters.first_adult_age + ages * parameters.period_years - 1
        if given["retirement_age"].max() > last_age:
            raise InputError(f"The retirement age passes the last age, {last_age}.")
        if not staffed.any(axis=1).all():
            year = paths.years[np.argmin(staffed.any(axis=1))]
            raise InputError(f"In {year} nobody is of working age. Check the population, fertility and migration.")
        skills, mix = (
            split_into_skills(parameters, paths, people, careers) if has_groups(parameters, paths) else ((), None)
        )
        if skills:
            working = np.sum([skill.share * skill.employed for skill in skills], axis=0)[:, :working_ages]
        nu = 1 - 1 / paths["labour_markup"][:, None]
        log_quality = nu * logs_of(working / working.sum(axis=1, keepdims=True)) + (1 - nu) * logs_of(efficiency)
        log_quality[~staffed] = -np.inf
        if mix:
            own = nu * np.log(mix.age_shares) + (1 - nu) * np.log([skill.efficiency for skill in skills])
            log_quality = np.hstack(list(log_quality + own[:, :, :working_ages]))

        given["workers"] = (working * people.adults[:, :working_ages]).sum(axis=1)
        given["pensioners"], benefits = given["adults"] - given["workers"], None
        potential = given["productivity"] * given["workers"]
        given["potential_growth"] = np.append(potential[1:] / potential[:-1], given["growth"][-1])
        if parameters.textbook:
            benefits = 1 - by_year(careers["working"], years)
        if drawing is not None:
            given["pensioners"] = np.einsum("ya,ya->y", by_year(drawing, years), people.adults)
            ageing.plan_services(parameters, paths, people, given)
            benefits = ageing.plan_benefits(parameters, paths, people, given)
        arrays = (constants, given, cohorts, careers, working, log_quality, drawing, benefits)
        return cls(parameters, paths, closure, start, people, *arrays, skills, mix)

    @property
    def exogenous(self) -> records.Exogenous:
        instrument = (*INSTRUMENTS, MIX).index(self.closure.instrument)
        return records.Exogenous(self.constants, self.given, self.start, instrument, self.paths.from_data)

    @property
    def planned(self) -> Floats:
        """The closure's instrument before any adjustment."""
        return np.zeros(len(self.given)) if self.closure.instrument == MIX else self.paths[self.closure.instrument]

    @property
    def shocks(self) -> Shocks:
        return self.paths.shocks or shocks_of(self.parameters)

    @property
    def units(self) -> Units:
        return Units(self.people.base_population, float(self.given["productivity"][0]), self.mix)

    @property
    def ages(self) -> int:
        return self.careers.shape[1]

    @property
    def adult_ages(self) -> Integers:
        """In years, as each period opens."""
        return self.parameters.first_adult_age + self.parameters.period_years * np.arange(self.ages)

    def sharing(self, other: "Setting") -> "Setting":
        """The same, with `other`'s arrays wherever they are equal. In a long chain of news, most are."""
        people = self.people
        if people is not other.people:
            projection = _sharing(people.projection, other.people.projection)
            people = _sharing(replace(people, projection=projection), other.people)
        return _sharing(replace(self, people=people), other)

    def of_skill(self, skill: Skill) -> "Setting":
        """The problem as one skill's households see it."""
        working = by_year(skill.careers["working"], len(self.given))[:, : self.working.shape[1]]
        return replace(self, people=skill.people, careers=skill.careers, working=working, skills=(skill,))

    def rows_of(self, cohorts: Integers) -> Integers:
        """The row in which each of these cohorts has each adult age. It may lie outside the paths."""
        return cohorts[:, None] + np.arange(1 - self.ages, 1)


def _sharing(own: Record, other: Record) -> Record:
    pairs = ((it.name, getattr(own, it.name), getattr(other, it.name)) for it in fields(own))
    same = {name: it for name, mine, it in pairs if isinstance(mine, np.ndarray) and _are_equal(mine, it)}
    return replace(own, **same)


def _are_equal(one: np.ndarray, other: np.ndarray | None) -> bool:
    """As bytes, since NumPy is slow to compare records."""
    return one is other or (other is not None and one.shape == other.shape and one.tobytes() == other.tobytes())


def _people(paths: Paths, first_adult_age: int) -> People:
    mortality = np.require(paths["mortality"], float, ["C", "W"])
    exponentiate(mortality, -1.0, survival := np.empty(mortality.shape))
    projection = project(paths.opening_population, paths["fertility"], mortality, paths["migration"], survival)
    in_base_year = float(projection.population[paths.base_year - paths.first_year].sum())
    return People.of(projection, first_adult_age, paths.units.base_population if paths.units else in_base_year)


def _constants(parameters: Parameters, paths: Paths, closure: Closure) -> np.ndarray:
    p = parameters
    earnings = (1 - p.income_abroad - p.other_revenue) * (1 - p.capital_share) / (p.product_markup * p.labour_markup)
    yields = np.array([earnings, p.consumption_base, -1, -1, -p.pension_base])
    shares = np.array(closure.mix.shares)
    mix = (shares, np.abs(yields) * closure.mix.caps * (shares > 0), 1 / yields)
    kind = (p.closed, p.textbook, p.steady, paths.from_data and not p.steady)
    return np.array([(*(getattr(parameters, name) for name in QUANTITIES), *kind, *mix)], records.CONSTANTS)


def _given(paths: Paths, people: People, start: int, capital_loss: float) -> np.ndarray:
    given = np.zeros(len(paths), records.GIVEN)
    for name in paths.by_year.keys() & (records.GIVEN.names or ()):
        given[name] = paths[name]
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
    given["factor_share"] = 1 - paths["income_abroad"] - paths["other_revenue"]
    if paths["life_expectancy_link"].any():
        added = np.cumsum(paths["life_expectancy_link"] * np.diff(ageing.years_gained(people), prepend=0.0))
        given["retirement_age"] = np.minimum(paths["retirement_age"] + added, OLDEST_RETIREMENT_AGE)
    return given


def _debt_rate(parameters: Parameters, paths: Paths) -> Floats:
    """The mean rate on public debt moves towards that on new debt as the old matures (T8)."""
    rates, kept = (paths["interest_rate"] - paths["debt_spread"]).tolist(), (1 - paths["debt_maturing_share"]).tolist()
    rates[0] -= parameters.debt_rate_lag
    for row in range(1, len(rates)):
        rates[row] += kept[row] * (rates[row - 1] - rates[row])
    return np.array(rates)


def _plan_closure(closure: Closure, years: np.ndarray, held: int, given: np.ndarray) -> None:
    modes, first = given["fiscal_mode"], closure.start or years[0]
    others = {"rule": records.RULE, "gradual": records.GRADUAL, "unchanged-policy": records.HOLD}
    modes[:] = others.get(closure.kind, records.DEBT_TARGET)
    if closure.by is not None:
        modes[years < closure.by - 1] = records.SAME_AS_NEXT_YEAR
        steps = np.clip(years - first + 1, 1, closure.phase_in)
        given["step_ratio"] = steps / np.minimum(steps + 1, closure.phase_in)
    if closure.by == FOREVER:
        modes[-held - 1] = records.STABLE_DEBT
    modes[years < first] = modes[-held:] = records.HOLD


def _careers(
    constants: np.ndarray, parameters: Parameters, paths: Paths, given: np.ndarray, people: People, start: int
) -> tuple[np.ndarray, np.ndarray, Floats | None]:
    count, ages = people.alive.shape
    cohorts, careers, drawing = np.zeros(count, records.COHORT), np.zeros((count, ages), records.CAREER), None
    if paths.from_data:
        drawing = np.empty((count, ages))
        plan_gradual_careers(constants, given, np.array(paths["employment"]), cohorts, careers, drawing)
    elif parameters.textbook:
        textbook.plan_careers(parameters, paths, cohorts, careers)
    else:
        plan_careers(given, parameters.first_adult_age, parameters.productivity_growth, cohorts, careers)
    if start > 0:
        cohorts["first_age"] = np.minimum(np.maximum(start + ages - 1 - np.arange(count), 0), ages)
    limits = {"from-retirement": cohorts["work_end"], "always": 0, "never": ages}
    cohorts["limit_from"] = limits[parameters.borrowing_limit]
    return cohorts, careers, drawing
