"""Results as CSV files, workbooks or LaTeX tables."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from experiments.report.formats import other_reader
from experiments.report.selection import HEADLINES, Results, Years, as_results, chosen, chosen_years, key_years
from experiments.report.tables import CATALOGUES, result_tables, table_names
from experiments.units import label_and_unit, shown
from olg.results.result import Result
from olg.results.variables import Variable
from olg_support.errors import InputError
from olg_support.formats import TABLE_SUFFIXES, require_suffix
from olg_support.latex import typeset
from olg_support.output import require_free, write_bytes
from olg_support.table_output import write_tables
from olg_support.table_text import decimals_for

KEY_COLUMNS = ("run", "year", "quarter", "age", "birth_year", "entry_age", "variable", "model", "experiment")
_WORKBOOK_ROWS = 1_048_575


def export(
    source: Results,
    path: str | PathLike[str],
    *,
    runs: str | Iterable[str] = (),
    years: Years = (),
    variables: str | Iterable[str] = (),
    table: str | None = None,
    overwrite: bool = False,
) -> Path:
    """Write one `table` of `source` to `path`, which ends in .csv, .xlsx or .tex, and return that.

    `source` is a result file, a Result, or a list or dictionary of them. The default table has a row for each run and
    year; `export_tables` gives the others' names. `runs`, `years` and `variables` choose parts of it, as in `compare`.
    Only `overwrite` replaces a file.

    A workbook also gets the other tables, unless `table` names one. CSV files and workbooks hold fractions at full
    precision. LaTeX is for print: it has per cent, and a few variables and years unless you choose them.

    >>> path = olg.export(olg.run("spain-2024"), "debt.csv", years="2030-2070:10", variables="debt_to_gdp")
    """
    out = require_free(Path(path), overwrite)
    suffix = require_suffix(out, TABLE_SUFFIXES)
    if reader := other_reader(source):
        tables, results = _choose_runs(reader.export_tables(source), runs), {}
        tables = {name: tables[name] for name in chosen(table or tables, tables, "table")}
    else:
        results = as_results(source, runs)
        wanted = table or (() if suffix == ".xlsx" else "aggregates")
        tables = result_tables(results, chosen(wanted, table_names(results), "table"))
    name, main = next(iter(tables.items()))
    if suffix == ".tex" and results and name in ("aggregates", "paths"):
        return write_bytes(out, _yearly_latex(results, name, main, years, variables).encode(), overwrite)
    tables[name] = _choose_variables(_choose_years(main, name, years), variables)
    if suffix == ".tex":
        return write_bytes(out, typeset(_captioned(name, tables[name]), KEY_COLUMNS).encode(), overwrite)
    for title, frame in tables.items():
        if suffix == ".xlsx" and len(frame) > _WORKBOOK_ROWS:
            raise InputError(f'The table "{title}" has {len(frame):,} rows, more than a sheet holds. Export it to CSV.')
    return write_tables(tables, out, overwrite)


def _choose_runs(tables: dict[str, pd.DataFrame], runs: str | Iterable[str]) -> dict[str, pd.DataFrame]:
    known = {str(run) for frame in tables.values() if "run" in frame for run in frame["run"].unique()}
    if runs and not known:
        raise InputError("These results are not divided into named runs. Leave out --run.")
    names = chosen(runs, known, "run")
    return {
        title: frame[frame["run"].astype(str).isin(names)] if names and "run" in frame else frame
        for title, frame in tables.items()
    }


def _choose_years(frame: pd.DataFrame, name: str, years: Years) -> pd.DataFrame:
    if isinstance(years, tuple | list) and not years:
        return frame
    column = next((column for column in ("year", "birth_year") if column in frame), None)
    if column is None:
        raise InputError(f'The table "{name}" has no years to choose from. Leave out --years.')
    return frame[frame[column].isin(chosen_years(years, frame[column]))]


def _choose_variables(frame: pd.DataFrame, variables: str | Iterable[str]) -> pd.DataFrame:
    if not variables:
        return frame
    if "variable" in frame:
        return frame[frame["variable"].isin(chosen(variables, set(frame["variable"]), "variable"))]
    names = chosen(variables, list(frame.columns), "variable")
    # Text columns, whole numbers and a sweep's inputs say what a row is about, so they stay.
    labels = {*KEY_COLUMNS, *frame.attrs.get("inputs", ())}
    keys = [name for name, values in frame.items() if name in labels or values.dtype.kind != "f"]
    return frame[list(dict.fromkeys([*keys, *names]))]


def _captioned(name: str, frame: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A stored table under its caption, which takes over the key columns that never change."""
    constant = [key for key in KEY_COLUMNS if key in frame and len(frame) > 1 and frame[key].nunique() == 1]
    caption = name.replace("_", " ").capitalize()
    caption += "".join(f", {key.replace('_', ' ')} {frame[key].iloc[0]}" for key in constant)
    return {caption: frame.drop(columns=constant)}


def _yearly_latex(
    results: Mapping[str, Result], name: str, frame: pd.DataFrame, years: Years, variables: str | Iterable[str]
) -> str:
    catalogue, stored = CATALOGUES[name], list(frame.columns[2:])
    names = chosen(variables, stored, "variable") or (HEADLINES if name == "aggregates" else stored)
    last = list(results.values())[-1]
    columns = chosen_years(years, frame["year"]) or key_years(last.base_year, last.last_year, last.from_data)
    tables = {}
    for variable in names:
        tables[label_and_unit(catalogue[variable])] = by_run_and_year(frame, variable, catalogue[variable], columns)
    return typeset(tables)


def by_run_and_year(frame: pd.DataFrame, column: str, variable: Variable, years: list[int]) -> pd.DataFrame:
    """One variable as printed, with a row for each run and a column for each year."""
    values = frame.pivot(index="run", columns="year", values=column).reindex(frame["run"].unique(), columns=years)
    printed = (shown(variable).scale * values).rename_axis(columns=None).reset_index()
    printed.attrs["decimals"] = decimals_for(printed[years])
    return printed
