"""The estimator on simulated data, and everything that follows from an estimate."""

import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import business_cycle as bc
from business_cycle import estimation
from business_cycle.estimation import Observable, Posterior, Prior, diagnostics
from business_cycle.estimation.posterior import solve_at
from business_cycle.estimation.printing import cautions
from olg_support.errors import InputError, SolveError


def test_known_parameters_are_recovered_within_narrow_intervals(fitted, truth):
    draws = fitted.draws
    for name, value in truth.items():
        prior = fitted.specification.all_priors[name]
        lower, upper = draws[name].quantile([0.005, 0.995])
        assert lower < value < upper, name
        assert upper - lower < 0.4 * (prior.quantile(0.995) - prior.quantile(0.005)), name


def test_no_draw_is_above_the_mode(fitted):
    heights = [fitted.posterior.log_density(values)[0] for values in fitted.values[0, ::15]]
    assert fitted.mode.log_density - 2 < max(heights) <= fitted.mode.log_density
    unchecked = estimation.Convergence(True, "")
    assert cautions(fitted, unchecked) == []
    too_low = replace(fitted, mode=replace(fitted.mode, log_density=fitted.mode.log_density - 3))
    assert "missed a peak" in cautions(too_low, unchecked)[0]


def test_indeterminate_draws_are_rejected_and_counted(specification, fitted):
    """With inflation alone the response is barely identified, so the chain presses on the Taylor principle."""
    priors, observables = {"response": Prior("uniform", lower=0.5, upper=1.05)}, {"inflation": Observable()}
    narrow = replace(specification, priors=priors, observables=observables)
    found = estimation.estimate(narrow, fitted.data[:12], estimation.Sampling(1, 200, 400), searches=1, workers=1)
    assert 1 < found.draws["response"].min() < 1.005
    assert found.chains.impossible["indeterminate"] > 30
    assert set(found.chains.impossible) == {"indeterminate"}


@pytest.mark.parametrize("series", ["growth", "rate"])
def test_decompositions_sum_to_the_data(fitted, series):
    by_shock = estimation.decompose(fitted, series, by_shock=True, draws=10)
    grouped = estimation.decompose(fitted, series, draws=10)
    for parts in (by_shock, grouped):
        assert_allclose(parts.drop(columns="data").sum(axis=1), fitted.data[series], atol=1e-10)
    assert_allclose(grouped["private"], by_shock["e_demand"] + by_shock["e_cost"])
    assert ("measurement error" in grouped) == (series == "growth")


def test_the_trend_is_credited_to_the_shock_that_drifts(fitted):
    plain = replace(fitted, posterior=Posterior(replace(fitted.specification, drifts={}), fitted.data))
    with_drift, without = (estimation.decompose(each, by_shock=True, draws=5) for each in (fitted, plain))
    assert "steady state" not in with_drift
    assert_allclose(with_drift["e_cost"], without["e_cost"] + without["steady state"], atol=1e-10)


def test_the_smoothed_policy_shock_is_the_rules_residual(fitted):
    response = np.mean([values["response"] for values in fitted.spread_draws(10)])
    residual = fitted.data["rate"] - response * fitted.data["inflation"]
    assert_allclose(estimation.smoothed_shocks(fitted, 10)["e_rate"], residual, atol=1e-10)


def test_removing_a_shock_removes_its_contribution(fitted):
    change = estimation.counterfactual(fitted, "e_demand", scale=0, draws=10).loc["rate"]
    parts = estimation.decompose(fitted, "rate", by_shock=True, draws=10)
    assert_allclose(change["counterfactual"], parts["data"] - parts["e_demand"], atol=1e-10)


def test_a_shock_can_steer_a_series_between_two_dates(fitted):
    span = {"start": "1990Q1", "end": "1991Q4", "draws": 5}
    change = estimation.counterfactual(fitted, "e_cost", series="inflation", shift=0.01, **span).loc[
        "inflation", "mean"
    ]
    assert (change[:"1989Q4"] == 0).all()
    assert_allclose(change["1990Q1":"1991Q4"], 0.01)
    assert 0 < change["1992Q1"] < 0.01


def test_responses_at_one_draw_are_the_engines(fitted):
    values = next(fitted.spread_draws(1))
    del values["error_growth"]
    expected = bc.solve(fitted.specification.model, values).impulse_response("e_demand", quarters=6)["gap"]
    assert_allclose(estimation.responses(fitted, "e_demand", ["gap"], 6, draws=1)["mean"], expected)
    band = estimation.responses(fitted, "e_demand", ["gap"], 1, draws=50).iloc[0]
    assert band["lower"] < band["median"] < band["upper"]


