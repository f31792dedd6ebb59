"""The filter and smoother against the multivariate normal distribution of the whole sample, written out."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import block_diag, solve_discrete_lyapunov
from scipy.stats import multivariate_normal

from business_cycle.estimation import StateSpace
from olg_support.errors import SolveError

STATES, SHOCKS, SERIES, QUARTERS = 6, 4, 3, 12


@pytest.fixture
def system():
    random = np.random.default_rng(0).standard_normal
    transition = random((STATES, STATES))
    transition *= 0.97 / np.abs(np.linalg.eigvals(transition)).max()
    return StateSpace(
        transition,
        random((STATES, SHOCKS)),
        random(SERIES),
        random((SERIES, STATES)),
        random((SERIES, SHOCKS)),
        np.array([0.0, 0.3, 0.0]),
    )


def written_out(system):
    """The data and the last state as linear maps of (opening state, shocks, errors), and the covariance of those."""
    covariance = block_diag(
        solve_discrete_lyapunov(system.transition, system.impact @ system.impact.T),
        np.eye(QUARTERS * SHOCKS),
        np.diag(np.tile(system.error_variances, QUARTERS)),
    )
    state, shocks, errors = np.split(np.eye(len(covariance)), [STATES, STATES + QUARTERS * SHOCKS])
    rows = []
    for shock, error in zip(np.split(shocks, QUARTERS), np.split(errors, QUARTERS), strict=True):
        rows.append(system.loading @ state + system.direct @ shock + error)
        state = system.transition @ state + system.impact @ shock
    return np.vstack(rows), state, covariance


@pytest.mark.parametrize("gaps", [False, True])
def test_likelihood_and_smoother_match_the_joint_normal(system, gaps):
    data = system.simulate(QUARTERS, np.random.default_rng(1))
    if gaps:
        data[0, 1] = data[4] = data[7:, 2] = np.nan
    to_data, to_last_state, covariance = written_out(system)
    known = ~np.isnan(data.ravel())
    to_data, surprises = to_data[known], (data - system.mean).ravel()[known]
    data_covariance = to_data @ covariance @ to_data.T
    direct = multivariate_normal(cov=data_covariance).logpdf(surprises)
    gain = covariance @ to_data.T @ np.linalg.inv(data_covariance)

    smoothed = system.smooth(data)
    assert system.log_likelihood(data) == pytest.approx(direct, abs=1e-8)
    assert smoothed.log_likelihood == pytest.approx(direct, abs=1e-8)
    ours = np.concatenate([smoothed.opening_state, smoothed.shocks.ravel(), smoothed.errors.ravel()])
    assert ours == pytest.approx(gain @ surprises, abs=1e-8)
    assert smoothed.last_state == pytest.approx(to_last_state @ gain @ surprises, abs=1e-8)
    remaining = to_last_state @ (covariance - gain @ to_data @ covariance) @ to_last_state.T
    assert smoothed.last_covariance == pytest.approx(remaining, abs=1e-8)


def test_the_two_filters_agree_on_a_long_sample(system):
    data = system.simulate(2000, np.random.default_rng(2))
    assert system.log_likelihood(data) == pytest.approx(system.smooth(data).log_likelihood, abs=1e-7)


def test_a_repeated_series_or_a_unit_root_has_no_likelihood(system):
    data = system.simulate(QUARTERS, np.random.default_rng(3))
    repeated = replace(system, loading=system.loading[[0, 1, 0]], direct=system.direct[[0, 1, 0]])
    for broken in (repeated, replace(system, transition=np.eye(STATES))):
        assert broken.log_likelihood(data) == -np.inf
        with pytest.raises(SolveError, match="no likelihood"):
            broken.smooth(data)
