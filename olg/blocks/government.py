"""Taxes, spending, debt and the fiscal closure. `law` holds a year's exogenous values, and `sums` the households'."""

import numpy as np

from olg.economy import records
from olg.kernels import inlined


@inlined
def set_policy(law: np.record, instrument: int, chosen: float, year: np.record) -> None:
    """The closure's instrument takes the `chosen` value, and the others follow their planned paths."""
    year.labour_tax = chosen if instrument == records.LABOUR_TAX else law.labour_tax
    year.consumption_tax = chosen if instrument == records.CONSUMPTION_TAX else law.consumption_tax
    year.transfer_share = chosen if instrument == records.TRANSFERS else law.transfers
    year.government_share = chosen if instrument == records.GOVERNMENT_CONSUMPTION else law.government_consumption
    year.pension_factor = chosen if instrument == records.PENSION_FACTOR else law.pension_factor
    planned = (law.labour_tax, law.consumption_tax, law.transfers, law.government_consumption, law.pension_factor)
    year.adjustment = chosen - planned[instrument]


@inlined
def tax_households(law: np.record, year: np.record) -> None:
    """The prices after tax in the household's budget [5]. Households and their accounts see taxes only through them."""
    year.consumer_price = 1 + year.consumption_tax
    year.net_wage_share = 1 - law.social_security_tax - year.labour_tax
    year.gross_return = 1 + law.interest_rate * (1 - law.capital_tax)


@inlined
def collect_taxes(law: np.record, sums: np.record, year: np.record) -> None:
    """The revenue side of the budget [27]."""
    assets = sums.assets + sums.bequests
    year.taxes = (
        year.consumption_tax * year.consumption
        + (year.labour_tax + law.social_security_tax) * year.wage_bill
        + law.capital_tax * (law.interest_rate * assets + year.rental_rate * year.capital)
    )


@inlined
def spend(law: np.record, year: np.record) -> None:
    """Public consumption and transfers are each a share of GDP plus an amount per capita."""
    per_capita = law.government_consumption_per_head * law.population
    year.government_consumption = year.government_share * year.gdp + per_capita
    year.transfers = year.transfer_share * year.gdp + law.transfers_per_head * law.population


@inlined
def deficit(law: np.record, sums: np.record, year: np.record) -> float:
    """Interest and spending less taxes [27]."""
    spending = year.government_consumption + year.transfers + year.pensions + sums.debt_relief
    return law.interest_rate * year.debt + spending - year.taxes


@inlined
def fiscal_policy(
    constants: np.record, given: np.ndarray, outcomes: np.ndarray, row: int, last_adjustment: float
) -> float:
    """The closure's condition for one year. The rule is [28]."""
    law, year = given[row], outcomes[row]
    if law.fiscal_mode == records.HOLD:
        return year.adjustment - last_adjustment
    if law.fiscal_mode == records.RULE:
        # Any instrument moves by as much as raises what the labour tax's move would.
        response = constants.rule_debt_response * year.wage_bill / year.instrument_yield
        excess_debt = year.debt / year.gdp - law.debt_target
        return year.adjustment - (1 - constants.rule_reversion) * last_adjustment - response * excess_debt
    if law.fiscal_mode == records.DEBT_TARGET:
        return year.closing_debt / outcomes[row + 1].gdp - given[row + 1].debt_target
    return year.adjustment - outcomes[row + 1].adjustment
