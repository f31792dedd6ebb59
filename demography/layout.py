"""Finding the cells of one quantity, by sex, year and age, in a long or a wide table."""

import re
from typing import NamedTuple

from demography.labels import (
    BOTH,
    Ages,
    Period,
    first_counts,
    is_total,
    is_unknown,
    parse_ages,
    parse_period,
    sex_labels,
    sex_named,
)
from demography.shipped import country_code
from olg_support.cells import is_missing, plain, possible_marks, quoted
from olg_support.errors import InputError, suggestion
from olg_support.table_header import AGE_WORDS, YEAR_WORDS, bare_name
from olg_support.table_input import Row, Table

VALUE_NAMES = {
    "population": ["population", "pop", "poblacion", "persons", "people", "pop thousands"],
    "mortality": ["mx", "central death rate m x n", "death rate", "death rates", "mortality", "mortality rate",
                  "tasa de mortalidad", "qx", "probability of dying", "probability of dying q x n", "riesgo de muerte"],
    "fertility": ["asfr", "fertility", "fertility rate", "birth rate", "tasa de fecundidad", "fecundidad"],
    "migration": ["net migration", "migration", "saldo migratorio", "immigration", "immigrants", "arrivals"],
    "earnings": ["earnings", "wage", "wages", "efficiency", "salario", "ganancia"],
}  # fmt: skip
_COUNTRY_NAMES = {"country", "country name", "country code", "location", "region subregion country or area", "geo"} | {
    "pais", "iso3", "iso3 code", "iso3 alpha code", "iso2 alpha code", "country or area", "entity",
}  # fmt: skip
_SEX_NAMES = ["sex", "sexo", "gender", "sexe"]
UNIT_NAMES = ["unit", "units", "unidad"]
_MAIN_VARIANTS = {"estimates", "medium", "medium variant"}


class Cell(NamedTuple):
    table: Table
    row: Row
    column: int

    @property
    def text(self) -> str:
        return self.row.cells[self.column]

    def error(self, message: str) -> InputError:
        return self.table.error(self.row, self.column, message)


class Entry(NamedTuple):
    sex: str | None
    period: Period | None
    ages: Ages
    cell: Cell


def year_column(table: Table) -> int | None:
    """The column named as years, or else an unnamed one that holds them."""
    named = table.find_column(["year", "time", *sorted(YEAR_WORDS)])
    unnamed = (at for at, name in enumerate(table.header) if not name and parse_period(table.rows[0].cells[at]))
    return next(unnamed, None) if named is None else named


def _age_column(table: Table, wide_by_year: bool) -> int | None:
    named = table.find_column(["age", *sorted(AGE_WORDS)])
    if named is not None:
        return named
    for at, name in enumerate(table.header):
        if re.match(r"(?:age|edad)\b", plain(name)) and not parse_ages(name):
            return at
        labels = (row.cells[at] for row in table.rows[:20])
        may_be_ages = (wide_by_year or not name) and not parse_period(name)
        if may_be_ages and all(parse_ages(label) or is_total(label) for label in labels):
            return at
    return None


def _rows_of_country(table: Table, country: str | None, notes: list[str]) -> list[Row]:
    columns = [at for at, name in enumerate(table.header) if bare_name(name) in _COUNTRY_NAMES]
    if not columns:
        titled = table.remarks[0].split(",")[0] if table.remarks else ""
        if country and len(titled) > 3 and country_code(titled) not in (None, country_code(country)):
            raise table.error(None, None, f'the title says {quoted(titled)}, but country is "{country}".')
        if country:
            notes.append(f"The file has no column of countries, so all of it was taken to be {country}.")
        return table.rows
    names = sorted({row.cells[columns[0]] for row in table.rows if not is_total(row.cells[columns[0]])} - {""})
    if country is None:
        if len({plain(name) for name in names}) > 1:
            listed = ", ".join(map(quoted, names[:8])) + (", ..." if len(names) > 8 else "")
            raise table.error(None, columns[0], f"there are several places: {listed}. Choose one with `country`.")
        return table.rows
    code = country_code(country)
    for column in columns:
        labels = {row.cells[column] for row in table.rows}
        wanted = {label for label in labels if plain(label) == plain(country)}
        if wanted := wanted or {label for label in labels if code and country_code(label) == code}:
            return [row for row in table.rows if row.cells[column] in wanted]
    raise table.error(None, columns[0], f'no row is for "{country}". {suggestion(country, names)}')


