"""The paper's Tables 1 to 4 and its claims in prose, beside what the model gives."""

import math

import pandas as pd

from business_cycle.engine.first_order import Solution, solve
from business_cycle.engine.second_moments import Moments, moments
from business_cycle.matching.model import BASELINE, CES, VARIABLES
from business_cycle.registry import Replication

SMOOTHING = 1600.0
# Table 3: relative volatility and correlation with output, in the Spanish data and then in the paper's model.
TABLE_3 = {
    "C": (0.73, 0.93, 0.48, 0.94),
    "I": (2.48, 0.94, 2.44, 0.98),
    "N": (0.74, 0.86, 0.74, 0.48),
    "U": (3.13, -0.73, 3.73, -0.48),
    "V": (10.37, -0.02, 12.79, -0.04),
    "prod": (0.53, 0.69, 0.91, 0.70),
}
TABLE_4 = dict(zip(range(-4, 5), (-0.51, -0.50, -0.41, -0.19, 0.23, 0.45, 0.53, 0.52, 0.47), strict=True))


def _verdict(gap: float, tolerance: float, shown: str) -> str:
    return f"within {shown}" if abs(gap) <= tolerance else f"MISS: beyond {shown}"


def _relative_volatility(found: Moments, name: str) -> float:
    return float(found.standard_deviations[name] / found.standard_deviations["Y"])


def _volatilities(found: Moments) -> pd.DataFrame:
    rows = []
    for name, (data, _, published, _) in TABLE_3.items():
        computed, tolerance = _relative_volatility(found, name), 0.05 if name == "U" else 0.02
        verdict = _verdict(computed / published - 1, tolerance, f"{tolerance:.0%}")
        rows.append((name, VARIABLES[name].description, f"{data:.2f}", f"{published:.2f}", computed, verdict))
    return pd.DataFrame(rows, columns=["variable", "meaning", "paper's data", "published", "computed", "verdict"])


def _correlations(found: Moments) -> pd.DataFrame:
    rows = []
    for name, (_, data, _, published) in TABLE_3.items():
        computed = found.correlation(name, "Y")
        verdict = _verdict(computed - published, 0.015, "0.015")
        rows.append((name, VARIABLES[name].description, f"{data:.2f}", f"{published:.2f}", computed, verdict))
    return pd.DataFrame(rows, columns=["variable", "meaning", "paper's data", "published", "computed", "verdict"])


def _beveridge_curve(found: Moments) -> pd.DataFrame:
    rows = []
    for lead, published in TABLE_4.items():
        computed = found.correlation("V", "U", lead)
        verdict = _verdict(computed - published, 0.01, "0.01")
        rows.append((lead, f"{published:.2f}", computed, verdict, found.correlation("U", "V", lead)))
    return pd.DataFrame(rows, columns=["j", "published", "computed", "verdict", "as headed"])


def _other_figures(solution: Solution) -> pd.DataFrame:
    rest = solution.steady
    productivity_alone = moments(solution, SMOOTHING, lags=0, shocks=["eA"])
    tightness = 100 * solution.impulse_response("em", 0.01)["theta"]
    rows = [
        ("capital over quarterly output", "9.85", rest["K"] / rest["Y"]),
        ("investment over output", "0.29", rest["I"] / rest["Y"]),
        ("labour share", "0.65", rest["w"] * rest["N"] / rest["Y"]),
        ("vacancies, % of the labour force", "0.62", 100 * rest["V"]),
        ("cost of working, Gamma", "0.3535", rest.parameters["Gamma"]),
        ("corr(V, Y) with productivity shocks alone", "0.99", productivity_alone.correlation("V", "Y")),
        ("tightness on impact of a 1% matching shock, %", "rises", tightness[1]),
        ("tightness 15 quarters later, %", "back to normal", tightness[16]),
    ]
    return pd.DataFrame(rows, columns=["figure", "published", "computed"])


