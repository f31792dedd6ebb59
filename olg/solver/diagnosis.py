"""Why no equilibrium was found: an economic limit, or only a failure of the solver."""

from dataclasses import dataclass, replace
from math import floor

import numpy as np

from olg.blocks import records
from olg.economy.closure import MIX, Closure
from olg.economy.records import DEBT_TARGET
from olg.economy.setting import Setting
from olg.results.solution import Solution, State
from olg.solver.gauss_seidel import AT_THE_CAPS, BUDGET, OutOfBounds, SolverOptions, Stalled, sweep_to_equilibrium
from olg.solver.homotopy import Homotopy
from olg_support.arrays import Floats
from olg_support.errors import SolveError

_TAXES = ("labour_tax", "consumption_tax")
_PROBE = 0.025  # the step in the tax rate with which its Laffer curve is traced
_PUBLIC_WEALTH = -0.1  # about the debt ratio below which a tax can no longer hold that ratio
_FAR_PAST_THE_PEAK = 0.2  # a stall at such a rate is still numerical, but the rate is worth telling
_OUT_OF_REACH = 0.3  # debt this far above its target, over GDP, is enough to explain a stall
_AS_A_PROJECTION = 'For a projection of debt, write closure = { kind = "unchanged-policy" }.'
_SHORT_STEP = 1 / 1024
_SPEEDING_UP = 1.01  # from one short step to the next; the path of equilibria then ends within 5% of the change
_ROUGH, _FINE = SolverOptions(1e-5), SolverOptions(1e-8)

SMALL_STATE = 0.25  # the last resort is to approach from an economy with this share of the pensions and spending


@dataclass(frozen=True)
class Diagnosis:
    """Why no equilibrium was found: the `cause` and a `remedy` in words, and the `year` and `market` of the failure.

    `largest_share` of the change asked for did solve. `laffer_peak` is the tax rate that yields most, where that is
    known. `kind` is one of:

    - "laffer": the tax that closes the budget passes the rate at which taxes yield most.
    - "spiral": the instrument and the debt ratio drive each other without limit, short of that rate.
    - "bound": the budget or the households would need something impossible, such as negative pensions.
    - "indeterminate": the closure does not pin down one path.
    - "undiagnosed": the direct solve stalled, and `SolverOptions.step_in` forbade looking further.
    - "numerical": the solver failed, and nothing shows that no equilibrium exists.
    """

    kind: str
    year: int
    market: str
    largest_share: float  # of the change asked for, that did solve
    cause: str
    remedy: str
    laffer_peak: float | None = None

    @property
    def explanation(self) -> str:
        """The cause and the remedy together."""
        return f"{self.cause} {self.remedy}"


class NoEquilibriumError(SolveError):
    """The solver found no equilibrium. `diagnosis` says why, and `subject` names what was being solved."""

    def __init__(self, diagnosis: Diagnosis, subject: str = "") -> None:
        super().__init__(diagnosis, subject)
        self.diagnosis, self.subject = diagnosis, subject

    def __str__(self) -> str:
        return f"No equilibrium found{f' for {self.subject}' if self.subject else ''}. {self.diagnosis.explanation}"


def undiagnosed(goal: Setting, stall: Stalled) -> Diagnosis:
    year = int(goal.paths.years[stall.row])
    cause = f"The direct solve stalled in {stall.market} in {year}."
    return Diagnosis("undiagnosed", year, stall.market, 0.0, cause, "Run this scenario alone for a diagnosis.")


def late_start(goal: Setting, opening: State) -> Diagnosis | None:
    """The diagnosis of a closure that waits while debt runs out of its reach, if that is what stalls `goal`."""
    closure, paths, start = goal.closure, goal.paths, goal.start
    if closure.start is None or not opening.year < closure.start <= paths.horizon:
        return None
    held, loss = (
        replace(closure, kind="unchanged-policy", by=None, phase_in=1),
        float(goal.given["capital_loss"][start]),
    )
    try:
        waiting = sweep_to_equilibrium(Setting.of(goal.parameters, paths, held, start, loss), opening, None, _ROUGH)
    except Stalled:
        return None
    row = closure.start - paths.first_year
    debt, target = waiting.aggregates["debt_to_gdp"][row], paths["debt_target"][row]
    if debt - target < _OUT_OF_REACH:
        return None
    task = {"constant-debt": " within one year", "fiscal-gap": f" by {closure.by}"}.get(closure.kind, "")
    cause = (
        f"With policy unchanged until {closure.start}, public debt reaches {debt:.0%} of GDP. From there the closure "
        f'"{closure.kind}" cannot bring it back to its target of {target:.0%}{task}.'
    )
    remedy = f"Start the closure sooner. {_AS_A_PROJECTION}"
    return Diagnosis("bound", closure.start, BUDGET, 0.0, cause, remedy)


