"""MEDEA's 66 equilibrium conditions, and the nine equations that tie it to data.

Quantities are per capita and divided by the technology trend; capital is also divided by investment technology. Stocks
are dated when chosen. Rates of interest, inflation and growth are gross, and prices are in domestic final goods.
"""

HOUSEHOLDS = {
    "marginal utility": "d / (c - h*c(-1)/z) - h*beta*gL(+1)*d(+1) / (c(+1)*z(+1) - h*c) = lam * (1 + tauc) * pc",
    "domestic bonds": "1 = discount * R / PI(+1)",
    "foreign bonds": "1 = discount * RW * exp(-Gb*bW + xi) * dex(+1) / PI(+1)",
    "utilisation": "(1 - tauk) * r = Phi1 + Phi2 * (u - 1)",
    "price of capital": """q = discount / mu(+1)
        * ((1 - delta)*q(+1) + (1 - tauk(+1))*r(+1)*u(+1) + delta*tauk(+1) - use_cost(+1))""",
    "investment": "pi = q * (1 - install_cost - install_slope*X) + discount * q(+1) * install_slope(+1) * X(+1)^2",
    "money demand": "m = ups * d * R / (lam * (R - 1))",
    "capital": "gL(+1) * k = (1 - delta) * k(-1) / (z*mu) + (1 - install_cost) * i",
    "wage sum, income": """f = (eta - 1)/eta * (1 - tauw) * ws * (w/ws)^eta * lam * ld
        + beta*thw*gL(+1) * wage_erosion(+1)^(eta - 1) * f(+1)""",
    "wage sum, effort": """f = d * vphi * psi * (w/ws)^(eta*(1 + vth)) * ld^(1 + vth)
        + beta*thw*gL(+1) * wage_erosion(+1)^(eta*(1 + vth)) * f(+1)""",
    "wage index": "1 = thw * old_wage^(1 - eta) + (1 - thw) * (ws/w)^(1 - eta)",
    "wage dispersion": "vw = thw * old_wage^(-eta) * vw(-1) + (1 - thw) * (ws/w)^(-eta)",
    "hours": "l = vw * ld",
    "factor mix": "u * k(-1) / ld = alpha/(1 - alpha) * w/r * z * mu",
    "marginal cost": "mc = (w/(1 - alpha))^(1 - alpha) * (r/alpha)^alpha",
}


def _calvo_sector(name: str, tag: str, sums: str, reset: str, cost: str, sales: str) -> dict[str, str]:
    """Firms that reset their price with probability 1 - th, and otherwise see it move by J against the average."""
    th, el, index, dispersion = f"th{tag}", f"eps{tag}", f"J{tag}", f"v{tag}"
    survival = f"beta*{th}*gL(+1)"
    return {
        f"{name} cost sum": f"{sums}1 = lam * {cost} * {sales} + {survival} * {index}(+1)^(-{el}) * {sums}1(+1)",
        f"{name} revenue sum": f"""{sums}2 = lam * {reset} * {sales}
            + {survival} * {index}(+1)^(1 - {el}) * {reset}/{reset}(+1) * {sums}2(+1)""",
        f"{name} reset price": f"{el} * {sums}1 = ({el} - 1) * {sums}2",
        f"{name} price index": f"1 = {th} * {index}^(1 - {el}) + (1 - {th}) * {reset}^(1 - {el})",
        f"{name} price dispersion": f"""{dispersion} = {th} * {index}^(-{el}) * {dispersion}(-1)
            + (1 - {th}) * {reset}^(-{el})""",
    }


def _bundle(name: str, a: str) -> dict[str, str]:
    """A CES bundle `a` of domestic goods and imports, whose import share is costly to change."""
    n, el, cost, slope = f"n{a}", f"eps{a}", f"share_cost_{a}", f"share_slope_{a}"
    future = f"""discount * gL(+1) * p{a}/pM * PI{a}(+1)
        * ((1 - {n})*{a}(+1) / ({a}M(+1)*(1 - {cost}(+1))))^(1/{el}) * {slope}(+1) * {a}M(+1)/{a}M"""
    return {
        f"{name} import share": f"Q{a} = ({a}M/{a}) / ({a}M(-1)/{a}(-1))",
        f"{name} import wedge": f"O{a} = ((1 - {cost} - {slope}) / (1 - {future}))^{el} / (1 - {cost})",
        f"{name} import demand": f"{a}M / {a}d = O{a} * (1 - {n})/{n} * pM^(-{el})",
        f"{name} bundle": f"""{a}^(({el} - 1)/{el}) = {n}^(1/{el}) * {a}d^(({el} - 1)/{el})
            + (1 - {n})^(1/{el}) * ({a}M*(1 - {cost}))^(({el} - 1)/{el})""",
        f"{name} price": f"p{a}^(1 - {el}) = {n} + O{a} * (1 - {n}) * pM^(1 - {el})",
        f"{name} inflation": f"PI{a} = PI * p{a} / p{a}(-1)",
    }


