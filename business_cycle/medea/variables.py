"""MEDEA's variables and shocks, in the paper's notation."""

from business_cycle.engine.model import Shock, Variable

OBSERVED = {
    "gyobs": "GDP growth",
    "gcobs": "consumption growth",
    "gldhobs": "growth of hours",
    "gwhobs": "real wage growth",
    "picobs": "consumer inflation",
    "gLobs": "population growth",
    "Rnobs": "nominal interest rate",
    "piWobs": "foreign inflation",
    "gyWobs": "foreign demand growth",
}

_DESCRIPTIONS = {
    "y": "GDP",
    "c": "consumption",
    "i": "investment",
    "k": "capital",
    "u": "capital utilisation",
    "q": "price of capital",
    "r": "rental rate of capital",
    "lam": "marginal utility of income",
    "m": "real money",
    "w": "real wage",
    "ws": "reset wage",
    "f": "wage-setting sum",
    "ld": "hours used by firms",
    "l": "hours supplied",
    "vw": "wage dispersion",
    "mc": "real marginal cost",
    "PI": "gross domestic inflation",
    "PIs": "domestic reset price",
    "g1": "domestic cost sum",
    "g2": "domestic revenue sum",
    "vp": "domestic price dispersion",
    "M": "imports",
    "yM": "import bundle",
    "pM": "import price",
    "PIM": "gross import inflation",
    "PIMs": "import reset price",
    "gM1": "import cost sum",
    "gM2": "import revenue sum",
    "vM": "import price dispersion",
    "x": "exports",
    "yx": "export bundle",
    "px": "export price in home currency",
    "PIx": "gross export inflation in foreign currency",
    "PIxs": "export reset price",
    "gx1": "export cost sum",
    "gx2": "export revenue sum",
    "vx": "export price dispersion",
    "cd": "domestic goods in consumption",
    "cM": "imports in consumption",
    "pc": "price of consumption",
    "PIc": "gross consumer inflation",
    "Qc": "growth of the import share of consumption",
    "Oc": "import wedge in consumption",
    "id": "domestic goods in investment",
    "iM": "imports in investment",
    "pi": "price of investment",
    "PIi": "gross investment-price inflation",
    "Qi": "growth of the import share of investment",
    "Oi": "import wedge in investment",
    "s": "real exchange rate",
    "dex": "gross nominal depreciation",
    "bW": "net foreign assets over quarterly GDP",
    "R": "gross nominal interest rate",
    "T": "transfers",
    "b": "public debt over quarterly GDP",
    "z": "gross growth of composite technology",
    "A": "gross growth of neutral technology",
    "mu": "gross growth of investment technology",
    "gL": "gross population growth",
    "d": "time preference shifter",
    "vphi": "labour disutility shifter",
    "g": "public consumption",
    "PIW": "gross world inflation",
    "yW": "world demand",
    "RW": "gross world interest rate",
    "xi": "risk premium shifter",
} | OBSERVED

_ABSOLUTE = {"bW", "b", "xi", *OBSERVED}
VARIABLES = {
    name: Variable(description, "absolute" if name in _ABSOLUTE else "relative")
    for name, description in _DESCRIPTIONS.items()
}

# Shocks to technology are permanent, so the paper divides these variables by its level to make them stationary.
_QUANTITIES = ("y", "c", "i", "m", "w", "ws", "M", "yM", "x", "yx", "cd", "cM", "id", "iM", "T", "g", "yW")
TRENDS = {name: {"z": 1} for name in _QUANTITIES} | {
    "k": {"z": 1, "mu": 1},
    "q": {"mu": -1},
    "r": {"mu": -1},
    "lam": {"z": -1},
}

SHOCKS = {
    "e_A": Shock("neutral technology", "sigA"),
    "e_mu": Shock("investment technology", "sigmu"),
    "e_L": Shock("population growth", "sigL"),
    "e_d": Shock("time preference", "sigd"),
    "e_vphi": Shock("labour disutility", "sigvphi"),
    "e_g": Shock("public consumption", "sigg"),
    "e_m": Shock("monetary policy", "sigm"),
    "e_PIW": Shock("world inflation", "sigPIW"),
    "e_yW": Shock("world demand", "sigyW"),
    "e_RW": Shock("world interest rate", "sigRW"),
    "e_b": Shock("risk premium", "sigb"),
}
