"""The value of one key that meets a goal."""

import math
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.policy.answer import NoPolicyError, Policy, confirmed, filled
from experiments.policy.conditions import TOLERANCE, Condition, Levels, conditions_of
from experiments.policy.levers import Choices, Lever, Vary, levers_of
from experiments.policy.roots import RootSearch
from experiments.policy.standalone import Standalone
from experiments.policy.trials import Trials, first_possible
from experiments.running import ScenarioLike
from experiments.scenario import load_scenario
from experiments.scenario.editing import news_address
from experiments.units import label_and_unit
from experiments.units import shown as shown_unit
from olg.economy.closure import Closure
from olg.results.solution import Solution
from olg.results.variables import AGGREGATES
from olg_support.arrays import Floats
from olg_support.errors import InputError, SolveError
from olg_support.progress import progress_bar

_FIRST_VALUES = 17
_STEERED = ("debt_to_gdp", "debt", "deficit_to_gdp", "primary_surplus_to_gdp", "interest_to_gdp")


def solve_for(
    scenario: ScenarioLike,
    vary: Vary,
    goal: Levels,
    *,
    phase_in: int | None = None,
    fixed: Mapping[str, Any] | None = None,
    out: str | PathLike[str] | None = None,
    overwrite: bool = False,
    progress: bool = False,
) -> Policy:
    """Find the value of one key at which an aggregate meets a goal in one year, to 1e-4.

    The pension age, announced in 2027 and reached by 2040, that brings Spain's debt to 100% of GDP in 2060:

    >>> ages = {"news.2027.set.retirement_age": olg.Range(67, 75)}
    >>> policy = olg.solve_for("spain-2024-unchanged-policy", ages, {"debt_to_gdp.2060": 1.0}, phase_in=13)
    >>> round(policy.value, 1), policy.write("age.toml").name
    (73.8, 'age.toml')

    - `scenario`: a built-in name, a TOML file or a Scenario. A goal for debt needs the closure "unchanged-policy",
      because any other steers debt by itself.
    - `vary`: one dotted key, as in `sweep`, with `Range(low, high)` or a list of the only values allowed. The search
      starts from 17 even steps, or from the range's `count`.
    - `goal`: one entry, "VARIABLE.YEAR": level. The variable is a column of `Result.aggregates`. Ratios are fractions,
      or text such as "100%".
    - `phase_in`: years after its news in which a path moves in a straight line to the value. By default it moves at
      once.
    - `fixed`: other dotted keys to change first, such as {"news.2025.closure": "unchanged-policy"}.
    - `out`: a TOML file for the answer. An existing file is replaced only with `overwrite`.
    - `progress`: whether to count the solves on a terminal.

    Returns a `Policy`. If several values meet the goal it takes the lowest, and its notes list the others. Raises
    `NoPolicyError`, with the nearest value, if none does, and `InputError` for arguments that cannot be used.
    """
    source = load_scenario(scenario)
    choices = Choices(source, levers_of(vary, _FIRST_VALUES), fixed, phase_in)
    goals = conditions_of(goal, "the goal", choices.start.economy)
    if len(choices.levers) != 1 or len(goals) != 1:
        raise InputError(
            f"One key meets one goal, but there are {len(choices.levers)} and {len(goals)}. Fix the other keys with "
            "--set (fixed), or find the best mix of them with --best (olg.best_policy)."
        )
    possible = first_possible(choices, ((level,) for level in choices.levers[0].levels))
    writer = Standalone(scenario, source)
    path = None if out is None else writer.require_free(out, overwrite)
    if path:
        writer.in_memory(choices.changes(possible))  # so that a refusal comes before the work
    with progress_bar("Searching", None, "solve", progress) as bar:
        try:
            return _Search(choices, goals[0], bar, warm=True).answer(writer, path, overwrite)
        except _Unconfirmed:  # a start from the last trial can reach an equilibrium that a run alone does not
            return _Search(choices, goals[0], bar, warm=False).answer(writer, path, overwrite)


class _Unconfirmed(SolveError):
    """The answer does not hold when it is run alone."""