def _is_numeric(rows: list[Row], column: int) -> bool:
    cells = [row.cells[column] for row in rows[:200] if not is_missing(row.cells[column])]
    return 2 * sum(bool(possible_marks(cell)) for cell in cells) > len(cells)


def _rows_labelled(table: Table, rows: list[Row], label: str) -> list[Row]:
    """`column` may also be a label that picks rows, such as an indicator or a variant."""
    choices = list(filter(None, table.header))
    for column in range(len(table.header)):
        if not _is_numeric(rows, column):
            labels = {row.cells[column] for row in rows}
            if any(plain(each) == plain(label) for each in labels):
                wanted = {each for each in labels if plain(each) in (plain(label), "estimates")}
                return [row for row in rows if row.cells[column] in wanted]
            choices += sorted(labels - {""})[:20]
    raise table.error(None, None, f"no column or label is called {quoted(label)}. {suggestion(label, choices)}")


def _value_columns(table: Table, rows: list[Row], quantity: str, keys: set[int | None]) -> list[int]:
    """In a long table: the column named for the quantity, or one for each sex, or the only one of numbers."""
    others = [at for at in range(len(table.header)) if at not in keys]
    for name in VALUE_NAMES[quantity]:
        named = [at for at in others if name in (bare_name(table.header[at]), plain(table.header[at]))]
        if len(named) == len({sex_named(table.groups[at]) for at in named}) > 0:
            return named
    numeric = [at for at in others if _is_numeric(rows, at)]
    by_sex = [at for at in numeric if sex_named(table.header[at])]
    if by_sex and len(by_sex) == len({sex_named(table.header[at]) for at in by_sex}):
        return by_sex
    generic = [at for at in numeric if bare_name(table.header[at]) in ("value", "obs value", "valor", "rate")]
    if len(generic or numeric) == 1:
        return generic or numeric
    if not numeric:
        raise table.error(None, None, "no column holds numbers, apart from ages and years.")
    listed = ", ".join(quoted(table.header[at]) for at in numeric[:12])
    raise table.error(None, None, f"the {quantity} could be in any of {listed}. Choose one with `column`.")


def _without_repeats(
    table: Table, rows: list[Row], keys: list[int], values: list[int], quantity: str, notes: list[str]
) -> list[Row]:
    """Where labels such as an indicator, a nationality or a variant repeat each age, keep the obvious one."""
    for column in range(len(table.header)):
        if len({tuple(row.cells[at] for at in keys) for row in rows}) == len(rows):
            break
        labels = {row.cells[column] for row in rows}
        if column in keys or column in values or not 1 < len(labels) < 500:
            continue
        by_name = ({label for label in labels if bare_name(label) == name} for name in VALUE_NAMES[quantity])
        main = {label for label in labels if plain(label) in _MAIN_VARIANTS}
        wanted = next(filter(None, by_name), None) or set(filter(is_total, labels))
        wanted = wanted or (main if any(plain(label) != "estimates" for label in main) else set())
        if wanted and wanted != labels:
            rows = [row for row in rows if row.cells[column] in wanted]
            kept = " or ".join(map(quoted, sorted(wanted)))
            notes.append(f"Only rows where {quoted(table.header[column])} is {kept} were read.")
    return rows


def _not_an_age(table: Table, row: Row, column: int | None, label: str) -> InputError:
    dated = re.fullmatch(r"\d+[-/ ][a-z]{3,4}\.?|[a-z]{3,4}\.?[-/ ]\d+|\d+[-/]\d+[-/]\d+", label, re.IGNORECASE)
    hint = "A spreadsheet may have turned 5-9 into a date: format the cell as text and type it again. " if dated else ""
    return table.error(row, column, f"{quoted(label)} is not an age. {hint}Write ages as 5, 5-9 or 100+.")


def not_a_year(table: Table, row: Row, column: int | None, label: str) -> InputError:
    return table.error(row, column, f"{quoted(label)} is not a year. Write years as 2020.")


def _wide_columns(table: Table, by_age: bool) -> list[int]:
    parse, fault = (parse_ages, _not_an_age) if by_age else (parse_period, not_a_year)
    dates = set(table.header) if by_age else first_counts(set(table.header))
    columns = [at for at, name in enumerate(table.header) if name in dates and parse(name)]
    for at, name in enumerate(table.header):
        is_meant_as_one = re.search(r"\d", name) and (name[0].isdigit() or columns[0] < at < columns[-1])
        if is_meant_as_one and name in dates and not parse(name):
            raise fault(table, Row(table.header_line, []), None, name)
    return columns


