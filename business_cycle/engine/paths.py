"""Nonlinear perfect-foresight paths after temporary, permanent and announced changes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from business_cycle.engine.errors import NoPathError
from business_cycle.engine.first_order import Solution, by_quarter, linearise
from business_cycle.engine.news import News, Outlook
from business_cycle.engine.stacked import solve_stacked
from business_cycle.engine.steady import SteadyState, continuation, long_run
from olg_support.arrays import Floats
from olg_support.errors import InputError
from olg_support.validation import whole

LONGEST_HORIZON = 5000


@dataclass(frozen=True, eq=False)
class Transition:
    """A path from `start` to `end`. Row 0 of `values`, `shocks` and `parameters` is quarter 1.

    `residual` is the largest error in any equation and quarter, given what people expected at the time.
    """

    start: SteadyState
    end: SteadyState
    values: Floats
    shocks: Floats
    parameters: Floats
    residual: float

    @property
    def levels(self) -> pd.DataFrame:
        """The level of each variable, by quarter from 1."""
        return by_quarter(self.start.model, self.values)

    @property
    def deviations(self) -> pd.DataFrame:
        """From the opening steady state, as fractions: relative or absolute, as each variable declares."""
        return by_quarter(self.start.model, (self.values - self.start.values) / self.start.units)

    @property
    def terminal_gap(self) -> float:
        """The largest distance from `end` in the last quarter, over the largest on the path. Small if long enough."""
        distance = np.abs(self.values - self.end.values) / self.start.units
        return float(distance[-1].max() / max(distance.max(), 1e-9))


def _inputs(outlook: Outlook, first: int) -> tuple[Floats, list[float | Floats]]:
    paths = outlook.parameters[first - 1 :].T
    varies = (paths != paths[:, :1]).any(axis=1)
    return outlook.shocks[first:-1], [path if moves else path[0] for path, moves in zip(paths, varies, strict=True)]


def destination(previous: SteadyState, outlook: Outlook) -> SteadyState:
    final = dict(zip(previous.parameters, outlook.parameters[-1].tolist(), strict=True))
    changes = {name: value for name, value in final.items() if value != previous.parameters[name]}
    return long_run(previous, changes) if changes else previous


def _replan(path: Floats, ending: Solution, before: Outlook, after: Outlook, first: int) -> tuple[Floats, Solution]:
    """The path from quarter `first` - 1 on, once people expect `after`. `path` and `ending` belong to `before`."""
    model, end = ending.model, ending.steady
    final = destination(end, after)
    near = ending if final is end else linearise(final)

    def step(share: float, guess: Floats) -> Floats | None:
        outlook = before.towards(after, share)
        rest = (final if share == 1 else destination(end, outlook)).values
        guess = guess.copy()
        guess[1:] += np.minimum(np.arange(1, len(guess)) / min(40, len(guess) - 1), 1)[:, None] * (rest - guess[-1])
        return solve_stacked(near, guess, *_inputs(outlook, first))

    reached, found, obstacle = continuation(model, step, path[first - 1 :], smallest=1 / 64)
    if reached < 1:
        raise NoPathError(
            f"No path found for {model.title} after the news of quarter {first}. The largest change that solves is "
            f"{int(100 * reached)}% of the one asked for.{obstacle} Make the change smaller or more gradual. "
            "Sizes are fractions: 0.01 is 1%."
        )
    return found, near


def outlooks(start: SteadyState, news: Sequence[News], quarters: int) -> dict[int, Outlook]:
    """What people expect from each quarter in which they learn something. Checks the news."""
    outlook, found = Outlook.at_rest(start, whole(quarters, "quarters", 2, LONGEST_HORIZON)), {}
    for item in sorted(news, key=lambda item: item.quarter):
        if item.quarter < 1:
            raise InputError(f"News is dated quarter {item.quarter}, but quarters count from 1.")
        if item.last_quarter >= quarters:
            raise InputError(
                f"News of quarter {item.quarter} reaches quarter {item.last_quarter}, but the path ends in quarter "
                f"{quarters}. Quarters count from 1; raise quarters well beyond the last change."
            )
        found[item.quarter] = outlook = outlook.after(item, start)
    return found


def perfect_foresight(start: SteadyState, news: News | Sequence[News], quarters: int = 300) -> Transition:
    """The economy rests at `start` until the first news. Nobody foresees later news.

    It is taken to be at its final steady state after `quarters`; `Transition.terminal_gap` shows if that is too soon.
    """
    revisions = outlooks(start, [news] if isinstance(news, News) else news, quarters)
    ending = linearise(start)  # Also a check: Newton would return one of many paths without complaint.
    path, residual = np.tile(start.values, (quarters + 2, 1)), 0.0
    expected = Outlook.at_rest(start, quarters)
    for first, outlook in revisions.items():
        path[first - 1 :], ending = _replan(path, ending, expected, outlook, first)
        errors = start.model.compiled.residuals_along(path[first - 1 :], *_inputs(outlook, first))
        expected, residual = outlook, max(residual, float(np.abs(errors).max()))
    return Transition(start, ending.steady, path[1:-1], expected.shocks[1:-1], expected.parameters[1:-1], residual)
