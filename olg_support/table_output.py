"""Frames as CSV, xlsx or LaTeX files in which users' text stays text."""

import io
import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from olg_support.formats import TABLE_SUFFIXES, require_suffix
from olg_support.latex import typeset
from olg_support.output import write_bytes


def write_tables(tables: Mapping[str, pd.DataFrame], path: str | Path, overwrite: bool = False) -> Path:
    """Write by the suffix of `path`. A workbook gets a sheet for each table; CSV and LaTeX hold the first."""
    suffix = require_suffix(path, TABLE_SUFFIXES)
    if suffix == ".xlsx":
        return write_bytes(path, to_xlsx(tables), overwrite)
    name, first = next(iter(tables.items()))
    text = to_csv(first) if suffix == ".csv" else typeset({name.capitalize(): first}, as_data=True)
    return write_bytes(path, text.encode(), overwrite)


def _defused(cell: object) -> object:
    """Spreadsheets run a CSV cell that starts like a formula; a leading apostrophe keeps it text."""
    if not isinstance(cell, str):
        return cell
    text = re.sub(r"\r\n?", "\n", cell)  # a lone carriage return is written unquoted, and would start a row
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def to_csv(frame: pd.DataFrame) -> str:
    safe = frame.apply(lambda cells: cells if cells.dtype.kind in "fiub" else cells.map(_defused))
    return str(safe.rename(columns=_defused).to_csv(index=False, lineterminator="\n"))


def to_xlsx(tables: Mapping[str, pd.DataFrame]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    workbook = Workbook(write_only=True)
    for title, frame in tables.items():
        name = re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", title)[:31].strip("' ") or "Sheet"
        taken = name.lower() in map(str.lower, workbook.sheetnames)
        sheet = workbook.create_sheet(f"{name[:26]} {len(workbook.sheetnames) + 1}" if taken else name)
        sheet.freeze_panes = "A2"
        for values in [tuple(frame.columns), *frame.itertuples(index=False)]:
            cells = [None if pd.isna(value) else value for value in values]
            for at, value in enumerate(values):
                if isinstance(value, str):
                    cells[at] = text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
                    text.data_type = "s"  # openpyxl would take a leading "=" for a formula
            sheet.append(cells)
    image = io.BytesIO()
    workbook.save(image)
    return image.getvalue()
