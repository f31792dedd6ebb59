"""The HDF5 layout that sweeps, draws and decompositions share. docs/sweeps.md describes it."""

import json
import shutil
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import h5py
import numpy as np
import pandas as pd

from experiments.batch.job import Job, Task
from experiments.batch.journal import Journal, journal_path
from experiments.batch.outcome import SOLVED, STATUSES, Outcome
from experiments.scenario.inputs import account_of_inputs
from olg.economy.parameters import QUANTITIES
from olg.results.variables import AGGREGATES, Variable
from olg_support import __version__
from olg_support.errors import InputError, suggestion
from olg_support.hdf5 import add_column, group_name, read_frame, read_hdf5, write_frame
from olg_support.output import atomic_output

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 1
_BLOCK = 32  # points held in memory while writing, and in one chunk of the file
_CACHE_BYTES = 256 * 1024
_NO_INPUT = {float: np.nan, bool: True, str: ""}  # of point 0, which has every group of news


def write_batch(job: Job, view: dict[str, Any], journal: Journal, path: Path, overwrite: bool) -> None:
    """Stream the journal into the file, which appears only once it is whole."""
    # The journal's lock covers this name, and the next attempt replaces what a killed one left.
    scratch = Path(f"{journal_path(path)}-h5")
    needed = 8 * (job.count + _BLOCK) * (len(job.variables) * len(job.years) + len(QUANTITIES) + 200) + 1_000_000
    with atomic_output(path, overwrite, scratch, "The finished points are kept, so repeat the command."):
        scratch.unlink(missing_ok=True)
        if shutil.disk_usage(scratch.parent).free < needed:  # HDF5 can crash on a full disk
            raise OSError(f"it needs {needed / 1e6:,.0f} MB of free space")
        with h5py.File(scratch, "w", locking=False, rdcc_nbytes=0) as file:
            _limit_cache(file)
            _write(file, job, view, journal)


def _limit_cache(file: h5py.File) -> None:
    """HDF5's cache of chunk indexes would otherwise grow with the points, to tens of megabytes."""
    cache = file.id.get_mdc_config()
    cache.set_initial_size, cache.initial_size, cache.min_size, cache.max_size = True, *[_CACHE_BYTES] * 3
    file.id.set_mdc_config(cache)


def _write(file: h5py.File, job: Job, view: dict[str, Any], journal: Journal) -> None:
    about = {"format": job.format, "format_version": FORMAT_VERSION, "olg_version": __version__}
    file.attrs.update(about | {"name": job.scenario.name, "fingerprint": job.fingerprint})
    understood, doubts = account_of_inputs(job.scenario)
    inputs = {"inputs": understood + [f"Warning: {doubt}" for doubt in doubts]} if understood or doubts else {}
    file["settings"] = json.dumps(job.settings() | view | inputs, ensure_ascii=False)
    file["year"] = np.array(job.years)
    write_frame(file, "scenarios", pd.DataFrame({"name": it.name, "text": it.text} for it in job.scenario.chain()))

    rows, years = job.count + 1, len(job.years)
    kinds = {"point": int, **job.columns, "status": str, "problem_year": int, "diagnosis": str}
    points = _columns(file, "points", kinds, rows)
    parameters = _columns(file, "parameters", dict.fromkeys(QUANTITIES, float), rows)
    group, aggregates = file.create_group("aggregates", track_order=True), []
    for name in job.variables:
        dataset = group.create_dataset(name, (rows, years), "f8", chunks=(min(rows, _BLOCK), years), fletcher32=True)
        dataset.attrs.update(long_name=AGGREGATES[name].label, units=AGGREGATES[name].unit, axes="point, year")
        aggregates.append(dataset)

    tasks, counts = job.tasks(), Counter[str]()
    while block := list(islice(tasks, _BLOCK)):
        outcomes = [journal.outcome(task.point) for task in block]
        counts.update(outcome.status for task, outcome in zip(block, outcomes, strict=True) if task.point)
        span = slice(block[0].point, block[-1].point + 1)
        described = [_described(task, outcome, job) for task, outcome in zip(block, outcomes, strict=True)]
        for dataset, cells in zip(points, zip(*described, strict=True), strict=True):
            dataset[span] = np.array(cells, dtype=dataset.dtype)
        numbers = np.full((len(block), len(parameters) + len(aggregates) * years), np.nan)
        for row, outcome in zip(numbers, outcomes, strict=True):
            if outcome.status == SOLVED:
                row[:] = np.frombuffer(outcome.numbers, "<f8")
        _write_rows(parameters, span.start, numbers[:, : len(parameters)])
        for dataset, paths in zip(aggregates, np.hsplit(numbers[:, len(parameters) :], len(aggregates)), strict=True):
            dataset[span] = paths
    counted = [(status, count, STATUSES.get(status, "")) for status, count in counts.most_common()]
    write_frame(file, "statuses", pd.DataFrame(counted, columns=["status", "count", "meaning"]))


