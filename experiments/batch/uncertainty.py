"""Demographic uncertainty: seeded draws of fertility, mortality and migration, each solved as news."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, fields, replace
from os import PathLike
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
import pandas as pd

from demography import Uncertainty, draw
from experiments.batch.engine import RunOptions, run_job
from experiments.batch.job import MAIN_VARIABLES, Equilibria, Job, Task, reported_year, study_settings
from experiments.batch.outcome import SOLVED, STALLED
from experiments.batch.storage import Batch
from experiments.scenario import Expectations, News, Scenario, load_scenario
from experiments.scenario.schema import LARGEST_SCALE
from olg_support.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from olg.results.solution import Solution

QUANTILES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95)
_PATHS = {"fertility": "fertility", "mortality": "mortality", "migration": "immigration"}
Spreads = Uncertainty | dict[str, float] | None


class Draws(Batch):
    """What `draws` returns, read from the file `path`. `quantiles` gives a variable's spread, and `figure` fan charts.

    Each draw is a point, and `reference` is the scenario with none. Ratios and rates are fractions.
    """

    format, title, figure_name = "olg-draws", "Demographic uncertainty", "fans"
    caption = "Bands hold the central share of the draws that solved."

    def quantiles(self, variable: str, levels: Sequence[float] = QUANTILES) -> pd.DataFrame:
        """A frame of one `variable` by year, at each of the `levels` from 0 to 1, over the draws that solved."""
        paths = self.paths(variable).dropna().to_numpy()
        found = np.quantile(paths, levels, axis=0).T if len(paths) else np.nan
        return pd.DataFrame(found, self.years, list(levels))

    def fans(self) -> pd.DataFrame:
        """A row for each variable and year: the scenario's own value, the quantiles, and the draws behind them."""
        tables = {
            name: self.quantiles(name).rename(columns=lambda level: f"p{100 * level:02.0f}") for name in self.variables
        }
        fans = pd.concat(tables, names=["variable"])
        fans.insert(0, "scenario", self.reference.to_numpy().T.ravel())
        return fans.assign(draws=self.count, solved=self.solved)

    def figure(self, variables: Iterable[str] = ()) -> "Figure":
        """A figure with a fan chart for each of `variables`. By default, of the first nine."""
        from experiments.batch.figures import fan_figure
        from olg_support.page import inline

        return inline(fan_figure(self, {name: self.quantiles(name) for name in self._chosen(variables, 9)}))

    def _repr_html_(self) -> str:
        from experiments.batch.card import batch_html

        return batch_html(self)

    def _notes(self) -> list[str]:
        """How many draws solved, and how they were made."""
        settings = self.settings
        spreads = [
            f"{name} ({settings[name]:g}, {settings[f'{name}_persistence']:g})" for name in _PATHS if settings[name]
        ]
        notes = [
            self._tally(),
            f"Each draw (seed {settings['seed']}) multiplies the scenario's paths from {settings['from']} on, at every "
            "age, by random factors with a median of 1. Their logs are independent AR(1) processes, with these "
            f"long-run standard deviations and yearly correlations: {', '.join(spreads) or 'none'}. No shock comes "
            f"after {self.years[-1]}. People learn of the whole draw in {settings['from']}, so nobody saves against "
            "risk.",
        ]
        if settings["migration"] and not settings["has_migration"]:
            notes.append("The scenario has no migration to multiply, so migration is certain in these draws.")
        elif (excess := math.expm1(settings["migration"] ** 2 / 2)) > 0.05:
            notes.append(
                f"Migration's factor is skewed: its long-run mean is {excess:.0%} above its median. So the fans are "
                "not centred on the scenario."
            )
        return notes

    def _summaries(self) -> dict[str, pd.DataFrame]:
        last, fans = int(self.years[-1]), self.fans()[["scenario", "p05", "p25", "p50", "p75", "p95"]]
        return {
            f"Percentiles in {year}, over the draws that solved": self._labelled(fans.xs(year, level="year"))
            for year in sorted({min(round(self.settings["from"] + 40, -1), last), last})
        }

    def _tally(self) -> str:
        failed, retried = self.count - self.solved, self.settings.get("retried", [])
        if not failed:
            return f'All {self.count} draws around "{self.name}" have an equilibrium.'
        tally = (
            f'No equilibrium was found for {failed} of the {self.count} draws around "{self.name}". The fans leave '
            f"those out and show only the {self.solved} that solved, so they understate the risk."
        )
        statuses = self.columns(["status"])["status"]
        if stalled := int((statuses == STALLED).sum()):
            rescued = int((statuses[retried] == SOLVED).sum())
            tally += (
                f" Of the draws that stalled, {len(retried)} were tried again in steps, which solved {rescued}. "
                f"The other {stalled} are not diagnosed; --diagnose all tries each."
            )
        return tally


