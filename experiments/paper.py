"""What Gavilán, Hernández de Cos, Jimeno and Rojas (2011, Banco de España Working Paper 1107) published."""

# The three ratios of Tables 2-5, and how far ours may lie from the paper's to count as a match. All are fractions.
RATIOS = {"investment_to_gdp": 0.01, "debt_to_gdp": 0.03, "foreign_assets_to_gdp": 0.055}

# Each run's table, and its three ratios in 2008.
RUNS_IN_2008 = {
    "demography": (2, (0.269, 0.538, -0.449)),
    "transitory-rates": (3, (0.274, 0.413, -0.639)),
    "permanent-rates": (3, (0.301, 0.401, -0.773)),
    "spending-freeze-10": (4, (0.275, 0.367, -0.630)),
    "spending-freeze-20": (4, (0.280, 0.369, -0.759)),
    "labour-reform": (5, (0.276, 0.380, -0.650)),
    "product-reform": (5, (0.284, 0.366, -0.684)),
}
CRISIS_RUNS = ("crisis", "crisis-product-reform", "crisis-small-stimulus", "crisis-front-loaded")
RUNS = ("baseline", *RUNS_IN_2008, *CRISIS_RUNS)

# Spain's data, as the paper gives them.
SPAIN = {1998: (0.235, 0.641, -0.317), 2008: (0.293, 0.395, -0.806)}

# Table 1, with the distance that counts as a match: 5% of the value, or 0.2 point of patience.
PARAMETERS = {
    "depreciation": (0.0995, 0.005),
    "discount_factor": (0.9964, 0.002),
    "foreign_demand": (0.0197, 0.001),
    "consumption_weight": (0.5, 0.025),
    "replacement_rate": (0.56, 0.028),
    "capital_tax": (0.148, 0.0074),
}

# The paper's model in 1998, with the distance that counts as a match. We target none of these; the paper targets net
# exports.
UNTARGETED = {
    "labour_tax": (0.103, 0.01),
    "capital_to_gdp": (2.25, 0.05),
    "net_exports_to_gdp": (-0.0022, 0.005),
    "current_account_to_gdp": (-0.0104, 0.005),
}

# Public consumption over GDP at the end of each freeze.
FROZEN_SPENDING = {"spending-freeze-10": (2008, 0.158), "spending-freeze-20": (2018, 0.148)}

# The product reform over the labour reform. We read the paper's "long run" as 2100.
PRODUCT_OVER_LABOUR_REFORM = {
    2008: {"output": 0.015, "hours": 0.007, "terms_of_trade": -0.003},
    2100: {"output": 0.016, "hours": 0.006, "terms_of_trade": -0.003},
}

GROWTH_IN_2009, DEFICIT_RISE_IN_2009 = -0.017, 0.06
RECOVERY_YEAR = {"crisis": 2018, "crisis-product-reform": 2014}
YEARS_ABOVE_WITH_REFORM = (2014, 2025)
