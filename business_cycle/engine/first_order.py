"""The first-order solution, by the generalised Schur (QZ) decomposition.

Around the steady state, A E[y(+1)] + B y + C y(-1) + D e = 0. The past matters only through the states x, the
variables that appear with a lag, and the future only through f = A y in the equations that have a lead. Eliminating y
leaves a pencil in (x, f), far smaller than the model. The solution is unique when the pencil has as many stable roots
as there are states, and they span the states (Blanchard and Kahn).
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import lapack

from business_cycle.engine.errors import IndeterminacyError, NoStableSolutionError, NoSteadyStateError
from business_cycle.engine.model import Model
from business_cycle.engine.steady import SteadyState, steady_state
from olg_support.arrays import Floats, Integers
from olg_support.errors import SolveError
from olg_support.validation import whole

STABLE_BELOW = 1 + 1e-6
SINGULAR_BELOW = 1e-11


@dataclass(frozen=True, eq=False)
class Solution:
    """y = transition @ y(-1)[states] + impact @ e, with y in differences from the steady state's levels.

    The shocks e are in their own units, with standard deviations `shock_sizes`. `roots` are the sorted moduli of the
    pencil's roots, some of which may be zero or infinite.
    """

    steady: SteadyState
    transition: Floats
    impact: Floats
    roots: Floats

    @property
    def model(self) -> Model:
        """The model that was solved."""
        return self.steady.model

    @property
    def states(self) -> Integers:
        """Positions in `model.variables` of the variables that appear with a lag."""
        return self.model.compiled.states

    @property
    def shock_sizes(self) -> Floats:
        """The standard deviation of each of `model.shocks`."""
        sizes = (shock.standard_deviation for shock in self.model.shocks.values())
        return np.array([self.steady.parameters[size] if isinstance(size, str) else size for size in sizes])

    @property
    def has_unit_root(self) -> bool:
        """Whether some deviation never dies out, so that raw variances are infinite."""
        return bool((self.roots[: len(self.states)] > 1 - 1e-8).any())

    @property
    def verdict(self) -> str:
        """The Blanchard-Kahn count and the roots nearest to one, in words."""
        count = len(self.states)
        nearest = [f"{root:.4f}" for root in self.roots[max(count - 1, 0) : count + 1]]
        return (
            f"The Blanchard-Kahn conditions hold: {count} stable roots for {count} predetermined variables. "
            f"Moduli next to one: {' and '.join(nearest) or 'none'}."
        )

    def propagate(self, shocks: Floats, opening: Floats | None = None) -> Floats:
        """Differences from rest, by quarter and variable, when each row of `shocks` comes as a surprise.

        `opening` holds every variable's difference in the quarter before the first.
        """
        direct = shocks @ self.impact.T
        own, pushes = self.transition[self.states], direct[:, self.states]
        lagged = np.empty((len(shocks), len(self.states)))
        state = np.zeros(len(self.states)) if opening is None else opening[self.states]
        for quarter, push in enumerate(pushes):
            lagged[quarter] = state
            state = own @ state + push
        return lagged @ self.transition.T + direct

    def impulse_response(
        self, shock: str, size: float | None = None, quarters: int = 40, *, with_trend: bool = False
    ) -> pd.DataFrame:
        """Deviations, as fractions, after a shock of `size` (one standard deviation unless given) in quarter 1.

        A variable in `model.trends` is divided by its trend, unless `with_trend` adds the trend's own response.
        """
        index = self.model.shock_index(shock)
        shocks = np.zeros((whole(quarters, "quarters", 1), len(self.model.shocks)))
        shocks[0, index] = self.shock_sizes[index] if size is None else size
        deviations = self.propagate(shocks) / self.steady.units
        if with_trend:
            deviations += deviations.cumsum(axis=0) @ self.model.trend_exponents.T
        return by_quarter(self.model, deviations)

    def simulate(self, quarters: int, seed: int = 0, burn_in: int = 1000) -> pd.DataFrame:
        """Deviations, as fractions, under normal shocks. The first `burn_in` quarters are dropped."""
        generator, burn_in = np.random.default_rng(whole(seed, "seed", 0)), whole(burn_in, "burn_in", 0)
        draws = generator.standard_normal((burn_in + whole(quarters, "quarters", 1), len(self.model.shocks)))
        return by_quarter(self.model, self.propagate(draws * self.shock_sizes)[burn_in:] / self.steady.units)


def by_quarter(model: Model, table: Floats) -> pd.DataFrame:
    return pd.DataFrame(table, index=pd.RangeIndex(1, len(table) + 1, name="quarter"), columns=list(model.variables))


def _dependent_equations(model: Model) -> IndeterminacyError:
    return IndeterminacyError(
        f"Indeterminacy in {model.title}: at these parameters some equations repeat others, so a variable is left "
        "free. Look for a parameter at zero or at the end of its range."
    )


def _pencil(model: Model, lag: Floats, now: Floats, lead: Floats) -> tuple[Floats, Floats]:
    """`today` and `tomorrow`, with tomorrow @ (x, f)(+1) = today @ (x, f)."""
    states, forward = model.compiled.states, model.compiled.forward_equations
    size, count = len(now), len(states)
    order = count + len(forward)
    # Rows: the model, x(+1) = y[states], and f = A y. Columns: y, then (x, f), then (x, f)(+1).
    system = np.zeros((size + order, size + 2 * order), order="F")
    diagonal = np.arange(order)
    system[:size, :size] = now
    system[:size, size : size + count] = lag
    system[forward, size + order + diagonal[count:]] = -1
    system[size + diagonal[:count], states] = 1
    system[size + diagonal[:count], size + order + diagonal[:count]] = 1
    system[size + count :, :size] = lead
    system[size + diagonal[count:], size + diagonal[count:]] = -1

    factors, pivots, _ = lapack.dgetrf(system[:, :size])
    if np.abs(factors.diagonal()).min() < SINGULAR_BELOW:
        raise _dependent_equations(model)
    rest = lapack.dlaswp(system[:, size:], pivots)
    multipliers, _ = lapack.dtrtrs(factors[:size], factors[size:].T, lower=1, trans=1, unitdiag=1)
    reduced = rest[size:] - multipliers.T @ rest[:size]
    return reduced[:, :order], reduced[:, order:]


def _is_stable(real: float, imaginary: float, denominator: float) -> bool:
    return real * real + imaginary * imaginary < (STABLE_BELOW * denominator) ** 2


def _stable_manifold(model: Model, today: Floats, tomorrow: Floats) -> tuple[Floats, Floats]:
    """The matrix that gives f from x along stable solutions, and the roots' moduli."""
    count = len(model.compiled.states)
    if not len(today):
        return np.zeros((0, 0)), np.zeros(0)
    _, _, stable, real, imaginary, denominators, _, vectors, _, status = lapack.dgges(
        _is_stable, today, tomorrow, jobvsl=0, sort_t=1
    )
    numerators, denominators = np.hypot(real, imaginary), np.abs(denominators)
    if np.maximum(numerators, denominators).min() < SINGULAR_BELOW:
        raise _dependent_equations(model)
    if status:
        raise SolveError(
            f"The QZ decomposition of {model.title} failed (LAPACK {status}). Move the parameters a little."
        )
    with np.errstate(divide="ignore", over="ignore"):
        roots = np.sort(numerators / denominators)
    tally = f"{stable} stable roots for {count} predetermined variables"
    if stable > count:
        raise IndeterminacyError(
            f"Indeterminacy in {model.title}: it has {tally}, so many stable paths exist (Blanchard-Kahn). A root of "
            f"modulus {roots[count]:.4f} would have to exceed 1. The usual cause is a policy rule that reacts too "
            "weakly to inflation; move any changed parameters back towards their defaults, or choose another variant."
        )
    if stable < count:
        raise NoStableSolutionError(
            f"No stable solution for {model.title}: it has {tally}, so every path explodes (Blanchard-Kahn). A root "
            f"of modulus {roots[count - 1]:.4f} would have to be below 1. The usual cause is a debt or a shock that "
            "nothing pulls back; move the changed parameters back towards their defaults."
        )
    if count in (0, len(today)):
        return np.zeros((len(today) - count, count)), roots
    factors, _, manifold, _ = lapack.dgesv(vectors[:count, :count].T, vectors[count:, :count].T)
    if np.abs(factors.diagonal()).min() < SINGULAR_BELOW:
        raise NoStableSolutionError(
            f"No stable solution for {model.title}: it has {tally}, but an explosive root belongs to a variable that "
            "cannot jump (the Blanchard-Kahn rank condition). Move the changed parameters back towards their defaults."
        )
    return manifold.T, roots


