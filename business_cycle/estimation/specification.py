"""What is to be estimated: a model, its priors, and the series that are observed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from business_cycle.engine.model import Model, Variable
from business_cycle.estimation.priors import Prior
from olg_support.arrays import Integers
from olg_support.errors import InputError
from olg_support.validation import choice

KINDS = ("level", "growth", "rate")


@dataclass(frozen=True)
class Observable:
    """An observed series: `expression`, in the model's notation, or else the model's variable of the same name.

    `error` is the standard deviation of a measurement error, or a prior for it. With `demeaned`, the data are
    deviations from the steady state. Data of the `kind` "growth" or "rate" are fractions a quarter, and are checked to
    look so. They can be `built_from` other columns: growth is the log change of the product of those columns, each to
    its power; a rate comes from one column in percent a year.
    """

    expression: str = ""
    error: float | Prior = 0.0
    demeaned: bool = False
    kind: str = "level"
    built_from: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        choice(self.kind, "kind", KINDS)
        if not 0 <= (self.error.support[0] if isinstance(self.error, Prior) else self.error) < math.inf:
            raise InputError("error is a standard deviation, so neither it nor its prior may go below zero.")
        if self.built_from and (self.kind == "level" or (self.kind == "rate" and len(self.built_from) > 1)):
            raise InputError('built_from needs kind = "growth", or kind = "rate" and a single column.')


def _steady_state_with_series(model: Model, extended: Model, parameters: Mapping[str, float]) -> Mapping[str, float]:
    """The steady state of `model`, and the value there of each series that `extended` adds to it."""
    found = dict(model.steady_state(parameters))
    added = list(extended.variables)[len(model.variables) :]
    values = np.array([*(found[name] for name in model.variables), *(0.0 for _ in added)], dtype=float)
    every_parameter = [float({**found, **parameters}[name]) for name in model.parameter_names]
    residuals = extended.compiled.residuals_at_rest(values, every_parameter)
    return found | dict(zip(added, -residuals[len(model.variables) :], strict=True))


@dataclass(frozen=True, eq=False)
class Specification:
    """Parameters with a prior are estimated; the others keep the model's value, or that in `parameters`.

    For decompositions, `groups` gathers shocks under a name, and `drifts` maps a shock to the parameter that is its
    process's trend growth, so that the trend is credited to it.
    """

    model: Model
    priors: Mapping[str, Prior]
    observables: Mapping[str, Observable]
    parameters: Mapping[str, float] = field(default_factory=dict)
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    drifts: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        model = self.model
        model.parameter_values(self.parameters)
        if not self.observables:
            raise InputError("Nothing is observed. Name at least one series under observables.")
        for name, observable in self.observables.items():
            if not observable.expression:
                model.variable_index(name)
            elif not name.isidentifier() or name in (*model.variables, *model.shocks, *model.parameter_names):
                raise InputError(f'The observable "{name}" needs a one-word name that {model.title} does not use.')
        if not self.all_priors:
            raise InputError("Nothing is estimated. Give at least one parameter a prior.")
        for name, prior in self.priors.items():
            self._check_prior(name, prior)
        if "data" in self.groups:
            raise InputError('A group cannot be called "data", which names the total in a decomposition. Rename it.')
        grouped = [shock for shocks in self.groups.values() for shock in shocks]
        for shock in (*grouped, *self.drifts):
            model.shock_index(shock)
            if grouped.count(shock) > 1:
                raise InputError(f"The shock {shock} is in two groups, so it would count twice. Keep it in one.")
        for name in self.drifts.values():
            model.parameter_values({name: model.parameter(name).value})

    def _check_prior(self, name: str, prior: Prior) -> None:
        parameter = self.model.parameter(name)
        if name in self.model.derived:
            raise InputError(f"{name} is derived in the calibration of {self.model.title}, so it can have no prior.")
        if name in self.parameters:
            raise InputError(f"{name} has both a prior and a fixed value. Remove one of them.")
        if not parameter.allows(prior.quantile(0.5)):
            raise InputError(
                f"Most of the prior of {name}, {prior}, is outside the parameter's range {parameter.range}."
            )

    @cached_property
    def all_priors(self) -> dict[str, Prior]:
        """Those of the model's parameters, then those of measurement errors, named error_SERIES."""
        errors = {f"error_{name}": series.error for name, series in self.observables.items()}
        return {**self.priors, **{name: error for name, error in errors.items() if isinstance(error, Prior)}}

    @cached_property
    def observed_model(self) -> Model:
        """The model, with a variable and an equation for each series that is an expression."""
        added = {name: series.expression for name, series in self.observables.items() if series.expression}
        if not added:
            return self.model
        variables, equations = dict(self.model.variables), dict(self.model.equations)
        for name, text in added.items():
            variables[name] = Variable(text, "absolute")
            equations[f"observable {name}"] = f"{name} = {text}"
        extended = replace(self.model, variables=variables, equations=equations)
        return replace(extended, steady_state=partial(_steady_state_with_series, self.model, extended))

    @cached_property
    def observed_rows(self) -> Integers:
        return np.array([self.observed_model.variable_index(name) for name in self.observables])

    def describe(self, series: str) -> str:
        return self.observed_model.variables[series].description
