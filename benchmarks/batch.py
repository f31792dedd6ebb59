"""Demographic draws, with their failures."""

import time
import timeit

from benchmarks.transition import solved_again
from experiments import News, Runner, Scenario, draws, load_scenario
from olg import SolverOptions

SCENARIO = "transitory-rates"


def _transition_seconds(repeats: int) -> float:
    """The mean time of the solver alone, from the calibrated baseline."""
    known = Runner().solve(load_scenario(SCENARIO))
    return timeit.timeit(lambda: solved_again(known, SolverOptions()), "gc.enable()", number=repeats) / repeats


def run(quick: bool = False) -> dict[str, float]:
    count, figures = 10 if quick else 500, {}
    other_closure = Scenario("consumption-tax", SCENARIO, [News(1999, closure={"instrument": "consumption_tax"})])
    for name, scenario in (("labour tax", load_scenario(SCENARIO)), ("consumption tax", other_closure)):
        before, began = _transition_seconds(count // 2), time.perf_counter()
        result = draws(scenario, count, workers=1)
        taken = time.perf_counter() - began
        transition = (before + _transition_seconds(count // 2)) / 2
        figures[f"{count} draws over as many transitions, {name}"] = taken / (count * transition)
        figures[f"draws with no equilibrium, {name}"] = result.count - result.solved
    return figures
