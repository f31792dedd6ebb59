"""A specification as a TOML file, and as the same document inside a stored estimate."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from typing import Any

from business_cycle.engine.model import Model
from business_cycle.engine.parsing import parse_equations
from business_cycle.estimation.priors import Prior
from business_cycle.estimation.specification import Observable, Specification
from business_cycle.registry import MODELS, load_model
from business_cycle.scenario import as_names, as_number, as_table, as_text, located
from olg_support.errors import InputError
from olg_support.text_input import read_toml

KEYS = ("model", "variant", "parameters", "priors", "observables", "groups", "drifts")
PRIOR_KEYS = ("distribution", "mean", "sd", "lower", "upper")
OBSERVABLE_KEYS = ("expression", "error", "demeaned", "kind", "built_from")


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
    entry = as_table(entry, key, PRIOR_KEYS)
    if "distribution" not in entry:
        raise InputError(f'{key} names no distribution. Write {{ distribution = "beta", mean = 0.7, sd = 0.1 }}.')
    distribution = as_text(entry["distribution"], f"{key}.distribution").lower()
    numbers = {name: as_number(value, f"{key}.{name}") for name, value in entry.items() if name != "distribution"}
    with located(key):
        return Prior(distribution, **numbers)


def _observable(entry: Any, key: str, inherited: Observable) -> Observable:
    entry = {"expression": entry} if isinstance(entry, str) else as_table(entry, key, OBSERVABLE_KEYS)
    fields = dict(vars(inherited))
    for name, value in entry.items():
        place = f"{key}.{name}"
        if name == "error":
            fields[name] = _prior(value, place) if isinstance(value, dict) else as_number(value, place)
        elif name == "built_from":
            powers = {value: 1} if isinstance(value, str) else as_table(value, place)
            fields[name] = {column: as_number(power, f"{place}.{column}") for column, power in powers.items()}
        elif name != "demeaned":
            fields[name] = as_text(value, place)
        elif isinstance(value, bool):
            fields[name] = value
        else:
            raise InputError(f"{place} must be true or false, without quotes.")
    with located(key):
        return Observable(**fields)


def from_document(document: Mapping[str, Any], model: Model, base: Specification | None = None) -> Specification:
    """The document's entries replace those of `base`; a fixed value removes a prior, and `false` an observable."""
    sections = {key: as_table(document.get(key, {}), key) for key in KEYS[2:]}
    parameters = {name: as_number(value, f"parameters.{name}") for name, value in sections["parameters"].items()}
    priors = {name: prior for name, prior in (base.priors if base else {}).items() if name not in parameters}
    priors |= {name: _prior(entry, f"priors.{name}") for name, entry in sections["priors"].items()}
    observables = dict(base.observables if base else {})
    for name, entry in sections["observables"].items():
        if entry is False and name in observables:
            del observables[name]
        else:
            observables[name] = _observable(entry, f"observables.{name}", observables.get(name, Observable()))
    groups = {name: as_names(shocks, f"groups.{name}") for name, shocks in sections["groups"].items()}
    drifts = {shock: as_text(name, f"drifts.{shock}") for shock, name in sections["drifts"].items()}
    if base:
        groups, drifts = groups or dict(base.groups), drifts or dict(base.drifts)
    return Specification(model, priors, observables, parameters, groups, drifts)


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
        if "model" not in document:
            raise InputError(f'no model is named. Begin the file with model = "NAME", one of {", ".join(MODELS)}.')
        as_table(document, "the file", KEYS)
        name = as_text(document["model"], "model")
        variant = as_text(document["variant"], "variant") if "variant" in document else None
        base = _papers_specification(name, variant)
        specification = from_document(document, base.model if base else load_model(name, variant), base)
        parse_equations(specification.observed_model.text)
        return specification
