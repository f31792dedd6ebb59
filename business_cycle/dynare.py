"""A model or a scenario as a Dynare model file, written from the same equations that the engine solves."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Mapping
from itertools import pairwise
from pathlib import Path

import numpy as np

from business_cycle.engine.model import Model
from business_cycle.engine.news import Outlook
from business_cycle.engine.parsing import Dated, Expression, fold, parse_equations
from business_cycle.engine.paths import destination, outlooks
from business_cycle.engine.steady import SteadyState, steady_state
from business_cycle.scenario import Scenario
from olg_support.arrays import Floats
from olg_support.errors import InputError, located
from olg_support.output import write_bytes

_RESERVED = frozenset(re.sub("#.*", "", (Path(__file__).parent / "data" / "reserved.txt").read_text("ascii")).split())
_ATOM, _POWER, _PRODUCT, _SUM = 4, 3, 2, 1
_BINDING = {"^": _POWER, "*": _PRODUCT, "/": _PRODUCT, "+": _SUM, "-": _SUM}


def dynare_name(name: str) -> str:
    """A reserved word gets a trailing underscore. So does one that has some already, which keeps the two apart."""
    return f"{name}_" if name.lower().rstrip("_") in _RESERVED else name


def _plain(text: str) -> str:
    """Text that is safe in a comment or between quotes: one line of ASCII, with no macro directive."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return " ".join(re.sub(r"[^\w ,.:;()+=-]", " ", letters.replace("'", "")).split())


def _expression(expression: Expression, constants: frozenset[str]) -> str:
    def leaf(node: Dated | int | float) -> tuple[str, int]:
        if not isinstance(node, Dated):
            return repr(node), _ATOM
        date = f"({node.shift:+d})" if node.shift and node.name not in constants else ""
        return dynare_name(node.name) + date, _ATOM

    def bound(operand: tuple[str, int], needed: int) -> str:
        return operand[0] if operand[1] >= needed else f"({operand[0]})"

    def combine(operator: str, *operands: tuple[str, int]) -> tuple[str, int]:
        if operator == "negative":
            return f"-{bound(operands[0], _ATOM)}", 0
        if operator not in _BINDING:
            return f"{operator}({operands[0][0]})", _ATOM
        binding = _BINDING[operator]
        left, right = bound(operands[0], _ATOM if operator == "^" else binding), bound(operands[1], binding + 1)
        return (f"{left} {operator} {right}" if binding == _SUM else f"{left}{operator}{right}"), binding

    return fold(expression, leaf, combine)[0]


def _declaration(keyword: str, described: Mapping[str, str]) -> list[str]:
    lines = [f"    {dynare_name(name)} (long_name='{_plain(text)}')" for name, text in described.items()]
    return [keyword, *lines, ";", ""] if lines else []


def _assignments(values: Iterable[tuple[str, float]], indent: str = "") -> list[str]:
    return [f"{indent}{dynare_name(name)} = {float(value)!r};" for name, value in values]


def _point(block: str, rest: SteadyState, moving: list[str]) -> list[str]:
    values = [*zip(rest.model.variables, rest.values, strict=True), *((name, rest.parameters[name]) for name in moving)]
    return [f"{block};", *_assignments(values, "    "), "end;", "steady;", ""]


def _definition(start: SteadyState, moving: list[str]) -> list[str]:
    """Declarations, equations and the opening steady state. Parameters that move are exogenous variables."""
    model = start.model
    constants = {name: value for name, value in start.parameters.items() if name not in moving}
    exogenous = {name: shock.description for name, shock in model.shocks.items()}
    lines = _declaration("var", {name: variable.description for name, variable in model.variables.items()})
    lines += _declaration("varexo", exogenous | {name: model.parameter(name).description for name in moving})
    lines += _declaration("parameters", {name: model.parameter(name).description for name in constants})
    lines += [*_assignments(constants.items()), "", "model;"]
    for name, sides in parse_equations(model.text).items():
        left, right = (_expression(side, frozenset(constants)) for side in sides)
        lines += [f"    [name='{_plain(name)}']", f"    {left} = {right};"]
    return [*lines, "end;", "", *_point("initval", start, moving)]


def _stochastic(scenario: Scenario, start: SteadyState) -> list[str]:
    settings, lines = scenario.moments, ["check;", "", "shocks;"]
    for name, shock in scenario.model.shocks.items():
        if not (settings and settings.shocks) or name in settings.shocks:
            size = shock.standard_deviation
            lines.append(f"    var {dynare_name(name)}; stderr {dynare_name(size) if isinstance(size, str) else size};")
    smoothing = f", hp_filter={settings.hp_filter!r}" if settings and settings.hp_filter else ""
    shown = " ".join(map(dynare_name, scenario.show or start.model.headline))
    return [*lines, "end;", "", f"stoch_simul(order=1, irf=40, nograph{smoothing}) {shown};"]


