import numpy as np
import pytest
from pytest import approx

from calibration.targets import PAPER_TARGETS
from demography import load_country, paper_spain
from experiments.scenario import Scenario, load_scenario
from olg.economy.closure import Closure


def economy_of(parent="baseline", **sections):
    return Scenario("mine", parent, **sections).economy


def pairs(economy):
    return dict(zip(economy.targets, economy.free, strict=True))


def test_the_default_is_the_papers():
    economy = load_scenario("crisis").economy
    assert economy.targets == PAPER_TARGETS
    assert pairs(economy)["foreign_assets_to_gdp"] == "discount_factor"
    assert (economy.label, economy.last_year, economy.notes) == ("Spain, 1998", 2100, ())


def test_fixing_a_calibrated_parameter_drops_its_target():
    economy = economy_of(parameters={"depreciation": 0.08, "risk_aversion": 2})
    assert (economy.parameters.depreciation, economy.parameters.risk_aversion) == (0.08, 2)
    assert len(economy.free) == 5
    assert "depreciation" not in economy.free and "investment_to_gdp" not in economy.targets


def test_a_target_changes_or_frees_its_usual_parameter():
    parent = Scenario("parent", parameters={"depreciation": 0.08})
    economy = economy_of(parent, targets={"mean_hours": 0.3, "capital_to_gdp": 2.5, "investment_to_gdp": 0.2})
    assert economy.targets == PAPER_TARGETS | {"mean_hours": 0.3, "capital_to_gdp": 2.5, "investment_to_gdp": 0.2}
    assert (pairs(economy)["capital_to_gdp"], pairs(economy)["investment_to_gdp"]) == ("capital_share", "depreciation")


def test_calibration_picks_any_lists_and_parameters_start_them():
    lists = {"parameters": ["risk_aversion", "depreciation"], "targets": ["terms_of_trade", "investment_to_gdp"]}
    economy = economy_of(calibration=lists, targets={"terms_of_trade": 1.0}, parameters={"risk_aversion": 4})
    assert list(economy.targets.items()) == [("terms_of_trade", 1.0), ("investment_to_gdp", 0.235)]
    assert (economy.free, economy.parameters.risk_aversion) == (("risk_aversion", "depreciation"), 4)
    nothing = economy_of(calibration={"parameters": [], "targets": []})
    assert (nothing.targets, nothing.free) == ({}, ())


def test_the_labour_tax_is_a_parameter_when_another_instrument_closes_the_baseline():
    economy = economy_of(economy={"closure": "consumption_tax"}, parameters={"labour_tax": 0.15})
    assert (economy.baseline_paths()["labour_tax"] == 0.15).all()


def test_naming_spain_takes_the_uns_own_projection():
    paths = economy_of(economy={"country": "spain", "vital_rates_until": 2100}).baseline_paths()
    assert np.array_equal(paths["fertility"][:151], load_country("Spain").fertility)
    assert not np.array_equal(paths["fertility"][:151], paper_spain().fertility)
    assert (paths["fertility"][151:] == paths["fertility"][150]).all()


def test_vital_rates_freeze_at_the_calibration_year():
    economy = economy_of(economy={"country": "JP", "calibration_year": 2019})
    assert (economy.baseline_paths()["mortality"][69:] == load_country("Japan").mortality[69]).all()
    assert (economy.label, economy.baseline_paths().base_year) == ("Japan, 2019", 2019)
    assert any("still those of Spain in 1998" in note for note in economy.notes)


@pytest.mark.parametrize(
    ("settings", "wanted"),
    [
        ({"migration": "un"}, lambda un: [un[10], un[48], un[49], un[150]]),
        ({"past_migration": "UN"}, lambda un: [un[10], un[48], 0, 0]),
        ({"migration": "un", "future_migration": 5e4}, lambda un: [un[10], un[48], 5e4, 5e4]),
        ({"migration": {1990: -1e4, 2000: 1e4}}, lambda un: [0, 6e3, 8e3, 1e4]),
    ],
)
def test_migration_before_and_after_the_calibration_year(settings, wanted):
    totals = economy_of(economy=settings).baseline_paths()["migration"].sum(axis=1)
    assert totals[[10, 48, 49, 250]] == approx(wanted(load_country("Spain").net_migration))


def test_a_childs_migration_replaces_both_inherited_periods():
    parent = Scenario("parent", economy={"past_migration": "un", "label": "Open", "closure": "pensions"})
    economy = economy_of(parent, economy={"migration": "none"})
    assert not economy.baseline_paths()["migration"].any()
    assert (economy.label, economy.closure) == ("Open", Closure("constant-debt", "pension_factor"))


def test_an_outflow_that_empties_the_baseline_is_noted():
    assert any("fewer people emigrate" in note for note in economy_of(economy={"migration": -1e6}).notes)
    assert economy_of(economy={"migration": -1e4}).notes == ()


@pytest.mark.parametrize(
    ("settings", "horizon"),
    [({"last_year": 2060}, 2200), ({"last_year": 2200}, 2300), ({"last_year": 2450}, 2500), ({"horizon": 2150}, 2150)],
)
def test_the_horizon_follows_the_last_year(settings, horizon):
    assert economy_of(economy=settings).baseline_paths().horizon == horizon


def test_the_fingerprint_follows_the_numbers_and_not_the_names():
    usual = load_scenario("baseline").economy.fingerprint
    same = {"economy": {"label": "Home", "vital_rates_until": 1998}, "parameters": {"risk_aversion": 3}}
    assert economy_of("crisis", **same).fingerprint == usual
    others = [
        {"parameters": {"risk_aversion": 3.0000001}},
        {"parameters": {"depreciation": 0.0995}},
        {"parameters": {"borrowing_limit": "never"}},
        {"targets": {"mean_hours": 0.3}},
        {"economy": {"country": "Spain"}},  # differs only in the data that news can follow
        {"economy": {"last_year": 2090}},
        {"economy": {"horizon": 2201}},
        {"economy": {"past_migration": "un"}},
        {"economy": {"closure": {"instrument": "transfers"}}},
    ]
    assert len({usual, *(economy_of(**sections).fingerprint for sections in others)}) == len(others) + 1
