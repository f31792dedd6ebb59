"""Forecasts and impulse responses, with bands that carry the uncertainty about the parameters."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from business_cycle.estimation.history import smoothed_draws
from business_cycle.estimation.posterior import solve_at
from business_cycle.estimation.result import DRAWS, LEVEL, Estimate, bands
from business_cycle.estimation.state_space import normal_draws
from olg_support.validation import whole

LONGEST = 200
FUTURES = 20_000


def forecast(
    estimate: Estimate, quarters: int = 12, *, draws: int = DRAWS, level: float = LEVEL, seed: int = 0
) -> pd.DataFrame:
    """The observed series after the sample. Bands cover the parameters, the last state, and future shocks."""
    quarters = whole(quarters, "quarters", 1, LONGEST)
    generator, paths = np.random.default_rng(whole(seed, "seed", 0)), []
    available = min(draws, estimate.chains.log_densities.size)
    for _, solved, smoothed in smoothed_draws(estimate, draws):
        system, pairs = solved.system, max(1, FUTURES // (2 * available))
        expected = system.mean + system.deviations(smoothed.last_state, np.zeros((quarters, len(solved.shock_sizes))))
        shocks = generator.standard_normal((quarters, pairs, len(solved.shock_sizes)))
        surprises = system.deviations(normal_draws(smoothed.last_covariance, pairs, generator), shocks)
        surprises += generator.standard_normal(surprises.shape) * np.sqrt(system.error_variances)
        # Mirror images leave the mean free of simulation noise.
        paths += [expected + surprises.swapaxes(0, 1), expected - surprises.swapaxes(0, 1)]
    dates = pd.period_range(estimate.data.index[-1] + 1, periods=quarters)
    return bands(np.concatenate(paths), dates, list(estimate.data.columns), level)


def responses(
    estimate: Estimate,
    shock: str,
    variables: Sequence[str] = (),
    quarters: int = 20,
    *,
    draws: int = DRAWS,
    level: float = LEVEL,
) -> pd.DataFrame:
    """Deviations, as fractions, after one standard deviation; of the observed series unless others are named."""
    quarters = whole(quarters, "quarters", 1, LONGEST)
    model, names = estimate.specification.observed_model, list(dict.fromkeys(variables or estimate.data.columns))
    index, rows = model.shock_index(shock), [model.variable_index(name) for name in names]
    paths = []
    for values in estimate.spread_draws(draws):
        solved = solve_at(estimate.specification, values)
        path = [solved.impact[:, index]]
        for _ in range(quarters - 1):
            path.append(solved.transition @ path[-1][model.compiled.states])
        paths.append((np.array(path) / solved.steady.units)[:, rows])
    return bands(np.array(paths), pd.RangeIndex(1, quarters + 1), names, level)
