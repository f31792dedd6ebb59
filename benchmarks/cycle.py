"""The quarterly engine beside Dynare: warm, on the same equations, the shortest of several runs, in seconds.

solve: the steady state and the first-order solution. Ours finds the steady state afresh; Dynare's `resol` is handed it.
linearise: the Jacobian and QZ alone, against Dynare's `stochastic_solvers`.
path: REMS after its public consumption shock, 300 quarters from a flat guess, against `perfect_foresight_solver`.
path_tuned: the same against Dynare's `block` and `bytecode` options with `stack_solve_algo=5`, far faster than its
default and the fastest of the combinations tried.
"""

import sys
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.cycle_dynare import MISSING, is_available, run_dynare
from business_cycle import Scenario, linearise, load_model, perfect_foresight, solve, steady_state
from business_cycle.rems.replication import FISCAL_SHOCK

MODELS = ("matching", "rems")
SOLVES, PATHS, SLOW_PATHS = 50, 20, 2
_TIME_SOLVES = f"""
options_.qz_criterium = 1 + 1e-6;
for repeat = 1:{SOLVES}
    tic; [dr, first] = resol(0, M_, options_, oo_); found.solve(repeat) = toc;
    tic; [dr, second] = stochastic_solvers(dr, 0, M_, options_, oo_); found.linearise(repeat) = toc;
    assert(first(1) == 0 && second(1) == 0);
end
"""
_TIME_PATHS = """
options_.verbosity = 0; options_.stack_solve_algo = {algorithm};
for repeat = 1:{repeats}
    perfect_foresight_setup; tic; perfect_foresight_solver; found.path(repeat) = toc;
end
found.values = oo_.endo_simul(:, 2:end - 1)';
"""


def _shortest(work: Callable[[], object], repeats: int) -> float:
    work()
    return min(timeit.repeat(work, number=1, repeat=repeats))


def run() -> dict[str, float]:
    ours, gaps = {}, {}
    theirs: dict[str, float] = {}
    for name in MODELS:
        model = load_model(name)
        ours[f"{name}_solve"] = _shortest(partial(solve, model), SOLVES)
        ours[f"{name}_linearise"] = _shortest(partial(linearise, steady_state(model)), SOLVES)
        if is_available():
            theirs |= {f"{name}_{task}": min(times) for task, times in run_dynare(model, _TIME_SOLVES).items()}
    rest = steady_state(load_model("rems"))
    ours["rems_path"] = _shortest(partial(perfect_foresight, rest, FISCAL_SHOCK), PATHS)
    if is_available():
        ours["rems_path_tuned"], values = ours["rems_path"], perfect_foresight(rest, FISCAL_SHOCK).values
        settings = {"rems_path": ("", 0, SLOW_PATHS), "rems_path_tuned": ("block, bytecode", 5, PATHS)}
        for task, (options, algorithm, repeats) in settings.items():
            script = _TIME_PATHS.format(algorithm=algorithm, repeats=repeats)
            found = run_dynare(Scenario(rest.model, [FISCAL_SHOCK]), script, options)
            theirs[task] = min(found["path"])
            gaps[f"{task}_gap_to_dynare"] = np.abs(found["values"] - values).max()
    else:
        print(f"{MISSING} Only olg is timed.", file=sys.stderr)

    measurements = {}
    for task, seconds in ours.items():
        measurements[f"{task}_seconds"] = seconds
        if task in theirs:
            measurements |= {f"{task}_dynare_seconds": theirs[task], f"{task}_speedup": theirs[task] / seconds}
    return {name: float(value) for name, value in (measurements | gaps).items()}


if __name__ == "__main__":
    for measurement, figure in run().items():
        print(f"{measurement:36} {figure:.4g}")
