"""What a calibration can aim at, and the paper's choice of targets and parameters."""

from olg.parameters import Quantity

TARGETS = {
    "investment_to_gdp": Quantity("Investment", "share of GDP", 0.02, 0.6),
    "foreign_assets_to_gdp": Quantity("Net foreign assets", "share of GDP", -5, 10),
    "exports_to_gdp": Quantity("Exports", "share of GDP", 0.01, 1),
    "mean_hours": Quantity("Mean hours of those of working age", "fraction of time", 0.05, 0.8),
    "pensions_to_gdp": Quantity("Pensions", "share of GDP", 0, 0.4),
    "capital_taxes_to_gdp": Quantity("Taxes on interest and rents", "share of GDP", 0, 0.3),
    "net_exports_to_gdp": Quantity("Net exports", "share of GDP", -0.5, 0.5),
    "current_account_to_gdp": Quantity("Current account", "share of GDP", -0.5, 0.5),
    "capital_to_gdp": Quantity("Capital", "share of GDP", 0.3, 10),
    "consumption_to_gdp": Quantity("Private consumption", "share of GDP", 0.1, 1),
    "debt_to_gdp": Quantity("Public debt", "share of GDP", -3, 4),
    "labour_tax": Quantity("Labour tax", "fraction", -0.5, 0.9),
    "terms_of_trade": Quantity("Price of home over foreign goods", "ratio", 0.2, 5),
}

# Spain in 1998, from Gavilán et al. (2011), Table 1.
PAPER_TARGETS = {
    "investment_to_gdp": 0.235,
    "foreign_assets_to_gdp": -0.317,
    "exports_to_gdp": 0.267,
    "mean_hours": 1 / 3,
    "pensions_to_gdp": 0.095,
    "capital_taxes_to_gdp": 0.052,
}

# The parameter that a target frees when the user names none.
USUAL_PARAMETER = {
    "investment_to_gdp": "depreciation",
    "foreign_assets_to_gdp": "discount_factor",
    "exports_to_gdp": "foreign_demand",
    "mean_hours": "consumption_weight",
    "pensions_to_gdp": "replacement_rate",
    "capital_taxes_to_gdp": "capital_tax",
    "net_exports_to_gdp": "interest_rate",
    "capital_to_gdp": "capital_share",
    "debt_to_gdp": "debt_target",
    "labour_tax": "transfers",
}
