"""Homotopy: reaching a hard transition in steps from one that is already solved."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from olg.economy.setting import Setting
from olg.results.solution import Convergence, Solution, State
from olg.solver.gauss_seidel import SolverOptions, Stalled, sweep_to_equilibrium

_SMALLEST_STEP = 1 / 256
_MOST_ATTEMPTS = 40


@dataclass
class Homotopy:
    """`setting_at` gives the problem a share of the way to `goal`, and `furthest` solves it at `share`."""

    goal: Setting
    opening: State | None
    stall: Stalled  # the latest failure
    setting_at: Callable[[float], Setting]
    furthest: Solution | None = None
    share: float = 0.0
    eased: str = ""  # what was cut at share 0, if that is not the parent but a much smaller state

    def walk(self, options: SolverOptions) -> Solution | None:
        """The goal's solution, or None once the step, which is halved after each failure, has become too short."""
        errors, step, steps = list(self.stall.errors), 0.5, 1
        for _ in range(_MOST_ATTEMPTS):
            share = min(self.share + step, 1.0)
            setting, accuracy = (self.setting_at(share), options.rough()) if share < 1 else (self.goal, options)
            try:
                solution = sweep_to_equilibrium(setting, self.opening, self.furthest, accuracy)
            except Stalled as failure:
                self.stall, step = failure, (share - self.share) / 2
                errors += failure.errors
                if step < _SMALLEST_STEP:
                    break
                continue
            errors += solution.convergence.errors
            if share == 1:
                return replace(solution, convergence=Convergence(tuple(errors), options.tolerance, steps))
            self.share, self.furthest, steps = share, solution, steps + 1
        return None
