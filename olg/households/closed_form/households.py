"""The closed-form households behind the interface: their sums by year, and their lives cohort by cohort."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from olg.economy.records import COHORT
from olg.economy.setting import Setting
from olg.households.closed_form import records
from olg.households.closed_form.past import Past
from olg.households.closed_form.records import Output, Population, Scratch, Workspace
from olg.households.closed_form.survival import survival_in_lanes
from olg.households.interface import Households, Prices, Spread
from olg.kernels import record_type
from olg.lanes import WIDTH, aligned, in_columns, in_lanes
from olg_support.arrays import Floats, Integers
from olg_support.repeating import repeating

_ENTRIES = ("consumption", "hours", "earnings", "pension", "assets")  # in the order of `records`
_COHORTS_AT_A_TIME = 32
_COHORT_IN_FLOATS = record_type(*COHORT.names or ())
_NOTHING = np.empty((0, 0, 0))


class ClosedFormHouseholds(Households):
    """A sweep is too short to gain from threads, so these households use none."""

    opening: Past | None
    _solve_cohorts: Callable[..., None]  # the kind's kernel
    _own_arguments: tuple[Any, ...] = ()  # which it takes first
    _calendar: np.ndarray  # of the last response, as are the next
    _log_wages: Floats

    def __init__(
        self, setting: Setting, opening: Past | None, accrual: Floats, year: np.dtype, powers: tuple[float, float]
    ) -> None:
        """The living keep their assets, and their past earnings count for a pension under the law now expected: at
        `accrual`, by [living cohort, age]. `powers` are those of patience and of work patience."""
        super().__init__(setting, opening)
        self._year, self._powers, types = year, powers, setting.people.entrants.shape[1]
        self._inherited: dict[str, Floats] = {}
        if opening:
            self._inherited = {"assets": opening.assets[:, :types], "rights": opening.weighted_earnings(accrual, types)}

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
        blocks, by_block = slice(some.start // WIDTH, -(-some.stop // WIDTH)), in_lanes(households)
        shared = survival_in_lanes(people, setting.parameters.discount_factor, self._powers)
        presence, patience, work_patience = (table[blocks] for table in shared)
        cohorts = setting.cohorts[some].view(np.int64).astype(float).view(_COHORT_IN_FLOATS)
        return Population(
            some.start, in_lanes(cohorts), in_lanes(setting.careers[some]), presence, patience, work_patience, by_block,
            aligned(by_block.shape, records.PLAN), self._pensions(some),
        )  # fmt: skip

    def _pensions(self, cohorts: slice) -> np.ndarray:
        return _NOTHING

    def learnt(self) -> tuple[tuple[float, float], np.ndarray]:
        return self._powers, self._for_sweeps[1].population.plans

    def recall(self, learnt: tuple[tuple[float, float], np.ndarray]) -> None:
        """A plan's two levels only ever move together, so they must start as the same power of one another."""
        (powers, earlier), (_, plans) = learnt, self.learnt()
        if powers == self._powers and earlier.shape == plans.shape:
            plans.view(float)[:] = earlier.view(float)
            plans["is_settled"] = 0  # these households may never take the short cut

    def release(self) -> None:
        super().release()
        vars(self).pop("_for_sweeps", None)

    @cached_property
    def _for_sweeps(self) -> tuple[Callable[..., None], Workspace]:
        return repeating(self._solve_cohorts), self._workspace(self.setting.start, len(self.setting.cohorts))

    def _workspace(
        self, first: int, last: int, lives: Mapping[str, Floats] | None = None, offset: int = 0, skew: int = 0
    ) -> Workspace:
        """For a range of cohorts. With no `lives`, it is for sweeps. `Output` explains the rest."""
        setting, positions = self.setting, len(self.setting.cohorts) + self.setting.ages - 1  # of the calendar
        entries = tuple((lives or {}).get(name, _NOTHING) for name in _ENTRIES)
        assert all(it.shape[1] in (0, setting.ages) for it in entries)  # the kernel checks no index
        sums = aligned((positions if lives is None else 0,), records.YEAR_SUMS)
        response = self.hours_response if lives is None else self.hours[:0]
        output = Output(sums, self.sums, self.hours, response, entries, offset, skew)
        years, sliding = in_columns(self._year, positions)
        population, scratch = self._population_of(first, last), Scratch.zeros(setting.ages)
        return Workspace(setting.start, population, years, sliding, output, scratch)

    def _arguments(self, space: Workspace) -> tuple[Any, ...]:
        return *self._own_arguments, self.setting.constants, self._calendar, self._log_wages, space

    def _solve(self, space: Workspace) -> None:
        self._solve_cohorts(*self._arguments(space))

    def respond(self, prices: Prices, spread: Spread = map) -> None:
        self._calendar, self._log_wages = prices.calendar, prices.log_wages
        solve, space = self._for_sweeps
        solve(*self._arguments(space))

    def lives(self, first: int, last: int, names: Sequence[str] = _ENTRIES) -> Floats:
        """From the start on, by [cohort - first, entry, type, age], of cohorts that have not died before it."""
        lives = np.zeros((len(names), last - first, self.setting.ages, self.setting.people.entrants.shape[1]))
        self._solve(self._workspace(first, last, dict(zip(names, lives, strict=True)), first))
        return lives.transpose(1, 0, 3, 2)

    def closing_state(self, row: int) -> Past:
        years = row - self.setting.start if self.opening else self.setting.ages
        lives = self.lives(row, row + self.setting.ages, ("assets", "earnings"))
        return Past.of(lives[:, 0], lives[:, 1], years, self.opening)

    def write_means(self, first: int, means: dict[str, Floats]) -> None:
        entry = first + self.setting.ages - 1  # the cohort that comes of age in that row
        self._solve(self._workspace(first, entry + len(means["hours"]), means, entry, skew=1))

    def _lives_counted(
        self, cohort: Integers, kind: Integers, rows: range, judge: Setting
    ) -> Iterator[tuple[slice, Floats, Floats]]:
        """Some of these households at a time: their consumption and hours, and the weight of each age in `rows`."""
        setting, ages = self.setting, np.arange(self.setting.ages)
        last = min(rows.stop + setting.ages - 1, cohort.max(initial=0) + 1)
        for begin in range(rows.start, last, _COHORTS_AT_A_TIME):
            lives = self.lives(begin, min(begin + _COHORTS_AT_A_TIME, last), _ENTRIES[: records.HOURS + 1])
            some = slice(*np.searchsorted(cohort, [begin, begin + len(lives)]))
            when = setting.rows_of(cohort[some])
            counted = (ages >= kind[some, None]) & (when >= rows.start) & (when < rows.stop)
            weights = counted * judge.people.alive[cohort[some]] * judge.parameters.discount_factor**ages
            # A type that these expectations lack enters only later, so none of its years is counted.
            yield some, lives[cohort[some] - begin, :, np.minimum(kind[some], lives.shape[2] - 1)], weights
