"""MEDEA's balanced growth path, in closed form but for one equation in hours."""

import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import NamedTuple

from scipy.optimize import brentq

from business_cycle.engine.errors import NoSteadyStateError


class _Pricing(NamedTuple):
    reset: float
    cost: float
    dispersion: float
    revenue_sum_per_sale: float


def _failure(cause: str) -> NoSteadyStateError:
    return NoSteadyStateError(f"No steady state for MEDEA: {cause}.")


def _require_resets(name: str, survival: float) -> None:
    if survival >= 1:
        raise _failure(
            f"{name} are reset too rarely for their trend growth, so the oldest would take the whole market. "
            "Lower their stickiness or PIbar, or raise their indexation"
        )


def _pricing(name: str, sticky: float, elasticity: float, erosion: float, patience: float) -> _Pricing:
    """A Calvo sector in which a price that is not reset falls behind by the factor `erosion` each quarter."""
    in_demand, in_revenue = sticky * erosion**elasticity, sticky * erosion ** (elasticity - 1)
    _require_resets(name, max(in_demand, in_revenue) * max(patience, 1))
    reset = ((1 - in_revenue) / (1 - sticky)) ** (1 / (1 - elasticity))
    return _Pricing(
        reset,
        cost=(elasticity - 1) / elasticity * reset * (1 - patience * in_demand) / (1 - patience * in_revenue),
        dispersion=(1 - sticky) * reset**-elasticity / (1 - in_demand),
        revenue_sum_per_sale=reset / (1 - patience * in_revenue),
    )