class _Search:
    def __init__(self, choices: Choices, goal: Condition, bar: Any, warm: bool) -> None:
        self.choices, self.goal, (self.lever,) = choices, goal, choices.levers
        self.steering: list[str] = []
        self.trials = Trials(choices, self._miss, bar, warm)
        self.found = RootSearch(self._miss_at, self.lever.levels, TOLERANCE, not self.lever.is_discrete)
        self.trials.require_some_solved()

    def _miss(self, solution: Solution) -> Floats:
        self.steering = _steering(solution, self.goal, self.lever)
        return self.goal.misses(getattr(solution.series, self.goal.variable), solution.setting.paths.first_year)

    def _miss_at(self, value: float) -> float:
        return math.nan if (miss := self.trials([value])) is None else float(miss[0])

    def answer(self, writer: Standalone, out: Path | None, overwrite: bool) -> Policy:
        if not self.found.roots:
            raise self._none()
        goal, point = self.goal, Trials.rounded(self.found.roots[:1])
        policy, changes = self.choices.describe(point), self.choices.changes(point)

        def confirm(solution: Solution) -> None:
            if not abs(miss := float(self._miss(solution)[0])) <= TOLERANCE:
                raise SolveError(f"It gives {goal.shown(miss)}, and not {goal.shown()}.")

        headline = f"With {policy}, {goal.variable} is {goal.shown()} {goal.when}."
        try:
            scenario, result, _ = confirmed(writer, changes, headline, out, overwrite, confirm)
        except SolveError as error:
            raise _Unconfirmed(f"The search found {policy}, but that fails when it is run alone. {error}") from None
        years = result.years[result.years >= min(result.base_year, goal.years[0])]
        shown = sorted({years[0], *years[years % 10 == 0], goal.years[0]})
        variable = AGGREGATES[goal.variable]
        path = shown_unit(variable).scale * result.aggregates.loc[shown, [goal.variable]]
        notes = (*self._other_roots(), *self.choices.surprises(point), *self.trials.failures())
        warnings = (*self.steering, *result.warnings)
        values, tables = {self.lever.key: point[0]}, {label_and_unit(variable): path.reset_index()}
        return Policy(values, headline, notes, warnings, scenario, result, self._table(), out, writer, changes, tables)

    def _other_roots(self) -> Iterator[str]:
        (first, *_), others = self.found.stretches, self.found.roots[1:]
        if len(set(first) & set(self.lever.levels)) > 1:
            yield (
                f"The goal does not pin the key down: every value that was tried from {first[0]:.6g} to "
                f"{first[-1]:.6g} meets it."
            )
        if others:
            listed = ", ".join(f"{root:.6g}" for root in others)
            yield f"The goal is also met at {listed}. Narrow the range to choose another value."

    def _none(self) -> NoPolicyError:
        found, goal, lever = self.found, self.goal, self.lever
        point = Trials.rounded([found.nearest])
        reached = goal.shown(found.seen[found.nearest])
        first = f"No value of {lever.key} {lever.span} brings {goal.variable} to {goal.shown()} {goal.when}."
        if found.is_flat:
            first += f" The key has no effect on it: it is {reached} at every value."
        else:
            first += f" The nearest is {reached}, at {point[0]:.6g}"
            first += ", which is an end of the range." if point[0] in (lever.low, lever.high) else "."
        for a, b in found.passes:
            values = f"from {goal.shown(found.seen[a])} to {goal.shown(found.seen[b])}"
            if lever.is_discrete or any(a < it < b for it in found.seen):
                first += f" It passes the goal between {a:.6g} and {b:.6g}, {values}."
            else:
                first += f" It jumps over the goal at {a:.6g}, {values}."
        if lever.is_discrete and not isinstance(lever.low, int):
            first += " Only the listed values were tried. For all between two, write LOW:HIGH (olg.Range)."
        paragraphs = [first, *self.steering, *self.choices.surprises(point), *self.trials.failures()]
        return NoPolicyError("\n\n".join(map(filled, paragraphs)), {lever.key: point[0]}, self._table())

    def _table(self) -> pd.DataFrame:
        goal = self.goal
        return self.trials.table({goal.variable: lambda miss: goal.level + miss[0] * goal.scale})


def _steering(solution: Solution, goal: Condition, lever: Lever) -> list[str]:
    """A warning if a closure aims at debt in some year from the key's news to the goal."""
    key = lever.key
    if goal.variable not in _STEERED or any(word in key for word in ("closure", "debt_target", "gradual_", "rule_")):
        return []
    paths, last = solution.setting.paths, goal.years[0]
    since = news_address(key)[0] if key.startswith("news.") else paths.base_year + 1
    since = int(lever.high) if key.endswith(".year") else since
    steering: dict[Closure, int] = {}
    for stage, rows in solution.stages_within(range(since - paths.first_year, last - paths.first_year + 1)):
        closure = stage.setting.closure
        if closure.kind != "unchanged-policy" and (closure.start or 0) < paths.first_year + rows.stop:
            steering.setdefault(closure, paths.first_year + rows.start)
    if not steering:
        return []
    flags = " ".join(f"--set news.{year}.closure=unchanged-policy" for year in steering.values())
    return [
        f'The closure "{list(steering)[-1].kind}" steers debt by itself: it moves taxes or spending to offset what the '
        f"key does, so a goal for {goal.variable} says little about the key. To let the key alone do the work, add "
        f"{flags} (`fixed` in Python). Or keep the closure, and set a goal for what it moves, such as a tax rate or "
        "fiscal_adjustment."
    ]
