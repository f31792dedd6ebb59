"""Posterior draws a second on one core, for MEDEA on 88 simulated quarters, beside Dynare.

Each of our draws is a whole Metropolis-Hastings step in all 46 parameters: the prior, the steady state, the solution
and the filter. Dynare is timed on `dsge_likelihood` alone, moving only parameters that leave the steady state where it
is, so its figure is an upper bound on its sampler's. Each side gets its fastest batch.
"""

import sys
import timeit
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.cycle_dynare import MISSING, is_available, run_model_file
from business_cycle import Scenario, dynare_text, load_model, medea
from business_cycle.estimation import Posterior, Sampling, Specification, simulate_data
from business_cycle.estimation.chains import start_chains
from business_cycle.estimation.metropolis import advance

QUARTERS, BATCHES, OUR_BATCH, THEIR_BATCH = 88, 10, 200, 10
_MINUS_POSTERIOR = "dsge_likelihood(x, dataset_, dataset_info, options_, M_, estim_params_, bayestopt_, bounds, oo_)"
_LIKELIHOOD = f"""
options_.qz_criterium = 1 + 1e-6;
bounds = prior_bounds(bayestopt_, options_.prior_trunc); x = start = bayestopt_.p1;
log_prior = priordens(x, bayestopt_.pshape, bayestopt_.p6, bayestopt_.p7, bayestopt_.p3, bayestopt_.p4);
found.log_likelihood = -{_MINUS_POSTERIOR} - log_prior;
found.shocks = oo_.SmoothedShocks;
"""
# Timed with Dynare's default tolerance, which is the faster one.
_TIME_LIKELIHOODS = f"""
options_.riccati_tol = 1e-6;
for batch = 1:{BATCHES}
    tic;
    for draw = 1:{THEIR_BATCH}
        x = start .* (1 + 1e-3 * randn(size(start)));
        [value, info] = {_MINUS_POSTERIOR};
        assert(info(1) == 0);
    end
    found.seconds(batch) = toc;
end
"""


def dynare_estimation(
    specification: Specification,
    data: pd.DataFrame,
    values: Mapping[str, float],
    afterwards: str = "",
    univariate: bool = False,
) -> dict[str, Any]:
    """Dynare's log likelihood and smoothed shocks at `values`, from the exported model, with its exact filter."""
    scenario = Scenario(specification.model, parameters=values)
    chosen = scenario.model.parameter_values(values)
    commands = [
        f"varobs {' '.join(data.columns)};",
        "estimated_params;",
        *(f"{name}, normal_pdf, {chosen[name]!r}, 0.1;" for name in ("kappa", "Phi2", "Gc", "rhod")),
        "end;",
        "options_.riccati_tol = 0;",  # Otherwise it freezes the gain once that has nearly settled.
        f"options_.kalman_algo = {2 if univariate else 1};",
        "estimation(datafile='sample.mat', mode_compute=0, mh_replic=0, plot_priors=0, smoother, nograph) y;",
    ]
    text = dynare_text(scenario).partition("stoch_simul")[0] + "\n".join([*commands, ""])
    return run_model_file(text, _LIKELIHOOD + afterwards, {name: data[name].to_numpy() for name in data})


def _draws_per_second(posterior: Posterior, values: Mapping[str, float]) -> float:
    centre = posterior.prior.position_of(np.array([values[name] for name in posterior.prior.names]))
    chains = start_chains(posterior, centre, 1e-8 * np.eye(len(centre)), Sampling(chains=1))

    def batch() -> None:
        if advance(posterior, chains.walkers[0], chains.proposal, 0, OUR_BATCH).impossible:
            raise RuntimeError("A proposal had no solution, so its draw would have been cheaper than the rest.")

    return OUR_BATCH / min(timeit.repeat(batch, number=1, repeat=BATCHES))


def run() -> dict[str, float]:
    specification = medea.specification(load_model("medea", "interior"))
    values = specification.model.defaults
    data = simulate_data(specification, QUARTERS)
    posterior, with_gap = Posterior(specification, data), data.copy()
    with_gap.iloc[0, 0] = np.nan
    found = {
        "draws_per_second": _draws_per_second(posterior, values),
        "draws_per_second_with_missing_values": _draws_per_second(Posterior(specification, with_gap), values),
    }
    if not is_available():
        print(f"{MISSING} Only olg is timed.", file=sys.stderr)
        return found
    theirs = dynare_estimation(specification, data, {}, _TIME_LIKELIHOODS)
    rate = THEIR_BATCH / float(min(theirs["seconds"]))
    return found | {
        "dynare_draws_per_second": rate,
        "speedup": found["draws_per_second"] / rate,
        "log_likelihood_gap_to_dynare": abs(float(theirs["log_likelihood"]) - posterior.log_likelihood()),
    }


if __name__ == "__main__":
    for measurement, figure in run().items():
        print(f"{measurement:38} {figure:.4g}")
