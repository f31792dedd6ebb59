"""Identities and invariances that must hold in any economy."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from olg import Closure, SolverOptions
from olg.economy.closure import INSTRUMENTS
from olg.results.variables import AGGREGATES, PERSONS
from olg_support.errors import InputError

RANGES = {
    "risk_aversion": (1.5, 4),
    "consumption_weight": (0.4, 0.6),
    "discount_factor": (0.98, 1.0),
    "capital_share": (0.3, 0.4),
    "home_share_consumption": (0.5, 0.8),
    "home_share_investment": (0.3, 0.7),
    "consumption_elasticity": (1.5, 6),
    "investment_elasticity": (0.7, 3),
    "export_elasticity": (2, 6),
    "investment_adjustment_cost": (0.5, 5),
    "dividend_adjustment_cost": (1, 20),
    "retirement_age": (58, 66),
    "pension_window": (3, 25),
}
PATH_RANGES = {
    "interest_rate": (0.02, 0.04),
    "productivity_growth": (0.002, 0.015),
    "depreciation": (0.06, 0.1),
    "product_markup": (1.03, 1.2),
    "labour_markup": (1.05, 1.3),
    "foreign_demand": (0.012, 0.02),
    "government_consumption": (0.12, 0.18),
    "government_consumption_per_head": (0.0005, 0.001),
    "transfers": (0.03, 0.06),
    "transfers_per_head": (0.0005, 0.001),
    "consumption_tax": (0.12, 0.22),
    "social_security_tax": (0.15, 0.25),
    "capital_tax": (0.1, 0.25),
    "labour_tax": (0.05, 0.12),
    "replacement_rate": (0.3, 0.5),
    "pension_factor": (0.9, 1.1),
    "trend_indexation": (0.1, 0.5),
    "wage_indexation": (0.1, 0.5),
}
SPECIAL_CASES = {
    "log utility": {"risk_aversion": 1.0, "discount_factor": 0.98},
    "Cobb-Douglas baskets": {"consumption_elasticity": 1.0, "investment_elasticity": 1.0},
    "no mark-ups": {"product_markup": 1.0, "labour_markup": 1.0},
    "the least cost of changing investment": {"investment_adjustment_cost": 0.01},
    "no cost of changing dividends": {"dividend_adjustment_cost": 0.0},
    "no pensions": {"replacement_rate": 0.0},
    "no debt": {"debt_target": 0.0},
    "no interest": {"interest_rate": 0.0},
    "no migrants": {"entry_ages": ()},
    "an immigrant of the last age": {"entry_ages": (79,)},
    "a window of one year": {"pension_window": 1.0, "retirement_age": 60.3},
    "a window of the whole career": {"pension_window": 32.0},
}


def random_economy(small_economy, seed):
    """Every tax and flow is non-zero and moves; children, workers and pensioners arrive, and others leave."""
    random = np.random.default_rng(seed)

    def paths(year):
        drawn = {
            name: dict(zip((year, year + 15), random.uniform(*ends, 2), strict=True))
            for name, ends in PATH_RANGES.items()
        }
        migration = np.zeros(80)
        migration[[3, 20, 28, 30, 44, 57, 68]] = random.uniform(5, 40, 7)
        migration[[0, 10, 29, 36, 52, 71]] = -random.uniform(5, 30, 6)
        return drawn | {"migration": migration}

    parameters = {name: random.uniform(*ends) for name, ends in RANGES.items()}
    limit = ("from-retirement", "always", "never")[seed % 3]
    economy = small_economy(**parameters, borrowing_limit=limit).with_paths(**paths(2000))
    for year in (2015, 2016 + seed % 12):
        instrument = INSTRUMENTS[random.integers(4)]
        economy = economy.hears(
            year, Closure("rule", instrument, year + 2), random.uniform(0, 0.03), **paths(year),
            retirement_age={year: parameters["retirement_age"], year + 9: random.uniform(58, 66)},
            pension_window=random.uniform(3, 25), mortality=lambda old: old * random.uniform(0.8, 1.2),
        )  # fmt: skip
    return economy


@pytest.mark.parametrize("seed", range(18))
def test_identities_in_random_economies(small_economy, assert_equilibrium, seed):
    result = random_economy(small_economy, seed).result
    assert_equilibrium(result)
    year = result.aggregates
    assert year["emigrants_assets"].abs().max() > 1e-7
    assert year["walras_residual"].abs().max() < 1e-7
    uses = ["consumption_to_gdp", "government_consumption_to_gdp", "investment_to_gdp", "net_exports_to_gdp"]
    assert year[uses].sum(axis=1).to_numpy() == approx(1, abs=1e-12)
    people = result.population[: len(year)]
    deaths = (people * np.c_[1 - np.exp(-result.inputs["mortality"][: len(year), :-1]), np.ones(len(year))]).sum(axis=1)
    births = (people * result.inputs["fertility"][: len(year)]).sum(axis=1)
    assert np.diff(year["population"]) == approx((births - deaths)[:-1] + year["net_migration"].to_numpy()[1:])


@pytest.mark.parametrize("case", SPECIAL_CASES)
def test_special_cases(small_economy, assert_equilibrium, case):
    economy = small_economy(**SPECIAL_CASES[case])
    assert_equilibrium(economy.hears(2020, Closure("rule"), 0.02, government_consumption=0.16).result)


@pytest.mark.parametrize("name", ["risk_aversion", "consumption_elasticity", "investment_elasticity", "labour_markup"])
def test_a_value_of_one_is_the_limit_of_its_neighbours(small_economy, name):
    at, beside = (small_economy(discount_factor=0.98, **{name: it}).result.aggregates for it in (1.0, 1.00001))
    for ratio in ("investment_to_gdp", "foreign_assets_to_gdp", "labour_tax", "terms_of_trade"):
        assert at[ratio].to_numpy() == approx(beside[ratio].to_numpy(), abs=5e-4)


@pytest.mark.parametrize("seed", range(3))
def test_a_surprise_with_no_news_reproduces_its_parent(small_economy, seed):
    parent = random_economy(small_economy, seed)
    again = parent.hears(2040).hears(2041)
    for name in AGGREGATES:
        assert again.result.by_year[name] == approx(parent.result.by_year[name], rel=1e-7, abs=1e-7), name
    for name, values in parent.result.households.items():
        np.testing.assert_allclose(again.result.households[name], values, rtol=1e-6, atol=1e-7)


def test_a_surprise_in_the_second_year_finds_the_pension_rights_earned_before_the_first(small_economy):
    parent = small_economy(retirement_age=60.4, pension_window=20.0)
    pensions = parent.hears(2001).result.households["pension"]
    np.testing.assert_allclose(pensions, parent.result.households["pension"], rtol=1e-7)


def test_a_surprise_keeps_the_past_and_the_stocks_that_open_its_year(small):
    before = small.result.aggregates
    after = small.hears(2030, capital_loss=0.1, interest_rate=0.02, mortality=lambda old: 2 * old).result.aggregates
    assert after.loc[:2029].to_numpy() == approx(before.loc[:2029].to_numpy(), rel=1e-12, abs=1e-14)
    for stock in ("assets", "debt", "bequests", "population"):
        assert after.loc[2030, stock] == approx(before.loc[2030, stock], rel=1e-12)
    assert after.loc[2030, "capital"] == approx(0.9 * before.loc[2030, "capital"])


@pytest.mark.parametrize("news", [{"productivity_growth": 0.02}, {"migration": 10.0}], ids=["growth", "migration"])
@pytest.mark.parametrize("year", [2001, 2005])
def test_news_before_the_base_year_keeps_the_units(small, assert_equilibrium, year, news):
    result = small.hears(year, **news).result
    assert_equilibrium(result)
    assert result.aggregates.loc[2000].to_dict() == approx(small.result.aggregates.loc[2000].to_dict())


def test_the_size_of_the_population_changes_nothing_else(small):
    paths = small.paths.changed(migration=1000 * small.paths["migration"])
    large = replace(small, paths=replace(paths, opening_population=1000 * paths.opening_population))
    for name, variable in AGGREGATES.items():
        factor = 1000 if variable.unit.startswith(PERSONS) else 1
        assert large.result.by_year[name] == approx(factor * small.result.by_year[name], rel=1e-8, abs=1e-8), name


def test_results_are_identical_on_one_and_two_threads(small_economy):
    economy = random_economy(small_economy, 0)
    two = economy.solve(options=SolverOptions(threads=2))
    assert all(np.array_equal(two.aggregates[name], economy.solution.aggregates[name]) for name in AGGREGATES)


def test_a_steady_state_has_the_ratios_that_its_equations_give(small_economy):
    """With a stationary population, capital earns the user cost and investment keeps it growing at the trend."""
    economy = small_economy(entry_ages=()).with_paths(mortality=0.0, fertility=0.05 * (np.arange(80) // 20 == 1))
    economy = replace(economy, paths=replace(economy.paths, opening_population=np.ones(80)))
    p, year = economy.parameters, economy.result.aggregates
    capital = p.capital_share / p.product_markup * (1 - p.capital_tax) / (p.interest_rate + p.depreciation)
    assert year["capital_to_gdp"].to_numpy() == approx(capital, abs=1e-7)
    assert year["investment_to_gdp"].to_numpy() == approx(capital * (p.depreciation + 0.01), abs=1e-7)
    assert year["output_growth"].to_numpy() == approx(0.01, abs=1e-7)
    assert year["net_exports_to_gdp"].to_numpy() == approx((0.01 - 0.03) * year["foreign_assets_to_gdp"], abs=1e-7)


def test_news_cannot_change_the_past(small):
    rewritten = replace(small.hears(2030), paths=small.with_paths(2029, interest_rate=0.02).paths)
    with pytest.raises(InputError, match="interest_rate changes before 2030"):
        rewritten.solve()
    with pytest.raises(InputError, match="News of 2020"):
        small.hears(2030).hears(2020).solve()
