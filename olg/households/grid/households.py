"""One skill's grid households behind the interface."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from demography.projection import by_year
from olg.economy.parameters import USUAL_HOURS
from olg.economy.setting import Setting
from olg.households.grid import records
from olg.households.grid.bands import band_of_type, lives_of, space_of
from olg.households.grid.budgets import close_records, first_age_of, price_life
from olg.households.grid.distribution import carry_life, solve_cohorts
from olg.households.grid.policies import plan_life
from olg.households.grid.records import FLOWS, Band, Market, Scratch
from olg.households.interface import Households, Prices, Sample, Spread
from olg_support.arrays import Floats, Integers

MOST_AT_TOP = 1e-7  # of the adults in any year, before the grid grows
_MOST_GROWTH = 2  # times the points asked for
_FLOW_NAMES = FLOWS.names or ()
_PARTS = 4  # of the cohorts, for threads


class Past(NamedTuple):
    """What those who are adult bring into a year, from the oldest cohort to the youngest."""

    mass: Floats  # by [band, cohort, state, point], without the year's entrants
    earned: Floats  # by [band, cohort, age, state]; zero from that year on
    estates: float  # left by those who reached the last age
    productivity: float  # of that year, as expected
    planners: "GridHouseholds"


class Life(NamedTuple):
    """One band of one cohort, with every age kept. The next one overwrites its scratch."""

    band: int
    cohort: int
    first_age: int
    scratch: Scratch


class GridHouseholds(Households):
    def __init__(self, setting: Setting, opening: Past | None = None) -> None:
        super().__init__(setting, opening)
        self.lives = lives_of(setting)
        self.flows = np.zeros(self.lives.shape, FLOWS)
        self._use_points(opening.mass.shape[-1] if opening else setting.parameters.asset_points)
        self.earned = np.zeros((*self.lives.shape, len(self.space.transition)))
        if opening:
            self.earned[:, setting.start : setting.start + setting.ages] = opening.earned
        has_records = not setting.parameters.textbook
        self._records, self._implied_records = np.zeros((2, *self.earned[:, :, 0].shape))
        self.beliefs, self.implied = (
            it.reshape(-1)[: it.size * has_records] for it in (self._records, self._implied_records)
        )
        self.at_top = np.zeros(len(setting.given))

    def _use_points(self, points: int) -> None:
        self.space = space_of(self.setting, points)
        mass = self.opening.mass if self.opening else np.zeros((len(self.lives), 0, len(self.space.transition), points))
        self._opening_mass = np.pad(mass, [(0, 0)] * 3 + [(0, points - mass.shape[-1])])

    def band(self, index: int) -> Band:
        arrays = (self.lives, self._opening_mass, self._records, self.earned, self._implied_records, self.flows)
        return Band(self.setting.cohorts, *(array[index] for array in arrays))

    def scratch(self, keep: bool = False) -> Scratch:
        return Scratch.zeros(self.setting.ages, self.space, keep)

    @property
    def classes(self) -> Integers:
        return band_of_type(self.setting.parameters, self.setting.ages)

    def count_classes(self, types: int) -> int:
        return len(self.lives)

    def typical_hours(self) -> float:
        return USUAL_HOURS if self.setting.paths.from_data else 0.9 * self.setting.parameters.consumption_weight

    def owned(self) -> float:
        setting = self.setting
        present = by_year(setting.people.presence["present"], setting.start + 1)[-1, ::-1]
        held = self._opening_mass.sum(axis=(0, 2)) @ self.space.grid * self.space.unit
        return float(present @ held * self.opening.productivity) if self.opening else 1.0

    def start_from(self, nearby: Households | None, prices: Prices) -> None:
        """With no records nearby, they are those of usual hours at these wages."""
        if isinstance(nearby, GridHouseholds) and nearby._records.shape == self._records.shape:
            self._records[:] = nearby._records
            if nearby.setting.parameters.asset_points == self.setting.parameters.asset_points:
                self._use_points(max(len(nearby.space.grid), len(self.space.grid)))
            return
        setting, earned = self.setting, np.zeros(self.earned.shape[1:])
        ages = prices.wages.shape[1]
        wages = prices.wages[
            setting.rows_of(np.arange(len(earned))).clip(0, len(prices.wages) - 1)[:, :ages], range(ages)
        ]
        for index, life in enumerate(self.lives):
            usual = USUAL_HOURS * life["entrants"].cumsum(axis=1) * life["working"] * life["wage_factor"]
            earned[:, :ages] = (usual[:, :ages] * wages)[:, :, None] * (self.space.shares * self.space.levels)[:ages]
            band = self.band(index)._replace(earned=earned, implied=self._records[index])
            for cohort in range(len(earned) if self.beliefs.size else 0):
                close_records(self.space, band, cohort, np.empty((earned.shape[-1], 2))[:, 0])

    def is_cramped(self, share: float = 0.0) -> bool:
        can_grow = len(self.space.grid) < _MOST_GROWTH * self.setting.parameters.asset_points
        return can_grow and self.at_top[self.setting.start :].max() > max(share, MOST_AT_TOP)

    def widen(self) -> None:
        self._use_points(len(self.space.grid) + self.setting.parameters.asset_points // 8)
        self.at_top[:] = 0.0

    def respond(self, prices: Prices, spread: Spread = map) -> None:
        setting, cohorts = self.setting, np.arange(self.setting.start, len(self.setting.cohorts))
        self.face(prices)
        parts = np.array_split(cohorts, 1 if spread is map else _PARTS)[::-1]  # the short lives of the old come last

        def solve(task: int) -> None:
            band, some = self.band(task // len(parts)), parts[task % len(parts)]
            solve_cohorts(setting.constants, self.space, band, self.market, setting.start, some, self.scratch())

        self._implied_records[:, : setting.start] = self._records[:, : setting.start]
        list(spread(solve, range(len(self.lives) * len(parts))))
        self.add_up()

    def face(self, prices: Prices) -> None:
        gain = prices.revaluation and prices.revaluation / self.owned()
        self.market = Market(
            prices.calendar,
            self.setting.given,
            prices.wages,
            float(gain),
            self.opening.productivity if self.opening else 0.0,
        )

    def add_up(self) -> None:
        """Turn the cohorts' `flows` into sums by year."""
        setting, sums, years = self.setting, self.sums, len(self.sums)
        flows = by_year(self.flows.view((np.float64, len(_FLOW_NAMES))).sum(axis=0), years)
        present, died = (by_year(setting.people.presence[name], years) for name in ("present", "died"))
        by_age = dict(zip(_FLOW_NAMES, np.moveaxis(flows, 2, 0), strict=True))
        total = dict(zip(_FLOW_NAMES, np.einsum("ya,yaf->fy", present, flows), strict=True))
        for name in ("consumption", "assets", "saving", "extra_taxes", "uninsured", "destitute", "penniless"):
            sums[name] = total[name]
        sums["pensions"], sums["extra_hours"] = total["old_age"], total["hours"] - total["paid_hours"]
        if setting.parameters.textbook:
            sums["pensions"] = self.market.calendar["mean_pension"][setting.ages - 1 :][:years]
            sums["pensions"] *= (setting.people.adults * by_year(self.lives["benefit"][0], years)).sum(axis=1)
        self._estates = present[:, -1] * by_age["saving"][:, -1]
        sums["bequests"] = (died * by_age["assets"]).sum(axis=1) + np.r_[0.0, self._estates[:-1]]
        first_estates = self.opening.estates if self.opening else self._estates[0] / setting.given["growth"][0]
        sums["bequests"][setting.start] += first_estates
        working = slice(setting.working.shape[1])
        self.hours[:] = (present * by_age["paid_hours"])[:, working]
        self.hours_response[:] = (present * by_age["hours_response"])[:, working]
        self.at_top = total["at_top"] / setting.given["adults"]

    def each_priced_life(self, cohorts: range, bands: range | None = None) -> Iterator[Life]:
        scratch = self.scratch(keep=True)
        for index in range(len(self.lives)) if bands is None else bands:
            band = self.band(index)
            for cohort in cohorts:
                if (first := first_age_of(band, cohort)) < self.setting.ages:
                    price_life(self.setting.constants, self.space, band, self.market, cohort, scratch)
                    yield Life(index, cohort, first, scratch)

    def each_life(self, cohorts: range, bands: range | None = None) -> Iterator[Life]:
        """The last response once more, with every age kept."""
        for life in self.each_priced_life(cohorts, bands):
            self.plan(life)
            self.carry(life)
            yield life

    def risky_until(self, life: Life) -> int:
        return int(self.setting.cohorts["first_pension_age"][life.cohort])

    def plan(self, life: Life) -> None:
        plan_life(self.setting.constants, self.space, life.first_age, self.risky_until(life), life.scratch)

    def carry(self, life: Life) -> None:
        living, index = self._opening_mass[life.band], life.cohort - self.setting.start
        opening = living[index] if index < len(living) else np.zeros((0, 0))
        carry_life(self.space, opening, (life.first_age, self.setting.ages), self.risky_until(life), life.scratch)

    def closing_state(self, row: int) -> Past:
        ages = self.setting.ages
        mass = np.zeros((len(self.lives), ages, len(self.space.transition), len(self.space.grid)))
        for band, cohort, first_age, scratch in self.each_life(range(row, row + ages)):
            if (age := row + ages - 1 - cohort) >= first_age:
                mass[band, cohort - row] = scratch.mass[age]
                mass[band, cohort - row, :, 0] = np.maximum(
                    scratch.mass[age, :, 0] - scratch.states["entrants"][age], 0
                )
        is_past = np.arange(ages) < np.arange(ages)[::-1, None]
        earned = self.earned[:, row : row + ages] * is_past[:, :, None]
        if self.opening and row == self.setting.start:
            return Past(mass, earned, self.opening.estates, self.opening.productivity, self)
        return Past(mass, earned, float(self._estates[row - 1]), float(self.setting.given["productivity"][row]), self)

    def write_means(self, first: int, means: dict[str, Floats]) -> None:
        """By band in place of type, and for any of FLOWS."""
        count = len(means["hours"])
        flows = by_year(np.moveaxis(self.flows, 0, 2), first + count)[first:]
        for name, out in means.items():
            np.divide(flows[name], flows["population"], out=out, where=flows["population"] > 0)
        if "population" in means:
            present = by_year(self.setting.people.presence["present"], first + count)[first:, :, None]
            means["population"][:] = flows["population"] * present

    def samples(self, rows: range) -> Iterator[Sample]:
        setting = self.setting
        for band, cohort, first_age, scratch in self.each_life(range(rows.start, rows.stop + setting.ages - 1)):
            entry_row = cohort + 1 - setting.ages
            some = slice(max(first_age, rows.start - entry_row), min(setting.ages, rows.stop - entry_row))
            now, states = scratch.ages[some, None, None], scratch.states[some, :, None]
            present = setting.people.presence["present"][cohort, some, None, None]
            ages, calendar = np.arange(setting.ages)[some, None, None], self.market.calendar[cohort:][some, None, None]
            by_node = (scratch.nodes[some, :, records.SPENDING], *np.moveaxis(scratch.work[some], 2, 0))
            spending, hours, pay = (scratch.at_points(it, some) for it in by_node)
            row, people, wealth = entry_row + ages, present * scratch.mass[some], now["unit"] * self.space.grid
            inherited = self.lives["inheritance"][band, cohort, some, None, None] * calendar["inheritances"]
            income = now["working"] * pay + states["pension"] + states["lump_sum"] - inherited
            yield Sample("earnings", row, ages, people * now["working"], states["wage"] * hours)
            yield Sample("consumption", row, ages, people, spending / now["price"])
            yield Sample("income", row, ages, people, income + (calendar["gross_return"] - 1) * wealth)
            yield Sample("wealth", row, ages, people.sum(axis=1, keepdims=True), wealth)

    def policies(self, cohort: int, rows: range) -> Iterator[tuple[int, slice, dict[str, Floats]]]:
        """For each band, the ages that the cohort lives in `rows`, and its choices by [age, state, point]."""
        entry_row = cohort + 1 - self.setting.ages
        for band, _, first_age, scratch in self.each_life(range(cohort, cohort + 1)):
            some = slice(max(first_age, rows.start - entry_row), max(rows.stop - entry_row, 0))
            now, states = scratch.ages[some, None, None], scratch.states[some, :, None]
            saved = now["next_unit"] * self.space.saved
            choices = {
                "mass": scratch.mass[some] * self.setting.people.presence["present"][cohort, some, None, None],
                "assets": now["unit"] * self.space.grid,
                "consumption": scratch.at_points(scratch.nodes[some, :, records.SPENDING], some) / now["price"],
                "hours": scratch.at_points(scratch.work[some, :, records.HOURS], some) * (now["working"] > 0),
                "saving": scratch.at_points(saved, some),
                "income": states["pension"] + states["lump_sum"],
                "wage": states["wage"],
                "working": now["working"],
            }
            yield band, some, choices
