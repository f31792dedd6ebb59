"""Turns the solver's working arrays into a Result."""

import numpy as np
import pandas as pd

from olg.kernels.households import ASSETS, CONSUMPTION, HOURS, PENSION
from olg.result import Result
from olg.setting import by_year
from olg.solution import Solution
from olg_support.arrays import Floats
from olg_support.errors import InputError

_ENTRIES = {"consumption": CONSUMPTION, "hours": HOURS, "assets": ASSETS, "pension": PENSION}


def record(solution: Solution, name: str, last_year: int | None = None) -> Result:
    """The years up to `last_year`, which is by default the last before the horizon."""
    setting, paths = solution.setting, solution.setting.paths
    last_year = paths.horizon - 1 if last_year is None else last_year
    if not paths.first_year < last_year < paths.horizon:
        raise InputError(f"The last year reported, {last_year}, must lie before the horizon, {paths.horizon}.")
    years = last_year - paths.first_year + 2
    cohorts = years + setting.ages - 1

    persons = np.multiply(by_year(setting.people.households(), years), setting.people.base_population, order="C")
    households = {"population": persons} | {key: np.empty_like(persons) for key in _ENTRIES}
    rows = np.arange(cohorts)[:, None] + np.arange(setting.ages) - (setting.ages - 1)
    for block, lives in solution.lives_in_blocks(0, cohorts):
        cohort, age = np.nonzero((rows[block] >= 0) & (rows[block] < years))
        for key, entry in _ENTRIES.items():
            households[key][rows[block][cohort, age], age] = lives[cohort, entry, :, age]
    adults = persons.sum(axis=2)
    profiles = {"population": adults}
    for key in _ENTRIES:
        total = np.einsum("yat,yat->ya", households[key], persons)
        profiles[key] = np.divide(total, adults, out=np.zeros_like(total), where=adults > 0)
    profiles["wage"] = wages_by_age(solution)[:years]
    profiles["working"] = by_year(setting.careers["working"], years).copy()

    return Result(
        name=name,
        parameters=setting.parameters,
        first_year=paths.first_year,
        base_year=paths.base_year,
        last_year=last_year,
        horizon=paths.horizon,
        by_year={key: values[:years] for key, values in solution.aggregates.items()},
        inputs={key: np.array(paths[key][:years]) for key in (*paths.by_year, *paths.by_age)},
        population=setting.people.projection.population[:years],
        profiles=profiles,
        households=households,
        tables={"stages": _stages(solution), "convergence": _convergence(solution)},
        warnings=tuple(warnings_of(solution)),
    )


def wages_by_age(solution: Solution) -> Floats:
    """Gross wages by [year, adult age]; zero for ages that do not work."""
    setting = solution.setting
    working_ages = setting.working.shape[1]
    wages = np.zeros(setting.people.adults.shape)
    wages[:, :working_ages] = np.exp(solution.prices[:, :working_ages]) * (setting.working > 0)
    return wages * setting.given["productivity"][:, None]


def warnings_of(solution: Solution) -> list[str]:
    sums, people = solution.households.sums, solution.setting.people
    return [
        f"The news of {solution.setting.paths.years[row]} leaves "
        f"{sums['relieved'][row] * people.base_population:,.0f} people unable to repay their debts. The government "
        f"takes over {100 * sums['debt_relief'][row] / solution.outcomes['gdp'][row]:.3g}% of GDP of them."
        for row in np.flatnonzero(sums["relieved"])
    ]


def _stages(solution: Solution) -> pd.DataFrame:
    """A row for each set of expectations. Years that a closure lacks are zero."""
    return pd.DataFrame(
        {
            "year": stage.year,
            "closure": stage.setting.closure.kind,
            "instrument": stage.setting.closure.instrument,
            "from": stage.setting.closure.start or 0,
            "by": stage.setting.closure.by or 0,
            "steps": stage.convergence.steps,
            "sweeps": stage.convergence.sweeps,
            "error": stage.convergence.errors[-1],
            "tolerance": stage.convergence.tolerance,
        }
        for stage in solution.stages()
    )


def _convergence(solution: Solution) -> pd.DataFrame:
    return pd.DataFrame(
        {"year": stage.year, "sweep": sweep, "error": error}
        for stage in solution.stages()
        for sweep, error in enumerate(stage.convergence.errors, start=1)
        if np.isfinite(error)
    )
