"""Firms, the goods market and the government. Numbers in brackets are equations of Gavilán et al. (2011).

Four unknowns a year (closing capital, the terms of trade, the fiscal instrument, closing debt) meet four conditions.
Households enter through a local approximation around their last choice, which is exact once the sweeps converge.
"""

import numpy as np

from olg.kernels.decorators import inlined, inner, kernel
from olg.kernels.records import (
    CONSUMPTION_TAX,
    DEBT,
    DEBT_TARGET,
    FISCAL_INSTRUMENT,
    GOVERNMENT_CONSUMPTION,
    HOLD,
    INSTRUMENT,
    LABOUR_TAX,
    LOG_CAPITAL,
    LOG_TERMS_OF_TRADE,
    LUMP_SUM,
    PENSION_FACTOR,
    RULE,
    TRANSFERS,
)
from olg_support.arrays import Floats

# The conditions, each in the place of the unknown that it mainly settles.
INVESTMENT_CONDITION, GOODS_MARKET, FISCAL_POLICY, GOVERNMENT_BUDGET = range(4)

# These shape the approximation only, so they change the number of sweeps and never the solution. They were found by
# trial. A lasting tax moves hours less than a passing one, and pensions follow earnings only slowly.
LABOUR_TAX_RESPONSE, CONSUMPTION_TAX_RESPONSE, PENSION_RESPONSE, OVERSHOOT = 0.7, 0.5, 0.15, 1.25
LEAST_CAUTION, CAUTION_SLOPE = 0.03, 0.55


@kernel
def price_index(log_terms_of_trade: float, home_weight: float, elasticity: float) -> tuple[float, float]:
    """A basket's log price over the foreign good's, and the share spent on home goods [11], [21]."""
    if abs(elasticity - 1) < 1e-9:
        return home_weight * log_terms_of_trade, home_weight
    home = home_weight * np.exp((1 - elasticity) * log_terms_of_trade)
    return np.log(home + 1 - home_weight) / (1 - elasticity), home / (home + 1 - home_weight)


@inlined
def _price_goods(constants: np.record, log_terms: float, year: np.record) -> None:
    """Prices in consumption goods, and the foreign demand that they meet [31]."""
    log_basket, year.home_share = price_index(
        log_terms, constants.home_share_consumption, constants.consumption_elasticity
    )
    log_investment_basket, year.home_investment_share = price_index(
        log_terms, constants.home_share_investment, constants.investment_elasticity
    )
    year.priced_at, year.log_home_price = log_terms, log_terms - log_basket
    year.home_price = np.exp(year.log_home_price)
    year.investment_price = np.exp(log_investment_basket - log_basket)
    year.foreign_sales = np.exp(-constants.export_elasticity * log_terms)


@inlined
def _set_policy(law: np.record, instrument: int, chosen: float, year: np.record) -> None:
    year.labour_tax = chosen if instrument == LABOUR_TAX else law.labour_tax
    year.consumption_tax = chosen if instrument == CONSUMPTION_TAX else law.consumption_tax
    year.transfer_share = chosen if instrument == TRANSFERS else law.transfers
    year.government_share = chosen if instrument == GOVERNMENT_CONSUMPTION else law.government_consumption
    year.pension_factor = chosen if instrument == PENSION_FACTOR else law.pension_factor
    planned = (law.labour_tax, law.consumption_tax, law.transfers, law.government_consumption, law.pension_factor)
    year.adjustment = chosen - planned[instrument]


@inlined
def _anticipate_households(
    law: np.record, households: np.record, instrument: int, chosen: float, expected: float, year: np.record
) -> None:
    """Roughly how the reward for work and consumption move when a tax differs from what households expected."""
    year.tax_wedge_change, year.consumption = 0.0, households.consumption
    if instrument == LABOUR_TAX:
        year.tax_wedge_change = -LABOUR_TAX_RESPONSE * (chosen - expected) / (1 - law.social_security_tax - expected)
    elif instrument == CONSUMPTION_TAX:
        year.tax_wedge_change = -CONSUMPTION_TAX_RESPONSE * (chosen - expected) / (1 + expected)
        year.consumption *= 1 + year.tax_wedge_change


@inlined
def _caution(law: np.record, instrument: int, expected: float) -> float:
    """The share by which a change's yield is overstated, which keeps the approximation short of its own Laffer peak."""
    taken = law.social_security_tax + expected if instrument == LABOUR_TAX else 0.0
    return max(LEAST_CAUTION, CAUTION_SLOPE * (taken / (1 - taken) - 1.5))


