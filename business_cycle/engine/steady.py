"""Steady states: the calibrated one, and the one that follows a permanent change."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from business_cycle.engine.errors import NoSteadyStateError, ParameterError
from business_cycle.engine.model import Model
from olg_support.arrays import Floats

TOLERANCE = 1e-12
CLOSED_FORM_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class SteadyState:
    """`values` follows `model.variables`; `parameters` follows `model.parameter_names`, derived ones included."""

    model: Model
    parameters: Mapping[str, float]
    values: Floats

    def __getitem__(self, variable: str) -> float:
        return float(self.values[self.model.variable_index(variable)])

    def series(self) -> pd.Series:
        """The level of each variable, by name."""
        return pd.Series(self.values, index=list(self.model.variables), name="steady_state")

    @property
    def units(self) -> Floats:
        """What a difference in each variable is divided by to give its deviation: its value at rest, or 1."""
        relative = np.array([variable.deviation == "relative" for variable in self.model.variables.values()])
        return np.where(relative & (self.values != 0), np.abs(self.values), 1.0)


def continuation(
    model: Model, step: Callable[[float, Floats], Floats | None], start: Floats, smallest: float
) -> tuple[float, Floats, str]:
    """Make a change in parts when it cannot be made at once. `step` gives a point of rest, or a path by quarter.

    Returns the share that was reached, its solution, and a sentence on any negative quantity that was in the way.
    """
    reached, stride, point, obstacle = 0.0, 1.0, start, ""
    while reached < 1 and stride >= smallest:
        share = min(1.0, reached + stride)
        found = step(share, point)
        if found is not None and (negative := wrong_sign(model, found.min(axis=0) if found.ndim > 1 else found)):
            found, obstacle = None, f" Beyond it, {negative}."
        if found is None:
            stride = (share - reached) / 2
        else:
            reached, point, stride = share, found, stride * 1.5
    return reached, point, obstacle


def _newton(model: Model, guess: Floats, parameters: Sequence[float]) -> Floats | None:
    equations, size = model.compiled, len(guess)
    values, residuals = guess, equations.residuals_at_rest(guess, parameters)
    for _ in range(60):
        if np.abs(residuals).max() <= TOLERANCE * min(1 + np.abs(values).max(), 1e3):
            return values
        jacobian = equations.jacobian_at_rest(values, parameters)[:, : 3 * size].reshape(size, 3, size).sum(axis=1)
        if not (np.isfinite(jacobian).all() and np.isfinite(residuals).all()):
            return None
        try:
            inverse = np.linalg.inv(jacobian)
        except np.linalg.LinAlgError:
            inverse = np.linalg.pinv(jacobian)
        step = inverse @ residuals
        weights = 1 / (1 + np.abs(values))
        for length in 0.5 ** np.arange(12):
            trial = values - length * step
            residuals = equations.residuals_at_rest(trial, parameters)
            # Progress is judged by the next Newton step, which does not depend on how the equations are scaled.
            with np.errstate(all="ignore"):
                if np.linalg.norm(weights * (inverse @ residuals)) < np.linalg.norm(weights * step):
                    break
        else:
            return None
        values = trial
    return None


def wrong_sign(model: Model, values: Floats) -> str:
    """Names a quantity or price that is negative: a root of the equations, but not an economy."""
    for (name, variable), value in zip(model.variables.items(), values.tolist(), strict=True):
        if value < -1e-10 and variable.deviation == "relative":
            return f"{name} ({variable.description}) would be {value:.4g}, and it cannot be negative"
    return ""


def _failure(model: Model, cause: str) -> NoSteadyStateError:
    return NoSteadyStateError(f"No steady state for {model.title}: {cause}.")


def _move(start: SteadyState, parameters: Mapping[str, float]) -> SteadyState:
    model = start.model
    old, new = np.array(list(start.parameters.values())), np.array(list(parameters.values()))

    def step(share: float, guess: Floats) -> Floats | None:
        return _newton(model, guess, (new if share == 1 else old + share * (new - old)).tolist())

    reached, values, obstacle = continuation(model, step, start.values, smallest=1 / 256)
    if reached < 1:
        moves = ", ".join(
            f"{name} from {before:g} to {after:g}"
            for name, before, after in zip(parameters, old, new, strict=True)
            if before != after
        )
        raise _failure(
            model,
            f"none was found on moving {moves}. The largest change that solves is {int(100 * reached)}% of that one."
            f"{obstacle} Make the change smaller",
        )
    return SteadyState(model, parameters, values)


def steady_state(model: Model, parameters: Mapping[str, float] | None = None) -> SteadyState:
    """Calibrate the model with `parameters` in place of its defaults, and find its point of rest."""
    chosen = model.parameter_values(parameters)
    try:
        found = model.steady_state(chosen)
        values = np.array([float(found[name]) for name in model.variables])
        chosen.update((name, float(found[name])) for name in model.derived)
    except ParameterError:
        raise
    except (ArithmeticError, ValueError, TypeError) as error:  # TypeError: a negative base made a power complex
        raise _failure(model, f"its formulas are not defined at these parameters ({error})") from error
    for name in model.derived:
        parameter = model.parameter(name)
        if not parameter.allows(chosen[name]):
            need = f"{name} ({parameter.description}) = {chosen[name]:.4g}"
            raise _failure(model, f"the targets need {need}, outside {parameter.range}. Change the targets")

    if model.closed_form:
        errors = np.abs(model.compiled.residuals_at_rest(values, list(chosen.values())))
        if not (np.isfinite(values).all() and errors.max() <= CLOSED_FORM_TOLERANCE * (1 + np.abs(values).max())):
            equation = list(model.equations)[int(errors.argmax())]
            raise _failure(model, f'its formulas miss the equation "{equation}" by {errors.max():.3g}')
    else:
        solved = _newton(model, values, list(chosen.values()))
        if (solved is None or wrong_sign(model, solved)) and parameters:
            return _move(steady_state(model), chosen)
        if solved is None:
            raise _failure(model, "Newton's method does not converge from the starting values. Give closer ones")
        values = solved
    if obstacle := wrong_sign(model, values):
        raise _failure(model, f"{obstacle}. Choose parameters closer to the defaults")
    return SteadyState(model, chosen, values)


def long_run(start: SteadyState, changes: Mapping[str, float]) -> SteadyState:
    """Where the economy comes to rest after parameters take new values for good. Nothing is calibrated again."""
    for name, value in changes.items():
        start.model.check_parameter(name, value)
    return _move(start, {name: float(changes.get(name, value)) for name, value in start.parameters.items()})
