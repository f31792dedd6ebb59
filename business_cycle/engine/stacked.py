"""Newton's method on all quarters of a path at once."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import lapack

from business_cycle.engine.compiled import CompiledEquations
from business_cycle.engine.first_order import Solution
from business_cycle.engine.resting import RestingJacobian
from olg_support.arrays import Floats

TOLERANCE = 1e-11
MOST_FACTORISATIONS = 20


class StackedJacobian:
    """Block LU factors of the sparse stacked Jacobian, which is block tridiagonal.

    Eliminating quarter by quarter fills only the columns of the variables that have a lead.
    """

    # Factoring costs several steps, so the factors are kept while each step is this much shorter than the last.
    reuse_below = 0.15

    def __init__(self, equations: CompiledEquations, derivatives: Floats) -> None:
        size, self.states, self.leads = equations.size, equations.states, equations.leads
        kept = np.concatenate([self.states, size + np.arange(size), 2 * size + self.leads])
        inside = equations.columns < 3 * size
        places = np.searchsorted(kept, equations.columns[inside]), equations.rows[inside]
        # Stored transposed, so that each quarter's blocks are in LAPACK's order and are factored in place.
        blocks = np.zeros((len(derivatives), len(kept), size))
        blocks[:, *places] = derivatives[:, inside]
        self.lag, self.now, self.lead = np.split(blocks, [len(self.states), len(self.states) + size], axis=1)
        self.pivots = []
        for quarter, now in enumerate(self.now):
            if quarter:
                now[self.leads] -= self.lead[quarter - 1][:, self.states] @ self.lag[quarter]
            self.pivots.append(lapack.dgetrf(now.T, overwrite_a=True)[1])
            if len(self.leads):
                lapack.dgetrs(now.T, self.pivots[-1], self.lead[quarter].T, overwrite_b=True)

    def solve(self, residuals: Floats) -> Floats:
        step = np.array(residuals, order="C")
        for quarter, row in enumerate(step):
            if quarter:
                row -= step[quarter - 1, self.states] @ self.lag[quarter]
            lapack.dgetrs(self.now[quarter].T, self.pivots[quarter], row, overwrite_b=True)
        for quarter in range(len(step) - 2, -1, -1):
            step[quarter] -= step[quarter + 1, self.leads] @ self.lead[quarter]
        return step


def solve_stacked(near: Solution, guess: Floats, shocks: Floats, parameters: Sequence[float | Floats]) -> Floats | None:
    """The path between the first and last rows of `guess`, which stay fixed, or None if the method fails.

    Steps use the Jacobian at the steady state of `near` for as long as they shrink fast, then the path's own.
    """
    equations = near.model.compiled
    path, residuals = guess, equations.residuals_along(guess, shocks, parameters)
    tolerance = TOLERANCE * max(1.0, np.abs(guess[-1]).max())
    weights = 1 / (1 + np.abs(guess[-1]))
    if not np.isfinite(residuals).all():
        return None
    resting, factorisations = RestingJacobian(near, len(shocks)), 0
    jacobian: RestingJacobian | StackedJacobian | None = resting
    with np.errstate(all="ignore"):
        step = resting.solve(residuals)
        while np.abs(residuals).max() > tolerance:
            fresh = jacobian is None
            if jacobian is None:
                if (factorisations := factorisations + 1) > MOST_FACTORISATIONS:
                    return None
                jacobian = StackedJacobian(equations, equations.derivatives_along(path, shocks, parameters))
                step = jacobian.solve(residuals)
            for length in 0.5 ** np.arange(6 if fresh else 1):
                trial = path.copy()
                trial[1:-1] -= length * step
                errors = equations.residuals_along(trial, shocks, parameters)
                following = jacobian.solve(errors)
                contraction = np.linalg.norm(weights * following) / np.linalg.norm(weights * step)
                if np.abs(errors).max() <= tolerance:
                    trial[1:-1] -= following  # Already paid for, and slow roots magnify even a small residual.
                    return trial
                if contraction < 1:
                    path, residuals, step = trial, errors, following
                    break
            else:
                if fresh:
                    return None
            if not contraction < jacobian.reuse_below:
                jacobian = None
    return path
