"""One number for the welfare of all cohorts: the mean of their gains over their discounted years of life."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from experiments.report.in_words import year_spans
from olg.results.solution import Solution
from olg.results.welfare import welfare_tables
from olg_support.errors import InputError


@dataclass(frozen=True)
class SocialWelfare:
    """Against `reference`, for all who are adult in some year from `from_year` to `last_year` and born by `born_by`."""

    reference: Solution
    from_year: int
    last_year: int
    discount: float
    born_by: int | None

    def cohorts(self, solution: Solution) -> pd.DataFrame:
        """By birth year, immigrants included: the `people`, their mean `gain`, and their `weight`, which sums to 1."""
        groups = welfare_tables(solution, self.reference, self.from_year, self.last_year)["welfare"]
        setting, births = solution.setting, groups["birth_year"].to_numpy()
        adult_in, present = births + setting.parameters.first_column, setting.people.presence["present"]
        cohort = adult_in - setting.paths.first_year + setting.ages - 1
        age = np.maximum(np.searchsorted(setting.adult_ages, groups["entry_age"]), self.from_year - adult_in)
        factor = (1 + self.discount) ** -setting.parameters.period_years
        years_left = np.cumsum((present * factor ** np.arange(setting.ages))[:, ::-1], axis=1)[:, ::-1]
        per_person = years_left[cohort, age] / present[cohort, age] * factor ** (adult_in - self.from_year)
        weight = groups["people"] * per_person
        sums = groups.assign(weight=weight, gain=weight * groups["gain"]).groupby("birth_year").sum()
        counted = sums["weight"] * (True if self.born_by is None else sums.index <= self.born_by)
        if not counted.any():
            raise InputError(f"born_by is {self.born_by}, but the oldest cohort was born in {births.min()}.")
        columns = {"people": sums["people"], "gain": sums["gain"] / sums["weight"], "weight": counted / counted.sum()}
        return pd.DataFrame(columns)

    def describe(self, reference_name: str) -> str:
        born = "" if self.born_by is None else f" and born by {self.born_by}"
        return (
            f'Welfare is the mean gain, as a share of consumption in "{reference_name}", of everyone who is adult '
            f"between {self.from_year} and {self.last_year}{born}. Each counts by their expected adult years from "
            f"{self.from_year} on, discounted at {100 * self.discount:g}% a year."
        )


def mean_gain(cohorts: pd.DataFrame) -> float:
    return float(cohorts["gain"] @ cohorts["weight"])


def who_loses(cohorts: pd.DataFrame) -> str:
    """A sentence on the cohorts whose loss would show in a table."""
    losers = cohorts[cohorts["gain"] <= -5e-5]
    if losers.empty:
        return "No cohort loses on average."
    births = ", ".join(year_spans(losers.index))
    return (
        f"Those born in {births} lose, and carry {losers['weight'].sum():.0%} of the weight. The largest loss is "
        f"{-losers['gain'].min():.2%} of consumption, for those born in {losers['gain'].idxmin()}."
    )
