"""Grids of responses, one panel a variable."""

import math
import textwrap
from collections.abc import Mapping
from itertools import cycle

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from business_cycle.engine.model import Variable
from business_cycle.result import panel_title
from olg_support.page import plot_text

_STYLES = (("#0072b2", "-"), ("#d55e00", "--"), ("#009e73", "-."), ("#cc79a7", ":"), ("#444444", "-"))


def response_figure(lines: Mapping[str, pd.DataFrame], panels: Mapping[str, Variable], footnote: str = "") -> Figure:
    """Each frame holds deviations as fractions, by quarter; they are drawn as percentages."""
    names = list(dict.fromkeys(name for frame in lines.values() for name in frame))
    columns = 2 if len(names) == 4 else min(3, len(names))
    rows = math.ceil(len(names) / columns)
    figure = Figure(figsize=(9.6, 2.3 * rows + 0.9), layout="constrained")
    handles = {}
    for position, name in enumerate(names):
        axes = figure.add_subplot(rows, columns, position + 1)
        axes.axhline(0, color="#999999", linewidth=0.6)
        for (label, frame), (colour, dashes) in zip(lines.items(), cycle(_STYLES)):
            if name in frame:
                # Rounding keeps the solver's noise from filling a panel in which nothing moves.
                (handles[label],) = axes.plot(frame.index, (100 * frame[name]).round(8), dashes, color=colour)
        title = panel_title(panels[name]) if name in panels else str(name)
        axes.set_title(
            plot_text(textwrap.fill(title[:1].upper() + title[1:] if name in panels else title, 38)), size=10
        )
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.tick_params(labelsize=8)
        axes.spines[["top", "right"]].set_visible(False)
        if position >= len(names) - columns:
            axes.set_xlabel("quarter", size=9)
        if position % columns == 0:
            axes.set_ylabel("% or pp", size=9)
    if len(lines) > 1:
        labels = [plot_text(label) for label in handles]
        figure.legend(list(handles.values()), labels, loc="outside upper center", ncols=3, frameon=False)
    if footnote:
        figure.supxlabel(plot_text(textwrap.fill(footnote, 150)), size=8)
    return figure
