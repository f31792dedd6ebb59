"""Block Gauss-Seidel with Anderson mixing: households, then markets, until the prices expected are the prices met."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass, replace

import numpy as np

from olg.blocks import records
from olg.economy.closure import MIX
from olg.economy.setting import Setting
from olg.households import usual_kind
from olg.households.interface import Households
from olg.results.solution import Convergence, Solution, State
from olg.solver.guess import first_guess
from olg.solver.mixing import Mixer
from olg.solver.newton import Markets
from olg_support.arrays import Floats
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
_NEARLY = 1e-3  # the error from which households' distribution shows whether their grid is too short


@dataclass(frozen=True)
class SolverOptions:
    """`tolerance` bounds the last sweep's change in log wages, tax rates and the lump sum over GDP per capita.

    Without `step_in`, a solve that stalls fails at once, undiagnosed, instead of turning to a homotopy.
    `households` is their kind: by default that of the opening state or the guess, or else the economy's own.
    With `progress`, the sweeps of a grid household show on a terminal.
    """

    tolerance: float = 1e-9
    most_sweeps: int = 120
    threads: int = 1
    step_in: bool = True
    households: type[Households] | None = None
    progress: bool = False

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
    setting: Setting, opening: State | None, guess: Solution | None, options: SolverOptions
) -> Solution:
    """Iterate from `guess` (by default, the opening state's own future). Raise Stalled on failure."""
    start, known = setting.start, opening.solution if opening else guess
    is_custom = known and type(known.households) is not usual_kind(known.setting)
    kind = options.households or (type(known.households) if known and is_custom else usual_kind(setting))
    households = kind(setting, opening.lives if opening else None)
    prices, unknowns, outcomes, inherited_adjustment, gdp_per_head = first_guess(households, opening, guess)
    markets = Markets(setting, unknowns, outcomes, inherited_adjustment)
    if setting.skills:
        nearby = guess or known
        households.start_from(nearby.households if nearby else None, markets.quote(prices))
    mixer = Mixer(prices[start:].shape, households.beliefs.size, gdp_per_head)
    # The solver's unknowns lie in one array, and its proposals in another.
    both = np.tile(np.r_[prices.ravel(), households.beliefs], (2, 1))
    (prices, proposed), (beliefs, implied) = (
        (it.reshape(prices.shape) for it in both[:, : prices.size]),
        both[:, prices.size :],
    )
    ahead, proposed_ahead = both[:, start * prices.shape[1] :]
    best, best_error, retreats, since = ahead.copy(), np.inf, 0, 0
    errors: list[float] = []

    patience, most_retreats = (_PATIENCE, _MOST_RETREATS) if options.step_in else (_PATIENCE // 2, 0)
    threads = options.threads
    is_shown = options.progress and setting.parameters.asset_points > 0
    with (
        np.errstate(all="ignore"),
        ThreadPoolExecutor(threads) if threads > 1 else nullcontext() as pool,
        progress_bar("Sweeps", None, "sweep") if is_shown else nullcontext() as bar,
    ):
        while len(errors) < options.most_sweeps:
            households.beliefs[:] = beliefs
            households.respond(markets.quote(prices), pool.map if pool else map)
            implied[:] = households.implied
            cleared = markets.respond(prices, households, proposed)
            error = mixer.measure(ahead, proposed_ahead) if cleared else np.inf
            errors.append(error)
            if bar is not None:
                bar.set_postfix_str(f"error {error:.0e}, goal {options.tolerance:.0e}", refresh=False)
                bar.update()
            is_near = options.tolerance <= error < _NEARLY
            if is_near and households.is_cramped() and not households.is_cramped(error / 100):
                households.widen()  # it changes far less than the error, so the sweeps so far still steer
            # The rate stays put until the other prices are near enough to measure its effects.
            is_rate_held = markets.interest is not None and markets.interest.wants_measuring(error)
            if is_rate_held or (error < max(_NEARLY, options.tolerance) and households.is_cramped()):
                if not is_rate_held:
                    households.widen()
                elif not markets.learn_interest(prices, households, pool.map if pool else map):
                    break
                best_error, since = np.inf, len(errors)
                mixer.forget()
                continue
            if error < options.tolerance and markets.polish(prices, households, options.tolerance):
                _require_possible(setting, households.sums, outcomes, errors)
                if opening:
                    households.sums[:start] = opening.solution.households.sums[:start]
                convergence = Convergence(tuple(errors), options.tolerance)
                return Solution(setting, opening, households, prices, unknowns, outcomes, convergence)
            if len(errors) - since > patience and min(errors[-patience:]) > min(errors[since:-patience]) / 2:
                break
            if error < best_error:
                best[:], best_error = ahead, error
            if error < max(30 * best_error, 1e-4) and error < np.inf:
                mixer.mix(ahead, proposed_ahead)
                continue
            retreats += 1
            if retreats > most_retreats or best_error == np.inf:
                break
            ahead += 0.7 * (best - ahead)
            mixer.forget()
        changes = ((proposed_ahead - ahead) * mixer.scales)[: prices[start:].size]
        raise _stalled(markets, changes.reshape(prices[start:].shape), errors)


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


def _stalled(markets: Markets, changes: Floats, errors: list[float]) -> Stalled:
    start = markets.setting.start
    if errors[-1] < np.inf:
        row, column = np.unravel_index(np.argmax(np.abs(changes)), changes.shape)
        names = {
            records.INSTRUMENT: BUDGET,
            records.LUMP_SUM: "dividends and bequests",
            records.INTEREST: "the market for capital",
        }
        return Stalled(names.get(int(column) - changes.shape[1], "the labour market"), start + int(row), errors)
    residuals = np.nan_to_num(np.abs(markets.residuals[start:]), nan=np.inf)
    row, column = np.unravel_index(np.argmax(residuals), residuals.shape)
    market = ("the market for capital", "the goods market", BUDGET, BUDGET)
    return Stalled(market[column], start + int(row), errors)
