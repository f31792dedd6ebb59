"""What happens in a run: the economy's paths, the population, life cycles and pensions."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from experiments.report.assumptions import PENSION_RULES, changed_paths
from experiments.report.drawing import Panel
from experiments.report.selection import HEADLINES, headlines, key_years, yearly
from experiments.report.subject import Subject
from experiments.units import label_and_unit, shown, shown_difference
from olg.results.result import Result
from olg.results.variables import AGGREGATES, PROFILES
from olg_support.page import Page
from olg_support.table_text import cell_texts, fitting_format

_LEVELS = (
    "output_per_head",
    "output_growth",
    "investment_to_gdp",
    "debt_to_gdp",
    "deficit_to_gdp",
    "foreign_assets_to_gdp",
    "pensions_to_gdp",
    "consumption_to_gdp",
)
_DIFFERENCES = ("output", "output_per_head", "hours", "debt_to_gdp", "foreign_assets_to_gdp")
_AGEING = tuple(
    f"{name}_to_gdp"
    for name in (
        "ageing_cost",
        "old_age_pensions",
        "survivors_pensions",
        "disability_pensions",
        "health",
        "care",
        "education",
    )
)
_BUDGET = ("primary_surplus_to_gdp", "interest_to_gdp", "taxes_to_gdp", "labour_tax", "consumption_tax")
LIFE_CYCLE = {"consumption": "Consumption", "hours": "Hours worked", "assets": "Assets"}


def _differences(subject: Subject, names: tuple[str, ...]) -> Iterator[tuple[str, pd.Series, str]]:
    """Label, values and unit. Levels are in units of the base year, so two base years leave only ratios to compare."""
    for name in names:
        if not _mixes_base_years(subject) or AGGREGATES[name].is_fraction:
            both = pd.concat([yearly(result, name) for result in subject.pair.values()], axis=1).dropna()
            yield AGGREGATES[name].label, *shown_difference(AGGREGATES[name], both[0], both[1])


def _mixes_base_years(subject: Subject) -> bool:
    return len({result.base_year for result in subject.pair.values()}) > 1


def add_summary(page: Page, subject: Subject) -> None:
    result, years = subject.result, key_years(subject.start, subject.result.last_year, subject.result.from_data)
    names = (*headlines(*subject.pair.values()), *HEADLINES, subject.instrument, "pensions_to_gdp", "population")
    names += ("capital_to_gdp", "interest_rate", "mean_hours") * result.parameters.textbook
    names += ("interest_rate",) * result.interest_rate_moves
    names = tuple(dict.fromkeys([*names, *["old_age_dependency"] * all(it.from_data for it in subject.pair.values())]))

    def table(rows: dict[str, pd.Series]) -> pd.DataFrame:
        in_key_years = {label: values.reindex(years).round(10) for label, values in rows.items()}
        cells = [(label, *cell_texts(values, fitting_format(values))) for label, values in in_key_years.items()]
        return pd.DataFrame(cells, columns=["", *years])

    subject.heading(page, "Main results")
    levels = {label_and_unit(AGGREGATES[name]): shown(AGGREGATES[name]).scale * yearly(result, name) for name in names}
    page.table(table(levels), "Levels")
    if subject.parent:
        rows = {f"{label}, {unit}": values.round(4) for label, values, unit in _differences(subject, names)}
        page.table(table(rows), f'Differences from "{subject.parent_name}"')


def add_paths(page: Page, subject: Subject) -> None:
    subject.heading(page, "The economy")
    panels = [subject.aggregate(name) for name in (*_LEVELS, subject.instrument)]
    caption = "Stocks are dated at the start of the year. The last panel is the instrument that closes the budget."
    if _mixes_base_years(subject):
        caption += " The parent has another base year, so levels of output cannot be compared."
    subject.draw(page, "paths", panels, caption)
    if subject.parent:
        panels = []
        for label, values, unit in _differences(subject, (*_DIFFERENCES, subject.instrument)):
            lines = {subject.name: values.loc[subject.first_drawn :]}
            panels.append(Panel(label, f"{unit} from the parent", lines, zero_line=True))
        subject.draw(page, "differences", panels, f'Differences from "{subject.parent_name}".')


def add_budget(page: Page, subject: Subject) -> None:
    if all(result.from_data for result in subject.pair.values()):
        subject.heading(page, "The cost of ageing")
        panels = [subject.aggregate(name) for name in (*_AGEING, *_BUDGET)]
        subject.draw(page, "budget", panels, "Spending that goes by age, and how the budget meets it.")


def _outline(result: Result, left: int, right: int) -> pd.Series:
    """Thousands of people by age: up the left side in one year, and down the right in another."""
    before, after = (pd.Series(result.population[year - result.first_year] / 1000) for year in (left, right))
    return pd.concat([pd.Series([0.0]), -before, after.iloc[::-1], pd.Series([0.0])])


def add_population(page: Page, subject: Subject) -> None:
    subject.heading(page, "Population")
    start, last = subject.start, subject.result.last_year
    ratio = "old_age_dependency" if all(it.from_data for it in subject.pair.values()) else "dependency_ratio"
    panels = [subject.aggregate(name) for name in ("population", "net_migration", ratio)]
    for year in sorted({min(start + 20, last), min(start + 45, last), last}):
        lines = {
            label: _outline(result, start, year)
            for label, result in subject.pair.items()
            if result.first_year <= start and year <= result.last_year
        }
        title = f"{start} (left) and {year} (right)"
        panels.append(Panel(title, "age", lines, x_label="thousands of each age", pyramid=True))
    subject.draw(page, "population", panels, "The population and its pyramids, with both sexes together.")


def _life(result: Result, name: str, birth_year: int) -> pd.Series:
    """A cohort's mean by age, over the years that the run reports."""
    ages = result.adult_ages[np.isin(birth_year + result.adult_ages, result.years)]
    return pd.Series(result.profiles[name][birth_year + ages - result.first_year, ages - result.adult_ages[0]], ages)