def balanced_growth(parameters: Mapping[str, float]) -> dict[str, float]:
    """Every variable and anchor, with balanced trade, full utilisation and a real exchange rate of one."""
    p = SimpleNamespace(**parameters)
    A, mu, gL = math.exp(p.LA), math.exp(p.Lmu), math.exp(p.LL)
    z = math.exp((p.LA + p.alpha * p.Lmu) / (1 - p.alpha))
    R, patience = p.PIbar * z / p.beta, p.beta * gL

    home = _pricing("domestic prices (thp)", p.thp, p.epsp, p.PIbar ** (1 - p.chip), patience)
    imported = _pricing("import prices (thM)", p.thM, p.epsM, p.PIbar ** (1 - p.chiM), patience)
    exported = _pricing("export prices (thx)", p.thx, p.epsx, p.PIbar ** (1 - p.chix), patience)
    pM, px = 1 / imported.cost, 1 / exported.cost
    pc = (p.nc + (1 - p.nc) * pM ** (1 - p.epsc)) ** (1 / (1 - p.epsc))
    pi = (p.ni + (1 - p.ni) * pM ** (1 - p.epsi)) ** (1 / (1 - p.epsi))
    r = (pi * (z * mu / p.beta - 1 + p.delta) - p.delta * p.tauk) / (1 - p.tauk)
    w = (1 - p.alpha) * (home.cost * math.pow(p.alpha / r, p.alpha)) ** (1 / (1 - p.alpha))

    wage_erosion = z * p.PIbar ** (1 - p.chiw)
    wages = _pricing("wages (thw)", p.thw, p.eta, wage_erosion, patience)
    income_survival = patience * p.thw * wage_erosion ** (p.eta - 1)
    effort_survival = patience * p.thw * wage_erosion ** (p.eta * (1 + p.vth))
    _require_resets("wages (thw)", effort_survival)

    # Each unit of a bundle takes domestic goods directly, and as the exports that pay for its imports.
    home_in_c, imports_in_c = p.nc * pc**p.epsc, (1 - p.nc) * (pM / pc) ** -p.epsc
    home_in_i, imports_in_i = p.ni * pi**p.epsi, (1 - p.ni) * (pM / pi) ** -p.epsi
    exports_per_import = exported.dispersion * imported.dispersion / px
    goods_per_c = home_in_c + exports_per_import * imports_in_c
    goods_per_i = home_in_i + exports_per_import * imports_in_i
    capital_per_hour = p.alpha / (1 - p.alpha) * w / r * z * mu
    gross_output_per_hour = A / z * capital_per_hour**p.alpha
    investment_per_hour = (gL - (1 - p.delta) / (z * mu)) * capital_per_hour
    c_per_hour = (gross_output_per_hour / home.dispersion - goods_per_i * investment_per_hour) / goods_per_c
    c_overhead = (p.phi / home.dispersion + p.gbar) / goods_per_c
    lam_times_c = (z - p.h * patience) / ((z - p.h) * (1 + p.tauc) * pc)
    if c_per_hour <= 0 or lam_times_c <= 0:
        raise _failure("investment or habits leave nothing to consume. Choose parameters closer to the defaults")

    net_reset_wage = (p.eta - 1) / p.eta * (1 - p.tauw) * wages.reset * w
    reward = net_reset_wage * lam_times_c * (1 - effort_survival) / (1 - income_survival)
    effort = p.psi * wages.reset ** (-p.eta * p.vth)
    least = c_overhead / c_per_hour
    most = least + max(1.0, 2 * reward / (effort * c_per_hour))
    ld = brentq(lambda hours: effort * hours**p.vth * (c_per_hour * hours - c_overhead) - reward, 0, most, xtol=1e-15)

    c, i, k = c_per_hour * ld - c_overhead, investment_per_hour * ld, capital_per_hour * ld
    y, lam = (gross_output_per_hour * ld - p.phi) / home.dispersion, lam_times_c / c
    yM = imports_in_c * c + imports_in_i * i
    yx = imported.dispersion * yM / px
    m = p.ups * R / (lam * (R - 1))
    taxes = p.tauw * w * ld + p.tauc * pc * c + p.tauk * (r - p.delta) * k / (z * mu)
    T = p.bbar * y + m + taxes - p.gbar - (m + R * p.bbar * y) / (gL * z * p.PIbar)

    found: dict[str, float] = {}
    found.update(y=y, c=c, i=i, k=k, q=pi, r=r, lam=lam, m=m, w=w, ws=wages.reset * w, ld=ld, mc=home.cost)
    found.update(f=net_reset_wage * wages.reset**-p.eta * lam * ld / (1 - income_survival))
    found.update(vw=wages.dispersion, l=wages.dispersion * ld, pM=pM, px=px, pc=pc, pi=pi)
    found.update(yM=yM, M=imported.dispersion * yM, yx=yx, x=exported.dispersion * yx, yW=yx * px**p.epsW)
    found.update(cd=home_in_c * c, cM=imports_in_c * c, id=home_in_i * i, iM=imports_in_i * i)
    found.update(R=R, RW=R, T=T, b=p.bbar, g=p.gbar, z=z, A=A, mu=mu, gL=gL, bW=0.0, xi=0.0)
    for sector, sales, elasticity, names in (
        (home, y, p.epsp, ("g1", "g2", "PIs", "vp")),
        (imported, yM, p.epsM, ("gM1", "gM2", "PIMs", "vM")),
        (exported, yx, p.epsx, ("gx1", "gx2", "PIxs", "vx")),
    ):
        revenue_sum = lam * sales * sector.revenue_sum_per_sale
        values = (revenue_sum * (elasticity - 1) / elasticity, revenue_sum, sector.reset, sector.dispersion)
        found.update(zip(names, values, strict=True))
    found.update(dict.fromkeys(("u", "d", "vphi", "s", "dex", "Qc", "Qi", "Oc", "Oi"), 1.0))
    found.update(dict.fromkeys(("PI", "PIM", "PIx", "PIc", "PIi", "PIW"), p.PIbar))
    found.update(dict.fromkeys(("gyobs", "gcobs", "gyWobs"), math.log(gL * z)))
    found.update(dict.fromkeys(("picobs", "piWobs"), math.log(p.PIbar)))
    found.update(gldhobs=p.LL, gLobs=p.LL, gwhobs=math.log(z), Rnobs=math.log(R))
    found.update(Phi1=(1 - p.tauk) * r, yWbar=found["yW"], T0=T / y, Rbar=R, Xbar=gL * z)
    return found
