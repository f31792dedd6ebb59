"""Solves the points of a search, and remembers what each gave or why it failed."""

from collections.abc import Callable, Iterable, Mapping
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from experiments.policy.levers import Choices, Point
from experiments.scenario import Scenario, load_scenario
from experiments.solving import Runner
from olg.results.solution import Solution
from olg.solver.diagnosis import NoEquilibriumError
from olg_support.arrays import Floats
from olg_support.errors import InputError, OlgError, SolveError

_DIGITS = 9  # of each value that is tried, and so of the one that is written


def first_possible(choices: Choices, points: Iterable[Point]) -> Point:
    """Refuse a search in which no point is possible, as after a slip in a key or a unit."""
    refusals = []
    for point in points:
        try:
            load_scenario(choices.at(point))
            return point
        except InputError as error:
            refusals.append(error)
    raise InputError(f"No value that was tried is possible. The first: {refusals[0]}")


class Trials:
    """Call it with a point to get what `measure` reads from its solution, or None if it has none."""

    def __init__(self, choices: Choices, measure: Callable[[Solution], Floats], bar: Any, warm: bool = True) -> None:
        self.choices, self._measure, self._bar, self._warm = choices, measure, bar, warm
        self.solved: dict[Point, Floats] = {}
        self.failed: dict[Point, OlgError] = {}
        self._runner: Runner | None = None

    @staticmethod
    def rounded(point: Iterable[float]) -> Point:
        return tuple(it if isinstance(it, int) else float(f"{it:.{_DIGITS}g}") + 0.0 for it in point)

    def __call__(self, point: Iterable[float]) -> Floats | None:
        point = self.rounded(point)
        if point not in self.solved and point not in self.failed:
            try:
                measured = self._measure(self._solve(self.choices.at(point)))
                if not np.isfinite(measured).all():
                    raise SolveError("The result that the search needs is not defined there.")
                self.solved[point] = measured
            except OlgError as error:
                self.failed[point] = error.with_traceback(None)  # whose frames would keep whole solutions alive
                error.__context__ = None
            self._bar.update()
        return self.solved.get(point)

    def _solve(self, scenario: Scenario) -> Solution:
        if not self._warm:
            return Runner(cache=scenario.economy is self.choices.source.economy).solve(scenario)
        if self._runner is None:
            # Of the economies that a search passes through, only the scenario's own is worth keeping on disk.
            self._runner = Runner(cache=scenario.economy is self.choices.source.economy)
        return self._runner.start_from(scenario)

    def table(self, columns: Mapping[str, Callable[[Floats], float]]) -> pd.DataFrame:
        """A row for each point, in order. `columns` are read from what was measured."""
        rows = [(*point, *(read(it) for read in columns.values()), "") for point, it in self.solved.items()]
        rows += [(*point, *[np.nan] * len(columns), str(error)) for point, error in self.failed.items()]
        frame = pd.DataFrame(rows, columns=[*self.choices.keys, *columns, "problem"])
        return frame.sort_values(self.choices.keys, ignore_index=True)

    def require_some_solved(self) -> None:
        if not self.solved:
            point, error = min(self.failed.items(), key=lambda failure: isinstance(failure[1], InputError))
            kind = InputError if isinstance(error, InputError) else SolveError
            raise kind(
                f"None of the {len(self.failed)} values that were tried has an equilibrium. "
                f"At {self.choices.describe(point)}: {error}"
            )

    def failures(self) -> list[str]:
        """A sentence for each kind of failure, with where it was met and its first reason."""
        kinds: dict[str, list[Point]] = {}
        for point, error in self.failed.items():
            kinds.setdefault(_kind_of(error), []).append(point)
        sentences = []
        for kind, points in kinds.items():
            where = self.choices.describe(points[0])
            if len(self.choices.keys) == 1:
                where = f"{points[0][0]:.6g}"
                kind += f" (at {self._stretches(points)})"
            tried = len(self.solved) + len(self.failed)
            sentences.append(f"In {len(points)} of {tried} trials {kind}. At {where}: {self.failed[points[0]]}")
        return sentences

    def _stretches(self, points: list[Point]) -> str:
        runs = [
            list(run) for failed, run in groupby(sorted([*self.solved, *self.failed]), points.__contains__) if failed
        ]
        return ", ".join(" to ".join(dict.fromkeys(f"{end[0]:.6g}" for end in (run[0], run[-1]))) for run in runs)


def _kind_of(error: OlgError) -> str:
    if isinstance(error, InputError):
        return "the scenario is not possible"
    if isinstance(error, NoEquilibriumError) and error.diagnosis.kind != "numerical":
        return "there is no equilibrium"
    return "the solver failed, so that an answer there is not ruled out"
