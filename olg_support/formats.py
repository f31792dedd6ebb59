"""The kinds of file that olg writes: their suffixes, and how a stored result finds the code that reads it."""

from collections.abc import Sequence
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from olg_support.errors import InputError

TABLE_SUFFIXES = (".csv", ".xlsx", ".tex")
FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
HDF5_SUFFIXES = (".h5", ".hdf5", ".hdf")


def in_words(suffixes: Sequence[str]) -> str:
    return f"{', '.join(suffixes[:-1])} or {suffixes[-1]}"


def require_suffix(path: str | PathLike[str], allowed: Sequence[str]) -> str:
    """The suffix of `path` in lower case, which says what format to write."""
    suffix = Path(path).suffix.lower()
    if suffix not in allowed:
        raise InputError(f"{path}: cannot tell the format. End the name with {in_words(allowed)}.")
    return suffix


def require_hdf5_name(path: Path) -> None:
    if path.suffix.lower() not in HDF5_SUFFIXES:
        raise InputError(f"{path}: end the name with .h5. `olg export` and `olg report` convert that file.")


class Reader(NamedTuple):
    """The functions of a path that give a stored format's report and its tables. Their module loads on first use."""

    module: str
    page: str = "report_page"
    tables: str = "export_tables"

    def report_page(self, path: object) -> Any:
        return getattr(import_module(self.module), self.page)(path)

    def export_tables(self, path: object) -> Any:
        return getattr(import_module(self.module), self.tables)(path)
