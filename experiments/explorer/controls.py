"""The page's sliders and menus, and the news that their settings stand for."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from demography.life_table import total_fertility
from experiments.gaps import S1_DEBT, S1_YEAR
from experiments.report.in_words import INSTRUMENT_NAMES
from experiments.scenario import Scenario, schema, today
from olg.economy.closure import MIX
from olg.results.result import Result
from olg_support.arrays import Floats
from olg_support.errors import InputError
from olg_support.validation import shown

Settings = dict[str, float | str]

_USUAL_YEAR = today.BASE_YEAR + 3


@dataclass(frozen=True)
class Slider:
    name: str
    label: str
    unit: str
    low: float
    high: float
    step: float
    default: float = 0.0
    signed: bool = True  # whether it states a change

    def nearest(self, text: str) -> float:
        """The position nearest to a number from the address. Raises ValueError if it is none."""
        if not math.isfinite(value := float(text)):
            raise ValueError(text)
        return round(round(min(max(value, self.low), self.high) / self.step) * self.step, 6) + 0.0


@dataclass(frozen=True)
class Lever:
    """A slider that changes one of the baseline's paths. One unit of the slider is `size` in the path's own unit."""

    slider: Slider
    operation: str
    path: str
    size: float
    level_format: str
    levels: Callable[[Result], Floats] | None = None  # if they are not the input path itself

    def level(self, result: Result, year: int) -> str:
        values = self.levels(result) if self.levels else result.inputs[self.path]
        return self.level_format.format(values[year - result.first_year])

    def change(self, position: float, year: int, phase_in: int) -> float | dict[int, float]:
        none = float(self.operation == "scale")
        whole = round(none + position * self.size, 8)
        return {year: none, year + phase_in: whole} if phase_in else whole

    def fitted_to(self, baseline: Result) -> "Lever":
        """With migrants counted by the economy's size, and without positions that would take a path out of range."""
        if self.path == "immigration":
            return replace(self, size=round(baseline.population[baseline.base_year - baseline.first_year].sum() / 1000))
        if self.operation == "scale":
            return self
        limits, path = schema.PATHS[self.path], baseline.inputs[self.path][baseline.base_year - baseline.first_year :]
        slider, room = self.slider, (path.min() - limits.low, limits.high - path.max())
        down, up = (math.floor(it / self.size / slider.step + 1e-9) * slider.step for it in room)
        return replace(self, slider=replace(slider, low=max(slider.low, -down), high=min(slider.high, up)))


_LEVERS = (
    Lever(Slider("pension_age", "Pension age", "years", -4, 6, 0.25),
          "shift", "retirement_age", 1, "{:.1f}", lambda it: it.by_year["pension_age"]),
    Lever(Slider("replacement_rate", "Replacement rate", "%", -50, 50, 1),
          "scale", "replacement_rate", 0.01, "{:.1%}"),
    Lever(Slider("immigration", "Immigration", "per 1,000 people", -6, 10, 0.25),
          "shift", "immigration", 1, "{:z,.0f} a year", lambda it: it.by_year["net_migration"].round(-2)),
    Lever(Slider("fertility", "Fertility", "%", -40, 60, 1),
          "scale", "fertility", 0.01, "{:.2f} children", lambda it: total_fertility(it.inputs["fertility"])),
    Lever(Slider("productivity", "Productivity growth", "points", -1, 1, 0.05),
          "shift", "productivity_growth", 0.01, "{:z.2%}"),
    Lever(Slider("interest_rate", "Interest rate", "points", -2, 2, 0.1),
          "shift", "interest_rate", 0.01, "{:z.1%}"),
    Lever(Slider("product_markup", "Product mark-up", "points", -10, 10, 0.5),
          "shift", "product_markup", 0.01, "{:.3f}"),
    Lever(Slider("labour_markup", "Labour mark-up", "points", -10, 10, 0.5),
          "shift", "labour_markup", 0.01, "{:.3f}"),
    Lever(Slider("spending", "Public spending", "points of GDP", -6, 6, 0.25),
          "shift", "government_consumption", 0.01, "{:.1%}", lambda it: it.by_year["government_consumption_to_gdp"]),
)  # fmt: skip

_CLOSURES: dict[str, tuple[str, dict[str, Any]]] = {
    "gradual": ("Gradual adjustment", {}),
    "rule": ("The paper's fiscal rule", {}),
    "constant-debt": ("Constant debt ratio", {"target": "current"}),
    "fiscal-gap": (f"One step to debt of {S1_DEBT:.0%} in {S1_YEAR}", {"by": S1_YEAR, "target": S1_DEBT}),
    "unchanged-policy": ("Unchanged policy", {}),
}
# The closure in force may refuse a change that another allows, so sliders are tried under one that refuses none.
_NO_CLOSURE = {"closure": {"kind": "unchanged-policy"}}
_INSTRUMENTS = {MIX: "A mix of taxes and spending"} | {name: it.capitalize() for name, it in INSTRUMENT_NAMES.items()}


@dataclass(frozen=True)
class Menu:
    name: str
    label: str
    options: dict[str, str]
    default: str = ""

    def nearest(self, text: str) -> str:
        if text not in self.options:
            raise ValueError(text)
        return text


