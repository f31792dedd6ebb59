"""The closing state. It holds only the earnings since the last news, so a long chain of news stays small."""

from typing import NamedTuple

import numpy as np

from olg.households.closed_form.records import ASSETS, EARNINGS
from olg_support.arrays import Floats


class Past(NamedTuple):
    """What those who are adult bring into a year, from the oldest cohort to the youngest."""

    assets: Floats  # by [cohort, type]
    earnings: Floats  # by [cohort, type, years ago - 1], as far back as `earlier`
    earlier: "Past | None"

    @classmethod
    def of(cls, lives: Floats, years: int, earlier: "Past | None") -> "Past":
        """From those cohorts' `lives`, of which the last so many `years` are new."""
        cohorts = np.arange(len(lives))
        return cls(lives[cohorts, ASSETS, :, cohorts[::-1]], _looking_back(lives[:, EARNINGS], years), earlier)

    def weighted_earnings(self, weights: Floats, types: int) -> Floats:
        """Each household's sum of past earnings times its cohort's `weights`, which are by [cohort, age]."""
        weights, total = _looking_back(weights, len(weights))[:, :, None], np.zeros((len(weights), types))
        past: Past | None = self
        ago = 0
        while past and ago < len(total):
            earnings = past.earnings[ago:, :types, : len(total) - ago]
            cohorts, known, years = earnings.shape
            total[:cohorts, :known] += (earnings @ weights[:cohorts, ago : ago + years])[:, :, 0]
            past, ago = past.earlier, ago + years
        return total


def _looking_back(by_age: Floats, years: int) -> Floats:
    """[cohort, ..., age] as [cohort, ..., years ago - 1], with zeros before adult life."""
    back = np.zeros((*by_age.shape[:-1], min(years, len(by_age))))
    for cohort, age_now in enumerate(range(len(by_age) - 1, 0, -1)):
        back[cohort, ..., :age_now] = by_age[cohort, ..., age_now - 1 :: -1][..., :years]
    return back
