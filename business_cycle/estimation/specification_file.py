"""A specification as a TOML file, and as the same document inside a stored estimate."""

import math
from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from business_cycle.engine.model import Model
from business_cycle.engine.parsing import parse_equations
from business_cycle.estimation.priors import Prior
from business_cycle.estimation.specification import Observable, Specification
from business_cycle.registry import MODELS, load_model
from business_cycle.scenario import advice, top_level
from olg_support.errors import InputError, located
from olg_support.text_input import read_toml
from olg_support.validation import Check, checked, each, names, number, stripped, switch, table


def _papers_specification(name: str, variant: str | None) -> Specification | None:
    """A model's package may offer `specification`, with an optional model as its argument."""
    model = load_model(name, variant)
    build = getattr(import_module(MODELS[name.lower()]), "specification", None)
    return None if build is None else build(model) if variant else build()


def load_specification(name: str, variant: str | None = None) -> Specification:
    """The priors and observables with which a built-in model's paper estimates it."""
    found = _papers_specification(name, variant)
    if found is None:
        raise InputError(
            f"{name} comes with no priors or observables. Write a TOML file with "
            f'model = "{name}", [priors] and [observables], and give that file in place of the name.'
        )
    return found


def _prior(entry: Any, key: str) -> Prior:
    example = '{ distribution = "beta", mean = 0.7, sd = 0.1 }'
    given = checked(entry, key, _PRIOR_KEYS, example, ["distribution"], advice)
    with located(key):
        return Prior(given.pop("distribution").lower(), **given)


_PRIOR_KEYS: dict[str, Check] = {"distribution": stripped, **dict.fromkeys(("mean", "sd", "lower", "upper"), number)}
_OBSERVABLE_KEYS: dict[str, Check] = {
    "expression": stripped,
    "error": lambda value, key: _prior(value, key) if isinstance(value, dict) else number(value, key),
    "demeaned": switch,
    "kind": stripped,
    "built_from": lambda value, key: each({value: 1} if isinstance(value, str) else value, key, number),
}
_SECTIONS: dict[str, Check] = {
    "parameters": partial(each, check=number),
    "priors": partial(each, check=_prior),
    "observables": table,
    "groups": partial(each, check=partial(names, may_be_empty=True)),
    "drifts": partial(each, check=stripped),
}


def _observable(entry: Any, key: str, inherited: Observable) -> Observable:
    given = checked({"expression": entry} if isinstance(entry, str) else entry, key, _OBSERVABLE_KEYS, advice=advice)
    with located(key):
        return replace(inherited, **given)


def from_document(document: Mapping[str, Any], model: Model, base: Specification | None = None) -> Specification:
    """The document's entries replace those of `base`; a fixed value removes a prior, and `false` an observable."""
    given = {key: check(document.get(key, {}), key) for key, check in _SECTIONS.items()}
    parameters, groups, drifts = given["parameters"], given["groups"], given["drifts"]
    priors = {name: prior for name, prior in (base.priors if base else {}).items() if name not in parameters}
    observables = dict(base.observables if base else {})
    for name, entry in given["observables"].items():
        if entry is False and name in observables:
            del observables[name]
        else:
            observables[name] = _observable(entry, f"observables.{name}", observables.get(name, Observable()))
    if base:
        groups, drifts = groups or dict(base.groups), drifts or dict(base.drifts)
    return Specification(model, priors | given["priors"], observables, parameters, groups, drifts)


def to_document(specification: Specification) -> dict[str, Any]:
    """Every fixed parameter is written out, so the document keeps its meaning if the model's defaults change."""

    def prior_entry(prior: Prior) -> dict[str, Any]:
        return {key: value for key, value in asdict(prior).items() if value not in (None, math.inf, -math.inf)}

    def observable_entry(series: Observable) -> dict[str, Any]:
        error = prior_entry(series.error) if isinstance(series.error, Prior) else series.error
        entry = vars(series) | {"error": error, "built_from": dict(series.built_from)}
        return {key: value for key, value in entry.items() if value}

    values = specification.model.parameter_values(specification.parameters)
    return {
        "model": specification.model.name,
        "variant": specification.model.variant,
        "parameters": {name: value for name, value in values.items() if name not in specification.priors},
        "priors": {name: prior_entry(prior) for name, prior in specification.priors.items()},
        "observables": {name: observable_entry(series) for name, series in specification.observables.items()},
        "groups": dict(specification.groups),
        "drifts": dict(specification.drifts),
    }


def read_specification(path: str | Path) -> Specification:
    """The specification in a TOML file, on top of the paper's if the model has one."""
    document = read_toml(path)
    with located(str(path)):
        given = top_level(document, {"model": stripped, "variant": stripped, **dict.fromkeys(_SECTIONS, table)})
        name, variant = given["model"], given.get("variant")
        base = _papers_specification(name, variant)
        specification = from_document(document, base.model if base else load_model(name, variant), base)
        parse_equations(specification.observed_model.text)
        return specification
