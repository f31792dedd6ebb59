"""Grids of line charts. The layout is fixed in inches: it is quick to draw, and a phone can show it panel by panel."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from experiments.report.selection import yearly
from experiments.units import shown_together
from olg.results.result import Result
from olg.results.variables import AGGREGATES
from olg_support.page import COLOURS, Box, Page, plot_text, wrapped

# Lines differ in their dashes as well as their colours, for print in grey.
_DASHES = ("-", (0, (5, 1.5)), (0, (4, 1.2, 1, 1.2)), (0, (1.2, 1.2)))
_REFERENCE = {"color": "#666666", "linestyle": (0, (3, 2)), "linewidth": 1.3}
PAPER, SPAIN = "The paper's value", "Spain's data"
_MARKERS: dict[str, dict[str, Any]] = {
    PAPER: {"marker": "D", "markerfacecolor": "none", "markeredgewidth": 1.5, "markersize": 7, "linestyle": ""},
    SPAIN: {"marker": "s", "markersize": 5.5, "linestyle": ""},
}
_FLAT = 1e-4  # in the unit shown
_PAGE_WIDTH, _PANEL_HEIGHT, _LEGEND_LINE = 9.6, 2.6, 0.22
_LEFT, _RIGHT, _TOP, _BOTTOM = 0.56, 0.24, 0.56, 0.46


class Mark(NamedTuple):
    """A published point, in the colour of the line that it is to be compared with."""

    kind: str
    x: float
    y: float
    line: str | None = None


@dataclass(frozen=True)
class Panel:
    """`lines` are by label, in the unit shown. A pyramid's lines have age as their index, which is drawn upwards."""

    title: str
    unit: str
    lines: Mapping[str, pd.Series]
    marks: Sequence[Mark] = ()
    x_label: str = ""
    zero_line: bool = False
    pyramid: bool = False

    @property
    def moves(self) -> bool:
        """Whether there is anything to see: a line that is not flat, two that differ, or one off the zero line."""
        values = np.concatenate([[0.0] * self.zero_line, *(line.dropna() for line in self.lines.values())])
        return bool(len(values)) and bool(np.ptp(values) > _FLAT)


@dataclass(frozen=True)
class Chart:
    """Lines of the same label look alike in every panel, and that of the `reference` is grey."""

    panels: Sequence[Panel]
    reference: str | None = None

    def add_to(self, page: Page, name: str, caption: str) -> None:
        figure, pieces = self._drawn()
        page.figure(name, figure, caption, pieces)

    def add_moving_to(self, page: Page, name: str, caption: str) -> None:
        """As `add_to`, without the panels that never move. The caption names those."""
        moving = [panel for panel in self.panels if panel.moves]
        still = "; ".join(panel.title for panel in self.panels if not panel.moves)
        caption += f" Left out, because nothing moves: {still}." * bool(still)
        if moving:
            replace(self, panels=moving).add_to(page, name, caption)
        else:
            page.paragraph(caption)

    def figure(self) -> Figure:
        return self._drawn()[0]

    def _styles(self) -> dict[str, dict[str, Any]]:
        labels = list(dict.fromkeys(label for panel in self.panels for label in panel.lines))
        ranked = zip((label for label in labels if label != self.reference), cycle(COLOURS), cycle(_DASHES))
        styles = {label: {"color": colour, "linestyle": dashes, "linewidth": 1.7} for label, colour, dashes in ranked}
        return {label: styles.get(label, _REFERENCE) for label in labels}

    def _drawn(self) -> tuple[Figure, list[Box]]:
        count, styles = len(self.panels), self._styles()
        columns = 2 if count == 4 else min(count, 3)
        width = _PAGE_WIDTH / max(columns, 2)
        keys = styles | {
            mark.kind: _MARKERS[mark.kind] | {"color": "black"} for panel in self.panels for mark in panel.marks
        }
        per_column = math.ceil(len(keys) / columns)
        legends = [
            {label: wrapped(label, 12 * (width - 0.5)) for label in list(keys)[start : start + per_column]}
            for start in range(0, len(keys), per_column)
        ]
        heights = [_LEGEND_LINE * sum(text.count("\n") + 1 for text in legend.values()) for legend in legends]
        top = max(heights) + 0.05
        size = (columns * width, top + math.ceil(count / columns) * _PANEL_HEIGHT)
        figure, pieces = Figure(figsize=size), []
        for column, (legend, height) in enumerate(zip(legends, heights, strict=True)):
            pieces.append((column * width, 0.0, width, height + 0.03))
            figure.legend(
                [Line2D([], [], **keys[label]) for label in legend],
                list(legend.values()),
                loc="upper left",
                bbox_to_anchor=((column * width + 0.12) / size[0], 1 - 0.05 / size[1]),
                **{"frameon": False, "fontsize": 9.5, "borderaxespad": 0, "borderpad": 0, "handlelength": 2.6},
            )
        for position, panel in enumerate(self.panels):
            left, above = position % columns * width, top + position // columns * _PANEL_HEIGHT
            pieces.append((left, above, width, _PANEL_HEIGHT))
            corner = ((left + _LEFT) / size[0], 1 - (above + _PANEL_HEIGHT - _BOTTOM) / size[1])
            extent = ((width - _LEFT - _RIGHT) / size[0], (_PANEL_HEIGHT - _TOP - _BOTTOM) / size[1])
            _draw(figure.add_axes((*corner, *extent)), panel, styles, width)
        return figure, pieces


