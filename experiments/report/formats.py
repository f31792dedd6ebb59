"""Sends results, stored or in memory, to the code that reports or exports their format."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from business_cycle.formats import READERS as CYCLE_READERS
from experiments.report.selection import Results, as_results
from experiments.report.tables import result_tables
from olg.results.storage import FORMAT
from olg_support.errors import InputError
from olg_support.formats import Reader
from olg_support.hdf5 import stored_format

if TYPE_CHECKING:
    from olg_support.page import Page

# Every stored format but that of plain runs.
READERS = CYCLE_READERS | {
    "olg-across": Reader("experiments.report.across"),
    **dict.fromkeys(("olg-sweep", "olg-draws", "olg-decomposition"), Reader("experiments.batch")),
}


def other_reader(source: Results) -> Reader | None:
    """What reads `source`, unless it holds plain runs of the OLG model."""
    if not isinstance(source, str | PathLike) or (name := stored_format(Path(source))) == FORMAT:
        return None
    if name not in READERS:
        raise InputError(f'{source} holds the format "{name}", which this olg cannot report or export. Upgrade olg.')
    return READERS[name]


def report_page(source: Results, runs: str | Iterable[str] = ()) -> "Page":
    """The report of `source`: any result file, a Result, or a list or dictionary of them. A notebook shows the page.

    It describes `runs` in detail: by default, those that no other run extends. The page has `write(path)`, `html()`,
    `save_figures(folder, formats)`, and its matplotlib `figures` by name.

    >>> path = olg.report_page(olg.run("spain-2024")).write("spain.html")
    """
    if reader := other_reader(source):
        if runs:
            raise InputError(f"{source} is reported whole, so no run can be chosen. Leave out --run.")
        return reader.report_page(source)
    from experiments.report.pages import results_page

    return results_page(as_results(source), runs)


def export_tables(source: Results) -> dict[str, pd.DataFrame]:
    """The tables of `source`, as frames by name. The first is the main one, and ratios and rates are fractions.

    `source` is any result file, a Result, or a list or dictionary of them.
    """
    if reader := other_reader(source):
        return reader.export_tables(source)
    return result_tables(as_results(source))
