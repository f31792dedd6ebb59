"""Grids of panels, and the responses of a model drawn in one."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from business_cycle.engine.model import Variable
from business_cycle.result import panel_title
from olg_support.page import COLOURS, plot_text

GREY = "#666666"
_STYLES = tuple(zip((*COLOURS[:4], "#444444"), ("-", "--", "-.", ":", "-"), strict=True))


def grid(titles: Sequence[str], units: str = "", columns: int = 3, height: float = 2.2) -> tuple[Figure, list[Axes]]:
    """A panel for each title. With `units`, the panels share that label and have a line at zero."""
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    figure = Figure(figsize=(9.6, height * rows + 0.7), layout="constrained")
    for position, title in enumerate(titles, start=1):
        axes = figure.add_subplot(rows, columns, position)
        axes.set_title(plot_text(textwrap.fill(title, 110 // columns)), size=10)
        axes.tick_params(labelsize=8)
        axes.spines[["top", "right"]].set_visible(False)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        if units:
            axes.axhline(0, color=GREY, linewidth=0.5)
            figure.supylabel(units, size=9)
    return figure, figure.axes


def response_figure(lines: Mapping[str, pd.DataFrame], panels: Mapping[str, Variable], footnote: str = "") -> Figure:
    """Each frame holds deviations as fractions, by quarter; they are drawn as percentages."""
    names = list(dict.fromkeys(name for frame in lines.values() for name in frame))
    described = {name: panel_title(variable) for name, variable in panels.items()}
    titles = {name: title[:1].upper() + title[1:] for name, title in described.items()}
    columns, handles = 2 if len(names) == 4 else 3, {}
    figure, every_axes = grid([titles.get(name, str(name)) for name in names], "% or pp", columns, height=2.3)
    for axes, name in zip(every_axes, names, strict=True):
        for (label, frame), (colour, dashes) in zip(lines.items(), cycle(_STYLES)):
            if name in frame:
                # Rounding keeps the solver's noise from filling a panel in which nothing moves.
                (handles[label],) = axes.plot(frame.index, (100 * frame[name]).round(8), dashes, color=colour)
    for axes in every_axes[-columns:]:
        axes.set_xlabel("quarter", size=9)
    if len(lines) > 1:
        labels = [plot_text(label) for label in handles]
        figure.legend(list(handles.values()), labels, loc="outside upper center", ncols=3, frameon=False)
    if footnote:
        figure.supxlabel(plot_text(textwrap.fill(footnote, 150)), size=8)
    return figure
