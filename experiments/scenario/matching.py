"""`[parameters]`, `[targets]` and `[calibration]`: which parameters are fixed, and which match which targets."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from calibration.targets import PAPER_TARGETS, TARGETS, USUAL_PARAMETER
from experiments.scenario import schema, values
from experiments.scenario.economy import Economy
from experiments.scenario.values import Table
from olg.economy.parameters import BORROWING_LIMITS, QUANTITIES, Parameters
from olg_support.errors import InputError


def parse_parameters(section: object) -> Table:
    given = values.table(section, "parameters", schema.SETTABLE_PARAMETERS, "[parameters]")
    return Table({name: _parameter(name, value) for name, value in given.items()})


def _parameter(name: str, value: object) -> float | str:
    key = f"parameters.{name}"
    if name == "borrowing_limit":
        return values.choice(value, key, BORROWING_LIMITS)
    if isinstance(value, Mapping) and name in schema.PATHS:
        raise InputError(f"{key} is a table, but must be one number. For a path, write set.{name} in a [[news]] entry.")
    found = values.number(value, key, QUANTITIES[name])
    if name != "first_adult_age":
        return found
    if not found.is_integer():
        raise InputError(f"{key} is {found:g}, but must be a whole number. Did you mean {round(found)}?")
    return int(found)


def parse_targets(section: object) -> Table:
    given = values.table(section, "targets", TARGETS, "[targets]")
    return Table({name: values.number(value, f"targets.{name}", TARGETS[name]) for name, value in given.items()})


def parse_calibration(section: object) -> Table:
    given = values.table(section, "calibration", schema.CALIBRATION_KEYS, "[calibration]")
    free = _names(given.get("parameters"), "calibration.parameters", schema.FREE_PARAMETERS)
    targets = _names(given.get("targets"), "calibration.targets", TARGETS)
    if len(free) != len(targets):
        raise InputError(
            f"calibration.parameters has {len(free)} names and calibration.targets has {len(targets)}. "
            "Give one parameter for each target."
        )
    return Table(parameters=free, targets=targets)


def _names(value: object, key: str, choices: Collection[str]) -> tuple[str, ...]:
    if not isinstance(value, list | tuple):
        found = "missing" if value is None else values.shown(value)
        raise InputError(f'{key} is {found}, but must be a list of names, such as ["{next(iter(choices))}"] or [].')
    names: list[str] = []
    for name in value:
        if name in names:
            raise InputError(f'{key} lists "{name}" twice. Remove one.')
        names.append(values.choice(name, f"a name in {key}", choices))
    return tuple(names)


def with_matching(economy: Economy, parameters: Table, targets: Table, calibration: Table | None) -> Economy:
    """The economy changed by the three parsed tables."""
    if calibration is None:
        free = _usual_pairs(dict(zip(economy.targets, economy.free, strict=True)), parameters, targets)
    else:
        free = dict(zip(calibration["targets"], calibration["parameters"], strict=True))
    known = PAPER_TARGETS | economy.targets | targets
    for name in targets:
        if name not in free:
            raise InputError(f"targets.{name} is not in calibration.targets, so nothing aims at it. List it there.")
    for name in free:
        if name not in known:
            raise InputError(f'calibration.targets lists "{name}", which has no value. Give one under [targets].')
    changed = replace(economy.parameters, **parameters)
    _refuse_chosen_instrument(economy.closure.instrument, parameters, free.values())
    _refuse_contradictions(changed)
    if "social_security_tax" not in free.values():
        if "labour_tax" in free:
            _refuse_confiscation("targets", known["labour_tax"], changed.social_security_tax)
        elif economy.closure.instrument != "labour_tax":
            _refuse_confiscation("parameters", changed.labour_tax, changed.social_security_tax)
    return replace(
        economy, parameters=changed, targets=Table({name: known[name] for name in free}), free=tuple(free.values())
    )


def _usual_pairs(inherited: dict[str, str], parameters: Table, targets: Table) -> dict[str, Any]:
    """The parameter that matches each target."""
    pairs = {target: parameter for target, parameter in inherited.items() if parameter not in parameters}
    for target in targets:
        if target in pairs:
            continue
        parameter = inherited.get(target) or USUAL_PARAMETER.get(target)
        if parameter in parameters:
            raise InputError(
                f"parameters.{parameter} fixes the parameter that targets.{target} needs free. Remove one of them, "
                "or list both under [calibration], where the parameter's value is only a start."
            )
        if parameter is None or parameter in pairs.values():
            cause = "has no usual parameter" if parameter is None else f"needs {parameter}, which has a target already"
            raise InputError(f"targets.{target} {cause}. List the parameters and targets under [calibration].")
        pairs[target] = parameter
    return pairs


def _refuse_chosen_instrument(instrument: str, parameters: Table, free: Collection[str]) -> None:
    cause = "closes the baseline's budget, which makes it an outcome of calibration"
    fix = "let another instrument close the budget with closure under [economy]"
    if instrument in parameters:
        aim = "Aim at it under [targets]" if instrument in TARGETS else "Leave it out"
        raise InputError(f"parameters.{instrument} cannot be set, because it {cause}. {aim}, or {fix}.")
    if instrument in free:
        raise InputError(f"{instrument} cannot meet a target, because it {cause}. Free another parameter, or {fix}.")


def _refuse_confiscation(section: str, labour: float, social: float) -> None:
    if labour + social >= 1:
        raise InputError(
            f"{section}.labour_tax ({labour:g}) and parameters.social_security_tax ({social:g}) take "
            f"{labour + social:.0%} of earnings, so that work pays nothing. Keep their sum below 1."
        )


def _refuse_contradictions(parameters: Parameters) -> None:
    if parameters.trend_indexation + parameters.wage_indexation > 1 + 1e-12:
        raise InputError(
            f"parameters.wage_indexation ({parameters.wage_indexation:g}) and parameters.trend_indexation "
            f"({parameters.trend_indexation:g}) sum past 1. Set trend_indexation = {1 - parameters.wage_indexation:g}."
        )
    working_life = parameters.retirement_age - parameters.first_adult_age
    if parameters.pension_window > working_life:
        raise InputError(
            f"parameters.pension_window is {parameters.pension_window:g} years, longer than the working life from "
            f"{parameters.first_adult_age} to {parameters.retirement_age:g}. Shorten it to {working_life:g} or less."
        )
