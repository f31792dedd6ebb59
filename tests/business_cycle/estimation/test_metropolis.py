"""The sampler on densities whose moments are known."""

from collections import deque

import numpy as np
import pytest
from scipy import stats

from business_cycle.estimation.chains import Sampling, run_rounds, start_chains
from olg_support.errors import InputError
from olg_support.processes import Workers


def skewed_with_a_wall(position):
    """A half-normal, the log of a gamma(2) variable, and a narrow normal that follows the second."""
    walled, skewed, follower = position
    if walled < 0:
        return -np.inf, "wall"
    return -0.5 * walled**2 + 2 * skewed - np.exp(skewed) - 0.5 * ((follower - skewed) / 0.05) ** 2, ""


def sample(sampling):
    with Workers(lambda: skewed_with_a_wall, 1, str, "") as workers:
        chains = start_chains(skewed_with_a_wall, np.ones(3), np.eye(3), sampling)
        return deque(run_rounds(chains, workers), maxlen=1)[0]


def test_chains_have_the_right_distribution_and_count_the_wall():
    chains = sample(Sampling(chains=2, warmup=4000, draws=20_000, thin=1))
    walled, skewed, follower = chains.positions.reshape(-1, 3).T
    assert stats.kstest(walled, stats.halfnorm.cdf).statistic < 0.025
    assert stats.kstest(skewed, stats.loggamma(2).cdf).statistic < 0.025
    assert np.std(follower - skewed) == pytest.approx(0.05, rel=0.04)
    assert walled.min() >= 0
    assert chains.impossible["wall"] > 1000
    moved = (np.diff(chains.positions[:, :, 0]) != 0).mean(axis=1)
    assert chains.acceptance_rates == pytest.approx(moved, abs=1e-3)
    assert moved.min() > 0.2


def test_seeds_decide_the_chains_and_thinning_only_selects():
    every = sample(Sampling(chains=2, warmup=200, draws=450, thin=1, seed=5)).positions
    assert np.array_equal(sample(Sampling(2, 200, 450, thin=7, seed=5)).positions, every[:, 6::7])
    assert not np.array_equal(every[0], every[1])
    assert not np.array_equal(sample(Sampling(2, 200, 450, thin=1, seed=6)).positions, every)


@pytest.mark.parametrize("settings", [{"chains": 0}, {"draws": 1.5}, {"seed": -1}, {"draws": 5, "thin": 6}])
def test_impossible_settings_are_refused(settings):
    with pytest.raises(InputError):
        Sampling(**settings)
