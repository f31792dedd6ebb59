"""A linear Gaussian state-space system: its likelihood, smoother and simulation."""

import math
from dataclasses import dataclass

import numpy as np

from business_cycle.estimation.kernels import kalman
from olg_support.arrays import Floats
from olg_support.errors import SolveError


@dataclass(frozen=True)
class Smoothed:
    """Expectations given the whole sample. `shocks` and `errors` have a row for each quarter."""

    log_likelihood: float
    opening_state: Floats
    shocks: Floats
    errors: Floats
    last_state: Floats
    last_covariance: Floats


@dataclass(frozen=True)
class StateSpace:
    """With standard normal shocks, independent measurement errors and a stationary opening state:

    state[t] = transition @ state[t-1] + impact @ shock[t]
    data[t] = mean + loading @ state[t-1] + direct @ shock[t] + error[t]

    Data have a row for each quarter and a column for each series. NaN marks a missing value.
    """

    transition: Floats
    impact: Floats
    mean: Floats
    loading: Floats
    direct: Floats
    error_variances: Floats

    def _kernel_arguments(self, data: Floats) -> list[Floats]:
        arrays = (self.transition, self.impact, self.loading, self.direct, self.error_variances, data - self.mean)
        return [np.ascontiguousarray(array, dtype=np.float64) for array in arrays]

    def state_covariance(self) -> Floats:
        return kalman.stationary_covariance(np.ascontiguousarray(self.transition), np.ascontiguousarray(self.impact))

    def log_likelihood(self, data: Floats) -> float:
        """Minus infinity if the state is not stationary or some series is an exact function of the others."""
        arguments = self._kernel_arguments(data)
        quick = math.nan if np.isnan(data).any() else kalman.complete_log_likelihood(*arguments)
        return kalman.filter_forward(*arguments)[0] if math.isnan(quick) else quick

    def smooth(self, data: Floats) -> Smoothed:
        arguments = self._kernel_arguments(data)
        log_likelihood, weighted, gains, last_state, last_covariance = kalman.filter_forward(*arguments)
        if not np.isfinite(log_likelihood):
            raise SolveError(
                "The data have no likelihood at these parameters: the model has a unit root, or its shocks cannot "
                "move the observed series independently. Observe fewer series, or give some a measurement error."
            )
        data_scores, state_scores = kalman.smooth_backward(arguments[0], arguments[2], weighted, gains)
        return Smoothed(
            log_likelihood,
            opening_state=self.state_covariance() @ state_scores[0],
            shocks=data_scores @ self.direct + state_scores[1:] @ self.impact,
            errors=data_scores * self.error_variances,
            last_state=last_state,
            last_covariance=last_covariance,
        )

    def deviations(self, opening_state: Floats, shocks: Floats) -> Floats:
        """The series less their mean, without errors. Axes between the quarter and the shock are separate paths."""
        paths = shocks @ self.direct.T
        state = opening_state
        for quarter, pushes in enumerate(shocks @ self.impact.T):
            paths[quarter] += state @ self.loading.T
            state = state @ self.transition.T + pushes
        return paths

    def simulate(self, quarters: int, generator: np.random.Generator) -> Floats:
        """A sample that opens with a draw from the stationary distribution."""
        opening_state = normal_draws(self.state_covariance(), 1, generator)[0]
        shocks = generator.standard_normal((quarters, self.impact.shape[1]))
        errors = generator.standard_normal((quarters, len(self.mean))) * np.sqrt(self.error_variances)
        return self.mean + self.deviations(opening_state, shocks) + errors


def normal_draws(covariance: Floats, count: int, generator: np.random.Generator) -> Floats:
    """Draws of mean zero. The symmetric root allows a singular covariance and is the same under any LAPACK."""
    values, vectors = np.linalg.eigh(covariance)
    root = (vectors * np.sqrt(np.maximum(values, 0.0))) @ vectors.T
    return generator.standard_normal((count, len(covariance))) @ root
