"""A solved transition, and the state that it hands to a later surprise."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from olg.aggregates import aggregates_of
from olg.households import Households
from olg.kernels.households import LIFE_ENTRIES
from olg.setting import Setting
from olg_support.arrays import Floats
from olg_support.errors import InputError

_COHORTS_IN_A_BLOCK = 16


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
    """The economy as `year` opens: each living household's life so far, and the past of the `solution` it was on."""

    year: int
    solution: "Solution"
    lives: Floats  # of the cohorts that are adult in `year`, oldest first

    def adjustment(self, instrument: str) -> float:
        """How far last year's closure had moved this instrument from its planned path."""
        setting = self.solution.setting
        in_force = setting.closure.instrument == instrument
        return (
            float(self.solution.outcomes["adjustment"][self.year - setting.paths.first_year - 1]) if in_force else 0.0
        )


@dataclass(frozen=True, eq=False)
class Solution:
    """An equilibrium from the first year to the horizon. Years before the opening state's are that state's past."""

    setting: Setting
    opening: State | None
    households: Households
    prices: Floats
    unknowns: Floats
    outcomes: np.ndarray
    convergence: Convergence
    _latest_state: list[State] = field(default_factory=list, repr=False)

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
        paths = self.setting.paths
        if not max(self.year, paths.first_year + 1) <= year < paths.horizon:
            raise InputError(f"News of {year} must come after {self.year} and before the horizon, {paths.horizon}.")
        if not self._latest_state or self._latest_state[0].year != year:
            row = year - paths.first_year
            self._latest_state[:] = [State(year, self, self.lives(row, row + self.setting.ages))]
        return self._latest_state[0]

    def lives(self, first: int = 0, last: int | None = None) -> Floats:
        """Whole lives by [cohort, entry, type, age]; see olg.kernels.households for the entries.

        Cohort `c` reaches the last age in row `c`. Ages not yet lived by the horizon are as planned.
        """
        last = len(self.setting.cohorts) if last is None else last
        types = self.setting.people.entrants.shape[1]
        lives = np.zeros((last - first, LIFE_ENTRIES, types, self.setting.ages))
        until = last
        for stage in reversed(self.stages()):
            begin = max(first, stage.setting.start)
            if begin < until:
                stage._write_lives(begin, lives[begin - first : until - first])
                until = begin
        return lives

    def lives_in_blocks(self, first: int, last: int) -> Iterator[tuple[slice, Floats]]:
        """`lives` a few cohorts at a time, to spare memory. Each block comes with its place, counted from `first`."""
        for begin in range(first, last, _COHORTS_IN_A_BLOCK):
            end = min(begin + _COHORTS_IN_A_BLOCK, last)
            yield slice(begin - first, end - first), self.lives(begin, end)

    def _write_lives(self, first: int, lives: Floats) -> None:
        types = self.setting.people.entrants.shape[1]
        own = lives if lives.shape[2] == types else np.zeros((len(lives), LIFE_ENTRIES, types, lives.shape[3]))
        if self.opening:
            past = self.opening.lives[first - self.setting.start :][: len(own), :, :types]
            own[: len(past), :, : past.shape[2]] = past
        self.households.live(first, own)
        if own is not lives:
            shared = min(types, lives.shape[2])
            lives[:, :, :shared] = own[:, :, :shared]

    @cached_property
    def aggregates(self) -> dict[str, Floats]:
        """Every variable of olg.variables, by year up to the horizon."""
        return aggregates_of(self)
