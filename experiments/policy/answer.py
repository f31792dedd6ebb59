"""What a search returns or raises, and the run that confirms it."""

import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from experiments.policy.standalone import Standalone
from experiments.running import result_of
from experiments.scenario import Scenario, load_scenario
from experiments.solving import Runner
from olg.results.result import Result
from olg.results.solution import Solution
from olg_support.errors import InputError, SolveError
from olg_support.markup import Card
from olg_support.table_text import titled_table

Found = TypeVar("Found")


class NoPolicyError(SolveError):
    """No value that the search tried meets the goal or keeps the limits. The command exits with status 3.

    `message` says why. `nearest` holds the values, by key, that came closest. `trials` is a frame of all that was
    tried, as in `Policy`.
    """

    def __init__(self, message: str, nearest: Mapping[str, float] | None = None, trials: Any = None) -> None:
        super().__init__(message)
        self.nearest, self.trials = dict(nearest or {}), trials


@dataclass(frozen=True, eq=False, repr=False)
class Policy:
    """The answer of `solve_for` or `best_policy`. Print it, or let a notebook show it.

    - `values`: the value of each key that was varied. `value` is the same for a single key.
    - `headline`: the answer in a sentence.
    - `notes`: what else the search found, such as other roots, limits that bind, and who loses.
    - `warnings`: reasons to doubt the answer, followed by the warnings of its run.
    - `scenario`: the scenario with those values, for `olg.run` and the like.
    - `result`: its run, solved afresh and checked for equilibrium.
    - `trials`: a frame with a row for each point that was tried: the keys, the outcome, and any `problem`.
    - `path`: the scenario file, if `out` was given. `write` saves one later.
    - `welfare`: from `best_policy`, the gain in social welfare as a share of consumption. Otherwise None.
    - `cohorts`: from `best_policy`, a frame of `people`, `gain` and `weight` by birth year. Otherwise None.
    """

    values: dict[str, float]
    headline: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    scenario: Scenario
    result: Result
    trials: pd.DataFrame
    path: Path | None
    _writer: Standalone
    _changes: dict[str, Any]
    _tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    welfare: float | None = None
    cohorts: pd.DataFrame | None = None

    @property
    def value(self) -> float:
        """The value of the one key that was varied."""
        if len(self.values) > 1:
            raise InputError(f"The policy has {len(self.values)} keys. Read them from `values`.")
        return next(iter(self.values.values()))

    def write(self, path: str | PathLike[str], overwrite: bool = False) -> Path:
        """Save the scenario as a TOML file that runs from `path`, and return that. Only `overwrite` replaces a file."""
        with self._writer.written(self._changes, self.scenario.notes, Path(path), overwrite):
            return Path(path)

    def summary(self) -> str:
        """The headline, tables and notes as text, without the warnings."""
        tables = [titled_table(table, title, ".2f") for title, table in self._tables.items()]
        return "\n\n".join([filled(self.headline), *tables, *map(filled, self.notes)])

    def __repr__(self) -> str:
        return "\n\n".join([self.summary(), *(filled(f"Warning: {warning}") for warning in self.warnings)])

    def _repr_html_(self) -> str:
        card = Card(self.headline)
        for title, table in self._tables.items():
            card.table(table, title, 2)
        for note in self.notes:
            card.paragraph(note)
        for warning in self.warnings:
            card.warning(warning)
        return card.html()


def filled(text: str) -> str:
    return textwrap.fill(text, 100, break_on_hyphens=False, break_long_words=False)


def confirmed(
    writer: Standalone,
    changes: Mapping[str, Any],
    notes: str,
    out: Path | None,
    overwrite: bool,
    confirm: Callable[[Solution], Found],
) -> tuple[Scenario, Result, Found]:
    """Run the answer's own text as `olg run` would. `out` is written only if `confirm` then raises nothing."""

    def run(scenario: Scenario) -> tuple[Result, Found]:
        runner = Runner()
        return result_of(scenario, runner), confirm(runner.solve(scenario))

    if out is not None:
        with writer.written(changes, notes, out, overwrite) as read_back:
            result, found = run(read_back)
        return load_scenario(out), result, found
    try:
        scenario = writer.in_memory(changes, notes)
    except InputError:  # it cannot be one file, but still runs
        scenario = writer.source.with_values({**changes, "name": writer.name_for(None), "notes": notes})
    return scenario, *run(scenario)
