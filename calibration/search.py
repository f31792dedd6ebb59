"""Matches targets with parameters. Every trial solves the whole baseline transition."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from calibration.targets import TARGETS, searched
from olg.blocks.records import INSTRUMENT
from olg.economy.closure import Closure
from olg.economy.parameters import QUANTITIES, Parameters
from olg.economy.paths import Paths
from olg.economy.setting import Setting
from olg.results.solution import Solution
from olg.solver.diagnosis import Diagnosis, diagnose
from olg.solver.gauss_seidel import SolverOptions, Stalled, sweep_to_equilibrium
from olg.solver.homotopy import Homotopy
from olg.solver.transition import solve_transition
from olg_support.arrays import Floats
from olg_support.errors import InputError, SolveError, suggestion

TOLERANCE = 1e-8
_IMPLIED_TOLERANCE = 1e-6  # for targets that follow by arithmetic from those searched for
_MOST_STEPS = 40
_STALLS_BORNE = 3  # by shortening the step, before asking whether any equilibrium lies that way
# A search on a coarse grid, to rough misses, finds a start and the derivatives. No grid is exact enough for TOLERANCE.
_COARSE, _ROUGHLY, _ON_A_GRID = {"asset_points": 16, "entry_bands": 1, "shock_states": 3}, 3e-3, 5e-7
_NUDGE = 0.02  # of a parameter's reach, for a derivative

# A combination of targets counts as out of reach if moving the parameters by their whole reach shifts it by less.
_LEAST_LEVERAGE = 1e-3


class CalibrationError(SolveError):
    """The targets cannot be met, as `message` explains. `diagnosis` is set if the baseline lost its equilibrium."""

    def __init__(self, message: str, diagnosis: Diagnosis | None = None) -> None:
        super().__init__(message)
        self.diagnosis = diagnosis


class UnidentifiedError(CalibrationError):
    """The parameters do not move some target, or do not move the targets apart.

    `message` and `diagnosis` are as in `CalibrationError`.
    """


class ImpossibleFiguresError(CalibrationError, InputError):
    """The user's own figures fit no economy that opens from data."""

    exit_status = InputError.exit_status


@dataclass(frozen=True, eq=False)
class Calibration:
    """Calibrated parameters, with the baseline that they give."""

    parameters: Parameters
    solution: Solution
    targets: Mapping[str, float]
    free: tuple[str, ...]
    jacobian: Floats | None  # a later calibration nearby starts from it
    sweeps: int

    def table(self) -> pd.DataFrame:
        """Each target and what the model gives, beside each free parameter and its value."""
        paths = self.solution.setting.paths
        rows = [
            (target, wanted, self.solution.aggregates[target][paths.base_year - paths.first_year], name, value)
            for (target, wanted), name in zip(self.targets.items(), self.free, strict=True)
            for value in [float(getattr(self.parameters, name))]
        ]
        return pd.DataFrame(rows, columns=["target", "wanted", "model", "parameter", "value"])


def calibrate(
    parameters: Parameters,
    paths: Paths,
    targets: Mapping[str, float],
    free: Sequence[str],
    closure: Closure = Closure(),  # noqa: B008  (frozen)
    *,
    nearby: Calibration | None = None,
    options: SolverOptions = SolverOptions(),  # noqa: B008  (frozen)
) -> Calibration:
    """Move the `free` parameters until the baseline meets `targets` in the base year of `paths`.

    Only the tables by age of `paths`, and its scales and shifts, are used; each path starts at its parameter's level.
    A closure that acts in the base year has its instrument's planned level set to that year's outcome, which anchors
    the rule.
    """
    _require_well_posed(targets, free, None if paths.from_data else closure.instrument)
    pairs = dict(zip(targets, free, strict=True))
    first = {name: it for name, it in pairs.items() if not paths.from_data or searched(parameters).get(name) == it}
    jacobian, sweeps = None, 0
    aims, rough = {name: targets[name] for name in first}, replace(options, tolerance=max(options.tolerance, 1e-5))
    if nearby is None and targets and parameters.asset_points > _COARSE["asset_points"]:
        coarse = parameters.changed(_COARSE)
        search = _Search(paths, closure, aims, tuple(first.values()), options, _ROUGHLY)
        solution = solve_transition(coarse, paths.at_levels_of(coarse), closure, options=rough)
        solution, jacobian = search.match(solution, None)
        nearby, sweeps = (
            Calibration(solution.setting.parameters, solution, targets, tuple(free), jacobian, 0),
            search.sweeps,
        )
    if nearby and (tuple(nearby.targets), nearby.free) == (tuple(targets), tuple(free)):
        parameters = parameters.changed({name: getattr(nearby.parameters, name) for name in first.values()})
        jacobian = nearby.jacobian
    guess = nearby.solution if nearby and _layout(nearby.solution.setting.paths) == _layout(paths) else None
    search = _Search(paths, closure, aims, tuple(first.values()), options, _ON_A_GRID * (parameters.asset_points > 0))
    first_options = rough if targets else options
    solution = solve_transition(
        parameters, paths.at_levels_of(parameters), closure, nearby=guess, options=first_options
    )
    search.sweeps += sweeps + solution.convergence.sweeps
    if first:
        solution, jacobian = search.match(solution, jacobian)
    search.targets, search.free = dict(targets), tuple(free)
    if first != pairs and np.abs(search.misses(solution)).max() > _IMPLIED_TOLERANCE:
        solution, _ = search.match(solution, None)
    if paths.from_data:
        if solution.convergence.tolerance > options.tolerance:
            solution = search.solve(solution.setting.parameters, solution, options.tolerance)
        return Calibration(solution.setting.parameters, solution, dict(targets), tuple(free), jacobian, search.sweeps)

    instrument, outcome = closure.instrument, float(solution.prices[paths.base_year - paths.first_year, INSTRUMENT])
    if not QUANTITIES[instrument].admits(outcome):
        raise CalibrationError(f"In {paths.base_year} the budget closes only with {instrument} at {outcome:.3g}.")
    anchored = solution.setting.parameters.changed({instrument: outcome})
    solution = search.solve(anchored, solution, options.tolerance)
    return Calibration(anchored, solution, dict(targets), tuple(free), jacobian, search.sweeps)


