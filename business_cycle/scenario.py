"""A scenario for a quarterly model, and its TOML file."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

from business_cycle.engine.model import Model
from business_cycle.engine.news import News
from business_cycle.engine.paths import LONGEST_HORIZON
from business_cycle.registry import MODELS, load_model
from olg_support.errors import InputError, OlgError, suggestion
from olg_support.text_input import parse_toml, read_text

METHODS = ("nonlinear", "first-order")
VERBS = ("shock", "set", "scale", "shift")
KEYS = ("name", "model", "variant", "method", "quarters", "show", "parameters", "news", "moments", "simulation")
LONGEST_SIMULATION = 100_000


@dataclass(frozen=True)
class MomentSettings:
    """`hp_filter` is the smoothing parameter, or None for raw moments. `shocks` keeps only those named."""

    hp_filter: float | None = 1600.0
    shocks: Sequence[str] | None = None


@dataclass(frozen=True)
class SimulationSettings:
    quarters: int = 200
    seed: int = 0


@dataclass(frozen=True)
class Scenario:
    """`parameters` describe the economy before any news, and it is calibrated to them.

    `show` picks the variables that are printed and drawn; all are stored. `source` and `text` record the file.
    """

    model: Model
    news: Sequence[News] = ()
    _: KW_ONLY
    name: str = "scenario"
    parameters: Mapping[str, float] = field(default_factory=dict)
    method: str = "nonlinear"
    quarters: int = 300
    show: Sequence[str] = ()
    moments: MomentSettings | None = None
    simulation: SimulationSettings | None = None
    source: str = ""
    text: str = ""

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f'method is "{self.method}". {suggestion(self.method, METHODS)}')
        with located("parameters"):
            self.model.parameter_values(self.parameters)
        with located("show"):
            for name in self.show:
                self.model.variable_index(name)
        for news in self.news if self.method == "first-order" else ():
            if any(verb != "shock" or set(points) != {news.quarter} for verb, _, points in news.changes):
                raise InputError(
                    f"News of quarter {news.quarter}: the first-order method takes only shocks that come as a "
                    'surprise. For announced shocks and for parameter changes, use method = "nonlinear".'
                )


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before the message of any failure, and keep its type."""
    try:
        yield
    except OlgError as error:
        if place:
            error.args = (f"{place}: {error}",)
        raise


def _shown(value: Any) -> str:
    kinds = {dict: "a table", list: "a list", bool: str(value).lower(), str: f'the text "{str(value)[:60]}"'}
    return kinds.get(type(value), str(value)[:60])


def as_table(value: Any, key: str, allowed: Sequence[str] | None = None) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"{key} is {_shown(value)}, but must be a table of name = value entries.")
    for name in value:
        if allowed is not None and name not in allowed:
            hint = "Move it above the first [section]." if name in KEYS else suggestion(name, allowed)
            raise InputError(f'{key} has the unknown key "{name}". {hint}')
    return value


