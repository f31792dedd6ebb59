"""Skill groups behind the interface: one set of households for each skill, at that skill's wages."""

from typing import Any

import numpy as np

from olg.economy.setting import Setting
from olg.households.grid import welfare
from olg.households.grid.households import GridHouseholds
from olg.households.interface import Households, Prices, Spread, Stages
from olg.households.separable.households import SeparableHouseholds
from olg_support.arrays import Floats, Integers


class SkillGroups(Households):
    """Its closing state is a tuple of its members'."""

    def __init__(self, setting: Setting, opening: tuple[Any, ...] | None = None) -> None:
        super().__init__(setting, opening)
        kind = GridHouseholds if setting.parameters.asset_points else SeparableHouseholds
        pasts = opening or [None] * len(setting.skills)
        self.members = tuple(kind(setting.of_skill(it), past) for it, past in zip(setting.skills, pasts, strict=True))
        self.hours = np.zeros(setting.log_quality.shape)
        self.beliefs, self.implied = np.zeros((2, sum(member.beliefs.size for member in self.members)))
        owned = np.array([member.owned() for member in self.members])
        self._ownership = owned / max(owned.sum(), 1e-300)

    def typical_hours(self) -> float:
        return self.members[0].typical_hours()

    def prices_of(self, index: int, prices: Prices) -> Prices:
        """One skill's wages, and its part of profits and of any revaluation."""
        calendar, ages = prices.calendar.copy(), self.setting.working.shape[1]
        extra = calendar["profits"] * (self.setting.skills[index].profits[calendar["row"]] - 1)
        calendar["lump_sum"] += extra
        calendar["profits"] += extra
        wages, logs = (table[:, index * ages : (index + 1) * ages].copy() for table in (prices.wages, prices.log_wages))
        return Prices(calendar, wages, logs, prices.revaluation * self._ownership[index])

    def start_from(self, nearby: Households | None, prices: Prices) -> None:
        others = nearby.members if nearby and len(nearby.members) == len(self.members) else [None] * len(self.members)
        for index, (member, other) in enumerate(zip(self.members, others, strict=True)):
            member.start_from(other, self.prices_of(index, prices))
        own = np.concatenate([member.beliefs for member in self.members])
        self.beliefs[: own.size] = own

    def is_cramped(self, share: float = 0.0) -> bool:
        return any(member.is_cramped(share) for member in self.members)

    def widen(self) -> None:
        for member in self.members:
            member.widen()

    def respond(self, prices: Prices, spread: Spread = map) -> None:
        size = self.members[0].beliefs.size
        for index, member in enumerate(self.members):
            own = slice(index * size, (index + 1) * size)
            member.beliefs[:] = self.beliefs[own]
            self._respond_member(index, self.prices_of(index, prices), spread)
            self.implied[own] = member.implied
        ahead = slice(self.setting.start, None)
        self.sums[ahead].view(np.float64)[:] = sum(member.sums[ahead].view(np.float64) for member in self.members)
        np.concatenate([member.hours for member in self.members], axis=1, out=self.hours)
        np.concatenate([member.hours_response for member in self.members], axis=1, out=self.hours_response)

    def _respond_member(self, index: int, prices: Prices, spread: Spread) -> None:
        self.members[index].respond(prices, spread)

    def closing_state(self, row: int) -> tuple[Any, ...]:
        return tuple(member.closing_state(row) for member in self.members)

    def gains(self, stages: Stages, reference: Stages, cohort: Integers, kind: Integers) -> Floats:
        """A last row follows the skills'. In a textbook economy it has the gain before the skill is drawn."""
        found, expected = [], []
        for index, member in enumerate(self.members):
            own, other = ([(it.members[index], rows) for it, rows in each] for each in (stages, reference))
            if isinstance(member, GridHouseholds):
                gains, values = welfare.compare(own, other, cohort, kind)  # type: ignore[arg-type]
                expected.append(
                    values * member.setting.people.entrants[cohort, kind] / self.setting.people.entrants[cohort, kind]
                )
            else:
                gains = member.gains(own, other, cohort, kind)[:, 0]
            found.append(gains)
        before_the_draw = np.full((2, len(cohort)), np.nan)
        if self.setting.parameters.textbook:
            utility, *old, horizon = np.sum(expected, axis=0)
            before_the_draw[0] = welfare.gain(self.setting, utility, np.array(old), horizon)
        return np.stack([*found, before_the_draw], axis=1)

    def write_means(self, first: int, means: dict[str, Floats]) -> None:
        """Over all skills. Each type has the means of its class."""
        count, ages, types = means["hours"].shape
        everyone = self.setting.people.households(first, first + count)[:, :, :types]
        for member in self.members:
            own = {name: np.zeros((count, ages, member.count_classes(types))) for name in means}
            member.write_means(first, own)
            share = member.setting.people.households(first, first + count)[:, :, :types]
            np.divide(share, everyone, out=share, where=everyone > 0)
            for name, values in own.items():
                means[name][:, :, : share.shape[2]] += share * values[:, :, member.classes[: share.shape[2]]]
