"""Sweeps: one scenario solved at every point of a grid or a Sobol sample."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from os import PathLike
from typing import TYPE_CHECKING, Any, Unpack

import pandas as pd

from experiments.batch.design import Axis, Design
from experiments.batch.engine import RunOptions, run_job
from experiments.batch.job import MAIN_VARIABLES, Equilibria, Job, Task, reported_year, study_settings
from experiments.batch.sensitivity import first_order_share
from experiments.batch.storage import Batch
from experiments.scenario import Scenario, load_scenario
from experiments.scenario.studies import Range
from olg.economy.parameters import QUANTITIES, Parameters
from olg_support.errors import InputError, SolveError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from olg.results.solution import Solution

_USUAL_YEAR = 2050
_SMALL_SAMPLE = 100
_POINTS_A_LESSON, _MOST_LESSONS = 20, 4


class Sweep(Batch):
    """What `sweep` returns, read from the file `path`. `table` has a row for each point, and `figure` draws them.

    `points` has a column for each key that was varied. Ratios and rates are fractions, and points that did not solve
    hold NaN.
    """

    format, title, figure_name = "olg-sweep", "Sweep", "sensitivity"
    caption = "Each result against each key, with the share of variance that it explains."

    @property
    def keys(self) -> list[str]:
        """The dotted keys that were varied."""
        return [key for key, _ in self.settings["vary"]]

    @property
    def year(self) -> int:
        """The year that tables and figures show, unless given another."""
        return self.settings["year"]

    @property
    def is_sampled(self) -> bool:
        """Whether the points are a Sobol sample, and not a grid."""
        return self.settings["samples"] is not None

    def table(self, year: int | None = None) -> pd.DataFrame:
        """Each point's inputs and status, beside its results in one `year`."""
        return self.columns([*self.keys, "status"]).join(self.at(year or self.year))

    def sensitivity(self, year: int | None = None, variables: Sequence[str] = ()) -> pd.DataFrame:
        """For each of `variables` and each key, the share of the variance in `year` that the key explains by itself."""
        inputs, results = self.columns(self.keys), self.at(year or self.year, variables)
        shares = {
            key: [first_order_share(inputs[key], results[name], self.is_sampled) for name in results] for key in inputs
        }
        return pd.DataFrame(shares, pd.Index(results.columns, name="variable"))

    def figure(self, variables: Iterable[str] = (), year: int | None = None) -> "Figure":
        """A figure of each of `variables` in `year` against each key. By default, of the first four."""
        from experiments.batch.figures import sensitivity_figure
        from olg_support.page import inline

        shares = self.sensitivity(year, self._chosen(variables, 4))
        return inline(sensitivity_figure(self, shares, year or self.year, self.is_sampled))

    def _repr_html_(self) -> str:
        from experiments.batch.card import batch_html

        return batch_html(self)

    def _notes(self) -> list[str]:
        """How the points were made, and how many solved."""
        settings = self.settings
        design = f"A scrambled Sobol sample with seed {settings['seed']}" if self.is_sampled else "A grid"
        notes = [f'{design} around "{self.name}": {self.solved} of {self.count} points solved.']
        if self.solved < self.count:
            notes[0] += f" The other {self.count - self.solved} have a diagnosis, and no part in the shares or means."
        if self.is_sampled and 0 < self.solved < _SMALL_SAMPLE:
            notes[0] += " With so few points, the shares of variance are rough."
        if any(not key.startswith("news.") for key in self.keys):
            notes.append(
                "Each point's economy is calibrated again."
                if settings["recalibrate"]
                else "No point is calibrated again: the scenario's calibrated parameters hold, and the targets move."
            )
        if settings["recalibrate"] and settings["dropped_targets"]:
            dropped = ", ".join(settings["dropped_targets"])
            notes.append(f"A parameter that is varied cannot also meet its target, so these are dropped: {dropped}.")
        if reference := self.diagnosis(0):
            notes.append(f"The scenario as it stands: {reference}")
        return notes

    def _summaries(self) -> dict[str, pd.DataFrame]:
        spread = self.at(self.year).agg(["min", "median", "max"]).T
        spread.insert(0, "scenario", self.reference.loc[self.year])
        tables = {f"Results in {self.year}, over the points that solved": self._labelled(spread)}
        shares = 100 * self.sensitivity().dropna(how="all")
        if len(self.keys) > 1 and len(shares):
            tables[f"Per cent of the variance in {self.year} that each key explains alone"] = shares.reset_index()
        return tables


