"""How much Spain's economy fluctuates: the yardstick by which a model's moments are judged.

These are standard deviations of logs, or of quarterly rates of inflation, after an HP filter of 1600. They are computed
from BDREMS of December 2021 (Dirección General de Presupuestos and Universidad de Valencia). The sample starts once
the deflators are seasonally adjusted, and ends before the pandemic.
"""

from business_cycle.engine.model import Observed

_SAMPLE = "Spain's data of 1995-2019"
_STANDARD_DEVIATIONS = {
    "gdp": 0.0120,
    "consumption": 0.0144,
    "investment": 0.0354,
    "exports": 0.0306,
    "imports": 0.0433,
    "hours": 0.0151,
    "employment": 0.0146,
    "unemployment": 0.0914,
    "vacancies": 0.1128,
    "wage": 0.0107,
    "consumer_inflation": 0.0041,
    "output_inflation": 0.0047,
}


def in_spain(**variables: str) -> Observed:
    """Each keyword is a series, and its value is the model's name for it."""
    return Observed(_SAMPLE, {name: _STANDARD_DEVIATIONS[series] for series, name in variables.items()})
