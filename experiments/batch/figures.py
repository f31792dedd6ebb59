"""The figure of each kind of batch."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from experiments.batch.labels import readable_labels
from experiments.batch.sensitivity import classes
from experiments.batch.storage import Batch
from experiments.units import shown
from olg.results.variables import Variable
from olg_support.page import COLOURS, wrapped
from olg_support.table_text import decimals_for

_BLUE, _RED, _GREY = COLOURS[0], COLOURS[1], "#777777"
_MOST_DOTS, _MOST_KEYS, _MOST_LABELS = 1000, 6, 12
_BANDS = ((0.05, 0.95, 0.16), (0.1, 0.9, 0.16), (0.25, 0.75, 0.25))


def _tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=8.5, length=2.5, color=_GREY)
    axes.grid(axis="y", color="#e6e6e6", linewidth=0.6)
    axes.set_axisbelow(True)


def _in_shown_units(values: pd.Series | pd.DataFrame, variable: Variable) -> pd.Series | pd.DataFrame:
    """Rounding keeps the solver's noise from filling a panel in which nothing moves."""
    return values.mul(shown(variable).scale).round(6)


def sensitivity_figure(sweep: Batch, shares: pd.DataFrame, year: int, sampled: bool) -> Figure:
    """A row for each variable of `shares` and a column for each key, or for the six keys that explain most."""
    inputs, results = sweep.columns(list(shares)), sweep.at(year, list(shares.index))
    labels = readable_labels(sweep)
    leading = shares.max().fillna(0).nlargest(_MOST_KEYS).index
    keys = [key for key in inputs if key in leading]
    width = max(6.4, 0.9 + 2.7 * len(keys))
    figure = Figure(figsize=(width, 1.3 + 1.9 * len(results.columns)), layout="constrained")
    grid = figure.subplots(len(results.columns), len(keys), sharex="col", sharey="row", squeeze=False)
    dots = np.random.default_rng(0).permutation(inputs.index)[:_MOST_DOTS]
    for row, name in zip(grid, results, strict=True):
        variable = labels[name]
        for axes, key in zip(row, keys, strict=True):
            _draw_dependence(axes, inputs[key], _in_shown_units(results[name], variable), dots, sampled)
            share = shares.loc[name, key]
            axes.set_title("" if math.isnan(share) else f"explains {share:.0%}", loc="right", size=8.5, color=_GREY)
        row[0].set_ylabel(f"{wrapped(variable.label, 26)}\n{wrapped(shown(variable).unit, 26)}", size=9)
    for axes, key in zip(grid[-1], keys, strict=True):
        axes.set_xlabel(wrapped(key, 36), size=9)
    legend = grid[0, 0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    varied = len(inputs.columns)
    omitted = f"; the {len(keys)} of {varied} keys that explain most" if len(keys) < varied else ""
    title = f"{sweep.name[:60]} in {year}: {sweep.solved} of {sweep.count} points solved{omitted}"
    figure.suptitle(wrapped(title, 10 * width), size=11)
    return figure


def _draw_dependence(axes: Axes, inputs: pd.Series, results: pd.Series, dots: np.ndarray, sampled: bool) -> None:
    is_text = inputs.dtype.kind != "f"
    if is_text:
        codes, labels = pd.factorize(inputs)
        inputs = pd.Series(codes, inputs.index)
        ticks = range(0, len(labels), math.ceil(len(labels) / _MOST_LABELS))
        axes.set_xticks(ticks, [wrapped(labels[tick], 18, 2) for tick in ticks], rotation=30, ha="right")
        axes.margins(x=0.15)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(4))
    axes.plot(inputs[dots], results[dots], ".", color=_BLUE, alpha=0.45, markersize=5, label="A point")
    solved = results.notna()
    if solved.any():
        means = pd.DataFrame({"x": inputs, "y": results})[solved].groupby(classes(inputs[solved], sampled)).mean()
        style = "_" if is_text or len(means) == 1 else "-"
        axes.plot(means["x"], means["y"], style, color="black", linewidth=1.5, markersize=18, label="Their mean")
    if not solved.all():
        failed = inputs[~solved].drop_duplicates().iloc[:_MOST_DOTS]
        along_foot = axes.get_xaxis_transform()
        axes.plot(failed, np.full(len(failed), 0.03), "|", color=_RED, transform=along_foot, label="Did not solve")
    _tidy(axes)


