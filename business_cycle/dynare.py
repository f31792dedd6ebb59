"""A model or a scenario as a Dynare model file, written from the same equations that the engine solves."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from business_cycle.engine.model import Model
from business_cycle.engine.news import Outlook
from business_cycle.engine.parsing import Dated, Expression, fold, parse_equations
from business_cycle.engine.paths import destination, outlooks
from business_cycle.engine.steady import SteadyState, steady_state
from business_cycle.scenario import Scenario
from olg_support.errors import InputError, located
from olg_support.output import write_bytes

# Words that Dynare (in any case) or Octave reserve and that a model might use. They get a trailing underscore.
_RESERVED = re.compile(
    "abs|break|case|check|corr|data|diff|do|else|end|erf|estimation|for|forecast|function|global|if|inf|ln|max|min|"
    "model|nan|periods|resid|return|shocks|sigma_e|sign|simul|sin|cos|tan|stderr|steady|switch|try|until|values|var|while",
    re.IGNORECASE,
)
_ATOM, _POWER, _PRODUCT, _SUM = 4, 3, 2, 1
_BINDING = {"^": _POWER, "*": _PRODUCT, "/": _PRODUCT, "+": _SUM, "-": _SUM}


def dynare_name(name: str) -> str:
    return f"{name}_" if _RESERVED.fullmatch(name) else name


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


def _deterministic(model: Model, end: SteadyState, outlook: Outlook, moving: list[str], method: str) -> list[str]:
    """`outlook` starts in the quarter before the news."""
    columns = dict(zip(model.shocks, outlook.shocks.T, strict=True))
    columns |= {name: outlook.parameters[:, model.parameter_names.index(name)] for name in moving}
    entries = []
    for name, column in columns.items():
        if dates := [int(date) for date in np.flatnonzero(column != column[-1]) if date]:
            values = " ".join(f"({float(column[date])!r})" for date in dates)
            periods = " ".join(map(str, dates))
            entries += [f"    var {dynare_name(name)};", f"    periods {periods};", f"    values {values};"]
    lines = _point("endval", end, moving) if moving else []
    lines += ["shocks;", *entries, "end;", ""] if entries else []
    linear = ", linear_approximation" if method == "first-order" else ""
    setup = f"perfect_foresight_setup(periods={len(outlook.shocks) - 2});"
    # Dynare takes no Newton step once the residuals are below 1.5e-8, so a tighter tolerance would never be met.
    return [*lines, setup, f"perfect_foresight_solver(tolf=2e-8{linear});"]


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
        if len(revisions) > 1:
            raise InputError(
                f"the news arrives in quarters {', '.join(map(str, revisions))}, but Dynare's perfect-foresight solver "
                "takes one surprise. Export news of one quarter."
            )
        if revisions:
            ((first, whole),) = revisions.items()
            outlook = Outlook(whole.shocks[first - 1 :], whole.parameters[first - 1 :])
            moving = [name for name, path in zip(start.parameters, whole.parameters.T, strict=True) if np.ptp(path)]
            remarks.append(f"Period 1 is quarter {first} of the scenario {scenario.name}.")
            commands = _deterministic(model, destination(start, outlook), outlook, moving, scenario.method)
        else:
            moving, commands = [], _stochastic(scenario, start)
    comments = [f"// {line}" for remark in remarks for line in textwrap.wrap(_plain(remark), 110)]
    return "\n".join([*comments, "", *_definition(start, moving), *commands, ""])


def write_dynare(scenario: Scenario | Model, path: str | Path, overwrite: bool = False) -> Path:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,38}\.mod", Path(path).name):
        raise InputError(
            f"{path}: Dynare would refuse this name. Start it with a letter, use at most 39 letters, digits and "
            "underscores, and end it with .mod."
        )
    return write_bytes(path, dynare_text(scenario).encode(), overwrite)
