"""The parameters of REMS and its three readings. The paper cannot be reproduced as printed."""

from collections.abc import Mapping
from dataclasses import replace

from business_cycle.engine.errors import ParameterError
from business_cycle.engine.model import Model, Parameter, Shock
from business_cycle.rems.equations import AS_PRINTED, CHANGE_R, CHANGE_T, EQUATIONS, SHORTHAND, VARIABLES
from business_cycle.rems.published import TABLE_2


def _positive(value: float, description: str) -> Parameter:
    return Parameter(value, description, 0, ends="()")


def _share(value: float, description: str) -> Parameter:
    return Parameter(value, description, 0, 1, "()")


def _fraction(value: float, description: str) -> Parameter:
    return Parameter(value, description, 0, 1, "[)")


def _tax(value: float, description: str) -> Parameter:
    return Parameter(value, description, -1, 1, "()")


PRINTED = {
    "beta": _share(0.9908, "discount factor"),
    "h": _fraction(0.6, "habit in consumption"),
    "eta": _positive(2, "curvature of the utility of leisure"),
    "T": _positive(1.369, "time endowment"),
    "phi1": _positive(2.9483, "weight of leisure when employed"),
    "phi2": _positive(2.2389, "weight of leisure when searching"),
    "chim": _positive(0.1987, "weight of money"),
    "lr": _fraction(0.5, "share of rule-of-thumb households"),
    "gA": Parameter(1.0018, "gross growth of technology", 0.9, 1.1),
    "gN": Parameter(1.0047, "gross growth of the working-age population", 0.9, 1.1),
    "alpha": _share(0.5938, "labour elasticity of output"),
    "zeta": _fraction(0.06, "public-capital elasticity of output"),
    "a": _share(0.9985, "weight of capital against energy"),
    "rho": Parameter(0.9571, "complementarity of capital and energy", -1, ends="()"),
    "phi": Parameter(5.5, "installation cost of capital", 0),
    "delta": _fraction(0.0141, "depreciation of private capital"),
    "deltap": _fraction(0.0105, "depreciation of public capital"),
    "kf": Parameter(0.273, "fixed cost", 0),
    "mcbar": Parameter(0.7961, "marginal cost at rest, one over the mark-up", 0, 1, "(]"),
    "chi1": _positive(0.6115, "scale of matching"),
    "chi2": _share(0.5725, "vacancy elasticity of matches"),
    "s": Parameter(0.26, "share of the non-employed who search", 0, 1, "(]"),
    "sigma": _share(0.018, "separation rate"),
    "kv": _positive(1.4966, "cost of a vacancy"),
    "lw": _share(0.4274, "worker's bargaining weight"),
    "rr": Parameter(0.3832, "replacement rate of benefits", 0, 1),
    "l2bar": _positive(0.2183, "search time at rest"),
    "phie": Parameter(25, "response of search to GDP growth", 0),
    "rhoe": _fraction(0.85, "inertia of search"),
    "rhow": _fraction(0.76, "inertia of wages"),
    "bf": Parameter(0.4965, "weight of expected inflation", 0, 1),
    "bb": Parameter(0.5035, "weight of past inflation", 0, 1),
    "lam": _positive(0.2006, "slope of the Phillips curve"),
    "tc": _tax(0.1069, "consumption tax"),
    "tl": _tax(0.1107, "labour income tax"),
    "tk": _tax(0.208, "capital income tax"),
    "tsc": _tax(0.2215, "social contributions"),
    "te": Parameter(0.2, "energy tax", -1, ends="()"),
    "trhr": Parameter(0.0067, "lump-sum tax on rule-of-thumb households"),
    "gcbar": _positive(0.0905, "public consumption at rest, in goods"),
    "gi": _positive(0.0173, "public investment, in goods"),
    "tr": _fraction(0.1381, "social transfers over GDP"),
    "bbar": Parameter(2.4, "target of debt over quarterly GDP"),
    "psi1": Parameter(0.01, "response of the lump-sum tax to the debt ratio", 0),
    "psi2": Parameter(0.2, "response of the lump-sum tax to the change in the debt ratio", 0),
    "rhor": _fraction(0.75, "inertia of the union's interest rate"),
    "gpi": Parameter(1.75, "response of the union's interest rate to inflation", 0),
    "wsp": _fraction(0.1, "weight of Spain in the union's inflation"),
    "phib": Parameter(0.006, "response of the risk premium to foreign debt", 0),
    "pe": _positive(0.862, "price of energy"),
    "ae": Parameter(0.498, "imported share of energy", 0, 1),
    "aem": Parameter(0.1049, "weight of energy in import prices", 0, 1),
    "oc": _share(0.093, "weight of imports in consumption"),
    "oi": _share(0.1381, "weight of imports in investment"),
    "sc": _positive(1.2063, "elasticity between home and imported consumption"),
    "si": _positive(0.9305, "elasticity between home and imported investment"),
    "kih": _positive(1, "scale of home investment goods, not in the paper"),
    "xs": _positive(0.0142, "scale of exports"),
    "sx": _positive(1.3, "price elasticity of exports"),
    "ptm": Parameter(0.5767, "pricing to market", 0, 1),
    "yw": _positive(7.7855, "world demand"),
    "rhoz": Parameter(0.9, "persistence of productivity", -1, 1, "()"),
    "rhog": Parameter(0.9, "persistence of public consumption", -1, 1, "()"),
    "sdz": Parameter(0.01, "size of the productivity shock, illustrative", 0),
    "sdg": Parameter(0.0058, "size of the public consumption shock, illustrative", 0),
}