def _exogenous(model: Model, outlook: Outlook, moving: list[str], first: int) -> dict[str, Floats]:
    """Each shock and moving parameter by Dynare's period, of which the quarter `first` is 1."""
    columns = dict(zip(model.shocks, outlook.shocks.T, strict=True))
    columns |= {name: outlook.parameters[:, model.parameter_names.index(name)] for name in moving}
    return {name: column[first - 1 :] for name, column in columns.items()}


def _shocks(opening: str, columns: Mapping[str, Floats], dates: Mapping[str, Iterable[int]]) -> list[str]:
    entries = []
    for name, column in columns.items():
        if periods := list(dates[name]):
            values = " ".join(f"({float(column[date])!r})" for date in periods)
            entries += [
                f"    var {dynare_name(name)};",
                f"    periods {' '.join(map(str, periods))};",
                f"    values {values};",
            ]
    return [f"{opening};", *entries, "end;", ""] if entries else []


def _surprise(period: int, before: Mapping[str, Floats], after: Mapping[str, Floats]) -> list[str]:
    """A new final value replaces the whole expected path, and shocks then amend it."""
    finals = {name: column[-1] for name, column in after.items() if column[-1] != before[name][-1]}
    lines = [f"endval(learnt_in={period});", *_assignments(finals.items(), "    "), "end;", ""] if finals else []
    changed = {name: np.flatnonzero(column != finals.get(name, before[name])) for name, column in after.items()}
    return lines + _shocks(
        f"shocks(learnt_in={period})", after, {name: at[at >= period] for name, at in changed.items()}
    )


def _deterministic(
    scenario: Scenario, start: SteadyState, revisions: dict[int, Outlook], moving: list[str]
) -> list[str]:
    first = min(revisions)
    expected = {
        quarter - first + 1: _exogenous(start.model, outlook, moving, first) for quarter, outlook in revisions.items()
    }
    lines = _point("endval", destination(start, revisions[first]), moving) if moving else []
    dates = {name: np.flatnonzero(column[1:] != column[-1]) + 1 for name, column in expected[1].items()}
    lines += _shocks("shocks", expected[1], dates)
    for earlier, period in pairwise(expected):
        lines += _surprise(period, expected[earlier], expected[period])
    command = "perfect_foresight_with_expectation_errors" if len(revisions) > 1 else "perfect_foresight"
    options = ", linear_approximation" if scenario.method == "first-order" else ""
    options += ", steady_tolf=1e-11" if len(revisions) > 1 else ""  # Dynare finds each later steady state itself
    setup = f"{command}_setup(periods={scenario.quarters - first + 1});"
    # Dynare takes no Newton step once the residuals are below 1.5e-8, so a tighter tolerance would never be met.
    return [*lines, setup, f"{command}_solver(tolf=2e-8{options});"]


def dynare_text(scenario: Scenario | Model) -> str:
    """With news, the file solves the perfect-foresight path; without, it runs `stoch_simul` at first order."""
    scenario = Scenario(scenario) if isinstance(scenario, Model) else scenario
    model = scenario.model
    remarks = [f"{model.title}, exported by olg.", model.label]
    if model.derived:
        remarks.append(f"Derived in the calibration, and fixed here: {', '.join(model.derived)}.")
    with located(scenario.source):
        start = steady_state(model, scenario.parameters)
        revisions = outlooks(start, scenario.news, scenario.quarters)
        if revisions:
            spread = np.ptp(np.vstack([outlook.parameters for outlook in revisions.values()]), axis=0)
            moving = [name for name, change in zip(start.parameters, spread, strict=True) if change]
            remarks.append(f"Period 1 is quarter {min(revisions)} of the scenario {scenario.name}.")
            remarks += ["Its later surprises need Dynare 6 or newer."] * (len(revisions) > 1)
            commands = _deterministic(scenario, start, revisions, moving)
        else:
            moving, commands = [], _stochastic(scenario, start)
    comments = [f"// {line}" for remark in remarks for line in textwrap.wrap(_plain(remark), 110)]
    return "\n".join([*comments, "", *_definition(start, moving), *commands, ""])


def write_dynare(scenario: Scenario | Model, path: str | Path, overwrite: bool = False) -> Path:
    """Write `dynare_text` to `path`, which ends in .mod, and return the path. Only `overwrite` replaces a file."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,38}\.mod", Path(path).name):
        raise InputError(
            f"{path}: Dynare would refuse this name. Start it with a letter, use at most 39 letters, digits and "
            "underscores, and end it with .mod."
        )
    return write_bytes(path, dynare_text(scenario).encode(), overwrite)