def _write_rows(columns: list[h5py.Dataset], first: int, numbers: np.ndarray) -> None:
    """With one selection for all the columns. Making it anew for each would take most of the file's time."""
    block, rows = h5py.h5s.create_simple((len(numbers),)), columns[0].id.get_space()
    rows.select_hyperslab((first,), (len(numbers),))
    for dataset, values in zip(columns, numbers.T.copy(), strict=True):
        dataset.id.write(block, rows, values)


def _columns(file: h5py.File, name: str, kinds: dict[str, type], rows: int) -> list[h5py.Dataset]:
    """An empty table in the layout of `write_frame`."""
    group, text = file.create_group(name, track_order=True), h5py.string_dtype()
    return [add_column(group, key, shape=(rows,), dtype=text if kind is str else kind) for key, kind in kinds.items()]


def _described(task: Task, outcome: Outcome, job: Job) -> Iterator[Any]:
    kinds = job.columns.values()
    yield task.point
    for value, kind in zip(task.inputs or [_NO_INPUT[kind] for kind in kinds], kinds, strict=True):
        yield json.dumps(value, ensure_ascii=False) if kind is str and not isinstance(value, str) else value
    yield from (outcome.status, outcome.problem_year, outcome.diagnosis)


class Batch(ABC):
    """A stored batch. It reads from its file only what is asked for, and points that did not solve hold NaN."""

    format: ClassVar[str]
    title: ClassVar[str]
    figure_name: ClassVar[str]
    caption: ClassVar[str]

    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = Path(path).absolute()
        with read_hdf5(Path(path), self.format, FORMAT_VERSION) as file:
            self.name: str = file.attrs["name"]
            self.fingerprint: str = file.attrs["fingerprint"]
            self.settings: dict[str, Any] = json.loads(file["settings"][()])
            self.years = pd.Index(file["year"][()], name="year")
            self.variables: tuple[str, ...] = tuple(file["aggregates"])
            self.labels = {
                name: Variable(paths.attrs["long_name"], paths.attrs["units"])
                for name, paths in file["aggregates"].items()
            }
            """The label and unit of each variable as the file gives them, whatever today's catalogue says."""
            self.scenarios = read_frame(file["scenarios"])
            self.statuses = read_frame(file["statuses"])
            """How many points have each status."""
        self.count = int(self.statuses["count"].sum())
        self.solved = int(self.statuses["count"][self.statuses["status"] == SOLVED].sum())

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.name!r}: {self.solved} of {self.count} points solved>"

    @abstractmethod
    def figure(self) -> "Figure":
        """The one figure that sums it up."""

    @abstractmethod
    def _notes(self) -> list[str]:
        """Its own part of `notes`."""

    def notes(self) -> list[str]:
        """Paragraphs on how it was made, what it leaves out and what it read. The first counts the points."""
        return [*self._notes(), *self.settings.get("inputs", ())]

    @abstractmethod
    def _summaries(self) -> dict[str, pd.DataFrame]:
        """Its own part of `summary_tables`."""

    def summary_tables(self) -> dict[str, pd.DataFrame]:
        """What the terminal and the report show, by title, in per cent where that is usual."""
        outcomes = {} if self.solved == self.count else {"Outcomes": self.statuses}
        return outcomes | (self._summaries() if self.solved else {})

    def summary_decimals(self) -> int:
        """Enough for levels, which lie below 1."""
        return 3

    @cached_property
    def points(self) -> pd.DataFrame:
        """A row for each point, from 1: its inputs, its `status`, and any `problem_year` and `diagnosis`."""
        return self._table("points")

    @cached_property
    def parameters(self) -> pd.DataFrame:
        """The parameters of each point, calibrated ones included."""
        return self._table("parameters")

    @cached_property
    def reference(self) -> pd.DataFrame:
        """The scenario as it stands, by year and variable."""
        with self._file() as file:
            return pd.DataFrame({name: file["aggregates"][name][0] for name in self.variables}, self.years)

    def paths(self, variable: str) -> pd.DataFrame:
        """A frame of one `variable`, by point and year."""
        with self._file() as file:
            return pd.DataFrame(file["aggregates"][self._stored(variable)][1:], self._index, self.years)

    def at(self, year: int, variables: Sequence[str] = ()) -> pd.DataFrame:
        """A frame of one `year` by point, with the `variables` named or else all."""
        column = self._column(year)
        with self._file() as file:
            found = {name: file["aggregates"][self._stored(name)][1:, column] for name in variables or self.variables}
        return pd.DataFrame(found, self._index)

    def frame(self) -> pd.DataFrame:
        """A row for each solved point and year, and a column for each variable."""
        solved = (self.points["status"] == SOLVED).to_numpy()
        index = pd.MultiIndex.from_product([self._index[solved], self.years])
        return pd.DataFrame({name: self.paths(name).to_numpy()[solved].ravel() for name in self.variables}, index)

    def diagnosis(self, point: int) -> str:
        """Why a `point` did not solve, or its warnings. Point 0 is the scenario as it stands."""
        with self._file() as file:
            return str(file["points/diagnosis"].asstr()[point])

    def columns(self, names: Sequence[str]) -> pd.DataFrame:
        """The columns of `points` with these `names`, without reading the rest."""
        with self._file() as file:
            found = read_frame({name: file["points"][group_name(name)] for name in names})
        return found.iloc[1:].set_axis(self._index)

    @property
    def _index(self) -> pd.Index:
        return pd.RangeIndex(1, self.count + 1, name="point")

    def _table(self, name: str) -> pd.DataFrame:
        with self._file() as file:
            return read_frame(file[name]).drop(columns="point", errors="ignore").iloc[1:].set_axis(self._index)

    def _labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table whose index is of variables, as it is shown, with their names and units in front."""
        from experiments.units import shown

        units = [shown(self.labels[name]) for name in table.index]
        table = table.mul([unit.scale for unit in units], axis=0)
        table.insert(0, "unit", [unit.unit if len(unit.unit) <= 20 else "level" for unit in units])
        return table.rename_axis("variable").reset_index()

    def _chosen(self, variables: Iterable[str], by_default: int) -> list[str]:
        """One name or several, or else the first few in the file."""
        return [variables] if isinstance(variables, str) else list(variables) or list(self.variables[:by_default])

    def _stored(self, variable: str) -> str:
        if variable not in self.variables:
            known = "Run it again with that name in --variables." if variable in AGGREGATES else ""
            raise InputError(f'{self.path.name} holds no "{variable}". {known or suggestion(variable, self.variables)}')
        return variable

    def _column(self, year: int) -> int:
        if year not in self.years:
            raise InputError(f"{self.path.name} holds the years {self.years[0]} to {self.years[-1]}, not {year}.")
        return int(self.years.get_loc(year))

    @contextmanager
    def _file(self) -> Iterator[h5py.File]:
        with read_hdf5(self.path, self.format, FORMAT_VERSION) as file:
            if file.attrs["fingerprint"] != self.fingerprint:
                raise InputError(f"{self.path} has been replaced by another batch since it was loaded. Load it again.")
            yield file
