"""The search for the posterior's peak, from several starts, and the curvature there."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import minimize

from business_cycle.estimation.posterior import NO_LIKELIHOOD, Posterior
from olg_support.arrays import Floats
from olg_support.errors import SolveError
from olg_support.processes import Workers
from olg_support.progress import progress_bar
from olg_support.validation import whole

Height = Callable[[Floats], float]
GRADIENT_STEP, CURVATURE_STEP = 1e-5, 2e-3
ENOUGH_GAIN = 0.02


@dataclass(frozen=True)
class Mode:
    """`values` maximise prior times likelihood, perhaps at a bound; `log_density` is the log of that product.

    `centre` and `covariance` are the normal approximation over unbounded positions, from which the chains start.
    `peaks` has the log density of positions that each search reached. If they differ, there are several peaks.
    """

    values: Floats
    log_density: float
    centre: Floats
    covariance: Floats
    peaks: Floats


def _sweep(height: Height, position: Floats) -> Floats:
    """Move one parameter at a time, which slides along a cliff that stops a gradient step."""
    reached = height(position)
    for axis in np.eye(len(position)):
        for step in (0.5, -0.5, 0.1, -0.1):
            while (found := height(position + step * axis)) > reached + ENOUGH_GAIN:
                position, reached = position + step * axis, found
    return position


def _climb(height: Height, position: Floats) -> tuple[float, Floats]:
    """Quasi-Newton ascent. Where the model has no solution it meets a cliff, so it restarts until it stops gaining."""
    reached = height(position)

    def descent(point: Floats) -> tuple[float, Floats]:
        here, slopes = height(point), np.zeros(len(point))
        if not math.isfinite(here):
            return -reached + abs(reached) + 1, slopes
        for index, step in enumerate(GRADIENT_STEP * np.eye(len(point))):
            ahead = height(point + step)
            slope = ahead - here if math.isfinite(ahead) else here - height(point - step)
            slopes[index] = slope / GRADIENT_STEP if math.isfinite(slope) else 0.0
        return -here, -slopes

    for _ in range(8):
        options = {"maxcor": 50, "maxfun": 100, "maxls": 8, "ftol": 1e-7}
        found = minimize(descent, _sweep(height, position), jac=True, method="L-BFGS-B", options=options)
        gain = height(found.x) - reached
        if gain > 0:
            position, reached = found.x, reached + gain
        if not gain > ENOUGH_GAIN:
            break
    return reached, position


def _start_from_prior(posterior: Posterior, generator: np.random.Generator) -> Floats:
    """The best of 50 draws from the middle of the prior."""
    causes = Counter[str]()
    for _ in range(20):
        draws = np.array([prior.quantile(generator.uniform(0.05, 0.95, 50)) for prior in posterior.prior.priors]).T
        heights, found = zip(*map(posterior.log_density, draws), strict=True)
        if math.isfinite(max(heights)):
            return draws[int(np.argmax(heights))]
        causes.update(found)
    advice = "Centre the priors on values at which the model solves."
    if NO_LIKELIHOOD in causes:
        advice = "The shocks cannot move the observed series independently: observe fewer, or give some an error."
    tally = ", ".join(f"{count} {cause}" for cause, count in causes.most_common())
    raise SolveError(f"None of {causes.total()} draws from the prior could be used ({tally}). {advice}")


def _search(posterior: Posterior, number: int, seed: int) -> tuple[float, Floats]:
    """Search 0 starts from the model's own values. The others, and that one if it must, start from the prior."""
    prior, own = posterior.prior, posterior.specification.model.defaults
    values = np.array([own.get(name, median) for name, median in zip(prior.names, prior.medians, strict=True)])
    if number or posterior.log_density(values)[1]:
        values = _start_from_prior(posterior, np.random.default_rng([seed, number, 1]))
    return _climb(lambda position: posterior(position)[0], prior.position_of(values))


def _covariance(height: Height, position: Floats) -> Floats:
    """The inverse curvature, with no direction wider than a typical prior, whose variance in positions is one."""
    steps = CURVATURE_STEP * np.eye(len(position))
    here = height(position)
    # Beside a cliff, differences are taken on the side that has a density.
    steps *= [1 if math.isfinite(height(position + 2 * step)) else -1 for step in steps]
    singles = [height(position + step) for step in steps]
    curvature = np.zeros_like(steps)
    for row, first in enumerate(steps):
        for column, second in enumerate(steps[: row + 1]):
            bend = singles[row] + singles[column] - here - height(position + first + second)
            curvature[row, column] = curvature[column, row] = bend / CURVATURE_STEP**2 if math.isfinite(bend) else 0.0
    bends, directions = np.linalg.eigh(curvature)
    return (directions / np.maximum(np.abs(bends), 1.0)) @ directions.T


def search_mode(posterior: Posterior, searches: int, seed: int, workers: Workers, progress: bool = False) -> Mode:
    """`workers` must share `posterior`."""
    searches = whole(searches, "searches", 1)
    posterior(posterior.prior.position_of(posterior.prior.medians))  # Compile here once, not in every worker.
    found = []
    with progress_bar("Mode search", searches + 1, "search", progress) as bar:
        for peak in workers.in_order(partial(_search, seed=seed), range(searches)):
            found.append(peak)
            bar.update()
        centre = max(found, key=lambda peak: peak[0])[1]
        covariance = _covariance(lambda position: posterior(position)[0], centre)
        log_density, top = _climb(
            lambda position: posterior.log_density(posterior.prior.values_at(position))[0], centre
        )
    return Mode(posterior.prior.values_at(top), log_density, centre, covariance, np.array([peak[0] for peak in found]))
