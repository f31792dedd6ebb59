"""The paper's steady state and its two simulations, beside what each reading gives."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from business_cycle.engine.news import News
from business_cycle.engine.paths import Transition, perfect_foresight
from business_cycle.engine.steady import SteadyState, steady_state
from business_cycle.registry import Replication
from business_cycle.rems.equations import VARIABLES
from business_cycle.rems.published import TABLE_2
from business_cycle.rems.readings import FITTED, PRINTED, READINGS

TECHNOLOGY_SHOCK = News(shock={"ez": {1: math.log(1.01)}})
FISCAL_SHOCK = News(shock={"eg": {1: 0.01}}, share_of="gdp")
MISS = "NOT REPRODUCED"
Measure = Callable[[Transition], float]


@dataclass(frozen=True)
class Claim:
    """A statement of the paper. A figure from `lowest` to `highest` agrees with it, in the sense of `agreement`."""

    figure: str
    measure: Measure
    published: str
    lowest: float
    highest: float
    agreement: str


def _near(figure: str, measure: Measure, value: float, tolerance: float, published: str = "") -> Claim:
    lowest, highest = value - tolerance, value + tolerance
    return Claim(figure, measure, published or f"{value:g}", lowest, highest, f"within {tolerance:g}")


def _rises(figure: str, variable: str) -> Claim:
    return Claim(figure, _percent(variable), "rises", 1e-9, math.inf, "same sign")


def _falls(figure: str, variable: str) -> Claim:
    return Claim(figure, _percent(variable), "falls", -math.inf, -1e-9, "same sign")


def _percent(variable: str, quarter: int = 1) -> Measure:
    return lambda path: 100 * float(path.deviations.at[quarter, variable])


def _turning_point(variable: str, sign: int) -> Measure:
    return lambda path: int((sign * path.deviations[variable]).idxmax())


def _opening_spell(variable: str, sign: int) -> Measure:
    return lambda path: int(np.cumprod(sign * path.deviations[variable].to_numpy() > 0).sum())


def _multiplier(path: Transition) -> float:
    impact = path.levels.loc[1] - path.start.series()
    return float(impact["gdp"] / impact["gc"])


def _trade_balance(path: Transition) -> float:
    impact = path.levels.loc[1]
    return 100 * float(impact["trade_balance"] * impact["gdp"]) / path.start["gdp"]


TECHNOLOGY_CLAIMS = (
    _near("GDP on impact, %", _percent("gdp"), 1 / 3, 0.08, "about 1/3"),
    _near("quarter of the GDP peak", _turning_point("gdp", 1), 4, 1),
    _near("quarter of the consumption peak", _turning_point("c", 1), 5, 1),
    _near("vacancies over GDP on impact", lambda path: _percent("v")(path) / _percent("gdp")(path), 6.5, 0.5),
    _near("vacancies on impact, %", _percent("v"), 6.5 / 3, 0.5, "2.2, implied"),
    _falls("hours per worker on impact, %", "l1"),
    _near("quarters with total hours below baseline", _opening_spell("hours", -1), 4, 1),
    _falls("marginal cost on impact, %", "mc"),
    _rises("Tobin's q on impact, %", "q"),
    _rises("exports on impact, %", "ex"),
    _rises("consumption on impact, %", "c"),
)
FISCAL_CLAIMS = (
    _near("impact multiplier", _multiplier, 1.03, 0.03),
    _near("consumption on impact, %", _percent("c"), 0.41, 0.05),
    _near("quarters with consumption above baseline", _opening_spell("c", 1), 2, 1),
    Claim("rule-of-thumb consumption on impact, %", _percent("cr"), "above 1", 1, math.inf, "above 1"),
    _falls("Ricardian consumption on impact, %", "co"),
    _rises("investment on impact, %", "i"),
    _near("investment in quarter 4, %", _percent("i", 4), -0.7, 0.03, "-0.70"),
    _near("quarter of the investment trough", _turning_point("i", -1), 4, 1, "3 after impact"),
    _near("trade balance on impact, % of GDP", _trade_balance, -0.13, 0.01),
    _rises("employment on impact, %", "n"),
    _rises("hours per worker on impact, %", "l1"),
    _rises("wage on impact, %", "w"),
    _rises("vacancies on impact, %", "v"),
)


def _claims_table(claims: Sequence[Claim], paths: Mapping[str, Transition]) -> pd.DataFrame:
    rows = []
    for claim in claims:
        figures = {reading: claim.measure(path) for reading, path in paths.items()}
        verdict = claim.agreement if claim.lowest <= figures["B"] <= claim.highest else MISS
        rows.append({"figure": claim.figure, "published": claim.published, **figures, "verdict on B": verdict})
    return pd.DataFrame(rows)


def _steady_state_table(rests: Mapping[str, SteadyState]) -> pd.DataFrame:
    rows = []
    for name, published in TABLE_2.items():
        gap = abs(rests["B"][name] / published - 1)
        verdict = "within 0.5%" if gap <= 0.005 else f"off by {gap:.1%}" if gap <= 0.025 else f"{MISS}: {gap:.0%} off"
        described = {"variable": name, "meaning": VARIABLES[name].description, "published": f"{published:.4f}"}
        rows.append(described | {reading: rest[name] for reading, rest in rests.items()} | {"verdict on B": verdict})
    return pd.DataFrame(rows)


def _summary(table: pd.DataFrame) -> pd.DataFrame:
    gaps = table[sorted(READINGS)].div(list(TABLE_2.values()), axis=0).sub(1).abs()
    columns = {
        "values fitted": [sum(item.fitted for item in READINGS[name].parameters.values()) for name in gaps],
        f"within 0.5%, of {len(gaps)}": (gaps <= 0.005).sum(),
        "median error, %": 100 * gaps.median(),
    }
    return pd.DataFrame(columns).reset_index(names="reading")


def _fitted_table() -> pd.DataFrame:
    rows = [(name, PRINTED[name].description, f"{PRINTED[name].value:g}", f"{value}") for name, value in FITTED.items()]
    return pd.DataFrame(rows, columns=["parameter", "meaning", "A and C", "B, fitted"])


def replicate() -> Replication:
    rests = {reading: steady_state(READINGS[reading]) for reading in sorted(READINGS)}
    technology = {reading: perfect_foresight(rest, TECHNOLOGY_SHOCK) for reading, rest in rests.items()}
    fiscal = {reading: perfect_foresight(rest, FISCAL_SHOCK) for reading, rest in rests.items()}
    steady_table = _steady_state_table(rests)
    parts = {
        "Table 2: the steady state": (
            steady_table,
            "B was fitted to this table, so its agreement shows consistency and is no prediction.",
        ),
        "Table 2 by reading": (_summary(steady_table), ""),
        "The fitted values": (_fitted_table(), "With the printed values, Table 2 is not the steady state of Table 1."),
        "A 1% technology shock (section 4.1)": (
            _claims_table(TECHNOLOGY_CLAIMS, technology),
            "A comes near the vacancy ratio only because its GDP and vacancy responses are both over twice the "
            "paper's. The paper calls the effect on consumption positive and gives no figure for the first quarter.",
        ),
        "Public consumption up by 1% of GDP (section 4.2)": (
            _claims_table(FISCAL_CLAIMS, fiscal),
            "No parameter is fitted to the simulations, but the two changes to the equations in B and C were picked "
            "from about 900 variants by comparison with them. The agreement is not independent evidence.",
        ),
    }
    panels = ["gdp", "c", "i", "n", "l1", "v", "w", "pi", "trade_balance"]
    lines = {"B": f"B: reconciled, {len(FITTED)} values fitted", "A": "A: as printed", "C": "C: equations changed"}
    return Replication(
        title="REMS against Boscá and others (2007): reconciled, not replicated",
        notes=[
            *(model.label for model in READINGS.values()),
            "Paths are nonlinear, with perfect foresight over 300 quarters. The shock arrives in quarter 1.",
        ],
        tables={title: frame for title, (frame, _) in parts.items()},
        remarks={title: remark for title, (_, remark) in parts.items() if remark},
        responses={
            title: {line: paths[reading].deviations.loc[:40, panels] for reading, line in lines.items()}
            for title, paths in (("A 1% technology shock", technology), ("Public consumption up by 1% of GDP", fiscal))
        },
        panels={name: VARIABLES[name] for name in panels},
    )
