"""Solves a transition: directly if possible, and otherwise in steps from an economy that is known to solve."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from demography.projection import People
from olg.economy.closure import Closure
from olg.economy.parameters import Parameters
from olg.economy.paths import Paths
from olg.economy.setting import Setting
from olg.results.solution import Solution, State
from olg.solver.diagnosis import SMALL_STATE, NoEquilibriumError, diagnose, late_start, undiagnosed
from olg.solver.gauss_seidel import SolverOptions, Stalled, sweep_to_equilibrium
from olg.solver.homotopy import Homotopy
from olg_support.errors import InputError

_SPENDING = ("replacement_rate", "government_consumption")
_EASED_AFTER_NEWS = [("new pensions and public consumption", _SPENDING)]
_EASED_IN_BASELINE = [
    ("pensions, public consumption and debt", (*_SPENDING, "debt_target")),
    ("pensions, public consumption, debt and migration", (*_SPENDING, "debt_target", "migration")),
]


def solve_transition(
    parameters: Parameters,
    paths: Paths,
    closure: Closure = Closure(),  # noqa: B008  (frozen)
    opening: State | None = None,
    *,
    capital_loss: float = 0.0,
    nearby: Solution | None = None,
    parent: Callable[[], Solution | None] | None = None,
    options: SolverOptions = SolverOptions(),  # noqa: B008  (frozen)
) -> Solution:
    """The `Solution` for these `parameters`, `paths` and `closure`, with no scenario and no calibration.

    It runs from `opening`, which is `solution.state(year)` for a surprise, or from the first year if there is none.
    The share `capital_loss` of capital is lost as it opens. `options` are the solver's.

    `paths` run from the first year either way, and their past must be the one that led to `opening`. `nearby` is a
    similar solution, whose path and lessons it starts from. If the sweeps stall without it too, the solver steps
    towards `paths` from what `parent` returns (a solution from the same opening), or else from the opening's own
    future. Raises NoEquilibriumError, with a diagnosis, rather than return anything else.
    """
    start = opening.year - paths.first_year if opening else 0
    if opening:
        _require_same_past(opening, parameters, paths)
        paths = replace(paths, units=opening.solution.setting.units)
    setting = Setting.of(parameters, paths, closure, start, capital_loss, _known_people(parameters, paths, nearby))
    if opening and opening.solution.opening:
        setting = setting.sharing(opening.solution.setting)
    try:
        return sweep_to_equilibrium(setting, opening, nearby, options, learns=True)
    except Stalled as stall:
        if not options.step_in:
            raise NoEquilibriumError(undiagnosed(setting, stall)) from None
        if nearby and not (opening and nearby.prices is opening.solution.prices):
            with suppress(Stalled):  # it may not have been near at all
                return sweep_to_equilibrium(setting, opening, None, options)
        return _solve_in_steps(setting, opening, parent() if parent else None, options, stall)


def _require_same_past(opening: State, parameters: Parameters, paths: Paths) -> None:
    before, start = opening.solution.setting.paths, opening.year - paths.first_year
    kept = (opening.solution.setting.parameters, before.first_year, len(before))
    if (parameters, paths.first_year, len(paths)) != kept:
        raise InputError("A surprise must keep the parameters, the first year and the horizon of its opening state.")
    earlier = {**before.by_year, **before.by_age}
    for name, path in (*paths.by_year.items(), *paths.by_age.items()):
        if path is not earlier[name] and not np.array_equal(path[:start], earlier[name][:start]):
            raise InputError(f"The path {name} changes before {opening.year}, the year of its news.")


def _known_people(parameters: Parameters, paths: Paths, nearby: Solution | None) -> People | None:
    """The nearby solution's population, if it was projected from the same numbers."""
    if nearby is None or nearby.setting.parameters.first_adult_age != parameters.first_adult_age:
        return None
    other = nearby.setting.paths
    pairs = [(other[name], paths[name]) for name in ("fertility", "mortality", "migration")]
    pairs.append((other.opening_population, paths.opening_population))
    same = other.base_year == paths.base_year and all(one is two or np.array_equal(one, two) for one, two in pairs)
    same = same and (paths.units == nearby.setting.units if paths.units else other.units is None)
    return nearby.setting.people if same else None


