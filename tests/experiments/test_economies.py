"""Spain in 2019, and other countries."""

import pytest
from pytest import approx

from calibration import CalibrationError, UnidentifiedError
from experiments import News, Runner, Scenario, load_scenario
from olg import NoEquilibriumError, record
from olg_support.errors import InputError

IN_2019 = 2019 - 1950


def country(name, instrument="labour_tax", **parameters):
    """Under the UN's migration and vital rates, with patience matched to Spain's foreign assets."""
    return Scenario(
        name,
        economy={
            "country": name, "calibration_year": 2019, "migration": "un", "vital_rates_until": 2100,
            "closure": {"instrument": instrument}, "horizon": 2150,
        },
        parameters={"replacement_rate": 0.4} | parameters,
        calibration={"parameters": ["discount_factor"], "targets": ["foreign_assets_to_gdp"]},
    )  # fmt: skip


def test_spain_meets_the_targets_of_2019(runner):
    year = runner.solve(load_scenario("spain-2019")).aggregates
    wanted = {"investment_to_gdp": 0.201, "debt_to_gdp": 0.955, "foreign_assets_to_gdp": -0.75, "exports_to_gdp": 0.35}
    assert {name: year[name][IN_2019] for name in wanted} == approx(wanted, abs=1e-6)
    assert year["net_migration"][:IN_2019].min() < 0 < year["net_migration"][:IN_2019].max()
    assert any("pensions_to_gdp" in note for note in load_scenario("spain-2019").economy.notes)


def test_the_labour_tax_has_little_room_left(runner):
    news = [News(2020, shift={"government_consumption": 0.03})]
    assert runner.solve(Scenario("more", "spain-2019-consumption-tax", news)).aggregates["consumption_tax"].max() < 0.6
    with pytest.raises(NoEquilibriumError) as failure:
        runner.solve(Scenario("more", "spain-2019", news))
    assert failure.value.diagnosis.kind != "numerical"


@pytest.mark.parametrize(
    "name", ["Japan", "USA", "Niger", "India", "China", "Brazil", "Bulgaria", "Iceland", "Ukraine", "Rwanda"]
)
def test_varied_countries_solve(assert_equilibrium, name):
    result = record(Runner().solve(country(name)), name, 2100)
    assert_equilibrium(result)
    assert result.aggregates.loc[2019, "foreign_assets_to_gdp"] == approx(-0.317, abs=1e-6)


def test_korea_gets_a_true_diagnosis(assert_equilibrium):
    """Spain's pensions are more than its labour tax can pay for, but another tax can."""
    with pytest.raises(NoEquilibriumError) as failure:
        Runner().solve(country("KOR", replacement_rate=0.7))
    assert failure.value.diagnosis.kind in ("laffer", "spiral") and failure.value.diagnosis.year > 2030
    assert_equilibrium(record(Runner().solve(country("KOR", "consumption_tax", replacement_rate=0.7)), "KOR", 2100))


def test_where_growth_equals_the_interest_rate_investment_does_not_identify_depreciation():
    with pytest.raises(UnidentifiedError, match=r"depreciation.*investment_to_gdp"):
        Runner().calibrate(Scenario("young", economy={"country": "Nigeria", "calibration_year": 2019}))


def test_an_unknown_country_and_unreachable_targets_get_a_clear_error():
    with pytest.raises(InputError, match=r"economy\.country.*Portugal"):
        Scenario("typo", economy={"country": "Portugual"})
    aim = {"parameters": ["capital_tax"], "targets": ["capital_taxes_to_gdp"]}
    with pytest.raises(CalibrationError, match=r'"greedy".*capital_taxes_to_gdp'):
        Runner().calibrate(Scenario("greedy", targets={"capital_taxes_to_gdp": 0.3}, calibration=aim))
