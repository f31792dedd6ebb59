"""The parameters of REMS and its three readings. The paper cannot be reproduced as printed."""

from collections.abc import Mapping
from dataclasses import replace

from business_cycle.engine.errors import ParameterError
from business_cycle.engine.model import BELOW_ONE, INSIDE_ONE, POSITIVE, Model, Parameter, Range, Shock
from business_cycle.observed import in_spain
from business_cycle.rems.equations import AS_PRINTED, CHANGE_R, CHANGE_T, EQUATIONS, SHORTHAND, VARIABLES
from business_cycle.rems.published import TABLE_2

TAX: Range = (-1, 1, "()")
_ASSUMED = (
    "{} is assumed, not estimated: the paper gives no variances, so it is the size of the paper's experiment, {}."
)

PRINTED = {
    "beta": Parameter(0.9908, "discount factor", *INSIDE_ONE),
    "h": Parameter(0.6, "habit in consumption", *BELOW_ONE),
    "eta": Parameter(2, "curvature of the utility of leisure", *POSITIVE),
    "T": Parameter(1.369, "time endowment", *POSITIVE),
    "phi1": Parameter(2.9483, "weight of leisure when employed", *POSITIVE),
    "phi2": Parameter(2.2389, "weight of leisure when searching", *POSITIVE),
    "chim": Parameter(0.1987, "weight of money", *POSITIVE),
    "lr": Parameter(0.5, "share of rule-of-thumb households", *BELOW_ONE),
    "gA": Parameter(1.0018, "gross growth of technology", 0.9, 1.1),
    "gN": Parameter(1.0047, "gross growth of the working-age population", 0.9, 1.1),
    "alpha": Parameter(0.5938, "labour elasticity of output", *INSIDE_ONE),
    "zeta": Parameter(0.06, "public-capital elasticity of output", *BELOW_ONE),
    "a": Parameter(0.9985, "weight of capital against energy", *INSIDE_ONE),
    "rho": Parameter(0.9571, "complementarity of capital and energy", -1, ends="()"),
    "phi": Parameter(5.5, "installation cost of capital", 0),
    "delta": Parameter(0.0141, "depreciation of private capital", *BELOW_ONE),
    "deltap": Parameter(0.0105, "depreciation of public capital", *BELOW_ONE),
    "kf": Parameter(0.273, "fixed cost", 0),
    "mcbar": Parameter(0.7961, "marginal cost at rest, one over the mark-up", 0, 1, "(]"),
    "chi1": Parameter(0.6115, "scale of matching", *POSITIVE),
    "chi2": Parameter(0.5725, "vacancy elasticity of matches", *INSIDE_ONE),
    "s": Parameter(0.26, "share of the non-employed who search", 0, 1, "(]"),
    "sigma": Parameter(0.018, "separation rate", *INSIDE_ONE),
    "kv": Parameter(1.4966, "cost of a vacancy", *POSITIVE),
    "lw": Parameter(0.4274, "worker's bargaining weight", *INSIDE_ONE),
    "rr": Parameter(0.3832, "replacement rate of benefits", 0, 1),
    "l2bar": Parameter(0.2183, "search time at rest", *POSITIVE),
    "phie": Parameter(25, "response of search to GDP growth", 0),
    "rhoe": Parameter(0.85, "inertia of search", *BELOW_ONE),
    "rhow": Parameter(0.76, "inertia of wages", *BELOW_ONE),
    "bf": Parameter(0.4965, "weight of expected inflation", 0, 1),
    "bb": Parameter(0.5035, "weight of past inflation", 0, 1),
    "lam": Parameter(0.2006, "slope of the Phillips curve", *POSITIVE),
    "tc": Parameter(0.1069, "consumption tax", *TAX),
    "tl": Parameter(0.1107, "labour income tax", *TAX),
    "tk": Parameter(0.208, "capital income tax", *TAX),
    "tsc": Parameter(0.2215, "social contributions", *TAX),
    "te": Parameter(0.2, "energy tax", -1, ends="()"),
    "trhr": Parameter(0.0067, "lump-sum tax on rule-of-thumb households"),
    "gcbar": Parameter(0.0905, "public consumption at rest, in goods", *POSITIVE),
    "gi": Parameter(0.0173, "public investment, in goods", *POSITIVE),
    "tr": Parameter(0.1381, "social transfers over GDP", *BELOW_ONE),
    "bbar": Parameter(2.4, "target of debt over quarterly GDP"),
    "psi1": Parameter(0.01, "response of the lump-sum tax to the debt ratio", 0),
    "psi2": Parameter(0.2, "response of the lump-sum tax to the change in the debt ratio", 0),
    "rhor": Parameter(0.75, "inertia of the union's interest rate", *BELOW_ONE),
    "gpi": Parameter(1.75, "response of the union's interest rate to inflation", 0),
    "wsp": Parameter(0.1, "weight of Spain in the union's inflation", *BELOW_ONE),
    "phib": Parameter(0.006, "response of the risk premium to foreign debt", 0),
    "pe": Parameter(0.862, "price of energy", *POSITIVE),
    "ae": Parameter(0.498, "imported share of energy", 0, 1),
    "aem": Parameter(0.1049, "weight of energy in import prices", 0, 1),
    "oc": Parameter(0.093, "weight of imports in consumption", *INSIDE_ONE),
    "oi": Parameter(0.1381, "weight of imports in investment", *INSIDE_ONE),
    "sc": Parameter(1.2063, "elasticity between home and imported consumption", *POSITIVE),
    "si": Parameter(0.9305, "elasticity between home and imported investment", *POSITIVE),
    "kih": Parameter(1, "scale of home investment goods, not in the paper", *POSITIVE),
    "xs": Parameter(0.0142, "scale of exports", *POSITIVE),
    "sx": Parameter(1.3, "price elasticity of exports", *POSITIVE),
    "ptm": Parameter(0.5767, "pricing to market", 0, 1),
    "yw": Parameter(7.7855, "world demand", *POSITIVE),
    "rhoz": Parameter(0.9, "persistence of productivity", -1, 1, "()"),
    "rhog": Parameter(0.9, "persistence of public consumption", -1, 1, "()"),
    "sdz": Parameter(
        0.01, "size of the productivity shock, illustrative", 0, caveat=_ASSUMED.format("sdz", "1% of productivity")
    ),
    "sdg": Parameter(
        0.0058,
        "size of the public consumption shock, illustrative",
        0,
        caveat=_ASSUMED.format("sdg", "1% of reading B's GDP"),
    ),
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
    observed=in_spain(
        gdp="gdp", consumption="c", investment="i", employment="n", hours="hours", wage="w", output_inflation="pi"
    ),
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
