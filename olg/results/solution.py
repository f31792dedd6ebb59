"""A solved transition, and the state that it hands to a later surprise."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from olg.blocks.markets import quote_prices
from olg.blocks.records import LOG_MEAN_WAGE, LOG_TERMS_OF_TRADE
from olg.economy.closure import Closure
from olg.economy.setting import Setting
from olg.forwards import CarriedLives, WholeLives
from olg.households.interface import CALENDAR, MEANS, Households
from olg.results.aggregates import Series
from olg.results.variables import AGGREGATES
from olg_support.arrays import Floats
from olg_support.errors import InputError


@dataclass(frozen=True)
class Convergence:
    """How a transition was found."""

    errors: tuple[float, ...]  # the largest change that each sweep proposed
    tolerance: float
    steps: int = 1  # more than one if the solver had to approach the scenario in steps

    @property
    def sweeps(self) -> int:
        return len(self.errors)


@dataclass(frozen=True, eq=False)
class State:
    """The economy as `year` opens, which `Solution.state` gives and `solve_transition` starts a surprise from.

    It holds the past of the `solution` that it was on, and in `lives` what the living bring from it.
    """

    year: int
    solution: "Solution"
    lives: Any = CarriedLives()  # noqa: RUF009  (a descriptor)
    carried: ClassVar[Any]  # the households' closing state, which only they can read

    def __repr__(self) -> str:
        return f"<State of {self.year}>"

    def adjustment(self, instrument: str) -> float:
        """How far last year's closure had moved this `instrument` from its planned path."""
        setting, past = self.solution.setting, self.solution.outcomes["adjustment"]
        last_row = self.year - setting.paths.first_year - 1
        return float(past[last_row]) if setting.closure.instrument == instrument else 0.0

    def inherited(self, closure: Closure) -> float:
        """The adjustment from which this `closure` starts."""
        return self.adjustment(closure.instrument) if closure.adjusts_like(self.solution.setting.closure) else 0.0


@dataclass(frozen=True, eq=False)
class Solution(WholeLives):
    """An equilibrium from the first year to the horizon, as `Runner.solve` and `solve_transition` give it.

    `aggregates` holds its arrays by year, and `olg.record` makes a `Result` of it. Years before the `opening` state's
    are that state's past. Rows count years from the first.

    The rest is the solver's own: the `setting` that it was given, the `households`, the arrays `prices`, `unknowns` and
    `outcomes`, its `convergence`, and the `lessons` that speed up a solve nearby.
    """

    setting: Setting
    opening: State | None
    households: Households
    prices: Floats  # this and the next two are laid out in olg.blocks.records
    unknowns: Floats
    outcomes: np.ndarray
    convergence: Convergence
    _latest_state: list[State] = field(default_factory=list, repr=False)
    lessons: Any = field(default=None, repr=False)  # what the solver learnt, for a later solve nearby

    def __repr__(self) -> str:
        return f"<Solution from {self.year} to {self.setting.paths.horizon}>"

    @property
    def year(self) -> int:
        """The year from which these plans hold."""
        return self.setting.paths.first_year + self.setting.start

    def stages(self) -> list["Solution"]:
        """The expectations that people held in turn, ending with this one."""
        stages = [self]
        while stages[0].opening:
            stages.insert(0, stages[0].opening.solution)
        return stages

    def state(self, year: int) -> State:
        """The `State` as `year` opens, from which news of that year starts."""
        paths = self.setting.paths
        if not max(self.year, paths.first_year + 1) <= year < paths.horizon:
            raise InputError(f"News of {year} must come after {self.year} and before the horizon, {paths.horizon}.")
        if not self._latest_state or self._latest_state[0].year != year:
            self._latest_state[:] = [State(year, self, self.households.closing_state(year - paths.first_year))]
        return self._latest_state[0]

    def stages_within(self, rows: range) -> list[tuple["Solution", range]]:
        """The stages whose plans were carried out in some of `rows`, each with those rows."""
        stages = self.stages()
        bounds = np.clip([*(stage.setting.start for stage in stages), rows.stop], rows.start, rows.stop).tolist()
        spans = map(range, bounds, bounds[1:])
        return [(stage, span) for stage, span in zip(stages, spans, strict=True) if span]

    def means(self, first: int, last: int) -> dict[str, Floats]:
        """What one household consumes, works, owns and draws as a pension, in the rows from `first` to before `last`.

        Each array is by [row - first, adult age, type]. With skills, there are also earnings and the taxes on them
        beyond the flat rates.
        """
        shape = (last - first, self.setting.ages, self.setting.people.entrants.shape[1])
        means = {name: np.zeros(shape) for name in MEANS + ("earnings", "extra_taxes") * bool(self.setting.skills)}
        for stage, rows in self.stages_within(range(first, last)):
            own = slice(rows.start - first, rows.stop - first)
            stage.households.write_means(rows.start, {name: values[own] for name, values in means.items()})
        return means

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "series"}

    def policy(self, instrument: str) -> Floats:
        """An `instrument` of `Closure` by year, as it turned out."""
        fields = {"transfers": "transfer_share", "government_consumption": "government_share"}
        return self.outcomes[fields.get(instrument, instrument)]

    def wages(self) -> Floats:
        """Gross wages by [row, adult age]; zero for ages that do not work. With skills, the mean of natives' wages."""
        return np.sum(
            [skill.share for skill in self.setting.skills] * self.skill_wages()
            if self.setting.skills
            else self.skill_wages(),
            axis=0,
        )

    def skill_wages(self) -> Floats:
        """Gross wages by [skill, row, adult age]."""
        working, skills = self.setting.working, max(len(self.setting.skills), 1)
        wages = np.zeros((skills, *self.setting.people.adults.shape))
        log_wages = self.prices[:, : skills * working.shape[1]].reshape(len(working), skills, -1).swapaxes(0, 1)
        wages[:, :, : working.shape[1]] = np.exp(log_wages) * (working > 0)
        return wages * self.setting.given["productivity"][:, None]

    @cached_property
    def aggregates(self) -> dict[str, Floats]:
        """Every variable of the catalogue, by year up to the horizon."""
        return {name: np.array(getattr(self.series, name)) for name in AGGREGATES}

    @cached_property
    def series(self) -> Series:
        """The aggregates as attributes, each worked out on first use."""
        outcomes, hours = self.outcomes.copy(), np.empty(len(self.outcomes))
        for stage in self.stages():
            ahead, faced = slice(stage.setting.start, None), np.zeros(len(outcomes), outcomes.dtype)
            hours[ahead] = stage.households.hours[ahead].sum(axis=1) + stage.households.sums["extra_hours"][ahead]
            # Report the rates that households faced, which are within the tolerance of the markets' last proposal.
            quote_prices(stage.setting.exogenous, stage.prices, faced, np.zeros(0, CALENDAR), *np.zeros((2, 0, 0)))
            for name in ("labour_tax", "consumption_tax", "pension_factor"):
                outcomes[name][ahead] = faced[name][ahead]
        first = self.stages()[0].setting
        return Series(
            self.setting,
            outcomes,
            self.households.sums,
            hours=hours,
            mean_wage=np.exp(self.prices[:, LOG_MEAN_WAGE]) * self.setting.given["productivity"],
            terms_of_trade=np.exp(self.unknowns[:, LOG_TERMS_OF_TRADE]),
            first_growth=first.given["potential_growth" if first.paths.from_data else "growth"][:1],
        )
