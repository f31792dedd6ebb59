"""The equilibrium check can fail: every row, for every stored number, in the first year and the last."""

from dataclasses import replace

import numpy as np
import pytest

from olg import Closure, check_equilibrium, record
from olg.results.variables import AGGREGATES, PROFILES

ROW = 30

# The condition, and the number that is moved to break it: section, variable, place within the year.
FAULTS = {
    "population by age": ("inputs", "fertility", (25,)),
    "population by age of entry": ("households", "population", (10, 5)),
    "types add up": ("households", "population", (0, 0)),
    "retirement": ("profiles", "working", (31,)),
    "household budgets": ("households", "assets", (10, 5)),
    "debt relief": ("by_year", "debt_relief", ()),
    "no assets on entry": ("households", "assets", (5, 5)),
    "consumption and hours in range": ("households", "hours", (40, 0)),
    "hours": ("households", "hours", (10, 5)),
    "Euler equations": ("households", "consumption", (20, 5)),
    "borrowing limit": ("households", "assets", (51, 0)),
    "pensions": ("inputs", "replacement_rate", ()),
    "sums over households": ("by_year", "consumption", ()),
    "bequests": ("by_year", "bequests", ()),
    "production": ("by_year", "output", ()),
    "labour market of each age": ("profiles", "wage", (10,)),
    "mean wage": ("by_year", "mean_wage", ()),
    "market for capital": ("by_year", "rental_rate", ()),
    "capital accumulation": ("by_year", "capital_loss", ()),
    "dividends": ("by_year", "dividends", ()),
    "the firm's Euler equations": ("by_year", "capital_value", ()),
    "price indices": ("by_year", "investment_price", ()),
    "goods market": ("inputs", "foreign_demand", ()),
    "Walras' law": ("by_year", "debt", ()),
    "government budget": ("by_year", "transfers", ()),
    "fiscal closure": ("inputs", "debt_target", ()),
    "reported ratios": ("by_year", "foreign_assets_to_gdp", ()),
    "reported levels": ("by_year", "mean_hours", ()),
    "mean profiles": ("profiles", "assets", (10,)),
}


@pytest.fixture(scope="module")
def result(small_economy):
    economy = small_economy(years=70, entry_ages=(28, 33), discount_factor=0.97)
    return record(economy.hears(2010, Closure("rule")).solution, "small", 2035)


def moved(result, section, name, place, by=-1e-4):
    values = getattr(result, section)[name].copy()
    values[place] += by * max(1, abs(values[place]))
    return replace(result, **{section: {**getattr(result, section), name: values}})


def failures(result):
    table = check_equilibrium(result).set_index("condition")
    return table.loc[~table["passed"], "year"].to_dict()


def test_the_sound_result_passes_every_row_at_the_stated_tolerances(result):
    table = check_equilibrium(result).set_index("condition")
    assert table["passed"].all() and set(table.index) == set(FAULTS)
    assert table["tolerance"].max() == 1e-7
    assert (table.loc[["Euler equations", "hours", "the firm's Euler equations"], "tolerance"] == 1e-9).all()


@pytest.mark.parametrize("condition", FAULTS)
def test_each_row_can_fail_and_names_the_year(result, condition):
    section, name, place = FAULTS[condition]
    assert failures(moved(result, section, name, (ROW, *place))).get(condition) in (2029, 2030)


@pytest.mark.parametrize("name", AGGREGATES)
def test_no_aggregate_of_the_last_year_goes_unchecked(result, name):
    assert failures(moved(result, "by_year", name, (2035 - 2000,)))


@pytest.mark.parametrize("name", PROFILES)
def test_no_profile_of_the_first_year_goes_unchecked(result, name):
    assert failures(moved(result, "profiles", name, (0, 20), by=1e-2))


@pytest.mark.parametrize("name", ["risk_aversion", "consumption_weight", "discount_factor", "rule_reversion"])
def test_other_parameters_do_not_pass(result, name):
    parameters = replace(result.parameters, **{name: 1.0001 * getattr(result.parameters, name)})
    assert failures(replace(result, parameters=parameters))


@pytest.mark.parametrize("limit", ["always", "never"])
def test_another_borrowing_rule_does_not_pass(result, limit):
    assert failures(replace(result, parameters=replace(result.parameters, borrowing_limit=limit)))


@pytest.mark.parametrize("name", ["consumption", "hours", "assets", "pension"])
def test_nan_in_one_household_fails(result, name):
    assert failures(moved(result, "households", name, (ROW, 20, 5), by=np.nan))


@pytest.mark.parametrize("row", [0, 14, 15, 16, 17, 31, 32, 35])
def test_no_year_falls_between_the_blocks_in_which_households_are_checked(result, row):
    table = check_equilibrium(moved(result, "households", "consumption", (row, 20, 0))).set_index("condition")
    for condition in ("household budgets", "hours"):
        assert (table["passed"][condition], table["year"][condition]) == (False, result.first_year + row)
    assert not table["passed"]["Euler equations"]
