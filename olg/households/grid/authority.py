"""Auerbach and Kotlikoff's redistribution authority, for one skill's households (R9).

It pays each living adult the lump sum that restores their old utility, state by state. Each band of each cohort whose
members enter later, as natives or as immigrants, gets a given gift in the years of a schedule.
"""

import numpy as np

from olg.households.grid.budgets import add_up_life, close_records
from olg.households.grid.households import GridHouseholds, Life, Past
from olg.households.grid.policies import locate
from olg.households.grid.records import ASSETS
from olg.households.grid.values import UTILITY, straighten, value_entry
from olg.households.grid.welfare import Worth, worth_of
from olg.households.interface import Prices
from olg_support.arrays import Floats

# A levy on those with no assets lies below the nodes. Each round moves the lowest node to the last round's levy.
_FIRST_LEVY, _ROUNDS = 0.1, 3  # the first is in periods of earnings


class Authority:
    """`old` has the utility, its fixed part and the horizon that later entrants had to expect without the news, each
    summed over them by [band, cohort - start]."""

    def __init__(self, households: GridHouseholds, past: Past, pays_penniless: bool) -> None:
        self.households, self._pays_penniless, setting = households, pays_penniless, households.setting
        self._cohorts, self._targets = range(setting.start, len(setting.cohorts)), dict[tuple[int, int], Floats]()
        self._entrants = np.zeros((*households.lives.shape, len(households.space.transition)))  # by state too
        self.old = np.zeros((3, len(households.lives), len(self._cohorts)))
        for life in past.planners.each_life(self._cohorts):
            band, cohort, age_now = life.band, life.cohort, setting.cohorts["first_age"][life.cohort]
            ages = range(max(age_now, life.first_age), setting.ages)
            worth = worth_of(past.planners, life, ages, None, past.planners)
            if ages.start == age_now > 0:
                self._targets[band, cohort] = worth.values[UTILITY]
            later = slice(max(ages.start, age_now + (age_now > 0)), None)
            present = households.lives["entrants"][band, cohort] * setting.people.presence["present"][cohort]
            shares = households.space.shares[np.minimum(np.arange(setting.ages), households.risky_until(life))]
            entrants = self._entrants[band, cohort]
            entrants[later] = present[later, None] * shares[later]
            on_entry = worth.on_entry[:, entrants > 0] @ entrants[entrants > 0]
            self.old[:, band, cohort - setting.start] = *on_entry, entrants.sum(axis=1) @ worth.horizons

    def respond(self, prices: Prices, gifts: Floats, schedule: Floats) -> tuple[float, Floats, Floats]:
        """The households' response to `gifts` by [band, cohort - start], times `schedule` by [cohort - start, age].

        Return the sum paid to the living at once, and later entrants' utility and roughly its slope in the gift.
        """
        own, setting = self.households, self.households.setting
        own.face(prices)
        paid, (utility, slope) = 0.0, np.zeros((2, *gifts.shape))
        for life in own.each_priced_life(self._cohorts):
            band, cohort, first_age, scratch = life
            place, is_living = (band, cohort - setting.start), (band, cohort) in self._targets
            scratch.states["lump_sum"] += gifts[place] * schedule[place[1], :, None]
            worth = self._compensate(life) if is_living else self._plan(life)
            own.carry(life)
            if is_living:
                paid += self._pay(life)
            entrants = self._entrants[band, cohort]
            utility[place], slope[place] = value_entry(entrants, worth.on_entry[UTILITY], schedule[place[1]], scratch)
            add_up_life(setting.constants, own.band(band), own.market, cohort, (first_age, setting.ages), scratch)
            close_records(own.space, own.band(band), cohort, scratch.wants[:, 0])
        own.add_up()
        return paid, utility, slope

    def _plan(self, life: Life) -> Worth:
        own = self.households
        own.plan(life)
        return worth_of(own, life, range(life.first_age, own.setting.ages), None, own)

    def _compensate(self, life: Life) -> Worth:
        """Let each point choose as it would with the assets that give its old utility."""
        own, scratch, age = self.households, life.scratch, life.first_age
        now, states, old = scratch.ages[age], scratch.states[age], self._targets[life.band, life.cohort]
        sought = np.pad(old, ((0, 0), (0, len(own.space.grid) - old.shape[1])), "edge")
        straighten(own.setting.constants, scratch.ages, age, sought.reshape(-1), False)
        is_unpaid = (states["pension"] + states["lump_sum"] == 0) & (now["working"] == 0 and not self._pays_penniless)
        states["lowest"] = -_FIRST_LEVY * own.setting.parameters.period_years * now["unit"]
        for _ in range(_ROUNDS):
            worth = self._plan(life)
            unpaid = scratch.lower[age, is_unpaid, 0], scratch.beyond[age, is_unpaid, 0]
            locate(worth.at_nodes[UTILITY], sought, scratch.lower[age], scratch.beyond[age])
            scratch.lower[age, is_unpaid, 0], scratch.beyond[age, is_unpaid, 0] = unpaid
            states["lowest"] = np.minimum(scratch.at_points(scratch.nodes[age, :, ASSETS], age)[:, 0], 0.0)
        return worth

    def _pay(self, life: Life) -> float:
        own, scratch, age = self.households, life.scratch, life.first_age
        now, states = scratch.ages[age], scratch.states[age]
        lacking = scratch.at_points(scratch.nodes[age, :, ASSETS], age) - now["unit"] * own.space.grid
        states["gifts"], states["destitute"] = now["gross_return"] * (lacking * scratch.mass[age]).sum(axis=1), 0.0
        return float(states["gifts"].sum() * own.setting.people.presence["present"][life.cohort, age])
