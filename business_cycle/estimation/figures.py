"""Figures of an estimate. Series are drawn times 100, so fractions read as percentages."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from business_cycle.estimation.diagnostics import import_arviz
from business_cycle.estimation.result import Estimate
from business_cycle.figures import GREY, grid
from olg_support.arrays import Floats
from olg_support.page import COLOURS, plot_text

BLUE = COLOURS[0]
# Enough for a decomposition by shock, without the black in which the data are drawn.
_MANY_COLOURS = (*COLOURS[:6], "#8c564b", "#7b52ab", "#b5bd22", "#1b3a57", "#f4a9a0")


def _time(index: pd.Index) -> Floats:
    return np.asarray(index.year + (index.quarter - 1) / 4 if isinstance(index, pd.PeriodIndex) else index, dtype=float)


def series_figure(table: pd.DataFrame, titles: Mapping[str, str], units: str) -> Figure:
    figure, panels = grid([titles[name] for name in table], units)
    for axes, (_, values) in zip(panels, table.items(), strict=True):
        axes.plot(_time(table.index), 100 * values, color=BLUE, linewidth=1)
    return figure


def band_figure(table: pd.DataFrame, titles: Mapping[str, str], units: str, past: pd.DataFrame | None = None) -> Figure:
    """`table` holds bands by series and quarter. `past` is drawn before them."""
    names = list(table.index.unique("series"))
    figure, panels = grid([titles[name] for name in names], units)
    for axes, name in zip(panels, names, strict=True):
        band = (100 * table.loc[name]).round(8)
        axes.fill_between(_time(band.index), band["lower"], band["upper"], color=BLUE, alpha=0.2, linewidth=0)
        axes.plot(_time(band.index), band["mean"], color=BLUE)
        if past is not None:
            axes.plot(_time(past.index), 100 * past[name], color="black", linewidth=1)
    if not isinstance(table.index.levels[1], pd.PeriodIndex):
        figure.supxlabel("quarter", size=9)
    return figure


def decomposition_figure(parts: pd.DataFrame, title: str, units: str) -> Figure:
    """Stacked bars by year for every column but the last, which is the data."""
    figure, (axes,) = grid([title], units, height=4.2)
    yearly = parts.groupby(parts.index.year).mean()
    above, below = np.zeros(len(yearly)), np.zeros(len(yearly))
    for name, colour in zip(yearly.columns[:-1], cycle(_MANY_COLOURS)):
        heights = yearly[name].to_numpy()
        colour = "#bbbbbb" if name == "initial state" else colour
        axes.bar(yearly.index, heights, bottom=np.where(heights > 0, above, below), color=colour, label=plot_text(name))
        above, below = above + np.maximum(heights, 0), below + np.minimum(heights, 0)
    axes.plot(yearly.index, yearly.iloc[:, -1], "o-", color="black", markersize=3, label="data")
    axes.use_sticky_edges = False
    figure.legend(loc="outside right center", frameon=False, fontsize=9)
    return figure


def density_figure(estimate: Estimate) -> Figure:
    """Each chain's density by ArviZ, over the prior."""
    arviz, values = import_arviz(), estimate.values
    figure, panels = grid(list(estimate.names), columns=6, height=1.35)
    for index, (axes, prior) in enumerate(zip(panels, estimate.posterior.prior.priors, strict=True)):
        for draws, colour in zip(values[:, :, index], cycle(_MANY_COLOURS)):
            if len(np.unique(draws)) > 4:
                axes.plot(*arviz.kde(draws), color=colour, linewidth=1)
        span = np.linspace(values[:, :, index].min(), values[:, :, index].max(), 100)
        axes.fill_between(span, prior.density(span), color=GREY, alpha=0.25, linewidth=0)
        axes.xaxis.set_major_locator(MaxNLocator(2))
        axes.set_yticks([])
    return figure


def trace_figure(estimate: Estimate, names: list[str]) -> Figure:
    """The log density and the named parameters along each chain."""
    figure, panels = grid(["log density", *names], columns=2, height=1.8)
    traces = [estimate.chains.log_densities, *(estimate.values[:, :, estimate.names.index(name)] for name in names)]
    for axes, trace in zip(panels, traces, strict=True):
        steps = estimate.chains.sampling.thin * np.arange(1, trace.shape[1] + 1)
        every = max(1, len(steps) // 500)
        for draws, colour in zip(trace, cycle(_MANY_COLOURS)):
            axes.plot(steps[::every], draws[::every], color=colour, linewidth=0.5, alpha=0.8)
    figure.supxlabel("draw", size=9)
    return figure
