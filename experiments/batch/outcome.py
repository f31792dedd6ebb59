"""What one point of a batch gives: its paths, or the reason that it has none."""

from typing import NamedTuple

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
