"""The check works a result's inputs out again from what its news asked for."""

from dataclasses import replace

import numpy as np
import pytest

import olg
from experiments.running import result_of
from experiments.scenario import year_paths
from olg import News, Scenario

INPUTS, CLOSURES = "inputs as the news asked", "closures as the news asked"
QUICK = Scenario(
    "quick",
    economy={"last_year": 2040, "horizon": 2090, "migration": 50_000},
    parameters={"replacement_rate": 0.3},
    calibration={"parameters": [], "targets": []},
)


@pytest.fixture(scope="module")
def runner():
    return olg.Runner()


@pytest.fixture(scope="module")
def result(runner):
    news = [
        News(2005, shift={"interest_rate": {2007: 0.0, 2012: -0.005}}, scale={"fertility": 1.1}),
        News(2010, closure={"kind": "rule", "from": 2012}, capital_loss=0.01, freeze={"transfers": {"until": 2020}}),
    ]
    return result_of(Scenario("asked", QUICK, news), runner)


def failures(result):
    table = olg.check_equilibrium(result).set_index("condition")
    return table.loc[~table["passed"], "year"].to_dict()


def asking(result, key, **columns):
    news = result.tables["news"].copy()
    news.loc[news.index[news["key"] == key][-1], list(columns)] = list(columns.values())
    return replace(result, tables={**result.tables, "news": news})


def test_the_news_is_stored_and_checked_again(result, tmp_path):
    (stored,) = olg.load_results(olg.save_results([result], tmp_path / "asked.h5")).values()
    assert {INPUTS, CLOSURES} <= set(olg.check_equilibrium(stored)["condition"]) and not failures(stored)


@pytest.mark.parametrize(
    ("key", "change", "failure"),
    [
        ("shift.interest_rate", {"value": -0.004}, {INPUTS: 2012}),
        ("scale.fertility", {"year": 2006}, {INPUTS: 2005}),
        ("capital_loss", {"value": 0.02}, {INPUTS: 2010}),
        ("freeze.transfers", {"year": 2021}, {INPUTS: 2021}),
        ("closure.from", {"value": 2013.0}, {CLOSURES: 2010}),
    ],
)
def test_an_equilibrium_of_other_news_fails_these_rows_alone(result, key, change, failure):
    assert failures(asking(result, key, **change)) == failure


def test_a_surprise_that_nobody_asked_for_fails(result):
    news = result.tables["news"]
    assert failures(replace(result, tables={**result.tables, "news": news[news["news_year"] < 2010]}))[CLOSURES] == 2010


def test_a_fault_between_the_scenario_and_the_solver_gives_no_result(monkeypatch):
    def a_year_late(*arguments, expand=year_paths.expand):
        row, values = expand(*arguments)
        return row + 1, values[:-1]

    scenario = Scenario("late", QUICK, [News(2005, set={"consumption_tax": 0.2})])
    assert scenario.economy.tables
    monkeypatch.setattr(year_paths, "expand", a_year_late)
    with pytest.raises(olg.SolveError, match=f"{INPUTS} is off .* in 2005"):
        olg.run(scenario)
    assert INPUTS in olg.fiscal_gap(scenario, 2010, 2030, 0.6, ["transfers"])["problem"][0]


def random_news(random, year, folder):
    def pick(*choices):
        return choices[random.integers(len(choices))]

    def path(level, change):
        first = year + int(random.integers(4))
        return pick(level + change, {first: level, first + 6: level + change}, {first: level + change, 2080: level})

    by_age = {"file": folder / pick("past.csv", "later.csv", "undated.csv")}
    instrument = pick("labour_tax", "consumption_tax", "transfers", "government_consumption", "pensions")
    choices = [
        {},
        {"set": {"interest_rate": path(0.03, -0.003)}, "shift": {"interest_rate": path(0.0, 0.001)}},
        {"shift": {pick("transfers", "labour_tax", "consumption_tax", "debt_target"): path(0.0, -0.005)}},
        {"scale": {pick("fertility", "mortality", "efficiency", "immigration", "debt_target"): path(1.0, 0.05)}},
        {pick("set", "shift"): {"immigration": path(60_000.0, pick(30_000.0, -70_000.0))}},
        {"set": {"immigration": pick("un", "none")}},
        {"set": {"efficiency": by_age}},
        {"vital_rates_until": pick(year, 2045, 2090)},
        {"indexation": pick("prices", "wages", "trend")},
        {"capital_loss": 0.01},
        {"freeze": {"transfers": pick(False, {"until": year + 8}, {"until": year + 3, "level_of": year})}},
        {"closure": {"instrument": instrument}},
        {"closure": {"kind": pick("rule", "constant-debt"), "from": year + pick(0, 3)}},
        {"closure": {"kind": "fiscal-gap", "instrument": instrument, "by": 2040, "target": pick(0.6, "current")}},
    ]
    return News(year, **pick(*choices))


def test_every_kind_of_news_passes_in_random_mixtures(runner, tmp_path):
    def wages(years):
        return "".join(f"{year},{age},{10 + age * (year - 1980) / 300}\n" for year in years for age in range(16, 70))

    (tmp_path / "past.csv").write_text("year,age,earnings\n" + wages(range(1995, 2000)))
    (tmp_path / "later.csv").write_text("year,age,earnings\n" + wages(range(2012, 2020)))
    (tmp_path / "undated.csv").write_text("age,earnings\n" + wages([2000]).replace("2000,", ""))
    random, keys = np.random.default_rng(0), []
    for _ in range(60):
        try:
            news = [random_news(random, year, tmp_path) for year in random.choice([1990, 2005, 2010, 2014], 6).tolist()]
            scenario = Scenario("random", QUICK, news)
            runner.solve(scenario)
        except (olg.InputError, olg.NoEquilibriumError):
            continue
        result = result_of(scenario, runner)
        assert result.tables["check"].set_index("condition").loc[[INPUTS, CLOSURES], "passed"].all()
        keys.append({key.partition(".")[0] for key in result.tables["news"]["key"]})
    assert len(keys) > 30 and set.union(*keys) == {"set", "scale", "shift", "closure", "freeze", "capital_loss"}
