"""Tasks that today's code and the last release can both run. It imports nothing that the release lacks.

It answers each name on standard input with a pickle on standard output.
"""

import pickle
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from experiments import Runner, builtin_scenarios, load_scenario
from olg import Solution, solve_transition

SCENARIO, KEY, FIRST_VALUE, NUDGE = "transitory-rates", "news.1999.set.interest_rate.2008", 0.0179, 0.0005


def _again(goal: Solution, nearby: Solution | None = None) -> Solution:
    setting = goal.setting
    return solve_transition(setting.parameters, setting.paths, setting.closure, goal.opening, nearby=nearby)


def _timed(task: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    answer = task()
    return time.perf_counter() - began, answer


def _report(task: Callable[[], Solution]) -> tuple[float, int, dict[str, Any]]:
    task()  # the other tree has just emptied the processor's caches
    taken, solution = _timed(task)
    return taken, solution.convergence.sweeps, solution.aggregates


def _in_series(solved: Solution, changed: list[Solution]) -> tuple[float, float, dict[str, Any]]:
    """Each change starts from the one before. The figures are their medians."""
    figures = []
    for goal in changed:
        taken, solved = _timed(partial(_again, goal, solved))
        figures.append((taken, solved.convergence.sweeps))
    seconds, sweeps = map(statistics.median, zip(*figures, strict=True))
    return seconds, sweeps, solved.aggregates


def main() -> None:
    runner, scenario = Runner(), load_scenario(SCENARIO)
    solved = runner.solve(scenario)
    changed = [runner.solve(scenario.with_values({KEY: FIRST_VALUE + NUDGE * step})) for step in range(1, 11)]

    def calibration() -> tuple[float, int, dict[str, Any]]:
        taken, found = _timed(partial(Runner().calibrate, scenario))
        return taken, found.sweeps, found.solution.aggregates

    tasks: dict[str, Callable[..., Any]] = {
        "transition": partial(_report, partial(_again, solved)),
        "first small change": partial(_report, partial(_again, changed[0], solved)),
        "small change in a series of ten": partial(_in_series, solved, changed),
        "calibration": calibration,
        "names": lambda: list(builtin_scenarios()),
    }
    for line in sys.stdin:
        name = line.strip()
        answer = tasks[name]() if name in tasks else runner.solve(load_scenario(name)).aggregates
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.flush()


if __name__ == "__main__":
    main()
