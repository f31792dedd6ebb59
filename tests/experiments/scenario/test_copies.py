"""Scenarios in Python: building, copying, pickling and their text."""

import os
import pickle
import subprocess
import sys
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from experiments.scenario import News, Scenario, load_scenario
from olg_support.errors import InputError


@pytest.fixture
def half():
    return Scenario("half", "crisis", [News(2030, scale={"immigration": {2030: 0.5}})], targets={"mean_hours": 0.3})


def test_generated_text_loads_as_the_same_scenario(write):
    news = News(
        2030,
        set={"interest_rate": {2030: 0.02, 2040: 0.025}, "immigration": "un"},
        shift={"transfers": -0.01},
        closure={"kind": "fiscal-gap", "instrument": "pensions", "by": 2060, "target": "current"},
        freeze={"government_consumption": {"until": 2040}, "transfers": False},
        vital_rates_until=2080,
        capital_loss=0.02,
        indexation="prices",
        group='"all"',
    )
    built = Scenario(
        "=España/<b>\\ 'x' \U0001f642",
        "crisis",
        [news],
        notes='Two\nlines, """quoted"""',
        economy={"country": "ES", "migration": {1990: 1e4}, "closure": "transfers"},
        parameters={"first_adult_age": 18.0, "borrowing_limit": "never"},
        calibration={"parameters": [], "targets": []},
    )
    assert load_scenario(write(built.text)) == built


def test_numpy_and_pandas_values_are_plain_numbers():
    series = pd.Series([0.5, 0.25], index=np.array([2030, 2040]))
    given = News(np.int64(2030), scale={"immigration": series, "fertility": np.float32(0.5)})
    assert given.fingerprint == News(2030, scale={"immigration": {2030: 0.5, 2040: 0.25}, "fertility": 0.5}).fingerprint


def test_the_fingerprint_of_news_follows_its_effect():
    news = News(2030, scale={"immigration": 0.5, "fertility": 1})
    assert news.fingerprint == News(2030, scale={"fertility": 1.0, "immigration": {"2030": 0.5}}, group="x").fingerprint
    others = [
        replace(news, year=2031),
        replace(news, scale={"immigration": {2031: 0.5}, "fertility": 1}),
        replace(news, scale={"fertility": 1}, shift={"immigration": 0.5}),
        replace(news, closure={"kind": "rule"}),
        replace(news, vital_rates_until=2050),
        replace(news, freeze={"transfers": {"until": 2040}}),
        replace(news, capital_loss=0.01),
        replace(news, indexation="prices"),
    ]
    assert len({item.fingerprint for item in (news, *others)}) == len(others) + 1


def test_a_worker_process_finds_the_same_fingerprints(half):
    scenario = half.with_values({"news.2030.closure": {"kind": "fiscal-gap", "from": 2031, "by": 2050}})
    sent = pickle.dumps(scenario)
    scenario.economy.baseline_paths()
    assert len(pickle.dumps(scenario)) < 20_000  # the tables are built again on arrival
    code = "import pickle, sys; s = pickle.load(sys.stdin.buffer); print(s.economy.fingerprint, s.news[1].fingerprint)"
    environment = os.environ | {"PYTHONHASHSEED": "1"}
    worker = subprocess.run([sys.executable, "-c", code], input=sent, capture_output=True, check=True, env=environment)
    assert worker.stdout.decode().split() == [scenario.economy.fingerprint, scenario.news[1].fingerprint]


def test_nothing_can_be_changed_in_place():
    path = {2030: 0.5}
    scenario = Scenario("mine", news=[News(2030, scale={"immigration": path})])
    path[2030] = 9
    assert scenario.news[0].scale["immigration"] == {2030: 0.5}
    with pytest.raises(FrozenInstanceError):
        scenario.name = "other"
    with pytest.raises(TypeError, match="with_values"):
        scenario.economy.targets["mean_hours"] = 0.5


