"""How a variable is printed or drawn: ratios and rates in per cent, and people in millions or thousands."""

from typing import NamedTuple

import pandas as pd

from olg.results.variables import PERSONS, RATE, SHARE, Variable

_RESCALED = {
    SHARE: ("% of GDP", 100.0),
    RATE: ("%", 100.0),
    "fraction a year": ("% a year", 100.0),
    PERSONS: ("millions", 1e-6),
    "persons a year": ("thousands a year", 1e-3),
}


class Shown(NamedTuple):
    unit: str
    scale: float


def shown(variable: Variable) -> Shown:
    return Shown(*_RESCALED.get(variable.unit, (variable.unit, 1.0)))


def label_and_unit(variable: Variable) -> str:
    return f"{variable.label}, {shown(variable).unit}"


def shown_difference(variable: Variable, values: pd.Series, reference: pd.Series) -> tuple[pd.Series, str]:
    """Points for a ratio or rate, per cent for a level that stays positive, and else the variable's own unit."""
    unit, scale = shown(variable)
    if unit.startswith("%"):
        return scale * (values - reference), "points"
    if (reference > 0).all():
        return 100 * (values / reference - 1), "%"
    return scale * (values - reference), unit
