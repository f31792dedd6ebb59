"""What a run takes as given: its scenario, input paths, closure and calibration."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
import pandas as pd

from demography.life_table import life_expectancy, total_fertility
from experiments.report.drawing import Panel
from experiments.report.in_words import stage_in_words, stages
from experiments.report.subject import Subject
from experiments.units import in_model_units, opening_year, rebased, shown, when
from olg.economy.parameters import PATH_NAMES, QUANTITIES
from olg.results.result import Result
from olg.results.variables import INPUTS
from olg_support.page import Page

PENSION_RULES = (
    "retirement_age",
    "early_retirement",
    "life_expectancy_link",
    "pension_window",
    "replacement_rate",
    "pension_factor",
    "trend_indexation",
    "wage_indexation",
)
_TITLES = {
    "labour_tax": "Labour tax, as planned",
    "product_markup": "Product mark-up",
    "labour_markup": "Labour mark-up",
    "government_consumption": "Public consumption",
}


def _efficiency(result: Result) -> np.ndarray:
    first, retired = result.parameters.first_adult_age, int(result.parameters.retirement_age)
    return result.inputs["efficiency"][:, first:retired].mean(axis=1)


# An input that varies by age is drawn as one number a year.
_BY_AGE: dict[tuple[str, str], Callable[[Result], np.ndarray]] = {
    ("Net migration", "thousands a year"): lambda result: result.inputs["migration"].sum(axis=1) / 1000,
    ("Fertility", "children per woman"): lambda result: total_fertility(result.inputs["fertility"]),
    ("Life expectancy at birth", "years"): lambda result: life_expectancy(result.inputs["mortality"]),
    ("Efficiency of work", "mean over working ages"): _efficiency,
}


def _path(name: str, result: Result) -> np.ndarray:
    """As it is shown. While spending is frozen per capita, its share of GDP is an outcome."""
    # A run that was stored before a path existed holds it at the parameter's level.
    values = result.inputs.get(name, np.full(len(result.population), getattr(result.parameters, name, np.nan)))
    if f"{name}_per_head" in result.inputs:
        values = np.where(result.inputs[f"{name}_per_head"] != 0, result.by_year[f"{name}_to_gdp"], values)
    return shown(INPUTS[name]).scale * values


def changed_paths(subject: Subject, names: Iterable[str]) -> list[Panel]:
    return [_input_panel(subject, name) for name in names if subject.changes(partial(_path, name))]


def _input_panel(subject: Subject, name: str) -> Panel:
    unit, lines = shown(INPUTS[name]).unit, subject.lines(partial(_path, name))
    if in_model_units(name, INPUTS[name]):
        base = subject.parent or subject.result
        year = opening_year(base)
        unit, scale = shown(
            rebased(name, INPUTS[name], {name: _path(name, base)[year - base.first_year]}, when(base, year))
        )
        lines = {label: scale * line for label, line in lines.items()}
    return Panel(_TITLES.get(name, name.replace("_", " ").capitalize()), unit, lines)


def add_assumptions(page: Page, subject: Subject) -> None:
    result = subject.result
    subject.heading(page, "Assumptions")
    if result.scenario_text:
        page.listing(result.scenario_text)
    for name, ancestor in list(subject.chain.items())[1:]:
        with page.folded(f'It inherits from "{name}". {ancestor.notes}'):
            page.listing(ancestor.scenario_text)

    is_textbook = result.parameters.textbook
    names = [name for name in PATH_NAMES if is_textbook or name not in PENSION_RULES]
    names += [name for name in result.inputs if "_skill_" in name]
    by_age = {} if any(it.parameters.textbook for it in subject.pair.values()) else _BY_AGE
    panels = [Panel(*label, subject.lines(values)) for label, values in by_age.items() if subject.changes(values)]
    if panels := panels + changed_paths(subject, names):
        which = "differ from the parent's" if subject.parent else "change over time"
        subject.draw(page, "inputs", panels, f"The inputs that {which}, as they turn out after all news.")

    page.table(_closures(result), "How the government's budget is closed")
    if "calibration" in result.tables:
        page.table(result.tables["calibration"], f"Calibration to {result.base_year}, in fractions", 4)
    for note in result.tables["data_notes"]["note"] if "data_notes" in result.tables else ():
        page.paragraph(f"Note on the data: {note}")
    parameters = _parameters(subject)
    if subject.parent and len(changed := parameters[parameters["value"] != parameters["in the parent"]]):
        page.table(changed, "Parameters that differ from the parent's")
    with page.folded("All parameters"):
        page.table(parameters.drop(columns="in the parent", errors="ignore"))


def _closures(result: Result) -> pd.DataFrame:
    rows = [(stage["year"], f"{stage_in_words(result, stage).capitalize()}.") for stage in stages(result)]
    return pd.DataFrame(rows, columns=["as expected from", "closure"])


def _parameters(subject: Subject) -> pd.DataFrame:
    p = subject.result.parameters
    lacks = {
        "needs_data": not subject.result.from_data,
        "needs_grid": not p.asset_points,
        "needs_textbook": not p.textbook,
    }
    unused = [
        name for name, it in QUANTITIES.items() if any(getattr(it, need) and lack for need, lack in lacks.items())
    ]
    names = [name for name in vars(subject.result.parameters) if name not in unused]
    columns = {"parameter": names}
    for heading, result in zip(("value", "in the parent"), subject.pair.values(), strict=False):
        values = (getattr(result.parameters, name) for name in names)
        columns[heading] = [str(it).lower() if isinstance(it, str | bool) else f"{it:.6g}" for it in values]
    units = {name: "model units" if it.unit.startswith("goods") else it.unit for name, it in QUANTITIES.items()}
    meanings = [f"{QUANTITIES[name].description}; {units[name]}" if name in QUANTITIES else "" for name in names]
    return pd.DataFrame(columns | {"meaning": meanings})
