"""The cost of one transition, `transitory-rates`, and what it is compared with."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks import textbook
from benchmarks.timing import median_seconds, pow_task, seconds
from experiments import Runner, load_scenario
from olg import Solution, SolverOptions, record, solve_transition
from olg.households.closed_form.households import ClosedFormHouseholds
from olg.solver.markets import Markets
from olg.solver.mixing import Mixer

OPTIONS = SolverOptions(tolerance=1e-8)


def solved_again(solution: Solution, options: SolverOptions = OPTIONS) -> Solution:
    """Everything from the paths to the equilibrium, projection included, starting from the earlier expectations."""
    setting = solution.setting
    return solve_transition(setting.parameters, setting.paths, setting.closure, solution.opening, options=options)


def household_years(solution: Solution) -> int:
    """Those solved in a sweep that fall within the horizon. The later years of the last cohorts are not counted."""
    return int(np.count_nonzero(solution.setting.people.households(solution.setting.start)))


def run(quick: bool = False) -> dict[str, float]:
    scenario = load_scenario("transitory-rates")
    solution, repeats = Runner().solve(scenario), 3 if quick else 41
    powers, calls = pow_task()
    transition = partial(solved_again, solution)
    pow_time, one_thread, calibration, two_threads = median_seconds(
        powers,
        transition,
        lambda: Runner(cache=False).calibrate(scenario),
        partial(solved_again, solution, replace(OPTIONS, threads=2)),
        repeats=repeats,
    )
    sweeps, size = transition().convergence.sweeps, household_years(solution)
    figures = {
        "pow, ns": 1e9 * pow_time / calls,
        "household-years a sweep": size,
        "sweeps to 1e-8": sweeps,
        "transition, ms": 1e3 * one_thread,
        "whole sweep, pow a household-year": one_thread / (sweeps * size) / (pow_time / calls),
        "speed-up on 2 threads": one_thread / two_threads,
        "calibration, in transitions": calibration / one_thread,
    }
    return figures | _block_shares(transition, repeats) | _against_textbook(solution, one_thread, quick)


def _block_shares(transition: Callable[[], Solution], repeats: int) -> dict[str, float]:
    spent = Counter[str]()
    with (
        _timed(ClosedFormHouseholds, "respond", spent, "households"),
        _timed(Markets, "respond", spent, "labour, firms and government"),
        _timed(Mixer, "mix", spent, "mixing"),
    ):
        total = sum(seconds(transition) for _ in range(repeats))
    shares = {name: nanoseconds / 1e9 / total for name, nanoseconds in spent.items()}
    shares["projection, set-up and the rest"] = 1 - sum(shares.values())
    return {f"share, %: {name}": 100 * share for name, share in shares.items()}


@contextmanager
def _timed(owner: type, method: str, spent: Counter[str], name: str) -> Iterator[None]:
    original = getattr(owner, method)

    def timed(*arguments: Any) -> Any:
        began = time.perf_counter_ns()
        answer = original(*arguments)
        spent[name] += time.perf_counter_ns() - began
        return answer

    with patch.object(owner, method, timed):
        yield


def _against_textbook(solution: Solution, ours: float, quick: bool) -> dict[str, float]:
    setting, parent = solution.setting, record(solution.stages()[0], "baseline")
    began = time.perf_counter()
    theirs = textbook.solve(
        setting.parameters, setting.paths, setting.closure, parent, solution.year, most_sweeps=3 if quick else 3000
    )
    taken = time.perf_counter() - began
    figures = {"NumPy Gauss-Seidel: sweeps": theirs.sweeps, "NumPy Gauss-Seidel: last error": theirs.error}
    if not theirs.converged:
        return figures
    ratios = ("investment_to_gdp", "debt_to_gdp", "foreign_assets_to_gdp")
    gap = max(np.abs(theirs.aggregates[name] - solution.aggregates[name][setting.start :]).max() for name in ratios)
    return figures | {
        "NumPy Gauss-Seidel, s": taken,
        "NumPy Gauss-Seidel, over our transition": taken / ours,
        "NumPy Gauss-Seidel: largest gap in a ratio": gap,
    }
