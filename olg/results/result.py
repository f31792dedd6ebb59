"""One run's results as plain arrays and pandas frames. This is what files store and reports read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module

import numpy as np
import pandas as pd

from olg.economy.parameters import Parameters
from olg.results.variables import AGGREGATES, PROFILES
from olg_support.arrays import Floats
from olg_support.errors import InputError, suggestion


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """One solved run, as `run` and `load_results` give it. Ratios and rates are fractions.

    `aggregates` is a frame of every variable by year, `profile` gives one by year and age, and `paths` holds the
    inputs. `tables` holds frames by name, such as "welfare" (by cohort, against the parent), "accounts" and "check".
    Read its `warnings` before you quote it. docs/variables.md lists every variable with its unit.

    It keeps its scenario's `name`, `parent`, `notes` and `scenario_text`, and the calibrated `parameters`. It was
    calibrated to `base_year`, solved to `horizon`, and is reported from `first_year` to `last_year`. `defaulted` names
    the parameters and paths that are newer than its file.

    The arrays behind the frames run one year past `last_year`, so that the last year can be checked too: `by_year`,
    `inputs`, `population` (persons by year and age), `profiles`, `households` (by age of entry too) and `groups` (by
    skill).

    >>> result = olg.run("spain-2024")
    >>> print(f"{result.aggregates.loc[2024, 'pensions_to_gdp']:.1%}")
    13.7%
    >>> hours_by_age = result.profile("hours").loc[2050]
    """

    name: str
    parameters: Parameters
    first_year: int
    base_year: int
    last_year: int
    horizon: int
    by_year: Mapping[str, Floats]  # olg.results.variables.AGGREGATES
    inputs: Mapping[str, Floats]  # the solver's paths as they turned out, by year or by [year, age from 0]
    population: Floats  # persons by [year, age from 0]
    profiles: Mapping[str, Floats]  # olg.results.variables.PROFILES by [year, adult age]
    households: Mapping[str, Floats]  # the same but wage and working, by [year, adult age, age of entry]
    tables: Mapping[str, pd.DataFrame]  # "stages", "convergence", and any of those in docs/results.md
    warnings: tuple[str, ...] = ()
    parent: str | None = None
    notes: str = ""
    scenario_text: str = ""
    defaulted: tuple[str, ...] = ()  # parameters and paths that are newer than its file, and so take their defaults
    groups: Mapping[str, Floats] = field(default_factory=dict)  # arrays by skill, and of the grid; see docs/results.md

    def __repr__(self) -> str:
        warned = f", {len(self.warnings)} warning{'s' * (len(self.warnings) > 1)}" if self.warnings else ""
        return f"Result({self.name!r}, {self.first_year}-{self.last_year}{warned})"

    def _repr_html_(self) -> str:
        # Words and printed units belong to the reports, which this package reaches only as its front door does.
        return import_module("experiments.report.card").result_html(self)

    @property
    def years(self) -> np.ndarray:
        """Those that the frames cover."""
        return np.arange(self.first_year, self.last_year + 1)

    @property
    def from_data(self) -> bool:
        """Whether its economy opens from data, and is not grown from 1950."""
        return "employment" in self.inputs

    @property
    def interest_rate_moves(self) -> bool:
        """Whether the interest rate is an outcome, and not just the path that was given."""
        return bool(self.parameters.closed or self.inputs["foreign_debt_premium"].any())

    @property
    def adult_ages(self) -> np.ndarray:
        """The ages that profiles cover."""
        p = self.parameters
        return p.first_adult_age + p.period_years * np.arange(self.population.shape[1] - p.first_column)

    @property
    def aggregates(self) -> pd.DataFrame:
        """Every aggregate, with a row for each year. One that is newer than a stored result is NaN."""
        missing = np.full(len(self.years), np.nan)
        return self._frame({**self.by_year, **{name: missing for name in AGGREGATES if name not in self.by_year}})

    @property
    def paths(self) -> pd.DataFrame:
        """The input paths that do not vary by age. The closure's instrument is shown as planned, before adjustment."""
        return self._frame({name: values for name, values in self.inputs.items() if values.ndim == 1})

    def profile(self, name: str, entry_age: int | None = None) -> pd.DataFrame:
        """A frame by year (rows) and adult age (columns): the mean over all, or for those who entered at `entry_age`.

        `name` is "consumption", "hours", "assets", "pension", "wage", "working" or "population". Natives enter at the
        first adult age. Where no such household exists, a variable for each person is NaN.
        """
        if name not in PROFILES:
            raise InputError(f'There is no profile "{name}". {suggestion(name, PROFILES)}')
        values = self.profiles[name]
        if entry_age is not None and name not in ("wage", "working"):
            self.require_households()
            entry_ages = self.adult_ages[: self.households[name].shape[2]]
            if entry_age not in entry_ages:
                raise InputError(f'In "{self.name}" people enter at ages {entry_ages[0]} to {entry_ages[-1]} only.')
            kind = int(np.searchsorted(entry_ages, entry_age))
            values = self.households[name][:, :, kind]
            if name != "population":
                values = np.where(self.households["population"][:, :, kind] > 0, values, np.nan)
        years, ages = pd.Index(self.years, name="year"), pd.Index(self.adult_ages, name="age")
        return pd.DataFrame(values[: len(years)], years, ages)

    def require_households(self) -> None:
        """Raise InputError if it was loaded without its arrays by age of entry."""
        if not self.households:
            raise InputError(f'"{self.name}" was loaded without its households. Load it with households=True.')

    def _frame(self, columns: Mapping[str, Floats]) -> pd.DataFrame:
        years = pd.Index(self.years, name="year")
        return pd.DataFrame({name: values[: len(years)] for name, values in columns.items()}, years)