def fan_figure(draws: Batch, quantiles: Mapping[str, pd.DataFrame]) -> Figure:
    columns = 2 if len(quantiles) == 4 else min(len(quantiles), 3)
    rows, first = math.ceil(len(quantiles) / columns), draws.settings["from"] - 5
    figure = Figure(figsize=(max(6.4, 3.2 * columns), 1.2 + 2.3 * rows), layout="constrained")
    labels = readable_labels(draws)
    for position, name in enumerate(quantiles, start=1):
        variable = labels[name]
        fan = _in_shown_units(quantiles[name], variable).loc[first:]
        axes, unseen = figure.add_subplot(rows, columns, position), 1.0
        for low, high, opacity in _BANDS:
            axes.fill_between(fan.index, fan[low], fan[high], color=_BLUE, alpha=opacity, linewidth=0)
            unseen *= 1 - opacity  # the bands overlap, so the legend needs their joint shade
            axes.fill_between([], [], color=_BLUE, alpha=1 - unseen, linewidth=0, label=f"{high - low:.0%}")
        axes.plot(fan[0.5], color=_BLUE, linewidth=1.5, label="Median")
        own = _in_shown_units(draws.reference[name], variable).loc[first:]
        axes.plot(own, color="black", linestyle=(0, (3, 2)), linewidth=1.2, label="The scenario")
        axes.set_title(f"{wrapped(variable.label, 36, 2)}\n({shown(variable).unit})", loc="left", size=9.5)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 2.5, 5, 10]))
        _tidy(axes)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False, fontsize=9)
    failed = draws.count - draws.solved
    left_out = f"\n{failed} for which no equilibrium was found are left out" if failed else ""
    figure.suptitle(f"{wrapped(draws.name, 40, 1)}: {draws.count} demographic draws{left_out}", size=11)
    return figure


def decomposition_figure(
    decomposition: Batch, bridge: pd.DataFrame, contributions: pd.DataFrame, name: str, year: int
) -> Figure:
    groups, variable = list(contributions), readable_labels(decomposition)[name]
    figure = Figure(figsize=(9.6, 2.0 + 0.36 * len(bridge)), layout="constrained")
    steps, paths = figure.subplots(1, 2)
    colours = {group: COLOURS[rank % len(COLOURS)] for rank, group in enumerate(groups)}

    sizes, is_level = _in_shown_units(bridge["value"], variable), bridge["kind"].isin(["start", "end"])
    lefts = (sizes.cumsum() - sizes).mask(is_level, 0.0)
    fills = [colours[part] if kind == "group" else "#bbbbbb" for kind, part in bridge[["kind", "part"]].to_numpy()]
    bars = steps.barh(bridge.index, sizes, left=lefts, color=pd.Series(fills).mask(is_level, "#555555"), height=0.65)
    digits = decimals_for(sizes[bridge["kind"] == "group"])
    labels = [f"{size:{'' if level else '+'}z.{digits}f}" for size, level in zip(sizes, is_level, strict=True)]
    steps.bar_label(bars, labels, padding=3, size=8.5)
    steps.set_yticks(bridge.index, [wrapped(part, 26, 2) for part in bridge["part"]])
    steps.invert_yaxis()
    steps.use_sticky_edges = False
    steps.margins(x=0.2)
    steps.set_title(f"From {decomposition.settings['since']} to {year}", loc="left", size=10)

    first = decomposition.settings["first_year"]
    shares = _in_shown_units(contributions, variable).loc[first - 1 : max(year + 10, first + 20)]
    for rank, group in enumerate(groups):
        style = "-" if rank < len(COLOURS) else "--"
        paths.plot(shares[group], style, color=colours[group], linewidth=1.7, label=wrapped(group, 26, 1))
    paths.plot(shares.sum(axis=1), ":", color="black", label="All groups")
    paths.axhline(0, color=_GREY, linewidth=0.7)
    paths.axvline(year, color=_GREY, linewidth=0.7)
    paths.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    paths.set_title("Shapley shares by year", loc="left", size=10)
    paths.legend(frameon=False, fontsize=8.5, loc="upper left", bbox_to_anchor=(1, 1))
    for axes in (steps, paths):
        _tidy(axes)
    steps.grid(False)
    figure.suptitle(wrapped(f"{variable.label} ({shown(variable).unit}) in {decomposition.name}", 100, 2), size=11)
    return figure
