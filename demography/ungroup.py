"""From age groups to single ages, smoothly and with each group's total kept.

Groups are adjacent, are given by their `widths` in years, and lie along the last axis.
"""

import numpy as np

from demography.life_table import years_lived
from olg_support.arrays import Floats, Integers


def spread_totals(totals: Floats, widths: Integers, taper_start: bool = False, taper_end: bool = False) -> Floats:
    """Single-age values that add up to `totals` and keep their sign.

    Smoothing alternates with scaling each group back to its total. A tapered end falls towards zero; another is level.
    """
    if (totals < 0).any():
        inward = spread_totals(np.maximum(totals, 0), widths, taper_start, taper_end)
        return inward - spread_totals(np.maximum(-totals, 0), widths, taper_start, taper_end)
    ages = int(widths.sum())
    smoother = 0.5 * np.eye(ages) + 0.25 * (np.eye(ages, k=1) + np.eye(ages, k=-1))
    smoother[0, 0] += 0.0 if taper_start else 0.25
    smoother[-1, -1] += 0.0 if taper_end else 0.25
    membership = np.repeat(np.eye(len(widths)), widths, axis=0)
    values = (totals / widths) @ membership.T
    for _ in range(2 * (int(widths.max()) ** 2 - 1)):  # the time that smoothing takes to cross the widest group
        values = values @ smoother
        values *= (totals / np.maximum(values @ membership, 1e-300)) @ membership.T
    return values


def spread_death_rates(rates: Floats, widths: Integers) -> Floats:
    """Single-age death rates whose life table gives back each group's deaths per person-year.

    Log rates follow a shape-preserving cubic through the groups' middle ages, whose knots move until the groups agree.
    """
    from scipy.interpolate import PchipInterpolator

    if widths.max() == 1 or len(widths) == 1:
        return np.repeat(rates, widths, axis=-1)
    starts, ages = np.cumsum(widths) - widths, np.arange(widths.sum()) + 0.5
    middles = starts + widths / 2
    wanted = np.maximum(rates, 1e-9)
    knots = np.log(wanted)

    def shortfall(single: Floats) -> Floats:
        exposure = np.maximum(years_lived(single), 1e-200)
        return wanted * np.add.reduceat(exposure, starts, axis=-1) / np.add.reduceat(exposure * single, starts, axis=-1)

    for _ in range(25):
        curve = PchipInterpolator(middles, knots, axis=-1)
        inside = np.clip(ages, middles[0], middles[-1])
        single = np.exp(curve(inside) + curve(inside, 1) * (ages - inside))  # straight beyond the outer knots
        knots = np.clip(knots + np.log(shortfall(single)), np.log(wanted) - 3, np.log(wanted) + 3)
    for _ in range(10):  # a ragged table that no smooth curve fits still keeps its groups
        single *= np.repeat(shortfall(single), widths, axis=-1)
    return np.asarray(single)


def between_years(known_years: Integers, values: Floats, years: Integers) -> Floats:
    """Rows of `values` at `years`: linear between `known_years`, and level outside them."""
    weights = np.array([np.interp(years, known_years, row) for row in np.eye(len(known_years))])
    return weights.T @ values