def sweep(
    scenario: str | PathLike[str] | Scenario,
    vary: Mapping[str, Iterable[Any] | Range] | None = None,
    *,
    samples: int | None = None,
    seed: int | None = None,
    recalibrate: bool | None = None,
    variables: str | Iterable[str] | None = None,
    year: int | None = None,
    **options: Unpack[RunOptions],
) -> Sweep:
    """Solve a `scenario`, given as in `run`, for many values of some keys. Returns a `Sweep`.

    `vary` maps dotted keys, as in `Scenario.with_values`, to lists of values or to a `Range`. Every combination is
    solved, or else so many Sobol `samples` from a `seed`. With `recalibrate` False, the scenario's calibrated
    parameters hold. `variables` are the aggregates to keep, and `year` is the one to show. None takes the scenario's
    `[sweep]`, or the default.

    The `options` change no result. `out` is an HDF5 file to keep it in, with which an interrupted call resumes when it
    is repeated, and `figure` is a .png, .svg or .pdf file; only `overwrite` replaces them. `workers` counts local
    processes, `scheduler` is the address of a Dask cluster, and `progress` shows a bar on a terminal.

    >>> olg.sweep("spain-2024", {"news.2030.scale.immigration": olg.Range(0.5, 1.5, count=3)})
    <Sweep of 'spain-2024': 3 of 3 points solved>
    """
    loaded = load_scenario(scenario)
    arguments = {"vary": vary, "samples": samples, "seed": seed, "recalibrate": recalibrate, "variables": variables}
    settings = study_settings(loaded, "sweep", arguments | {"year": year})
    if not settings.get("vary"):
        raise InputError(
            f"{loaded.source}: nothing is varied. Give a key and its values, such as --vary "
            "parameters.risk_aversion=2,3,4, or add a [sweep.vary] table to the scenario."
        )
    axes = tuple(Axis(key, given) for key, given in settings["vary"].items())
    design = Design(axes, settings.get("samples"), settings.get("seed", 0))
    variables = settings.get("variables", MAIN_VARIABLES)
    job = SweepJob(loaded, variables, design.count, design, settings.get("recalibrate", True))
    job.check()

    economy = loaded.economy
    usual_year = _USUAL_YEAR if economy.calibration_year < _USUAL_YEAR < economy.last_year else economy.last_year
    pairs = zip(economy.targets, economy.free, strict=True)
    view = {
        "year": reported_year(loaded, settings.get("year", usual_year), "sweep.year"),
        "dropped_targets": [target for target, name in pairs if f"parameters.{name}" in settings["vary"]],
    }
    return run_job(job, Sweep, view, **options)


@dataclass(frozen=True)
class SweepJob(Job):
    format = Sweep.format
    noun = "point"
    design: Design
    recalibrate: bool

    @property
    def columns(self) -> dict[str, type]:
        return {axis.key: float if axis.is_numeric else str for axis in self.design.axes}

    def settings(self) -> dict[str, Any]:
        design = self.design
        vary = [[axis.key, axis.given] for axis in design.axes]
        return {"vary": vary, "samples": design.samples, "seed": design.seed, "recalibrate": self.recalibrate}

    def inputs(self) -> Iterator[tuple[Any, ...]]:
        return iter(self.design)

    def check(self) -> None:
        """Refuse a sweep in which no point can be possible, as after a slip in a key or a unit."""
        start = self.scenario
        if not self.recalibrate:
            for key in self.columns:
                if key.startswith("targets."):
                    raise InputError(f"{key} has no effect without recalibration. Recalibrate, or vary a parameter.")
            start = _uncalibrated(start, start.economy.parameters)
        economy = self.scenario.economy
        if not economy.from_data and (key := f"parameters.{economy.closure.instrument}") in self.columns:
            raise InputError(f"{key} closes the baseline's budget, so its level is an outcome. Vary another.")
        refusals = []
        for inputs in self.design.probes():
            try:
                load_scenario(self._changed(start, inputs))
                return
            except InputError as error:
                refusals.append(error)
        raise InputError(f"No point that was tried is possible. The first: {refusals[0]}")

    def equilibria(self) -> Equilibria:
        from experiments.solving import Runner

        plain, start, calibration = Runner(), self.scenario, None
        if "sweep" in start.studies:  # or every copy would check its lists again
            start = start.with_values({"sweep": None})
        if self.recalibrate:
            with suppress(SolveError):  # other points may meet their targets
                calibration = plain.calibrate(start)
        else:
            calibration = plain.calibrate(start)
            if any(not key.startswith("news.") for key in self.columns):
                start = _uncalibrated(start, calibration.parameters)
        # Every point starts from the same solution, never from the last point's, so the order is immaterial.
        warm = Runner(nearby=calibration, cache=False)

        def runner_for(point: Scenario) -> Runner:
            return plain if point.economy.fingerprint == self.scenario.economy.fingerprint else warm

        reference = None
        with suppress(Exception):  # whatever goes wrong is met again as a point's outcome
            reference = plain.start_from(self.scenario)
        # A few points in turn teach the solver the directions in which the keys move prices.
        for inputs in islice(self.design.probes(), min(self.count // _POINTS_A_LESSON, _MOST_LESSONS)):
            with suppress(Exception):
                runner_for(point := self._changed(start, inputs)).start_from(point)

        def solve(task: Task) -> "Solution":
            if task.point:
                return runner_for(point := self._changed(start, task.inputs)).solve(point)
            return reference or Runner().solve(self.scenario)

        return solve

    def _changed(self, start: Scenario, inputs: tuple[Any, ...]) -> Scenario:
        changes = zip((axis.key for axis in self.design.axes), inputs, strict=True)
        # News moves to another year last, because the other keys find it by its present one.
        return start.with_values(dict(sorted(changes, key=lambda change: change[0].endswith(".year"))))


def _uncalibrated(scenario: Scenario, parameters: Parameters) -> Scenario:
    """A copy with no targets, whose free parameters are fixed at these values."""
    changes: dict[str, Any] = {"calibration": {"parameters": [], "targets": []}}
    names: Iterable[str] = scenario.economy.free
    if scenario.economy.from_data:  # its figures imply many more
        names = [name for name, it in QUANTITIES.items() if name != "consumption_weight" and not it.needs_textbook]
    elif "targets" in scenario.changes:
        changes["targets"] = None
    return scenario.with_values(changes | {f"parameters.{name}": getattr(parameters, name) for name in names})
