"""The stacked Jacobian of a path that stays at the steady state, inverted through the first-order solution.

To solve C y(t-1) + B y(t) + A y(t+1) = r(t), write y(t) = P x(t-1) + u(t), with P the solution's transition and x its
states. Then (B + A P) u(t) = r(t) - g(t+1), where g = A u. So g follows a small recursion backwards and x one forwards,
and the last g is whatever makes A y vanish after the horizon. Nothing is factored quarter by quarter.
"""

import numpy as np

from business_cycle.engine.first_order import Solution
from olg_support.arrays import Floats


def _recursion(matrix: Floats, pushes: Floats) -> Floats:
    """Rows v(t) = matrix @ v(t-1) + pushes(t), by doubling the span of quarters that each row has summed."""
    sums, power, span = pushes.copy(), matrix.T, 1
    while span < len(sums):
        sums[span:] += sums[:-span] @ power
        power, span = power @ power, 2 * span
    return sums


class RestingJacobian:
    """Stands in for the stacked Jacobian near the steady state, at a small part of its cost."""

    reuse_below = 0.6

    def __init__(self, solution: Solution, quarters: int) -> None:
        equations, rest = solution.model.compiled, solution.steady
        size, self.states, forward = equations.size, equations.states, equations.forward_equations
        jacobian = equations.jacobian_at_rest(rest.values, list(rest.parameters.values()))
        now, self.lead = jacobian[:, size : 2 * size], jacobian[forward, 2 * size : 3 * size]
        self.transition, self.own = solution.transition, solution.transition[self.states]
        manifold = self.lead @ self.transition
        now[forward[:, None], self.states] += manifold
        self.inverse = np.linalg.inv(now)
        self.effect = -self.inverse[:, forward]  # of g(t+1) on u(t)
        self.backward = self.lead @ self.effect

        # The effect of the last g on the last x is the sum over quarters j of own^j @ effect[states] @ backward^j.
        endless, left, right = self.effect[self.states], self.own, self.backward
        for _ in range(20):
            endless, left, right = endless + left @ endless @ right, left @ left, right @ right
        beyond = np.linalg.matrix_power(self.own, quarters) @ endless @ np.linalg.matrix_power(self.backward, quarters)
        self.closing = -np.linalg.pinv(np.eye(len(forward)) + manifold @ (endless - beyond)) @ manifold

    def solve(self, residuals: Floats) -> Floats:
        direct = residuals @ self.inverse.T
        pushes = np.vstack([np.zeros(len(self.lead)), direct[:0:-1] @ self.lead.T])

        def sweep() -> tuple[Floats, Floats]:
            news = direct + _recursion(self.backward, pushes)[::-1].copy() @ self.effect.T
            return news, _recursion(self.own, news[:, self.states])

        pushes[0] = self.closing @ sweep()[1][-1]
        step, states = sweep()
        step[1:] += states[:-1] @ self.transition.T
        return step
