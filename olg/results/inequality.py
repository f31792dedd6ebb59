"""Gini coefficients, decile shares and pensioners' poverty, from everyone's values sorted into narrow bins."""

import numpy as np
import pandas as pd

from olg.economy.paths import OLD_AGE
from olg.kernels import kernel
from olg.lanes import log2
from olg.results.solution import Solution
from olg.results.variables import MEASURES
from olg_support.arrays import Floats, Integers

POVERTY_LINE = 0.6  # of adults' median income
_BINS_A_DOUBLING, _DOUBLINGS = 64, 24  # so that a bin is about 1% wide
_SMALLEST = 1e-3  # of GDP per adult; below it the bins are even


@kernel
def _sort_into_bins(rows: Integers, people: Floats, values: Floats, scales: Floats, bins: Floats) -> None:
    """Add to each bin's people and total. `bins` is by [row, bin, those two], with zero in the middle."""
    middle = bins.shape[1] // 2
    for index in range(len(rows)):
        row, value = rows[index], values[index]
        if people[index] > 0:
            distance = min(int(_BINS_A_DOUBLING * log2(1 + abs(value) * scales[row])), middle - 1)
            place = middle + distance if value >= 0 else middle - 1 - distance
            bins[row, place, 0] += people[index]
            bins[row, place, 1] += people[index] * value


def inequality(solution: Solution, rows: range) -> pd.DataFrame:
    """A row for each year. Earnings are those of people at work, and the other three those of all adults."""
    setting = solution.setting
    scales = setting.given["adults"] / (_SMALLEST * solution.outcomes["gdp"])
    bins = {name: np.zeros((rows.stop, 2 * _BINS_A_DOUBLING * _DOUBLINGS, 2)) for name in (*MEASURES, "pensioners")}
    is_old = setting.adult_ages >= (setting.parameters.retirement_age if setting.parameters.textbook else OLD_AGE)
    for stage, own in solution.stages_within(rows):
        for name, *arrays in (sample for member in stage.households.members for sample in member.samples(own)):
            row, age, people, values = (np.array(it).ravel() for it in np.broadcast_arrays(*arrays))
            _sort_into_bins(row, people, values, scales, bins[name])
            if name == "income":
                _sort_into_bins(row, people * is_old[age], values, scales, bins["pensioners"])
    found = [_of_year({name: it[row] for name, it in bins.items()}) for row in rows]
    return pd.DataFrame(found, pd.Index(setting.paths.years[rows], name="year")).reset_index()


def _of_year(bins: dict[str, Floats]) -> dict[str, float]:
    ginis, deciles = dict[str, float](), dict[str, float]()
    for name in MEASURES:
        people, held = np.vstack([[0, 0], bins[name][bins[name][:, 0] > 0].cumsum(axis=0) / bins[name].sum(axis=0)]).T
        ginis[f"{name}_gini"] = 1 - np.diff(people) @ (held[1:] + held[:-1])
        shares = np.diff(np.interp(np.linspace(0, 1, 11), people, held))
        deciles |= {f"{name}_decile_{number}": share for number, share in enumerate(shares, 1)}
    people, total = bins["income"][bins["income"][:, 0] > 0].T
    line = POVERTY_LINE * np.interp(people.sum() / 2, people.cumsum() - people / 2, total / people)
    old, income = bins["pensioners"][bins["pensioners"][:, 0] > 0].T
    poor = np.interp(line, income / old, old.cumsum() - old / 2, 0, old.sum()) if len(old) else np.nan
    return ginis | {"pensioners_poverty": poor / old.sum()} | deciles


def wealth_by_age(assets: Floats, people: Floats, ages: Integers, starts: list[int]) -> Floats:
    """Mean assets in the age groups that begin at `starts`."""
    group = np.searchsorted(starts, ages, "right").clip(1) - 1
    return np.bincount(group, assets * people) / np.bincount(group, people)
