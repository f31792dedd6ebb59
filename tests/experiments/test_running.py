"""From a scenario to a checked result, in Python."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from experiments import News, Runner, Scenario, fiscal_gap, load_scenario, run, run_all
from experiments.running import result_of
from olg import NoEquilibriumError, SolverOptions
from olg_support.errors import InputError, SolveError

# Spain, short and uncalibrated, for tests that need a Runner of their own.
QUICK = Scenario(
    "quick",
    economy={"last_year": 2040, "horizon": 2090},
    parameters={"replacement_rate": 0.4},
    calibration={"parameters": [], "targets": []},
)


def test_a_result_has_its_scenario_and_its_tables(runner):
    result = result_of(load_scenario("pension-reform"), runner)
    assert (result.name, result.parent, result.years[0], result.years[-1]) == (
        "pension-reform", "transitory-rates", 1950, 2100
    )  # fmt: skip
    assert "retirement_age" in result.scenario_text and result.tables["check"]["passed"].all()
    assert result.tables["stages"]["year"].tolist() == [1950, 1999, 2011]
    assert {"calibration", "convergence", "welfare", "accounts", "immigrants"} <= set(result.tables)
    assert abs(result.tables["intertemporal_budget"]["share_of_gdp"].iloc[-1]) < 1e-6
    assert result.tables["welfare"]["birth_year"].min() == 2011 - 100


def test_welfare_is_zero_with_no_news(runner):
    result = result_of(Scenario("again", "transitory-rates", [News(2030, shift={"transfers": 0.0})]), runner)
    assert result.tables["welfare"]["gain"].abs().max() < 1e-8


def test_without_immigrants_the_labour_tax_passes_its_laffer_peak(runner):
    def closed(share):
        return Scenario("closed", "transitory-rates", [News(1999, scale={"immigration": 1 - share})])

    with pytest.raises(NoEquilibriumError, match=r'"closed" after the news of 1999.*Laffer') as failure:
        runner.solve(closed(1.0))
    found = failure.value.diagnosis
    assert found.kind == "laffer" and 2020 < found.year < 2070 and 0.2 < found.largest_share < 1
    assert runner.solve(closed(found.largest_share)).aggregates["labour_tax"].max() > found.laffer_peak


def test_what_a_runner_remembers_changes_no_result():
    first = Scenario("first", QUICK, [News(2005, shift={"interest_rate": -0.005})])
    second = Scenario("second", QUICK, [News(2005, shift={"interest_rate": 0.005}), News(2010, capital_loss=0.02)])
    together, alone = run_all(first, second), run(second)
    assert list(together) == ["baseline", "quick", "first", "second"]
    assert together["second"].aggregates.equals(alone.aggregates)
    assert not together["first"].aggregates.equals(alone.aggregates)
    assert any("two economies" in warning for warning in together["quick"].warnings)


def test_a_child_can_cure_a_parent_with_no_equilibrium():
    costly = Scenario("costly", QUICK, [News(2005, shift={"government_consumption": 0.2})])
    cured = run(Scenario("cured", costly, [News(2005, closure={"instrument": "consumption_tax"})]))
    assert "welfare" not in cured.tables and "parent is left out" in cured.warnings[0]


def test_two_scenarios_cannot_share_a_name():
    with pytest.raises(InputError, match='both called "same"'):
        run_all(*(Scenario("same", QUICK, [News(year, capital_loss=0.01)]) for year in (2005, 2006)))


def test_a_path_that_fails_the_check_is_not_a_result(monkeypatch):
    from experiments import running

    def slightly_off(*arguments, record=running.record):
        result = record(*arguments)
        return replace(result, by_year={**result.by_year, "debt": 1.001 * result.by_year["debt"]})

    monkeypatch.setattr(running, "record", slightly_off)
    with pytest.raises(SolveError, match="fails the equilibrium check"):
        run(QUICK)


def test_a_loose_tolerance_is_recorded_as_a_failed_check():
    result = result_of(QUICK, Runner(SolverOptions(tolerance=1e-3)))
    assert not result.tables["check"]["passed"].all()


def test_the_fiscal_gap_fed_back_through_a_scenario_reaches_the_target():
    gaps = fiscal_gap(QUICK, 2005, 2030, 0.4, ["consumption_tax", "transfers"]).set_index("instrument")
    assert (gaps["problem"] == "").all() and (gaps["share_of_gdp"] > 0).all()
    runner = Runner()
    for instrument, change in gaps["change"].items():
        closure = {"kind": "constant-debt", "instrument": instrument, "from": 2030, "target": 0.4}
        fixed = Scenario("fixed", QUICK, [News(2005, closure=closure, shift={instrument: change})])
        assert runner.solve(fixed).aggregates["debt_to_gdp"][2030 - 1950] == approx(0.4, abs=1e-6)


def test_an_instrument_that_cannot_close_the_gap_says_why():
    (gap,) = fiscal_gap(QUICK, 2005, 2008, -0.2, ["government_consumption"]).to_dict("records")
    assert np.isnan(gap["change"]) and "negative" in gap["problem"]
    with pytest.raises(InputError, match="has news in 2009"):
        fiscal_gap("crisis", 2005, 2030, 0.6)