def _solve_in_steps(
    goal: Setting, opening: State | None, parent: Solution | None, options: SolverOptions, stall: Stalled
) -> Solution:
    """Start from the parent. With none, or if that neither moves nor explains why, from a much smaller state."""
    if opening:
        homotopy = _homotopy_from(*_surprise_origin(goal, opening, parent), goal, opening, stall)
        if solution := homotopy.walk(options):
            return solution
        diagnosis = late_start(goal, opening) or diagnose(homotopy)
        if homotopy.share > 0 or diagnosis.kind != "numerical":
            raise NoEquilibriumError(diagnosis)
    for eased, burdens in _EASED_AFTER_NEWS if opening else _EASED_IN_BASELINE:
        try:
            homotopy = _homotopy_from(*_small_state(goal, opening, burdens, options), goal, opening, stall)
        except Stalled:
            continue
        homotopy.eased = eased
        if solution := homotopy.walk(options):
            return solution
        raise NoEquilibriumError(diagnose(homotopy))
    raise NoEquilibriumError(diagnose(Homotopy(goal, opening, stall, lambda _: goal)))


def _homotopy_from(origin: Paths, solved: Solution, goal: Setting, opening: State | None, stall: Stalled) -> Homotopy:
    first_loss, loss = (float(setting.given["capital_loss"][goal.start]) for setting in (solved.setting, goal))
    people = _known_people(goal.parameters, goal.paths, solved)

    def setting_at(share: float) -> Setting:
        paths, lost = origin.towards(goal.paths, share), first_loss + share * (loss - first_loss)
        return Setting.of(goal.parameters, paths, goal.closure, goal.start, lost, people)

    return Homotopy(goal, opening, stall, setting_at, solved)


def _surprise_origin(goal: Setting, opening: State, parent: Solution | None) -> tuple[Paths, Solution]:
    """Paths under which the goal's closure gives back a known solution, and that solution."""
    known = parent or opening.solution
    paths, start = replace(known.setting.paths, units=goal.paths.units), goal.start
    if known.setting.closure == goal.closure:
        return paths, known

    # A closure cannot be changed by degrees, but its plans and its target can start from what the old one delivered.
    delivered = {name: paths[name].copy() for name in (*known.setting.closure.moved, "debt_target")}
    for name in known.setting.closure.moved:
        moved = known.policy(name) - paths[name]
        inherited = opening.solution.policy(name)[start - 1] - paths[name][start - 1]
        delivered[name][start:] += moved[start:] - (inherited if opening.inherited(goal.closure) else 0.0)
    delivered["debt_target"][start:] = known.aggregates["debt_to_gdp"][start:]
    return paths.changed(**delivered), known


def _small_state(
    goal: Setting, opening: State | None, burdens: tuple[str, ...], options: SolverOptions
) -> tuple[Paths, Solution]:
    """The same economy with much lower pensions and spending, which is far from any Laffer peak."""
    factor = np.where(np.arange(len(goal.paths)) >= goal.start, SMALL_STATE, 1.0)
    paths = goal.paths.changed(**{name: (factor * goal.paths[name].T).T.copy() for name in burdens})
    loss, guess = float(goal.given["capital_loss"][goal.start]), None
    if opening is None and goal.parameters.borrowing_limit != "from-retirement" and not goal.parameters.asset_points:
        usual = replace(goal.parameters, borrowing_limit="from-retirement")
        guess = sweep_to_equilibrium(Setting.of(usual, paths, goal.closure), None, None, options.rough())
    setting = Setting.of(goal.parameters, paths, goal.closure, goal.start, loss)
    return paths, sweep_to_equilibrium(setting, opening, guess, options.rough())
