"""The Kalman filter and smoother for

    state[t] = A state[t-1] + B shock[t]
    data[t]  = C state[t-1] + D shock[t] + error[t]

with standard normal shocks, independent errors, and data in deviations from their mean. Writing the data in terms of
the lagged state keeps the state as short as the model's predetermined variables.
"""

import math

import numpy as np

from olg_support.arrays import Floats
from olg_support.compilation import kernel

LOG_TWO_PI = math.log(2 * math.pi)
# A series whose surprise is this small a share of its own forecast variance is a function of the others.
SINGULAR_SHARE = 1e-11
LARGEST_CANCELLATION = 1e5


@kernel
def _add(target: Floats, weight: float, addition: Floats) -> None:
    for row in range(target.shape[0]):
        for column in range(target.shape[1]):
            target[row, column] += weight * addition[row, column]


@kernel
def _invert(covariance: Floats, factor: Floats, inverse: Floats) -> float:
    """Fill `inverse`, and the upper triangle of `factor` with U, where U U' is that inverse.

    Returns the log determinant, or NaN when `covariance` is singular.
    """
    size = covariance.shape[0]
    log_determinant = 0.0
    for row in range(size):
        for column in range(row + 1):
            rest = covariance[row, column]
            for inner in range(column):
                rest -= factor[row, inner] * factor[column, inner]
            if column < row:
                factor[row, column] = rest * factor[column, column]
            elif rest > SINGULAR_SHARE * covariance[row, row] and rest > 0.0:
                log_determinant += math.log(rest)
                factor[row, row] = 1.0 / math.sqrt(rest)
            else:
                return math.nan
    # The transposed inverse of the factor goes in the upper triangle; the diagonal is already inverted.
    for column in range(size):
        for row in range(column + 1, size):
            total = 0.0
            for inner in range(column, row):
                total -= factor[row, inner] * factor[column, inner]
            factor[column, row] = total * factor[row, row]
    for row in range(size):
        for column in range(row + 1):
            total = 0.0
            for inner in range(row, size):
                total += factor[row, inner] * factor[column, inner]
            inverse[row, column] = inverse[column, row] = total
    return log_determinant


@kernel
def stationary_covariance(transition: Floats, impact: Floats) -> Floats:
    """Solve P = A P A' + B B' by doubling. The result is NaN if the state has no stationary distribution."""
    covariance = impact @ impact.T
    power = transition
    for _ in range(40):
        _add(covariance, 1.0, (power @ covariance) @ power.T)
        power = power @ power
        size = 0.0
        for entry in power.flat:
            size += entry * entry
        if size < 1e-20:
            return covariance
    covariance.fill(math.nan)
    return covariance


@kernel
def complete_log_likelihood(
    transition: Floats, impact: Floats, loading: Floats, direct: Floats, error_variances: Floats, data: Floats
) -> float:
    """The exact log likelihood of data with no gaps, by the Chandrasekhar recursions.

    From a stationary start the state's covariance changes by W M W', of rank no more than the number of series.
    Updating W and M costs states^2 x series a quarter, where the plain filter costs states^3. Rounding errors
    are never corrected, so the result is NaN if a variance ends up as a tiny remainder of its opening value.
    """
    series, states = loading.shape
    spread = stationary_covariance(transition, impact) @ loading.T
    variance = loading @ spread
    _add(variance, 1.0, direct @ direct.T)
    for index in range(series):
        variance[index, index] += error_variances[index]
    cross = transition @ spread
    _add(cross, 1.0, impact @ direct.T)

    scratch, precision = np.empty((series, series)), np.empty((series, series))
    log_determinant = _invert(variance, scratch, precision)
    change, middle = cross.copy(), np.zeros((series, series))
    _add(middle, -1.0, precision)

    state, moved_state = np.zeros(states), np.empty(states)
    surprise, weighted = np.empty(series), np.empty(series)
    seen, seen_middle, small = np.empty((series, series)), np.empty((series, series)), np.empty((series, series))
    moved, tall, middle_seen = np.empty((states, series)), np.empty((states, series)), np.empty((series, series))
    opening_variance = variance.copy()
    total = 0.0
    for quarter in range(data.shape[0]):
        if math.isnan(log_determinant):
            return math.nan
        np.dot(loading, state, surprise)
        for index in range(series):
            surprise[index] = data[quarter, index] - surprise[index]
        np.dot(precision, surprise, weighted)
        total += series * LOG_TWO_PI + log_determinant
        for index in range(series):
            total += surprise[index] * weighted[index]
        np.dot(transition, state, moved_state)
        np.dot(cross, weighted, state)
        for index in range(states):
            state[index] += moved_state[index]

        np.dot(loading, change, seen)
        np.dot(transition, change, moved)
        np.dot(seen, middle, seen_middle)
        np.dot(precision, seen, small)
        np.dot(cross, small, tall)
        for row in range(series):
            for column in range(series):
                middle_seen[row, column] = seen_middle[column, row]
        np.dot(moved, middle_seen, change)
        _add(cross, 1.0, change)
        _add(moved, -1.0, tall)
        change, moved = moved, change
        np.dot(seen, middle_seen, small)
        _add(variance, 1.0, small)
        log_determinant = _invert(variance, scratch, precision)
        np.dot(precision, seen_middle, small)
        np.dot(middle_seen, small, seen)
        _add(middle, -1.0, seen)
    for index in range(series):
        if not opening_variance[index, index] * precision[index, index] < LARGEST_CANCELLATION:
            return math.nan
    return -0.5 * total


