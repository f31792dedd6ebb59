"""The HDF5 formats of a scenario's result and of a replication."""

import os
from itertools import count
from pathlib import Path
from typing import Any

import h5py
import pandas as pd

from business_cycle.engine.model import Variable
from business_cycle.registry import Replication
from business_cycle.result import Result
from olg_support.errors import InputError
from olg_support.hdf5 import read_frame, read_hdf5, text_array, write_frame, write_hdf5

RUN_FORMAT, RUN_VERSION = "olg-cycle-run", 1
REPLICATION_FORMAT, REPLICATION_VERSION = "olg-cycle-replication", 1
_TEXTS = ("name", "model", "variant", "label", "method", "scenario_text", "moments_title")
_LISTS = ("notes", "warnings", "show")
_FRAMES = ("variables", "parameters", "levels", "inputs", "moments", "simulation", "shocks")
_UNASKED = "stored_unasked"


def _read_indexed(group: h5py.Group) -> pd.DataFrame:
    frame = read_frame(group)
    return frame.set_index(frame.columns[0])


def save_result(result: Result, path: str | Path, overwrite: bool = False) -> None:
    """Store a run as HDF5, for `load_result`, `olg report` and `olg export`. Only `overwrite` replaces a file."""
    _save(result, path, overwrite, unasked=False)


def _save(result: Result, path: str | Path, overwrite: bool, unasked: bool) -> None:
    with write_hdf5(path, RUN_FORMAT, RUN_VERSION, overwrite) as file:
        if unasked:
            file.attrs[_UNASKED] = True
        for name in _TEXTS:
            file.attrs[name] = getattr(result, name)
        for name in _LISTS:
            file.create_dataset(name, data=text_array(getattr(result, name)))
        for name in _FRAMES:
            if (frame := getattr(result, name)) is not None:
                write_frame(file, name, frame.reset_index())
        if result.responses is not None:
            write_frame(file, "responses", result.responses.add_suffix("_deviation").reset_index())


def load_result(path: str | Path) -> Result:
    """The run that `save_result` or `olg cycle run` stored in `path`."""
    with read_hdf5(path, RUN_FORMAT, RUN_VERSION) as file:
        fields: dict[str, Any] = {name: str(file.attrs[name]) for name in _TEXTS}
        fields |= {name: tuple(file[name].asstr()[:]) for name in _LISTS}
        fields |= {name: _read_indexed(file[name]) for name in _FRAMES if name in file}
        if "responses" in file:
            responses = read_frame(file["responses"]).set_index(["shock", "quarter"])
            fields["responses"] = responses.rename(columns=lambda name: name.removesuffix("_deviation"))
        return Result(**fields)


def holds(path: Path, result: Result, unasked_only: bool = False) -> bool:
    """Whether `path` has this very result. With `unasked_only`, `save_unasked` must also have written it."""
    try:
        with read_hdf5(path, RUN_FORMAT, RUN_VERSION) as file:
            is_alike = all(file.attrs[name] == getattr(result, name) for name in _TEXTS)
            if not is_alike or (unasked_only and _UNASKED not in file.attrs):
                return False
        stored = load_result(path)
    except InputError:
        return False
    frames = [(getattr(stored, name), getattr(result, name)) for name in (*_FRAMES, "responses")]
    return all(getattr(stored, name) == getattr(result, name) for name in _LISTS) and all(
        new is None if old is None else old.equals(new) for old, new in frames
    )


def save_unasked(result: Result, stem: str, overwrite: bool) -> tuple[Path, bool]:
    """Store a run in STEM.h5, or else the first free STEM-2.h5, STEM-3.h5, ..., unless one of them holds it already.

    Returns the file, and whether it was written now.
    """
    for number in count(1):
        path = Path(f"{stem}.h5" if number == 1 else f"{stem}-{number}.h5")
        if not os.path.lexists(path) or (overwrite and number == 1 and path.is_file()):
            _save(result, path, overwrite, unasked=True)
            return path, True
        if holds(path, result):
            break
    return path, False


def save_replication(replication: Replication, path: str | Path, overwrite: bool = False) -> None:
    """Store what `replicate` gave as an HDF5 file. Only `overwrite` replaces a file."""
    with write_hdf5(path, REPLICATION_FORMAT, REPLICATION_VERSION, overwrite) as file:
        file.attrs["title"] = replication.title
        file.create_dataset("notes", data=text_array(replication.notes))
        tables, responses = (file.create_group(name, track_order=True) for name in ("tables", "responses"))
        for number, (title, frame) in enumerate(replication.tables.items(), start=1):
            table = write_frame(tables, str(number), frame)
            table.attrs.update(title=title, remark=replication.remarks.get(title, ""))
        for number, (title, lines) in enumerate(replication.responses.items(), start=1):
            figure = responses.create_group(str(number), track_order=True)
            figure.attrs["title"] = title
            for position, (label, frame) in enumerate(lines.items(), start=1):
                write_frame(figure, str(position), frame.reset_index(names="quarter")).attrs["label"] = label
        panels = [(name, variable.description, variable.deviation) for name, variable in replication.panels.items()]
        write_frame(file, "panels", pd.DataFrame(panels, columns=["name", "description", "deviation"]))


def load_replication(path: str | Path) -> Replication:
    """The replication that `save_replication` or `olg cycle replicate` stored in `path`."""
    with read_hdf5(path, REPLICATION_FORMAT, REPLICATION_VERSION) as file:
        tables = list(file["tables"].values())
        return Replication(
            title=str(file.attrs["title"]),
            notes=list(file["notes"].asstr()[:]),
            tables={table.attrs["title"]: read_frame(table) for table in tables},
            remarks={table.attrs["title"]: table.attrs["remark"] for table in tables if table.attrs["remark"]},
            responses={
                figure.attrs["title"]: {line.attrs["label"]: _read_indexed(line) for line in figure.values()}
                for figure in file["responses"].values()
            },
            panels={name: Variable(*rest) for name, *rest in read_frame(file["panels"]).itertuples(index=False)},
        )