def diagnose(homotopy: Homotopy) -> Diagnosis:
    goal, stall, share, furthest = homotopy.goal, homotopy.stall, homotopy.share, homotopy.furthest
    years, instrument = goal.paths.years, goal.closure.instrument
    label, year = "adjustment" if instrument == MIX else instrument.replace("_", " "), int(years[stall.row])
    if furthest and not homotopy.eased:
        reach = f"The largest change that solves is {floor(100 * share)}% of the one asked for."
    elif furthest:
        size = floor(100 * (SMALL_STATE + (1 - SMALL_STATE) * share))
        reach = f"It solves with {homotopy.eased} at {size}% of those asked for."
    else:
        reach = "Even a much smaller state does not solve."

    def found(kind: str, year: int, market: str, cause: str, advice: str, peak: float | None = None) -> Diagnosis:
        solved = 0.0 if homotopy.opening and homotopy.eased else share
        return Diagnosis(kind, year, market, solved, cause, f"{reach} {advice}", peak)

    if isinstance(stall, OutOfBounds):
        advice = "Make the change smaller, or let another instrument close the budget."
        if stall.reason == AT_THE_CAPS:
            advice = f"Cut spending or pensions, or raise the closure's caps. {_AS_A_PROJECTION}"
        return found("bound", year, stall.market, f"In {year} {stall.reason}.", advice)

    wealthy = (goal.given["fiscal_mode"] == DEBT_TARGET) & (goal.given["debt_target"] < _PUBLIC_WEALTH)
    if instrument in _TAXES and wealthy[goal.start :].any():
        year = int(years[goal.start + np.argmax(wealthy[goal.start :])])
        cause = (
            f"From {year} the {label} must hold public wealth at a fixed share of GDP. That fixes no single path: a "
            "higher rate raises the ratio through revenue this year and through lower GDP the next."
        )
        return found("indeterminate", year, BUDGET, cause, "Use the rule, or let transfers close the budget.")

    advice = "Cut spending or pensions, or let another instrument close the budget."
    if furthest is not None:
        rates, runaway = furthest.prices[:, records.INSTRUMENT], _runaway(homotopy, furthest)
        move = np.r_[np.zeros(goal.start), rates[goal.start :]] if runaway is None else runaway
        row = int(np.argmax(np.abs(move)))
        peak = _laffer_peak(furthest, move / move[row], row) if instrument in _TAXES and move[row] > 0 else None
        if peak is not None and runaway is not None:
            year = int(years[max(np.flatnonzero(rates[:row] < peak).max(initial=-1) + 1, goal.start)])
            cause = (
                f"From {year} the {label} passes the peak of its Laffer curve (about {peak:.0%}), so a higher rate "
                f"brings in less. It climbs to {rates[row]:.0%} in {years[row]}, and the budget still does not close."
            )
            return found("laffer", year, BUDGET, cause, advice, peak)
        if peak is not None and rates[row] > peak + _FAR_PAST_THE_PEAK:
            cause = (
                f"The {label} climbs to {rates[row]:.0%} in {years[row]}, far past the peak of its Laffer curve (about "
                f"{peak:.0%}), and the solver can follow it no further. An equilibrium may exist at still higher rates."
            )
            return found("numerical", int(years[row]), BUDGET, cause, advice, peak)
        if runaway is not None:
            cause = (
                f"Around {years[row]} the government's budget has no solution: the {label} reaches {rates[row]:.0%}, "
                "and each further move shifts GDP so much that a larger one is needed."
            )
            return found("spiral", int(years[row]), BUDGET, cause, advice)

    cause = (
        f"The solver stalled, with its largest error in {stall.market} in {year}. This is a numerical failure: no "
        "economic limit was seen, so an equilibrium may exist."
    )
    return found("numerical", year, stall.market, cause, "Try a smaller or more gradual change.")


def _runaway(homotopy: Homotopy, solution: Solution) -> Floats | None:
    """The instrument's last move by year, if the path of equilibria ends just beyond `solution`.

    Where that path turns back, the instrument moves as the square root of the distance that remains, so its speed over
    two short steps tells that distance. On a path that goes on, the two speeds are all but equal.
    """
    rates = []
    try:
        for steps_back in range(3):
            setting = homotopy.setting_at(homotopy.share - steps_back * _SHORT_STEP)
            solution = sweep_to_equilibrium(setting, homotopy.opening, solution, _FINE)
            rates.append(solution.prices[:, records.INSTRUMENT])
    except Stalled:
        return None
    latest, earlier = rates[0] - rates[1], rates[1] - rates[2]
    row = np.argmax(np.abs(latest))
    return latest if abs(latest[row]) > max(_SPEEDING_UP * abs(earlier[row]), 1e4 * _FINE.tolerance) else None


def _laffer_peak(solution: Solution, shape: Floats, row: int) -> float | None:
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
        paths, loss = setting.paths.changed(**{name: planned}), float(setting.given["capital_loss"][start])
        probe = Setting.of(setting.parameters, paths, held, start, loss, setting.people)
        try:
            trial = sweep_to_equilibrium(probe, solution.opening, best, _ROUGH)
        except Stalled:
            continue
        if revenue(trial) <= revenue(best):
            break
        best, peak = trial, float(rates[row] - cut)
    return peak
