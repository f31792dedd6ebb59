"""The keys that a search may move, and the scenario at any values of them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from experiments.batch.design import WHOLE_NUMBERS, Axis
from experiments.scenario import Expectations, Scenario, schema
from experiments.scenario.editing import news_address
from experiments.scenario.studies import SWEEP_KEYS, Range
from experiments.solving import Runner
from olg_support.errors import InputError
from olg_support.validation import shown, table, whole

Vary = Mapping[str, Range | Iterable[float]]
Point = tuple[float, ...]

MOST_LEVELS = 500


@dataclass(frozen=True)
class Lever:
    """One key. `levels` are the values that are tried first or, if it `is_discrete`, the only ones that it takes."""

    key: str
    levels: tuple[float, ...]
    is_discrete: bool

    @property
    def low(self) -> float:
        return self.levels[0]

    @property
    def high(self) -> float:
        return self.levels[-1]

    @property
    def span(self) -> str:
        if self.is_discrete and len(self.levels) <= 8:
            return f"among {', '.join(f'{level:.10g}' for level in self.levels)}"
        return f"{f'among the {len(self.levels)} ' * self.is_discrete}from {self.low:.10g} to {self.high:.10g}"


def levers_of(vary: Vary, count: int) -> tuple[Lever, ...]:
    """`vary` is as in a sweep. A range with no count of its own is first tried at `count` values."""
    for name in table(vary, "vary", '{"news.2027.set.retirement_age": Range(67, 75)}').keys() & schema.NUMBER_PATHS:
        raise InputError(f"{name} needs the year in which the change is announced, as in news.2030.set.{name}.")
    axes = [Axis(key, given) for key, given in SWEEP_KEYS["vary"](vary, "vary").items()]
    if not axes:
        raise InputError("Nothing is varied. Give a key and its range, such as news.2027.set.retirement_age=67:75.")
    return tuple(_lever(axis, count) for axis in axes)


def _lever(axis: Axis, count: int) -> Lever:
    key, is_range = axis.key, isinstance(axis.given, Mapping)
    if not axis.is_numeric:
        raise InputError(f"{key} is varied over words or tables, but a search takes numbers. Use `olg sweep`.")
    is_whole = key.rpartition(".")[2] in WHOLE_NUMBERS
    wholes = range(math.ceil(axis.given["low"]), math.floor(axis.given["high"]) + 1) if is_range else range(0)
    if (axis.size or (len(wholes) if is_whole else count)) > MOST_LEVELS:
        raise InputError(f"{key} has more than {MOST_LEVELS} values to try. Narrow its range, or list some of them.")
    levels: Sequence[float]
    if not is_range:
        levels = [whole(level, key, 0) for level in axis.given] if is_whole else axis.given
    elif is_whole and axis.size is None:
        levels = wholes
    else:
        steps = Axis(key, {"count": count, **axis.given})
        levels = [steps.level(position) for position in range(steps.given["count"])]
        levels = [round(level) for level in levels if round(level) in wholes] if is_whole else levels
    if not levels:
        raise InputError(f"{key} takes whole numbers, and its range holds none.")
    return Lever(key, tuple(sorted(set(levels))), is_whole or not is_range)


class Choices:
    """A scenario and its levers. `fixed` holds other keys, which change by the same amount at every point."""

    def __init__(
        self, source: Scenario, levers: tuple[Lever, ...], fixed: Mapping[str, Any] | None, phase_in: int | None
    ) -> None:
        self.source, self.levers, self.fixed = source, levers, dict(table(fixed or {}, "fixed"))
        self.keys = [lever.key for lever in levers]
        for key in self.fixed:
            if key in self.keys:
                raise InputError(f"{key} is both set and varied. Remove one of the two.")
            if not str(key).startswith(("news.", "parameters.", "targets.", "economy.")):
                raise InputError(
                    f"{shown(key)} cannot be set. A key starts with news., parameters., targets. or economy."
                )
        self.start = source.with_values(self.fixed)
        self.phase_in = None if phase_in is None else whole(phase_in, "phase_in", 1, 100)
        self._origins = {key: self._origin(key) for key in self.keys if self.phase_in and _is_whole_path(key)}
        if self.phase_in and not self._origins:
            raise InputError(
                "Only a whole path can be phased in, and none is varied. Name one without a year at its end, such as "
                "news.2027.set.retirement_age."
            )

    def changes(self, point: Point) -> dict[str, Any]:
        """For `Scenario.with_values`. News moves to another year last, as other keys find it by its present one."""
        changes = self.fixed | dict(zip(self.keys, point, strict=True))
        for key, origin in self._origins.items():
            year, _ = news_address(key)
            changes[key] = {year: origin, year + (self.phase_in or 0): changes[key]}
        return dict(sorted(changes.items(), key=lambda change: change[0].endswith(".year")))

    def at(self, point: Point) -> Scenario:
        return self.source.with_values(self.changes(point))

    def describe(self, point: Point) -> str:
        """Such as "news.2027.set.retirement_age = 73.2 (phased in from 67 in 2027 to 2037)"."""
        parts = []
        for key, value in zip(self.keys, point, strict=True):
            phase = ""
            if key in self._origins:
                year, end = self.changes(point)[key]
                phase = f" (reached in {end}, from {self._origins[key]:.6g} in {year})"
            parts.append(f"{key} = {value:.6g}{phase}")
        return " and ".join(parts)

    def surprises(self, point: Point) -> list[str]:
        """Notes on keys that are easily taken for something else."""
        notes = [
            f"{key} changes the economy itself, past years included, and it is calibrated again. For a change of "
            f"policy, vary news.YEAR.set.{key.removeprefix('parameters.')}."
            for key in self.keys
            if key.removeprefix("parameters.") in schema.NUMBER_PATHS
        ]
        for key in (key for key in self.keys if key.startswith("news.") and _is_whole_path(key.rpartition(".")[0])):
            year, (section, name, date) = news_address(key)
            paths = [(item.entry().get(section) or {}).get(name) for item in self.at(point).all_news().get(year, ())]
            if int(date) > year and {int(date): point[self.keys.index(key)]} in paths:
                notes.append(
                    f"{key} is the only year of its path, so the whole change comes at once in {date}. For a gradual "
                    f"one, vary {key.rpartition('.')[0]} with --phase-in {int(date) - year}."
                )
        return notes

    def _origin(self, key: str) -> float:
        """The value of the key that changes nothing in the year of its news."""
        year, (operation, name) = news_address(key)
        if operation != "set":
            return float(operation == "scale")
        schema.known_keys({name: None}, f"news.{year}.set", schema.NUMBER_PATHS)
        without = self.start
        with suppress(InputError):  # the scenario need not give the key
            without = without.with_values({key: None})
        economy, baseline = without.economy, Runner().calibrate(without).solution.setting
        expected = Expectations.baseline(economy, baseline.parameters, baseline.paths)
        for when, news in without.all_news().items():
            if when <= year:
                expected = expected.after(when, news, lambda *_: math.nan)
        row = min(max(year - economy.first_year, 0), len(expected.paths) - 1)
        level = float(expected.paths["migration" if name == "immigration" else name][row].sum())
        if math.isnan(level):
            raise InputError(f"{key} cannot be phased in from its level, which is an outcome. Vary shift.{name}.")
        return float(f"{level:.10g}")


def _is_whole_path(key: str) -> bool:
    steps = news_address(key)[1] if key.startswith("news.") and key.count(".") == 3 else []
    return bool(steps) and (steps[0] in schema.OPERATIONS or steps == ["measures", "size"])
