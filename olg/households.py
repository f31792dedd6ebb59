"""The household block of a sweep."""

from concurrent.futures import Executor

import numpy as np

from olg.kernels import records
from olg.kernels.calendar import fill_calendar
from olg.kernels.households import ASSETS, EARNINGS, add_parts, solve_cohorts
from olg.setting import Setting
from olg_support.arrays import Floats

# Cohorts are summed in this many fixed parts, so that the order of additions never depends on the number of threads.
PARTS = 4
_NO_LIVES = np.empty((0, 0, 0, 0))


def _scratch(ages: int) -> list[np.ndarray]:
    return [np.zeros(ages + 1, kind) for kind in (records.AGE_PRICES, records.SPELL, records.TALLY, records.FLOWS)]


class Households:
    """Solves every living and future household at given prices.

    `past_lives` [cohort, entry, type, age] are the lives so far of the cohorts that are adult in the opening year.
    """

    def __init__(self, setting: Setting, past_lives: Floats | None = None) -> None:
        self.setting = setting
        years, ages = len(setting.given), setting.ages
        self.calendar = np.zeros(years + 2 * (ages - 1), records.CALENDAR)
        self.wages, self._wage_powers = np.ones((2, years, setting.working.shape[1] + records.PRICES_BESIDE_WAGES))
        self.hours, self.free_leisure = np.zeros((2, *setting.working.shape))
        self.sums = np.zeros(years, records.HOUSEHOLD_SUMS)
        self._parts = np.zeros((PARTS, years), records.HOUSEHOLD_SUMS)
        self._scratch = [_scratch(ages) for _ in range(PARTS)]
        self._bounds = np.linspace(setting.start, len(setting.cohorts), PARTS + 1).astype(int).tolist()
        self._households = np.zeros(setting.people.entrants.shape, records.HOUSEHOLD)
        self._households["mass"] = setting.people.entrants
        if past_lives is not None:
            living = slice(setting.start, setting.start + ages)
            age_now = setting.cohorts["first_age"][living]
            types = min(past_lives.shape[2], self._households.shape[1])
            self._households["assets"][living, :types] = past_lives[np.arange(ages), ASSETS, :types, age_now]
            careers = setting.careers[living]
            counted = (np.arange(ages) < age_now[:, None]) & (careers["working"] > 0)
            accrual = np.divide(careers["accrual"], careers["working"], out=np.zeros(counted.shape), where=counted)
            self._households["rights"][living, :types] = np.einsum(
                "cta,ca->ct", past_lives[:, EARNINGS, :types], accrual
            )

    def _face(self, prices: Floats) -> None:
        setting, start = self.setting, self.setting.start
        sigma, theta = setting.parameters.risk_aversion, setting.parameters.consumption_weight
        fill_calendar(setting.constants, setting.given, prices, setting.instrument, start, self.calendar)
        np.exp(prices[start:], out=self.wages[start:])
        powers = np.multiply(prices[start:], (theta * (1 - sigma) - 1) / sigma, out=self._wage_powers[start:])
        np.exp(powers, out=powers)

    def _solve(self, first: int, last: int, sums: np.ndarray, lives: Floats, scratch: list[np.ndarray]) -> None:
        setting = self.setting
        solve_cohorts(
            setting.constants, setting.cohorts, setting.careers, setting.people.presence, self._households,
            self.calendar, self.wages, self._wage_powers, self.hours, self.free_leisure,
            first, last, sums, lives, *scratch,
        )  # fmt: skip

    def _solve_parts(self, parts: range) -> None:
        for part in parts:
            self._solve(self._bounds[part], self._bounds[part + 1], self._parts[part], _NO_LIVES, self._scratch[part])

    def respond(self, prices: Floats, threads: int = 1, pool: Executor | None = None) -> None:
        """Fill `sums`, `hours` and `free_leisure`. `pool` lends the threads beyond the caller's own."""
        self._face(prices)
        self._parts.view(np.float64).fill(0.0)
        others = [pool.submit(self._solve_parts, range(n, PARTS, threads)) for n in range(1, threads) if pool]
        self._solve_parts(range(0, PARTS, 1 + len(others)))
        for other in others:
            other.result()
        add_parts(self._parts, self.calendar, self.setting.start, self.sums)

    def live(self, first: int, lives: Floats) -> None:
        """Write the plans at the latest prices into `lives`, which begins with cohort `first`. Past ages are kept."""
        last = first + len(lives)
        self._solve(first, last, self.sums, lives, _scratch(self.setting.ages))
        cohort, kind = np.nonzero(self.setting.people.entrants[first:last] == 0)
        lives[cohort, :, kind] = 0.0
