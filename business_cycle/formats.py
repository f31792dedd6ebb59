"""Sends a stored file to the code that reports or exports its format."""

from collections.abc import Callable
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

import pandas as pd

from olg_support.errors import InputError
from olg_support.hdf5 import stored_format

if TYPE_CHECKING:
    from olg_support.page import Page

# A format's name: the functions, of a path, that give its page and its tables. They are imported when needed.
FORMATS = {
    "olg-cycle-run": ("business_cycle.report:run_page", "business_cycle.export:run_tables"),
    "olg-cycle-replication": ("business_cycle.report:replication_page", "business_cycle.export:replication_tables"),
    "olg-cycle-estimate": (
        "business_cycle.estimation.report:estimate_page",
        "business_cycle.estimation.report:estimate_tables",
    ),
}


def _handler(path: str | Path, position: int) -> Callable[[str | Path], Any]:
    name = stored_format(path)
    if name not in FORMATS:
        raise InputError(f'{path} holds the format "{name}", which is no result of a quarterly model that olg knows.')
    handler: Callable[[str | Path], Any] = resolve_name(FORMATS[name][position])
    return handler


def report_page(path: str | Path) -> "Page":
    """The HTML report of a stored result."""
    page: Page = _handler(path, 0)(path)
    return page


def export_tables(path: str | Path) -> dict[str, pd.DataFrame]:
    """The tables of a stored result, by name. The first is the main one, which a CSV file holds."""
    return dict(_handler(path, 1)(path))