def draws(
    scenario: str | PathLike[str] | Scenario,
    count: int | None = None,
    *,
    seed: int | None = None,
    start: int | None = None,
    uncertainty: Spreads = None,
    diagnose: int | str | None = None,
    variables: str | Iterable[str] | None = None,
    **options: Unpack[RunOptions],
) -> Draws:
    """Solve a `scenario`, given as in `run`, in `count` random demographic futures. Returns `Draws`.

    They come from a `seed`, and part in the year `start`. `uncertainty` gives "fertility", "mortality" or "migration"
    the long-run standard deviation of its logarithm; 0 makes it certain. `diagnose` is how many stalled draws are tried
    again, or "all". `variables` are the aggregates to keep. None takes the scenario's `[uncertainty]`, or the default.
    Raises NoEquilibriumError if the scenario itself has none.

    The `options` change no result. `out` is an HDF5 file to keep it in, with which an interrupted call resumes when it
    is repeated, and `figure` is a .png, .svg or .pdf file; only `overwrite` replaces them. `workers` counts local
    processes, `scheduler` is the address of a Dask cluster, and `progress` shows a bar on a terminal.

    >>> fan = olg.draws("spain-2024", 5, uncertainty={"migration": 0.3}).quantiles("pensions_to_gdp")
    """
    arguments = {"draws": count, "seed": seed, "from": start, "diagnose": diagnose, "variables": variables}
    job = _job(scenario, arguments, uncertainty)
    return run_job(job, Draws, {"has_migration": _has_migration(job.scenario, job.start)}, **options)


def draw_scenario(
    scenario: str | PathLike[str] | Scenario,
    number: int,
    *,
    seed: int | None = None,
    start: int | None = None,
    uncertainty: Spreads = None,
) -> Scenario:
    """The draw that `draws` makes as point `number`, as a `Scenario` to run, check and report like any other.

    Give it the same `scenario`, `seed`, `start` and `uncertainty`.
    """
    job = _job(scenario, {"seed": seed, "from": start}, uncertainty)
    return Scenario(f"{job.scenario.name[:150]}, draw {number}", job.scenario, job.news(number))


def _job(scenario: str | PathLike[str] | Scenario, arguments: dict[str, Any], uncertainty: Spreads) -> "DrawsJob":
    loaded = load_scenario(scenario)
    spreads = asdict(uncertainty) if isinstance(uncertainty, Uncertainty) else dict(uncertainty or {})
    settings = study_settings(loaded, "uncertainty", arguments | spreads)
    economy = loaded.economy
    if economy.parameters.textbook:
        raise InputError(
            f"{loaded.source}: a textbook economy has no demography to draw. Sweep population_growth instead."
        )
    usual_start = min(max([economy.calibration_year, *loaded.all_news()]) + 1, economy.last_year)
    job = DrawsJob(
        loaded,
        settings.get("variables", MAIN_VARIABLES),
        settings.get("draws", 500),
        settings.get("seed", 0),
        reported_year(loaded, settings.get("from", usual_start), "uncertainty.from", economy.first_year + 1),
        Uncertainty(**{field.name: settings[field.name] for field in fields(Uncertainty) if field.name in settings}),
        retries=settings.get("diagnose", 3),
    )
    job.check()
    return job


