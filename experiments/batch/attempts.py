"""Solves one point. Jobs import this in their solver, so a command that only hands out tasks loads no kernels."""

from collections.abc import Callable, Sequence

import numpy as np

from calibration.search import CalibrationError
from experiments.batch.outcome import SOLVED, Outcome
from olg.check.measures import OF_GDP
from olg.economy.parameters import QUANTITIES
from olg.results.recording import warnings_of
from olg.results.solution import Solution
from olg.solver.diagnosis import NoEquilibriumError
from olg_support.errors import InputError


def attempt(solve: Callable[[], Solution], variables: Sequence[str], years: int) -> Outcome:
    """Whatever goes wrong with one point is its outcome. Only a failure of the machine is raised."""
    try:
        return _outcome_of(solve(), variables, years)
    except NoEquilibriumError as error:
        return Outcome(error.diagnosis.kind, str(error), error.diagnosis.year)
    except CalibrationError as error:
        return Outcome("calibration", str(error))
    except InputError as error:
        return Outcome("invalid", str(error))
    except (ArithmeticError, LookupError, ValueError) as error:
        return Outcome("error", f"{type(error).__name__}: {error}")


def _outcome_of(solution: Solution, variables: Sequence[str], years: int) -> Outcome:
    series, setting = solution.series, solution.setting
    errors = np.abs(series.walras_residual[:years])
    if not errors.max() <= OF_GDP.tolerance:
        year = setting.paths.first_year + int(errors.argmax())
        return Outcome("inaccurate", f"Walras' law is off by {errors.max():.1e} of GDP in {year}.", year)
    parameters = [getattr(setting.parameters, name) for name in QUANTITIES]
    numbers = np.concatenate([parameters, *(getattr(series, name)[:years] for name in variables)], dtype="<f8")
    return Outcome(SOLVED, " ".join(warnings_of(solution, setting.paths.first_year + years - 1)), 0, numbers.tobytes())
