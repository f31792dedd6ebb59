"""How time and memory grow with the horizon, the number of household types and the number of scenarios."""

import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.commands import olg_command, sweep_arguments
from benchmarks.timing import median_seconds
from benchmarks.transition import OPTIONS, solved_again
from experiments import Runner, load_scenario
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


def run(quick: bool = False) -> dict[str, float]:
    solution, points = Runner().solve(load_scenario("transitory-rates")), 10 if quick else 200
    variants = [_variant(solution, years, types) for years, types in ((200, 30), (2000, 30), (200, 3))]
    times = median_seconds(*(partial(solved_again, variant) for variant in variants), repeats=1 if quick else 21)
    few, many = (olg_command(sweep_arguments(count, 1)) for count in (points, 10 * points))
    figures = {}
    for name, (usual, long, sparse), sweeps in (
        ("time", times, many.seconds / few.seconds),
        ("memory", map(_peak_bytes, variants), many.megabytes / few.megabytes),
    ):
        figures[f"{name} of a transition of 2,000 years, over one of 200"] = long / usual
        figures[f"{name} of a transition of 30 types, over one of 3"] = usual / sparse
        figures[f"{name} of a sweep of {10 * points} scenarios, over one of {points}"] = sweeps
    return figures
