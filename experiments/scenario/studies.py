"""`[sweep]`, `[uncertainty]` and `[decompose]`: how a scenario is studied. They change nothing in its own run."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, fields
from functools import partial
from numbers import Real
from typing import Any

from calibration.targets import TARGETS
from demography import FIRST_YEAR, Uncertainty
from experiments.scenario import editing, files, schema, values
from experiments.scenario.schema import MOST_GROUPS, MOST_POINTS, REQUIRED, Key, year_key
from experiments.scenario.values import Table
from olg.economy.parameters import Quantity
from olg.results.variables import AGGREGATES
from olg_support.errors import InputError, located
from olg_support.validation import is_list, names, switch, table, text, whole

_any_number = partial(values.number, quantity=Quantity("", "number", -1e15, 1e15))
_SWEPT_SECTIONS = ("parameters", "targets", "news", "economy")


@dataclass(frozen=True)
class Range:
    """Values for a key of `sweep`, from `low` to `high`, both included.

    A grid takes `count` evenly spaced values. A Sobol sample needs no count.
    """

    low: float
    high: float
    count: int | None = None


def parse_study(name: str, section: object) -> Table:
    """One of the three tables, with each key checked by itself. Flags and Python's arguments pass through here too."""
    return Table(schema.parse(section, name, STUDY_KEYS[name]))


def _variables(value: object, key: str) -> tuple[str, ...]:
    chosen = names(value, key, partial(values.choice, choices=(*AGGREGATES, "all")))
    return tuple(AGGREGATES) if "all" in chosen else chosen


def _spread(name: str) -> Key:
    def check(value: Any, key: str) -> float:
        with located("uncertainty"):
            return float(getattr(Uncertainty(**{name: value}), name))

    default, drawn = f"{getattr(Uncertainty, name):g}", name.removesuffix("_persistence")
    if name == drawn:
        return Key(check, "0 to 2", default, f"Long-run standard deviation of log {drawn}")
    return Key(check, "0 to below 1", default, f"Correlation of log {drawn} from year to year")


def _closure(value: object, key: str) -> Table:
    with located(key):
        return Table() if value is None else schema.closure(value, "closure")


def _vary(section: object, key: str) -> Table:
    axes: dict[str, Any] = {}
    for name, given in _flattened(table(section, key, "[sweep.vary]"), ""):
        with located(key):
            _check_swept_key(name)
            if name in axes:
                raise InputError(f"{name} is given twice. Put all its values in one list.")
            axes[name] = _range(given, name) if isinstance(given, Mapping | Range) else _levels(given, name)
    return Table(axes)


def _flattened(nested: Mapping[Any, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    """TOML nests a dotted key unless it is quoted. Both ways give the same name."""
    for step, value in nested.items():
        if isinstance(value, Mapping) and value and not value.keys() & RANGE_KEYS.keys():
            yield from _flattened(value, f"{prefix}{step}.")
        else:
            yield f"{prefix}{step}", value


def _check_swept_key(key: str) -> None:
    section, _, name = values.name(key, "a key").partition(".")
    if section not in _SWEPT_SECTIONS or not name:
        guess = f"targets.{key}" if key in TARGETS else f"parameters.{key}"
        known = key in (*TARGETS, *schema.PARAMETER_KEYS)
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
    written = asdict(given) if isinstance(given, Range) else dict(given)
    if written.get("count") is None:
        written.pop("count", None)
    ends = schema.parse(written, key, RANGE_KEYS, "{ low = 2, high = 4, count = 5 }")
    low, high = ends["low"], ends["high"]
    if low >= high:
        raise InputError(f"{key} runs from {low:g} to {high:g}, but its low end must lie below its high end.")
    return Table({name: ends[name] for name in RANGE_KEYS if name in ends})


def _levels(given: Any, key: str) -> tuple[Any, ...]:
    levels = tuple(_level(level, key) for level in given) if is_list(given) else ()
    if not levels:
        raise InputError(
            f"{key} is {'empty' if is_list(given) else values.shown(given)}, but takes a list such as [2, 3, 4], "
            "or a range such as { low = 2, high = 4, count = 5 }."
        )
    return levels


def _level(value: object, key: str) -> Any:
    if files.is_reference(value):
        raise InputError(f"{key} names a file, and a sweep reads none. Read it in the scenario, and vary a scale.")
    if isinstance(value, Mapping):
        return Table({str(name): _level(entry, key) for name, entry in value.items()})
    if isinstance(value, str):
        return text(value, key)
    if isinstance(value, bool):
        return value
    if isinstance(value, Real):
        return _any_number(value, key)
    raise InputError(f"{key} holds {values.shown(value)}, but each value must be a number, text or a table.")


_count = partial(whole, low=1, high=MOST_POINTS)
_VARIABLES = Key(_variables, 'list of aggregates, or `"all"`', "twelve main ones", "What is stored, for every year")
_SEED = Key(partial(whole, low=0, high=2**63 - 1), "whole number", "0", "The same seed gives the same points")

SWEEP_KEYS = {
    "vary": Key(_vary, "table of dotted keys", "required, or a flag", "For each key, a list of values or a range"),
    "samples": Key(_count, "whole number", "a grid", "Takes this many Sobol points, best a power of 2"),
    "seed": _SEED,
    "recalibrate": Key(switch, "`true` or `false`", "`true`", "`false` holds the scenario's own calibrated parameters"),
    "variables": _VARIABLES,
    "year": year_key("year", "2050, or else `last_year`", "The year of the sensitivity table and figure"),
}

RANGE_KEYS = {
    "low": Key(_any_number, "number", REQUIRED, "The lowest value"),
    "high": Key(_any_number, "number", REQUIRED, "The highest value"),
    "count": Key(partial(_count, low=2), "whole number", "required in a grid", "How many evenly spaced values"),
}

UNCERTAINTY_KEYS = {
    "draws": Key(_count, "whole number", "500", "How many equilibria"),
    "seed": _SEED,
    "from": year_key(
        "year", "the year after the last news and the calibration", "First uncertain year", FIRST_YEAR + 1
    ),
    **{field.name: _spread(field.name) for field in fields(Uncertainty)},
    "diagnose": Key(
        lambda value, key: MOST_POINTS if value == "all" else _count(value, key, low=0),
        'whole number, or `"all"`',
        "3",
        "How many stalled draws are tried again by homotopy and diagnosed",
    ),
    "variables": _VARIABLES,
}

DECOMPOSE_KEYS = {
    "variable": Key(
        partial(values.choice, choices=AGGREGATES), "an aggregate", '`"foreign_assets_to_gdp"`', "What is explained"
    ),
    "year": year_key("year", "the tenth year of the groups' news", "In which year"),
    "since": year_key("year", "the year before the groups' news", "The year from which the change is counted"),
    "groups": Key(
        partial(names, check=values.name),
        f"up to {MOST_GROUPS} names",
        "every `group` in the chain",
        "Other news stays in every coalition",
    ),
    "closure": Key(
        _closure,
        "as in `[[news]]`",
        "the scenario's",
        "One closure for every coalition",
    ),
}

STUDY_KEYS = {"sweep": SWEEP_KEYS, "uncertainty": UNCERTAINTY_KEYS, "decompose": DECOMPOSE_KEYS}
