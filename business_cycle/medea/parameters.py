"""MEDEA's parameters: the paper's Tables 1 and 2, and the sets built from them."""

import math
from dataclasses import replace
from typing import NamedTuple

from business_cycle.engine.model import BELOW_ONE, INSIDE_ONE, NOT_NEGATIVE, POSITIVE, SHARE, Parameter, Range

ELASTICITY: Range = (1, math.inf, "()")
PERSISTENCE: Range = (-1, 1, "()")
GROWTH: Range = (-0.1, 0.1, "[]")


class Estimated(NamedTuple):
    """A row of Table 2: the posterior's mode, mean and standard deviation."""

    description: str
    allowed: Range
    mode: float
    mean: float
    sd: float


CALIBRATED = {
    # Table 1 prints 0.99, which gives output of 1.147 and 8.3% interest where the paper has 1.407 and 4.5%.
    "beta": Parameter(0.999, "discount factor", *INSIDE_ONE),
    "PIbar": Parameter(1.005, "gross trend inflation", 0.9, 1.1),
    "ups": Parameter(0.1, "weight of money in utility", *POSITIVE),
    "delta": Parameter(0.0175, "depreciation rate", *SHARE),
    "alpha": Parameter(0.3621, "capital share", *INSIDE_ONE),
    "gamR": Parameter(0.8, "interest-rate smoothing", *BELOW_ONE),
    "gamPI": Parameter(1.7, "response of the interest rate to inflation", *NOT_NEGATIVE),
    "gamy": Parameter(0.125, "response of the interest rate to growth", *NOT_NEGATIVE),
    "tauc": Parameter(0.113, "consumption tax", *SHARE),
    "tauw": Parameter(0.341, "labour income tax", *BELOW_ONE),
    "tauk": Parameter(0.219, "capital income tax", *BELOW_ONE),
    "gbar": Parameter(0.17, "level of public consumption", *POSITIVE),
    "bbar": Parameter(0.40, "target for public debt over quarterly GDP"),
    # The paper gives no figures for this shock, so it is switched off.
    "rhob": Parameter(0.0, "persistence of the risk premium", *PERSISTENCE),
    "sigb": Parameter(0.0, "size of the shock to the risk premium", *NOT_NEGATIVE),
}

TABLE_2 = {
    "h": Estimated("habit", BELOW_ONE, 0.795, 0.847, 0.010),
    "psi": Estimated("weight of labour disutility", POSITIVE, 6.744, 6.772, 0.059),
    "vth": Estimated("inverse Frisch elasticity", NOT_NEGATIVE, 1.970, 1.835, 0.110),
    "kappa": Estimated("investment adjustment cost", NOT_NEGATIVE, 28.995, 28.954, 0.042),
    "phi": Estimated("fixed cost", NOT_NEGATIVE, 0.051, 0.127, 0.058),
    "Phi2": Estimated("curvature of utilisation cost", POSITIVE, 0.461, 0.248, 0.017),
    "Gb": Estimated("response of the risk premium to foreign debt", NOT_NEGATIVE, 0.859, 0.832, 0.064),
    "Gc": Estimated("cost of changing the import share of consumption", NOT_NEGATIVE, 0.259, 0.449, 0.153),
    "Gi": Estimated("cost of changing the import share of investment", NOT_NEGATIVE, 0.647, 0.618, 0.046),
    "epsp": Estimated("elasticity between domestic varieties", ELASTICITY, 8.480, 8.577, 0.132),
    "epsM": Estimated("elasticity between import varieties", ELASTICITY, 8.727, 8.787, 0.064),
    "epsx": Estimated("elasticity between export varieties", ELASTICITY, 9.437, 9.491, 0.101),
    "epsW": Estimated("elasticity of world demand", ELASTICITY, 7.300, 6.791, 0.064),
    "epsc": Estimated("home-import elasticity in consumption", ELASTICITY, 7.671, 7.512, 0.044),
    "epsi": Estimated("home-import elasticity in investment", ELASTICITY, 8.056, 7.851, 0.207),
    "eta": Estimated("elasticity between labour types", ELASTICITY, 7.706, 7.758, 0.057),
    "thp": Estimated("share of domestic prices not reset", BELOW_ONE, 0.904, 0.898, 0.001),
    "thx": Estimated("share of export prices not reset", BELOW_ONE, 0.327, 0.330, 0.032),
    "thM": Estimated("share of import prices not reset", BELOW_ONE, 0.050, 0.064, 0.053),
    "thw": Estimated("share of wages not reset", BELOW_ONE, 0.235, 0.457, 0.025),
    "chip": Estimated("indexation of domestic prices", SHARE, 0.003, 0.004, 0.004),
    "chiM": Estimated("indexation of import prices", SHARE, 0.287, 0.064, 0.047),
    "chix": Estimated("indexation of export prices", SHARE, 0.013, 0.027, 0.022),
    "chiw": Estimated("indexation of wages", SHARE, 0.967, 0.961, 0.031),
    "T1": Estimated("response of transfers to debt", NOT_NEGATIVE, 0.051, 0.051, 0.028),
    "nc": Estimated("home bias in consumption", INSIDE_ONE, 0.813, 0.962, 0.0127),
    "ni": Estimated("home bias in investment", INSIDE_ONE, 0.100, 0.072, 0.0129),
    "Lmu": Estimated("trend growth of investment technology", GROWTH, 0.003, 0.004, 0.001),
    "LA": Estimated("trend growth of neutral technology", GROWTH, 0.002, 0.004, 0.001),
    "LL": Estimated("trend growth of population", GROWTH, 0.003, 0.003, 0.001),
    "rhod": Estimated("persistence of time preference", PERSISTENCE, 0.900, 0.978, 0.006),
    "rhovphi": Estimated("persistence of labour disutility", PERSISTENCE, 0.800, 0.895, 0.005),
    "rhog": Estimated("persistence of public consumption", PERSISTENCE, 0.978, 0.979, 0.011),
    "rhoPIW": Estimated("persistence of world inflation", PERSISTENCE, 0.366, 0.361, 0.040),
    "rhoyW": Estimated("persistence of world demand", PERSISTENCE, 0.459, 0.033, 0.029),
    "rhoRW": Estimated("persistence of world interest rate", PERSISTENCE, 0.963, 0.876, 0.042),
    "sigmu": Estimated("size of the shock to investment technology", NOT_NEGATIVE, 0.300, 0.403, 0.037),
    "sigA": Estimated("size of the shock to neutral technology", NOT_NEGATIVE, 0.012, 0.009, 0.001),
    "sigL": Estimated("size of the shock to population", NOT_NEGATIVE, 0.001, 0.001, 0.0001),
    "sigd": Estimated("size of the shock to time preference", NOT_NEGATIVE, 0.933, 0.174, 0.046),
    "sigvphi": Estimated("size of the shock to labour disutility", NOT_NEGATIVE, 0.137, 0.266, 0.028),
    "sigg": Estimated("size of the shock to public consumption", NOT_NEGATIVE, 0.076, 0.062, 0.009),
    "sigm": Estimated("size of the shock to monetary policy", NOT_NEGATIVE, 0.003, 0.003, 0.0002),
    "sigPIW": Estimated("size of the shock to world inflation", NOT_NEGATIVE, 0.044, 0.044, 0.004),
    "sigyW": Estimated("size of the shock to world demand", NOT_NEGATIVE, 0.150, 0.145, 0.013),
    "sigRW": Estimated("size of the shock to world interest rate", NOT_NEGATIVE, 0.001, 0.005, 0.003),
}

