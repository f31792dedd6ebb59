"""All that the rest of the model knows of households.

Prices and an opening state go in. Sums by year and age, the local response of hours and a closing state come out.
Rows count years from the first, ages count from the first adult one, and a type is an age of entry. Cohort `c` has
age `j` in row `c + j - (ages - 1)`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from olg.economy.setting import Setting
from olg.kernels import record_type
from olg_support.arrays import Floats, Integers

# A year's prices, after every tax. In them the budget of someone who works `h` at the gross wage `w` is [5], (H1)
#     consumer_price * c + a' = gross_return * a + net_wage_share * w * h + pension_factor * pension + lump_sum
# A pension in payment grows with `pension_index`. Survivors' and disability pensions are `Setting.benefits` times the
# `mean_pension`. `taste` multiplies the utility of consumption. `row` is the nearest row of the paths.
# `profits` and `inheritances` are parts of the lump sum, and `contribution_rate` is part of what earnings lose.
CALENDAR = record_type(
    "consumer_price gross_return net_wage_share pension_factor lump_sum pension_index mean_pension productivity",
    "taste profits inheritances usual_earnings contribution_rate interest_rate",
    integers="row",
)

# Sums over all households in one year. `assets` open the year with the living, `bequests` open it with those who have
# just died, and `saving` closes it. `pensions` are those for old age, before the pension factor. The government pays
# `debt_relief` for the `relieved`, whom news has made insolvent. The `destitute` cannot consume: no equilibrium.
# `extra_hours` are the hours worked less those counted in `Households.hours`. `extra_taxes` are the taxes on earnings
# beyond the flat rates, and `uninsured` the earnings above the ceiling. The redistribution authority closes the year
# with `authority_debt`. The `penniless` have neither assets nor income.
SUMS = record_type(
    "consumption pensions assets bequests saving debt_relief relieved destitute",
    "extra_hours extra_taxes uninsured authority_debt penniless",
)

MEANS = ("consumption", "hours", "assets", "pension")

Spread = Callable[[Callable[[int], None], range], Iterable[None]]  # `map`, perhaps over several threads
Stages = Sequence[tuple["Households", range]]  # whose plans were carried out in which rows, in order


class Prices(NamedTuple):
    """What `Households.respond` is given. `calendar` has a record of prices after tax for each year.

    `wages` and `log_wages` are gross and over productivity, by [row, working age]. `revaluation` is the gain on the
    firm's shares from news.
    """

    calendar: np.ndarray  # CALENDAR, so long that cohort `c` lives through `calendar[c : c + ages]`
    wages: Floats  # gross and over productivity, by [row, working age]
    log_wages: Floats
    revaluation: float = 0.0  # the gain on the firm's shares from news, paid in proportion to positive assets


class Sample(NamedTuple):
    """Part of the distribution of "earnings", "consumption", "income" or "wealth". Its arrays broadcast together."""

    name: str
    rows: Integers
    ages: Integers
    people: Floats
    values: Floats


class Households(ABC):
    """Every living and future household of one transition. Subclass it for a kind of your own, for `SolverOptions`.

    `setting` is all that the solver takes as given, and `opening` is an earlier `closing_state`. With none, those
    already adult in the first year have lived through the calendar's earlier years. docs/architecture.md works through
    an example.
    """

    members: tuple["Households", ...] = ()  # one for each skill, if there are skills

    def __init__(self, setting: Setting, opening: Any = None) -> None:
        self.setting, self.opening = setting, opening
        self.sums = np.zeros(len(setting.given), SUMS)
        # The sum over each column of wages, by row. An hour counts in proportion to its wage over the column's.
        self.hours = np.zeros(setting.working.shape)
        # Unknowns of the households' own, in units of earnings: `respond` takes `beliefs` as given and fills
        # `implied`, and the solver brings the two together.
        self.beliefs, self.implied = np.zeros((2, 0))

    @cached_property
    def hours_response(self) -> Floats:
        """The slope of `hours` in that age's log net wage at constant marginal utility: hours times their Frisch
        elasticity. It only steers the solver, so a rough one costs sweeps and no accuracy."""
        return np.zeros(self.hours.shape)

    @abstractmethod
    def respond(self, prices: Prices, spread: Spread = map) -> None:
        """Fill `sums`, `hours` and `hours_response` at these `prices`, from the row `setting.start` on.

        All else reports on this call. `spread` is `map`, perhaps over several threads.
        """

    @abstractmethod
    def closing_state(self, row: int) -> Any:
        """What those who are adult in `row` bring into it, in any form that this class takes as `opening`."""

    @abstractmethod
    def write_means(self, first: int, means: dict[str, Floats]) -> None:
        """Fill `means` for one household by [row - `first`, age, type], for the types that exist here."""

    def start_from(self, nearby: "Households | None", prices: Prices) -> None:
        """Guess `beliefs` from those `nearby` and the first `prices`, before the first response."""
        return

    def learnt(self) -> Any:
        """Before `release`: whatever would shorten the first response of the same cohorts to similar prices."""
        return [member.learnt() for member in self.members]

    def recall(self, learnt: Any) -> None:
        """Take what households of this class have `learnt`, before the first response."""
        for member, own in zip(self.members, learnt, strict=False):
            member.recall(own)

    def release(self) -> None:
        """Free any working space, once the equilibrium is found. Everything must still work afterwards."""
        vars(self).pop("hours_response", None)
        for member in self.members:
            member.release()

    def is_cramped(self, share: float = 0.0) -> bool:
        """Whether over this `share` of adults last met a bound of the method that `widen` can move."""
        return False

    def widen(self) -> None:
        """Move the bound that `is_cramped` reports."""
        raise NotImplementedError

    def owned(self) -> float:
        """The positive assets that open the first year. They share any revaluation."""
        return 1.0

    @property
    def classes(self) -> Integers:
        """For each type, where it stands in `write_means`. Types that are solved as one share a class."""
        return np.arange(self.setting.ages)

    def count_classes(self, types: int) -> int:
        """How many `classes` the first so many `types` fall into."""
        return types

    def samples(self, rows: range) -> Iterator[Sample]:
        """Everyone who is adult in `rows`. Earnings are those of one person at work, and income is after tax."""
        raise NotImplementedError(f"{type(self).__name__} does not measure inequality.")

    def typical_hours(self) -> float:
        """A worker's hours, roughly. The first guess of prices starts from them."""
        return 1 / 3

    def gains(self, stages: Stages, reference: Stages, cohort: Integers, kind: Integers) -> Floats:
        """The welfare gain of `stages` over `reference` as this one judges it, above the share of households it counts.

        There is a column for each `cohort`, in ascending order, and its `kind`, the type. With skills each of the two
        has a row for each.
        """
        new, old = ([it.utility(cohort, kind, rows, self.setting) for it, rows in each] for each in (stages, reference))
        return np.array([[self.gain(np.sum(new, axis=0), np.sum(old, axis=0))], [np.ones(len(cohort))]])

    def utility(self, cohort: Integers, kind: Integers, rows: range, judge: Setting) -> Floats:
        """What each `cohort` of type `kind` enjoys in `rows`, by the preferences and survival of `judge`.

        It adds up over rows.
        """
        raise NotImplementedError(f"{type(self).__name__} does not measure welfare.")

    def gain(self, utility: Floats, reference: Floats) -> Floats:
        """The share by which consumption must rise in every year to turn the `reference` utility into `utility`."""
        raise NotImplementedError(f"{type(self).__name__} does not measure welfare.")
