"""How a report opens: what a run changes, who gains, in which economy and under which closure, and its warnings."""

import numpy as np
import pandas as pd

from experiments.report import in_words, outcomes
from experiments.report.accuracy import accuracy_warnings
from experiments.report.economy import economy_name
from experiments.report.gains_in_words import gains_in_words
from experiments.report.subject import Subject
from experiments.units import same_units, when
from olg.results.result import Result
from olg_support.page import Page


def add_opening(page: Page, subject: Subject, warned: set[str]) -> None:
    """`warned` names the runs whose warnings are on the page already, and gains those of this run's chain."""
    result = subject.result
    if not subject.alone:
        page.heading(subject.name, 3)
    if not subject.same_units:  # its own course says more than its distance from another economy
        page.paragraph(in_words.headline(result, None))
    if subject.same_units or in_words.shared_years(result, subject.parent or result):
        headline = in_words.headline(result, subject.parent, f'"{subject.parent_name}"')
        page.paragraph(f"{headline} {_widest_gap(subject)}".strip())
    page.paragraph(gains_in_words(result))
    page.paragraph(f"{_economy(subject)} {in_words.closure_in_words(result)} {_parent(subject)}".strip())
    outcomes.add_changes(page, subject)
    for label, link in subject.chain.items():
        add_warnings(page, label, link, warned)


def add_warnings(page: Page, name: str, result: Result, warned: set[str]) -> None:
    if name not in warned:
        warned.add(name)
        for warning in (*result.warnings, *accuracy_warnings(result)):
            page.warning(f'"{name}": {warning}')


def _widest_gap(subject: Subject) -> str:
    """One year can hide a passing effect, so say where that on output peaks, if it is far from the headline's."""
    result, parent = subject.result, subject.parent
    if parent is None or not same_units(result, parent) or not in_words.shared_years(result, parent):
        return ""
    both = pd.DataFrame(subject.lines(lambda it: it.by_year["output_per_head"])).dropna().loc[subject.start :]
    gaps = 100 * (both.iloc[:, 0] / both.iloc[:, 1] - 1)
    if gaps.empty:
        return ""
    year, told = int(gaps.index[np.abs(gaps.to_numpy()).argmax()]), gaps.get(in_words.key_year(result, parent), 0.0)
    if abs(gaps[year]) < max(1.5 * abs(told), 0.1):
        return ""
    gap = in_words.higher(gaps[year], "%")
    return f"The gap in output per capita is widest in {when(result, year)}, when it is {gap}."


def _economy(subject: Subject) -> str:
    result = subject.result
    name = economy_name(list(subject.chain.values()))
    if name is None:
        return f"The economy is calibrated to {result.base_year}, and its name is not stored."
    return f"Economy: {name.rstrip('.')}."


def _parent(subject: Subject) -> str:
    result, parent = subject.result, subject.parent
    if parent is None:
        return f'Its parent, "{result.parent}", is not among these results.' if result.parent else ""
    if not same_units(result, parent):
        name = economy_name(list(subject.chain.values())[1:])
        return f"Its parent is another economy{f' ({name})' if name else ''}, so only ratios and rates are compared."
    closure = in_words.closure_in_words(parent)
    if closure == in_words.closure_in_words(result):
        return ""
    return f'In "{subject.parent_name}", {closure[0].lower()}{closure[1:].partition(" Contributions pay")[0]}'
