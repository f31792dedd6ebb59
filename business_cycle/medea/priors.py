"""The paper's estimation: its priors, its nine series and its five groups of shocks."""

from business_cycle.engine.model import Model
from business_cycle.estimation.priors import Prior
from business_cycle.estimation.specification import Observable, Specification
from business_cycle.medea.model import VARIANTS
from business_cycle.medea.parameters import TABLE_2


def _uniform(lower: float, upper: float) -> Prior:
    return Prior("uniform", lower=lower, upper=upper)


PRIORS = dict.fromkeys(TABLE_2, _uniform(0, 1)) | {
    "h": Prior("beta", 0.7, 0.1),
    "psi": _uniform(0, 10),  # The paper prints (0, 1), which excludes its own estimate of 6.7.
    "vth": _uniform(0.1, 3),
    "kappa": _uniform(0, 50),
    "Phi2": _uniform(0, 2),
    **dict.fromkeys(("epsp", "epsM", "epsx", "epsW", "epsc", "epsi", "eta"), _uniform(6, 10)),
    "T1": _uniform(0, 0.1),
    "nc": Prior("beta", 0.7, 0.1),
    "ni": Prior("beta", 0.5, 0.2),
    **dict.fromkeys(("Lmu", "LA", "LL"), Prior("beta", 0.004, 0.001)),
    "rhovphi": _uniform(0, 0.9),
}


def _growth(**powers: float) -> Observable:
    return Observable(kind="growth", built_from=powers)


OBSERVABLES = {
    "gyobs": _growth(gdp_real=1),
    "gcobs": _growth(consumption_real=1),
    "gldhobs": _growth(hours=1),
    "gwhobs": _growth(compensation_nominal=1, hours=-1, gdp_deflator=-1),
    "picobs": _growth(consumption_deflator=1),
    "gLobs": _growth(population_16plus=1),
    "Rnobs": Observable(kind="rate", built_from={"interest_3m": 1}),
    "piWobs": _growth(foreign_prices=1),
    "gyWobs": _growth(foreign_demand=1),
}

GROUPS = {
    "productivity": ("e_A", "e_mu"),
    "labour": ("e_L", "e_vphi"),
    "preferences": ("e_d",),
    "policies": ("e_g", "e_m"),
    "foreign": ("e_PIW", "e_yW", "e_RW", "e_b"),
}
DRIFTS = {"e_A": "LA", "e_mu": "Lmu", "e_L": "LL"}


def specification(model: Model = VARIANTS["mode"]) -> Specification:
    """Under a fixed exchange rate there is no monetary shock, so its size is not estimated."""
    priors = {name: prior for name, prior in PRIORS.items() if name != "sigm" or "e_m" in model.shocks}
    groups = {name: tuple(shock for shock in shocks if shock in model.shocks) for name, shocks in GROUPS.items()}
    return Specification(model, priors, OBSERVABLES, groups=groups, drifts=DRIFTS)
