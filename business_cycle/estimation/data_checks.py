"""What a sample must satisfy before it is estimated on, wherever it came from."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from business_cycle.estimation.quarters import as_quarter
from business_cycle.estimation.specification import Observable
from olg_support.errors import InputError, suggestion

# Fractions a quarter: no economy that these models describe grows by 15% in a typical quarter, or by 150% in any.
LARGEST_MEDIAN, LARGEST_VALUE = 0.15, 1.5


def require_consecutive(quarters: pd.PeriodIndex, source: str) -> None:
    """`quarters` must be sorted."""
    steps = np.diff(quarters.asi8)
    if not (steps == 1).all():
        at = int(np.argmax(steps != 1))
        before, after = quarters[at], quarters[at + 1]
        if before == after:
            raise InputError(f"{source}: {after} appears twice. Keep one row for each quarter.")
        absent = f"{before + 1} is" if steps[at] == 2 else f"{before + 1} to {after - 1} are"
        raise InputError(
            f"{source}: the dates jump from {before} to {after}, so {absent} missing. The data must be quarterly. "
            "Add a row for each quarter; its cells may be blank."
        )


def _check_units(name: str, values: pd.Series, observable: Observable, source: str) -> None:
    median, largest = values.median(), values.abs().idxmax()
    if observable.kind == "rate" and values.min() < 0 and abs(median) < 0.5 and abs(values[largest]) <= LARGEST_VALUE:
        return  # A linear model with large shocks can simulate such rates, and percentages hardly look like them.
    if observable.kind == "level" or (abs(median) <= LARGEST_MEDIAN and abs(values[largest]) <= LARGEST_VALUE):
        return
    found = (
        f"its median is {median:.4g}" if abs(median) > LARGEST_MEDIAN else f"it is {values[largest]:.4g} in {largest}"
    )
    expected, mistaken = ("growth rates", "levels or percentages")
    if observable.kind == "rate":
        expected, mistaken = ("net interest rates", "percentages or gross rates")
    columns = ", ".join(observable.built_from)
    other_way = f", or leave it out and give {columns}, from which it is built" if columns else ""
    raise InputError(
        f"{source}: {name} must hold {expected} as fractions a quarter (0.008 for 0.8%), but {found}, which looks like "
        f"{mistaken}. Convert the column{other_way}."
    )


def checked_sample(data: pd.DataFrame, observables: Mapping[str, Observable], source: str = "The data") -> pd.DataFrame:
    """The observables' columns as floats, in order, indexed by consecutive quarters."""
    for name in observables:
        if name not in data.columns:
            raise InputError(f'{source}: there is no series "{name}". {suggestion(name, map(str, data.columns))}')
    quarters = pd.PeriodIndex([as_quarter(label) for label in data.index], freq="Q", name="quarter")
    try:
        sample = data[list(observables)].astype(float).set_axis(quarters).sort_index()
    except (TypeError, ValueError) as error:
        raise InputError(f"{source}: every observation must be a number or NaN ({error}).") from error
    require_consecutive(sample.index, source)
    for name, observable in observables.items():
        values = sample[name].dropna()
        if values.empty:
            raise InputError(f"{source}: {name} has no values in the sample. Fill it in, or do not observe it.")
        if np.isinf(values).any():
            raise InputError(f"{source}: {name} is infinite in {values.abs().idxmax()}. Correct it, or leave it blank.")
        _check_units(name, values, observable, source)
    return sample
