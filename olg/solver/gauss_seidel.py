"""Block Gauss-Seidel with Anderson mixing: households, then markets, until the prices expected are the prices met."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from olg.blocks import records
from olg.economy.closure import MIX
from olg.economy.setting import Setting
from olg.households import usual_kind
from olg.households.interface import Households, Spread
from olg.results.solution import Convergence, Solution, State
from olg.solver.sweep import Sweeper
from olg_support.errors import InputError
from olg_support.progress import progress_bar

# A solve frees about 7 MB. glibc would return that to the system, and the next solve would fault it in again, which
# costs a fifth of its time. Freeing one larger block first raises glibc's threshold (M_MMAP_THRESHOLD in mallopt(3)).
# The block is never touched, other allocators ignore it, and a test counts the page faults.
np.empty(1_000_000)

BUDGET = "the government's budget"  # as a market, in a failure's report
AT_THE_CAPS = "every instrument is at its cap, and the budget still does not close"

_MOST_RETREATS = 6
_PATIENCE = 20  # sweeps in which the smallest error must halve


@dataclass(frozen=True)
class SolverOptions:
    """How the solver works, for the argument `options` of `run` and others.

    `tolerance` bounds the last sweep's change in log wages, tax rates and the lump sum over GDP per capita. One attempt
    makes at most `most_sweeps`, and households are solved on so many `threads`.
    Without `step_in`, a solve that stalls fails at once, undiagnosed, instead of turning to a homotopy.
    `households` is their kind: by default that of the opening state or the guess, or else the economy's own.
    With `progress`, the sweeps of a grid household show on a terminal.
    `on_sweep` is called with the error of each sweep, and may raise an exception to abandon the solve.
    """

    tolerance: float = 1e-9
    most_sweeps: int = 120
    threads: int = 1
    step_in: bool = True
    households: type[Households] | None = None
    progress: bool = False
    on_sweep: Callable[[float], None] | None = None

    def __post_init__(self) -> None:
        if not 1e-12 <= self.tolerance <= 1e-2:
            raise InputError(f"The tolerance is {self.tolerance:g}, but must lie between 1e-12 and 0.01.")
        if self.threads < 1 or self.most_sweeps < 1:
            raise InputError("The solver needs at least one thread and one sweep.")

    def rough(self) -> "SolverOptions":
        """For equilibria that are only steps on the way."""
        return replace(self, tolerance=max(self.tolerance, 1e-6))


class Stalled(Exception):
    """The sweeps ended short of an equilibrium. `market` names where the error was largest, in row `row`."""

    def __init__(self, market: str, row: int, errors: list[float]) -> None:
        super().__init__(market)
        self.market, self.row, self.errors = market, row, errors


class OutOfBounds(Stalled):
    """The sweeps converged, but to something that cannot be."""

    def __init__(self, market: str, row: int, errors: list[float], reason: str) -> None:
        super().__init__(market, row, errors)
        self.reason = reason


def sweep_to_equilibrium(
    setting: Setting, opening: State | None, guess: Solution | None, options: SolverOptions, *, learns: bool = False
) -> Solution:
    """Iterate from `guess` (by default, the opening state's own future), and with `learns` from its lessons too.

    Raise Stalled on failure.
    """
    known = opening.solution if opening else guess
    is_custom = known and type(known.households) is not usual_kind(known.setting)
    kind = options.households or (type(known.households) if known and is_custom else usual_kind(setting))
    sweeper = Sweeper(kind(setting, opening.carried if opening else None), opening, guess, learns)
    is_shown = options.progress and setting.parameters.asset_points > 0
    with (
        np.errstate(all="ignore"),
        ThreadPoolExecutor(options.threads) if options.threads > 1 else nullcontext() as pool,
        progress_bar("Sweeps", None, "sweep") if is_shown else nullcontext() as bar,
    ):
        errors = _converge(sweeper, options, pool.map if pool else map, bar)
    _require_possible(setting, sweeper.households.sums, sweeper.markets.outcomes, errors)
    return sweeper.solution(Convergence(tuple(errors), options.tolerance))


def _converge(sweeper: Sweeper, options: SolverOptions, spread: Spread, bar: Any) -> list[float]:
    """Each sweep's error. After a large one, the guess retreats towards the best so far."""
    patience, retreats_left = (_PATIENCE, _MOST_RETREATS) if options.step_in else (_PATIENCE // 2, 0)
    ahead, errors = sweeper.ahead, list[float]()
    best, best_error, since = ahead.copy(), np.inf, 0
    while len(errors) < options.most_sweeps:
        errors.append(error := sweeper.sweep(spread))
        if options.on_sweep:
            options.on_sweep(error)
        if bar is not None:
            bar.set_postfix_str(f"error {error:.0e}, goal {options.tolerance:.0e}", refresh=False)
            bar.update()
        if sweeper.needs_adapting(error, options.tolerance):
            if not sweeper.adapt(error, spread):
                break
            best_error, since = np.inf, len(errors)
            continue
        if error < options.tolerance and sweeper.markets.polish(options.tolerance):
            return errors
        if len(errors) - since > patience and min(errors[-patience:]) > min(errors[since:-patience]) / 2:
            break
        if error < best_error:
            best[:], best_error = ahead, error
        if error < max(30 * best_error, 1e-4) and error < np.inf:
            sweeper.mixer.mix(ahead, sweeper.proposed_ahead)
        elif retreats_left and best_error < np.inf:
            ahead += 0.7 * (best - ahead)
            retreats_left -= 1
            sweeper.mixer.forget()
        else:
            break
    raise _stalled(sweeper, errors)


def _require_possible(setting: Setting, sums: np.ndarray, outcomes: np.ndarray, errors: list[float]) -> None:
    room = setting.constants["mix_caps"].sum() if setting.closure.instrument == MIX else np.inf
    size = np.abs(outcomes["adjustment"])
    # The gradual closure may rest at its caps for a time, but not for good.
    for_good = np.logical_and.accumulate(size[::-1] > room - 1e-9)[::-1] & (setting.closure.kind == "gradual")
    for impossible, market, reason in (
        ((size > room + 1e-9) | for_good, BUDGET, AT_THE_CAPS),
        (outcomes["government_consumption"] < 0, BUDGET, "public consumption would have to be negative"),
        (outcomes["pension_factor"] < 0, BUDGET, "pensions would have to be negative"),
        (sums["destitute"] > 0, "households' budgets", "some households would have no income to live on"),
    ):
        if impossible[setting.start :].any():
            raise OutOfBounds(market, setting.start + int(np.argmax(impossible[setting.start :])), errors, reason)


def _stalled(sweeper: Sweeper, errors: list[float]) -> Stalled:
    start = sweeper.households.setting.start
    if errors[-1] < np.inf:
        changes = (sweeper.proposed - sweeper.prices)[start:]
        changes *= sweeper.mixer.scales[: changes.size].reshape(changes.shape)
        row, column = np.unravel_index(np.argmax(np.abs(changes)), changes.shape)
        names = {
            records.INSTRUMENT: BUDGET,
            records.LUMP_SUM: "dividends and bequests",
            records.INTEREST: "the market for capital",
        }
        return Stalled(names.get(int(column) - changes.shape[1], "the labour market"), start + int(row), errors)
    residuals = np.nan_to_num(np.abs(sweeper.markets.residuals[start:]), nan=np.inf)
    row, column = np.unravel_index(np.argmax(residuals), residuals.shape)
    market = ("the market for capital", "the goods market", BUDGET, BUDGET)
    return Stalled(market[column], start + int(row), errors)
