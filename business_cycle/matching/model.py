"""The matching model's equations and its calibration from targets. Growing quantities are divided by the trend."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from business_cycle.engine.errors import ParameterError
from business_cycle.engine.model import Model, Parameter, Shock, Variable
from business_cycle.observed import in_spain

VARIABLES = {
    "Y": Variable("output"),
    "C": Variable("consumption"),
    "I": Variable("investment"),
    "K": Variable("capital at the start of the quarter"),
    "N": Variable("employment at the start of the quarter"),
    "U": Variable("unemployment"),
    "V": Variable("vacancies"),
    "H": Variable("hires"),
    "q": Variable("hires per vacancy"),
    "p": Variable("hires per unemployed person"),
    "theta": Variable("tightness"),
    "w": Variable("wage"),
    "prod": Variable("output per worker"),
    "lam": Variable("marginal utility of income"),
    "A": Variable("productivity"),
    "m": Variable("matching efficiency"),
    "Kend": Variable("capital at the end of the quarter"),
    "Nend": Variable("employment at the end of the quarter"),
}

EQUATIONS = {
    "production": "Y = Abar * A * K^alpha * N^(1 - alpha)",
    "capital accumulation": "(1 + nu) * Kend = (1 - delta) * K + I",
    "goods market": "Y = C + I + omega * V",
    "unemployment": "U = 1 - N",
    "matching": "H = m * H0 * V^gamma * U^(1 - gamma)",
    "employment flow": "Nend = (1 - s) * N + H",
    "vacancy yield": "q = H / V",
    "job finding": "p = H / U",
    "tightness": "theta = V / U",
    "output per worker": "prod = Y / N",
    "full insurance": "1 / lam = C - N * Gamma",
    "saving": "(1 + nu) * lam = beta * lam(+1) * (alpha(+1) * Y(+1) / Kend + 1 - delta(+1))",
    "job creation": """omega / q = beta * lam(+1) / lam
                       * ((1 - alpha(+1)) * prod(+1) - w(+1) + (1 - s(+1)) * omega(+1) / q(+1))""",
    "wage bargain": "w = xi * ((1 - alpha) * prod + omega * theta) + (1 - xi) * Gamma",
    "productivity": "log(A) = rhoA * log(A(-1)) + eA",
    "matching efficiency": "log(m) = rhom * log(m(-1)) + em",
    "opening capital": "K = Kend(-1)",
    "opening employment": "N = Nend(-1)",
}

PARAMETERS = {
    "alpha": Parameter(0.3348, "capital elasticity of output", 0, 1, "()"),
    "beta": Parameter(0.9952, "discount factor", 0, 1, "()"),
    "nu": Parameter(0.0037, "trend growth a quarter", -0.1, 0.1),
    "delta": Parameter(0.0255, "depreciation rate", 0, 1),
    "s": Parameter(0.0203, "separation rate", 0, 1, "(]"),
    "gamma": Parameter(0.15, "weight of vacancies in matching", 0, 1, "()"),
    "xi": Parameter(0.85, "worker's bargaining weight", 0, 1, "[)"),
    "rhoA": Parameter(0.9588, "persistence of productivity", -1, 1, "()"),
    "sdA": Parameter(0.007, "standard deviation of the productivity shock", 0),
    "rhom": Parameter(0.7025, "persistence of matching efficiency", -1, 1, "()"),
    "sdm": Parameter(0.12, "standard deviation of the matching shock", 0),
    "target_employment": Parameter(0.83, "target: employment rate", 0, 1, "()"),
    "target_tightness": Parameter(0.0368, "target: vacancies over unemployment", 0, ends="()"),
    "target_hiring_cost": Parameter(0.01, "target: hiring costs over output", 0, 1, "()"),
}

DERIVED = {
    "Abar": Parameter(math.nan, "scale of production", 0, ends="()"),
    "H0": Parameter(math.nan, "scale of matching", 0, ends="()"),
    "omega": Parameter(math.nan, "cost of a vacancy", 0, ends="()"),
    "Gamma": Parameter(math.nan, "cost of working, in goods"),
}


def _calibrate(given: Mapping[str, float], unscaled_hires: Callable[[float, float], float]) -> dict[str, float]:
    """The steady state in which output is 1 and the three targets hold."""
    alpha, beta, nu, delta, s, xi = (given[name] for name in ("alpha", "beta", "nu", "delta", "s", "xi"))
    employment, tightness, hiring_cost = (
        given[f"target_{name}"] for name in ("employment", "tightness", "hiring_cost")
    )
    capital = alpha / ((1 + nu) / beta - 1 + delta)
    investment = (nu + delta) * capital
    consumption = 1 - investment - hiring_cost
    unemployment = 1 - employment
    vacancies = tightness * unemployment
    hires = s * employment
    vacancy_cost = hiring_cost / vacancies
    marginal_product = (1 - alpha) / employment
    wage = marginal_product - hiring_cost / hires * (1 / beta - 1 + s)
    cost_of_working = (wage - xi * (marginal_product + vacancy_cost * tightness)) / (1 - xi)
    return {
        "Y": 1.0,
        "C": consumption,
        "I": investment,
        "K": capital,
        "N": employment,
        "U": unemployment,
        "V": vacancies,
        "H": hires,
        "q": hires / vacancies,  # Above one: the paper calls it a probability, but its calibration makes it a rate.
        "p": hires / unemployment,
        "theta": tightness,
        "w": wage,
        "prod": 1 / employment,
        "lam": 1 / (consumption - employment * cost_of_working),
        "A": 1.0,
        "m": 1.0,
        "Kend": capital,
        "Nend": employment,
        "Abar": 1 / (math.pow(capital, alpha) * employment ** (1 - alpha)),
        "H0": hires / unscaled_hires(vacancies, unemployment),
        "omega": vacancy_cost,
        "Gamma": cost_of_working,
    }


def _calibrate_cobb_douglas(given: Mapping[str, float]) -> dict[str, float]:
    gamma = given["gamma"]
    return _calibrate(given, lambda vacancies, unemployed: vacancies**gamma * unemployed ** (1 - gamma))


def _calibrate_ces(given: Mapping[str, float]) -> dict[str, float]:
    gamma, power = given["gamma"], 1 - 1 / given["sigma"]
    if abs(power) < 1e-6:
        raise ParameterError('sigma is 1, where CES matching becomes Cobb-Douglas. Use the variant "baseline".')
    return _calibrate(
        given, lambda vacancies, unemployed: (gamma * vacancies**power + (1 - gamma) * unemployed**power) ** (1 / power)
    )


BASELINE = Model(
    name="matching",
    variant="baseline",
    label="Fonseca and Muñoz's matching model, calibrated from the paper's parameters and targets. Nothing is fitted.",
    variables=VARIABLES,
    shocks={"eA": Shock("log productivity", "sdA"), "em": Shock("log matching efficiency", "sdm")},
    parameters=PARAMETERS,
    derived=DERIVED,
    equations=EQUATIONS,
    steady_state=_calibrate_cobb_douglas,
    headline=("Y", "C", "I", "N", "U", "V", "theta", "w", "prod"),
    observed=in_spain(
        gdp="Y", consumption="C", investment="I", employment="N", unemployment="U", vacancies="V", wage="w"
    ),
)

CES = replace(
    BASELINE,
    variant="ces",
    label=(
        "Fonseca and Muñoz's matching model with CES matching. The paper prints neither the function nor its "
        "elasticity, so both are reconstructed."
    ),
    parameters=PARAMETERS | {"sigma": Parameter(0.75, "elasticity of substitution in matching", 0, ends="()")},
    shorthand={"power": "1 - 1 / sigma"},
    equations=EQUATIONS | {"matching": "H = m * H0 * (gamma * V^power + (1 - gamma) * U^power)^(1 / power)"},
    steady_state=_calibrate_ces,
)
