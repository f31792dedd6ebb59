"""Warnings about results that solve but cannot be believed."""

from collections.abc import Iterator, Sequence

import pandas as pd

from business_cycle.engine.first_order import Solution
from business_cycle.engine.second_moments import Moments, moments
from business_cycle.engine.steady import SteadyState
from olg_support.errors import SolveError

TIMES_THE_DATA = 3
LARGEST_SPREAD = 1 / 3  # Beyond it, three standard deviations take a quantity below zero.
_LARGE_SHARE = 0.1
_VISIBLE_DRIFT = 1e-6


def size_caveats(solution: Solution, shocks: Sequence[str]) -> list[str]:
    """What the model says of these shocks' standard deviations, for those that the user has not replaced."""
    model, values = solution.model, solution.steady.parameters
    sizes = [model.shocks[name].standard_deviation for name in shocks]
    kept = [
        model.parameter(size) for size in sizes if isinstance(size, str) and values[size] == model.defaults.get(size)
    ]
    return [parameter.caveat for parameter in kept if parameter.caveat]


def _cause(solution: Solution, found: Moments, name: str) -> str:
    model, shares = solution.model, found.variance_shares.loc[name].sort_values(ascending=False)
    largest = [shock for shock in shares.index if shares[shock] >= min(_LARGE_SHARE, shares.max())]
    parts = []
    for shock in largest:
        description, size = model.shocks[shock].description, model.shocks[shock].standard_deviation
        value = f"{size} = {solution.steady.parameters[size]:g}" if isinstance(size, str) else f"{size:g}"
        parts.append(f"{shares[shock]:.0%} comes from the shock to {description} ({shock}, standard deviation {value})")
    cause = f"Of the variance of {model.variables[name].description}, {'; '.join(parts)}."
    advice = "Check the size and persistence of the shocks before you quote moments, simulations or sizes of responses."
    return " ".join([cause, *size_caveats(solution, largest), advice])


def volatility_warnings(solution: Solution, shocks: Sequence[str] | None = None) -> list[str]:
    """A warning if the model fluctuates over three times as much as `model.observed`, or else an empty list.

    It names the variables, and the shocks that cause it. `shocks` keeps only those named.
    """
    model = solution.model
    if model.observed is None:
        return []
    try:
        found = moments(solution, 1600, lags=0, shocks=shocks, with_trend=True)
    except SolveError as error:
        return [str(error)]
    spread, data = found.standard_deviations, model.observed.standard_deviations
    excessive = [name for name in data if spread.get(name, 0) > TIMES_THE_DATA * data[name]]
    if not excessive:
        return []

    def compared(name: str) -> str:
        variable = model.variables[name]
        unit = "%" if variable.deviation == "relative" else " pp"
        return f"{variable.description} {100 * spread[name]:.1f}{unit} against {100 * data[name]:.1f}{unit}"

    return [
        f"The model fluctuates over {TIMES_THE_DATA} times as much as {model.observed.source}, in HP-filtered "
        f"standard deviations: {'; '.join(map(compared, excessive))}. {_cause(solution, found, excessive[0])}"
    ]


def _positive(start: SteadyState, names: Sequence[str]) -> list[str]:
    return [name for name in names if start.model.variables[name].deviation == "relative" and start[name] > 0]


def spread_warnings(solution: Solution, found: Moments, show: Sequence[str]) -> Iterator[str]:
    """Needs no data, so it also serves raw moments and users' own models."""
    spread = found.standard_deviations[_positive(solution.steady, show)]
    if spread.max() > LARGEST_SPREAD:
        name = str(spread.idxmax())
        yield (
            f"The standard deviation of {solution.model.variables[name].description} is {spread[name]:.0%}, too large "
            f"for a first-order approximation. {_cause(solution, found, name)}"
        )


def sign_warnings(start: SteadyState, levels: pd.DataFrame, show: Sequence[str], what: str) -> Iterator[str]:
    if negative := [name for name in _positive(start, show) if levels[name].min() < 0]:
        yield (
            f"The {what} takes {', '.join(start.model.variables[name].description for name in negative)} below zero. "
            "The shocks are too large for a first-order approximation. Sizes are fractions: 0.01 is 1%."
        )


def trend_warnings(start: SteadyState, deviations: pd.DataFrame, show: Sequence[str]) -> Iterator[str]:
    """A path is of detrended variables, so a gain in technology that lasts looks like a fall in output."""
    model, quarter = start.model, min(40, len(deviations))
    drift = (deviations.cumsum() @ model.trend_exponents.T).set_axis(list(model.variables), axis=1)[list(show)]
    if moved := [name for name in show if drift[name].abs().max() > _VISIBLE_DRIFT]:
        name = moved[0]
        yield (
            f"This news moves the trend, and the path shows {', '.join(moved)} divided by it. In quarter {quarter} the "
            f"trend of {model.variables[name].description} is about {100 * drift.at[quarter, name]:+z.3f}% from where "
            "it would have been. Add that to the path in that quarter to get the change in the level."
        )