def as_number(value: Any, key: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise InputError(f"{key} is {_shown(value)}, but must be a finite number without quotes, such as 0.01.")
    return float(value)


def _whole(value: Any, key: str, lowest: int, highest: float) -> int:
    if not as_number(value, key).is_integer() or not lowest <= value <= highest:
        limits = f"from {lowest} to {highest}" if math.isfinite(highest) else f"of at least {lowest}"
        raise InputError(f"{key} is {value}, but must be a whole number {limits}.")
    return int(value)


def as_text(value: Any, key: str) -> str:
    if not isinstance(value, str) or not value.strip() or "\0" in value:
        raise InputError(f"{key} is {_shown(value)}, but must be some text in quotes.")
    return value.strip()


def as_names(value: Any, key: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(as_text(name, key) for name in (value if isinstance(value, list) else [value])))


def _points(value: Any, key: str, quarter: int) -> dict[int, float]:
    if isinstance(value, list):
        raise InputError(f"{key} is a list. Give each value its quarter: {{ 1 = 0.01, 2 = 0.005 }}.")
    if not isinstance(value, dict):
        return {quarter: as_number(value, key)}
    points = {}
    for date, number in value.items():
        if not re.fullmatch(r"[0-9]{1,9}", date):
            raise InputError(f'{key} has the date "{date}". Quarters are counted 1, 2, 3, ... from the start.')
        if int(date) in points:
            raise InputError(f"{key} gives quarter {int(date)} twice. Keep one.")
        points[int(date)] = as_number(number, f"{key} in quarter {date}")
    return points


def _news(entry: Any, model: Model) -> News:
    entry = as_table(entry, "[[news]]", ("quarter", "share_of", *VERBS))
    quarter = _whole(entry.get("quarter", 1), "quarter", 1, LONGEST_HORIZON)
    changes: dict[str, Any] = {verb: {} for verb in VERBS}
    for verb in VERBS:
        for name, value in as_table(entry.get(verb, {}), verb).items():
            if verb == "shock":
                model.shock_index(name)
            elif name in model.shocks:
                raise InputError(f"{name} is a shock, not a parameter. Write shock.{name}.")
            else:
                model.parameter(name)
            changes[verb][name] = _points(value, f"{verb}.{name}", quarter)
    if not any(changes.values()):
        raise InputError(f"it changes nothing. Add one of {', '.join(VERBS)}, or remove it.")
    share_of = as_text(entry["share_of"], "share_of") if "share_of" in entry else None
    if share_of is not None:
        model.variable_index(share_of)
        if not (changes["shock"] or changes["shift"]):
            raise InputError("share_of applies to shock and shift, and this news has neither. Use shift, or remove it.")
    return News(quarter=quarter, share_of=share_of, **changes)


def _moments(section: Any, model: Model) -> MomentSettings:
    section = as_table(section, "[moments]", ("hp_filter", "shocks"))
    smoothing = section.get("hp_filter", 1600)
    if smoothing is not False and as_number(smoothing, "moments.hp_filter") <= 0:
        raise InputError(f"moments.hp_filter is {smoothing}. Give a positive number, or false for raw moments.")
    shocks = as_names(section["shocks"], "moments.shocks") if "shocks" in section else None
    if shocks == ():
        raise InputError("moments.shocks is empty. Name a shock, or remove the key to keep them all.")
    for name in shocks or ():
        model.shock_index(name)
    return MomentSettings(None if smoothing is False else float(smoothing), shocks)


def _simulation(section: Any) -> SimulationSettings:
    section = as_table(section, "[simulation]", ("quarters", "seed"))
    return SimulationSettings(
        _whole(section.get("quarters", 200), "simulation.quarters", 1, LONGEST_SIMULATION),
        _whole(section.get("seed", 0), "simulation.seed", 0, math.inf),
    )


def read_scenario(path: str | Path) -> Scenario:
    """The scenario in a TOML file. It is named after the file unless it names itself."""
    text = read_text(path)
    document = parse_toml(text, path)
    with located(str(path)):
        if "model" not in document:
            raise InputError(
                f'no model is named. Begin the file with model = "NAME", one of {", ".join(MODELS)}. '
                "For a scenario of the OLG model, use `olg run`."
            )
        as_table(document, "the file", KEYS)
        variant = as_text(document["variant"], "variant") if "variant" in document else None
        model = load_model(as_text(document["model"], "model"), variant)
        entries, news = document.get("news", []), []
        for number, entry in enumerate(entries if isinstance(entries, list) else [entries], start=1):
            with located(f"news {number}"):
                news.append(_news(entry, model))
        parameters = as_table(document.get("parameters", {}), "parameters")
        for key in parameters.keys() & set(KEYS) - set(model.parameters):
            raise InputError(f'[parameters] has the key "{key}". Move it above the first [section].')
        return Scenario(
            model,
            tuple(news),
            name=as_text(document.get("name", Path(path).stem), "name"),
            parameters={name: as_number(value, f"parameters.{name}") for name, value in parameters.items()},
            method=as_text(document.get("method", "nonlinear"), "method"),
            quarters=_whole(document.get("quarters", 300), "quarters", 2, LONGEST_HORIZON),
            show=as_names(document.get("show", []), "show"),
            moments=_moments(document["moments"], model) if "moments" in document else None,
            simulation=_simulation(document["simulation"]) if "simulation" in document else None,
            source=str(path),
            text=text,
        )
