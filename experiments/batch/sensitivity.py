"""How much of a result's variance over a sweep each input explains by itself."""

import math

import pandas as pd

_MOST_BINS = 16
_NOISE = 1e-7  # results closer than this, relative to their size, differ only by the solver's tolerance


def classes(inputs: pd.Series, sampled: bool) -> pd.Series:
    """Each value is its own class, except that many sampled numbers are cut into bins of equal counts."""
    bins = min(_MOST_BINS, max(2, math.isqrt(len(inputs) // 2)))
    if not sampled or inputs.dtype.kind != "f" or inputs.nunique() <= bins:
        return inputs
    return pd.qcut(inputs, bins, labels=False, duplicates="drop")


def first_order_share(inputs: pd.Series, results: pd.Series, sampled: bool) -> float:
    """Var(E[result | input]) / Var(result), over the points that solved. NaN if the result does not vary.

    On a whole grid this is exact. In a sample, E[result | input] is a straight line within each bin, and what such a
    fit explains by chance is taken out, as in an adjusted R squared.
    """
    results = results.dropna()
    if len(results) < 2 or results.max() - results.min() <= _NOISE * max(1.0, results.abs().max()):
        return math.nan
    inputs = inputs[results.index]
    labels = classes(inputs, sampled)
    residuals, fitted = results - results.groupby(labels).transform("mean"), labels.nunique()
    if labels is not inputs:
        offsets = inputs - inputs.groupby(labels).transform("mean")
        spreads = (offsets**2).groupby(labels).transform("sum")
        slopes = (offsets * residuals).groupby(labels).transform("sum") / spreads.where(spreads > 0, math.inf)
        residuals, fitted = residuals - slopes * offsets, 2 * fitted
    unexplained = float(residuals.var() / results.var())
    if sampled:
        if len(results) <= fitted:
            return math.nan
        unexplained *= (len(results) - 1) / (len(results) - fitted)
    return max(0.0, 1 - unexplained)
