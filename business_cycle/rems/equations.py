"""The variables and equations of REMS.

Stocks are dated at the end of the quarter. Quantities are detrended and per person of working age, prices are
relative to that of domestic output, and rates are quarterly and net. RoT households follow a rule of thumb: they
spend their income. A parameter has a lead or a lag where its date matters to an announced or permanent change.
"""

from business_cycle.engine.model import Variable

VARIABLES = {
    "gdp": Variable("GDP"),
    "y": Variable("gross output"),
    "c": Variable("consumption"),
    "co": Variable("Ricardian consumption"),
    "cr": Variable("rule-of-thumb consumption"),
    "muo": Variable("Ricardian marginal utility of income"),
    "mur": Variable("rule-of-thumb marginal utility of income"),
    "m": Variable("real money"),
    "k": Variable("private capital"),
    "j": Variable("installed investment"),
    "i": Variable("investment"),
    "q": Variable("Tobin's q"),
    "r": Variable("rental rate of capital", "absolute"),
    "kp": Variable("public capital"),
    "ke": Variable("bundle of capital and energy"),
    "e": Variable("energy use"),
    "z": Variable("log productivity", "absolute"),
    "mc": Variable("marginal cost"),
    "mchat": Variable("marginal cost gap", "absolute"),
    "n": Variable("employment"),
    "l1": Variable("hours per worker"),
    "l2": Variable("search time"),
    "v": Variable("vacancies"),
    "mat": Variable("matches"),
    "f": Variable("matches per searcher"),
    "w": Variable("hourly wage"),
    "wn": Variable("bargained wage"),
    "J": Variable("value of a job to the firm"),
    "Wo": Variable("value of a job to Ricardian households", "absolute"),
    "Wr": Variable("value of a job to rule-of-thumb households", "absolute"),
    "U": Variable("utility of leisure at work less that in search", "absolute"),
    "M0": Variable("average inverse marginal utility"),
    "M1": Variable("average growth of marginal utility"),
    "M3": Variable("average value of a job, in goods", "absolute"),
    "gc": Variable("public consumption"),
    "gs": Variable("social transfers"),
    "ben": Variable("unemployment benefits"),
    "tax": Variable("tax revenue"),
    "trh": Variable("lump-sum tax", "absolute"),
    "b": Variable("public debt", "absolute"),
    "pi": Variable("output inflation", "absolute"),
    "pic": Variable("consumer inflation", "absolute"),
    "piemu": Variable("inflation in the union", "absolute"),
    "rn": Variable("interest rate", "absolute"),
    "remu": Variable("interest rate of the union", "absolute"),
    "prem": Variable("gross risk premium"),
    "rer": Variable("real exchange rate"),
    "pm": Variable("price of imports"),
    "px": Variable("price of exports"),
    "pc": Variable("price of consumption"),
    "pinv": Variable("price of investment"),
    "ch": Variable("consumption of home goods"),
    "cf": Variable("consumption of imports"),
    "ih": Variable("investment in home goods"),
    "ifo": Variable("investment in imports"),
    "ex": Variable("exports"),
    "im": Variable("imports"),
    "bw": Variable("net foreign assets", "absolute"),
    "hours": Variable("total hours"),
    "unemployment": Variable("job seekers over working-age population", "absolute"),
    "trade_balance": Variable("trade balance over GDP", "absolute"),
    "debt_to_gdp": Variable("public debt over annual GDP", "absolute"),
}

SHORTHAND = {
    "G": "gA * gN",
    "disc": "(1 + pic(+1)) / (1 + rn)",
    "wedge": "(1 + tsc) / (1 - tl)",
    "bill": "w * n(-1) * l1",
    "gain": "w(+1) * (1 - tl(+1)) * (l1(+1) - rr(+1) * s * l2)",
}

AS_PRINTED = {
    "income": "(1 - tl) * (bill + ben + gs) - trh",
    "X1": "lr * mur / mur(-1) + (1 - lr) * muo / muo(-1)",
    "X3": "lr * Wr / mur(-1) + (1 - lr) * Wo / muo(-1)",
    "XU": "U",
}
# Change R: RoT households bear no movement in the lump-sum tax, and pay social contributions.
CHANGE_R = {"income": "(1 - tl - tsc) * (bill + ben) + (1 - tl) * gs - trhr"}
# Change T: the households' side of the bargain is formed a quarter earlier.
CHANGE_T = {"X1": "M1(-1)", "X3": "M3(-1)", "XU": "U(-1)"}

