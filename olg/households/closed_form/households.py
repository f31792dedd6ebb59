"""The closed-form households behind the interface: their sums by year, and their lives cohort by cohort."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np

from olg.economy.setting import Setting
from olg.households.closed_form import records
from olg.households.closed_form.cohorts import add_lanes
from olg.households.closed_form.past import Past
from olg.households.closed_form.records import Output, Population, Scratch
from olg.households.interface import Households, Prices, Spread
from olg.lanes import WIDTH, aligned, exponentiate, in_lanes, logs_of
from olg_support.arrays import Floats, Integers

_ENTRIES = {name: getattr(records, name.upper()) for name in ("consumption", "hours", "earnings", "pension", "assets")}
_COHORTS_AT_A_TIME = 32
_NO_LIVES = np.empty((0, 0, 0, 0))


class ClosedFormHouseholds(Households):
    """A sweep is too short to gain from threads, so these households use none."""

    opening: Past | None

    def __init__(
        self,
        setting: Setting,
        opening: Past | None,
        accrual: Floats,
        year: np.dtype,
        powers: tuple[float, float, float],
    ) -> None:
        """The living keep their assets, and their past earnings count for a pension under the law now expected: at
        `accrual`, by [living cohort, age]. `powers` are those of patience, of work patience and of the wage."""
        super().__init__(setting, opening)
        self._powers, types = powers, setting.people.entrants.shape[1]
        self._inherited: dict[str, Floats] = {}
        if opening:
            self._inherited = {"assets": opening.assets[:, :types], "rights": opening.weighted_earnings(accrual, types)}
        self._space: tuple[Population, np.ndarray, Output, Scratch] | None = None
        self._years = np.zeros(len(setting.given) + 2 * (setting.ages - 1), year)
        self._wages = self._wage_powers = np.ones(self.hours.shape)

    def _population_of(self, first: int, last: int) -> Population:
        """The cohorts in this range, and some around it that fill its blocks."""
        setting, people = self.setting, self.setting.people
        some = slice(first - first % WIDTH, min(last + -last % WIDTH, len(setting.cohorts)))
        first, count = max(some.start, setting.start), some.stop - some.start
        households = np.zeros((count + -count % WIDTH, people.entrants.shape[1]), records.HOUSEHOLD)
        ahead = households[first - some.start : count]
        ahead["mass"] = people.entrants[first : some.stop]
        for name, table in self._inherited.items():
            own = table[first - setting.start :][: len(ahead)]
            ahead[name][: len(own), : own.shape[1]] = own
        patience = in_lanes(people.alive[some])
        work_patience, logs = aligned(patience.shape, patience.dtype, np.empty), logs_of(patience.view(float))
        logs += np.log(setting.parameters.discount_factor) * np.arange(setting.ages).repeat(WIDTH)
        exponentiate(logs, self._powers[0], patience.view(float))
        exponentiate(logs, self._powers[1], work_patience.view(float))
        cohorts = setting.cohorts[some].astype([(name, float) for name in setting.cohorts.dtype.names or ()])
        return Population(
            some.start, in_lanes(cohorts), in_lanes(setting.careers[some]), in_lanes(people.presence[some]), patience,
            work_patience, in_lanes(households), aligned((len(patience), ahead.shape[1]), records.PLAN),
            self._pensions(some),
        )  # fmt: skip

    def _pensions(self, cohorts: slice) -> np.ndarray:
        return _NO_LIVES

    def release(self) -> None:
        self._space = None

    @abstractmethod
    def _value_years(self, calendar: np.ndarray) -> None:
        """Fill `_years`."""

    @abstractmethod
    def _solve_cohorts(self, *arguments: Any) -> None:
        """Call the kind's kernel, whose last arguments these are."""

    def _working_space(self, first: int, last: int, lives: Floats) -> tuple[Population, np.ndarray, Output, Scratch]:
        population, ages = self._population_of(first, last), self.setting.ages
        years = in_lanes(self._years[population.first :][: len(population.cohorts) * WIDTH + ages], 1)
        sums = aligned((0 if lives.size else len(self._years),), records.YEAR_SUMS)
        return population, years, Output(sums, self.hours, self.hours_response, lives), Scratch.zeros(ages)

    def respond(self, prices: Prices, spread: Spread = map) -> None:
        setting, start, self._wages = self.setting, self.setting.start, prices.wages
        self._value_years(prices.calendar)
        exponentiate(prices.log_wages[start:], self._powers[2], self._wage_powers[start:])
        if self._space:
            in_lanes(self._years[self._space[0].first :], 1, self._space[1])
            self._space[2].sums.view(float).fill(0.0)
        self._space = self._space or self._working_space(start, len(setting.cohorts), _NO_LIVES)
        self._solve_cohorts(setting.constants, self._wages, self._wage_powers, *self._space)
        add_lanes(self._space[2].sums, self._years, start, self.sums)

    def lives(self, first: int, last: int) -> Floats:
        """From the start on, by [cohort - first, entry, type, age], of cohorts that have not died before it."""
        setting, before = self.setting, first % WIDTH
        count, types = before + last - first + -last % WIDTH, setting.people.entrants.shape[1]
        lives = np.zeros((count, records.LIFE_ENTRIES, types, setting.ages))
        self._solve_cohorts(setting.constants, self._wages, self._wage_powers, *self._working_space(first, last, lives))
        return lives[before : before + last - first]

    def closing_state(self, row: int) -> Past:
        years = row - self.setting.start if self.opening else self.setting.ages
        return Past.of(self.lives(row, row + self.setting.ages), years, self.opening)

    def _some_lives(self, first: int, last: int) -> Iterator[tuple[int, Floats]]:
        """`lives` a few cohorts at a time, to spare memory. Each lot comes with its first cohort."""
        for begin in range(first, last, _COHORTS_AT_A_TIME):
            yield begin, self.lives(begin, min(begin + _COHORTS_AT_A_TIME, last))

    def write_means(self, first: int, means: dict[str, Floats]) -> None:
        count, ages, types = means["hours"].shape
        for begin, lives in self._some_lives(first, first + count + ages - 1):
            rows = self.setting.rows_of(np.arange(begin, begin + len(lives))) - first
            cohort, age = np.nonzero((rows >= 0) & (rows < count))
            for name in means.keys() & _ENTRIES.keys():
                means[name][rows[cohort, age], age, : lives.shape[2]] = lives[cohort, _ENTRIES[name], :types, age]

    def _lives_counted(
        self, cohort: Integers, kind: Integers, rows: range, judge: Setting
    ) -> Iterator[tuple[slice, Floats, Floats]]:
        """Some of these households at a time: their lives, and the weight of each age that they live in `rows`."""
        setting, ages = self.setting, np.arange(self.setting.ages)
        for begin, lives in self._some_lives(rows.start, min(rows.stop + setting.ages - 1, cohort.max(initial=0) + 1)):
            some = slice(*np.searchsorted(cohort, [begin, begin + len(lives)]))
            when = setting.rows_of(cohort[some])
            counted = (ages >= kind[some, None]) & (when >= rows.start) & (when < rows.stop)
            weights = counted * judge.people.alive[cohort[some]] * judge.parameters.discount_factor**ages
            # A type that these expectations lack enters only later, so none of its years is counted.
            yield some, lives[cohort[some] - begin, :, np.minimum(kind[some], lives.shape[2] - 1)], weights
