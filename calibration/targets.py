"""What a calibration can aim at, and the paper's choice of targets and parameters."""

from olg.economy.parameters import Quantity
from olg.results.variables import AGGREGATES

# Each is an aggregate: its range, and the parameter that it frees when the user names none.
_DECLARED = {
    "investment_to_gdp": (0.02, 0.6, "depreciation"),
    "foreign_assets_to_gdp": (-5, 10, "discount_factor"),
    "exports_to_gdp": (0.01, 1, "foreign_demand"),
    "mean_hours": (0.05, 0.8, "consumption_weight"),
    "pensions_to_gdp": (0, 0.4, "replacement_rate"),
    "capital_taxes_to_gdp": (0, 0.3, "capital_tax"),
    "net_exports_to_gdp": (-0.5, 0.5, "interest_rate"),
    "current_account_to_gdp": (-0.5, 0.5, None),
    "capital_to_gdp": (0.3, 10, "capital_share"),
    "consumption_to_gdp": (0.1, 1, None),
    "debt_to_gdp": (-3, 4, "debt_target"),
    "labour_tax": (-0.5, 0.9, "transfers"),
    "terms_of_trade": (0.2, 5, None),
}
TARGETS = {name: Quantity(*AGGREGATES[name], low, high) for name, (low, high, _) in _DECLARED.items()}
USUAL_PARAMETER = {name: parameter for name, (_, _, parameter) in _DECLARED.items() if parameter}

# Spain in 1998, from Gavilán et al. (2011), Table 1.
PAPER_TARGETS = {
    "investment_to_gdp": 0.235,
    "foreign_assets_to_gdp": -0.317,
    "exports_to_gdp": 0.267,
    "mean_hours": 1 / 3,
    "pensions_to_gdp": 0.095,
    "capital_taxes_to_gdp": 0.052,
}
