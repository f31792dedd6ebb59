"""The built-in economies against their data and the official projections, misses included."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from calibration.countries import official, official_source
from calibration.official import LARGE_MISS
from demography import load_outlook, outlook_tables, project
from experiments.running import checked
from experiments.scenario import News, Scenario, load_scenario, today
from experiments.scenario.lookup import ECONOMIES
from experiments.solving import Runner
from olg.economy.paths import OLD_AGE, SERVICES
from olg_support.arrays import Floats
from olg_support.errors import InputError, suggestion
from olg_support.progress import progress_bar

YEARS = (2050, 2070)
REFORMED = ("spain-2024", "germany-2024", "italy-2024")
REFORM_YEAR = 2026

_BASE = today.BASE_YEAR
_OPENING = ("debt", "primary_surplus", "investment", "net_exports", "pensions")
_UNCHANGED = {"kind": "unchanged-policy"}
# Each reform's news, the closure of both it and its reference, and the usual range of its effect after 25 years.
_REFORMS: dict[str, tuple[dict[str, object], dict[str, str] | None, tuple[float, float]]] = {
    "product mark-up 5 points lower": ({"shift": {"product_markup": -0.05}}, None, (0.01, 0.08)),
    "pension age 2 years higher": ({"shift": {"retirement_age": {REFORM_YEAR: 0.25, 2033: 2.0}}}, None, (0.005, 0.05)),
    "consolidation of 1 point of GDP": ({"measures": {"size": 0.01}}, _UNCHANGED, (np.nan, np.nan)),
}


class Row(NamedTuple):
    """A figure is a `miss` if it lies outside `low` to `high`. Those with no bounds are only shown."""

    group: str
    item: str
    year: int
    model: float
    published: float = np.nan
    low: float = np.nan
    high: float = np.nan
    source: str = ""


def validate(economies: Iterable[str] = (), progress: bool = False) -> pd.DataFrame:
    """Solve built-in `economies`, such as "spain-2024" or by default all, and set them beside official figures.

    The frame has a row for each figure: the `model`'s and the `published` one, in fractions or persons, and whether it
    is a `miss`. `progress` shows a bar on a terminal.
    """
    names, frames = list(dict.fromkeys([economies] if isinstance(economies, str) else economies)) or [*ECONOMIES], {}
    for name in names:
        if name not in ECONOMIES:
            raise InputError(f'"{name}" is not a built-in economy. {suggestion(name, ECONOMIES)}')
    with progress_bar("Validating", len(names), "economy", progress) as bar:
        for name in names:
            bar.set_postfix_str(name)
            frames[name] = pd.DataFrame(_rows(name))
            bar.update()
    table = pd.concat(frames, names=["economy", None]).reset_index("economy").reset_index(drop=True)
    table.insert(6, "error", table["model"] - table["published"])
    table.insert(9, "miss", (table["model"] < table["low"]) | (table["model"] > table["high"]))
    return table


def _rows(name: str) -> Iterator[Row]:
    code, runner = ECONOMIES[name], Runner()
    model, published = checked(load_scenario(name), runner).aggregates, official(code)

    def against(group: str, item: str, year: int, value: float, key: str, room: float = np.nan) -> Row:
        figure = published[key][year]
        return Row(group, item, year, value, figure, figure - room, figure + room, official_source(code, key))

    for key, room in (("population", 0.01 * published["population"][_BASE]), ("old_age_dependency", 0.01)):
        yield against("base year", key, _BASE, model[key][_BASE], key, room)
    yield against("base year", "population, latest count", _BASE, model["population"][_BASE], "latest_population")
    for key in (f"{item}_to_gdp" for item in _OPENING):
        figure = today.figures_of(code)[key]
        bounds = (figure.value - 0.005, figure.value + 0.005)
        yield Row("base year", key, _BASE, model[key][_BASE], figure.value, *bounds, f"{figure.source}, {figure.year}")

    common = load_outlook(code, migrant_ages="common")
    people = project(common.population, common.fertility, common.mortality, common.migration).population
    for year in YEARS:
        by_age, key = people[year - _BASE], "old_age_dependency"
        ratio = by_age[OLD_AGE:].sum() / by_age[20:OLD_AGE].sum()
        yield against("demography", key, year, model[key][year], key, 0.04)
        yield against("demography", f"{key}, nothing inferred", year, ratio, key)
        yield against("demography", "population", year, model["population"][year], "population")

    growth = model["output_growth"].loc[_BASE + 1 : YEARS[-1]]
    for item, year in (("lowest", growth.idxmin()), ("highest", growth.idxmax())):
        yield Row("growth", f"{item} output_growth", year, growth[year], low=-0.015, high=0.05)
    for year in YEARS:
        for key in (key for key in ("pensions", "health", "care", "education") if key in published):
            yield against("spending", f"{key}_to_gdp", year, model[f"{key}_to_gdp"][year], key, LARGE_MISS)
        rise = model["ageing_cost_to_gdp"][year] - model["ageing_cost_to_gdp"][_BASE]
        yield _rise_in_cost(code, year, rise)
        if "employment" in published:
            yield from _split(code, model, year)
    if name in REFORMED:
        yield from _reforms(name, runner)


def _rise_in_cost(code: str, year: int, rise: float) -> Row:
    published, item = official(code), "rise in ageing_cost_to_gdp"
    if "ageing_cost" in published:
        figure, source = (
            published["ageing_cost"][year] - published["ageing_cost"][_BASE],
            official_source(code, "ageing_cost"),
        )
    elif "pensions_2021" in published:
        items = [published[f"{key}_2021"] for key in ("pensions", "health", "care", "education")]
        figure = sum(it[year] - np.interp(_BASE, list(it), list(it.values())) for it in items)
        source = official_source(code, "pensions_2021")
    else:
        return Row("spending", item, year, rise)
    return Row("spending", item, year, rise, figure, figure - LARGE_MISS, figure + LARGE_MISS, source)


def _split(code: str, model: pd.DataFrame, year: int) -> Iterator[Row]:
    """Pensions over GDP are the product of dependency, coverage, the benefit ratio and the inverse of employment.

    Each part is its log miss times pensions, and the benefit ratio is what remains. Where the 2024 Report's pensions
    are not at hand, those of 2021 stand in, and two more parts lead to the miss in the cost of ageing.
    """
    published, shares = official(code), outlook_tables.paths("outlook_shares", code)
    vintage = "" if "pensions" in published else "_2021"

    def ends(values: pd.Series | dict[int, float]) -> Floats:
        return np.interp([_BASE, year], list(values.keys()), [*dict(values).values()])

    def rise(values: pd.Series | dict[int, float]) -> float:
        return float(np.diff(ends(values))[0])

    def change(values: pd.Series | dict[int, float]) -> float:
        return float(np.diff(np.log(ends(values)))[0])

    old_then, people = load_outlook(code).population[OLD_AGE:].sum(), published["population"][year]
    old = change({_BASE: old_then, year: people * (shares["from_65"][year] + shares["from_80"][year])})
    old -= change(model["adults"] / (1 + 1 / model["dependency_ratio"]))
    gap = {key: change(model[key]) - change(published[key]) for key in ("old_age_dependency", "employment")}
    first, miss = ends(model["pensions_to_gdp"]) - ends(published[f"pensions{vintage}"])
    miss -= first if vintage else 0.0  # the earlier Report starts from another level
    level = model["pensions_to_gdp"][year] - miss / 2
    parts = {
        "dependency": level * gap["old_age_dependency"],
        "coverage": level * (change(model["pensioners"]) - change(published[f"pensioners{vintage}"]) + old),
        "employment": -level * (old + gap["old_age_dependency"] + gap["employment"]),
    }
    parts["benefit ratio"] = miss - sum(parts.values())
    if vintage:
        parts["services"] = sum(rise(model[f"{it}_to_gdp"]) - rise(published[f"{it}_2021"]) for it in SERVICES)
        whole = rise(model["ageing_cost_to_gdp"]) - _rise_in_cost(code, year, 0.0).published
        parts["revision"] = whole - sum(parts.values())
    group = "miss in the cost of ageing" if vintage else "miss in pensions"
    yield from (Row(group, part, year, value) for part, value in parts.items())


def _reforms(name: str, runner: Runner) -> Iterator[Row]:
    for reform, (news, closure, usual) in _REFORMS.items():
        reference = Scenario("reference", name, [News(REFORM_YEAR, closure=closure)])
        changed = Scenario("reform", reference, [{"year": REFORM_YEAR, **news}])
        effect = checked(changed, runner).aggregates["output"] / checked(reference, runner).aggregates["output"] - 1
        steps = effect.diff().abs()
        yield Row("reforms", f"{reform}: output at once", REFORM_YEAR, effect[REFORM_YEAR])
        yield Row(
            "reforms", f"{reform}: output after 25 years", REFORM_YEAR + 25, effect[REFORM_YEAR + 25], np.nan, *usual
        )
        yield Row("reforms", f"{reform}: largest move in a year", steps.idxmax(), steps.max(), high=0.03)