# A weighted least-squares fit to Table 2, leaving out m, tax and trh.
FITTED = {
    "gN": 1.00323,
    "delta": 0.015774,
    "sigma": 0.035805,
    "mcbar": 0.758864,
    "kv": 0.186172,
    "kf": 0.353321,
    "rr": 0.203221,
    "oc": 0.139405,
    "oi": 0.424718,
    "xs": 0.020251,
    "kih": 1.107233,
}
_SINGULAR_AT = {"eta": 1, "sc": 1, "si": 1, "rho": 0}


def _starting_values(given: Mapping[str, float]) -> dict[str, float]:
    """Table 2, and rough values for what it leaves out."""
    for name, limit in _SINGULAR_AT.items():
        if given[name] == limit:
            raise ParameterError(
                f"Parameter out of range: {name} ({PRINTED[name].description}) is {limit}, where its formula divides "
                f"by zero. Use a value next to it, such as {limit + 0.001}."
            )
    left_out = {"mc": given["mcbar"], "mat": 0.024, "f": 0.23, "ben": 0.006, "gc": given["gcbar"]}
    return dict.fromkeys(VARIABLES, 0.0) | TABLE_2 | left_out | {"wn": TABLE_2["w"], "remu": TABLE_2["rn"]}


_A = Model(
    name="rems",
    variant="A",
    label=(
        "REMS, reading A: the paper's equations and Table 1 as printed, with misprints corrected and nothing fitted. "
        "It reproduces neither the paper's steady state nor its simulations."
    ),
    variables=VARIABLES,
    shocks={"ez": Shock("log productivity", "sdz"), "eg": Shock("public consumption, in goods", "sdg")},
    parameters={name: parameter for name, parameter in PRINTED.items() if name != "trhr"},
    shorthand=SHORTHAND | AS_PRINTED,
    equations=EQUATIONS,
    steady_state=_starting_values,
    closed_form=False,
    headline=("gdp", "c", "i", "n", "hours", "w", "pi", "trade_balance", "debt_to_gdp"),
)
_C = replace(
    _A,
    variant="C",
    label=(
        "REMS, reading C: Table 1 as printed, with two changes to the equations that were chosen by comparison with "
        "the paper's simulations. It does not reproduce the paper's steady state."
    ),
    parameters=PRINTED,
    shorthand=SHORTHAND | CHANGE_R | CHANGE_T,
)
_B = replace(
    _C,
    variant="B",
    label=(
        f"REMS, reading B, is reconciled with the paper, not replicated: {len(FITTED)} values are fitted to its "
        "Table 2, and two changes to the equations were chosen by comparison with its simulations."
    ),
    parameters=PRINTED | {name: replace(PRINTED[name], value=value, fitted=True) for name, value in FITTED.items()},
)
READINGS = {"B": _B, "A": _A, "C": _C}
