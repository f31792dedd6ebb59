"""How the check's errors are measured, and how large they may be."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from olg.results.result import Result
from olg_support.arrays import Booleans, Floats


class Measure(NamedTuple):
    unit: str
    tolerance: float


OF_GDP = Measure("share of GDP", 1e-7)
OF_GDP_PER_ADULT = Measure("share of GDP per adult", 1e-7)
RELATIVE = Measure("relative", 1e-7)
EULER = Measure("relative", 1e-9)

Conditions = Iterator[tuple[str, Floats, Measure]]


def news_years(result: Result) -> Booleans:
    """For each row of the result's arrays, whether a surprise opens it."""
    years = result.first_year + np.arange(len(result.population))
    return np.isin(years, result.tables["stages"]["year"].to_numpy()[1:])


def unit_of_population(result: Result) -> float:
    """The persons that levels are divided by: the base year's, unless earlier news changed that year's population."""
    return float(result.population[0].sum() * result.by_year["output_per_head"][0] / result.by_year["output"][0])