def _layout(paths: Paths) -> tuple[object, ...]:
    """A solution can be a guess only for paths that agree in these."""
    return paths["mortality"].shape, paths.from_data, paths.skills and len(paths.skills.names)


def _require_well_posed(targets: Mapping[str, float], free: Sequence[str], instrument: str | None) -> None:
    for name, value in targets.items():
        if name not in TARGETS:
            raise InputError(f'There is no target "{name}". {suggestion(name, TARGETS)}')
        if not (target := TARGETS[name]).admits(value):
            raise InputError(f"The target {name} is {value:g}, outside {target.low:g} to {target.high:g}.")
    for name in free:
        if name not in QUANTITIES or QUANTITIES[name].is_whole:
            raise InputError(f'"{name}" is not a parameter that can be calibrated. {suggestion(name, QUANTITIES)}')
        if name == instrument:
            raise InputError(f"{name} closes the budget, so it cannot also be chosen to meet a target.")
    if len(set(free)) != len(targets) or len(free) != len(targets):
        raise InputError(f"{len(targets)} targets need as many different free parameters, not {len(set(free))}.")


def _reach(name: str, value: float) -> float:
    """The furthest that one step moves a parameter. Foreign assets are very sensitive to patience and to interest."""
    special = {"discount_factor": 0.01, "interest_rate": 0.01, "productivity_growth": 0.005, "retirement_age": 3.0}
    if name in special:
        return special[name]
    if name.endswith("markup") or name == "consumption_weight":
        return 0.1
    if name == "bequest_weight":
        return max(0.5 * value, 3.0)
    return 0.5 * value if name == "foreign_demand" else max(0.3 * abs(value), 0.03)