def select(
    table: Table, quantity: str, country: str | None, column: str | None, notes: list[str]
) -> tuple[list[Entry], str]:
    """Every cell of the quantity for one country, with its sex, period and ages, and what the table calls them."""
    rows = _rows_of_country(table, country, notes)
    years_at, sex_at = year_column(table), table.find_column(_SEX_NAMES)
    wide_by_year = years_at is None and any(map(parse_period, table.header))
    wide_by_age = not wide_by_year and sum(bool(parse_ages(name)) for name in table.header) >= 3
    ages_at = None if wide_by_age else _age_column(table, wide_by_year)
    if ages_at is None and not wide_by_age:
        message = f'no column is named "age", and the columns are not ages. {suggestion("age", table.header)}'
        raise table.error(Row(table.header_line, []), None, message)
    named = table.find_column([column]) if column else None
    if column and named is None:
        rows = _rows_labelled(table, rows, column)
    if named is not None and (wide_by_age or named in (years_at, ages_at, sex_at)):
        raise table.error(None, named, f"`column` must name the column that holds the {quantity}, or be left out.")
    if named is not None:
        values = [named]
    elif wide_by_age or wide_by_year:
        values = _wide_columns(table, wide_by_age)
    else:
        values = _value_columns(table, rows, quantity, {years_at, ages_at, sex_at})
    keys = [at for at in (years_at, ages_at, sex_at) if at is not None]
    rows = _without_repeats(table, rows, keys, values, quantity, notes)
    rows = [row for row in rows if not is_total(row.cells[0]) or _is_labelled(row, years_at, ages_at)]
    if years_at is not None:
        dates = first_counts({row.cells[years_at] for row in rows})
        if any(row.cells[years_at] not in dates for row in rows):
            notes.append("Where a year is counted twice, its figure for 1 January and the newer territory was read.")
        rows = [row for row in rows if row.cells[years_at] in dates]
    if ages_at is not None and any(is_unknown(row.cells[ages_at]) for row in rows):
        notes.append("People of unknown age were left out.")
    entries = _entries(table, rows, values, years_at, ages_at, sex_at)
    if not entries:
        raise table.error(None, None, "no row holds a value for an age.")
    return entries, _description(table, rows, keys, values)


def _is_labelled(row: Row, years_at: int | None, ages_at: int | None) -> bool:
    """False for a row of totals below the data, whose years and ages are blank or added up."""
    has_year = years_at is None or parse_period(row.cells[years_at])
    return bool(has_year and (ages_at is None or parse_ages(row.cells[ages_at])))


def _description(table: Table, rows: list[Row], keys: list[int], values: list[int]) -> str:
    """The name and unit of the values' columns, and the labels that all their rows share."""
    unit_at = table.find_column(UNIT_NAMES)
    if unit_at is not None and len({plain(row.cells[unit_at]) for row in rows}) > 1:
        raise table.error(None, unit_at, "the rows are in different units. Keep one, or choose it with `column`.")
    shared = [
        cell
        for at, cell in enumerate(rows[0].cells)
        if at not in keys + values and not possible_marks(cell) and all(row.cells[at] == cell for row in rows)
    ]
    own = [text for at in values for text in (table.header[at], table.units[at]) if not parse_ages(text)]
    return " | ".join(dict.fromkeys(own + shared))


def _entries(
    table: Table, rows: list[Row], values: list[int], years_at: int | None, ages_at: int | None, sex_at: int | None
) -> list[Entry]:
    sexes = {} if sex_at is None else sex_labels({row.cells[sex_at] for row in rows})
    # A heading may be centred over its columns, so the first of them can lie to its left.
    first_heading = next(filter(None, (table.groups[at] for at in values)), "")
    sex_of_column = {at: sex_named(table.header[at]) or sex_named(table.groups[at] or first_heading) for at in values}
    entries = []
    for row in rows:
        for at in values:
            age_label = table.header[at] if ages_at is None else row.cells[ages_at]
            if is_total(age_label) or is_unknown(age_label):
                continue
            ages = parse_ages(age_label)
            if ages is None:
                raise _not_an_age(table, row, ages_at, age_label)
            period = parse_period(table.header[at] if years_at is None else row.cells[years_at])
            if period is None and years_at is not None:
                raise not_a_year(table, row, years_at, row.cells[years_at])
            sex = sex_of_column[at] if sex_at is None else sexes[row.cells[sex_at]]
            if sex is None and sex_at is not None:
                message = f"{quoted(row.cells[sex_at])} is not a sex. Write female, male or {BOTH}."
                raise table.error(row, sex_at, message)
            entries.append(Entry(sex, period, ages, Cell(table, row, at)))
    return entries
