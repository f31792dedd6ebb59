"""The yearly series from which the catalogue's formulas are worked out."""

from functools import cached_property

import numpy as np

from olg.economy.setting import Setting
from olg.results.variables import FORMULAS
from olg_support.arrays import Floats

OLD_AGE = 65  # the statisticians' threshold for the dependency ratio, whatever the retirement age


class Series:
    """Each attribute is an array by year: one of `known`, a variable of the catalogue, or an outcome of the blocks.

    `given` holds the exogenous values and `sums` the households' sums.
    """

    def __init__(self, setting: Setting, outcomes: np.ndarray, sums: np.ndarray, **known: Floats) -> None:
        self.given, self.sums, self.people = setting.given, sums, setting.people
        self._working, self._outcomes = setting.working, outcomes
        vars(self).update(known)

    def __getattr__(self, name: str) -> Floats:
        formula = FORMULAS.get(name)
        values = vars(self)[name] = formula(self) if formula else self._outcomes[name]
        return values

    @cached_property
    def deficit(self) -> Floats:
        return self.closing_debt - self.debt

    @cached_property
    def primary_surplus(self) -> Floats:
        return self.interest_rate * self.debt - self.deficit

    @cached_property
    def current_account(self) -> Floats:
        return self.sums["saving"] - self.closing_debt - self.foreign_assets

    @cached_property
    def net_exports(self) -> Floats:
        return self.gdp - self.consumption - self.government_consumption - self.investment_spending

    @cached_property
    def workers(self) -> Floats:
        return (self._working * self.people.adults[:, : self._working.shape[1]]).sum(axis=1)

    @cached_property
    def old(self) -> Floats:
        return self.people.projection.population[:, OLD_AGE:].sum(axis=1)

    @cached_property
    def emigrants(self) -> Floats:
        projection = self.people.projection
        return ((projection.population - projection.arrivals) * (1 / projection.staying - 1)).sum(axis=1)
