"""Sweeps, each a whole `olg sweep` command, and demographic draws with their failures. Needs two idle cores."""

import tempfile
import time
import timeit
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.commands import Usage, run_python
from benchmarks.transition import solved_again
from experiments import News, Runner, Scenario, draws, load_scenario
from olg import SolverOptions

SCENARIO = "transitory-rates"
_VARY = "news.1999.set.interest_rate.2008=0.01:0.025"


def _sweep_command(points: int, workers: int) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--vary", f"{_VARY}:{points}", "--workers", str(workers), "--out", str(Path(folder) / "sweep.h5")]
        return run_python(["-m", "experiments", "sweep", SCENARIO, "--no-figure", *flags])


def _side_by_side(points: int) -> Usage:
    """The slower of two commands that share nothing, which shows what the machine allows."""
    with ThreadPoolExecutor(2) as threads:
        return max(threads.map(_sweep_command, (points, points), (1, 1)))


def _transition_seconds(repeats: int) -> float:
    """The mean time of the solver alone, from the calibrated baseline."""
    known = Runner().solve(load_scenario(SCENARIO))
    return timeit.timeit(lambda: solved_again(known, SolverOptions()), "gc.enable()", number=repeats) / repeats


def run(quick: bool = False) -> dict[str, float]:
    """`quick` takes so few points that starting up dominates. It shows only that the benchmark works."""
    points, count, repeats = (20, 10, 1) if quick else (1000, 500, 3)
    sizes = ((points // 10, 1), (points, 1), (points, 2))
    rounds = [[*(_sweep_command(*size) for size in sizes), _side_by_side(points // 2)] for _ in range(repeats)]
    # Two cores of a shared machine are often not free at once, so each command counts with its fastest round.
    few, many, parallel, halves = (Usage(*usage) for usage in np.min(rounds, axis=0))
    figures = {
        f"sweep of {points} scenarios on 1 worker, s": many.seconds,
        "speed-up on 2 workers": many.seconds / parallel.seconds,
        "speed-up of two separate commands with half each": many.seconds / halves.seconds,
        "time for 10 times the points": many.seconds / few.seconds,
        "peak memory, MB": many.megabytes,
        "peak memory for 10 times the points": many.megabytes / few.megabytes,
    }
    other_closure = Scenario("consumption-tax", SCENARIO, [News(1999, closure={"instrument": "consumption_tax"})])
    for name, scenario in (("labour tax", load_scenario(SCENARIO)), ("consumption tax", other_closure)):
        before, began = _transition_seconds(count // 2), time.perf_counter()
        result = draws(scenario, count, workers=1)
        taken = time.perf_counter() - began
        transition = (before + _transition_seconds(count // 2)) / 2
        figures[f"{count} draws over as many transitions, {name}"] = taken / (count * transition)
        figures[f"draws with no equilibrium, {name}"] = result.count - result.solved
    return figures
