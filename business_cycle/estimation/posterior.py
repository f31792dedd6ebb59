"""The likelihood and the posterior density of a specification, given data."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from business_cycle.engine.errors import IndeterminacyError, NoStableSolutionError, NoSteadyStateError, ParameterError
from business_cycle.engine.first_order import solve
from business_cycle.engine.steady import SteadyState, steady_state
from business_cycle.estimation.data_checks import checked_sample
from business_cycle.estimation.priors import JointPrior, Prior
from business_cycle.estimation.quarters import as_quarter
from business_cycle.estimation.rules import first_order_rules
from business_cycle.estimation.specification import Specification
from business_cycle.estimation.state_space import StateSpace
from olg_support.arrays import Floats
from olg_support.errors import SolveError
from olg_support.validation import whole

CAUSES = {
    IndeterminacyError: "indeterminate",
    NoStableSolutionError: "no stable solution",
    NoSteadyStateError: "no steady state",
    ParameterError: "out of range",
}
NO_LIKELIHOOD = "no likelihood"


@dataclass(frozen=True, eq=False)
class Solved:
    """The model at one set of values. `transition` and `impact` give every variable, per standard normal shock."""

    steady: SteadyState
    transition: Floats
    impact: Floats
    shock_sizes: Floats
    system: StateSpace


def _at_rest(specification: Specification, values: Mapping[str, float]) -> tuple[SteadyState, Floats, list[float]]:
    """The steady state, and the mean and the error's standard deviation of each series."""
    changes, errors = {**specification.parameters, **values}, []
    for name, series in specification.observables.items():
        if isinstance(series.error, Prior):
            size = changes.pop(f"error_{name}", None)
            errors.append(series.error.quantile(0.5) if size is None else size)
        else:
            errors.append(series.error)
    steady = steady_state(specification.observed_model, changes)
    has_mean = [not series.demeaned for series in specification.observables.values()]
    return steady, steady.values[specification.observed_rows] * has_mean, errors


def series_means(specification: Specification, values: Mapping[str, float]) -> Floats:
    return _at_rest(specification, values)[1]


def solve_at(specification: Specification, values: Mapping[str, float] | None = None) -> Solved:
    """Solve with `values` in place of the specification's own. An estimated error defaults to its prior's median."""
    model = specification.observed_model
    steady, mean, errors = _at_rest(specification, values or {})
    transition, impact = first_order_rules(steady)
    sizes = (shock.standard_deviation for shock in model.shocks.values())
    shock_sizes = np.array([steady.parameters[size] if isinstance(size, str) else size for size in sizes])
    impact = impact * shock_sizes
    states, rows = model.compiled.states, specification.observed_rows
    system = StateSpace(transition[states], impact[states], mean, transition[rows], impact[rows], np.square(errors))
    return Solved(steady, transition, impact, shock_sizes, system)


def simulate_data(
    specification: Specification,
    quarters: int,
    values: Mapping[str, float] | None = None,
    seed: int = 0,
    start: str = "1986Q1",
) -> pd.DataFrame:
    """An artificial sample of the observables, by quarter from `start`. `values` replace parameters' own values."""
    quarters, seed = whole(quarters, "quarters", 1, 4000), whole(seed, "seed", 0)
    changes = {**specification.parameters, **(values or {})}
    own = {name: value for name, value in changes.items() if name in specification.model.parameters}
    solve(specification.model, own)  # QZ first, because its errors explain themselves.
    sample = solve_at(specification, values).system.simulate(quarters, np.random.default_rng(seed))
    index = pd.period_range(as_quarter(start), periods=quarters, name="quarter")
    return pd.DataFrame(sample, index=index, columns=list(specification.observables))


class Posterior:
    """`data` has a row for each quarter and a column for each observable. NaN marks a missing value."""

    def __init__(self, specification: Specification, data: pd.DataFrame) -> None:
        self.specification = specification
        self.data = checked_sample(data, specification.observables)
        self.prior = JointPrior(specification.all_priors)
        self.observations = np.ascontiguousarray(self.data.to_numpy())

    def named(self, values: Floats) -> dict[str, float]:
        return dict(zip(self.prior.names, values.tolist(), strict=True))

    def log_likelihood(self, values: Mapping[str, float] | None = None) -> float:
        """Raises the engine's errors where the model has no unique solution."""
        return solve_at(self.specification, values).system.log_likelihood(self.observations)

    def log_density(self, values: Floats) -> tuple[float, str]:
        """Log prior plus log likelihood; or minus infinity, and the reason."""
        log_prior = self.prior.log_density(values)
        if log_prior == -math.inf:
            return -math.inf, CAUSES[ParameterError]
        try:
            log_likelihood = self.log_likelihood(self.named(values))
        except (SolveError, ParameterError) as error:
            return -math.inf, CAUSES.get(type(error), NO_LIKELIHOOD)
        return (log_prior + log_likelihood, "") if math.isfinite(log_likelihood) else (-math.inf, NO_LIKELIHOOD)

    def __call__(self, position: Floats) -> tuple[float, str]:
        """The log density over unbounded positions, which is what the chains sample."""
        log_density, cause = self.log_density(self.prior.values_at(position))
        return log_density + self.prior.log_jacobian(position), cause