class Controls:
    """Those that a scenario's economy can take. Each setting is a change to that scenario, which is the baseline."""

    def __init__(self, scenario: Scenario, baseline: Result) -> None:
        self._scenario, self._is_textbook = scenario, baseline.parameters.textbook
        first = min(baseline.base_year + 1, baseline.last_year)
        last = max(first, min(first + (5 if self._is_textbook else 40), baseline.last_year - 1))
        self._first_year, unit = first, "periods" if self._is_textbook else "years"
        usual = first if self._is_textbook else min(max(_USUAL_YEAR, first), last)
        fitted = (lever.fitted_to(baseline) for lever in _LEVERS)
        self.levers = [
            it for it in fitted if self._takes({it.operation: {it.path: it.change(0, first, 0)}, **_NO_CLOSURE})
        ]

        kinds = {kind: label for kind, (label, _) in _CLOSURES.items() if self._takes(_closure({"closure": kind}))}
        tools = {name: it for name, it in _INSTRUMENTS.items() if self._takes(_closure({"instrument": name}))}
        controls: list[Slider | Menu] = [
            *(lever.slider for lever in self.levers),
            Slider("year", "Announced in", "", first, last, 1, usual, signed=False),
            Slider(
                "phase_in", "Phased in over", unit, 0, *((6, 1, 0) if self._is_textbook else (30, 1, 10)), signed=False
            ),
            Menu("closure", "Closure", {"": "The baseline's", **kinds}),
            Menu("instrument", "Instrument", {"": "The baseline's", **tools}),
        ]
        self.by_name = {control.name: control for control in controls}

    def _takes(self, entry: Mapping[str, Any]) -> bool:
        try:
            self._child("", [{"year": self._first_year, **entry}])
        except InputError:
            return False
        return True

    def settings(self, asked: Mapping[str, str]) -> tuple[Settings, list[str]]:
        """The nearest settings that these controls can take, and a remark on each that is not as asked."""
        settings: Settings = {name: control.default for name, control in self.by_name.items()}
        remarks = []
        for name, text in asked.items():
            try:
                settings[name] = value = self.by_name[name].nearest(text)
            except (KeyError, ValueError):
                remarks.append(f"This economy cannot take {shown(text)} for {shown(name)}, so that is left out.")
            else:
                if not isinstance(value, str) and abs(value - float(text)) > 1e-9:
                    remarks.append(f"{self.by_name[name].label} is set to {value:g}, the nearest to {float(text):g}.")
        return settings, remarks

    def changed(self, settings: Settings) -> Settings:
        return {name: value for name, value in settings.items() if value != self.by_name[name].default}

    def scenario(self, settings: Settings, suffix: str = "explored") -> Scenario:
        """The baseline with one more piece of news. Raises InputError if no economy can follow that news."""
        year, phase_in = int(settings["year"]), int(settings["phase_in"])
        entry = _closure(settings)
        for lever in self._moved(settings):
            change = lever.change(float(settings[lever.slider.name]), year, phase_in)
            entry.setdefault(lever.operation, {})[lever.path] = change
        return self._child(suffix, [{"year": year, **entry}] if entry else [], self.in_words(settings))

    def _child(self, suffix: str, news: list[dict[str, Any]], notes: str = "") -> Scenario:
        taken = {link.name for link in self._scenario.chain()}
        names = (f"{self._scenario.name[:150]}-{suffix}{f'-{n}' * (n > 1)}" for n in range(1, len(taken) + 2))
        return Scenario(next(name for name in names if name not in taken), self._scenario, news, notes=notes)

    def _moved(self, settings: Settings) -> list[Lever]:
        return [lever for lever in self.levers if settings[lever.slider.name]]

    def in_words(self, settings: Settings) -> str:
        sliders = [lever.slider for lever in self._moved(settings)]
        parts = [f"{it.label.lower()} {with_unit(f'{settings[it.name]:+g}', it.unit)}" for it in sliders]
        when = f"from {'period ' * self._is_textbook}{settings['year']:g}"
        if parts and settings["phase_in"]:
            when += f" over {with_unit(format(settings['phase_in'], 'g'), 'periods' if self._is_textbook else 'years')}"
        for menu in self.by_name.values():
            if isinstance(menu, Menu) and settings[menu.name]:
                label = menu.options[str(settings[menu.name])]
                parts.append(f"{menu.name}: {label[0].lower()}{label[1:]}")
        text = f"{'; '.join(parts)}; {when}." if parts else "no change."
        return text[0].upper() + text[1:]


def with_unit(number: str, unit: str) -> str:
    if number.lstrip("+-") == "1" and not unit.startswith("per "):
        unit = unit.replace("s", "", 1)
    return f"{number}{' ' * (unit != '%')}{unit}"


def _closure(settings: Mapping[str, float | str]) -> dict[str, Any]:
    closure: dict[str, Any] = {}
    if kind := settings.get("closure"):
        closure = {"kind": kind, **_CLOSURES[str(kind)][1]}
    if instrument := settings.get("instrument"):
        closure["instrument"] = instrument
    return {"closure": closure} if closure else {}
