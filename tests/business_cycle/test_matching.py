"""The matching model against Fonseca and Muñoz."""

import pytest
from numpy.testing import assert_allclose

import business_cycle as bc
from business_cycle.matching.replication import required_matching_shock

MODEL, CES = bc.load_model("matching"), bc.load_model("matching", "ces")


@pytest.fixture(scope="module")
def filtered():
    return bc.moments(bc.solve(MODEL), hp_filter=1600)


@pytest.mark.parametrize(
    ("name", "volatility", "correlation"),
    [
        ("C", 0.48, 0.94),
        ("I", 2.44, 0.98),
        ("N", 0.74, 0.48),
        ("U", 3.73, -0.48),
        ("V", 12.79, -0.04),
        ("prod", 0.91, 0.7),
    ],
)
def test_table_3(filtered, name, volatility, correlation):
    spread = filtered.standard_deviations
    assert spread[name] / spread["Y"] == pytest.approx(volatility, rel=0.05 if name == "U" else 0.02)
    assert filtered.correlation(name, "Y") == pytest.approx(correlation, abs=0.015)


def test_table_4(filtered):
    computed = [filtered.correlation("V", "U", lead) for lead in range(-4, 5)]
    assert_allclose(computed, [-0.51, -0.50, -0.41, -0.19, 0.23, 0.45, 0.53, 0.52, 0.47], atol=0.01)


def test_vacancies_follow_output_with_productivity_shocks_alone():
    assert bc.moments(bc.solve(MODEL), 1600, shocks=["eA"]).correlation("V", "Y") >= 0.99


def test_roots_and_responses():
    solution = bc.solve(MODEL)
    assert_allclose(solution.roots, [0.7025, 0.8789, 0.9588, 0.9731, 1.0326, 1.1433], atol=5e-5)
    response = 100 * solution.impulse_response("em", 0.01).loc[[1, 2, 3, 4, 5, 9, 21]]
    assert_allclose(response["U"], [0, -0.113, -0.179, -0.213, -0.227, -0.191, -0.049], atol=6e-4)
    assert_allclose(response["V"], [0.941, 0.540, 0.274, 0.100, -0.010, -0.142, -0.042], atol=6e-4)


@pytest.mark.parametrize("model", [MODEL, CES], ids=repr)
def test_calibration_meets_new_targets_and_news_leaves_it_alone(model):
    rest = bc.steady_state(model, {"target_employment": 0.9, "target_tightness": 0.1, "target_hiring_cost": 0.005})
    assert_allclose([rest["Y"], rest["N"], rest["theta"], rest.parameters["omega"] * rest["V"]], [1, 0.9, 0.1, 0.005])
    after = bc.long_run(rest, {"s": 0.025})
    assert after["N"] < 0.89
    assert after.parameters["H0"] == rest.parameters["H0"]


def test_ces_tends_to_cobb_douglas():
    assert_allclose(bc.solve(CES, {"sigma": 1.0001}).impact, bc.solve(MODEL).impact, rtol=1e-3, atol=1e-12)
    with pytest.raises(bc.ParameterError, match='variant "baseline"'):
        bc.solve(CES, {"sigma": 1})


def test_less_substitution_needs_a_smaller_matching_shock():
    low, high = (required_matching_shock(bc.solve(CES, {"sigma": sigma}), 0.74) for sigma in (0.5, 2))
    assert low < 0.12 < high
    spread = bc.moments(bc.solve(CES, {"sigma": 0.5, "sdm": low}), 1600).standard_deviations
    assert spread["N"] / spread["Y"] == pytest.approx(0.74)


def test_replication_is_computed_and_can_fail(monkeypatch):
    def verdicts():
        return [cell for table in bc.replicate("matching").tables.values() for cell in table.get("verdict", [])]

    assert [verdict.split()[0] for verdict in verdicts()] == ["within"] * 21
    monkeypatch.setitem(MODEL.defaults, "rhom", 0.3)
    assert sum(verdict.startswith("MISS") for verdict in verdicts()) > 10
