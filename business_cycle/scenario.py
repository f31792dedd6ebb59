"""A scenario for a quarterly model, and its TOML file."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from business_cycle.engine.model import Model
from business_cycle.engine.news import News
from business_cycle.engine.paths import LONGEST_HORIZON
from business_cycle.registry import MODELS, load_model
from olg_support.errors import InputError, located, suggestion
from olg_support.text_input import parse_toml, read_text
from olg_support.validation import Check, by_date, checked, choice, each, names, number, stripped, switch, table, whole

METHODS = ("nonlinear", "first-order")
VERBS = ("shock", "set", "scale", "shift")
LONGEST_SIMULATION = 100_000


@dataclass(frozen=True)
class MomentSettings:
    """`hp_filter` is the smoothing parameter, or None for raw moments. `shocks` keeps only those named.

    In a model with a random trend, the filter is applied to each variable with its trend, unless `detrended`.
    """

    hp_filter: float | None = 1600.0
    shocks: Sequence[str] | None = None
    detrended: bool = False


@dataclass(frozen=True)
class ResponseSettings:
    """First-order responses over `quarters` to one standard deviation of each of `shocks`, by default of all."""

    quarters: int = 40
    shocks: Sequence[str] | None = None


@dataclass(frozen=True)
class SimulationSettings:
    """A sample of `quarters` from the first-order solution, under normal shocks drawn from `seed`."""

    quarters: int = 200
    seed: int = 0


@dataclass(frozen=True)
class Scenario:
    """`parameters` describe the economy before any news, and it is calibrated to them.

    `show` picks the variables that are printed and drawn; all are stored. `source` and `text` record the file.
    `method` is "nonlinear" or "first-order", and gives the path over `quarters` that follows the `news`. `moments`,
    `responses` and `simulation` ask for those parts; `run_scenario` says which come unasked.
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
    responses: ResponseSettings | None = None
    source: str = ""
    text: str = ""

    def __post_init__(self) -> None:
        choice(self.method, "method", METHODS)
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


def advice(name: str, allowed: Collection[str]) -> str:
    """TOML puts a key that follows a [section] inside it, though it was meant for the whole file."""
    is_misplaced = name in _KEYS and "model" not in allowed
    return "Move it above the first [section]." if is_misplaced else suggestion(name, allowed)


def top_level(document: Mapping[str, Any], checks: Mapping[str, Check], hint: str = "") -> dict[str, Any]:
    """The checked keys of a file about a quarterly model. `hint` is for a file that names none."""
    if "model" not in document:
        raise InputError(f'no model is named. Begin the file with model = "NAME", one of {", ".join(MODELS)}.{hint}')
    return checked(document, "", checks, advice=advice)


def _quarter(written: str, key: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", written):
        raise InputError(f'{key} is "{written}". Quarters are counted 1, 2, 3, ... from the start.')
    return int(written)


def _points(value: Any, key: str, quarter: int) -> dict[int, float]:
    if isinstance(value, list):
        raise InputError(f"{key} is a list. Give each value its quarter: {{ 1 = 0.01, 2 = 0.005 }}.")
    if isinstance(value, dict):
        return by_date(value, key, _quarter, number, "quarter ")
    return {quarter: number(value, key)}


def _news(entry: Any, model: Model) -> News:
    checks: dict[str, Check] = {"quarter": partial(whole, low=1, high=LONGEST_HORIZON), "share_of": stripped}
    given = checked(table(entry, "[[news]]"), "", checks | dict.fromkeys(VERBS, table), advice=advice)
    for verb in VERBS:
        for name in given.get(verb, ()):
            if verb == "shock":
                model.shock_index(name)
            elif name in model.shocks:
                raise InputError(f"{name} is a shock, not a parameter. Write shock.{name}.")
            else:
                model.parameter(name)
        given[verb] = each(given.get(verb, {}), verb, partial(_points, quarter=given.get("quarter", News.quarter)))
    news = News(**given)
    if not news.changes:
        raise InputError(f"it changes nothing. Add one of {', '.join(VERBS)}, or remove it.")
    if news.share_of is not None:
        model.variable_index(news.share_of)
        if not (news.shock or news.shift):
            raise InputError("share_of applies to shock and shift, and this news has neither. Use shift, or remove it.")
    return news


def _smoothing(value: Any, key: str) -> float | None:
    if value is not False and number(value, key) <= 0:
        raise InputError(f"{key} is {value}. Give a positive number, or false for raw moments.")
    return None if value is False else float(value)


_MOMENT_KEYS: dict[str, Check] = {"hp_filter": _smoothing, "shocks": names, "detrended": switch}
_RESPONSE_KEYS: dict[str, Check] = {"quarters": partial(whole, low=1, high=LONGEST_HORIZON), "shocks": names}
_SIMULATION_KEYS = {"quarters": partial(whole, low=1, high=LONGEST_SIMULATION), "seed": partial(whole, low=0)}
_KEYS: dict[str, Check] = {
    "name": stripped,
    "model": stripped,
    "variant": stripped,
    "method": stripped,
    "quarters": partial(whole, low=2, high=LONGEST_HORIZON),
    "show": partial(names, may_be_empty=True),
    "parameters": table,
    "news": lambda value, key: value if isinstance(value, list) else [value],
    "moments": lambda value, key: MomentSettings(**checked(value, key, _MOMENT_KEYS, advice=advice)),
    "responses": lambda value, key: ResponseSettings(**checked(value, key, _RESPONSE_KEYS, advice=advice)),
    "simulation": lambda value, key: SimulationSettings(**checked(value, key, _SIMULATION_KEYS, advice=advice)),
}


def read_scenario(path: str | Path) -> Scenario:
    """The scenario in a TOML file. It is named after the file unless it names itself."""
    text = read_text(path)
    document = {"name": Path(path).stem} | parse_toml(text, path)
    with located(str(path)):
        given = top_level(document, _KEYS, " For a scenario of the OLG model, use `olg run`.")
        model = load_model(given.pop("model"), given.pop("variant", None))
        news = []
        for position, entry in enumerate(given.pop("news", []), start=1):
            with located(f"news {position}"):
                news.append(_news(entry, model))
        parameters = given.pop("parameters", {})
        for key in parameters.keys() & _KEYS.keys() - set(model.parameters):
            raise InputError(f'[parameters] has the key "{key}". {advice(key, ())}')
        for part in ("moments", "responses"):
            for shock in getattr(given.get(part), "shocks", None) or ():
                model.shock_index(shock)
        parameters = each(parameters, "parameters", number)
        return Scenario(model, tuple(news), parameters=parameters, source=str(path), text=text, **given)
