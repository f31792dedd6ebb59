"""What one point of a batch gives: its paths, or the reason that it has none."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from calibration.matching import CalibrationError
from olg.check.measures import OF_GDP
from olg.diagnosis import NoEquilibriumError
from olg.parameters import QUANTITIES
from olg.recording import warnings_of
from olg.solution import Solution
from olg_support.errors import InputError

SOLVED, STALLED = "solved", "undiagnosed"
STATUSES = {
    SOLVED: "An equilibrium",
    "laffer": "The tax that closes the budget passes the peak of its Laffer curve",
    "spiral": "The instrument and the debt ratio drive each other without limit",
    "bound": "The budget or the households would need something impossible",
    "indeterminate": "The closure does not pin down one path",
    "numerical": "The solver failed, and an equilibrium may exist",
    STALLED: "The direct solve stalled, and was not tried in steps",
    "calibration": "The targets cannot be met",
    "invalid": "The values are impossible",
    "inaccurate": "The path found breaks Walras' law",
    "error": "A fault in olg",
}


class Outcome(NamedTuple):
    """`numbers` holds each of QUANTITIES and then each variable by year, as little-endian doubles, if it solved."""

    status: str
    diagnosis: str = ""
    problem_year: int = 0
    numbers: bytes = b""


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
    aggregates, setting = solution.aggregates, solution.setting
    errors = np.abs(aggregates["walras_residual"][:years])
    if not errors.max() <= OF_GDP.tolerance:
        year = setting.paths.first_year + int(errors.argmax())
        return Outcome("inaccurate", f"Walras' law is off by {errors.max():.1e} of GDP in {year}.", year)
    parameters = [getattr(setting.parameters, name) for name in QUANTITIES]
    numbers = np.concatenate([parameters, *(aggregates[name][:years] for name in variables)], dtype="<f8")
    return Outcome(SOLVED, " ".join(warnings_of(solution)), 0, numbers.tobytes())
