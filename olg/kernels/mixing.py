"""Anderson mixing: the next guess is the combination of recent sweeps whose errors cancel best."""

import numpy as np

from olg.kernels.decorators import kernel, summing
from olg_support.arrays import Floats


@kernel
def weigh_error(prices: Floats, proposed: Floats, scales: Floats, emphasis: Floats, error: Floats) -> float:
    """Fill `error` with each proposed change times its column's `emphasis`. Return the largest scaled change."""
    largest, total = 0.0, 0.0
    columns = prices.shape[1]
    for row in range(len(prices)):
        for column in range(columns):
            change = (proposed[row, column] - prices[row, column]) * scales[column]
            error[row * columns + column] = change * emphasis[column]
            largest = max(largest, abs(change))
            total += change
    return largest if np.isfinite(total) else np.inf


@summing
def overlaps(errors: Floats, count: int, newest: int, products: Floats) -> None:
    """Enter the inner products of the newest error with all `count` that are remembered."""
    latest = errors[newest]
    for other in range(count):
        earlier, total = errors[other], 0.0
        for index in range(len(latest)):
            total += latest[index] * earlier[index]
        products[newest, other] = products[other, newest] = total


@kernel
def best_weights(products: Floats, count: int, lower: Floats, weights: Floats) -> bool:
    """The weights, summing to one, that minimise the combined error. False if the errors are too alike to tell."""
    for row in range(count):
        for column in range(row + 1):
            entry = products[row, column] / np.sqrt(products[row, row] * products[column, column])
            entry += 1e-13 if row == column else 0.0
            for inner in range(column):
                entry -= lower[row, inner] * lower[column, inner]
            lower[row, column] = np.sqrt(entry) if row == column else entry / lower[column, column]
    for row in range(count):
        entry = 1 / np.sqrt(products[row, row])
        for inner in range(row):
            entry -= lower[row, inner] * weights[inner]
        weights[row] = entry / lower[row, row]
    for row in range(count - 1, -1, -1):
        for inner in range(row + 1, count):
            weights[row] -= lower[inner, row] * weights[inner]
        weights[row] /= lower[row, row]
    total = 0.0
    for row in range(count):
        weights[row] /= np.sqrt(products[row, row])
        total += weights[row]
    for row in range(count):
        weights[row] /= total
    return bool(np.isfinite(total))


@kernel
def combine(proposals: Floats, count: int, newest: int, weights: Floats, mixed: Floats) -> None:
    """Mix as departures from the newest proposal, so that large weights do not magnify rounding."""
    latest = proposals[newest]
    for index in range(len(mixed)):
        mixed[index] = latest[index]
    for other in range(count):
        earlier, weight = proposals[other], weights[other]
        for index in range(len(mixed)):
            mixed[index] += weight * (earlier[index] - latest[index])
