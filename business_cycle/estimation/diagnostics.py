"""Whether the chains have converged, by ArviZ, which is an optional extra."""

import warnings
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

import pandas as pd

from business_cycle.estimation.result import Estimate
from olg_support.errors import InputError

# ArviZ's own thresholds, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
LARGEST_R_HAT, SMALLEST_SAMPLE = 1.01, 400
FEWEST_DRAWS = 8
NEEDS_ARVIZ = 'Diagnostics and posterior plots need ArviZ. In a clone of olg, run pip install ".[bayes]".'


@dataclass(frozen=True, eq=False)
class Convergence:
    """`table` has each parameter's R-hat and effective sample sizes, and is None if they could not be computed."""

    converged: bool
    verdict: str
    table: pd.DataFrame | None = None


def import_arviz() -> Any:
    if find_spec("arviz") is None:
        raise InputError(NEEDS_ARVIZ)
    with warnings.catch_warnings(action="ignore", category=FutureWarning):  # It announces its next major version.
        import arviz
    return arviz


def to_arviz(estimate: Estimate) -> Any:
    """The kept draws as `arviz.InferenceData`."""
    values = estimate.values
    return import_arviz().from_dict(posterior={name: values[:, :, index] for index, name in enumerate(estimate.names)})


def convergence(estimate: Estimate) -> Convergence:
    """Converged means a rank-normalised split R-hat of at most 1.01, and 400 effective draws, for every parameter."""
    chains, kept, _ = estimate.chains.positions.shape
    if chains < 2 or kept < FEWEST_DRAWS:
        return Convergence(False, f"CONVERGENCE NOT CHECKED: it takes two chains of {FEWEST_DRAWS} kept draws.")
    if find_spec("arviz") is None:
        return Convergence(False, f"CONVERGENCE NOT CHECKED. {NEEDS_ARVIZ}")
    arviz, draws = import_arviz(), to_arviz(estimate)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # A stuck chain gives NaN, and fails below.
        measures = {
            "r_hat": arviz.rhat(draws),
            "ess_bulk": arviz.ess(draws, method="bulk"),
            "ess_tail": arviz.ess(draws, method="tail"),
        }
    table = pd.DataFrame({label: found.to_pandas() for label, found in measures.items()})
    r_hat, sample = table["r_hat"].fillna(float("inf")), table[["ess_bulk", "ess_tail"]].fillna(0).min(axis=1)
    failing = int(((r_hat > LARGEST_R_HAT) | (sample < SMALLEST_SAMPLE)).sum())
    extremes = (
        f"The largest R-hat is {r_hat.max():.3f} ({r_hat.idxmax()}), and the smallest effective sample is "
        f"{sample.min():.0f} ({sample.idxmin()})."
    )
    if not failing:
        return Convergence(True, f"The chains pass the convergence checks. {extremes}", table)
    verdict = (
        f"NOT CONVERGED: {failing} of {len(table)} parameters have an R-hat above {LARGEST_R_HAT} or fewer than "
        f"{SMALLEST_SAMPLE} effective draws. {extremes} Treat the figures as provisional, and lengthen the chains "
        "with `olg cycle resume --draws`."
    )
    return Convergence(False, verdict, table)