EQUATIONS = {
    # Households
    "Ricardian consumption": "muo * pc * (1 + tc) = 1 / (co - h * co(-1)) - beta * h / (co(+1) - h * co)",
    "RoT marginal utility": "mur * pc * (1 + tc) = 1 / (cr - h * cr(-1)) - beta * h / (cr(+1) - h * cr)",
    "RoT budget": "(1 + tc) * pc * cr = income",
    "total consumption": "c = lr * cr + (1 - lr) * co",
    "saving": "G * muo = beta * muo(+1) / disc",
    "value of capital": """q = disc * (r(+1) * (1 - tk(+1)) + tk(+1) * delta(+1)
                           + phi / 2 * pinv(+1) * (j(+1) / k)^2 + (1 - delta(+1)) * q(+1))""",
    "investment": "q = pinv * (1 + phi * j / k(-1))",
    "capital accumulation": "G * k = j + (1 - delta) * k(-1)",
    "installation costs": "i = j * (1 + phi / 2 * j / k(-1))",
    "money demand": "m = (1 - lr) * chim * (1 + rn) / (G * muo * rn)",
    # Firms
    "capital and energy": "ke = (a * k(-1)^(-rho) + (1 - a) * e^(-rho))^(-1 / rho)",
    "production": "y = exp(z) * ke^(1 - alpha) * (n(-1) * l1)^alpha * kp(-1)^zeta",
    "capital demand": "r = (1 - alpha) * a * mc * y / ke * (ke / k(-1))^(1 + rho)",
    "energy demand": "pe * (1 + te) = (1 - alpha) * (1 - a) * mc * y / ke * (ke / e)^(1 + rho)",
    "marginal cost gap": "mc = mcbar * (1 + mchat)",
    "Phillips curve": "pi = bf * pi(+1) + lam * mchat + bb * pi(-1)",
    # Labour market
    "matching": "mat = chi1 * v^chi2 * (s * (1 - n(-1)) * l2)^(1 - chi2)",
    "job finding": "f * s * (1 - n(-1)) = mat",
    "employment flow": "gN * n = (1 - sigma) * n(-1) + mat",
    "search effort": "log(l2) = (1 - rhoe) * (log(l2bar) + phie * log(gdp / gdp(-1))) + rhoe * log(l2(-1))",
    "vacancy posting": "kv * v = J * mat",
    "job value, firm": """gN * J = disc * (alpha(+1) * mc(+1) * y(+1) / n - (1 + tsc(+1)) * w(+1) * l1(+1)
                          + (1 - sigma(+1)) * J(+1))""",
    "leisure": "U = (phi1(+1) * (T - l1(+1))^(1 - eta) - phi2(+1) * (T - l2)^(1 - eta)) / (1 - eta)",
    "job value, Ricardian": "gN * Wo = beta * (U + muo(+1) * gain + (1 - sigma(+1) - f(+1)) * Wo(+1))",
    "job value, RoT": "gN * Wr = beta * (U + mur(+1) * gain + (1 - sigma(+1) - f(+1)) * Wr(+1))",
    "average inverse marginal utility": "M0 = lr / mur + (1 - lr) / muo",
    "average growth of marginal utility": "M1 = lr * mur(+1) / mur + (1 - lr) * muo(+1) / muo",
    "average job value": "M3 = lr * Wr(+1) / mur + (1 - lr) * Wo(+1) / muo",
    "wage bargain": """(1 + tsc) * wn * (l1 - (1 - lw) * rr * s * l2)
                       = lw * (alpha * mc * y / n(-1) + (1 - sigma) * J)
                       + (1 - lw) * wedge * (X3 * (f - 1 + sigma) - M0(-1) * XU) / X1""",
    "hours bargain": "X1 * alpha * mc * y / (n(-1) * l1) = M0(-1) * wedge * phi1 * (T - l1)^(-eta)",
    "wage inertia": "log(w) = rhow * log(w(-1)) + (1 - rhow) * log(wn)",
    # Government
    "benefits": "ben = rr * w * s * (1 - n(-1)) * l2",
    "transfers": "gs = tr * gdp",
    "revenue": """tax = (tl + tsc) * bill + tk * (r - delta) * k(-1) + tc * pc * c + te * pe * e
                  + tl * (ben + gs) + trh""",
    "public budget": "G * b = gc + gi + ben + gs - tax + (1 + rn(-1)) * b(-1) / (1 + pi)",
    "debt rule": "trh = trh(-1) + psi1 * (b / gdp - bbar) + psi2 * (b / gdp - b(-1) / gdp(-1))",
    "public capital": "G * kp = gi + (1 - deltap) * kp(-1)",
    # Inflation and interest rates
    "consumer inflation": "1 + pic = (1 + pi) * pc / pc(-1)",
    "union inflation": "piemu = wsp * pic",
    "monetary rule": """log((1 + remu) * beta / G)
                        = rhor * log((1 + remu(-1)) * beta / G) + (1 - rhor) * gpi * piemu""",
    "interest parity": "1 + rn = prem * (1 + remu)",
    "risk premium": "log(prem) = -phib * (exp(bw) - 1)",
    "real exchange rate": "rer / rer(-1) = (1 + piemu) / (1 + pi)",
    # Trade and accounts
    "import price": "pm = rer * (aem * pe + 1 - aem)",
    "export price": "px = rer^ptm",
    "consumption price": "pc = (1 - oc + oc * pm^(1 - sc))^(1 / (1 - sc))",
    "investment price": "pinv = (1 - oi + oi * pm^(1 - si))^(1 / (1 - si))",
    "home consumption": "ch = (1 - oc) * pc^sc * c",
    "imported consumption": "cf = oc * (pm / pc)^(-sc) * c",
    "home investment": "ih = kih * (1 - oi) * pinv^si * i",
    "imported investment": "ifo = oi * (pm / pinv)^(-si) * i",
    "imports": "im = cf + ifo + ae * e",
    "exports": "ex = xs * rer^((1 - ptm) * sx) * yw",
    "foreign assets": "G * bw / prem = (1 + remu(-1)) * bw(-1) / (1 + pic) + px * ex - pm * im",
    "goods market": "y = ch + ih + gc + gi + px * ex + kv * v + pe * (1 - ae) * e + kf",
    "GDP": "gdp = y - pe * e - kf - kv * v",
    # Shocks
    "productivity": "z = rhoz * z(-1) + ez",
    "public consumption": "gc = gcbar + rhog * (gc(-1) - gcbar(-1)) + eg",
    # For reports only: nothing above depends on these.
    "total hours": "hours = n(-1) * l1",
    "unemployment": "unemployment = s * (1 - n)",
    "trade balance": "trade_balance = (px * ex - pm * im) / gdp",
    "debt ratio": "debt_to_gdp = b / (4 * gdp)",
}
