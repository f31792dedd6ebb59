"""How the markets anticipate the households' response to prices that differ from those expected.

Each term vanishes once the two agree, so all of this changes the number of sweeps and never the solution.
"""

import numpy as np

from olg.economy.records import CONSUMPTION_TAX, LABOUR_TAX, SEVERAL
from olg.kernels import inlined

# Found by trial, for the fewest sweeps over a dozen scenarios. A lasting tax moves hours less than a passing one, and
# pensions and consumption follow earnings only slowly. Far from the Laffer peak, a little boldness pays.
LABOUR_TAX_RESPONSE, CONSUMPTION_TAX_RESPONSE, PENSION_RESPONSE, SPENDING_RESPONSE, OVERSHOOT = 0.7, 0.5, 0.2, 0.1, 1.4
LEAST_CAUTION, CAUTION_SLOPE = -0.05, 0.55
SAVING_RESPONSE = 1.0  # of a textbook economy's saving, to the interest of a period


@inlined
def anticipate_tax(sums: np.record, instrument: int, expected: np.record, year: np.record) -> None:
    """Roughly how the reward for work and consumption move when a tax differs from the `expected` calendar's."""
    year.tax_wedge_change, year.consumption = 0.0, sums.consumption
    if instrument in (CONSUMPTION_TAX, SEVERAL):
        year.tax_wedge_change = CONSUMPTION_TAX_RESPONSE * (1 - (1 + year.consumption_tax) / expected.consumer_price)
        year.consumption *= 1 + year.tax_wedge_change
    if instrument in (LABOUR_TAX, SEVERAL):
        kept = 1 - year.social_security_tax - year.labour_tax
        year.tax_wedge_change += LABOUR_TAX_RESPONSE * (kept / expected.net_wage_share - 1)


@inlined
def anticipate_labour(xi: float, supply: np.record, pensions: float, log_capital: float, year: np.record) -> None:
    """Labour where its log-linear supply meets the firms' demand [16], and what follows its earnings."""
    wage_at_unit_labour = supply.log_labour_share + year.log_home_price + xi * log_capital
    wage_gap = wage_at_unit_labour - xi * supply.log_labour - supply.log_wage
    pull = OVERSHOOT * supply.pending + supply.elasticity * (wage_gap + year.tax_wedge_change)
    year.labour_change = pull / (1 + xi * supply.elasticity)
    year.wage_change = wage_gap - xi * year.labour_change
    year.log_labour = supply.log_labour + year.labour_change
    earnings_change = year.labour_change + year.wage_change
    year.consumption *= 1 + SPENDING_RESPONSE * earnings_change
    year.pensions = year.pension_factor * pensions * (1 + PENSION_RESPONSE * earnings_change)


@inlined
def caution(law: np.record, instrument: int, expected: float) -> float:
    """The share by which a change's yield is overstated, which keeps the approximation short of its own Laffer peak."""
    taken = law.social_security_tax + expected if instrument == LABOUR_TAX else 0.0
    return max(LEAST_CAUTION, CAUTION_SLOPE * (taken / (1 - taken) - 1.5))
