"""How a variable is printed or drawn: ratios and rates in per cent, people in millions or thousands, and quantities of
goods as an index or in per cent of the base year's GDP."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from olg.results.result import Result
from olg.results.variables import AGGREGATES, PERSONS, RATE, SHARE, Variable

_RESCALED = {
    SHARE: ("% of GDP", 100.0),
    RATE: ("%", 100.0),
    "fraction a year": ("% a year", 100.0),
    PERSONS: ("millions", 1e-6),
    "persons a year": ("thousands a year", 1e-3),
}
# These can be near zero or change sign, so an index of them would mislead.
_BALANCES = (
    "debt", "foreign_assets", "transfers", "dividends", "dividend_cost", "debt_relief", "emigrants_assets",
    "revaluation",
)  # fmt: skip
_SMALLEST_BASE = 1e-6


class Shown(NamedTuple):
    unit: str
    scale: float


class Rebased(Variable):
    """A variable whose unit and scale were worked out from a base year. `shown` returns them as they are."""

    scale: float


def shown(variable: Variable) -> Shown:
    if isinstance(variable, Rebased):
        return Shown(variable.unit, variable.scale)
    return Shown(*_RESCALED.get(variable.unit, (variable.unit, 1.0)))


def label_and_unit(variable: Variable) -> str:
    return f"{variable.label}, {shown(variable).unit}"


def shown_difference(variable: Variable, values: pd.Series, reference: pd.Series) -> tuple[pd.Series, str]:
    """Points for a ratio or rate, per cent for a level that stays positive, and else the variable's own unit."""
    unit, scale = shown(variable)
    if unit.startswith("%"):
        return scale * (values - reference), "points"
    if (reference > 0).all():
        return 100 * (values / reference - 1), "%"
    return scale * (values - reference), unit


def in_model_units(name: str, variable: Variable) -> bool:
    """Whether it counts goods or time in a unit that means nothing outside the model."""
    return variable.unit.startswith(("goods", "time over", "effective time")) or name in ("wage_rate", "mean_wage")


def rebased(name: str, variable: Variable, base: Mapping[str, float], date: str) -> Variable:
    """A variable for readers, given the aggregates of the base `date`. One that needs no base stays as it is."""
    if not in_model_units(name, variable):
        return variable
    if base[name] > _SMALLEST_BASE and not (name in _BALANCES and "gdp" in base):
        unit, scale = f"{date} = 100", 100 / base[name]
    elif base.get("gdp", 0.0) > _SMALLEST_BASE:
        unit, scale = f"% of GDP in {date}", 100 / base["gdp"]
    else:
        unit, scale = "model units", 1.0
    readable = Rebased(variable.label, unit)
    readable.scale = scale
    return readable


def readable(name: str, result: Result) -> Variable:
    """An aggregate for readers, with the base year of `result` as its base."""
    year = opening_year(result)
    base = {key: value_in(result, key, year) for key in (name, "gdp")}
    return rebased(name, AGGREGATES[name], base, when(result, year))


def shown_together(name: str, runs: Mapping[str, Result]) -> tuple[str, dict[str, float]]:
    """One unit for an aggregate of several runs, and each run's scale. Runs of one economy share the eldest's base."""
    names = {result.name for result in runs.values()}
    eldest = next((label for label, it in runs.items() if it.parent not in names), next(iter(runs)))
    own = {label: shown(readable(name, result)) for label, result in runs.items()}
    unit, scale = own[eldest]
    if not in_model_units(name, AGGREGATES[name]):
        return unit, dict.fromkeys(runs, scale)
    if all(same_units(result, runs[eldest]) for result in runs.values()):
        if unit.endswith("= 100") and not all(np.isclose(it.scale, scale, rtol=1e-6) for it in own.values()):
            unit = f'"{eldest}" in {unit}'
        return unit, dict.fromkeys(runs, scale)
    if all(it.unit.endswith("= 100") for it in own.values()):
        return "own base year = 100", {label: it.scale for label, it in own.items()}
    return "% of GDP in own base year", {run: 100 / value_in(it, "gdp", opening_year(it)) for run, it in runs.items()}


def gdp_per_head(result: Result, year: int) -> float:
    """In consumption goods, which is how the profiles count what a person has."""
    return value_in(result, "gdp", year) * value_in(result, "output_per_head", year) / value_in(result, "output", year)


def same_units(result: Result, other: Result) -> bool:
    """Whether quantities of goods can be compared. Each base year and each country counts them in its own unit."""
    one, two = result.parameters, other.parameters
    if one.textbook or two.textbook:
        return (one.textbook, one.period_years) == (two.textbook, two.period_years)
    same_years = (result.base_year, result.first_year) == (other.base_year, other.first_year)
    return same_years and np.array_equal(result.population[0], other.population[0])


def opening_year(result: Result) -> int:
    """The base year, or the nearest that is reported."""
    return min(max(result.base_year, result.first_year), result.last_year)


def value_in(result: Result, name: str, year: int) -> float:
    return float(result.by_year[name][year - result.first_year])


def when(result: Result, year: int) -> str:
    return f"period {year}" if result.parameters.textbook else str(year)