@kernel
def filter_forward(
    transition: Floats, impact: Floats, loading: Floats, direct: Floats, error_variances: Floats, data: Floats
) -> tuple[float, Floats, Floats, Floats, Floats]:
    """The plain filter, in which NaN marks a missing value. A singular forecast gives minus infinity.

    Returns the log likelihood, each quarter's precision-weighted surprises and gain, and the mean and covariance of
    the last state.
    """
    quarters, series = data.shape
    states = transition.shape[0]
    state_noise, cross_noise, data_noise = impact @ impact.T, impact @ direct.T, direct @ direct.T
    state, covariance = np.zeros(states), stationary_covariance(transition, impact)
    weighted, gains = np.zeros((quarters, series)), np.zeros((quarters, states, series))
    whitener, precision = np.empty((series, series)), np.empty((series, series))
    total = 0.0
    for quarter in range(quarters):
        spread = covariance @ loading.T
        variance, cross, surprise = loading @ spread, transition @ spread, loading @ state
        _add(variance, 1.0, data_noise)
        _add(cross, 1.0, cross_noise)
        for index in range(series):
            if math.isnan(data[quarter, index]):
                # A unit-variance series that is unrelated to everything, and never surprises, carries no news.
                for other in range(series):
                    variance[index, other] = variance[other, index] = 0.0
                for other in range(states):
                    cross[other, index] = 0.0
                variance[index, index], surprise[index] = 1.0, 0.0
            else:
                variance[index, index] += error_variances[index]
                surprise[index] = data[quarter, index] - surprise[index]
                total += LOG_TWO_PI
        total += _invert(variance, whitener, precision)
        if math.isnan(total):
            return -math.inf, weighted, gains, state, covariance
        # Working with U, not with the inverse, loses half as many digits when the series are nearly dependent.
        for row in range(series):
            for column in range(row):
                whitener[row, column] = 0.0
        white_cross, white_surprise = cross @ whitener, whitener.T @ surprise
        np.dot(whitener, white_surprise, weighted[quarter])
        np.dot(white_cross, whitener.T, gains[quarter])
        for index in range(series):
            total += white_surprise[index] ** 2
        state, news = transition @ state, white_cross @ white_surprise
        covariance = (transition @ covariance) @ transition.T
        _add(covariance, 1.0, state_noise)
        _add(covariance, -1.0, white_cross @ white_cross.T)
        for row in range(states):
            state[row] += news[row]
            for column in range(row):
                covariance[row, column] = covariance[column, row] = 0.5 * (
                    covariance[row, column] + covariance[column, row]
                )
    return -0.5 * total, weighted, gains, state, covariance


@kernel
def smooth_backward(transition: Floats, loading: Floats, weighted: Floats, gains: Floats) -> tuple[Floats, Floats]:
    """Koopman's disturbance smoother: the score of each quarter's data, and of each state from the opening one on."""
    quarters, series = weighted.shape
    states = transition.shape[0]
    data_scores, state_scores = weighted.copy(), np.zeros((quarters + 1, states))
    for quarter in range(quarters - 1, -1, -1):
        for row in range(states):
            for index in range(series):
                data_scores[quarter, index] -= gains[quarter, row, index] * state_scores[quarter + 1, row]
        for column in range(states):
            for row in range(states):
                state_scores[quarter, column] += transition[row, column] * state_scores[quarter + 1, row]
            for index in range(series):
                state_scores[quarter, column] += loading[index, column] * data_scores[quarter, index]
    return data_scores, state_scores
