"""What a result keeps of skill groups and of the grid. docs/results.md lists the arrays."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from demography.projection import by_year
from olg.households.interface import MEANS
from olg.results.solution import Solution
from olg_support.arrays import Floats

_OF_ANY = ("population", *MEANS, "earnings")
_OF_THE_GRID = ("paid_hours", "extra_taxes", "uninsured", "lump_sum", "saving", "at_top")


def group_arrays(solution: Solution, years: int) -> dict[str, Floats]:
    setting, members = solution.setting, solution.households.members
    classes = members[0].count_classes(setting.people.entrants.shape[1])
    names = _OF_ANY + _OF_THE_GRID * (setting.parameters.asset_points > 0)
    arrays = {name: np.zeros((len(members), years, setting.ages, classes)) for name in names}
    for stage, rows in solution.stages_within(range(years)):
        for index, member in enumerate(stage.households.members):
            member.write_means(rows.start, {name: it[index, rows.start : rows.stop] for name, it in arrays.items()})
    arrays["population"] *= setting.people.base_population

    assert setting.mix
    skills, first = setting.skills, setting.parameters.first_column
    given: dict[str, Iterable[Floats]] = {
        "wage": solution.skill_wages(),
        "working": [by_year(skill.careers["working"], years) for skill in skills],
        "survival": [skill.people.projection.survival[:, first:] for skill in skills],
        "efficiency": [skill.efficiency for skill in skills],
        "inheritance": [skill.inheritance for skill in skills],
        "profits": [skill.profits for skill in skills],
        "age_weight": setting.mix.age_shares,
        "weight": setting.mix.shares,
    }
    arrays |= {name: np.array([it[:years] for it in by_skill]) for name, by_skill in given.items()}
    return arrays | (_policies(solution, years) if setting.parameters.asset_points else {})


def _policies(solution: Solution, years: int) -> dict[str, Floats]:
    """The choices at every point of two cohorts: one that comes of age with the last news, and one in mid-life."""
    setting, members = solution.setting, solution.households.members
    cohorts, rows = setting.start + np.array([setting.ages - 1, setting.ages // 2]), range(setting.start, years)
    cohort, age = np.nonzero(np.isin(setting.rows_of(cohorts), rows))
    arrays: dict[str, Floats] = {}
    for skill, member in enumerate(members):
        for index, number in enumerate(cohorts.tolist()):
            for band, ages, choices in member.policies(number, rows):  # type: ignore[attr-defined]
                entries = np.flatnonzero((cohort == index) & (age >= ages.start))
                for name, values in choices.items():
                    shape = (len(age), len(members), member.count_classes(0), *values.shape[1:])
                    arrays.setdefault(f"policy_{name}", np.zeros(shape))[entries, skill, band] = values
    arrays["policy_mass"] *= setting.people.base_population
    places = [
        cohorts[cohort] + age + 1 - setting.ages,
        age,
        age < setting.cohorts["first_pension_age"][cohorts[cohort]],
    ]
    transition = setting.shocks.transition
    units = [member.space.unit for member in members]  # type: ignore[attr-defined]
    return arrays | {"policy_place": np.transpose(places), "transition": np.array(transition), "unit": np.array(units)}


def skills_table(solution: Solution, arrays: dict[str, Floats], years: int) -> pd.DataFrame:
    """A row for each year and skill, with its means for an adult."""
    setting, people = solution.setting, arrays["population"][:, :years]
    adults = people.sum(axis=(2, 3))
    means = {name: (people * arrays[name][:, :years]).sum(axis=(2, 3)) / adults for name in (*MEANS, "earnings")}
    employed = np.array([(skill.employed * skill.people.adults)[:years].sum(axis=1) for skill in setting.skills])
    columns = {
        "adults": adults,
        "share": adults / adults.sum(axis=0),
        "employment": employed * setting.people.base_population,
    }
    columns |= {"wage": means["earnings"] / means["hours"]} | means
    index = pd.MultiIndex.from_product(
        [setting.paths.years[:years], [it.name for it in setting.skills]], names=["year", "skill"]
    )
    return pd.DataFrame({name: values.T.ravel() for name, values in columns.items()}, index).reset_index()
