"""The cost of the grid household, in Spain and in Fehr and Kindermann's economy."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from operator import call
from typing import Any

import numpy as np

from benchmarks.commands import olg_command
from benchmarks.peers import peer_figures
from benchmarks.timing import median_seconds, pow_task, seconds
from benchmarks.transition import OPTIONS, solved_again
from experiments import News, Runner, Scenario, load_scenario, run_all
from olg import no_cache
from olg.households.grid.budgets import first_age_of

_SMALL = {"asset_points": 16, "entry_bands": 1, "shock_states": 3}
_TEXTBOOK_PEERS = ("fehr-kindermann", "fehr-kindermann-all")


def points_in_a_sweep(groups: Any) -> int:
    """Every point of assets and shock of every band, cohort and age, whether or not anyone reaches it."""
    setting = groups.setting
    return sum(
        (setting.ages - first_age_of(member.band(band), cohort)) * member.scratch().slopes.size
        for member in groups.members
        for band in range(len(member.lives))
        for cohort in range(setting.start, len(setting.cohorts))
    )


def run(quick: bool = False, peers: Mapping[str, str] | None = None) -> dict[str, float]:
    runner, spain = Runner(), Scenario("spain", "spain-2024-risk", parameters=_SMALL if quick else {})
    reform = Scenario("reform", spain, [News(2025, scale={"immigration": 0.5}, shift={"retirement_age": {2030: 1}})])
    solution, paper = runner.solve(reform), partial(solved_again, runner.solve(load_scenario("transitory-rates")))
    transition, (powers, calls) = partial(solved_again, solution), pow_task()
    two_threads = partial(solved_again, solution, replace(OPTIONS, threads=2))

    def side_by_side() -> None:
        with ThreadPoolExecutor(2) as threads:
            list(threads.map(call, (transition, transition)))

    tasks = (
        _repeated(powers, 20),
        _repeated(paper, 20),
        transition,
        two_threads,
        side_by_side,
        partial(solved_again, solution.stages()[0]),
    )
    pow_time, unit, one, two, both, baseline = median_seconds(*tasks, repeats=1 if quick else 5)
    pow_time, unit, sweeps = pow_time / (20 * calls), unit / 20, transition().convergence.sweeps
    points = points_in_a_sweep(solution.households)
    figures = {
        "grid points a sweep": points,
        "sweeps to 1e-8": sweeps,
        "whole sweep, pow a grid point": one / (sweeps * points * pow_time),
        "speed-up on 2 threads": one / two,
        "the same for two separate solves, as the machine allows": 2 * one / both,
        "a surprise, s": one,
        "a surprise, over transitory-rates": one / unit,
        "the baseline from a first guess, over transitory-rates": baseline / unit,
        "calibration, in its own transitions": seconds(lambda: Runner(cache=False).calibrate(spain)) / baseline,
    }
    if not quick:
        flags = [["--no-cache"], [], []]  # the second keeps the calibration, unless an earlier run has
        whole, _, again = (olg_command(["run", "spain-2024-risk", *it]) for it in flags)
        figures |= {"olg run spain-2024-risk, s": whole.seconds, "olg run spain-2024-risk, MB": whole.megabytes}
        figures["the same from a kept calibration, s"] = again.seconds
    if find_spec("sequence_jacobian"):
        figures["sequence-jacobian's household step, over ours"] = _against_sequence_jacobian(
            solution.households.members[1]
        )
    return figures | _textbook(quick, peers or {})


def _repeated(task: Callable[[], object], times: int) -> Callable[[], object]:
    return lambda: [task() for _ in range(times)]


def _textbook(quick: bool, peers: Mapping[str, str]) -> dict[str, float]:
    """The peers time the authors' transition alone, and their whole program, which adds the efficiency gain."""
    name = "fehr-kindermann-reform"
    solution = Runner().solve(load_scenario(name))
    tasks: tuple[Callable[[], object], ...] = (
        partial(solved_again, solution, replace(OPTIONS, tolerance=1e-6)),
        no_cache()(partial(run_all, name)),
    )
    figures = {}
    for label, peer, task in zip(("transition to 1e-6", "whole run"), _TEXTBOOK_PEERS, tasks, strict=True):
        theirs = peer_figures(peers[peer])["seconds"] if peer in peers else None
        (figures[f"{name}: {label}, s"],) = ours = median_seconds(task, repeats=1 if quick else 9)
        if theirs:
            figures |= {f"peer {peer}, s": theirs, f"peer {peer}, over ours": theirs / ours[0]}
    return figures


def _against_sequence_jacobian(households: Any) -> float:
    """One step back and one forward of its household with hours, against ours at a working age, on our grid."""
    model, tools = (import_module(f"sequence_jacobian.{name}") for name in ("hetblocks.hh_labor", "utilities"))
    forward = import_module("sequence_jacobian.blocks.support.het_compiled").forward_policy_1d
    space, ages = households.space, households.setting.ages
    grid, transition, wages = space.grid, space.transition, space.levels[-1]
    transfers, mass = np.full(len(wages), 0.2), np.full((len(wages), len(grid)), 1 / (len(wages) * len(grid)))
    slopes = model.hh_init(grid, wages, 0.03, 1.0, transfers)[1]

    def theirs() -> None:
        later, there = slopes, mass
        for _ in range(ages):
            later, saving, *_ = model.hh.backward_fun.f(
                transition @ later, grid, wages, transfers, 0.03, 0.97, 1.0, 0.5, 1.0
            )
            there = transition.T @ forward(there, *tools.interpolate.interpolate_coord_robust(grid, saving))

    life = next(households.each_priced_life(range(2 * ages, 3 * ages)))
    life = life._replace(scratch=households.scratch()._replace(ages=life.scratch.ages, states=life.scratch.states))
    life.scratch.states[:], life.scratch.ages[:-1] = life.scratch.states[30], life.scratch.ages[30]

    def ours() -> None:
        households.plan(life)
        households.carry(life)

    their_time, our_time = median_seconds(theirs, ours, repeats=41)
    return their_time / our_time