def _tick_label(value: float, _position: float) -> str:
    return f"{round(value, 9):zg}".replace("-", "\N{MINUS SIGN}")


def _unsigned_label(value: float, position: float) -> str:
    return _tick_label(abs(value), position)


def _draw(axes: Axes, panel: Panel, styles: Mapping[str, dict[str, Any]], width: float) -> None:
    for rank, (label, values) in enumerate(panel.lines.items()):
        # Rounding keeps the solver's noise from filling a panel in which nothing moves.
        x, y = values.index.to_numpy(), values.to_numpy(dtype=float).round(5)
        if panel.pyramid and not rank:
            axes.fill(y, x, color=styles[label]["color"], alpha=0.18, linewidth=0)
        lone: dict[str, Any] = {"marker": "o", "markersize": 4} if np.isfinite(y).sum() == 1 else {}
        axes.plot(*((y, x) if panel.pyramid else (x, y)), **styles[label], **lone)
    for mark in panel.marks:
        colour = styles[mark.line]["color"] if mark.line else "black"
        axes.plot(mark.x, mark.y, color=colour, clip_on=False, **_MARKERS[mark.kind])
    if panel.zero_line or panel.pyramid:
        (axes.axvline if panel.pyramid else axes.axhline)(0, color="#888888", linewidth=0.7, zorder=1.5)

    axes.margins(x=0.03)
    axes.xaxis.set_major_locator(MaxNLocator(int(1.9 * width), integer=not panel.pyramid, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(_tick_label)
    axes.xaxis.set_major_formatter(_unsigned_label if panel.pyramid else _tick_label)
    axes.tick_params(labelsize=8.5, length=2.5, color="#888888")
    axes.grid(axis="y", color="#e6e6e6", linewidth=0.6)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.spines["bottom"].set_color("#888888")
    # Fixed places spare matplotlib from measuring every tick label.
    left = (0.12 - _LEFT) / (width - _LEFT - _RIGHT)
    axes.set_title(plot_text(panel.title), loc="left", x=left, y=1.14, size=min(10.0, 128 * width / len(panel.title)))
    axes.text(left, 1.07, wrapped(panel.unit, 15 * width, 1), transform=axes.transAxes, size=8.5, color="#555555")
    axes.set_xlabel(panel.x_label, size=8.5, color="#555555")
    axes.xaxis.set_label_coords(0.5, -0.16)
    axes.yaxis.set_label_coords(left, 0.5)


def aggregate_panel(
    name: str, runs: Mapping[str, Result], first: int, last: int | None = None, marks: Sequence[Mark] = ()
) -> Panel:
    """One aggregate of each run, from the year `first` to `last`. Goods are an index, or per cent of a year's GDP."""
    paths = {label: yearly(result, name).loc[first:last] for label, result in runs.items()}
    unit, scales = shown_together(name, runs)
    lines = {label: scales[label] * path for label, path in paths.items()}
    return Panel(AGGREGATES[name].label, unit, lines, marks)
