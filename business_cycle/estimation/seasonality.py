"""Finding and removing seasonal patterns, which the models would mistake for shocks."""

import numpy as np
import pandas as pd
from scipy import stats

from olg_support.errors import InputError

SHORTEST_SPAN = 12
SEASONAL_BELOW = 1e-4


def seasonal_series(data: pd.DataFrame) -> list[str]:
    """The series whose mean differs between the four quarters, by an F test at the 0.01% level."""
    found = []
    for name, values in data.items():
        seasons = [season.to_numpy() for _, season in values.dropna().groupby(lambda period: period.quarter)]
        testable = len(seasons) == 4 and min(map(len, seasons)) > 2 and values.std() > 1e-12
        if testable and stats.f_oneway(*seasons).pvalue < SEASONAL_BELOW:
            found.append(str(name))
    return found


def _centred_year(values: pd.Series) -> pd.Series:
    return values.rolling(4).mean().rolling(2).mean().shift(-2)


def deseasonalised(changes: pd.Series, until: pd.Period | None = None) -> pd.Series:
    """Remove moving seasonal factors from the level that `changes` accumulates to, up to and including `until`.

    The factors are the level's distance from its centred annual average, smoothed over the same quarter of five years
    with weights 1, 2, 3, 2, 1. Adjusting the level also mends the step at which a raw series joins an adjusted one.
    """
    span = changes.loc[changes.first_valid_index() : changes.last_valid_index()].loc[:until]
    if span.count() < SHORTEST_SPAN:
        raise InputError(f"{changes.name} has {span.count()} quarters to deseasonalise, and needs {SHORTEST_SPAN}.")
    usual = span.groupby(span.index.quarter).transform("mean").fillna(0.0)
    level = pd.Series([0.0, *span.fillna(usual).cumsum()], pd.period_range(span.index[0] - 1, span.index[-1]))
    distance = level - _centred_year(level)
    shifted = pd.concat([distance.shift(4 * years) for years in range(-2, 3)], axis=1)
    weights = np.array([1, 2, 3, 2, 1])
    factors = (shifted * weights).sum(axis=1) / (shifted.notna() * weights).sum(axis=1)
    factors -= _centred_year(factors).ffill().bfill()
    every_quarter = pd.period_range(changes.index[0] - 1, changes.index[-1])
    return (changes - factors.reindex(every_quarter, fill_value=0.0).diff().iloc[1:]).rename(changes.name)


def seasonality_warning(data: pd.DataFrame) -> str:
    names = seasonal_series(data)
    if not names:
        return ""
    return (
        f"There is a seasonal pattern in {', '.join(names)}, which the model will take for shocks. Use adjusted "
        f"series, or --deseasonalise {names[0]}."
    )
