"""Economies that the OLG tests share. Imports are local, so that other packages' tests do not load the solver."""

import os
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pytest

# Tests and their subprocesses really calibrate, and leave the user's economies alone. They share its compiled code.
os.environ["OLG_NO_CACHE"] = "1"

FIRST_YEAR, BASE_YEAR = 2000, 2005
SMALL = {
    "first_adult_age": 28,
    "retirement_age": 60.0,
    "pension_window": 10.0,
    "discount_factor": 0.995,
    "productivity_growth": 0.01,
    "replacement_rate": 0.4,
    "foreign_demand": 0.015,
}


@dataclass(frozen=True)
class Economy:
    """An invented economy after its latest news, solved on demand."""

    parameters: object
    paths: object
    closure: object
    before: "Economy | None" = None
    year: int | None = None
    capital_loss: float = 0.0

    def solve(self, **keywords):
        from olg import solve_transition

        opening = self.before.solution.state(self.year) if self.before else None
        return solve_transition(
            self.parameters, self.paths, self.closure, opening, capital_loss=self.capital_loss, **keywords
        )

    @cached_property
    def solution(self):
        return self.solve()

    @cached_property
    def result(self):
        from olg import record

        return record(self.solution, "small")

    def with_paths(self, year=FIRST_YEAR, /, **levels):
        """Paths changed from `year` on: to a level, to `{year: level}` joined by lines, or by a function of the old."""
        years, changed = self.paths.years, {}
        for name, level in levels.items():
            old = self.paths[name]
            if isinstance(level, dict):
                level = np.interp(years, list(level), list(level.values()))
            changed[name] = old.copy()
            changed[name][years >= year] = np.broadcast_to(level(old) if callable(level) else level, old.shape)[
                years >= year
            ]
        return replace(self, paths=self.paths.changed(**changed))

    def hears(self, year, closure=None, capital_loss=0.0, **levels):
        """The economy after a surprise in `year`."""
        paths = self.with_paths(year, **levels).paths
        return Economy(self.parameters, paths, closure or self.closure, self, year, capital_loss)


def _small_economy(years=110, ages=80, entry_ages=(28, 33, 45), closure=None, **parameters):
    from olg import Closure, Parameters, Paths

    parameters = Parameters(**SMALL | parameters)
    age, every_year = np.arange(ages), np.ones((years, 1))
    mortality = 0.001 + 0.25 * np.exp(0.13 * (age - ages))
    population = 1000 * np.exp(-np.cumsum(mortality) - 0.004 * age) * (1 + 0.1 * np.sin(age / 6))
    paths = Paths.constant(
        parameters, FIRST_YEAR, BASE_YEAR, population,
        fertility=every_year * 0.052 * ((age >= 20) & (age < 40)),
        mortality=mortality * np.linspace(1, 0.85, years)[:, None],
        migration=every_year * 40.0 * np.isin(age, entry_ages),
        efficiency=every_year * np.interp(age, [15, 50, 80], [0.4, 1, 0.8]),
    )  # fmt: skip
    return Economy(parameters, paths, closure or Closure())


@pytest.fixture(scope="session")
def small_economy():
    """Builds an economy of ages 0-79 that opens in 2000, with immigrants. Keywords change its parameters."""
    return _small_economy


@pytest.fixture(scope="session")
def small():
    return _small_economy()


@pytest.fixture(scope="session")
def assert_equilibrium():
    from olg import check_equilibrium

    def check(result):
        table = check_equilibrium(result)
        assert table["passed"].all(), f"\n{table[~table['passed']]}"
        assert all(np.isfinite(values).all() for values in result.by_year.values())

    return check


@pytest.fixture
def own_cache(tmp_path, monkeypatch):
    """Turns the cache of economies on, in an empty folder."""
    monkeypatch.delenv("OLG_NO_CACHE")
    monkeypatch.setattr("olg_support.cache.cache_folder", lambda: tmp_path / "cache")
    (tmp_path / "cache").mkdir(0o700)
    return tmp_path / "cache"


@pytest.fixture(scope="session")
def runner():
    """One Runner for the session, so that Spain is seldom calibrated again."""
    from experiments import Runner

    return Runner()
