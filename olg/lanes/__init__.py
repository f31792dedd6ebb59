"""Arithmetic on several numbers at once, each in one lane of a vector register.

Numba vectorises only simple inner loops, and a household's plan is none: it searches, iterates and branches. In a
kernel, a value of `Lanes` is a true vector, with the usual operators. A comparison gives a `Mask`, a branch becomes
`where`, and a loop runs for as long as it is needed `anywhere`. Ages and other indices are whole numbers in `Lanes`.
"""

from olg.lanes import arithmetic, tables  # noqa: F401  (they teach Numba the names below)
from olg.lanes.functions import exp, exp2, exponentiate, log, log2, logs_of
from olg.lanes.layout import aligned, in_columns, in_lanes
from olg.lanes.operations import (
    WIDTH,
    Lanes,
    Mask,
    anywhere,
    at,
    count_from,
    filled,
    highest,
    lanes_type,
    lowest,
    maximum,
    minimum,
    square_root,
    where,
)  # fmt: skip

__all__ = [
    "WIDTH", "Lanes", "Mask", "aligned", "anywhere", "at", "count_from", "exp", "exp2", "exponentiate", "filled",
    "highest", "in_columns", "in_lanes", "lanes_type", "log", "log2", "logs_of", "lowest", "maximum",
    "minimum", "square_root", "where",
]  # fmt: skip