TRADE = {
    "import bundle": "yM = cM + iM",
    "imports": "M = vM * (Oc*(1 - nc)*(pM/pc)^(-epsc) * c + Oi*(1 - ni)*(pM/pi)^(-epsi) * i)",
    "export demand": "yx = (px/s)^(-epsW) * yW",
    "exports": "x = vx * yx",
    "foreign assets": """bW = RW(-1) * exp(-Gb*dex*bW(-1) + xi(-1)) * dex * bW(-1) * y(-1) / (gL*z*PI*y)
        + (px*yx - s*M) / y""",
    "import inflation": "PIM = PI * pM / pM(-1)",
    "export inflation": "PIx = PI/dex * px / px(-1)",
    "real exchange rate": "PIW = PI/dex * s / s(-1)",
}

MARKETS_AND_BUDGET = {
    "demand": "y = nc*pc^epsc * c + ni*pi^epsi * i + g + use_cost*k(-1)/(z*mu) + x",
    "production": "y * vp = A/z * (u*k(-1))^alpha * ld^(1 - alpha) - phi",
    "public debt": """b*y = g + T + (m(-1) + R(-1)*b(-1)*y(-1)) / (gL*z*PI) - m
        - tauw*w*ld - tauc*pc*c - tauk*(r*u - delta)*k(-1)/(z*mu)""",
    "transfers": "T / y = T0 - T1 * (b - bbar)",
}

MONETARY_POLICY = {
    "taylor": """log(R/Rbar) = gamR*log(R(-1)/Rbar) + e_m
        + (1 - gamR) * (gamPI*log(PI/PIbar) + gamy*log(gL*z*y / (y(-1)*Xbar)))""",
    "fixed-rate": "dex = 1",
}

# A lagged mean makes a change in that mean take effect at once, not at the pace of the shock's persistence.
EXOGENOUS = {
    "composite technology": "log(z) = (log(A) + alpha*log(mu)) / (1 - alpha)",
    "neutral technology": "log(A) = LA + e_A",
    "investment technology": "log(mu) = Lmu + e_mu",
    "population": "log(gL) = LL + e_L",
    "time preference": "log(d) = rhod*log(d(-1)) + e_d",
    "labour disutility": "log(vphi) = rhovphi*log(vphi(-1)) + e_vphi",
    "public consumption": "log(g/gbar) = rhog*log(g(-1)/gbar(-1)) + e_g",
    "world inflation": "log(PIW/PIbar) = rhoPIW*log(PIW(-1)/PIbar(-1)) + e_PIW",
    "world demand": "log(yW/yWbar) = rhoyW*log(yW(-1)/yWbar(-1)) + e_yW",
    "world interest rate": "log(RW/Rbar) = rhoRW*log(RW(-1)/Rbar(-1)) + e_RW",
    "risk premium": "xi = rhob*xi(-1) + e_b",
}

MEASUREMENT = {
    "observed GDP": "gyobs = log(y/y(-1)) + log(z) + log(gL)",
    "observed consumption": "gcobs = log(c/c(-1)) + log(z) + log(gL)",
    "observed hours": "gldhobs = log(ld/ld(-1)) + log(gL)",
    "observed wage": "gwhobs = log(w/w(-1)) + log(z)",
    "observed inflation": "picobs = log(PIc)",
    "observed population": "gLobs = log(gL)",
    "observed interest rate": "Rnobs = log(R)",
    "observed world inflation": "piWobs = log(PIW)",
    "observed world demand": "gyWobs = log(yW/yW(-1)) + log(z) + log(gL)",
}

SHORTHAND = {
    "discount": "beta * lam(+1) / (lam * z(+1))",
    "X": "gL * z * i / i(-1)",
    "install_cost": "kappa/2 * (X - Xbar)^2",
    "install_slope": "kappa * (X - Xbar)",
    "use_cost": "Phi1 * (u - 1) + Phi2/2 * (u - 1)^2",
    "Jw": "PI(-1)^chiw / PI",
    "Jp": "PI(-1)^chip / PI",
    "JM": "PIM(-1)^chiM / PIM",
    "Jx": "PIW(-1)^chix / PIx",
    "wage_erosion": "ws * z / (ws(-1) * Jw)",
    "old_wage": "Jw * w(-1) / (w*z)",
    "share_cost_c": "Gc/2 * (Qc - 1)^2",
    "share_cost_i": "Gi/2 * (Qi - 1)^2",
    "share_slope_c": "Gc * (Qc - 1) * Qc",
    "share_slope_i": "Gi * (Qi - 1) * Qi",
}


def equations(regime: str) -> dict[str, str]:
    named = {
        **HOUSEHOLDS,
        **_calvo_sector("domestic", "p", sums="g", reset="PIs", cost="mc", sales="y"),
        **_calvo_sector("import", "M", sums="gM", reset="PIMs", cost="s/pM", sales="yM"),
        **_calvo_sector("export", "x", sums="gx", reset="PIxs", cost="1/px", sales="yx"),
        **_bundle("consumption", "c"),
        **_bundle("investment", "i"),
        **TRADE,
        **MARKETS_AND_BUDGET,
        "monetary policy": MONETARY_POLICY[regime],
        **EXOGENOUS,
        **MEASUREMENT,
    }
    return {name: " ".join(text.split()) for name, text in named.items()}
