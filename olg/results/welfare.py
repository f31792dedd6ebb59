"""Who gains: the consumption-equivalent variation of one solution over another."""

import numpy as np
import pandas as pd

from olg.economy.setting import Setting
from olg.results.solution import Solution


def _kind(setting: Setting) -> tuple[object, ...]:
    """Households must be of one kind, and on the grid in the same states."""
    p, shocks = setting.parameters, setting.shocks
    grid = p.asset_points and (p.asset_points, p.asset_top, p.entry_bands, len(shocks.levels))
    return [skill.name for skill in setting.skills], grid


def comparable(solution: Solution, reference: Solution) -> bool:
    """Whether two solutions follow the same people in the same units."""
    one, other = solution.setting, reference.setting
    return (
        np.array_equal(one.adult_ages, other.adult_ages)
        and _kind(one) == _kind(other)
        and (one.paths.first_year, one.paths.base_year) == (other.paths.first_year, other.paths.base_year)
        and np.array_equal(one.paths.opening_population, other.paths.opening_population)
    )


def welfare_gains(solution: Solution, reference: Solution, from_year: int, last_year: int) -> pd.DataFrame:
    """The share by which consumption in `reference` must rise, in every year from `from_year`, to match `solution`.

    There is a row for each birth year and age of entry that exists in both and is adult in some year from `from_year`
    to `last_year`. Both lives are weighed with the preferences and survival of `solution`, so the value of living
    longer is left out. `people` counts the households in the first of those years.

    Both are Solutions, from `Runner.solve`. `run` stores this frame, against the parent, as `Result.tables["welfare"]`.
    """
    return welfare_tables(solution, reference, from_year, last_year)["welfare"]


def welfare_tables(
    solution: Solution, reference: Solution, from_year: int, last_year: int, *, natives_only: bool = False
) -> dict[str, pd.DataFrame]:
    """`welfare_gains` as "welfare", and with skill groups the same for each as "welfare_by_skill"."""
    setting = solution.setting
    ages, first = setting.ages, from_year - setting.paths.first_year
    last = min(last_year - setting.paths.first_year + ages, len(reference.setting.cohorts))
    types = 1 if natives_only else min(setting.people.entrants.shape[1], reference.setting.people.entrants.shape[1])
    cohort, kind = np.nonzero(
        setting.people.entrants[first:last, :types] * reference.setting.people.entrants[first:last, :types]
    )
    first_age, cohort = np.maximum(kind, ages - 1 - cohort), first + cohort
    new, old = (
        [(stage.households, rows) for stage, rows in it.stages_within(range(first, last))]
        for it in (solution, reference)
    )
    gains, counted = solution.households.gains(new, old, cohort, kind)
    people = np.array(
        [
            group.entrants[cohort, kind] * group.presence["present"][cohort, first_age] * group.base_population
            for group in [skill.people for skill in setting.skills] or [setting.people]
        ]
    )
    people *= counted[: len(people)]
    entry_year = setting.paths.first_year + cohort + 1 - ages
    keys = {"birth_year": entry_year - setting.parameters.first_column, "entry_age": setting.adult_ages[kind]}
    if not setting.skills:
        return {"welfare": pd.DataFrame(keys | {"people": people[0], "gain": gains[0]})}
    everyone = np.where(np.isnan(gains[-1]), (people * gains[:-1]).sum(axis=0) / people.sum(axis=0), gains[-1])
    tables = {"welfare": pd.DataFrame(keys | {"people": people.sum(axis=0), "gain": everyone})}
    if len(setting.skills) > 1:
        groups = zip(setting.skills, people, gains, strict=False)
        by_skill = [
            pd.DataFrame({"skill": it.name} | keys | {"people": count, "gain": gain}) for it, count, gain in groups
        ]
        tables["welfare_by_skill"] = pd.concat(by_skill, ignore_index=True)
    return {name: table.dropna().reset_index(drop=True) for name, table in tables.items()}
