"""MEDEA's likelihood and short-cut solution by other routes, and with `pytest -m dynare`, by Dynare."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import solve_discrete_lyapunov
from scipy.stats import multivariate_normal

import business_cycle as bc
from benchmarks.cycle_dynare import MISSING, is_available, run_dynare
from benchmarks.estimation import dynare_estimation
from business_cycle.estimation import Posterior, load_specification, read_data, simulate_data
from business_cycle.estimation.kernels import doubling
from business_cycle.estimation.posterior import solve_at
from business_cycle.estimation.rules import first_order_rules, short_cut

BDREMS = Path(__file__).parents[4] / "shared/data/bdrems_2021_esp_quarterly.csv"
CALM = {"thp": 0.88, "sigd": 0.05, "sigmu": 0.02}


@pytest.fixture
def dynare():
    if not is_available():
        pytest.skip(MISSING)


def direct_log_likelihood(model, data):
    """From the QZ solution's autocovariances, with no filter."""
    solution = bc.solve(model, CALM)
    transition = np.zeros((len(model.variables),) * 2)
    transition[:, solution.states] = solution.transition
    impact, rows = solution.impact * solution.shock_sizes, [model.variable_index(name) for name in data]
    variance = solve_discrete_lyapunov(transition, impact @ impact.T)
    lagged = [(np.linalg.matrix_power(transition, lag) @ variance)[np.ix_(rows, rows)] for lag in range(len(data))]
    dates = range(len(data))
    covariance = np.block([[lagged[t - s] if t >= s else lagged[s - t].T for s in dates] for t in dates])
    surprises = (data.to_numpy() - solution.steady.values[rows]).ravel()
    known = ~np.isnan(surprises)
    return multivariate_normal(cov=covariance[np.ix_(known, known)]).logpdf(surprises[known])


@pytest.mark.parametrize("variant", ["interior", "fitted-fixed-rate"])
@pytest.mark.parametrize("gaps", [False, True])
def test_the_likelihood_is_the_joint_normal_density(variant, gaps):
    specification = load_specification("medea", variant)
    data = simulate_data(specification, 8, CALM)
    if gaps:
        data.iloc[2] = data.iloc[5:, 4] = np.nan
    direct = direct_log_likelihood(specification.model, data)
    assert Posterior(specification, data).log_likelihood(CALM) == pytest.approx(direct, abs=1e-5)


def test_the_short_cut_agrees_with_qz_across_the_prior():
    specification, generator, verdicts = load_specification("medea"), np.random.default_rng(0), Counter()
    draws = {name: prior.quantile(generator.random(250)) for name, prior in specification.priors.items()}
    for row in range(250):
        try:
            steady = bc.steady_state(specification.model, {name: values[row] for name, values in draws.items()})
        except bc.NoSteadyStateError:
            continue
        verdicts[short_cut(steady)[0]] += 1
        try:
            solution = bc.linearise(steady)
        except (bc.IndeterminacyError, bc.NoStableSolutionError) as error:
            with pytest.raises(type(error)):
                first_order_rules(steady)
        else:
            theirs = np.hstack([solution.transition, solution.impact])
            assert_allclose(np.hstack(first_order_rules(steady)), theirs, rtol=0, atol=1e-7 * np.abs(theirs).max())
    assert verdicts[doubling.UNIQUE] > 150
    assert verdicts[doubling.INDETERMINATE] > 3


def test_each_failure_has_its_cause():
    specification = load_specification("medea")
    posterior = Posterior(specification, simulate_data(specification, 8, CALM))

    def cause(**changes):
        values = specification.model.parameter_values({"thp": 0.88} | changes)
        log_density, found = posterior.log_density(np.array([values[name] for name in posterior.prior.names]))
        assert np.isfinite(log_density) == (not found)
        return found

    assert cause() == ""
    assert cause(thp=0.91) == "indeterminate"
    assert cause(T1=1e-4, LL=1e-4) == "no stable solution"
    assert cause(thp=0.97) == "no steady state"
    assert cause(epsp=11) == "out of range"


def test_bdrems_gives_the_papers_mean_growth():
    if not BDREMS.exists():
        pytest.skip("BDREMS is not here.")
    data = read_data(BDREMS, load_specification("medea"), start="1986Q1", end="2007Q4")
    assert data.shape == (88, 9)
    assert data.notna().all().all()
    assert 400 * data["gyobs"].mean() == pytest.approx(3.26, abs=0.1)


@pytest.mark.dynare
@pytest.mark.usefixtures("dynare")
@pytest.mark.parametrize(("variant", "gaps"), [("interior", False), ("interior", True), ("fitted-fixed-rate", False)])
def test_dynare_gives_the_same_likelihood_and_shocks(variant, gaps):
    specification = load_specification("medea", variant)
    values = CALM | {"h": 0.75, "sigA": 0.01}
    data = simulate_data(specification, 88, values)
    if gaps:
        data.iloc[10:20, 4] = data.iloc[80:, 0] = np.nan
    # Under the fixed rate the series are nearly dependent, and Dynare's multivariate filter loses 2e-5 to rounding.
    theirs = dynare_estimation(specification, data, values, univariate=variant.endswith("fixed-rate"))
    ours = Posterior(specification, data).log_likelihood(values)
    print(f"{variant}: {ours:.8f}, gap {abs(ours - theirs['log_likelihood']):.1e}")
    assert ours == pytest.approx(theirs["log_likelihood"], abs=1e-5)
    solved = solve_at(specification, values)
    shocks = solved.system.smooth(data.to_numpy()).shocks * solved.shock_sizes
    assert_allclose(shocks.T, [theirs["shocks"][name] for name in specification.model.shocks], rtol=0, atol=1e-6)


@pytest.mark.dynare
@pytest.mark.usefixtures("dynare")
def test_dynare_gives_the_same_nonlinear_path():
    start = bc.steady_state(bc.load_model("medea", "fitted-fixed-rate"))
    news = bc.News(shift={"tauc": {1: -0.01}, "gbar": {4: 0.005}})
    theirs = run_dynare(bc.Scenario(start.model, [news]), "found.path = oo_.endo_simul';")["path"][1:-1, :75]
    assert_allclose(bc.perfect_foresight(start, news).values, theirs, rtol=1e-6, atol=1e-7)
