"""Tables and warnings in the terminal."""

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def print_table(table: "pd.DataFrame", title: str = "", number_format: str = ".2f") -> None:
    """Text is aligned left and numbers right."""
    columns = []
    for name, values in table.items():
        is_number = values.dtype.kind in "fiu"
        cells = [_cell(value, number_format) for value in values]
        width = max(map(len, [str(name), *cells]))
        columns.append([cell.rjust(width) if is_number else cell.ljust(width) for cell in (str(name), *cells)])
    if title:
        print(title)
    for row in zip(*columns, strict=True):
        print("  " + "  ".join(row).rstrip())
    print()


def _cell(value: object, number_format: str) -> str:
    if isinstance(value, float):
        return format(value, "z" + number_format) if value == value else ""
    return str(value)


def warn(name: str, warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f'Warning for "{name}": {warning}', file=sys.stderr)
