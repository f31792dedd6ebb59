"""The definition of a model: names, ranges and equations. Building one parses and compiles nothing."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from business_cycle.engine.compiled import CompiledEquations, compile_equations
from business_cycle.engine.errors import ModelError, ParameterError, UnknownShockError
from business_cycle.engine.parsing import EquationText
from olg_support.arrays import Floats
from olg_support.errors import InputError, suggestion

# Common ranges, given as in Parameter(0.6, "habit", *BELOW_ONE).
Range = tuple[float, float, Literal["[]", "[)", "(]", "()"]]
POSITIVE: Range = (0, math.inf, "()")
NOT_NEGATIVE: Range = (0, math.inf, "[)")
SHARE: Range = (0, 1, "[]")
BELOW_ONE: Range = (0, 1, "[)")
INSIDE_ONE: Range = (0, 1, "()")


@dataclass(frozen=True)
class Variable:
    """`deviation` is "relative" (x / rest - 1) for quantities and prices, "absolute" (x - rest) for rates and ratios.

    A variable that is zero or negative at rest must be "absolute".
    """

    description: str
    deviation: Literal["relative", "absolute"] = "relative"


@dataclass(frozen=True)
class Shock:
    """An innovation with mean zero. Its standard deviation is a number or the name of a parameter."""

    description: str
    standard_deviation: float | str = 1.0


@dataclass(frozen=True)
class Parameter:
    """A value and its range. `ends` says, in interval notation, whether each bound is itself allowed.

    If the value is a shock's standard deviation, a result that rests on it repeats its `caveat`.
    """

    value: float
    description: str
    lower: float = -math.inf
    upper: float = math.inf
    ends: Literal["[]", "[)", "(]", "()"] = "[]"
    fitted: bool = False
    caveat: str = ""

    def allows(self, value: float) -> bool:
        """Whether `value` is in the range."""
        above = value >= self.lower if self.ends[0] == "[" else value > self.lower
        below = value <= self.upper if self.ends[1] == "]" else value < self.upper
        return above and below and math.isfinite(value)

    @property
    def range(self) -> str:
        """The range in interval notation, such as "[0, 1)"."""
        opening = self.ends[0] if math.isfinite(self.lower) else "("
        closing = self.ends[1] if math.isfinite(self.upper) else ")"
        return f"{opening}{self.lower:g}, {self.upper:g}{closing}"


@dataclass(frozen=True)
class Observed:
    """The data's standard deviations after an HP filter of 1600, as fractions, by the model's names of variables."""

    source: str
    standard_deviations: Mapping[str, float]


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """A system E[f(y(-1), y, y(+1), shocks)] = 0, with one named equation "left = right" for each variable.

    Equations use + - * / ^, exp, log and sqrt. `x(-1)` and `x(+1)` are a lag and a lead of one quarter, of a
    variable, a parameter (it matters when the parameter changes over time) or a `shorthand` expression.

    `steady_state` maps the parameters to a value for every variable and every `derived` parameter. With
    `closed_form` they are checked against the equations; without, the variables' values start Newton's method. It
    may raise NoSteadyStateError with a reason. `label` says where the numbers come from, and is on every output.
    Make a variant with `dataclasses.replace`; variants with the same equations share their compiled code.

    `headline` lists the variables that a run shows, with output first. A run warns if the model fluctuates far more
    than `observed`. `trends` is for variables that are divided by a trend that shocks move: {"y": {"z": 1}} says that
    y is divided by a trend whose gross growth is the variable z, raised to the power 1.
    """

    name: str
    variables: Mapping[str, Variable]
    shocks: Mapping[str, Shock]
    parameters: Mapping[str, Parameter]
    equations: Mapping[str, str]
    steady_state: Callable[[Mapping[str, float]], Mapping[str, float]]
    closed_form: bool = True
    derived: Mapping[str, Parameter | str] = field(default_factory=dict)
    shorthand: Mapping[str, str] = field(default_factory=dict)
    variant: str = ""
    label: str = ""
    headline: tuple[str, ...] = ()
    trends: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    observed: Observed | None = None

    def __post_init__(self) -> None:
        names = [*self.variables, *self.shocks, *self.parameters, *self.derived, *self.shorthand]
        if repeated := sorted({name for name in names if names.count(name) > 1}):
            raise ModelError(f"{self.title}: {', '.join(repeated)} is declared twice. Give each thing its own name.")
        if len(self.equations) != len(self.variables):
            raise ModelError(
                f"{self.title} has {len(self.equations)} equations for {len(self.variables)} variables. "
                "It needs as many of one as of the other."
            )
        for name in self.headline:
            self.variable_index(name)
        for name, shock in self.shocks.items():
            size = shock.standard_deviation
            if isinstance(size, str) and size not in self.parameter_names:
                raise ModelError(f'{self.title}: the standard deviation of {name}, "{size}", is not a parameter.')

    def __repr__(self) -> str:
        return f"<Model {self.title}: {len(self.variables)} variables, {len(self.shocks)} shocks>"

    @property
    def title(self) -> str:
        """The name, with the variant in brackets."""
        return f"{self.name} ({self.variant})" if self.variant else self.name

    @cached_property
    def parameter_names(self) -> tuple[str, ...]:
        """The parameters that are set, then those that are derived."""
        return (*self.parameters, *self.derived)

    @cached_property
    def defaults(self) -> Mapping[str, float]:
        """The value of each parameter that is not derived."""
        return {name: float(parameter.value) for name, parameter in self.parameters.items()}

    @cached_property
    def trend_exponents(self) -> Floats:
        """`trends` as a matrix, with a row for each variable and a column for each as a rate of growth."""
        exponents = np.zeros((len(self.variables), len(self.variables)))
        for name, factors in self.trends.items():
            if {name, *factors} <= self.variables.keys():  # A variant may have dropped some of its parent's.
                exponents[self.variable_index(name), list(map(self.variable_index, factors))] = list(factors.values())
        return exponents

    @cached_property
    def text(self) -> EquationText:
        """The names and equations, which are all that the compiled code depends on."""
        return EquationText(
            tuple(self.variables),
            tuple(self.shocks),
            self.parameter_names,
            tuple(self.shorthand.items()),
            tuple(self.equations.items()),
        )

    @cached_property
    def compiled(self) -> CompiledEquations:
        """The residuals and their derivatives, as functions."""
        return compile_equations(self.text)

    def variable_index(self, name: str) -> int:
        """The position of a variable in every array. An unknown name raises InputError."""
        if name not in self.variables:
            raise InputError(f'{self.title} has no variable "{name}". {suggestion(name, self.variables)}')
        return list(self.variables).index(name)

    def shock_index(self, name: str) -> int:
        """The position of a shock in every array. An unknown name raises UnknownShockError."""
        if name not in self.shocks:
            known = "; ".join(f"{key} ({shock.description})" for key, shock in self.shocks.items())
            raise UnknownShockError(f'Unknown shock "{name}". The shocks of {self.title} are: {known}.')
        return list(self.shocks).index(name)

    def parameter(self, name: str) -> Parameter:
        """The description and range of a parameter. A derived one has no value until a steady state is found."""
        found = self.parameters.get(name) or self.derived.get(name)
        if found is None:
            raise ParameterError(f'{self.title} has no parameter "{name}". {suggestion(name, self.parameter_names)}')
        return Parameter(math.nan, found) if isinstance(found, str) else found

    def check_parameter(self, name: str, value: float, when: str = "") -> None:
        """Raise ParameterError if `value` is out of range. `when` follows the value in the message."""
        parameter = self.parameter(name)
        if not parameter.allows(value):
            is_percentage = parameter.upper <= 1 < value and parameter.allows(value / 100)
            hint = f" Rates and shares are fractions: did you mean {value / 100:g}?" if is_percentage else ""
            raise ParameterError(
                f"Parameter out of range: {name} ({parameter.description}) is {value:g}{when}, "
                f"but must lie in {parameter.range}.{hint}"
            )

    def parameter_values(self, changes: Mapping[str, float] | None = None) -> dict[str, float]:
        """The defaults with `changes` checked and applied."""
        values = dict(self.defaults)
        for name, value in (changes or {}).items():
            if name in self.derived:
                raise ParameterError(
                    f"{name} ({self.parameter(name).description}) is derived in the calibration of {self.title}, "
                    "so it cannot be set there. Change a target instead, or change it from some quarter on, as news."
                )
            self.check_parameter(name, value)
            values[name] = float(value)
        return values
