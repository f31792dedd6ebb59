"""Figures from Burriel, Fernández-Villaverde and Rubio-Ramírez (2010), SERIEs 1, 175-243."""

TABLE_6 = {
    "k/y": "10.1",
    "c/y": "0.62",
    "i/y": "0.29",
    "M/y": "0.33",
    "x/y": "0.29",
    "T/y": "0.24",
    "R": "1.01",
    "r": "0.03",
    "q": "1.12",
}

# Percentage points of annual GDP growth.
TABLE_7_COLUMNS = ("data", "productivity", "labour", "preferences", "policies", "foreign")
TABLE_7 = {
    ("1986Q1", "1991Q4"): (3.82, 1.11, 1.41, 1.49, 0.03, -0.22),
    ("1992Q1", "1994Q4"): (0.75, 1.53, -0.59, 0.10, -0.28, -0.01),
    ("1995Q1", "2007Q4"): (3.57, -0.03, 1.83, 1.50, 0.08, 0.20),
    ("1986Q1", "2007Q4"): (3.26, 0.49, 1.38, 1.30, 0.02, 0.06),
}

LONG_RUN_ROWS = ("y", "c", "i", "x", "M", "ld", "w", "w*ld", "r", "mc", "q", "T", "px/pM")
BASELINE = (1.407, 0.861, 0.408, 0.348, 0.390, 0.410, 1.996, 0.818, 0.032, 0.863, 1.109, 0.373, 0.990)

# Percent changes. The first seven are Table 9, and the rest Table 10.
LONG_RUN = {
    "capital-tax": (0.36, 0.16, 0.82, 0.57, 0.49, 0.06, 0.29, 0.35, -0.51, 0.00, 0.06, -0.22, -0.08),
    "labour-tax": (0.46, 0.55, 0.40, 0.35, 0.30, 0.47, -0.02, 0.45, 0.04, 0.00, 0.04, -1.44, -0.05),
    "consumption-tax": (0.28, 0.33, 0.24, 0.21, 0.18, 0.28, -0.01, 0.27, 0.03, 0.00, 0.02, -2.16, -0.03),
    "wage-markup": (0.13, 0.15, 0.11, 0.10, 0.08, 0.13, -0.01, 0.13, 0.01, 0.00, 0.01, 0.20, -0.01),
    "domestic-markup": (0.01, -0.34, 0.73, 0.43, 0.38, 0.38, 0.41, 0.79, 0.05, 0.28, 0.05, 0.49, -0.06),
    "import-markup": (0.18, 0.11, 0.43, 1.27, 1.09, 0.03, 0.14, 0.17, -0.25, 0.00, -0.21, 0.16, 0.27),
    "export-markup": (0.18, 0.11, 0.44, 1.28, 1.10, 0.03, 0.14, 0.17, -0.25, 0.00, -0.22, 0.16, -0.17),
    "habit": (0.11, 0.12, 0.09, 0.08, 0.07, 0.11, -0.01, 0.10, 0.01, 0.00, 0.01, 0.06, -0.01),
    "labour-disutility": (-1.49, -1.76, -1.29, -1.12, -0.97, -1.51, 0.08, -1.44, -0.14, 0.00, -0.12, -2.29, 0.16),
    "inverse-frisch": (0.54, 0.64, 0.47, 0.40, 0.35, 0.55, -0.03, 0.52, 0.05, 0.00, 0.04, 0.83, -0.06),
    "consumption-elasticity": (0.04, 0.02, 0.08, -0.33, -0.28, 0.01, 0.02, 0.03, -0.04, 0.00, -0.04, 0.02, 0.04),
    "investment-elasticity": (0.06, 0.02, 0.13, -0.36, -0.31, 0.01, 0.04, 0.05, -0.08, 0.00, -0.07, 0.05, 0.05),
    "home-bias": (-0.67, -0.91, -1.45, 6.41, 5.51, -0.21, -0.44, -0.65, 0.77, 0.00, 0.67, -0.46, -0.85),
    "home-bias-both": (-0.43, -0.77, -0.86, 5.21, 4.48, -0.17, -0.24, -0.41, 0.42, 0.00, 0.37, -0.24, -0.69),
    "home-bias-neutral-growth": (-0.51, -0.74, -1.27, 6.56, 5.64, -0.21, -0.27, -0.49, 0.63, 0.05, 0.69, -0.21, -0.87),
    "home-bias-investment-growth": (
        -0.55,
        -0.77,
        -1.30,
        6.54,
        5.62,
        -0.22,
        -0.31,
        -0.52,
        0.61,
        0.02,
        0.69,
        -0.29,
        -0.86,
    ),
    "home-bias-population-growth": (
        -0.69,
        -0.87,
        -1.57,
        6.35,
        5.45,
        -0.22,
        -0.44,
        -0.66,
        0.77,
        0.00,
        0.67,
        -0.54,
        -0.84,
    ),
}

# Table 11: the change in annual GDP growth, in points, had population grown after 1996 as it did before.
TABLE_11 = {("1986Q1", "1996Q4"): -0.24, ("1997Q1", "2007Q4"): -0.79, ("1986Q1", "2007Q4"): -0.48}

# Section 6.1: by shock, the series that rise (+) or fall (-) on impact and, where two signs are given, a quarter later.
SIGNS = {
    "e_A": {"GDP": "+", "consumption": "+", "investment": "+", "hours": "-+", "inflation": "-", "interest rate": "-"},
    "e_mu": {"investment": "+", "imports": "+", "inflation": "+", "consumption": "-", "hours": "+-", "exports": "+-"},
    "e_L": {"GDP": "+", "investment": "+", "imports": "+", "wage": "-", "inflation": "-"},
    "e_vphi": {"hours": "-", "GDP": "-", "investment": "-", "imports": "-", "wage": "+", "inflation": "+"},
    "e_m": {"interest rate": "+", "GDP": "-", "inflation": "-"},
    "e_g": {"GDP": "+", "inflation": "+", "consumption": "-", "investment": "-"},
}
