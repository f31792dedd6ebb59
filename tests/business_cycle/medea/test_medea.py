"""MEDEA against the paper's figures, and its paths against their steady states and first-order responses."""

import numpy as np
import pytest

import business_cycle as bc
from business_cycle import medea
from business_cycle.medea.published import BASELINE, LONG_RUN, LONG_RUN_ROWS
from business_cycle.medea.replication import MISS
from experiments.cli.main import main
from olg_support.errors import InputError


def rest(variant=None, **parameters):
    return bc.steady_state(bc.load_model("medea", variant), parameters)


@pytest.fixture(scope="module")
def replication():
    return bc.replicate("medea")


def table(replication, opening):
    return next(frame for title, frame in replication.tables.items() if title.startswith(opening))


def misses(frame):
    return list(frame.iloc[:, 0][frame["reproduced"] == MISS])


def test_the_baseline_of_table_9(replication):
    baseline = table(replication, "Table 9: baseline")
    assert list(baseline["fitted"]) == pytest.approx(BASELINE, abs=0.001)
    assert misses(baseline) == []


def test_sixteen_long_run_columns_hold_and_the_domestic_markup_does_not():
    percent = 100 * medea.long_run_effects(rest("fitted"))
    margins = [0.06 if row == "T" else 0.02 for row in LONG_RUN_ROWS]
    holds = {
        name: ((percent.loc[name] - list(published)).abs() <= margins).all() for name, published in LONG_RUN.items()
    }
    assert len(holds) == 17
    assert [name for name in holds if not holds[name]] == ["domestic-markup"]


def test_the_33_signs_hold_and_every_miss_is_marked(replication):
    signs = table(replication, "Section 6.1: signs")
    assert len(signs) == 33
    assert (np.where(signs["published"] == "rises", 1, -1) * signs["fitted"] > 0).all()
    assert misses(table(replication, "Tables 9 and 10")) == ["domestic-markup"]
    assert misses(table(replication, "Table 6")) == ["M/y", "x/y", "T/y"]
    multipliers = table(replication, "Section 6.1: impact")
    assert list(multipliers["fitted"]) == pytest.approx([0.869, 0.865], abs=5e-4)
    assert len(misses(multipliers)) == 2


def test_the_command_prints_both_figures(capsys, monkeypatch, replication):
    monkeypatch.setattr(bc, "replicate", lambda _: replication)
    assert main(["cycle", "replicate", "medea"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert f"Taylor rule just under 0.8 0.869 {MISS}" in lines
    assert any(line.startswith("capital-tax published 0.36 0.16 0.82") for line in lines)
    assert any(line.startswith("fitted 0.364 0.162 0.824") for line in lines)


def test_only_the_fitted_sets_have_fitted_values():
    for variant, model in medea.FAMILY.variants.items():
        fitted = {name for name, parameter in model.parameters.items() if parameter.fitted}
        is_published = variant.startswith(("mode", "mean"))
        assert fitted == (set() if is_published else {"PIbar", "LA", "Lmu"})
        assert model.label.startswith("Published" if is_published else "Fitted")


@pytest.mark.parametrize(("variant", "edge"), [("mode", 0.9030), ("fitted", 0.9040), ("mean", 0.8777)])
def test_the_edge_of_determinacy_exists_only_under_the_taylor_rule(variant, edge):
    bc.linearise(rest(variant, thp=edge - 2e-4))
    bc.linearise(rest(f"{variant}-fixed-rate", thp=edge + 2e-4))
    with pytest.raises(bc.IndeterminacyError):
        bc.linearise(rest(variant, thp=edge + 2e-4))


@pytest.mark.parametrize(
    ("variant", "shock", "percent"),
    [
        ("fitted", "e_mu", [2.6570, -1.2349, 1.7488, 4.4511, -0.6326, 5.0249, 6.3183, 0.4588, 0.2501]),
        ("fitted", "e_PIW", [0.0253, 0.0002, 0.0344, 0.0396, 0.0388, 2.3632, 1.6141, -0.0288, 0.0019]),
        ("fitted-fixed-rate", "e_yW", [4.6207, 1.5712, 1.2834, 6.7422, 5.2860, 1.5737, 14.3570, 0.1013, -3.0602]),
        ("fitted-fixed-rate", "e_RW", [-0.0143, -0.0260, -0.0206, -0.0203, -0.0643, -0.0241, 0.0086, -0.0011, 0.0925]),
    ],
)
def test_impact_responses_match_a_separate_implementation(variant, shock, percent):
    impact = medea.growth_responses(bc.linearise(rest(variant)), shock).iloc[0]
    assert list(100 * impact) == pytest.approx(percent, abs=1e-4)


@pytest.mark.parametrize("variant", ["interior", "fitted-fixed-rate"])
def test_a_lower_markup_leads_to_its_long_run(variant):
    start = rest(variant)
    path = bc.perfect_foresight(start, medea.lower_markup(start, 0.01))
    before, after = (point.parameters["epsp"] for point in (start, path.end))
    assert before / (before - 1) - after / (after - 1) == pytest.approx(0.01)
    assert path.residual < 1e-8
    assert path.levels["y"].iloc[-1] == pytest.approx(path.end["y"], rel=1e-4)
    assert 0 < path.deviations["y"].iloc[0] < path.deviations["y"].iloc[-1]


@pytest.mark.parametrize("quarters", [None, 8])
def test_public_consumption_rises_at_once_by_its_share_of_gdp(quarters):
    start = rest()
    path = bc.perfect_foresight(start, medea.higher_public_consumption(0.01, quarters), 200)
    rise = (path.levels["g"] - start["g"]) / start["y"]
    assert list(rise[:12]) == pytest.approx([0.01] * 8 + [0.0 if quarters else 0.01] * 4, abs=1e-9)
    assert 0.005 < path.deviations["y"].iloc[0] < 0.012
    assert (path.end["y"] > start["y"]) == (quarters is None)


def test_a_tiny_shock_follows_the_first_order_response():
    start = rest()
    path = bc.perfect_foresight(start, bc.News(shock={"e_A": {1: 1e-5}}), 800)  # A root of 1.004 needs a long horizon.
    linear = bc.linearise(start).impulse_response("e_A", 1e-5, 20)
    assert path.deviations.loc[:20].to_numpy() / 1e-5 == pytest.approx(linear.to_numpy() / 1e-5, abs=2e-3)


def test_impossible_requests_are_explained():
    with pytest.raises(bc.NoSteadyStateError, match=r"domestic prices \(thp\) are reset too rarely"):
        rest(thp=0.97)
    with pytest.raises(InputError, match="cannot fall by 1"):
        medea.lower_markup(rest(), 1.0)
    with pytest.raises(InputError, match='Did you mean "capital-tax"'):
        medea.paper_experiment(rest(), "capital tax")