@inlined
def _produce(constants: np.record, law: np.record, supply: np.record, log_capital: float, year: np.record) -> None:
    """Labour where supply meets demand [16], then output [14] and the rental rate [15]. `log_capital` is over
    productivity."""
    xi = constants.capital_share
    wage_at_unit_labour = supply.log_labour_share + year.log_home_price + xi * log_capital
    wage_gap = wage_at_unit_labour - xi * supply.log_labour - supply.log_wage
    pull = OVERSHOOT * supply.pending + supply.elasticity * (wage_gap + year.tax_wedge_change)
    year.labour_change = pull / (1 + xi * supply.elasticity)
    year.wage_change = wage_gap - xi * year.labour_change
    year.log_labour = supply.log_labour + year.labour_change
    year.output = law.productivity * np.exp(xi * log_capital + (1 - xi) * year.log_labour)
    year.gdp = year.home_price * year.output
    year.rental_rate = xi * year.gdp / (law.product_markup * year.capital)
    year.wage_bill = (1 - xi) * year.gdp / (law.product_markup * law.labour_markup)


@inlined
def _invest(constants: np.record, law: np.record, last: np.record, is_first: bool, year: np.record) -> None:
    """Investment, its cost, and the investment firm's dividends [24], [25]."""
    year.investment = year.closing_capital - (1 - law.depreciation) * year.capital
    year.investment_growth = 1.0 if is_first else year.investment / (last.investment * law.growth)
    adjustment_cost = constants.investment_adjustment_cost / 2 * (year.investment_growth - 1) ** 2
    year.investment_spending = year.investment_price * year.investment * (1 + adjustment_cost)
    year.firm_dividends = (1 - law.capital_tax) * year.rental_rate * year.capital - year.investment_spending
    year.dividend_change = 0.0 if is_first else year.firm_dividends / year.gdp - last.firm_dividends / last.gdp
    year.dividend_cost = constants.dividend_adjustment_cost / 2 * year.dividend_change**2 * year.gdp
    monopoly_rents = (1 - 1 / law.product_markup) * year.gdp + (law.labour_markup - 1) * year.wage_bill
    year.dividends = monopoly_rents + year.firm_dividends - year.dividend_cost


@inlined
def _deficit(law: np.record, households: np.record, year: np.record) -> float:
    """Interest and spending less taxes [27]."""
    spending = year.government_consumption + year.transfers + year.pensions + households.debt_relief
    capital_income = law.interest_rate * (households.assets + households.bequests) + year.rental_rate * year.capital
    taxes = (
        year.consumption_tax * year.consumption
        + (year.labour_tax + law.social_security_tax) * year.wage_bill
        + law.capital_tax * capital_income
    )
    return law.interest_rate * year.debt + spending - taxes


@inlined
def _fiscal_policy(
    constants: np.record, given: np.ndarray, outcomes: np.ndarray, row: int, last_adjustment: float
) -> float:
    """The closure's condition for one year [28]."""
    law, year = given[row], outcomes[row]
    if law.fiscal_mode == HOLD:
        return year.adjustment - last_adjustment
    if law.fiscal_mode == RULE:
        # Any instrument moves by as much as raises what the labour tax's move would.
        response = constants.rule_debt_response * year.wage_bill / year.instrument_yield
        excess_debt = year.debt / year.gdp - law.debt_target
        return year.adjustment - (1 - constants.rule_reversion) * last_adjustment - response * excess_debt
    if law.fiscal_mode == DEBT_TARGET:
        return year.closing_debt / outcomes[row + 1].gdp - given[row + 1].debt_target
    return year.adjustment - outcomes[row + 1].adjustment


@inner
def _value_capital(
    constants: np.record, given: np.ndarray, start: int, outcomes: np.ndarray, residuals: Floats
) -> None:
    """The investment firm's conditions [26], from the horizon backwards. There, investment grows with the economy."""
    chi, varsigma = constants.investment_adjustment_cost, constants.dividend_adjustment_cost
    for row in range(len(given) - 1, start - 1, -1):
        year = outcomes[row]
        growth = year.investment_growth
        marginal_cost = year.investment_price * (1 + chi / 2 * (growth - 1) ** 2 + chi * (growth - 1) * growth)
        year.dividend_value = 1 - varsigma * year.dividend_change
        if row == len(given) - 1:
            year.capital_value = year.dividend_value * marginal_cost
            residuals[row, INVESTMENT_CONDITION] = growth - 1
            continue
        then, law = outcomes[row + 1], given[row + 1]
        discount = 1 / (1 + law.interest_rate)
        year.dividend_value += discount * varsigma * then.dividend_change * then.gdp / year.gdp
        cost_saved = chi * (then.investment_growth - 1) * then.investment_growth**2 * law.growth * then.investment_price
        year.capital_value = year.dividend_value * marginal_cost - discount * then.dividend_value * cost_saved
        rent = then.dividend_value * (1 - law.capital_tax) * then.rental_rate
        payoff = rent + (1 - law.depreciation) * then.capital_value
        residuals[row, INVESTMENT_CONDITION] = year.capital_value - discount * payoff


