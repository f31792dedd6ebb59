"""The paper's steady state, long-run experiments and impulse responses, beside what the model gives."""

import numpy as np
import pandas as pd

from business_cycle.engine.errors import IndeterminacyError
from business_cycle.engine.first_order import Solution, solve
from business_cycle.engine.model import Variable
from business_cycle.engine.paths import perfect_foresight
from business_cycle.engine.steady import SteadyState, long_run, steady_state
from business_cycle.medea.experiments import growth_responses, paper_changes, paper_experiment
from business_cycle.medea.model import VARIANTS
from business_cycle.medea.parameters import LABELS, PARAMETER_SETS
from business_cycle.medea.published import BASELINE, LONG_RUN, LONG_RUN_ROWS, SIGNS, TABLE_6
from business_cycle.medea.variables import SHOCKS, VARIABLES
from business_cycle.registry import Replication
from olg_support.arrays import Floats

MISS = "NOT REPRODUCED"
SETS = ("fitted", "mode", "mean")
BASELINE_TOLERANCE, RATIO_TOLERANCE = 0.001, 0.02
LONG_RUN_TOLERANCES = np.array([0.06 if row == "T" else 0.02 for row in LONG_RUN_ROWS])
TRANSITIONS = {"consumption-tax": "Consumption tax cut by 1 point", "wage-markup": "Wage mark-up cut by 0.5 points"}


def _verdict(holds: bool) -> str:
    return "yes" if holds else MISS


def steady_figure(rest: SteadyState, formula: str) -> float:
    """A variable, or the product or ratio of two."""
    if "*" in formula:
        return float(np.prod([rest[name] for name in formula.split("*")]))
    numerator, _, denominator = formula.partition("/")
    return rest[numerator] / (rest[denominator] if denominator else 1.0)


def _figures(rest: SteadyState) -> Floats:
    return np.array([steady_figure(rest, row) for row in LONG_RUN_ROWS])


def long_run_effects(start: SteadyState) -> pd.DataFrame:
    """Tables 9 and 10 as fractions: a row for each experiment, a column for each figure."""
    before = _figures(start)
    effects = {name: _figures(long_run(start, new)) / before - 1 for name, new in paper_changes(start).items()}
    return pd.DataFrame(effects, index=LONG_RUN_ROWS).T


def impact_multiplier(solution: Solution) -> float:
    """The change in GDP over the change in public consumption, in the quarter of a shock to it."""
    impact = solution.impulse_response("e_g", quarters=1).iloc[0]
    return float(impact["y"] * solution.steady["y"] / (impact["g"] * solution.steady["g"]))


def _steady_table(rests: dict[str, SteadyState], published: dict[str, str], margins: list[float]) -> pd.DataFrame:
    table = pd.DataFrame({"figure": list(published), "published": list(published.values())})
    for name, rest in rests.items():
        table[name] = [steady_figure(rest, formula) for formula in published]
    table["reproduced"] = ((table["fitted"] - table["published"].astype(float)).abs() <= margins).map(_verdict)
    return table


