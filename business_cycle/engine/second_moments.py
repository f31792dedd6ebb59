"""Exact second moments of the first-order solution, raw or after the Hodrick-Prescott filter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from business_cycle.engine.first_order import Solution
from business_cycle.engine.model import Model
from olg_support.arrays import Floats
from olg_support.errors import InputError, SolveError
from olg_support.validation import whole

NEGLIGIBLE_DEVIATION = 1e-11


@dataclass(frozen=True, eq=False)
class Moments:
    """Moments of deviations (to first order, of logs for "relative" variables).

    `autocovariances[j, a, b]` is E[a(t+j) b(t)], and `variance_by_shock[a, s]` is the variance that s gives a.
    A variable that never moves has NaN for its correlations and shares.
    """

    model: Model
    autocovariances: Floats
    variance_by_shock: Floats

    @property
    def _spread(self) -> Floats:
        spread = np.sqrt(np.maximum(self.autocovariances[0].diagonal(), 0))
        return np.where(spread > NEGLIGIBLE_DEVIATION * spread.max(), spread, np.nan)

    @property
    def standard_deviations(self) -> pd.Series:
        """By variable, as fractions."""
        return pd.Series(np.nan_to_num(self._spread), index=list(self.model.variables), name="standard_deviation")

    @property
    def variance_shares(self) -> pd.DataFrame:
        """The share of each variable's variance (a row) that each shock (a column) causes."""
        shares = self.variance_by_shock / self._spread[:, None] ** 2
        return pd.DataFrame(shares, index=list(self.model.variables), columns=list(self.model.shocks))

    def correlations(self, lead: int = 0) -> pd.DataFrame:
        """corr(row(t + lead), column(t))."""
        if abs(lead) >= len(self.autocovariances):
            raise InputError(f"A lead of {lead} needs moments computed with lags={abs(lead)} or more.")
        covariances = self.autocovariances[lead] if lead >= 0 else self.autocovariances[-lead].T
        names = list(self.model.variables)
        return pd.DataFrame(covariances / np.outer(self._spread, self._spread), index=names, columns=names)

    def correlation(self, first: str, second: str, lead: int = 0) -> float:
        """corr(first(t + lead), second(t))."""
        position = self.model.variable_index(first), self.model.variable_index(second)
        return float(self.correlations(lead).to_numpy()[position])


def _stationary_covariance(transition: Floats, noise: Floats) -> Floats:
    """Sums 2^40 quarters by doubling. SciPy's solver leaves rounding noise in states that no shock reaches."""
    for _ in range(40):
        noise = noise + transition @ noise @ transition.T
        transition = transition @ transition
    return noise


def _raw(transition: Floats, impact: Floats, states: Floats, lags: int) -> tuple[Floats, Floats]:
    """With y = transition x + impact e and x(+1) = `states` y, by the Lyapunov equation of each shock."""
    own = states @ transition
    by_shock = np.zeros((impact.shape[1], len(impact), len(impact)))
    for covariance, column in zip(by_shock, impact.T, strict=True):
        covariance += np.outer(column, column)
        covariance += transition @ _stationary_covariance(own, states @ covariance @ states.T) @ transition.T
    autocovariances = [by_shock.sum(axis=0)]
    for _ in range(lags):
        autocovariances.append(transition @ (states @ autocovariances[-1]))
    return np.array(autocovariances), by_shock.diagonal(axis1=1, axis2=2).T


def _filtered(
    transition: Floats, impact: Floats, states: Floats, trends: Floats, lags: int, smoothing: float, points: int
) -> tuple[Floats, Floats]:
    """Integrates the filtered spectrum over (0, pi) at `points` midpoints, which avoid a unit root's pole at zero."""
    own, push = states @ transition, states @ impact
    autocovariances, by_shock = np.zeros((lags + 1, len(impact), len(impact))), np.zeros(impact.shape)
    for frequencies in np.array_split((np.arange(points) + 0.5) * np.pi / points, max(points // 512, 1)):
        penalty = 4 * smoothing * (1 - np.cos(frequencies)) ** 2
        lagged = np.linalg.solve(np.exp(1j * frequencies)[:, None, None] * np.eye(len(own)) - own, push[None])
        transfer = (penalty / (1 + penalty))[:, None, None] * (transition @ lagged + impact)
        if trends.any():  # A trend is the sum of its growth, and the filter removes that unit root.
            transfer += trends @ transfer / (1 - np.exp(-1j * frequencies))[:, None, None]
        by_shock += (np.abs(transfer) ** 2).sum(axis=0)
        wide = transfer.transpose(1, 0, 2).reshape(len(impact), -1)
        for lag in range(lags + 1):
            phases = np.repeat(np.exp(1j * lag * frequencies), impact.shape[1])
            autocovariances[lag] += ((wide * phases) @ wide.conj().T).real
    return autocovariances / points, by_shock / points


def moments(
    solution: Solution,
    hp_filter: float | None = None,
    lags: int = 4,
    shocks: Sequence[str] | None = None,
    *,
    with_trend: bool = False,
) -> Moments:
    """Population moments. `hp_filter` is the smoothing parameter (1600 is usual); `shocks` keeps only those named.

    A variable in `model.trends` is divided by its trend. `with_trend` filters the variable itself, as one filters data.
    `volatility_warnings` says whether the moments are believable.
    """
    model, units = solution.model, solution.steady.units
    lags = whole(lags, "lags", 0)
    if hp_filter is not None and not 0 < hp_filter < math.inf:
        raise InputError(f"hp_filter is {hp_filter}, but must be positive. 1600 is usual for quarters.")
    sizes = solution.shock_sizes
    if shocks is not None:
        sizes = sizes * np.isin(np.arange(len(sizes)), [model.shock_index(name) for name in shocks])
    system = (
        solution.transition / units[:, None],
        solution.impact * sizes / units[:, None],
        np.diag(units)[solution.states],
    )
    trends = model.trend_exponents * with_trend
    if hp_filter is None:
        if trends.any():
            raise InputError(f"{model.title} has a random trend, so with_trend needs the HP filter. Give hp_filter.")
        if solution.has_unit_root:
            raise SolveError(f"{model.title} has a unit root, so raw variances are infinite. Use the HP filter.")
        return Moments(model, *_raw(*system, lags))

    # The rule converges geometrically, but slowly for a lightly damped cycle, so the grid doubles until it settles.
    points = max(256, 4 * lags)
    coarse = _filtered(*system, trends, 0, hp_filter, points // 2)[1]
    while points <= 2**17:
        autocovariances, by_shock = _filtered(*system, trends, lags, hp_filter, points)
        if np.allclose(by_shock, coarse, rtol=1e-9, atol=1e-18 * by_shock.max(initial=0)):
            return Moments(model, autocovariances, by_shock)
        coarse, points = by_shock, 2 * points
    raise SolveError(f"{model.title} has a cycle that barely decays, so its filtered variances do not converge.")
