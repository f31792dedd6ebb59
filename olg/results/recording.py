"""Turns the solver's working arrays into a Result."""

from dataclasses import replace

import numpy as np
import pandas as pd

from demography.projection import by_year
from olg.economy.closure import INSTRUMENTS, MIX
from olg.results.groups import group_arrays, skills_table
from olg.results.plausibility import doubts
from olg.results.result import Result
from olg.results.solution import Solution
from olg_support.errors import InputError


def record(solution: Solution, name: str, last_year: int | None = None) -> Result:
    """The `Result` of a `solution`, called `name`, with no check, welfare or accounts.

    It has the years up to `last_year`, which is by default the last before the horizon.
    """
    result, setting = record_aggregates(solution, name, last_year), solution.setting
    years = len(result.population)
    persons, means = setting.people.households(0, years) * setting.people.base_population, solution.means(0, years)
    adults = persons.sum(axis=2)
    profiles = {"population": adults}
    for key, values in means.items():
        total = np.einsum("yat,yat->ya", values, persons)
        profiles[key] = np.divide(total, adults, out=np.zeros_like(total), where=adults > 0)
    profiles["wage"] = solution.wages()[:years]
    profiles["working"] = by_year(setting.careers["working"], years).copy()
    tables, groups = dict(result.tables), {}
    if setting.skills:
        earnings, hours = profiles.pop("earnings"), profiles["hours"]
        del means["earnings"], means["extra_taxes"], profiles["extra_taxes"]
        np.divide(earnings, hours, out=profiles["wage"], where=hours > 0)
        profiles["working"][:, : setting.working.shape[1]] = setting.working[:years]
        groups = group_arrays(solution, years)
        tables["skills"] = skills_table(solution, groups, years - 1)

    return replace(result, profiles=profiles, households={"population": persons} | means, tables=tables, groups=groups)


def record_aggregates(solution: Solution, name: str, last_year: int | None = None) -> Result:
    """As `record`, without the households' profiles, which take as long as a solve."""
    setting, paths = solution.setting, solution.setting.paths
    last_year = paths.horizon - 1 if last_year is None else last_year
    if not paths.first_year < last_year < paths.horizon:
        raise InputError(f"The last year reported, {last_year}, must lie before the horizon, {paths.horizon}.")
    years = last_year - paths.first_year + 2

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
        profiles={},
        households={},
        tables={"stages": _stages(solution), "convergence": _convergence(solution)},
        warnings=tuple(warnings_of(solution, last_year)),
    )


def warnings_of(solution: Solution, last_year: int | None = None) -> list[str]:
    sums, people = solution.households.sums, solution.setting.people
    insolvencies = [
        f"The news of {solution.setting.paths.years[row]} leaves "
        f"{sums['relieved'][row] * people.base_population:,.0f} people unable to repay their debts. The government "
        f"takes over {100 * sums['debt_relief'][row] / solution.outcomes['gdp'][row]:.3g}% of GDP of them."
        for row in np.flatnonzero(sums["relieved"])
    ]
    if (penniless := sums["penniless"] / solution.setting.given["adults"]).max() > 1e-4:
        insolvencies.append(
            f"In {'period ' * solution.setting.parameters.textbook}{solution.setting.paths.years[penniless.argmax()]}, "
            f"{penniless.max():.1%} of adults have neither assets nor income, and consume nothing. The mean welfare "
            "gains leave them out."
        )
    return [*insolvencies, *doubts(solution, last_year or solution.setting.paths.horizon - 1)]


def _stages(solution: Solution) -> pd.DataFrame:
    """A row for each set of expectations. Years that a closure lacks are zero."""
    has_mix = any(stage.setting.closure.instrument == MIX for stage in solution.stages())
    return pd.DataFrame(
        {
            "year": stage.year,
            "closure": stage.setting.closure.kind,
            "instrument": stage.setting.closure.instrument,
            "from": stage.setting.closure.start or 0,
            "by": stage.setting.closure.by or 0,
            "phase_in": stage.setting.closure.phase_in,
            "steps": stage.convergence.steps,
            "sweeps": stage.convergence.sweeps,
            "error": stage.convergence.errors[-1],
            "tolerance": stage.convergence.tolerance,
        }
        | {
            f"{name}_{part}": number
            for part, numbers in zip(("share", "cap"), stage.setting.closure.mix, strict=True)
            for name, number in zip(INSTRUMENTS, numbers, strict=True)
            if has_mix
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
