"""The closing state. It holds only the earnings since the last news, so a long chain of news stays small."""

from typing import NamedTuple

import numpy as np

from olg_support.arrays import Floats


class Past(NamedTuple):
    """What those who are adult bring into a year, from the oldest cohort to the youngest."""

    assets: Floats  # by [cohort, type]
    earnings: Floats  # by [cohort, years ago - 1, type], as far back as `earlier`
    earlier: "Past | None"

    @classmethod
    def of(cls, assets: Floats, earnings: Floats, years: int, earlier: "Past | None") -> "Past":
        """From those cohorts' lives by [cohort, type, age], of which the last so many `years` are new."""
        cohorts = np.arange(len(assets))
        return cls(assets[cohorts, :, cohorts[::-1]], _looking_back(earnings, years), earlier)

    def weighted_earnings(self, weights: Floats, types: int) -> Floats:
        """Each household's sum of past earnings times its cohort's `weights`, which are by [cohort, age]."""
        weights, total = _looking_back(weights, len(weights))[:, None], np.zeros((len(weights), types))
        past: Past | None = self
        ago = 0
        while past and ago < len(total):
            earnings = past.earnings[ago:, : len(total) - ago, :types]
            cohorts, years, known = earnings.shape
            total[:cohorts, :known] += (weights[:cohorts, :, ago : ago + years] @ earnings)[:, 0]
            past, ago = past.earlier, ago + years
        return total


def _looking_back(by_age: Floats, years: int) -> Floats:
    """[cohort, ..., age] as [cohort, years ago - 1, ...], with zeros before adult life."""
    cohorts = np.arange(len(by_age))[:, None]
    ages = len(by_age) - 2 - cohorts - np.arange(min(years, len(by_age)))
    back = by_age[cohorts, ..., ages]
    back[ages < 0] = 0.0
    return back