# Found with the steady state, and held there when a parameter later changes for good.
ANCHORS: dict[str, Parameter | str] = {
    "Phi1": Parameter(math.nan, "slope of the utilisation cost", *POSITIVE),
    "yWbar": Parameter(math.nan, "level of world demand", *POSITIVE),
    "T0": "transfers over GDP when debt is on target",
    "Rbar": Parameter(math.nan, "gross interest rate at rest, at home and abroad", 1, math.inf, "()"),
    "Xbar": Parameter(math.nan, "gross trend growth of GDP", *POSITIVE),
}


def _published(column: str) -> dict[str, Parameter]:
    return CALIBRATED | {
        name: Parameter(getattr(row, column), row.description, *row.allowed) for name, row in TABLE_2.items()
    }


def _changed(parameters: dict[str, Parameter], fitted: bool, **values: float) -> dict[str, Parameter]:
    return parameters | {name: replace(parameters[name], value=value, fitted=fitted) for name, value in values.items()}


_MODE = _changed(_published("mode"), fitted=False, LL=0.0032)  # Table 10 gives the fourth decimal.
_MODE["sigd"] = replace(
    _MODE["sigd"],
    caveat="sigd = 0.933 is the mode in the paper's Table 2, far outside its own 5-95% interval of 0.109 to 0.250.",
)
_FITTED = _changed(_MODE, fitted=True, PIbar=1.0049, LA=0.0024, Lmu=0.0025)

PARAMETER_SETS = {
    # The default. With "fitted", the Taylor rule loses determinacy after as little as a cut in the mark-up.
    "interior": _changed(_FITTED, fitted=False, thp=0.90),
    "fitted": _FITTED,
    "mode": _MODE,
    "mean": _published("mean"),
}

_FITTED_LABEL = "Fitted: the published posterior mode, with PIbar, LA and Lmu fitted to Table 9's baseline"
_CORRECTION = "beta is corrected from the printed 0.99 to 0.999."
LABELS = {
    "fitted": f"{_FITTED_LABEL}; {_CORRECTION}",
    "interior": f"{_FITTED_LABEL}, and thp lowered from 0.904 to 0.90 to leave the edge of determinacy; {_CORRECTION}",
    "mode": f"Published: the posterior mode of Table 2; {_CORRECTION}",
    "mean": f"Published: the posterior mean of Table 2; {_CORRECTION}",
}