def _long_run_table(percent: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    rows = []
    for name in names:
        rows.append([name, "published", *(f"{value:.2f}" for value in LONG_RUN[name])])
        rows.append(["", "fitted", *(f"{round(value, 3) + 0.0:.3f}" for value in percent.loc[name])])
    return pd.DataFrame(rows, columns=["experiment", "source", *LONG_RUN_ROWS])


def _long_run_summary(start: SteadyState, percent: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rows = []
    for name, new in paper_changes(start).items():
        gaps = {label: (effects.loc[name] - list(LONG_RUN[name])).abs() for label, effects in percent.items()}
        change = ", ".join(f"{key} {start.parameters[key]:.4g} to {value:.4g}" for key, value in new.items())
        worst = [gaps["fitted"].drop("T").max(), gaps["fitted"]["T"], gaps["mode"].drop("T").max()]
        rows.append([name, change, *worst, _verdict((gaps["fitted"] <= LONG_RUN_TOLERANCES).all())])
    return pd.DataFrame(rows, columns=["experiment", "change", "largest gap", "gap in T", "gap, mode", "reproduced"])


def sign_table(solution: Solution) -> pd.DataFrame:
    """Each sign that section 6.1 states, beside the response in percent."""
    rows = []
    for shock, claims in SIGNS.items():
        responses = 100 * growth_responses(solution, shock)
        for series, signs in claims.items():
            for quarter, sign in enumerate(signs, start=1):
                value = responses.at[quarter, series]
                published, holds = ("rises", value > 0) if sign == "+" else ("falls", value < 0)
                rows.append([SHOCKS[shock].description, series, quarter, published, value, _verdict(holds)])
    return pd.DataFrame(rows, columns=["shock", "series", "quarter", "published", "fitted", "reproduced"])


def _multiplier_table(solutions: dict[str, Solution]) -> pd.DataFrame:
    found = {regime: impact_multiplier(solution) for regime, solution in solutions.items()}
    rows = [[regime, "just under 0.8", value, _verdict(0.75 <= value <= 0.8)] for regime, value in found.items()]
    return pd.DataFrame(rows, columns=["regime", "published", "fitted", "reproduced"])


def _determinacy_table() -> pd.DataFrame:
    def verdict(variant: str) -> str:
        try:
            solution = solve(VARIANTS[variant])
        except IndeterminacyError:
            return "indeterminate"
        return f"unique ({solution.roots[len(solution.states)]:.5f})"

    rows = [[name, verdict(name), verdict(f"{name}-fixed-rate")] for name in PARAMETER_SETS]
    return pd.DataFrame(rows, columns=["parameter set", "Taylor rule", "fixed exchange rate"])


def _transition(variant: str, experiment: str) -> pd.DataFrame:
    start = steady_state(VARIANTS[variant])
    path = perfect_foresight(start, paper_experiment(start, experiment), 600)
    return path.deviations.loc[:80, list(start.model.headline)]


def replicate() -> Replication:
    rests = {name: steady_state(VARIANTS[name]) for name in SETS}
    variants = {"Taylor rule": "fitted", "fixed exchange rate": "fitted-fixed-rate"}
    solutions = {regime: solve(VARIANTS[variant]) for regime, variant in variants.items()}
    percent = {name: 100 * long_run_effects(rests[name]) for name in ("fitted", "mode")}
    baseline = {row: f"{value:.3f}" for row, value in zip(LONG_RUN_ROWS, BASELINE, strict=True)}
    ratio_margins = [max(RATIO_TOLERANCE * float(text), 0.005) for text in TABLE_6.values()]
    sections = {
        "Table 9: baseline steady state": (
            _steady_table(rests, baseline, [BASELINE_TOLERANCE] * len(baseline)),
            "Reproduced means within 0.001 with the fitted set. Three of its values were fitted to this column, so "
            "the match is no independent evidence; the published mode's match to the experiments is.",
        ),
        "Table 6: steady-state ratios": (
            _steady_table(rests, TABLE_6, ratio_margins),
            "Reproduced means within 2%, or as printed. The trade and transfer ratios contradict the paper's own "
            "Table 9, so no steady state can match both.",
        ),
        "Table 9: long-run effects, %": (_long_run_table(percent["fitted"], list(LONG_RUN)[:7]), ""),
        "Table 10: long-run effects, %": (_long_run_table(percent["fitted"], list(LONG_RUN)[7:]), ""),
        "Tables 9 and 10: gaps in percentage points": (
            _long_run_summary(rests["fitted"], percent),
            "Reproduced means within 0.02 points with the fitted set, and 0.06 for transfers (T), which the other gaps "
            "leave out. The headings of these tables are ambiguous, so the size of each change is reconstructed from "
            "its column.",
        ),
        "Section 6.1: signs of the impulse responses": (
            sign_table(solutions["Taylor rule"]),
            "Percent, after one standard deviation, under the Taylor rule. Real variables are growth rates.",
        ),
        "Section 6.1: impact multiplier of public consumption": (_multiplier_table(solutions), ""),
        "Determinacy": (_determinacy_table(), "In brackets is the smallest root that must exceed one."),
    }
    responses = {
        f"Shock to {SHOCKS[shock].description}, as growth rates": {
            regime: growth_responses(solution, shock)
            for regime, solution in solutions.items()
            if shock in solution.model.shocks
        }
        for shock in SIGNS
    }
    for experiment, title in TRANSITIONS.items():
        # With the fitted set, a lower mark-up takes the Taylor rule over the edge of determinacy.
        responses[title] = {
            "Taylor rule, interior set": _transition("interior", experiment),
            "fixed exchange rate, fitted set": _transition("fitted-fixed-rate", experiment),
        }
    rates = growth_responses(solutions["Taylor rule"], "e_g").columns
    panels = {
        name: Variable(name if name in ("inflation", "interest rate") else f"{name} growth", "absolute")
        for name in rates
    }
    return Replication(
        "MEDEA (Burriel, Fernández-Villaverde and Rubio-Ramírez, 2010): published and computed",
        [f'"{name}". {LABELS[name]}' for name in (*SETS, "interior")],
        {title: table for title, (table, _) in sections.items()},
        {title: remark for title, (_, remark) in sections.items() if remark},
        responses,
        panels | {name: VARIABLES[name] for name in VARIANTS["fitted"].headline},
    )
