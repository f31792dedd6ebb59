"""The result of a scenario: plain tables, which need no model to be stored, printed or drawn."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from business_cycle.engine.model import Variable

SUMMARY_QUARTERS = (1, 2, 3, 4, 8, 12, 20, 40)
UNITS = "Per cent from the opening steady state; (pp) marks 100 times the difference. Rates are quarterly."


def panel_title(variable: Variable) -> str:
    return f"{variable.description} (pp)" if variable.deviation == "absolute" else variable.description


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """Frames hold fractions, never percentages. A part that the scenario did not ask for is None.

    `variables` and `parameters` are indexed by name. `levels`, `inputs` (shocks, and the parameters that move) and
    `simulation` (levels) are indexed by quarter. `moments` is indexed by variable.
    """

    name: str
    model: str
    variant: str
    label: str
    method: str
    scenario_text: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    show: tuple[str, ...]
    variables: pd.DataFrame
    parameters: pd.DataFrame
    levels: pd.DataFrame | None = None
    inputs: pd.DataFrame | None = None
    moments: pd.DataFrame | None = None
    moments_title: str = ""
    simulation: pd.DataFrame | None = None

    @property
    def title(self) -> str:
        return f"{self.name}: {self.model} ({self.variant})" if self.variant else f"{self.name}: {self.model}"

    @property
    def panels(self) -> Mapping[str, Variable]:
        return {name: Variable(*self.variables.loc[name, ["description", "deviation"]]) for name in self.show}

    def deviations_of(self, levels: pd.DataFrame) -> pd.DataFrame:
        rest = self.variables["steady_state"]
        return (levels - rest) / np.where((self.variables["deviation"] == "relative") & (rest != 0), rest.abs(), 1.0)

    @property
    def deviations(self) -> pd.DataFrame | None:
        """The path's deviations from the opening steady state."""
        return None if self.levels is None else self.deviations_of(self.levels)

    def summary(self) -> dict[str, pd.DataFrame]:
        """The shown variables in a few tables for reading, in percentages, by title."""
        shown = self.variables.loc[list(self.show)]
        names = pd.DataFrame({"variable": shown.index, "meaning": map(panel_title, self.panels.values())}, shown.index)
        rest = names.assign(meaning=shown["description"], level=shown["steady_state"])
        tables = {"Opening steady state": rest}
        if self.levels is not None:
            dates = [quarter for quarter in SUMMARY_QUARTERS if quarter <= len(self.levels)]
            path = self.deviations_of(self.levels).loc[dates].rename(index="Q{}".format)
            path.loc["long run"] = self.deviations_of(self.variables[["final_steady_state"]].T).iloc[0]
            tables[f"Path. {UNITS}"] = names.join(100 * path.T)
        if self.moments is not None:
            readable = self.moments.assign(standard_deviation=100 * self.moments["standard_deviation"])
            tables[self.moments_title] = names.join(readable.rename(columns=_heading))
        if self.simulation is not None:
            sample = (100 * self.deviations_of(self.simulation)).agg(["mean", "std", "min", "max"]).T
            tables[f"Simulation of {len(self.simulation)} quarters. {UNITS}"] = names.join(sample)
        return tables


def _heading(column: str) -> str:
    for stored, readable in (("sd_over_", "sd / sd "), ("correlation_with_", "corr. "), ("share_", "share ")):
        if column.startswith(stored):
            return readable + column.removeprefix(stored)
    return "sd, %" if column == "standard_deviation" else column
