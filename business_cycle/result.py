"""The result of a scenario: plain tables, which need no model to be stored, printed or drawn."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from business_cycle.engine.model import Variable
from olg_support.markup import Card

SUMMARY_QUARTERS = (1, 2, 3, 4, 8, 12, 20, 40)
UNITS = "Per cent from the opening steady state; (pp) marks 100 times the difference. Rates are quarterly."


def panel_title(variable: Variable) -> str:
    return f"{variable.description} (pp)" if variable.deviation == "absolute" else variable.description


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """What `run_scenario` gives. Frames hold fractions, never percentages. A part that the run lacks is None.

    `variables` and `parameters` are indexed by name. `levels`, `inputs` (shocks, and the parameters that move) and
    `simulation` (levels) are indexed by quarter. `moments` is indexed by variable. `responses` holds deviations by
    shock and quarter, so `responses.loc["eg", "gdp"]` is one impulse response, and `shocks` has each impulse's size.
    `warnings` says what not to believe.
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
    responses: pd.DataFrame | None = None
    shocks: pd.DataFrame | None = None

    def __repr__(self) -> str:
        parts = [name for name in ("levels", "moments", "responses", "simulation") if getattr(self, name) is not None]
        return "\n".join([f"<Result {self.title}: {', '.join(parts)}>", *(f"Warning: {it}" for it in self.warnings)])

    def _repr_html_(self) -> str:
        card = Card(self.title)
        for warning in self.warnings:
            card.warning(warning)
        card.paragraph(" ".join([self.label, *self.notes]))
        for title, frame in self.summary().items():
            card.table(frame, title)
        for title, frame in self.response_summary().items():
            with card.folded(title):
                card.table(frame)
        return card.html()

    @property
    def title(self) -> str:
        """The scenario's name, the model and its variant. A name that only repeats the others is left out."""
        model = f"{self.model} ({self.variant})" if self.variant else self.model
        return model if self.name in (self.model, f"{self.model}-{self.variant}") else f"{self.name}: {model}"

    @property
    def panels(self) -> Mapping[str, Variable]:
        """The description and the kind of deviation of each variable in `show`."""
        return {name: Variable(*self.variables.loc[name, ["description", "deviation"]]) for name in self.show}

    def deviations_of(self, levels: pd.DataFrame) -> pd.DataFrame:
        """`levels`, such as `simulation`, as deviations from the opening steady state."""
        rest = self.variables["steady_state"]
        return (levels - rest) / np.where((self.variables["deviation"] == "relative") & (rest != 0), rest.abs(), 1.0)

    @property
    def deviations(self) -> pd.DataFrame | None:
        """The path's deviations from the opening steady state."""
        return None if self.levels is None else self.deviations_of(self.levels)

    @property
    def _names(self) -> pd.DataFrame:
        index = self.variables.loc[list(self.show)].index
        return pd.DataFrame({"variable": index, "meaning": map(panel_title, self.panels.values())}, index)

    def responses_by_shock(self) -> dict[str, pd.DataFrame]:
        """The shown variables' deviations by quarter, under a title that names the shock and its size."""
        if self.responses is None or self.shocks is None:
            return {}
        return {
            f"Responses to {description} ({name} = {size:g}, one standard deviation)": self.responses.loc[name][
                list(self.show)
            ]
            for name, description, size in self.shocks.itertuples()
            if size
        }

    def response_summary(self) -> dict[str, pd.DataFrame]:
        """Each of `responses_by_shock` in a few quarters, in percentages."""
        return {
            f"{title}. {UNITS}": self._names.join(100 * _in_brief(frame).T)
            for title, frame in self.responses_by_shock().items()
        }

    def summary(self) -> dict[str, pd.DataFrame]:
        """The shown variables' steady state, path, moments and simulation, in percentages, by title."""
        shown, names = self.variables.loc[list(self.show)], self._names
        rest = names.assign(meaning=shown["description"], level=shown["steady_state"])
        tables = {"Opening steady state": rest}
        if self.levels is not None:
            path = _in_brief(self.deviations_of(self.levels))
            path.loc["long run"] = self.deviations_of(self.variables[["final_steady_state"]].T).iloc[0]
            tables[f"Path. {UNITS}"] = names.join(100 * path.T)
        if self.moments is not None:
            readable = self.moments.assign(standard_deviation=100 * self.moments["standard_deviation"])
            tables[self.moments_title] = names.join(readable.rename(columns=_heading))
        if self.simulation is not None:
            sample = (100 * self.deviations_of(self.simulation)).agg(["mean", "std", "min", "max"]).T
            tables[f"Simulation of {len(self.simulation)} quarters. {UNITS}"] = names.join(sample)
        return tables


def _in_brief(path: pd.DataFrame) -> pd.DataFrame:
    return path.loc[[quarter for quarter in SUMMARY_QUARTERS if quarter <= len(path)]].rename(index="Q{}".format)


def _heading(column: str) -> str:
    for stored, readable in (("sd_over_", "sd / sd "), ("correlation_with_", "corr. "), ("share_", "share ")):
        if column.startswith(stored):
            return readable + column.removeprefix(stored)
    return "sd, %" if column == "standard_deviation" else column
