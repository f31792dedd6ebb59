"""A path by year from one column of a user's table."""

from itertools import pairwise
from pathlib import Path

from demography.labels import Period, is_total, parse_period
from demography.layout import UNIT_NAMES, Cell, not_a_year, year_column
from demography.measures import Measure
from demography.units import Unit, unit_in_file, unit_named
from olg_support.cells import is_percentage, plain, possible_marks, quoted
from olg_support.errors import suggestion
from olg_support.table_input import Row, Table, read_table

LONGEST_LOST_RUN = 3
"""A gap of up to this many years inside an annual series is a mistake. A longer one is left to be interpolated."""


def _down_a_column(table: Table, name: str, years_at: int) -> tuple[list[tuple[int, Cell]], list[str], bool]:
    column = table.column(name)
    if column == years_at:
        raise table.error(None, column, "this column holds the years. Name the column of values.")
    cells = []
    for row in table.rows:
        label = row.cells[years_at]
        period = parse_period(label)
        if period is not None and period.first == period.last:
            cells.append((period.first, Cell(table, row, column)))
        elif not (is_total(label) or is_total(row.cells[0])):
            raise not_a_year(table, row, years_at, label)
    others = [at for at in range(len(table.header)) if at not in (column, years_at)]
    alone = not any(possible_marks(row.cells[at]) for row in table.rows for at in others)
    unit_at = table.find_column(UNIT_NAMES)
    listed = set() if unit_at is None else {row.cells[unit_at] for row in table.rows}
    return cells, [" | ".join([table.header[column], table.units[column], *listed]), table.groups[column]], alone


def _along_a_row(table: Table, name: str) -> tuple[list[tuple[int, Cell]], list[str], bool]:
    periods = {at: period for at, title in enumerate(table.header) if (period := parse_period(title))}
    if not periods or any(period.first != period.last for period in periods.values()):
        message = f'no column is named "year", and the columns are not years. {suggestion("year", table.header)}'
        raise table.error(Row(table.header_line, []), None, message)
    labels = [row.cells[: min(periods)] for row in table.rows]
    found = [at for at, texts in enumerate(labels) if plain(name) in map(plain, texts)]
    if not found:
        names = [text for texts in labels[:500] for text in texts if text]
        raise table.error(None, None, f"no row is called {quoted(name)}. {suggestion(name, names)}")
    if len(found) > 1:
        raise table.error(table.rows[found[1]], None, f"a second row is called {quoted(name)}. Keep one.")
    cells = [(period.first, Cell(table, table.rows[found[0]], at)) for at, period in periods.items()]
    return cells, [" | ".join(labels[found[0]])], len(table.rows) == 1


def _unit(table: Table, cells: list[Cell], headings: list[str], alone: bool) -> Unit | None:
    unit = unit_in_file(headings, table.source)
    marked = [is_percentage(cell.text) for cell in cells]
    if unit or all(marked):
        return unit
    unit = unit_in_file([" | ".join(table.remarks)], table.source)
    if unit and not alone and unit.convert(1) != 1:
        message = f'the title or a note says "{unit.name}", but not of which series.'
        raise table.error(None, None, f'{message} Give unit = "{unit.name}", or unit = "fraction" to change nothing.')
    if unit is None and any(marked):
        for cell, has_sign in zip(cells, marked, strict=True):
            if not has_sign and table.number(cell.row, cell.column) != 0:
                raise cell.error(f"{quoted(cell.text)} has no % sign, but other cells do. Add it, or give `unit`.")
    return unit


def read_series(
    path: str | Path,
    column: str,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    unit: str | None = None,
) -> dict[int, float]:
    """Values by year, in order, as fractions or persons. Where the years run across, `column` names a row.

    The unit is `unit`, or else the one in the column's name. Beside other series, this one may start late or end early.
    """
    table = read_table(path, sheet=sheet, decimal=decimal, encoding=encoding)
    years_at = year_column(table)
    dated, headings, alone = (
        _along_a_row(table, column) if years_at is None else _down_a_column(table, column, years_at)
    )
    dated.sort(key=lambda pair: pair[0])
    for (year, earlier), (next_year, cell) in pairwise(dated):
        if year == next_year:
            raise cell.error(f"{year} was already given on line {earlier.row.line}. Keep one value a year.")
    filled = [at for at, (_, cell) in enumerate(dated) if cell.text or alone]
    if not filled:
        raise table.error(None, None, f"{quoted(column)} has no values.")
    cells = dict(dated[filled[0] : filled[-1] + 1])
    for year, next_year in pairwise(cells):
        if 1 < next_year - year <= LONGEST_LOST_RUN + 1 and year - 1 in cells and next_year + 1 in cells:
            raise cells[next_year].error(f"{Period(year + 1, next_year - 1)} is missing from a yearly series. Add it.")
    found = _unit(table, list(cells.values()), headings, alone) if unit is None else unit_named(unit, table.source)
    measure = Measure(found, per_person=1.0, is_probability=False, per_period=None)
    return {year: measure.read(cell) for year, cell in cells.items()}
