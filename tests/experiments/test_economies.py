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


def test_the_labour_tax_finances_spains_ageing_only_past_its_revenue_peak(runner):
    def in_2100(scenario):
        return {name: values[2100 - 1950] for name, values in runner.solve(load_scenario(scenario)).aggregates.items()}

    labour, consumption = in_2100("spain-2019"), in_2100("spain-2019-consumption-tax")
    assert labour["labour_tax"] > 0.45 and labour["output"] < 0.85 * consumption["output"]
    news = News(2020, closure={"instrument": "government_consumption"}, set={"labour_tax": {2020: 0.25, 2040: 0.35}})
    lower = in_2100(Scenario("lower", "spain-2019", [news]))
    assert lower["taxes_to_gdp"] * lower["gdp"] > labour["taxes_to_gdp"] * labour["gdp"]


def test_under_the_rule_only_the_consumption_tax_finances_spains_ageing(runner):
    news = [News(2020, closure={"kind": "rule"})]
    with pytest.raises(NoEquilibriumError, match="Laffer"):
        runner.solve(Scenario("rule", "spain-2019", news))
    assert runner.solve(Scenario("rule", "spain-2019-consumption-tax", news)).aggregates["debt_to_gdp"].max() < 2.5


@pytest.mark.parametrize(
    "name", ["Japan", "USA", "Niger", "India", "China", "Brazil", "Poland", "Iceland", "Ukraine", "Rwanda"]
)
def test_varied_countries_solve(assert_equilibrium, name):
    result = record(Runner().solve(country(name)), name, 2100)
    assert_equilibrium(result)
    assert result.aggregates.loc[2019, "foreign_assets_to_gdp"] == approx(-0.317, abs=1e-6)


def test_korea_gets_a_true_diagnosis():
    """Generous pensions come to cost more than all public consumption, as a closure without a floor confirms."""
    with pytest.raises(NoEquilibriumError, match="public consumption would have to be negative") as failure:
        Runner().solve(country("KOR", "government_consumption", replacement_rate=0.8))
    assert failure.value.diagnosis.kind == "bound" and failure.value.diagnosis.year > 2030
    transfers = Runner().solve(country("KOR", "transfers", replacement_rate=0.8)).aggregates["transfers_to_gdp"]
    assert transfers.min() < 0.05 - 0.173


def test_where_growth_equals_the_interest_rate_investment_does_not_identify_depreciation():
    with pytest.raises(UnidentifiedError, match=r"depreciation.*investment_to_gdp"):
        Runner().calibrate(Scenario("young", economy={"country": "Nigeria", "calibration_year": 2019}))


def test_an_unknown_country_and_unreachable_targets_get_a_clear_error():
    with pytest.raises(InputError, match=r"economy\.country.*Portugal"):
        Scenario("typo", economy={"country": "Portugual"})
    aim = {"parameters": ["capital_tax"], "targets": ["capital_taxes_to_gdp"]}
    with pytest.raises(CalibrationError, match=r'"greedy".*capital_taxes_to_gdp'):
        Runner().calibrate(Scenario("greedy", targets={"capital_taxes_to_gdp": 0.3}, calibration=aim))