def test_with_values_equals_building_it_so(half):
    copy = half.with_values({"parameters.risk_aversion": 2, "news.2030.scale.immigration.2030": 0.4})
    news = [News(2030, scale={"immigration": {2030: 0.4}})]
    assert copy == Scenario("half", "crisis", news, targets={"mean_hours": 0.3}, parameters={"risk_aversion": 2})
    assert "0.4" in copy.text and "0.4" not in half.text


def test_with_values_replaces_inherited_news_and_does_not_compound_it(half, expect, at):
    copy = half.with_values({"news.2009.scale.depreciation.2009": 1.2, "news.2009.closure.from": 2012})
    assert at(expect(copy), "depreciation", 2009, 2011) == approx([0.0995 * 1.2, 0.0995 * 1.1])
    assert expect(copy).closure.start == 2012
    assert at(expect("crisis"), "depreciation", 2009) == approx([0.0995 * 1.08])


def test_with_values_adds_removes_and_moves_news(half, expect, at):
    added = half.with_values({"news.2040.set.interest_rate": 0.02, "news.2040.set.interest_rate.2050": 0.04})
    assert at(expect(added), "interest_rate", 2039, 2040, 2045) == approx([0.03, 0.02, 0.03])
    assert at(expect(half.with_values({"news.2030.scale.immigration": None})), "migration", 2040) == approx([270_000])
    moved = load_scenario("product-reform").with_values({"news.1999.year": 2005})
    assert at(expect(moved), "product_markup", 2004, 2005) == [1.1, 1.08]


def test_with_values_fixes_a_parameter_that_the_scenario_itself_calibrates(half):
    assert "mean_hours" not in half.with_values({"parameters.consumption_weight": 0.4}).economy.targets
    lists = {"parameters": ["risk_aversion", "depreciation"], "targets": ["mean_hours", "investment_to_gdp"]}
    copy = Scenario("mine", calibration=lists).with_values({"parameters.risk_aversion": 2})
    assert (copy.economy.free, list(copy.economy.targets)) == (("depreciation",), ["investment_to_gdp"])


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("parameter.risk_aversion", 2, 'Did you mean "parameters"'),
        ("parameters.risk_aversion", 200, "parameters.risk_aversion is 200, but must lie between"),
        ("parameters.risk_aversion.2030", 2, "must be a number"),
        ("parameters", 2, "must be a table"),
        ("parameters.risk_aversoin", None, "to remove"),
        ("news.2030", 1, "names no key"),
        ("news.first.capital_loss", 0.1, "must be a year"),
        ("news.2030.scal.immigration", 1, 'Did you mean "scale"'),
        ("news.2030.scale.imigration", 1, 'news of 2030: scale.imigration .* Did you mean "immigration"'),
        ("news.2030.scale.immigration.2020", 1, "before its news"),
        ("news.2009.capital_loss.a.b", 1, "must be a number"),
        ("news.2031.year", 2035, "no news of 2031"),
        ("news.2031.capital_loss", None, "to remove"),
        ("extends", "baseline", "cannot change"),
        ("name", "crisis", "choose another"),
    ],
)
def test_with_values_refuses(half, key, value, message):
    with pytest.raises(InputError, match=message):
        half.with_values({key: value})


def test_loading_a_copy_checks_its_paths(half):
    copy = half.with_values({"news.2030.shift.product_markup": -0.5})
    with pytest.raises(InputError, match=r'scenario "half": news of 2030: shift.product_markup makes it 0.6'):
        load_scenario(copy)


def test_with_news_replaces_its_own_or_all(expect, at):
    benchmark = load_scenario("transitory-rates")
    assert benchmark.with_news([]).all_news() == load_scenario("demography").all_news()
    chosen = [news for news in benchmark.all_news()[1999] if news.group in (None, "interest rates")]
    rates_only = benchmark.with_news(chosen, inherited=False, name="rates only")
    assert (rates_only.name, rates_only.all_news()) == ("rates only", {1999: tuple(chosen)})
    assert at(expect(rates_only), "migration", 2005) + at(expect(rates_only), "interest_rate", 2005) == [0, 0.0037]
