"""Each analysis of an estimate as people see it: a full table, a short one, and a figure.

A view computes its full table from the `options`, unless it is given the `table` that an estimate's file stores.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from business_cycle.estimation import figures, history, outlook, printing
from business_cycle.estimation.diagnostics import convergence
from business_cycle.estimation.result import LEVEL, Estimate
from business_cycle.printing import paragraphs, section

QUARTERLY = "100 x the series (% a quarter, for rates)"


@dataclass(frozen=True, eq=False)
class View:
    """`table` is in the data's own units. `summary` is for reading, in the units that `remark` gives."""

    title: str
    table: pd.DataFrame
    summary: pd.DataFrame
    remark: str
    draw: Callable[[], Figure]


def view_text(estimate: Estimate, view: View) -> str:
    parts = [
        paragraphs([printing.title(estimate)]),
        section(view.title, view.summary, view.remark),
        paragraphs(printing.cautions(estimate, convergence(estimate))),
    ]
    return "\n\n".join(filter(None, parts))


def flat(table: pd.DataFrame) -> pd.DataFrame:
    """The index as columns, with dates as text."""
    table = table.reset_index()
    return table.astype({name: str for name, kind in table.dtypes.items() if isinstance(kind, pd.PeriodDtype)})


def series_titles(estimate: Estimate) -> dict[str, str]:
    variables = estimate.specification.observed_model.variables
    return {name: f"{variable.description} ({name})" for name, variable in variables.items()}


def _at_horizons(table: pd.DataFrame) -> pd.DataFrame:
    quarters = table.index.unique("quarter")
    chosen = [quarter for horizon, quarter in enumerate(quarters, 1) if horizon in (1, 4, 8, len(quarters))]
    return flat(100 * table.loc[table.index.isin(chosen, level="quarter"), ["mean", "lower", "upper"]])


def active_shocks(innovations: pd.DataFrame) -> pd.DataFrame:
    return innovations.loc[:, innovations.abs().max() > 1e-14]


def shocks(estimate: Estimate, table: pd.DataFrame | None = None, **options: Any) -> View:
    table = history.smoothed_shocks(estimate, **options) if table is None else table
    active = active_shocks(table)
    titles = {name: f"{shock.description} ({name})" for name, shock in estimate.specification.model.shocks.items()}
    summary = pd.DataFrame(
        {
            "shock": [titles[name] for name in active],
            "mean": 100 * active.mean(),
            "sd": 100 * active.std(),
            "autocorrelation": active.corrwith(active.shift()),
            "largest in": active.abs().idxmax().astype(str),
        }
    )
    remark = "Posterior means of the innovations, times 100. The model assumes no mean and no autocorrelation."
    draw = partial(figures.series_figure, active, titles, "100 x shock")
    return View("Smoothed shocks", table, summary, remark, draw)


def decomposition(
    estimate: Estimate, table: pd.DataFrame | None = None, spans: Sequence[history.Span] = (), **options: Any
) -> View:
    table = history.decompose(estimate, **options) if table is None else table
    name = options.get("series") or estimate.data.columns[0]
    is_rate = estimate.specification.observables[name].kind != "level"
    scaled, units = (400 * table, "percentage points a year") if is_rate else (100 * table, "100 x the series")
    quarters = table.index.astype(str)
    five_years = [(quarters[first], quarters[first : first + 20][-1]) for first in range(0, len(quarters), 20)]
    summary = flat(history.period_means(scaled, spans or [*five_years, (quarters[0], quarters[-1])]))
    title = f"Sources of {series_titles(estimate)[name]}"
    remark = f"Means, in {units}. A shock's part includes its drift, if it has one."
    return View(title, table, summary, remark, partial(figures.decomposition_figure, scaled, title, units))


def counterfactual(estimate: Estimate, shock: str, level: float = LEVEL, **change: Any) -> View:
    table = history.counterfactual(estimate, shock, level=level, **change)
    during = history.within(estimate.data.index, change.get("start"), change.get("end"))
    dates = estimate.data.index[during]
    means = 100 * table[table.index.isin(dates, level="quarter")].groupby("series", sort=False).mean()
    summary = flat(means[["data", "counterfactual", "mean"]].rename(columns={"mean": "change"}))
    remark = f"Means over {dates[0]} to {dates[-1]}, as {QUARTERLY}. The figure has {level:.0%} bands."
    draw = partial(figures.band_figure, table, series_titles(estimate), f"change in {QUARTERLY}")
    return View(f"Another path for {shock}", table, summary, remark, draw)


def forecast(estimate: Estimate, table: pd.DataFrame | None = None, level: float = LEVEL, **options: Any) -> View:
    table = outlook.forecast(estimate, level=level, **options) if table is None else table
    draw = partial(figures.band_figure, table, series_titles(estimate), QUARTERLY, estimate.data.tail(24))
    return View("Forecast", table, _at_horizons(table), f"Means and {level:.0%} bands, as {QUARTERLY}.", draw)


def responses(
    estimate: Estimate, shock: str, table: pd.DataFrame | None = None, level: float = LEVEL, **options: Any
) -> View:
    table = outlook.responses(estimate, shock, level=level, **options) if table is None else table
    title = f"Responses to {estimate.specification.model.shocks[shock].description} ({shock})"
    remark = f"Percent or points after one standard deviation: means and {level:.0%} bands."
    if detrended := [name for name in options.get("variables", ()) if name in estimate.specification.model.trends]:
        remark += f" These are divided by the trend, which shocks to technology move: {', '.join(detrended)}."
    draw = partial(figures.band_figure, table, series_titles(estimate), "% or pp")
    return View(title, table, _at_horizons(table), remark, draw)
