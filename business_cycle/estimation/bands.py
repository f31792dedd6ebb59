"""Summaries of many posterior paths."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from olg_support.arrays import Floats
from olg_support.errors import InputError

DRAWS, LEVEL = 500, 0.9


def bands(paths: Floats, quarters: pd.Index, series: Sequence[str], level: float) -> pd.DataFrame:
    """From draw x quarter x series: the mean, the median and the central `level` interval, by series and quarter."""
    if not 0 < level < 1:
        raise InputError(f"level is {level:g}, but is a probability between 0 and 1, such as 0.9.")
    lower, median, upper = np.quantile(paths, [(1 - level) / 2, 0.5, (1 + level) / 2], axis=0)
    columns = {"mean": paths.mean(axis=0), "lower": lower, "median": median, "upper": upper}
    index = pd.MultiIndex.from_product([series, quarters], names=["series", "quarter"])
    return pd.DataFrame({name: values.T.ravel() for name, values in columns.items()}, index)