def test_forecast_bands_run_from_the_predictive_to_the_stationary_distribution(fitted):
    values, data = next(fitted.spread_draws(1)), fitted.data.to_numpy()
    system = solve_at(fitted.specification, values).system
    bands = estimation.forecast(fitted, 60, draws=1, level=0.6827).loc["growth"]
    assert bands.index[0] == fitted.data.index[-1] + 1
    # The likelihood of one more observation is a parabola, whose peak and curvature are the forecast's.
    below, at, above = (system.log_likelihood(np.vstack([data, [value, np.nan, np.nan]])) for value in (-1, 0, 1))
    variance = 1 / (2 * at - below - above)
    assert bands["mean"].iloc[0] == pytest.approx(variance * (above - below) / 2, abs=1e-8)
    widths = (bands["upper"] - bands["lower"]) / 2
    assert widths.iloc[0] == pytest.approx(np.sqrt(variance), rel=0.03)
    stationary = bc.moments(bc.solve(fitted.specification.observed_model, {k: values[k] for k in list(values)[:-1]}))
    total = stationary.autocovariances[0][-1, -1] + values["error_growth"] ** 2
    assert widths.iloc[-1] == pytest.approx(np.sqrt(total), rel=0.03)


def test_chains_that_disagree_are_reported_as_not_converged(fitted):
    pytest.importorskip("arviz")
    independent = np.random.default_rng(0).standard_normal(fitted.chains.positions.shape)
    assert estimation.convergence(replace(fitted, chains=replace(fitted.chains, positions=independent))).converged
    independent[0, :, 2] += 1
    checked = estimation.convergence(replace(fitted, chains=replace(fitted.chains, positions=independent)))
    assert not checked.converged
    assert checked.verdict.startswith("NOT CONVERGED: 1 of 6")
    assert "(persistence)" in checked.verdict


def test_without_arviz_convergence_is_not_claimed(fitted, monkeypatch):
    monkeypatch.setattr(diagnostics, "find_spec", lambda _: None)
    checked = estimation.convergence(fitted)
    assert not checked.converged
    assert ".[bayes]" in checked.verdict


def test_a_users_own_model_is_stored_and_needed_again(fitted, tmp_path):
    path = estimation.save_estimate(fitted, tmp_path / "small.h5")
    pd.testing.assert_frame_equal(estimation.load_estimate(path, fitted.specification.model).draws, fitted.draws)
    with pytest.raises(InputError, match="not a built-in model"):
        estimation.load_estimate(path)
    model = fitted.specification.model
    other = replace(model, equations={**model.equations, "cost shifter": "cost = 0.8*cost(-1) + e_cost"})
    with pytest.raises(InputError, match="another posterior density"):
        estimation.resume(path, draws=2200, model=other, workers=1)


def test_workers_give_the_same_draws_of_a_model_made_of_lambdas(specification, fitted):
    data, sampling = fitted.data[:12], estimation.Sampling(3, 200, 20)
    narrow = replace(specification, priors={"slope": specification.priors["slope"]})
    alone, shared = (estimation.estimate(narrow, data, sampling, searches=2, workers=count) for count in (1, 2))
    assert np.array_equal(alone.mode.peaks, shared.mode.peaks)
    assert np.array_equal(alone.values, shared.values)


def test_hopeless_estimations_say_why(specification, fitted):
    passive = replace(specification, priors={"response": Prior("uniform", lower=0.1, upper=0.9)})
    with pytest.raises(SolveError, match="1000 indeterminate"):
        estimation.find_mode(passive, fitted.data, workers=1)
    lock, rest = threading.Lock(), specification.model.steady_state
    locked = replace(specification.model, steady_state=lambda parameters: lock and rest(parameters))
    with pytest.raises(InputError, match="workers=1"):
        estimation.find_mode(replace(specification, model=locked), fitted.data, workers=2)
    with pytest.raises(InputError, match="not a span within the sample"):
        estimation.counterfactual(fitted, "e_cost", scale=0, start="1900Q1")
    with pytest.raises(InputError, match="jump from 1986Q4 to 1987Q2"):
        Posterior(specification, fitted.data.drop(pd.Period("1987Q1")))
