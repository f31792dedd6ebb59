"""Numbers from users' files. They are read once, when the scenario loads, and travel with it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np

import demography
from experiments.scenario import schema
from experiments.scenario.fingerprint import fingerprint
from experiments.scenario.values import Table
from olg_support.arrays import Floats
from olg_support.errors import InputError, located

_NOT_FOR_READERS = ("file", "from", "until")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


@dataclass(frozen=True)
class FileSeries:
    """A path that came from a column of a file."""

    reference: Table
    points: Table


@dataclass(frozen=True)
class FileByAge:
    """A table from a file: one row for each year from `first_year` on, or a single row if that is None."""

    reference: Table
    first_year: int | None
    rows: Floats = field(repr=False, compare=False)
    fingerprint: str = field(repr=False)
    """Of the year and the rows, which are compared through it."""
    notes: tuple[str, ...] = field(compare=False)

    def described(self, earlier_years: str, start: int = demography.FIRST_YEAR) -> tuple[str, ...]:
        """The reader's notes, and what stands in for the years from `start` on that the file lacks."""
        if self.first_year is None:
            return self.notes
        last = self.first_year + len(self.rows) - 1
        span = f"{Path(self.reference['file']).name} covers {self.first_year}-{last}, and its last year holds."
        return (*self.notes, f"{span} {earlier_years}" if self.first_year > start else span)

    def over(self, expected: Floats, start: int) -> Floats:
        """`expected` with the file's rows in its place from the year `start`. The last row holds."""
        first = start if self.first_year is None else self.first_year
        begin = max(start, first)
        result = expected.copy()
        years = np.arange(begin, demography.FIRST_YEAR + len(expected))
        result[begin - demography.FIRST_YEAR :] = self.rows[np.minimum(years - first, len(self.rows) - 1)]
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


def _reference(value: object, key: str, folder: Path) -> tuple[Table, Path, dict[str, Any]]:
    """The table to keep, the file, and the reader's options."""
    if isinstance(value, str | PathLike):
        value = {"file": value}
    if "file" not in schema.known_keys(value, key, schema.FILE_KEYS, '{ file = "data.csv" }'):
        raise InputError(f'{key} names no file. Add one, such as file = "data.csv".')
    given = schema.parse(value, key, schema.FILE_KEYS)
    options = {name: option for name, option in given.items() if name not in _NOT_FOR_READERS}
    return Table(given | {"file": portable(given["file"])}), find(given["file"], folder), options


def _kept(years: Any, reference: Table, key: str) -> Any:
    kept = (years >= reference.get("from", -np.inf)) & (years <= reference.get("until", np.inf))
    if not kept.any():
        raise InputError(
            f"{key}: {reference['file']} covers {years.min()}-{years.max()}, and `from` and `until` leave none of it."
        )
    return kept


def read_series(value: object, key: str, folder: Path) -> FileSeries:
    if isinstance(value, FileSeries):
        return value
    reference, path, options = _reference(value, key, folder)
    for name in ("country", "sex"):
        if name in options:
            raise InputError(f"{key}.{name} applies only to a file by age. Remove it, and choose a `column`.")
    if "column" not in options:
        raise InputError(f'{key}.column is missing. Name the column of {path.name} to read, such as column = "rate".')
    with located(key):
        points = demography.read_series(path, **options)
    years = np.array(sorted(points))
    return FileSeries(reference, Table({year: points[year] for year in years[_kept(years, reference, key)].tolist()}))


def read_by_age(value: object, key: str, folder: Path, quantity: str, country: str | None = None) -> FileByAge:
    """`country` is the one to read if the file holds several and the reference names none."""
    if isinstance(value, FileByAge):
        return value
    reference, path, options = _reference(value, key, folder)
    with located(key):
        try:
            found = demography.read_by_age(path, quantity, **options)
        except InputError as error:
            if country is None or "country" in options or "`country`" not in str(error):
                raise
            found = demography.read_by_age(path, quantity, country=country, **options)
    rows = np.array(np.atleast_2d(found.values), dtype=np.float64)
    notes = tuple(f"{path.name}: {note.replace(str(path), path.name)}" for note in found.notes)
    first_year = reference.get("from")
    if found.years is not None:
        years = np.asarray(found.years)
        kept = _kept(years, reference, key)
        first_year, rows = int(years[kept][0]), rows[kept]
    return FileByAge(reference, first_year, rows, fingerprint(first_year, rows), notes)


def read_migration(value: object, key: str, folder: Path, country: str | None = None) -> FileByAge | FileSeries:
    """Net migration by age, or yearly totals."""
    if isinstance(value, FileByAge | FileSeries):
        return value
    reference, _, _ = _reference(value, key, folder)
    try:
        return read_by_age(value, key, folder, "migration", country)
    except InputError as by_age:
        if "country" in reference or "sex" in reference:
            raise
        try:
            return read_series(value, key, folder)
        except InputError as totals:
            if str(totals) == str(by_age):
                raise
            first, second = (str(error).removeprefix(f"{key}: ") for error in (by_age, totals))
            raise InputError(f"{key}: read by age: {first}\nRead as yearly totals: {second}") from None
