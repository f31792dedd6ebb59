"""How time and memory grow with the horizon, the number of household types and the number of scenarios."""

import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.commands import olg_command, sweep_arguments
from benchmarks.timing import median_seconds
from benchmarks.transition import OPTIONS, solved_again
from experiments import News, Runner, Scenario, load_scenario
from olg import Paths, Solution, solve_transition


def _extended(paths: Paths, horizon: int) -> Paths:
    rows = np.minimum(np.arange(horizon - paths.first_year + 1), len(paths) - 1)
    by_year, by_age = ({name: it[rows] for name, it in group.items()} for group in (paths.by_year, paths.by_age))
    return replace(paths, by_year=by_year, by_age=by_age)


def _variant(solution: Solution, years: int, types: int) -> Solution:
    """`transitory-rates` solved for so many `years`, with its immigrants spread evenly over so many ages of entry."""
    before, after = (stage.setting for stage in solution.stages())
    horizon, first_age = solution.year + years - 1, after.parameters.first_adult_age
    migration = np.zeros_like(after.paths["migration"])
    migration[:, first_age : first_age + types] = after.paths["migration"].sum(axis=1, keepdims=True) / types
    baseline = solve_transition(before.parameters, _extended(before.paths, horizon), before.closure, options=OPTIONS)
    paths = _extended(after.paths.changed(migration=migration), horizon)
    return solve_transition(after.parameters, paths, after.closure, baseline.state(solution.year), options=OPTIONS)


def _peak_bytes(solution: Solution) -> int:
    tracemalloc.start()
    solved_again(solution)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _growth(name: str, large: Solution, small: Solution, repeats: int) -> dict[str, float]:
    long, short = median_seconds(partial(solved_again, large), partial(solved_again, small), repeats=repeats)
    sweeps = large.convergence.sweeps / small.convergence.sweeps
    return {
        f"{name}: time": long / short,
        f"{name}: time of one sweep": long / short / sweeps,
        f"{name}: memory": _peak_bytes(large) / _peak_bytes(small),
    }


def run(quick: bool = False) -> dict[str, float]:
    """Each figure is for ten times as much. The labour tax nears its Laffer peak, where errors die out slowly."""
    runner, points, repeats = Runner(), 10 if quick else 200, 1 if quick else 21
    other_closure = Scenario("other", "transitory-rates", [News(1999, closure={"instrument": "consumption_tax"})])
    paper, other = runner.solve(load_scenario("transitory-rates")), runner.solve(other_closure)
    usual, (few, many) = _variant(paper, 200, 30), (olg_command(sweep_arguments(it, 1)) for it in (points, 10 * points))
    return {
        **_growth("2,000 years over 200, labour tax", _variant(paper, 2000, 30), usual, repeats),
        **_growth(
            "2,000 years over 200, consumption tax", _variant(other, 2000, 30), _variant(other, 200, 30), repeats
        ),
        **_growth("30 types over 3", usual, _variant(paper, 200, 3), repeats),
        f"{10 * points} scenarios over {points}: time": many.seconds / few.seconds,
        f"{10 * points} scenarios over {points}: memory": many.megabytes / few.megabytes,
    }
