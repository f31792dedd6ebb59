"""What the page draws of one solved case, as plain lists in the units shown."""

from typing import Any

import numpy as np
import pandas as pd

from experiments.report.in_words import key_year
from experiments.units import opening_year, shown, when
from olg.results.result import Result
from olg.results.variables import AGGREGATES
from olg_support.arrays import Floats

_IN_PER_CENT = ("debt_to_gdp", "pensions_to_gdp", "taxes_to_gdp", "labour_tax", "consumption_tax")
_CHARTED = (*_IN_PER_CENT, "output", "output_per_head")
_YEARS_APART = 10


def charts(baseline: Result) -> list[dict[str, str]]:
    """The paths by year. `gap` is the unit of a difference from the baseline, and the only one if there is no other."""
    units = {name: shown(AGGREGATES[name]).unit for name in _IN_PER_CENT}
    units |= {"output": f"index, {when(baseline, opening_year(baseline))} = 100", "output_per_head": ""}
    return [
        {
            "name": name,
            "title": AGGREGATES[name].label,
            "unit": units[name],
            "gap": "points" if name in _IN_PER_CENT else "%",
        }
        for name in _CHARTED
    ]


def table_years(baseline: Result) -> list[int]:
    """Those for which the page can show the table and the pyramid."""
    years = range(opening_year(baseline) + 1, baseline.last_year + 1)
    return sorted({*(year for year in years if year % _YEARS_APART == 0), key_year(baseline)})


def picture(result: Result, baseline: Result, welfare: pd.DataFrame | None = None) -> dict[str, Any]:
    first = opening_year(baseline)
    rows = slice(first - result.first_year, len(result.years))
    levels, gaps = {}, {}
    for name in _CHARTED:
        own, base = result.by_year[name][rows], baseline.by_year[name][rows]
        is_ratio = name in _IN_PER_CENT
        levels[name] = _listed(100 * own / (1 if is_ratio else base[0]))
        gaps[name] = _listed(100 * (own - base) / (1 if is_ratio else base))

    p = result.parameters
    people = result.population[:, p.first_column :] if p.textbook else result.population
    people = 100 * people / people.sum(axis=1, keepdims=True) if p.textbook else people / 1000
    return {
        "years": result.years[rows].tolist(),
        "levels": levels,
        "gaps": gaps,
        "ages": result.adult_ages.tolist() if p.textbook else list(range(people.shape[1])),
        "people": {year: _listed(people[year - result.first_year]) for year in (first, *table_years(baseline))},
        "born": [] if welfare is None else welfare["birth_year"].tolist(),
        "gains": [] if welfare is None else _listed(100 * welfare["gain"].to_numpy()),
    }


def _listed(values: Floats) -> list[float | None]:
    """Rounding keeps the solver's noise from filling a chart in which nothing moves. JSON has no NaN."""
    return np.where(np.isfinite(values), values.round(4) + 0.0, None).tolist()  # type: ignore[call-overload]
