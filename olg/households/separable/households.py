"""The separable household behind the interface."""

from collections.abc import Iterator

import numpy as np

from demography.projection import by_year
from olg.economy.parameters import USUAL_HOURS
from olg.economy.setting import Setting
from olg.economy.skills import assimilation, gaps_by_type, has_gaps
from olg.households.closed_form.households import ClosedFormHouseholds
from olg.households.closed_form.past import Past
from olg.households.closed_form.records import CONSUMPTION, HOURS
from olg.households.interface import MEANS, Prices, Sample, Spread
from olg.households.separable.present_values import PENSIONS, YEAR, plan_pensions, solve_cohorts
from olg.lanes import in_lanes
from olg_support.arrays import Floats, Integers
from olg_support.errors import InputError


class SeparableHouseholds(ClosedFormHouseholds):
    """In its `lives`, earnings are over productivity."""

    _solve_cohorts = staticmethod(solve_cohorts)

    def __init__(self, setting: Setting, opening: Past | None = None) -> None:
        if setting.benefits is None or setting.drawing is None:
            raise InputError("Separable households need an economy that opens from data.")
        p, living = setting.parameters, slice(setting.start, setting.start + setting.ages)
        powers = (1 / p.risk_aversion, -p.frisch_elasticity)  # (S1)
        super().__init__(setting, opening, setting.careers["accrual"][living], YEAR, powers)
        employment, wage = assimilation(p, setting.ages if has_gaps(p) else 0)
        self._gaps, self._owned = employment * wage ** (p.frisch_elasticity + np.array([[0], [1]])), 1.0
        if opening:
            present = by_year(setting.people.presence["present"], setting.start + 1)[-1, ::-1]
            entrants = setting.people.entrants[living, : opening.assets.shape[1]]
            self._owned = float(present @ (entrants * opening.assets[:, : entrants.shape[1]].clip(0)).sum(axis=1))

    def _pensions(self, cohorts: slice) -> np.ndarray:
        setting, numbers = self.setting, range(len(self.setting.cohorts))[cohorts]
        pensions = np.empty((len(numbers), setting.ages), PENSIONS)
        assert setting.drawing is not None and setting.benefits is not None
        plan_pensions(setting.given, setting.drawing, setting.benefits, numbers.start, pensions)
        return in_lanes(pensions)

    def owned(self) -> float:
        return self._owned

    def respond(self, prices: Prices, spread: Spread = map) -> None:
        self._own_arguments = self._gaps, prices.revaluation / self._owned
        super().respond(prices)

    def write_means(self, first: int, means: dict[str, Floats]) -> None:
        super().write_means(first, means)
        count, _, types = means["hours"].shape
        if "earnings" in means:
            means["earnings"] *= self.setting.given["productivity"][first : first + count, None, None]
        if "population" in means:
            people = self.setting.people.households(first, first + count)[:, :, :types]
            means["population"][:, :, : people.shape[2]] = people

    def _working(self, cohort: Integers, kind: Integers) -> Floats:
        """The share at work of each of these households, by age."""
        employment = gaps_by_type(self.setting.parameters, self.setting.ages, self.setting.ages)[1]
        return self.setting.careers["working"][cohort] * employment[kind]

    def samples(self, rows: range) -> Iterator[Sample]:
        setting, types = self.setting, self.setting.people.entrants.shape[1]
        mean = {name: np.zeros((len(rows), setting.ages, types)) for name in (*MEANS, "earnings", "population")}
        self.write_means(rows.start, mean)
        row, age, kind = np.nonzero(mean["population"])
        each, year = {name: it[row, age, kind] for name, it in mean.items()}, self._calendar[setting.ages - 1 :]
        row, people = rows.start + row, each["population"]
        employment = gaps_by_type(setting.parameters, types, setting.ages)[1, kind, age]
        working = setting.careers["working"][row + setting.ages - 1 - age, age] * employment
        income = year["net_wage_share"][row] * each["earnings"] + (year["gross_return"][row] - 1) * each["assets"]
        income += each["pension"] + (year["lump_sum"] - year["inheritances"])[row]
        yield Sample("earnings", row, age, people * working, each["earnings"] / np.where(working > 0, working, 1.0))
        yield Sample("consumption", row, age, people, each["consumption"])
        yield Sample("income", row, age, people, income)
        yield Sample("wealth", row, age, people, each["assets"])

    def utility(self, cohort: Integers, kind: Integers, rows: range, judge: Setting) -> Floats:
        """The discounted sums of utility from consumption, of its weights, and of the disutility of work (S4)."""
        sigma, phi = judge.parameters.risk_aversion, judge.parameters.frisch_elasticity
        totals = np.zeros((3, len(cohort)))
        # The taste for work follows productivity. Lives that outlast the horizon keep its last year's.
        disutility = judge.parameters.work_disutility * judge.given["productivity"] ** (1 - sigma)
        for some, life, weights in self._lives_counted(cohort, kind, rows, judge):
            when = self.setting.rows_of(cohort[some]).clip(0, len(disutility) - 1)
            taste = 1 + judge.given["extra_demand"][when]
            consumption = np.where(weights > 0, life[:, CONSUMPTION], 1.0)
            enjoyed = np.log(consumption) if sigma == 1 else consumption ** (1 - sigma) / (1 - sigma)
            working = self._working(cohort[some], kind[some])
            effort = life[:, HOURS] / (USUAL_HOURS * np.where(working > 0, working, 1.0))
            toil = working * USUAL_HOURS * (1 + phi * effort ** (1 + 1 / phi)) / (1 + phi)
            toil *= disutility[when]
            totals[:, some] = [(weights * flow).sum(axis=1) for flow in (taste * enjoyed, taste, toil)]
        return totals

    def gain(self, utility: Floats, reference: Floats) -> Floats:
        (enjoyed, weights, toil), (old, _, old_toil) = utility, reference
        sigma, new = self.setting.parameters.risk_aversion, enjoyed - toil + old_toil
        return np.expm1((new - old) / weights if sigma == 1 else np.log(new / old) / (1 - sigma))