@kernel
def evaluate(
    constants: np.record,
    given: np.ndarray,
    start: int,
    instrument: int,
    inherited_adjustment: float,
    prices: Floats,
    households: np.ndarray,
    supply: np.ndarray,
    unknowns: Floats,
    outcomes: np.ndarray,
    residuals: Floats,
) -> None:
    """Fill `outcomes` and `residuals` from row `start` on. Row 0 opens on a balanced path, with debt at its target."""
    for row in range(start, len(given)):
        law, year, last, sums = given[row], outcomes[row], outcomes[max(row - 1, 0)], households[row]
        chosen, expected = unknowns[row, FISCAL_INSTRUMENT], prices[row, INSTRUMENT]
        _set_policy(law, instrument, chosen, year)
        _anticipate_households(law, sums, instrument, chosen, expected, year)

        # Most evaluations move other unknowns, and these prices are the dearest part.
        if year.priced_at != unknowns[row, LOG_TERMS_OF_TRADE] or year.home_price == 0:
            _price_goods(constants, unknowns[row, LOG_TERMS_OF_TRADE], year)
        year.capital_loss = law.capital_loss
        year.closing_capital = law.scale * np.exp(unknowns[row, LOG_CAPITAL])
        year.capital = year.closing_capital / law.growth if row == 0 else last.closing_capital * (1 - law.capital_loss)
        log_capital = unknowns[max(row - 1, 0), LOG_CAPITAL] + law.log_capital_carried
        _produce(constants, law, supply[row], log_capital, year)
        _invest(constants, law, last, row == 0, year)

        year.government_consumption = (
            year.government_share * year.gdp + law.government_consumption_per_head * law.population
        )
        year.exports = law.foreign_demand * law.scale * year.foreign_sales
        home_spending = (
            year.home_share * (year.consumption + year.government_consumption)
            + year.home_investment_share * year.investment_spending
        )
        residuals[row, GOODS_MARKET] = 1 - (home_spending + year.home_price * year.exports) / year.gdp  # [29]

        year.transfers = year.transfer_share * year.gdp + law.transfers_per_head * law.population
        earnings_change = year.labour_change + year.wage_change
        year.pensions = year.pension_factor * sums.pensions * (1 + PENSION_RESPONSE * earnings_change)
        year.instrument_yield = (year.wage_bill, year.consumption, -year.gdp, -year.gdp, -sums.pensions)[instrument]
        year.debt = law.debt_target * year.gdp if row == 0 else last.closing_debt
        year.closing_debt = law.scale * unknowns[row, DEBT]
        caution = _caution(law, instrument, expected) * year.instrument_yield * (chosen - expected)
        borrowing = year.closing_debt - year.debt
        residuals[row, GOVERNMENT_BUDGET] = (borrowing - _deficit(law, sums, year) + caution) / year.gdp

    _value_capital(constants, given, start, outcomes, residuals)
    for row in range(start, len(given)):
        last_adjustment = inherited_adjustment if row == start else outcomes[row - 1].adjustment
        residuals[row, FISCAL_POLICY] = _fiscal_policy(constants, given, outcomes, row, last_adjustment)


@kernel
def propose_policy(
    given: np.ndarray, start: int, households: np.ndarray, unknowns: Floats, outcomes: np.ndarray, proposed: Floats
) -> None:
    """The instrument and the lump sum that households should expect next [32], [37], [38]."""
    for row in range(start, len(given)):
        law, year = given[row], outcomes[row]
        bequests = (1 + law.interest_rate * (1 - law.capital_tax)) * households[row].bequests
        proposed[row, INSTRUMENT] = unknowns[row, FISCAL_INSTRUMENT]
        proposed[row, LUMP_SUM] = (bequests + year.transfers + year.dividends) / (law.adults * law.productivity)
