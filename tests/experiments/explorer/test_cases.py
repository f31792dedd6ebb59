"""What each control means, against runs of scenarios that are written out in full."""

import gc
import tomllib

import numpy as np
import pytest

import olg
from experiments.explorer.answers import Explorer
from olg.results.solution import Solution


@pytest.fixture(scope="module")
def explorer():
    return Explorer("spain-2024")


@pytest.mark.parametrize(
    ("query", "entry"),
    [
        ("pension_age=1.5", {"shift": {"retirement_age": 1.5}}),
        ("replacement_rate=-10", {"scale": {"replacement_rate": 0.9}}),
        ("fertility=20", {"scale": {"fertility": 1.2}}),
        ("productivity=0.25", {"shift": {"productivity_growth": 0.0025}}),
        ("interest_rate=-1", {"shift": {"interest_rate": -0.01}}),
        ("product_markup=-2&labour_markup=3", {"shift": {"product_markup": -0.02, "labour_markup": 0.03}}),
        ("spending=-1", {"shift": {"government_consumption": -0.01}}),
        ("closure=constant-debt", {"closure": {"kind": "constant-debt", "target": "current"}}),
        ("instrument=pension_factor", {"closure": {"instrument": "pension_factor"}}),
    ],
)
def test_a_control_writes_its_news(explorer, query, entry):
    written = tomllib.loads(explorer.scenario(f"{query}&year=2030&phase_in=0")["text"])
    assert (written["extends"], written["news"]) == ("spain-2024", [{"year": 2030, **entry}])


def test_more_news_can_be_added_to_the_scenario_file(explorer):
    text = explorer.scenario("pension_age=1")["text"] + "\n[[news]]\nyear = 2040\n"
    assert [entry["year"] for entry in tomllib.loads(text)["news"]] == [2027, 2040]


def test_the_pyramid_and_natives_welfare_are_those_of_a_whole_run(explorer, tmp_path):
    query = "immigration=2&pension_age=1"
    (tmp_path / "case.toml").write_text(explorer.scenario(query)["text"])
    baseline, result = olg.run_all(tmp_path / "case.toml").values()
    case = explorer.case(query)["case"]

    natives = result.tables["welfare"].query("entry_age == entry_age.min()")
    assert case["born"] == natives["birth_year"].tolist()
    np.testing.assert_allclose(case["gains"], 100 * natives["gain"], atol=1e-4)
    np.testing.assert_allclose(case["people"][2050], result.population[2050 - 2024] / 1000, atol=1e-4)
    gap = 100 * (result.aggregates["output_per_head"] / baseline.aggregates["output_per_head"] - 1)
    np.testing.assert_allclose(case["gaps"]["output_per_head"], gap, atol=1e-4)
    arrivals = (result.aggregates - baseline.aggregates).loc[2037:2100, "net_migration"]
    np.testing.assert_allclose(arrivals, 2 * baseline.population[0].sum() / 1000, rtol=1e-4)


def test_the_fiscal_gap_reaches_the_debt_that_its_label_names(explorer):
    case = explorer.case("closure=fiscal-gap")["case"]
    assert "60% in 2070" in case["words"]
    assert case["levels"]["debt_to_gdp"][case["years"].index(2070)] == pytest.approx(60, abs=1e-3)


def test_a_textbook_economy_offers_only_what_it_can_take(explorer):
    answer = explorer.case("economy=fehr-kindermann&immigration=2&replacement_rate=-20")
    controls = {it["name"]: it for it in answer["economy"]["controls"]}
    assert not controls.keys() & {"immigration", "fertility", "interest_rate"}
    assert controls["product_markup"]["low"] == 0 and "gradual" not in controls["closure"]["options"]
    assert answer["settings"] == {"replacement_rate": -20} and '"immigration"' in answer["remarks"][0]
    assert answer["case"]["words"] == "Replacement rate -20%; from period 1."
    assert answer["case"]["gaps"]["pensions_to_gdp"][-1] < -1


def test_cases_do_not_pile_up_in_memory(explorer):
    def solutions_after(ages):
        for age in ages:
            assert "case" in explorer.case(f"pension_age={age / 4}")
        gc.collect()
        return sum(type(it) is Solution for it in gc.get_objects())

    assert solutions_after(range(1, 6)) >= solutions_after(range(6, 20))