def cross_section(subject: Subject, name: str, title: str, year: int) -> Panel:
    unit, scale = shown(PROFILES[name])
    lines = {label: scale * it.profile(name).loc[year] for label, it in subject.pair.items() if year in it.years}
    return Panel(f"{title} in {year}", "% of time" if name == "hours" else unit, lines, x_label="age")


def _later_year(subject: Subject) -> int:
    return min(subject.start + 20, subject.result.last_year)


def add_life_cycles(page: Page, subject: Subject) -> None:
    subject.heading(page, "Life cycles")
    born, panels = subject.start - 30, []
    for name, title in LIFE_CYCLE.items():
        unit, scale = shown(PROFILES[name])
        lines = {label: scale * _life(result, name, born) for label, result in subject.pair.items()}
        panels.append(Panel(f"{title}, born in {born}", "% of time" if name == "hours" else unit, lines, x_label="age"))
    panels += [cross_section(subject, name, title, _later_year(subject)) for name, title in LIFE_CYCLE.items()]
    caption = (
        f"The life of those aged 30 in {subject.start}, as far as it is reported, and everyone alive in "
        f"{_later_year(subject)}. Each line is the mean over natives and immigrants."
    )
    subject.draw(page, "life-cycles", panels, caption)


def _benefit_ratio(result: Result) -> np.ndarray:
    profiles = result.profiles

    def mean(amount: np.ndarray, part_of_year: np.ndarray) -> np.ndarray:
        return (profiles["population"] * amount).sum(axis=1) / (profiles["population"] * part_of_year).sum(axis=1)

    earnings = mean(profiles["wage"] * profiles["hours"], profiles["working"])
    if not result.from_data:
        return 100 * mean(profiles["pension"], 1 - profiles["working"]) / earnings
    year = result.by_year
    old_age = (profiles["population"] * profiles["pension"]).sum(axis=1) * year["old_age_pensions_to_gdp"]
    return 100 * old_age / (year["pensions_to_gdp"] * year["pensioners"] * earnings)


def add_pensions(page: Page, subject: Subject) -> None:
    """Only if a pension rule changes, or pensions close the budget."""
    rules = changed_paths(subject, PENSION_RULES)
    if not rules and not subject.changes(lambda result: result.by_year["pension_factor"]):
        return
    subject.heading(page, "Pensions")
    if rules:
        subject.draw(page, "pension-rules", rules, "The pension rules that change.")
    panels = [subject.aggregate(name) for name in ("pensions_to_gdp", "pensioners_per_worker", "pension_factor")]
    panels.append(Panel("Mean pension over mean earnings", "%, both gross", subject.lines(_benefit_ratio)))
    panels.append(cross_section(subject, "pension", "Pension", _later_year(subject)))
    panels.append(subject.aggregate("hours"))
    subject.draw(page, "pensions", panels, "What pensions cost and what they pay.")
