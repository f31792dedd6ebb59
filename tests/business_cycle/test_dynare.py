"""The export, and, with `pytest -m dynare`, Dynare's results on the exported files."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import business_cycle as bc
from benchmarks.cycle_dynare import MISSING, is_available, run_dynare
from business_cycle.rems.replication import FISCAL_SHOCK, TECHNOLOGY_SHOCK
from olg_support.errors import InputError

REFORM = bc.News(quarter=3, set={"mcbar": {6: 0.76, 10: 0.77}}, shift={"tk": {8: -0.02}, "tc": {3: 0.01, 7: 0.0}})
SEPARATIONS = bc.News(scale={"s": {5: 1.1}}, shock={"em": {1: -0.1, 4: 0.05}})
# Dynare finds the steady state again from 1% away, so that it does not merely accept ours.
FIRST_ORDER = """
found.rules = oo_.dr.ghx(oo_.dr.inv_order_var, :); found.impact = oo_.dr.ghu(oo_.dr.inv_order_var, :);
found.states = oo_.dr.state_var;
options_.noprint = 1; options_.nodecomposition = 1; options_.ar = 0; options_.irf = 0;
options_.filtered_theoretical_moments_grid = 1024;
[~, oo_] = stoch_simul(M_, options_, oo_, M_.endo_names); found.raw = oo_.var;
options_.hp_filter = 1600;
[~, oo_] = stoch_simul(M_, options_, oo_, M_.endo_names); found.filtered = oo_.var;
oo_.steady_state = 1.01 * oo_.steady_state; options_.solve_tolf = 1e-12; options_.solve_tolx = 1e-14; steady;
found.rest = oo_.steady_state;
"""


@pytest.fixture
def dynare():
    if not is_available():
        pytest.skip(MISSING)
    return run_dynare


@pytest.mark.dynare
@pytest.mark.parametrize("variant", ["matching baseline", "matching ces", "rems A", "rems B", "rems C"])
def test_steady_state_solution_and_moments(dynare, variant):
    solution = bc.solve(bc.load_model(*variant.split()))
    found = dynare(solution.model, FIRST_ORDER)
    order, units = np.argsort(found["states"]), np.outer(solution.steady.units, solution.steady.units)
    assert_allclose(found["states"][order] - 1, solution.states)
    pairs = {
        "steady state": (found["rest"], solution.steady.values),
        "transition": (found["rules"][:, order], solution.transition),
        "impact": (found["impact"], solution.impact),
        "raw covariances": (found["raw"], bc.moments(solution).autocovariances[0] * units),
        "filtered covariances": (found["filtered"], bc.moments(solution, 1600).autocovariances[0] * units),
    }
    for name, (theirs, ours) in pairs.items():
        print(f"{variant}, {name}: {np.abs(theirs - ours).max():.1e}")
        assert_allclose(ours, theirs, rtol=0, atol=1e-7, err_msg=name)


@pytest.mark.dynare
@pytest.mark.parametrize(
    ("variant", "news", "quarters"),
    [
        ("matching baseline", SEPARATIONS, 300),
        ("rems B", FISCAL_SHOCK, 300),
        ("rems B", REFORM, 60),
        ("rems A", TECHNOLOGY_SHOCK, 60),
    ],
)
def test_nonlinear_paths(dynare, variant, news, quarters):
    model = bc.load_model(*variant.split())
    theirs = dynare(
        bc.Scenario(model, [news], quarters=quarters), "found.path = oo_.endo_simul(1:M_.orig_endo_nbr, :)';"
    )["path"][1:-1]
    ours = bc.perfect_foresight(bc.steady_state(model), news, quarters).values[news.quarter - 1 :]
    print(f"{variant}, path: {np.abs(theirs - ours).max():.1e}")
    assert_allclose(ours, theirs, rtol=0, atol=1e-7)


def test_export_keeps_the_order_of_operations_and_avoids_reserved_words():
    model = bc.Model(
        name="it's @#define\nx",
        variables={"end": bc.Variable("the user's 'é'", "absolute")},
        shocks={"e": bc.Shock("shock")},
        parameters={"a": bc.Parameter(2, "a")},
        shorthand={"gap": "end(-1) - e"},
        equations={"one": "end = e - gap / (a(+1) * a^a^-a) + (-a)^2 * (-e^2)"},
        steady_state=lambda _: {"end": 0.0},
    )
    text = bc.dynare_text(model)
    assert "end_ = e - (end_(-1) - e)/(a*a^(a^(-a))) + (-a)^2*(-(e^2));" in text
    assert "end_ (long_name='the users e')" in text
    assert text.startswith("// its define x, exported by olg.\n")


def test_changed_parameters_become_dated_exogenous_variables():
    text = bc.dynare_text(bc.Scenario(bc.load_model("rems"), [REFORM]))
    exogenous = text[text.index("varexo") : text.index("\nparameters")]
    assert [line.split()[0] for line in exogenous.splitlines()[1:-1]] == ["ez", "eg", "mcbar", "tc", "tk"]
    assert "tk(+1)" in text
    assert "tl(+1)" not in text
    assert "perfect_foresight_setup(periods=298);" in text
    assert "reconciled with the paper, not replicated: 11 values are fitted" in text


def test_a_chain_of_surprises_cannot_be_exported():
    with pytest.raises(InputError, match="quarters 1, 3"):
        bc.dynare_text(bc.Scenario(bc.load_model("rems"), [FISCAL_SHOCK, REFORM]))
