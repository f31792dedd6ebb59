"""Closures and pension reforms: each does what it says, also as a surprise in the middle of another."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from olg import Closure
from olg.economy.closure import CLOSURE_KINDS, INSTRUMENTS
from olg.results.accounts import fiscal_gaps
from olg_support.errors import InputError

REPORTED = {"transfers": "transfers_to_gdp", "government_consumption": "government_consumption_to_gdp"}
REFORMS = {
    "later retirement, at once": {"retirement_age": 65.0},
    "later retirement, by months": {"retirement_age": {2026: 61.5, 2040: 66.25}},
    "earlier retirement, at once": {"retirement_age": 57.5},
    "retirement at 75": {"retirement_age": {2026: 62, 2060: 75}},
    "a longer window": {"pension_window": 27.5},
    "a shorter window": {"pension_window": 2.0},
    "a lower replacement rate": {"replacement_rate": 0.3},
    "indexation to prices": {"trend_indexation": 0.0},
    "indexation to wages": {"trend_indexation": 0.0, "wage_indexation": 1.0},
    "a cut in every pension": {"pension_factor": 0.85},
}


@pytest.fixture(scope="module")
def under_way(small):
    """Retirement moves from 60 to 63 over 2020-2032, while the consumption tax works off a fiscal gap."""
    closure = Closure("fiscal-gap", "consumption_tax", 2021, 2045)
    return small.hears(
        2018, closure, retirement_age={2020: 60, 2032: 63}, pension_window={2020: 10, 2030: 20}, debt_target=0.5
    )


def pension(result, year, age):
    return result.profile("pension", 28).loc[year, age]


def earnings(result, year, age):
    return (result.profile("hours", 28) * result.profile("wage")).loc[year, age]


@pytest.mark.parametrize("reform", REFORMS)
def test_each_pension_reform_alone_and_in_the_middle_of_another(small, under_way, assert_equilibrium, reform):
    for parent in (small, under_way):
        assert_equilibrium(parent.hears(2026, **REFORMS[reform]).result)


@pytest.mark.parametrize("instrument", INSTRUMENTS)
@pytest.mark.parametrize("kind", CLOSURE_KINDS)
def test_each_closure_alone_and_in_the_middle_of_another(small, under_way, assert_equilibrium, kind, instrument):
    closure = Closure(kind, instrument, 2028, 2050 if kind == "fiscal-gap" else None)
    for parent in (small, under_way):
        debt = parent.result.aggregates.loc[2028, "debt_to_gdp"]
        reform = parent.hears(2026, closure, debt_target={2028: debt, 2050: debt - 0.1})
        assert_equilibrium(reform.result)
        year, planned = reform.result.aggregates.loc[2026:], reform.result.paths.loc[2026:]
        for other in set(INSTRUMENTS) - {instrument}:
            assert year[REPORTED.get(other, other)].to_numpy() == approx(planned[other].to_numpy(), abs=1e-8)
        on_target = {"constant-debt": slice(2029, 2090), "fiscal-gap": slice(2050, 2090)}.get(kind)
        if on_target:
            assert (year["debt_to_gdp"] - planned["debt_target"]).loc[on_target].abs().max() < 1e-8


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_each_instrument_can_close_a_baseline(small_economy, assert_equilibrium, instrument):
    result = small_economy(closure=Closure(instrument=instrument)).result
    assert_equilibrium(result)
    assert result.aggregates.loc[:2090, "debt_to_gdp"].to_numpy() == approx(0.641, abs=1e-8)


def test_the_rule_is_the_papers(small):
    year = small.hears(2020, Closure("rule", start=2025), debt_target=0.5).result.aggregates
    tax, planned = year["labour_tax"], small.parameters.labour_tax
    assert tax.loc[2020:2024].to_numpy() == approx(tax[2019], abs=1e-8)
    wanted = tax.shift() - 0.3 * (tax.shift() - planned) + 0.1 * (year["debt_to_gdp"] - 0.5)
    assert (tax - wanted).loc[2025:2090].abs().max() < 1e-8


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_the_fiscal_gap_fed_back_as_a_fixed_change_reaches_the_target(under_way, instrument):
    measured = under_way.hears(2026, Closure("fiscal-gap", instrument, 2028, 2050), debt_target=0.3)
    gap = fiscal_gaps(measured.solution).iloc[-1]
    assert (gap["instrument"], gap["from"], gap["by"], gap["debt_target"]) == (instrument, 2028, 2050, 0.3)
    assert abs(gap["change"]) > 1e-3 and np.sign(gap["share_of_gdp"]) == np.sign(gap["change"]) * (
        1 if instrument.endswith("tax") else -1
    )

    # Nothing aims at the target before 2051, so reaching it in 2050 is the fixed change's doing.
    fixed = {instrument: lambda planned: planned + gap["change"] * (measured.paths.years >= 2028)}
    fed_back = under_way.hears(2026, Closure("constant-debt", instrument, 2050), debt_target=0.3, **fixed).result
    assert fed_back.aggregates.loc[2050, "debt_to_gdp"] == approx(0.3, abs=1e-6)


def test_a_pension_is_the_replacement_rate_times_uprated_earnings(small):
    window = [earnings(small.result, 2040 - ago, 60 - ago) * 1.01**ago for ago in range(1, 11)]
    assert pension(small.result, 2040, 60) == approx(0.4 * np.mean(window))
    assert pension(small.result, 2050, 70) == approx(0.4 * np.mean(window) * 1.01**10)


def test_a_late_arrival_has_zeros_in_the_window(small_economy):
    result = small_economy(entry_ages=(56,)).result
    earned = result.profile("hours", 56) * result.profile("wage")
    window = [earned.loc[2040 - ago, 60 - ago] * 1.01**ago for ago in range(1, 5)]
    assert result.profile("pension", 56).loc[2040, 60] == approx(0.4 * sum(window) / 10)


def test_a_year_of_retirement_counts_in_part(small_economy):
    result = small_economy(retirement_age=60.25).result
    window = [earnings(result, 2040 - ago, 60 - ago) * 1.01**ago for ago in range(11)]
    first = 0.4 * (sum(window[:10]) + 0.75 * window[10]) / 10
    assert [pension(result, 2040, 60), pension(result, 2041, 61)] == approx([0.75 * first, 1.01 * first])


def test_those_already_retired_keep_their_pension_and_do_not_go_back_to_work(small):
    result = small.hears(2030, retirement_age=65.0, pension_window=25.0, replacement_rate=0.2).result
    for since in range(15):
        assert pension(result, 2030 + since, 61 + since) == approx(pension(small.result, 2030 + since, 61 + since))
    assert result.profile("working").loc[2030, 59:62].tolist() == [1, 1, 0, 0]
    assert result.profile("working").loc[2034, 64:65].tolist() == [1, 0]


@pytest.mark.parametrize(("trend", "wages"), [(0.0, 0.0), (0.0, 1.0), (0.5, 0.5)])
def test_indexation_applies_to_every_pension_from_the_news_on(small, trend, wages):
    result = small.hears(2030, trend_indexation=trend, wage_indexation=wages, productivity_growth=0.02).result
    wage_growth = result.aggregates.loc[2035, "mean_wage"] / result.aggregates.loc[2029, "mean_wage"]
    growth = pension(result, 2035, 70) / pension(small.result, 2029, 64)
    assert growth == approx(1.01 ** (6 * trend) * wage_growth**wages)


@pytest.mark.parametrize("retirement_age", [55.0, 60.0, 67.4, 75.0])
def test_the_number_of_working_ages_does_not_itself_change_productivity(small_economy, retirement_age):
    """Where all ages are alike and work alike, the labour aggregate is plain hours, however many ages there are."""
    economy = small_economy(
        entry_ages=(), retirement_age=retirement_age, productivity_growth=0.0, borrowing_limit="never",
        discount_factor=1 / (1 + 0.03 * (1 - 0.148)),
    ).with_paths(mortality=0.0, fertility=0.05 * (np.arange(80) // 20 == 1), efficiency=1.0)  # fmt: skip
    year = replace(economy, paths=replace(economy.paths, opening_population=np.ones(80))).result.aggregates
    assert (year["labour"] / year["hours"]).to_numpy() == approx(1, abs=1e-8)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("rules",), 'Did you mean "rule"'),
        (("rule", "capital_tax"), "cannot close the budget"),
        (("fiscal-gap",), 'takes the year "by"'),
        (("fiscal-gap", "transfers", 2030, 2030), "must come after"),
    ],
)
def test_impossible_closures_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Closure(*arguments)
