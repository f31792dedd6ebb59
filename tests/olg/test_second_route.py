"""Whole transitions against the plain NumPy solver."""

import pytest
from pytest import approx

from benchmarks import textbook
from olg import Closure


def assert_same_by_both_routes(economy):
    parent = economy.before.result if economy.before else None
    plain = textbook.solve(
        economy.parameters, economy.paths, economy.closure, parent, economy.year, tolerance=1e-7, damping=0.3
    )
    assert plain.converged
    for name, values in plain.aggregates.items():
        assert economy.solution.aggregates[name][-len(plain.years) :] == approx(values, abs=1e-5), name


@pytest.fixture(scope="module")
def short(small_economy):
    return small_economy(years=70, entry_ages=(28, 31))


def test_a_baseline_with_immigration(short):
    assert_same_by_both_routes(short)


def test_a_surprise_under_the_rule_with_emigration(short):
    def leaving(migration):
        migration = migration.copy()
        migration[:, 40:50] = -15.0
        return migration

    assert_same_by_both_routes(
        short.hears(
            2020, Closure("rule", start=2025), interest_rate={2020: 0.01, 2035: 0.03}, migration=leaving,
            product_markup=1.07, labour_markup=1.15, replacement_rate=0.35, debt_target=0.5,
            productivity_growth={2020: 0.0, 2030: 0.012}, mortality=lambda old: 0.9 * old,
        )
    )  # fmt: skip


def test_the_cap_on_sweeps_is_reported(short):
    plain = textbook.solve(short.parameters, short.paths, most_sweeps=2)
    assert (plain.sweeps, plain.converged) == (2, False) and plain.error > 1e-3


def test_it_refuses_what_it_does_not_cover(small_economy):
    economy = small_economy(retirement_age=60.5)
    with pytest.raises(ValueError, match="whole pension rules"):
        textbook.solve(economy.parameters, economy.paths)
