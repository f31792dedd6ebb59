"""What an estimate says about the sample: its shocks, their contributions, and what other shocks would have done.

Everything is computed at each of `draws` posterior draws and then averaged, because the posterior's mean need not be
a point at which the model has a unique solution. Results are in the data's own units.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from business_cycle.estimation.posterior import Solved, series_means, solve_at
from business_cycle.estimation.quarters import as_quarter
from business_cycle.estimation.result import DRAWS, LEVEL, Estimate, bands
from business_cycle.estimation.state_space import Smoothed
from olg_support.arrays import Booleans, Floats
from olg_support.errors import InputError, suggestion

TREND, OPENING, ERROR, DATA = "steady state", "initial state", "measurement error", "data"
Span = tuple[str, str]


def smoothed_draws(estimate: Estimate, draws: int) -> Iterator[tuple[dict[str, float], Solved, Smoothed]]:
    for values in estimate.spread_draws(draws):
        solved = solve_at(estimate.specification, values)
        yield values, solved, solved.system.smooth(estimate.posterior.observations)


def series_index(estimate: Estimate, series: str) -> int:
    names = list(estimate.data.columns)
    if series not in names:
        raise InputError(f'"{series}" is not an observed series. {suggestion(series, names)}')
    return names.index(series)


def within(quarters: pd.PeriodIndex, start: str | None, end: str | None) -> Booleans:
    first, last = as_quarter(start or quarters[0]), as_quarter(end or quarters[-1])
    if not quarters[0] <= first <= last <= quarters[-1]:
        raise InputError(f"{first} to {last} is not a span within the sample, {quarters[0]} to {quarters[-1]}.")
    return np.asarray((quarters >= first) & (quarters <= last))


def smoothed_shocks(estimate: Estimate, draws: int = DRAWS) -> pd.DataFrame:
    """The expected innovation of each shock in each quarter, given the whole sample, in the shock's own units."""
    paths = [smoothed.shocks * solved.shock_sizes for _, solved, smoothed in smoothed_draws(estimate, draws)]
    return pd.DataFrame(np.mean(paths, axis=0), estimate.data.index, list(estimate.specification.model.shocks))


def _drift_contributions(estimate: Estimate, values: Mapping[str, float], solved: Solved, column: int) -> Floats:
    """What each shock's trend adds to the series' mean: the drift, times the mean's slope in it."""
    specification = estimate.specification
    contributions = np.zeros(len(specification.model.shocks))
    for shock, name in specification.drifts.items():
        lowered = series_means(specification, {**values, name: solved.steady.parameters[name] * (1 - 1e-4)})
        contributions[specification.model.shock_index(shock)] = (solved.system.mean[column] - lowered[column]) / 1e-4
    return contributions


def _grouped(parts: pd.DataFrame, groups: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    group_of = {shock: name for name, shocks in groups.items() for shock in shocks}
    summed = parts.T.groupby(lambda name: group_of.get(name, name), sort=False).sum().T
    return summed[list(dict.fromkeys([*(name for name in groups if name in summed), *summed]))]


def decompose(
    estimate: Estimate, series: str | None = None, by_shock: bool = False, draws: int = DRAWS
) -> pd.DataFrame:
    """The parts of one observed series (the first unless named) by quarter. They sum to the last column, `data`.

    A shock's part includes its drift. Then come the rest of the steady state, the echo of the state in which the
    sample opens, and any measurement error. Where `data` is missing, the parts sum to the smoothed series.
    """
    column = series_index(estimate, series) if series else 0
    shocks = list(estimate.specification.model.shocks)
    tables = []
    for values, solved, smoothed in smoothed_draws(estimate, draws):
        system, quarters = solved.system, len(smoothed.shocks)
        one_at_a_time = smoothed.shocks[:, None, :] * np.eye(len(shocks))
        pushed = system.deviations(np.zeros_like(smoothed.opening_state), one_at_a_time)[:, :, column]
        echo = system.deviations(smoothed.opening_state, np.zeros_like(smoothed.shocks))[:, column]
        drifts = _drift_contributions(estimate, values, solved, column)
        trend = np.full(quarters, system.mean[column] - drifts.sum())
        tables.append(np.column_stack([pushed + drifts, trend, echo, smoothed.errors[:, column]]))
    parts = pd.DataFrame(np.mean(tables, axis=0), estimate.data.index, [*shocks, TREND, OPENING, ERROR])
    parts = parts.drop(columns=[name for name in (TREND, ERROR) if parts[name].abs().max() < 1e-11])
    parts = parts if by_shock else _grouped(parts, estimate.specification.groups)
    return parts.assign(**{DATA: estimate.data.iloc[:, column]})


def period_means(table: pd.DataFrame, spans: Sequence[Span]) -> pd.DataFrame:
    """The mean of each column over each span of quarters, such as ("1986Q1", "1991Q4")."""
    means = {
        f"{as_quarter(start)}-{as_quarter(end)}": table[within(table.index, start, end)].mean() for start, end in spans
    }
    return pd.DataFrame(means).T.rename_axis("period")


def _shocks_that_move(solved: Solved, shock: int, column: int, wanted: Floats, active: Booleans) -> Floats:
    """The innovations, one a quarter while `active`, that move a series by `wanted`."""
    system = solved.system
    state, innovations = np.zeros(len(system.transition)), np.zeros(len(wanted))
    for quarter in range(len(wanted)):
        if active[quarter]:
            innovations[quarter] = (wanted[quarter] - system.loading[column] @ state) / system.direct[column, shock]
        state = system.transition @ state + system.impact[:, shock] * innovations[quarter]
    return innovations


def counterfactual(
    estimate: Estimate,
    shock: str,
    *,
    scale: float = 1.0,
    shift: float = 0.0,
    series: str | None = None,
    start: str | None = None,
    end: str | None = None,
    draws: int = DRAWS,
    level: float = LEVEL,
) -> pd.DataFrame:
    """The change in every observed series had one shock been different from `start` to `end`, always as a surprise.

    Its innovations are multiplied by `scale`, and `shift` is added. With `series`, the innovations are instead those
    that move that series by `shift`. The result has the change's bands by series and quarter, the data, and their sum.
    """
    index, active = estimate.specification.model.shock_index(shock), within(estimate.data.index, start, end)
    if not np.isfinite([scale, shift]).all() or (scale == 1 and shift == 0) or (series and scale != 1):
        raise InputError("Give a finite scale or shift for the shock (scale 0 removes it), or a series and its shift.")
    changes = []
    for _, solved, smoothed in smoothed_draws(estimate, draws):
        if not solved.shock_sizes[index]:
            raise InputError(f"{shock} has a standard deviation of zero in this estimate. Choose an active shock.")
        change = np.zeros_like(smoothed.shocks)
        if series:
            column = series_index(estimate, series)
            if abs(solved.system.direct[column, index]) <= 1e-8 * np.abs(solved.system.direct[column]).max():
                raise InputError(f"{shock} does not move {series} within the quarter, so it cannot steer it.")
            change[:, index] = _shocks_that_move(solved, index, column, np.where(active, shift, 0.0), active)
        else:
            change[:, index] = active * ((scale - 1) * smoothed.shocks[:, index] + shift / solved.shock_sizes[index])
        changes.append(solved.system.deviations(np.zeros_like(smoothed.opening_state), change))
    table = bands(np.array(changes), estimate.data.index, list(estimate.data.columns), level)
    table[DATA] = estimate.data.to_numpy().T.ravel()
    return table.assign(counterfactual=table[DATA] + table["mean"])
