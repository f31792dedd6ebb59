"""Sends a stored file to the code that reports or exports its format."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from olg_support.errors import InputError
from olg_support.formats import Reader
from olg_support.hdf5 import stored_format

if TYPE_CHECKING:
    from olg_support.page import Page

READERS = {
    "olg-cycle-run": Reader("business_cycle.report", "run_page", "run_tables"),
    "olg-cycle-replication": Reader("business_cycle.report", "replication_page", "replication_tables"),
    "olg-cycle-estimate": Reader("business_cycle.estimation.report", "estimate_page", "estimate_tables"),
}


def _reader(path: str | Path) -> Reader:
    name = stored_format(path)
    if name not in READERS:
        raise InputError(f'{path} holds the format "{name}", which is no result of a quarterly model that olg knows.')
    return READERS[name]


def report_page(path: str | Path) -> "Page":
    """The HTML report of a stored run, replication or estimate. Call its `write(path)`, or take its `figures`."""
    return _reader(path).report_page(path)


def export_tables(path: str | Path) -> dict[str, pd.DataFrame]:
    """The tables of a stored result, by name. The first is the main one, which a CSV file holds."""
    return _reader(path).export_tables(path)
