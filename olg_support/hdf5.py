"""Opening and writing the project's HDF5 files. Each names its format and that format's version at its root."""

import re
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import h5py
import numpy as np
import pandas as pd

from olg_support.errors import InputError
from olg_support.output import atomic_output, require_free
from olg_support.spool import spool

_TEXT, _SCALAR = h5py.string_dtype(), h5py.h5s.create(h5py.h5s.SCALAR)
_UNTIMED = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
_UNTIMED.set_obj_track_times(False)  # or equal results would make different files


@contextmanager
def write_hdf5(path: str | Path, format_name: str, version: int, overwrite: bool = False) -> Iterator[h5py.File]:
    """Build a file aside and store it atomically. HDF5 itself can crash on a full disk, so it never sees one."""
    require_free(path, overwrite)
    with spool() as image:
        with h5py.File(image, "w", track_order=True) as file:
            held = file.id.get_mdc_config()  # what is written is not read again, and would hold 2 MB for each run
            held.set_initial_size, held.initial_size, held.min_size, held.max_size = True, *[1 << 16] * 3
            file.id.set_mdc_config(held)
            file.attrs["format"] = format_name
            file.attrs["format_version"] = version
            yield file
        image.seek(0)
        with atomic_output(path, overwrite) as scratch, scratch.open("wb") as stored:
            shutil.copyfileobj(image, stored, 1 << 18)


@contextmanager
def _opened(path: str | Path) -> Iterator[h5py.File]:
    if not Path(path).is_file():
        raise InputError(f"{path}: no such file.")
    try:
        if not h5py.is_hdf5(path):
            raise InputError(f"{path} is not an HDF5 file. Give a result that olg wrote.")
        with h5py.File(path, "r") as file:
            yield file
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        if isinstance(error, BlockingIOError) or re.search("unable to lock|already open", str(error), re.IGNORECASE):
            raise InputError(f"{path} is held open by another program. Close it there, or read a copy.") from error
        if isinstance(error, PermissionError):  # which is also what Windows says of a file in use
            raise InputError(f"Cannot read {path}: another program holds it open, or you lack permission.") from error
        raise InputError(f"{path} is damaged or cut short ({error}). Copy it again, or repeat the run.") from error


def stored_format(path: str | Path) -> str:
    """The name of the format that `path` holds."""
    with _opened(path) as file:
        name = file.attrs.get("format")
        if not isinstance(name, str) or not name.startswith("olg"):
            raise InputError(f"{path} is an HDF5 file that olg did not write.")
        return name


@contextmanager
def read_hdf5(path: str | Path, format_name: str, newest_version: int) -> Iterator[h5py.File]:
    """Open a file of the given format. A fault met while reading it is reported as damage."""
    found = stored_format(path)
    if found != format_name:
        raise InputError(f'{path} holds the format "{found}", but "{format_name}" is needed here.')
    with _opened(path) as file:
        version = int(file.attrs["format_version"])
        if version > newest_version:
            raise InputError(
                f"{path} has format version {version}, and this olg reads up to {newest_version}. Upgrade olg."
            )
        yield file


def group_name(text: str) -> str:
    """`text` as one HDF5 link name: a slash would nest groups, and a lone dot means the parent itself."""
    escaped = "".join(quote(letter, safe="") if letter in "/%" or letter < " " else letter for letter in text)
    return escaped.replace(".", "%2E") if escaped in (".", "..") else escaped


@cache
def _types(dtype: np.dtype) -> tuple[h5py.h5t.TypeID, h5py.h5t.TypeID]:
    """In the file and in memory."""
    return h5py.h5t.py_create(dtype, logical=True), h5py.h5t.py_create(dtype)


# A file has thousands of these two, and `attrs` and `create_dataset` would take three times as long over them.
def add_attributes(owner: h5py.h5d.DatasetID | h5py.h5g.GroupID, attributes: Mapping[str, str | float]) -> None:
    for name, value in attributes.items():
        array = np.array(value, _TEXT if isinstance(value, str) else None)
        stored, held = _types(array.dtype)
        h5py.h5a.create(owner, name.encode(), stored, _SCALAR).write(array, mtype=held)


def add_series(group: h5py.Group, name: str, values: np.ndarray) -> h5py.h5d.DatasetID:
    if not name.isascii():  # its link must name the encoding
        return group.create_dataset(name, data=values).id
    (stored, held), space = _types(values.dtype), h5py.h5s.create_simple(values.shape)
    dataset = h5py.h5d.create(group.id, name.encode(), stored, space, dcpl=_UNTIMED)
    dataset.write(h5py.h5s.ALL, h5py.h5s.ALL, np.ascontiguousarray(values), mtype=held)
    return dataset


def add_column(table: h5py.Group, column: str, **options: Any) -> h5py.Dataset:
    """A dataset that `read_frame` reads as a column. The options are those of `create_dataset`."""
    dataset = table.create_dataset(group_name(column), **options)
    add_attributes(dataset.id, {"column": column})
    return dataset


def text_array(values: Iterable[object]) -> np.ndarray:
    """The values as text that HDF5 stores as UTF-8."""
    return np.array([str(value) for value in values], dtype=_TEXT)


def write_frame(parent: h5py.Group, name: str, frame: pd.DataFrame) -> h5py.Group:
    """Store a frame's columns (not its index) as one dataset each. Text is stored as UTF-8."""
    group = parent.create_group(group_name(name), track_order=True)
    for column, values in frame.items():
        array = values.to_numpy() if pd.api.types.is_numeric_dtype(values) else text_array(values)
        add_attributes(add_series(group, group_name(str(column)), array), {"column": str(column)})
    return group


def read_frame(group: h5py.Group) -> pd.DataFrame:
    """The frame that `write_frame` stored."""
    return pd.DataFrame(
        {
            dataset.attrs["column"]: list(dataset.asstr()[:]) if h5py.check_string_dtype(dataset.dtype) else dataset[:]
            for dataset in group.values()
        }
    )