def linearise(steady: SteadyState) -> Solution:
    """The unique stable first-order solution around `steady`.

    Raises IndeterminacyError if there are many, and NoStableSolutionError if there is none.
    """
    model, size = steady.model, len(steady.values)
    states, forward = model.compiled.states, model.compiled.forward_equations
    jacobian = model.compiled.jacobian_at_rest(steady.values, list(steady.parameters.values()))
    scales = np.abs(jacobian[:, : 3 * size]).max(axis=1)
    if not np.isfinite(jacobian).all():
        equation = list(model.equations)[int(np.isfinite(jacobian).all(axis=1).argmin())]
        raise NoSteadyStateError(
            f'No usable steady state for {model.title}: the equation "{equation}" has no derivative there. '
            "Look for a parameter at zero or at the end of its range."
        )
    if not scales.all():
        raise _dependent_equations(model)
    jacobian /= scales[:, None]
    lag, now, lead = jacobian[:, states], jacobian[:, size : 2 * size], jacobian[forward, 2 * size : 3 * size]
    manifold, roots = _stable_manifold(model, *_pencil(model, lag, now, lead))
    now[forward[:, None], states] += manifold
    _, _, rules, singular = lapack.dgesv(now, -np.hstack([lag, jacobian[:, 3 * size :]]))
    if singular:
        raise _dependent_equations(model)
    return Solution(steady, rules[:, : len(states)], rules[:, len(states) :], roots)


def solve(model: Model, parameters: Mapping[str, float] | None = None) -> Solution:
    """The steady state and the first-order solution, with `parameters` in place of the model's defaults."""
    return linearise(steady_state(model, parameters))
