"""Why no equilibrium was found: an economic limit, or only a failure of the solver."""

from dataclasses import dataclass, field
from math import floor

import numpy as np

from olg.closure import Closure
from olg.kernels import records
from olg.setting import Setting
from olg.solution import Solution, State
from olg.sweeps import OutOfBounds, SolverOptions, Stalled, sweep_to_equilibrium
from olg_support.arrays import Floats
from olg_support.errors import SolveError

_TAXES = ("labour_tax", "consumption_tax")
_PROBE = 0.025  # the step in the tax rate with which its Laffer curve is traced
_STEEPENING = 2.5  # how much faster than on average the instrument must move for the path of equilibria to be ending


@dataclass(frozen=True)
class Diagnosis:
    """`kind` is one of:

    - "laffer": the tax that closes the budget passes the rate at which taxes yield most.
    - "spiral": the instrument and the debt ratio drive each other without limit, short of that rate.
    - "bound": the budget or the households would need something impossible, such as negative pensions.
    - "numerical": the solver failed, and nothing shows that no equilibrium exists.
    """

    kind: str
    year: int
    market: str
    largest_share: float  # of the change asked for, that did solve
    explanation: str
    laffer_peak: float | None = None


class NoEquilibriumError(SolveError):
    """Carries the diagnosis. `subject` names what was being solved."""

    def __init__(self, diagnosis: Diagnosis, subject: str = "") -> None:
        super().__init__(diagnosis, subject)
        self.diagnosis, self.subject = diagnosis, subject

    def __str__(self) -> str:
        return f"No equilibrium found{f' for {self.subject}' if self.subject else ''}. {self.diagnosis.explanation}"


@dataclass
class Approach:
    """The record of stepping towards a goal: each share of the change that solved, and the last failure."""

    goal: Setting
    opening: State | None
    options: SolverOptions
    stall: Stalled
    errors: list[float]
    solved: list[tuple[float, Solution]] = field(default_factory=list)


def diagnose(approach: Approach) -> Diagnosis:
    goal, stall = approach.goal, approach.stall
    years, instrument = goal.paths.years, goal.closure.instrument
    label, year = instrument.replace("_", " "), int(years[stall.row])
    share = approach.solved[-1][0] if approach.solved else 0.0
    reach = f"The largest change that solves is {floor(100 * share)}% of the one asked for."
    if approach.opening is None:
        reach = f"It solves with pensions, public consumption and debt at {floor(25 + 75 * share)}% of those asked for."
        reach = reach if approach.solved else "Even a much smaller state does not solve."
    advice = "Cut spending or pensions, or let another instrument close the budget."

    if isinstance(stall, OutOfBounds):
        explanation = (
            f"In {year} {stall.reason}. {reach} Make the change smaller, or let another instrument close the budget."
        )
        return Diagnosis("bound", year, stall.market, share, explanation)

    runaway = _runaway(approach.solved)
    if runaway is not None:
        last = approach.solved[-1][1]
        row = int(np.argmax(np.abs(runaway)))
        year, rates = int(years[row]), last.prices[:, records.INSTRUMENT]
        peak = _laffer_peak(last, runaway, row, approach.options) if instrument in _TAXES and runaway[row] > 0 else None
        if peak is not None:
            below = np.flatnonzero(rates[:row] < peak)
            year = int(years[max(below.max(initial=-1) + 1, goal.start)])
            explanation = (
                f"From {year} the {label} passes the peak of its Laffer curve (about {peak:.0%}), so a higher rate brings "
                f"in less. It climbs to {rates[row]:.0%} in {years[row]}, and the government's budget still does not close. "
                f"{reach} {advice}"
            )
            return Diagnosis("laffer", year, "the government's budget", share, explanation, peak)
        explanation = (
            f"Around {year} the government's budget has no solution: the {label} reaches {rates[row]:.0%}, and each "
            f"further move shifts GDP so much that a larger one is needed. {reach} {advice}"
        )
        return Diagnosis("spiral", year, "the government's budget", share, explanation)

    explanation = (
        f"The solver stalled, with its largest error in {stall.market} in {year}. This is a numerical failure: no tax "
        f"was seen to pass its Laffer peak, so an equilibrium may exist. {reach} Try a smaller or more gradual change."
    )
    return Diagnosis("numerical", year, stall.market, share, explanation)


def _runaway(solved: list[tuple[float, Solution]]) -> Floats | None:
    """The shape of the instrument's last move, with a largest entry of one, if it was speeding up without limit.

    Where a path of equilibria turns back, the instrument moves as the square root of the distance that remains.
    """
    if len(solved) < 3:
        return None
    shares = [share for share, _ in solved]
    rates = [solution.prices[:, records.INSTRUMENT] for _, solution in solved]
    move = rates[-1] - rates[-2]
    row = np.argmax(np.abs(move))
    latest_speed, first_speed = abs(move[row]) / (shares[-1] - shares[-2]), abs(rates[1] - rates[0])[row] / shares[1]
    return move / abs(move[row]) if latest_speed > _STEEPENING * first_speed else None


def _laffer_peak(solution: Solution, shape: Floats, row: int, options: SolverOptions) -> float | None:
    """The rate in `row` that maximises that year's revenue from all taxes, if the solution's own rate is above it.

    The tax path is lowered in the given shape, with debt left to absorb the difference, and each point of the curve is
    a full equilibrium.
    """
    setting, name = solution.setting, solution.setting.closure.instrument
    rates, start = solution.prices[:, records.INSTRUMENT], setting.start
    inherited = solution.opening.adjustment(name) if solution.opening else 0.0

    def revenue(trial: Solution) -> float:
        return float(trial.aggregates["taxes_to_gdp"][row] * trial.aggregates["gdp"][row])

    held = Closure(instrument=name, start=setting.paths.horizon + 1)
    best, peak = solution, None
    for cut in _PROBE * np.arange(1, 16):
        planned = np.r_[setting.paths[name][:start], (rates - inherited - cut * shape)[start:]]
        loss = float(setting.given["capital_loss"][start])
        probe = Setting.of(
            setting.parameters, setting.paths.changed(**{name: planned}), held, start, loss, setting.people
        )
        try:
            trial = sweep_to_equilibrium(probe, solution.opening, best, options)
        except Stalled:
            break
        if revenue(trial) <= revenue(best):
            break
        best, peak = trial, float(rates[row] - cut)
    return peak
