"""`[sweep]`, `[uncertainty]` and `[decompose]`: how a scenario is studied. They change nothing in its own run."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, fields
from numbers import Integral, Real
from typing import Any

from calibration.targets import TARGETS
from demography import FIRST_YEAR, Uncertainty
from experiments.scenario import editing, files, schema, values
from experiments.scenario.news import News
from experiments.scenario.values import Table
from olg.economy.parameters import Quantity
from olg.results.variables import AGGREGATES
from olg_support.errors import InputError

_ANY_NUMBER = Quantity("", "number", -1e15, 1e15)
_SWEPT_SECTIONS = ("parameters", "targets", "news", "economy")


@dataclass(frozen=True)
class Range:
    """From `low` to `high`, both included. A grid takes `count` evenly spaced values; a Sobol sample needs no count."""

    low: float
    high: float
    count: int | None = None


def parse_study(name: str, section: object) -> Table:
    """One of the three tables, with each key checked by itself. Flags and Python's arguments pass through here too."""
    given = values.table(section, name, schema.STUDY_KEYS[name], f"[{name}]")
    parsed = {key: _PARSERS[key](value, f"{name}.{key}") for key, value in given.items() if key in _PARSERS}
    spreads = {field.name: given[field.name] for field in fields(Uncertainty) if field.name in given}
    with values.located(name):
        Uncertainty(**spreads)
    return Table(parsed | {key: float(value) for key, value in spreads.items()})


def whole(value: object, key: str, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        hint = ", without quotes" if isinstance(value, str) and value.strip().isdecimal() else ""
        raise InputError(f"{key} is {values.shown(value)}, but must be a whole number from {low} to {high:,}{hint}.")
    return int(value)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


def _switch(value: object, key: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{key} is {values.shown(value)}, but must be true or false, without quotes.")
    return value


def _names(value: Any, key: str, check: Callable[[object, str], str]) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(check(name, f"a name in {key}") for name in (value if _is_list(value) else [value])))
    if not names:
        raise InputError(f"{key} is empty. List at least one name, or leave the key out.")
    return names


def _variable(value: object, key: str) -> str:
    return values.choice(value, key, AGGREGATES)


def _variables(value: object, key: str) -> tuple[str, ...]:
    names = _names(value, key, lambda name, place: values.choice(name, place, (*AGGREGATES, "all")))
    return tuple(AGGREGATES) if "all" in names else names


def _closure(value: Any, key: str) -> Table:
    """Its dates are checked against the news once the groups are known."""
    try:
        return Table(News(FIRST_YEAR + 1, closure=value).closure or {})
    except InputError as error:
        raise InputError(f"{key}: {str(error).partition(': ')[2]}") from None


def _vary(section: object, key: str) -> Table:
    if not isinstance(section, Mapping):
        raise InputError(f"{key} is {values.shown(section)}, but must be a table. Begin it with a line [sweep.vary].")
    axes: dict[str, Any] = {}
    for name, given in _flattened(section, ""):
        with values.located(key):
            _check_swept_key(name)
            if name in axes:
                raise InputError(f"{name} is given twice. Put all its values in one list.")
            axes[name] = _range(given, name) if isinstance(given, Mapping | Range) else _levels(given, name)
    return Table(axes)


def _flattened(table: Mapping[Any, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    """TOML nests a dotted key unless it is quoted. Both ways give the same name."""
    for step, value in table.items():
        if isinstance(value, Mapping) and value and not value.keys() & schema.RANGE_KEYS.keys():
            yield from _flattened(value, f"{prefix}{step}.")
        else:
            yield f"{prefix}{step}", value


def _check_swept_key(key: str) -> None:
    section, _, name = values.name(key, "a key").partition(".")
    if section not in _SWEPT_SECTIONS or not name:
        guess = f"targets.{key}" if key in TARGETS else f"parameters.{key}"
        known = key in (*TARGETS, *schema.SETTABLE_PARAMETERS)
        hint = f'Did you mean "{guess}"?' if known else "For example: parameters.risk_aversion."
        raise InputError(
            f"{values.shown(key)} cannot be varied. A key starts with parameters., targets., economy. or "
            f"news.YEAR., as in news.2030.scale.immigration. {hint}"
        )
    if section == "news":
        editing.news_address(key)
    if key == "economy.last_year":
        raise InputError(f"{key} cannot be varied, because every point reports the same years. Set it in [economy].")


def _range(given: Mapping[str, Any] | Range, key: str) -> Table:
    ends = values.table(asdict(given) if isinstance(given, Range) else given, key, schema.RANGE_KEYS)
    if not {"low", "high"} <= ends.keys():
        raise InputError(f"{key} needs both ends, such as {{ low = 2, high = 4, count = 5 }}.")
    low, high = (values.number(ends[end], f"{key}.{end}", _ANY_NUMBER) for end in ("low", "high"))
    if low >= high:
        raise InputError(f"{key} runs from {low:g} to {high:g}, but its low end must lie below its high end.")
    if ends.get("count") is None:
        return Table(low=low, high=high)
    return Table(low=low, high=high, count=whole(ends["count"], f"{key}.count", 2, schema.MOST_POINTS))


def _levels(given: Any, key: str) -> tuple[Any, ...]:
    levels = tuple(_level(level, key) for level in given) if _is_list(given) else ()
    if not levels:
        raise InputError(
            f"{key} is {'empty' if _is_list(given) else values.shown(given)}, but takes a list such as [2, 3, 4], "
            "or a range such as { low = 2, high = 4, count = 5 }."
        )
    return levels


def _level(value: object, key: str) -> Any:
    if files.is_reference(value):
        raise InputError(f"{key} names a file, and a sweep reads none. Read it in the scenario, and vary a scale.")
    if isinstance(value, Mapping):
        return Table({str(name): _level(entry, key) for name, entry in value.items()})
    if isinstance(value, str):
        return values.text(value, key)
    if isinstance(value, bool):
        return value
    if isinstance(value, Real):
        return values.number(value, key, _ANY_NUMBER)
    raise InputError(f"{key} holds {values.shown(value)}, but each value must be a number, text or a table.")


def _count(value: object, key: str) -> int:
    return whole(value, key, 1, schema.MOST_POINTS)


_PARSERS: dict[str, Callable[[Any, str], Any]] = {
    "vary": _vary,
    "samples": _count,
    "draws": _count,
    "diagnose": lambda value, key: schema.MOST_POINTS if value == "all" else whole(value, key, 0, schema.MOST_POINTS),
    "seed": lambda value, key: whole(value, key, 0, 2**63 - 1),
    "recalibrate": _switch,
    "variables": _variables,
    "variable": _variable,
    "year": values.year,
    "since": values.year,
    "from": lambda value, key: values.year(value, key, FIRST_YEAR + 1),
    "groups": lambda value, key: _names(value, key, values.name),
    "closure": _closure,
}