def _has_migration(scenario: Scenario, start: int) -> bool:
    expected = Expectations.baseline(scenario.economy)
    for year, news in scenario.all_news().items():
        expected = expected.after(year, map(_about_migration, news), _no_past)
    return bool(expected.paths["migration"][start - expected.paths.first_year :].any())


def _about_migration(news: News) -> News:
    changes = {operation: {name: path} for operation, name, path in news.changes() if name == "immigration"}
    return News(news.year, **changes)  # type: ignore[arg-type]


def _no_past(name: str, year: int) -> float:
    raise AssertionError(f"Demographic news has asked for {name} in {year}.")


@dataclass(frozen=True)
class DrawsJob(Job):
    format = Draws.format
    noun = "draw"
    seed: int
    start: int
    uncertainty: Uncertainty

    def settings(self) -> dict[str, Any]:
        design = {"draws": self.count, "seed": self.seed, "from": self.start, "diagnose": self.retries}
        return design | asdict(self.uncertainty)

    def check(self) -> None:
        """Later news that replaces a path would silently end its uncertainty."""
        for year, entries in self.scenario.all_news().items():
            for news in entries if year > self.start else ():
                replaced = {*news.set, *(("fertility", "mortality") if news.vital_rates_until else ())}
                for name, path in _PATHS.items():
                    if path in replaced and getattr(self.uncertainty, name):
                        raise InputError(
                            f"{news.place} replaces {path}, which would undo draws that start in {self.start}. "
                            f"Start them in {year} or later."
                        )

    def news(self, number: int) -> list[News]:
        """A draw as news. A factor past the limit of `scale` is split evenly among several entries."""
        economy = self.scenario.economy
        drawn = draw(self.uncertainty, self.seed, number, economy.last_year - self.start + 1)
        later, logs = np.arange(1, economy.horizon - economy.last_year + 1), {}
        for name, path in _PATHS.items():
            if getattr(self.uncertainty, name):
                # Past the last year reported they fade as expected. Holding the last would make a shock permanent.
                log = np.log(getattr(drawn, f"{name}_scale"))
                logs[path] = np.r_[log, log[-1] * getattr(self.uncertainty, f"{name}_persistence") ** later]
        parts = 1 + int(max([0.0, *(log.max() for log in logs.values())]) / (0.999 * math.log(LARGEST_SCALE)))
        years = range(self.start, economy.horizon + 1)
        scale = {path: dict(zip(years, np.exp(log / parts).tolist(), strict=True)) for path, log in logs.items()}
        return [News(self.start, scale=scale, source=f"draw {number}")] * parts

    def equilibria(self) -> Equilibria:
        from experiments.solving import Runner
        from olg.solver.transition import solve_transition

        runner, scenario = Runner(), self.scenario
        central = runner.solve(scenario)
        setting = central.setting
        expected = replace(Expectations.baseline(scenario.economy, setting.parameters), paths=setting.paths)
        direct = replace(runner.options, step_in=False)
        is_last_news = self.start > max(scenario.all_news(), default=0)

        def solve(task: Task) -> "Solution":
            if not task.point:
                return central
            news = self.news(task.point)
            if task.thorough or not is_last_news:
                return runner.solve(scenario.with_news([*scenario.news, *news]))
            # The runner's own first attempt. It would go on to steps and a diagnosis, which cost many transitions.
            paths = expected.after(self.start, news, _no_past).paths
            opening = central.state(self.start)
            return solve_transition(setting.parameters, paths, setting.closure, opening, nearby=central, options=direct)

        return solve
