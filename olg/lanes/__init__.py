"""Arithmetic on several cohorts at once, each in one lane of a vector register.

Numba vectorises only simple inner loops, and a household's plan is none: it searches, iterates and branches. In a
kernel, a value of `Lanes` is a true vector, with the usual operators. A comparison gives a `Mask`, a branch becomes
`where`, and a loop runs for as long as it is needed `anywhere`. Ages and other indices are whole numbers in `Lanes`.
"""

from olg.lanes import arithmetic, tables  # noqa: F401  (teaches Numba the names below)
from olg.lanes.layout import aligned, in_lanes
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
    where,
)

__all__ = [
    "WIDTH", "Lanes", "Mask", "aligned", "anywhere", "at", "count_from", "filled", "highest", "in_lanes",
    "lanes_type", "lowest", "maximum", "minimum", "where",
]  # fmt: skip