@dataclass
class _Search:
    """Broyden's method, with derivatives taken afresh whenever it falters."""

    paths: Paths
    closure: Closure
    targets: dict[str, float]
    free: tuple[str, ...]
    options: SolverOptions
    roughly: float = 0.0  # misses that are small enough, if TOLERANCE is needlessly close
    sweeps: int = 0

    def setting(self, parameters: Parameters, guess: Solution) -> Setting:
        same_ages = guess.setting.parameters.first_adult_age == parameters.first_adult_age
        people = guess.setting.people if same_ages else None
        return Setting.of(parameters, self.paths.at_levels_of(parameters), self.closure, people=people)

    def solve(self, parameters: Parameters, guess: Solution, tolerance: float) -> Solution:
        options = replace(self.options, tolerance=tolerance)
        solution = sweep_to_equilibrium(self.setting(parameters, guess), None, guess, options, learns=True)
        self.sweeps += solution.convergence.sweeps
        return solution

    def misses(self, solution: Solution) -> Floats:
        row = self.paths.base_year - self.paths.first_year
        return np.array([getattr(solution.series, name)[row] - wanted for name, wanted in self.targets.items()])

    def values(self, solution: Solution) -> Floats:
        return np.array([getattr(solution.setting.parameters, name) for name in self.free], dtype=float)

    def moved(self, solution: Solution, step: Floats, tolerance: float, insist: bool) -> Solution:
        """The baseline after a `step` in the free parameters. If it stalls and `insist` is set, approach it gradually,
        and failing that say why the targets are out of reach."""
        values = self.values(solution)

        def parameters_at(share: float) -> Parameters:
            moved = np.clip(values + share * step, *self.bounds()).tolist()
            return solution.setting.parameters.changed(dict(zip(self.free, moved, strict=True)))

        def setting_at(share: float) -> Setting:
            return self.setting(parameters_at(share), solution)

        try:
            return self.solve(parameters_at(1.0), solution, tolerance)
        except Stalled as stall:
            if not insist:
                raise
            homotopy = Homotopy(setting_at(1.0), None, stall, setting_at, solution)
        if reached := homotopy.walk(replace(self.options, tolerance=tolerance)):
            return reached
        diagnosis = diagnose(homotopy)
        obstacle = f"No baseline was found nearer to them. {diagnosis.cause}"
        raise self.failure(homotopy.furthest or solution, obstacle, diagnosis)

    def bounds(self) -> tuple[Floats, Floats]:
        low, high = np.transpose([(QUANTITIES[name].low, QUANTITIES[name].high) for name in self.free])
        return low, high

    def reaches(self, solution: Solution) -> Floats:
        return np.array([_reach(name, value) for name, value in zip(self.free, self.values(solution), strict=True)])

    def differentiate(self, solution: Solution) -> Floats:
        values, misses, reaches = self.values(solution), self.misses(solution), self.reaches(solution)
        jacobian = np.empty((len(values), len(values)))
        for column, name in enumerate(self.free):
            nudge = _NUDGE * reaches[column]
            nudge = nudge if QUANTITIES[name].admits(values[column] + nudge) else -nudge
            step = nudge * (np.arange(len(values)) == column)
            try:
                trial = self.moved(solution, step, 1e-6, insist=False)
            except Stalled:
                trial, nudge = self.moved(solution, -step, 1e-6, insist=True), -nudge
            jacobian[:, column] = (self.misses(trial) - misses) / nudge
        self.require_identified(jacobian * reaches)
        return jacobian

    def require_identified(self, effects: Floats) -> None:
        targets, leverage, parameters = np.linalg.svd(effects)
        if leverage[-1] < _LEAST_LEVERAGE:
            stuck = [name for name, part in zip(self.targets, targets[:, -1], strict=True) if abs(part) > 0.25]
            idle = [name for name, part in zip(self.free, parameters[-1], strict=True) if abs(part) > 0.25]
            raise UnidentifiedError(
                f"The calibration is not identified: with the other targets held, a large change in "
                f"{' and '.join(idle)} moves {' against '.join(stuck)} by only {leverage[-1]:.1g}. Free another "
                "parameter, or drop that target."
            )

    def match(self, solution: Solution, jacobian: Floats | None) -> tuple[Solution, Floats]:
        low, high = self.bounds()
        is_fresh = jacobian is None
        jacobian = self.differentiate(solution) if jacobian is None else jacobian.copy()
        boldness, stalls, obstacle = 1.0, 0, "The search does not settle."
        for _ in range(_MOST_STEPS):
            values, misses, reaches = self.values(solution), self.misses(solution), self.reaches(solution)
            if np.abs(misses).max() < TOLERANCE and solution.convergence.tolerance <= self.options.tolerance:
                return solution, jacobian
            if np.abs(misses).max() < self.roughly and solution.convergence.tolerance < self.roughly / 10:
                return solution, jacobian
            newton = -np.linalg.solve(jacobian, misses)
            distance = np.abs(newton / reaches).max()
            wanted = values + newton * min(1.0, boldness / max(distance, 1e-300))
            step = np.clip(wanted, low, high) - values
            for name, inside in zip(self.free, (low <= wanted) & (wanted <= high), strict=True):
                obstacle = obstacle if inside else f"They would take {name} out of its range."
            # Far from the targets a rough equilibrium serves as well as an exact one.
            tolerance = max(min(1e-3 * np.abs(misses).max(), 1e-5), min(self.options.tolerance, 1e-10))
            try:
                trial = self.moved(solution, step, tolerance, insist=stalls >= _STALLS_BORNE)
                remaining = np.abs(np.linalg.solve(jacobian, self.misses(trial)) / reaches).max()
            except Stalled:
                stalls, boldness = stalls + 1, min(boldness, distance) / 2
                continue
            # So near the targets, a step can seem to fail only because the point that it left was solved roughly.
            is_sharper = is_fresh and distance < 0.009 and tolerance < solution.convergence.tolerance
            if remaining < distance or distance < 1e-4 or is_sharper:
                if np.abs(step / reaches).max() > 1e-6:
                    surprise = self.misses(trial) - misses - jacobian @ step
                    jacobian += np.outer(surprise, step / reaches**2) / np.sum((step / reaches) ** 2)
                solution, is_fresh, boldness = trial, False, min(1.0, 2 * boldness)
            elif is_fresh:
                boldness = min(boldness, distance) / 3
                if boldness < 0.003:
                    break
            else:
                jacobian, is_fresh = self.differentiate(solution), True
        raise self.failure(solution, obstacle)

    def failure(self, solution: Solution, obstacle: str, diagnosis: Diagnosis | None = None) -> CalibrationError:
        misses = self.misses(solution)
        unmet = ", ".join(
            f"{name} reaches {wanted + miss:.4g} against {wanted:.4g}"
            for (name, wanted), miss in zip(self.targets.items(), misses, strict=True)
            if abs(miss) > min(0.02 * abs(wanted), 0.5 * np.abs(misses).max())
        )
        advice = "Change the targets, or free other parameters."
        if diagnosis and (diagnosis.kind == "spiral" or diagnosis.laffer_peak is not None):
            advice = "Aim at lower pensions or spending, or let another instrument close the baseline's budget."
        nearest = f"At the nearest point, {unmet}. {advice}"
        return CalibrationError(f"The targets of {self.paths.base_year} cannot be met. {obstacle} {nearest}", diagnosis)
