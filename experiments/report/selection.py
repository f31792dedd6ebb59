"""Choosing runs, years and variables, with errors that say what there is to choose from."""

import re
from collections.abc import Collection, Iterable, Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from experiments.units import same_units
from olg.results.result import Result
from olg.results.storage import load_results
from olg_support.errors import InputError, suggestion

Results = str | PathLike[str] | Result | Mapping[str, Result] | Iterable[Result]
Years = int | str | Iterable[int | str]

HEADLINES = ("output_per_head", "investment_to_gdp", "debt_to_gdp", "foreign_assets_to_gdp", "labour_tax")
_HEADLINES_TODAY = (
    "output_per_head", "pensions_to_gdp", "ageing_cost_to_gdp", "primary_surplus_to_gdp", "debt_to_gdp", "labour_tax",
    "consumption_tax",
)  # fmt: skip
_OFFICIAL_YEARS = (2030, 2040, 2050, 2070)  # those that official projections report
_SPAN = re.compile(r"(\d{1,4})(?:-(\d{1,4})(?::([1-9]\d{0,3}))?)?")


def as_results(source: Results, runs: str | Iterable[str] = ()) -> dict[str, Result]:
    """The `runs` named, or else all, from a file or from memory. A mapping's keys become the names."""
    if isinstance(source, str | PathLike):
        results = load_results(Path(source), households=False)
    elif isinstance(source, Mapping):
        results = dict(source)
    else:
        results = {}
        for result in [source] if isinstance(source, Result) else source:
            if results.setdefault(result.name, result) is not result:
                raise InputError(f'Two runs are called "{result.name}". Give them in a dict, under different keys.')
    if not results:
        raise InputError(f"{source if isinstance(source, str | PathLike) else 'What was given'} holds no run.")
    return {name: results[name] for name in chosen(runs, results, "run") or results}


def chosen(wanted: str | Iterable[str], available: Collection[str], kind: str) -> list[str]:
    """The names asked for, each once, in the order asked."""
    names = list(dict.fromkeys([wanted] if isinstance(wanted, str) else wanted))
    for name in names:
        if name not in available:
            raise InputError(f'There is no {kind} "{name}". {suggestion(name, available)}')
    return names


def yearly(result: Result, name: str) -> pd.Series:
    """One aggregate by year. A run from an older file lacks those that were declared since."""
    if name not in result.by_year:
        raise InputError(f'"{result.name}" was stored without the variable "{name}". Run its scenario again.')
    return pd.Series(result.by_year[name][: len(result.years)], result.years)


def chosen_years(wanted: Years, available: Iterable[int]) -> list[int]:
    """Years from numbers or from text: "2030", "2030,2050", "2030-2050", or "2030-2100:10" for every tenth."""
    years: set[int] = set()
    for item in wanted if isinstance(wanted, Iterable) and not isinstance(wanted, str) else [wanted]:
        for text in str(item).replace(",", " ").split() or [""]:
            span = _SPAN.fullmatch(text)
            if not span or int(span[2] or span[1]) < int(span[1]):
                raise InputError(f'"{text}" is not a year or a span of years. Write 2030, 2030-2050 or 2030-2100:10.')
            years.update(range(int(span[1]), int(span[2] or span[1]) + 1, int(span[3] or 1)))
    known = set(available)
    if missing := years - known:
        covered = f" They run from {min(known)} to {max(known)}." if known else ""
        raise InputError(f"The results have no year {min(missing)}.{covered}")
    return sorted(years)


def end_runs(results: Mapping[str, Result]) -> list[str]:
    """The runs that no other extends."""
    parents = {result.parent for result in results.values()}
    return [name for name, result in results.items() if result.name not in parents] or list(results)


def parent_of(name: str, results: Mapping[str, Result]) -> str | None:
    """The key of a run's parent, if that is among the results."""
    parent = results[name].parent
    return next((key for key, result in results.items() if result.name == parent and key != name), None)


def parting_year(result: Result, other: Result | None) -> int:
    """When a run leaves the path of another, or else the year of its last surprise. Never before the base year."""
    surprises = result.tables["stages"]["year"].iloc[1:]
    year = surprises.max() if len(surprises) else result.base_year
    if other is not None:
        apart = ((result.aggregates - other.aggregates).filter(regex="^(output|consumption)$").abs() > 1e-8).any(axis=1)
        year = apart.idxmax() if apart.any() else year
    return int(min(max(year, result.base_year), result.last_year))


def unit_warnings(first: Result, *others: Result) -> list[str]:
    if all(same_units(first, other) for other in others):
        return []
    return ["The runs have different base years or countries. Ratios and rates compare, but levels of goods do not."]


def headlines(*results: Result) -> tuple[str, ...]:
    return _HEADLINES_TODAY if all(result.from_data for result in results) else HEADLINES


def key_years(start: int, last: int, from_data: bool = False) -> list[int]:
    """At most six years from `start` to `last`: round ones, closer together at first."""
    later = [(start + step + unit // 2) // unit * unit for step, unit in ((5, 5), (10, 5), (20, 10), (40, 10))]
    if from_data and start < _OFFICIAL_YEARS[1]:
        later = [year for year in _OFFICIAL_YEARS if year > start]
    return sorted({min(year, last) for year in (start, *later, last)})
