"""What happens in a run: the economy's paths, the population, life cycles and pensions."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from experiments.report.assumptions import PENSION_RULES, changed_paths
from experiments.report.drawing import Panel
from experiments.report.in_words import is_at_rest
from experiments.report.selection import HEADLINES, headlines, key_years, yearly
from experiments.report.subject import Subject
from experiments.units import (
    gdp_per_head,
    in_model_units,
    label_and_unit,
    opening_year,
    shown,
    shown_difference,
    shown_together,
    when,
)
from olg.results.result import Result
from olg.results.variables import AGGREGATES
from olg_support.page import Page
from olg_support.table_text import cell_texts, decimals_for, fitting_format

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


def _differences(subject: Subject, names: Iterable[str]) -> Iterator[tuple[str, pd.Series, str]]:
    """Label, values and unit of the differences from the parent, or with no parent from the base year."""
    for name in dict.fromkeys(names):
        if subject.same_units or not in_model_units(name, AGGREGATES[name]):
            own, variable = yearly(subject.result, name), subject.variable(name)
            other = yearly(subject.parent, name) if subject.parent else 0 * own + own[opening_year(subject.result)]
            both = pd.concat([own, other], axis=1).dropna()
            values, unit = shown_difference(variable, both[0], both[1])
            yield variable.label, values, unit + " of GDP" * (shown(variable).unit == "% of GDP")


def _main_variables(subject: Subject) -> list[str]:
    result, runs = subject.result, subject.pair.values()
    names = ["output_per_head", "pensions_to_gdp", "debt_to_gdp", *subject.instruments]
    names += (*headlines(*runs), *HEADLINES, "population")
    names += ("capital_to_gdp", "interest_rate", "mean_hours", "social_security_tax") * result.parameters.textbook
    names += ("interest_rate",) * result.interest_rate_moves
    names += ("old_age_dependency",) * all(it.from_data for it in runs)
    unused = ("population",) * result.parameters.textbook  # which counts no real people
    return [name for name in dict.fromkeys(names) if name not in unused and all(name in it.by_year for it in runs)]


def _key_years(subject: Subject) -> list[int]:
    return key_years(subject.start, subject.result.last_year, subject.result.from_data)


def _table(subject: Subject, rows: Mapping[str, list[str]], years: list[int]) -> pd.DataFrame:
    corner = "period" if subject.result.parameters.textbook else ""
    return pd.DataFrame([(label, *cells) for label, cells in rows.items()], columns=[corner, *years])


def add_changes(page: Page, subject: Subject) -> None:
    """The opening's table. A row that is zero in all its years is left out."""
    result, first = subject.result, opening_year(subject.result)
    if not subject.parent and is_at_rest(result):
        return
    years, rows = [year for year in _key_years(subject) if subject.parent or year > first], {}
    for label, values, unit in _differences(subject, _main_variables(subject)):
        changes = values.reindex(years).round(4)
        if changes.abs().max() > 0:
            cells = cell_texts(changes, f".{max(2, decimals_for(changes) - 2)}f")
            rows[f"{label}, {unit}"] = [f"+{cell}" if cell and float(cell) > 0 else cell for cell in cells]
    if rows:
        against = f'against "{subject.parent_name}"' if subject.parent else f"from {when(result, first)}"
        page.table(_table(subject, rows, years), f"What changes {against}")


def add_summary(page: Page, subject: Subject) -> None:
    years, rows = _key_years(subject), {}
    for name in _main_variables(subject):
        variable = subject.variable(name)
        values = (shown(variable).scale * yearly(subject.result, name)).reindex(years).round(6)
        label = label_and_unit(variable)
        if subject.same_units and in_model_units(name, AGGREGATES[name]):  # whose base may be the parent's
            label = f"{variable.label}, {shown_together(name, subject.pair)[0]}"
        rows[label] = cell_texts(values, fitting_format(values))
    subject.heading(page, "Main results")
    page.table(_table(subject, rows, years), "Levels")


def add_paths(page: Page, subject: Subject) -> None:
    subject.heading(page, "The economy")
    panels = [subject.aggregate(name) for name in (*_LEVELS, *subject.instruments)]
    caption = "Stocks are dated at the start of the year."
    caption += " The instruments that close the budget come last." * bool(subject.instruments)
    if not subject.same_units:
        caption += " The parent is another economy, so each run's output is an index of its own base year."
    subject.draw(page, "paths", panels, caption)
    if subject.parent:
        panels = []
        for label, values, unit in _differences(subject, (*_DIFFERENCES, *subject.instruments)):
            lines = {subject.name: values.loc[subject.first_drawn :]}
            panels.append(Panel(label, f"{unit} from the parent", lines, zero_line=True))
        subject.draw(page, "differences", panels, f'Differences from "{subject.parent_name}".')


def add_budget(page: Page, subject: Subject) -> None:
    if all(result.from_data for result in subject.pair.values()):
        subject.heading(page, "The cost of ageing")
        panels = [subject.aggregate(name) for name in (*_AGEING, *_BUDGET) if name not in subject.instruments]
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


def _by_age(subject: Subject, name: str, title: str, lines: Mapping[str, pd.Series]) -> Panel:
    """Hours in per cent of time, and goods in per cent of the base year's GDP per capita."""
    if name == "hours":
        return Panel(title, "% of time", {label: 100 * line for label, line in lines.items()}, x_label="age")
    bases = dict.fromkeys(lines, subject.parent or subject.result) if subject.same_units else subject.pair
    scaled = {label: 100 * it / gdp_per_head(bases[label], opening_year(bases[label])) for label, it in lines.items()}
    date = when(subject.result, opening_year(subject.result)) if subject.same_units else "own base year"
    return Panel(title, f"% of GDP per capita in {date}", scaled, x_label="age")


def cross_section(subject: Subject, name: str, title: str, year: int) -> Panel:
    lines = {label: it.profile(name).loc[year] for label, it in subject.pair.items() if year in it.years}
    return _by_age(subject, name, f"{title} in {when(subject.result, year)}", lines)


def _later_year(subject: Subject) -> int:
    return min(subject.start + 20, subject.result.last_year)


def add_life_cycles(page: Page, subject: Subject) -> None:
    subject.heading(page, "Life cycles")
    born, panels = subject.start - 30, []
    for name, title in LIFE_CYCLE.items():
        lines = {label: _life(result, name, born) for label, result in subject.pair.items()}
        panels.append(_by_age(subject, name, f"{title}, born in {born}", lines))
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
