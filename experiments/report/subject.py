"""A run that a report describes, with the parent that it is set against."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from experiments.report.drawing import Chart, Panel, aggregate_panel
from experiments.report.in_words import adjustment_compares, closing_variables
from experiments.report.selection import parent_of, parting_year
from experiments.units import readable, same_units, shown
from olg.results.result import Result
from olg.results.variables import SHARE, Variable
from olg_support.page import Page

_YEARS_BEFORE = 10
_MIX_ADJUSTMENT = Variable("Tightening to close the budget", SHARE)


@dataclass(frozen=True)
class Subject:
    """`alone` says that the report describes no other run, so that its headings need not name this one."""

    name: str
    results: Mapping[str, Result]
    alone: bool = True

    @property
    def result(self) -> Result:
        return self.results[self.name]

    @cached_property
    def chain(self) -> dict[str, Result]:
        """The run, then those of its ancestors that are at hand."""
        chain: dict[str, Result] = {}
        name: str | None = self.name
        while name is not None and name not in chain:
            chain[name] = self.results[name]
            name = parent_of(name, self.results)
        return chain

    @property
    def pair(self) -> dict[str, Result]:
        return dict(list(self.chain.items())[:2])

    @property
    def parent_name(self) -> str | None:
        return list(self.chain)[1] if len(self.chain) > 1 else None

    @property
    def parent(self) -> Result | None:
        return None if self.parent_name is None else self.results[self.parent_name]

    @cached_property
    def start(self) -> int:
        return parting_year(self.result, self.parent)

    @property
    def first_drawn(self) -> int:
        return self.start - _YEARS_BEFORE

    @cached_property
    def instruments(self) -> tuple[str, ...]:
        """The aggregates that show what closes the budget, in the run or in its parent."""
        runs = self.pair.values()
        names = dict.fromkeys(name for result in runs for name in closing_variables(result))
        if not adjustment_compares(*runs):
            names.pop("fiscal_adjustment", None)
        return tuple(name for name in names if all(name in result.by_year for result in runs))

    @property
    def same_units(self) -> bool:
        """Whether its goods can be compared with its parent's."""
        return self.parent is None or same_units(self.result, self.parent)

    def variable(self, name: str) -> Variable:
        """An aggregate as the tables show it. Its base is the parent's, as in the figures."""
        if name == "fiscal_adjustment":
            return _MIX_ADJUSTMENT
        return readable(name, self.parent if self.parent and self.same_units else self.result)

    def heading(self, page: Page, text: str) -> None:
        page.heading(text, 2 if self.alone else 3)

    def draw(self, page: Page, name: str, panels: Sequence[Panel], caption: str) -> None:
        Chart(panels, self.parent_name).add_moving_to(page, self.figure_name(name), caption)

    def figure_name(self, name: str) -> str:
        return name if self.alone else f"{self.name[:60]}-{name}"

    def aggregate(self, name: str) -> Panel:
        panel = aggregate_panel(name, self.pair, self.first_drawn)
        if name == "fiscal_adjustment":
            return replace(panel, title=_MIX_ADJUSTMENT.label, unit=shown(_MIX_ADJUSTMENT).unit)
        return panel

    def lines(self, values_of: Callable[[Result], np.ndarray]) -> dict[str, pd.Series]:
        """A line by year for the run, and one for its parent."""
        return {
            label: pd.Series(values_of(result)[: len(result.years)], result.years).loc[self.first_drawn :]
            for label, result in self.pair.items()
        }

    def changes(self, values_of: Callable[[Result], np.ndarray]) -> bool:
        """Whether a path differs from the parent's; or with no parent at hand, whether it moves."""
        frame = pd.DataFrame(self.lines(values_of)).dropna().to_numpy()
        return bool(frame.size) and not np.allclose(frame, frame[:, -1:] if self.parent else frame[0], 1e-9, 1e-12)
