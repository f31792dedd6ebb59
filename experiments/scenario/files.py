"""Numbers from users' files. They are read once, when the scenario loads, and travel with it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import tomli_w

import demography
from experiments.scenario import schema, values
from experiments.scenario.fingerprint import fingerprint
from experiments.scenario.values import Table
from olg_support.arrays import Floats
from olg_support.errors import InputError, located

if TYPE_CHECKING:
    from demography.series import YearSeries

_READERS_NAMES = {"from": "start", "until": "end"}
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".px", ".gz")
Read = TypeVar("Read")


@dataclass(frozen=True)
class FileSeries:
    """A path that came from a column of a file."""

    reference: Table
    points: Table
    read: "YearSeries" = field(repr=False, compare=False)


@dataclass(frozen=True)
class FileByAge:
    """A table from a file: one row for each year from `first_year` on, or a single row if that is None."""

    reference: Table
    first_year: int | None
    rows: Floats = field(repr=False, compare=False)
    fingerprint: str = field(repr=False)
    """Of the year and the rows, which are compared through it."""
    notes: tuple[str, ...] = field(compare=False)
    quantity: str = field(repr=False, compare=False)
    about: str = field(repr=False, compare=False)
    place: str = field(repr=False, compare=False)

    def described(self, earlier_years: str, start: int = demography.FIRST_YEAR) -> tuple[str, ...]:
        """The reader's notes, and what stands in for the years from `start` on that the file lacks."""
        if self.first_year is None:
            return self.notes
        last = self.first_year + len(self.rows) - 1
        span = f"{Path(self.reference['file']).name} covers {self.first_year}-{last}, and its last year holds."
        return (*self.notes, f"{span} {earlier_years}" if self.first_year > start else span)

    def over(self, expected: Floats, start: int, *, first_row_year: int = demography.FIRST_YEAR) -> Floats:
        """`expected`, which opens in `first_row_year`, with the file's rows from the year `start`. The last holds."""
        first = start if self.first_year is None else self.first_year
        begin = max(start, first, first_row_year)
        result = expected.copy()
        years = np.arange(begin, first_row_year + len(expected))
        result[begin - first_row_year :] = self.rows[np.minimum(years - first, len(self.rows) - 1)]
        return result


def is_reference(value: object) -> bool:
    """Whether the value names a file, as a table of options or by the file's name alone."""
    if isinstance(value, str | PathLike):
        return fspath(value).lower().endswith(_TABLE_SUFFIXES)
    return isinstance(value, Mapping) and any(name in value for name in ("file", "column", "sheet"))


def portable(path: str) -> str:
    """A path fit to store: an absolute one would tell the reader of a result about its author's machine."""
    return Path(path).name if Path(path).is_absolute() else path


def find(path: str, folder: Path) -> Path:
    """A file named in a scenario, which may have been written on Windows."""
    return folder / path.replace("\\", "/")


def as_written(value: Any) -> Any:
    """Parsed values in the types of TOML, with what was read from a file given by its reference."""
    if isinstance(value, FileByAge | FileSeries):
        value = value.reference
    if isinstance(value, Mapping):
        return {str(key): as_written(entry) for key, entry in value.items()}
    return [as_written(entry) for entry in value] if isinstance(value, list | tuple) else value


def as_toml(document: Mapping[str, Any]) -> str:
    """A scenario file to edit. Each entry has a [[news]] heading, since none could be added to an inline list."""
    entries = [tomli_w.dumps({"news": entry}).replace("[news]", "[[news]]", 1) for entry in document.get("news", ())]
    return "\n".join([tomli_w.dumps({key: value for key, value in document.items() if key != "news"}), *entries])


def _reference(value: object, key: str, folder: Path) -> tuple[Table, Path, dict[str, Any]]:
    """The table to keep, the file, and the reader's options."""
    if isinstance(value, str | PathLike):
        value = {"file": value}
    if "file" not in schema.known_keys(value, key, schema.FILE_KEYS, '{ file = "data.csv" }'):
        raise InputError(f'{key} names no file. Add one, such as file = "data.csv".')
    given = schema.parse(value, key, schema.FILE_KEYS)
    options = {_READERS_NAMES.get(name, name): option for name, option in given.items() if name != "file"}
    return Table(given | {"file": portable(given["file"])}), find(given["file"], folder), options


def _read(reader: Callable[..., Read], key: str, options: dict[str, Any], country: str | None) -> Read:
    """`country` is the one to read if the file holds several and the options name none."""
    with located(key):
        try:
            return reader(**options)
        except InputError as error:
            if country is None or "country" in options or "`country`" not in str(error):
                raise
            return reader(country=country, **options)


def read_series(value: object, key: str, folder: Path, country: str | None = None) -> FileSeries:
    if isinstance(value, FileSeries):
        return value
    reference, path, options = _reference(value, key, folder)
    if "sex" in options:
        raise InputError(f"{key}.sex applies only to a file by age. Remove it, and choose a `column`.")
    found = _read(partial(demography.read_series, path), key, options, country)
    return FileSeries(reference, Table(found), found)


def read_by_age(value: object, key: str, folder: Path, quantity: str, country: str | None = None) -> FileByAge:
    if isinstance(value, FileByAge):
        return value
    reference, path, options = _reference(value, key, folder)
    found = _read(partial(demography.read_by_age, path, quantity), key, options, country)
    rows = np.array(np.atleast_2d(found.values), dtype=np.float64)
    if quantity == "migration":  # the readers' own limits cover the other quantities
        for total in rows.sum(axis=1).tolist():
            values.number(total, key, schema.PATHS["immigration"], f" in a year of {reference['file']}")
    notes = tuple(f"{path.name}: {note.replace(str(path), path.name)}" for note in found.notes)
    first_year = reference.get("from") if found.years is None else int(found.years[0])
    digest = fingerprint(first_year, rows)
    return FileByAge(reference, first_year, rows, digest, notes, quantity, found.about, found.place)


def read_migration(value: object, key: str, folder: Path, country: str | None = None) -> FileByAge | FileSeries:
    """Net migration by age, or yearly totals."""
    if isinstance(value, FileByAge | FileSeries):
        return value
    reference, _, _ = _reference(value, key, folder)
    try:
        return read_by_age(value, key, folder, "migration", country)
    except InputError as by_age:
        if "sex" in reference:
            raise
        try:
            series = read_series(value, key, folder, country)
        except InputError as totals:
            if str(totals) == str(by_age):
                raise
            first, second = (str(error).removeprefix(f"{key}: ") for error in (by_age, totals))
            raise InputError(f"{key}: read by age: {first}\nRead as yearly totals: {second}") from None
    if series.read.is_rate:
        raise InputError(
            f"{key}: {reference['file']} was read as a rate ({series.read.about}), but migration counts persons. "
            "Choose a series of persons with `column`."
        )
    from demography.measures import per_period_in  # the readers load only for a scenario with files

    if series.read.is_averaged and per_period_in(reference.get("unit"), "") is None:
        raise InputError(
            f"{key}: {reference['file']} has several values a year, which could be yearly rates or parts to add up. "
            'Say which, as in unit = "persons per year" or unit = "thousands per period".'
        )
    return series
