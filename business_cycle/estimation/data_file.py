"""Builds the observables from a user's quarterly table."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TypedDict, Unpack

import numpy as np
import pandas as pd

from business_cycle.estimation.data_checks import checked_sample, require_consecutive
from business_cycle.estimation.quarters import EXAMPLES, as_quarter, read_quarter
from business_cycle.estimation.seasonality import deseasonalised
from business_cycle.estimation.specification import Observable, Specification
from olg_support.cells import is_percentage, quoted
from olg_support.errors import InputError, suggestion
from olg_support.table_input import Row, Table, read_table

DATE_NAMES = ("date", "fecha", "period", "periodo", "time", "time period", "observation date", "quarter", "trimestre")
YEAR_NAMES = ("year", "año", "anno", "ejercicio")
QUARTER_NAMES = ("quarter", "trimestre", "qtr", "trim")
# No level that a national account records changes by this much, in logs, in a typical quarter or in any.
LARGEST_TYPICAL_CHANGE, LARGEST_CHANGE = 0.2, 0.9
SMALLEST_PERCENT_RATE = 0.25


def _dates_in(table: Table, column: int) -> list[pd.Period | None]:
    """01/04/1986 is in the second quarter or the first. Of the two readings, only one gives a row to each quarter."""
    readings = [[read_quarter(row.cells[column], day_first) for row in table.rows] for day_first in (True, False)]
    return max(readings, key=lambda dates: len(set(dates) - {None}))


def _dates_from_two_columns(table: Table, year: int, quarter: int) -> list[pd.Period]:
    dates, current = [], None
    for row in table.rows:
        if row.cells[year] or current is None:  # Tables often name the year in its first quarter only.
            current = table.year(row, year)
        date = read_quarter(f"{current} {re.sub(r'[.,]0+$', '', row.cells[quarter])}")
        if date is None or re.fullmatch(r"\d\d|[5-9]", row.cells[quarter]):
            raise table.error(row, quarter, f"{quoted(row.cells[quarter])} is not a quarter. Write 1, 2, 3 or 4.")
        dates.append(date)
    return dates


def _dates(table: Table, chosen: str | None) -> list[pd.Period]:
    named = [table.column(chosen)] if chosen else [table.find_column([name]) for name in DATE_NAMES]
    candidates = [column for column in named if column is not None]
    year, quarter = table.find_column(YEAR_NAMES), table.find_column(QUARTER_NAMES)
    first_row = table.rows[0].cells
    column = next((column for column in [*candidates, 0] if read_quarter(first_row[column])), None)
    if column is None and not chosen and year is not None and quarter is not None:
        return _dates_from_two_columns(table, year, quarter)
    if chosen or column is None:
        column = [*candidates, 0][0]
    dates = _dates_in(table, column)
    for row, date in zip(table.rows, dates, strict=True):
        if date is None:
            is_day_count = re.fullmatch(r"\d{5}(\.0)?", row.cells[column])
            advice = "If it is a spreadsheet's day count, format the column as dates." if is_day_count else EXAMPLES
            message = f"{quoted(row.cells[column])} is not a quarter. {advice} Or give columns year and quarter."
            raise table.error(row, column, message)
    return dates


class _Reader:
    """Reads only the rows of the sample, so a fault elsewhere in the file does no harm."""

    def __init__(self, table: Table, rows: Mapping[pd.Period, Row], columns: Mapping[str, str]) -> None:
        self.table, self.rows, self.columns = table, rows, columns

    def find(self, name: str) -> int | None:
        return self.table.column(self.columns[name]) if name in self.columns else self.table.find_column([name])

    def numbers(self, column: int, quarters: pd.PeriodIndex) -> pd.Series:
        cells = [self.table.optional_number(self.rows[at], column) if at in self.rows else None for at in quarters]
        return pd.Series(cells, index=quarters, dtype=float)

    def log_change(self, column: int, quarters: pd.PeriodIndex) -> pd.Series:
        levels = self.numbers(column, pd.period_range(quarters[0] - 1, quarters[-1]))
        advice = "This column must hold levels, not growth rates, in the same units throughout."
        if (levels <= 0).any():
            at = (levels <= 0).idxmax()
            raise self.table.error(self.rows[at], column, f"{levels[at]:g} is not positive. {advice}")
        changes = np.log(levels).diff().iloc[1:]
        if changes.abs().max() > LARGEST_CHANGE or changes.abs().median() > LARGEST_TYPICAL_CHANGE:
            at = changes.abs().idxmax()
            raise self.table.error(self.rows[at], column, f"{levels[at]:g} follows {levels[at - 1]:g}. {advice}")
        return changes

    def quarterly_rate(self, column: int, quarters: pd.PeriodIndex) -> pd.Series:
        rates = self.numbers(column, quarters)
        marked = np.array([at in self.rows and is_percentage(self.rows[at].cells[column]) for at in quarters])
        if not marked.any() and rates.abs().max() < SMALLEST_PERCENT_RATE:
            message = f"no rate is above {SMALLEST_PERCENT_RATE}, so these look like fractions. Give percent a year"
            raise self.table.error(None, column, f"{message} (4.5), or put a % sign after each if they are that low.")
        fractions = rates.where(marked, rates / 100)
        if (fractions.abs() >= 1).any():
            at = fractions.abs().idxmax()
            message = f"{rates[at]:g} is not a rate in percent a year, such as 4.5."
            raise self.table.error(self.rows[at], column, message)
        return np.log1p(fractions) / 4

    def observable(self, name: str, observable: Observable, quarters: pd.PeriodIndex) -> pd.Series:
        if (column := self.find(name)) is not None:
            return self.numbers(column, quarters)
        series = pd.Series(0.0, index=quarters)
        read = self.log_change if observable.kind == "growth" else self.quarterly_rate
        for source, power in (observable.built_from or {name: 1}).items():
            if (column := self.find(source)) is None:
                purpose = f", from which {name} is built, nor {name} itself" if observable.built_from else ""
                hint = suggestion(source, [quoted(title)[1:-1] for title in self.table.header if title])
                message = f'there is no column "{source}"{purpose}. {hint} Name another with --column {source}=HEADER.'
                raise self.table.error(None, None, message)
            series += power * read(column, quarters)
        return series


def _require_known(names: Mapping[str, object], known: list[str], purpose: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f'There is no series "{name}" to {purpose}. {suggestion(name, known)}')


class FileOptions(TypedDict, total=False):
    sheet: str | int | None
    decimal: str | None
    encoding: str | None


def read_data(
    path: str | Path,
    specification: Specification,
    *,
    start: str | None = None,
    end: str | None = None,
    columns: Mapping[str, str] | None = None,
    deseasonalise: Mapping[str, str | None] | None = None,
    **options: Unpack[FileOptions],
) -> pd.DataFrame:
    """The observables by quarter, each from its own column or built from the columns that it is made of.

    `columns` maps a series, or "date", to its header in the file. `deseasonalise` maps an observable to the last
    quarter to adjust, or to None for all. A blank cell is a missing value. Without `start`, the sample opens in the
    first quarter for which growth can be computed.
    """
    observables, columns, deseasonalise = specification.observables, columns or {}, deseasonalise or {}
    sources = [source for observable in observables.values() for source in observable.built_from]
    _require_known(columns, ["date", *observables, *sources], "read from a column")
    _require_known(deseasonalise, list(observables), "deseasonalise")
    table = read_table(path, **options)
    rows: dict[pd.Period, Row] = {}
    for date, row in zip(_dates(table, columns.get("date")), table.rows, strict=True):
        if date in rows:
            message = f"{date} was already on line {rows[date].line}. The data must have one row for each quarter."
            raise table.error(row, None, message)
        rows[date] = row

    reader = _Reader(table, rows, columns)
    needs_lag = any(series.kind == "growth" and reader.find(name) is None for name, series in observables.items())
    first = as_quarter(start) if start else min(rows) + int(needs_lag)
    last = as_quarter(end) if end else max(rows)
    if not min(rows) <= first <= last <= max(rows):
        message = f"the sample {first} to {last} is not within the file's {min(rows)} to {max(rows)}."
        raise table.error(None, None, f"{message} Choose one that is.")
    beside = max((date for date in rows if date <= first - int(needs_lag)), default=first)
    beyond = min(date for date in rows if date >= last)
    require_consecutive(pd.PeriodIndex(sorted(date for date in rows if beside <= date <= beyond)), table.source)

    quarters = pd.period_range(first, last, name="quarter")
    data = pd.DataFrame({name: reader.observable(name, series, quarters) for name, series in observables.items()})
    data = checked_sample(data, observables, table.source)
    for name, until in deseasonalise.items():
        data[name] = deseasonalised(data[name], as_quarter(until) if until else None)
    return data
