"""Newton's method on all quarters of a path at once."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import lapack

from business_cycle.engine.compiled import CompiledEquations
from olg_support.arrays import Floats

TOLERANCE = 1e-11


class StackedJacobian:
    """Block LU factors of the sparse stacked Jacobian, which is block tridiagonal.

    Eliminating quarter by quarter fills only the columns of the variables that have a lead.
    """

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


def solve_stacked(
    equations: CompiledEquations, guess: Floats, shocks: Floats, parameters: Sequence[float | Floats]
) -> Floats | None:
    """The path between the first and last rows of `guess`, which stay fixed, or None if the method fails."""
    path, residuals = guess, equations.residuals_along(guess, shocks, parameters)
    tolerance = TOLERANCE * max(1.0, np.abs(guess[-1]).max() / 10)
    weights = 1 / (1 + np.abs(guess[-1]))
    with np.errstate(all="ignore"):
        for _ in range(25):
            if not np.isfinite(residuals).all():
                return None
            if np.abs(residuals).max() <= tolerance:
                return path
            jacobian = StackedJacobian(equations, equations.derivatives_along(path, shocks, parameters))
            step = jacobian.solve(residuals)
            for length in 0.5 ** np.arange(6):
                trial = path.copy()
                trial[1:-1] -= length * step
                residuals = equations.residuals_along(trial, shocks, parameters)
                if np.linalg.norm(weights * jacobian.solve(residuals)) < np.linalg.norm(weights * step):
                    break
            else:
                return None
            path = trial
    return None