def _hiring_costs() -> pd.DataFrame:
    rows = []
    for share in (0.01, 0.05, 0.1):
        solution = solve(BASELINE, {"target_hiring_cost": share})
        found = moments(solution, SMOOTHING, lags=0)
        volatilities = (_relative_volatility(found, name) for name in ("N", "V"))
        rows.append((f"{share:g}", found.correlation("V", "Y"), *volatilities, solution.steady.parameters["Gamma"]))
    return pd.DataFrame(rows, columns=["hiring costs / Y", "corr(V, Y)", "sd(N) / sd(Y)", "sd(V) / sd(Y)", "Gamma"])


def required_matching_shock(solution: Solution, volatility: float) -> float:
    """The value of sdm at which filtered sd(N) / sd(Y) is `volatility`. Variances are linear in its square."""
    variances = moments(solution, SMOOTHING, lags=0).variance_by_shock
    employment, output = (variances[solution.model.variable_index(name)] for name in ("N", "Y"))
    from_productivity, from_matching = employment - volatility**2 * output
    return solution.steady.parameters["sdm"] * math.sqrt(-from_productivity / from_matching)


def _ces_matching() -> pd.DataFrame:
    rows = []
    for elasticity in (0.5, 0.75, 1.0, 1.5, 2.0):
        model, changes = (BASELINE, {}) if elasticity == 1 else (CES, {"sigma": elasticity})
        needed = required_matching_shock(solve(model, changes), TABLE_3["N"][0])
        solution = solve(model, changes | {"sdm": needed})
        found, gamma = moments(solution, SMOOTHING, lags=0), solution.steady.parameters["gamma"]
        weight = gamma * solution.steady["theta"] ** (1 - 1 / elasticity)
        figures = _relative_volatility(found, "V"), found.correlation("V", "Y"), found.correlation("V", "U")
        rows.append((f"{elasticity:g}", weight / (weight + 1 - gamma), needed, *figures))
    columns = ["sigma", "vacancy elasticity", "sdm (fitted)", "sd(V) / sd(Y)", "corr(V, Y)", "corr(V, U)"]
    return pd.DataFrame(rows, columns=columns)


def replicate() -> Replication:
    solution = solve(BASELINE)
    found = moments(solution, SMOOTHING)
    shares = found.variance_shares.loc[["Y", *TABLE_3]].set_axis(["productivity", "matching"], axis=1)
    parts = {
        "Table 3: standard deviation over that of output": (
            _volatilities(found),
            "To first order sd(U) / sd(N) is N / U, which is 4.88 at the paper's N = 0.83. Its own pair implies 5.04.",
        ),
        "Table 3: correlation with output": (_correlations(found), ""),
        "Table 4: the Beveridge curve, corr(V(t+j), U(t))": (
            _beveridge_curve(found),
            "The paper heads this table corr(V(t), U(t+j)). Read so (last column), it does not reproduce.",
        ),
        "Tables 1 and 2, and the text": (
            _other_figures(solution),
            "The rounded tables over-determine the steady state. Gamma is derived, and misses the printed value.",
        ),
        "Hiring costs (footnote 7)": (
            _hiring_costs(),
            "The paper gives no figures. It says that higher costs make corr(V, Y) more negative.",
        ),
        "CES matching (reconstructed)": (
            _ces_matching(),
            "The paper gives no figures. It says that less substitution needs a smaller matching shock and changes "
            "little else. In this table alone sdm is fitted, so that sd(N) / sd(Y) is the data's 0.74.",
        ),
        "Shares of variance by shock (not published)": (shares.reset_index(names="variable"), ""),
    }
    panels = ["U", "V", "theta", "w", "Y", "C"]
    return Replication(
        title="The matching model against Fonseca and Muñoz (2002)",
        notes=[BASELINE.label, "Moments are exact, of HP-filtered (1600) log deviations.", solution.verdict],
        tables={title: frame for title, (frame, _) in parts.items()},
        remarks={title: remark for title, (_, remark) in parts.items() if remark},
        responses={
            title: {"first order": solution.impulse_response(shock, 0.01)[panels]}
            for shock, title in (("em", "A 1% matching shock (Figure 2)"), ("eA", "A 1% productivity shock"))
        },
        panels={name: VARIABLES[name] for name in panels},
    )
