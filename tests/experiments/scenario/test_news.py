"""What news does to the expected paths."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from demography import arrival_age_shares, load_country, paper_spain
from experiments.scenario import Expectations, News, Scenario, load_scenario
from olg.economy.closure import Closure
from olg_support.errors import InputError


def on(parent, *news, **sections):
    return Scenario("mine", parent, news, **sections)


def test_a_path_starts_at_its_first_year_is_linear_and_holds(expect, at):
    expected = expect(on("baseline", News(2003, set={"product_markup": {2016: 1.07, 2006: 1.12}})))
    assert at(expected, "product_markup", 2005, 2006, 2011, 2016, 2200) == approx([1.1, 1.12, 1.095, 1.07, 1.07])


def test_set_then_scale_then_shift(expect, at):
    news = News(2030, shift={"transfers": 0.01}, scale={"transfers": 2}, set={"transfers": 0.03})
    assert at(expect(on("baseline", news)), "transfers", 2029, 2030) == approx([0.05, 0.07])


def test_news_applies_by_year_and_the_parents_first(expect, at):
    parent = Scenario("parent", news=[News(2040, scale={"transfers": 2}), News(2030, set={"transfers": 0.02})])
    child = on(parent, News(2030, shift={"transfers": 0.01}), News(2020, set={"transfers": 0.1}))
    assert list(child.all_news()) == [2020, 2030, 2040]
    assert at(expect(child), "transfers", 2019, 2020, 2030, 2040) == approx([0.05, 0.1, 0.03, 0.06])
    assert at(expect(child, until=2029), "transfers", 2040) == [0.1]


def test_the_past_and_the_earlier_expectations_never_change(expect, past):
    before = expect("crisis")
    names = [*before.paths.by_year, *before.paths.by_age]
    kept = {name: before.paths[name].copy() for name in names}
    news = News(
        2012,
        closure={"kind": "constant-debt", "instrument": "pensions", "target": "current"},
        vital_rates_until=2100,
        indexation="wages",
        set={"immigration": "un"},
        scale=dict.fromkeys(("fertility", "mortality", "efficiency"), 0.9),
        freeze={"transfers": {"until": 2020}},
    )
    after = before.after(2012, [news], past)
    changed = [name for name in names if after.paths[name] is not before.paths[name]]
    assert len(changed) == 10
    for name in names:
        assert np.array_equal(before.paths[name], kept[name])
        assert np.array_equal(after.paths[name][:62], kept[name][:62])
        assert np.array_equal(after.paths[name], kept[name]) == (name not in changed)


def test_changes_act_on_the_calibrated_levels(at, past):
    economy = load_scenario("baseline").economy
    expected = Expectations.baseline(economy, replace(economy.parameters, depreciation=0.2, labour_tax=0.119))
    expected = expected.after(2009, [News(2009, scale={"depreciation": 1.5})], past)
    assert at(expected, "depreciation", 2008, 2009) == approx([0.2, 0.3])
    assert at(expected, "labour_tax", 2009) == [0.119]


def test_capital_losses_of_a_year_compound_and_do_not_last(expect):
    scenario = on("crisis", News(2009, capital_loss=0.1), News(2010))
    assert expect(scenario, until=2009).capital_loss == approx(1 - 0.99 * 0.9)
    assert expect(scenario).capital_loss == 0


def test_immigration_takes_the_usual_ages_where_none_was_expected(expect, at):
    expected = expect(on("baseline", News(2030, shift={"immigration": {2030: 1000, 2032: -1000}})))
    assert expected.paths["migration"][80:83] == approx(np.outer([1000, 0, -1000], arrival_age_shares()))


def test_immigration_from_the_un(expect, at):
    expected = expect(on("baseline", News(2020, set={"immigration": "un"}), economy={"country": "Mexico"}))
    un = load_country("Mexico").net_migration
    assert un[75] < 0
    assert at(expected, "migration", 2019, 2025, 2200) == approx([0, un[75], un[-1]])


def test_vital_rates_follow_the_data_again_and_are_then_scaled(expect):
    expected = expect(on("demography", News(2060, vital_rates_until=2200, scale={"mortality": 0.5})))
    data = paper_spain().mortality
    assert np.array_equal(expected.paths["mortality"][[109, 110, 250]], [data[100], data[110] / 2, data[150] / 2])


@pytest.mark.parametrize(("rule", "shares"), [("trend", [1, 0]), ("prices", [0, 0]), ("wages", [0, 1])])
def test_indexation(expect, at, rule, shares):
    expected = expect(on("baseline", News(2030, indexation=rule), parameters={"trend_indexation": 0.5}))
    assert at(expected, "trend_indexation", 2029, 2030) == [0.5, shares[0]]
    assert at(expected, "wage_indexation", 2029, 2030) == [0, shares[1]]


def test_a_freeze_overrides_later_changes_to_the_share_only_while_it_lasts(expect, at):
    expected = expect(on("spending-freeze-20", News(2010, shift={"government_consumption": 0.01})))
    assert at(expected, "government_consumption", 2009, 2018, 2019) == approx([0, 0, 0.183])


@pytest.mark.parametrize(("freeze", "ends"), [(False, 2010), ({"level_of": 1998, "until": 2012}, 2013)])
def test_a_freeze_can_end_early(expect, at, freeze, ends):
    expected = expect(on("spending-freeze-20", News(2010, freeze={"government_consumption": freeze})))
    years = range(1999, 2020)
    assert at(expected, "government_consumption", *years) == [0.173 * (year >= ends) for year in years]
    per_head = at(expected, "government_consumption_per_head", *years)
    assert [level > 0 for level in per_head] == [year < ends for year in years]


def test_a_freeze_keeps_last_years_level_and_grows_at_the_trend_and_not_the_shocked_rate(expect, at, past):
    expected = expect(on("crisis", News(2012, freeze={"transfers": {"until": 2015}})))
    assert at(expected, "transfers_per_head", 2015) == approx([past("transfers_per_head", 2011) * 1.003**4])


def test_each_closure_keeps_its_own_debt_target(expect, at):
    scenario = on(
        "baseline",
        News(2000, set={"debt_target": 0.7}),
        News(2010, closure={"kind": "rule"}, shift={"debt_target": -0.1}),
        News(2020, closure={"kind": "constant-debt"}),
        News(2030, closure={"kind": "fiscal-gap", "by": 2050}),
        News(2040, closure={"kind": "rule", "from": 2045}),
    )
    assert at(expect(scenario), "debt_target", *range(1990, 2050, 10)) == approx([0.641, 0.7, 0.5, 0.7, 0.6, 0.5])
    assert expect(scenario, until=2030).closure == Closure("fiscal-gap", "labour_tax", 2030, 2050)
    assert expect(scenario).closure == Closure("rule", "labour_tax", 2045)


def test_the_current_debt_target_is_the_ratio_opening_the_news_year(expect, at, past):
    expected = expect(on("demography", News(2020, closure={"kind": "constant-debt", "target": "current"})))
    assert at(expected, "debt_target", 2019, 2020, 2200) == [0.6, *[past("debt_to_gdp", 2020)] * 2]


def test_the_old_instrument_stays_where_it_was(expect, at, past):
    plan = News(2020, shift={"labour_tax": {2040: 0.01}})
    expected = expect(on("demography", plan, News(2030, closure={"instrument": "pensions"})))
    actual = past("labour_tax", 2029)
    assert expected.closure == Closure("rule", "pension_factor", 2030)
    assert at(expected, "labour_tax", 2029, 2030, 2040) == approx([0.103, actual, actual + 0.01])


def test_the_old_instrument_can_be_set_in_the_same_news(expect, at):
    news = News(2030, closure={"instrument": "public_consumption"}, set={"labour_tax": 0.2})
    assert at(expect(on("baseline", news)), "labour_tax", 2030) == [0.2]


def test_an_instrument_that_is_restored_in_the_same_year_is_not_adjusted_twice(expect, at):
    switches = [News(2030, closure={"instrument": name}) for name in ("transfers", "labour_tax")]
    expected = expect(on("demography", *switches))
    assert at(expected, "labour_tax", 2030) + at(expected, "transfers", 2030) == [0.103, 0.05]


def test_a_new_instrument_alone_keeps_the_dates_in_force(expect):
    expected = expect(on("crisis", News(2009, closure={"instrument": "consumption_tax"})))
    assert expected.closure == Closure("rule", "consumption_tax", 2018)


def test_a_child_may_close_the_budget_with_an_instrument_that_its_parent_moved(expect):
    closure = {"kind": "constant-debt", "instrument": "transfers"}
    assert expect(on("crisis", News(2009, closure=closure))).closure == Closure("constant-debt", "transfers", 2009)


def test_the_instrument_may_be_moved_before_constant_debt_starts(expect, at):
    news = News(2030, closure={"kind": "constant-debt", "from": 2035}, set={"labour_tax": 0.05})
    assert at(expect(on("baseline", news)), "labour_tax", 2030) == [0.05]


def test_what_depends_on_calibration_is_refused_only_at_the_calibrated_value(past):
    scenario = on("baseline", News(2030, shift={"capital_tax": -0.2}))
    economy, news = scenario.economy, scenario.all_news()[2030]
    Expectations.baseline(economy, replace(economy.parameters, capital_tax=0.25)).after(2030, news, past)
    with pytest.raises(InputError, match=r'scenario "mine": news of 2030: shift.capital_tax makes it -0.05 in 2030'):
        Expectations.baseline(economy, replace(economy.parameters, capital_tax=0.15)).after(2030, news, past)


def test_contributions_are_summed_with_the_calibrated_labour_tax(expect):
    with pytest.raises(InputError, match=r"set.social_security_tax brings labour_tax \(0.103\) .* to 100%"):
        expect(on("baseline", News(2030, set={"social_security_tax": 0.9})))
