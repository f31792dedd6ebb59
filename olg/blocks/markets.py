"""The blocks put together: the prices that households are quoted, and the conditions that the markets must meet.

Four unknowns a year (closing capital, the terms of trade, the fiscal instrument, closing debt) meet four conditions.
`expected` holds what the households expected when they last chose.
"""

import numpy as np

from olg.blocks import anticipation, firms, government, records, trade
from olg.economy.parameters import USUAL_HOURS
from olg.economy.records import Exogenous
from olg.kernels import inner, kernel, unsigned
from olg.lanes import WIDTH, anywhere, at, count_from, exp, minimum
from olg_support.arrays import Floats


@kernel
def quote_prices(
    exogenous: Exogenous, expected: Floats, outcomes: np.ndarray, calendar: np.ndarray, wages: Floats, log_wages: Floats
) -> None:
    """Fill the households' prices. Outside the paths, the nearest year's grow at its rate of productivity."""
    constants, given, start, instrument, _ = exogenous
    for row in range(start, len(wages)):
        for column in range(wages.shape[1]):
            log_wages[row, column] = expected[row, column]
    for entry in range(unsigned(start * wages.shape[1]), unsigned(wages.size)):
        wages.flat[entry] = exp(log_wages.flat[entry])
    for row in range(start, len(given)):
        law, year = given[row], outcomes[row]
        year.interest_rate = law.interest_rate + expected[row, records.INTEREST]
        year.social_security_tax = law.social_security_tax + expected[row, records.CONTRIBUTIONS]
        government.set_policy(constants[0], law, instrument, expected[row, records.INSTRUMENT], year)
        government.tax_households(law, year)

    margin, log_trend, index = (len(calendar) - len(given)) // 2, np.log1p(constants[0].productivity_growth), 1.0
    productivity = given[0].productivity / (1 + given[0].productivity_growth) ** (margin + 1)
    for position in range(len(calendar)):
        row = min(max(position - margin, 0), len(given) - 1)
        prices, law, year, is_inside = calendar[position], given[row], outcomes[row], row == position - margin
        productivity = law.productivity if is_inside else productivity * (1 + law.productivity_growth)
        index *= exp(law.trend_indexation * log_trend)
        if law.wage_indexation != 0:
            earlier = max(row - 1, 0) if is_inside else row
            catching_up = expected[row, records.LOG_MEAN_WAGE] - expected[earlier, records.LOG_MEAN_WAGE]
            index *= ((1 + law.productivity_growth) * np.exp(catching_up)) ** law.wage_indexation
        prices.row, prices.productivity, prices.pension_index = row, productivity, index
        prices.consumer_price, prices.net_wage_share = year.consumer_price, year.net_wage_share
        prices.gross_return, prices.pension_factor = year.gross_return, year.pension_factor
        prices.lump_sum = expected[row, records.LUMP_SUM] * productivity
        prices.taste = 1 + law.extra_demand if is_inside else 1.0
        prices.mean_pension = expected[row, records.MEAN_PENSION] * productivity
        prices.profits = expected[row, records.PROFITS] * productivity
        prices.inheritances = expected[row, records.INHERITANCES] * productivity
        prices.usual_earnings = USUAL_HOURS * exp(expected[row, records.LOG_MEAN_WAGE]) * productivity
        prices.contribution_rate, prices.interest_rate = year.social_security_tax, year.interest_rate


@inner
def evaluate(
    exogenous: Exogenous,
    inherited_adjustment: float,
    expected: Floats,
    calendar: np.ndarray,
    households: np.ndarray,
    supply: np.ndarray,
    unknowns: Floats,
    outcomes: np.ndarray,
    residuals: Floats,
) -> None:
    """Fill `outcomes` and `residuals` from the start on.

    Row 0 opens with the stocks of the data (T2), or else on a balanced path with debt at its target.
    """
    constants, (_, given, start, instrument, _) = exogenous.constants[0], exogenous
    margin = (len(calendar) - len(given)) // 2
    for first in range(start, len(given), WIDTH):  # the dearest part, for several years at once
        rows = minimum(count_from(first), len(given) - 1)
        years, log_terms = at(outcomes, rows), at(unknowns, rows, records.LOG_TERMS_OF_TRADE).value
        if anywhere((years.log_terms != log_terms) | (years.home_price == 0)):  # most evaluations move other unknowns
            trade.price_goods(constants, log_terms, years)
        years.closing_capital = at(given, rows).scale * exp(at(unknowns, rows, records.LOG_CAPITAL).value)
    for row in range(start, len(given)):
        law, year, last, sums = given[row], outcomes[row], outcomes[max(row - 1, 0)], households[row]
        government.set_policy(constants, law, instrument, unknowns[row, records.FISCAL_INSTRUMENT], year)
        anticipation.anticipate_tax(sums, instrument, calendar[margin + row], year)
        year.capital_loss = law.capital_loss
        year.capital = year.closing_capital / law.growth if row == 0 else last.closing_capital * (1 - law.capital_loss)
        log_capital = unknowns[max(row - 1, 0), records.LOG_CAPITAL] + law.log_capital_carried
        if row == 0 and constants.opens_from_data:
            year.capital, log_capital = constants.opening_capital, np.log(constants.opening_capital)
        pensions = sums.pensions * (1 + law.survivors + law.disability)
        anticipation.anticipate_labour(constants.capital_share, supply[row], pensions, log_capital, year)
        firms.produce(constants, law, log_capital, year)

    for row in range(start, len(given)):  # apart, so that no year waits for its output
        law, year, last, sums = given[row], outcomes[row], outcomes[max(row - 1, 0)], households[row]
        chosen, foreseen = unknowns[row, records.FISCAL_INSTRUMENT], expected[row, records.INSTRUMENT]
        pensions = sums.pensions * (1 + law.survivors + law.disability)
        firms.pay_factors(constants, law, year)
        firms.invest(constants, law, last, row == 0, year)
        firms.pay_dividends(constants, law, last, row == 0, year)
        government.spend(law, year.gdp, year)
        residuals[row, records.GOODS_MARKET] = trade.goods_market(constants, law, year)

        government.collect_taxes(law, sums, year.rental_rate * year.capital, year)
        year.instrument_yield = (year.wage_bill, year.consumption, -year.gdp, -year.gdp, -pensions, year.gdp)[
            instrument
        ]
        spread = expected[row, records.INTEREST]  # it reaches public debt as that matures (T8)
        passed_before = last.passed_on if row > 0 else constants.steady * spread
        year.passed_on = passed_before + law.debt_maturing_share * (spread - passed_before)
        year.debt_rate = law.debt_rate + expected[row, records.PREMIUM] + year.passed_on
        first_debt = constants.opening_debt if constants.opens_from_data else law.debt_target
        year.debt = first_debt * year.gdp if row == 0 else last.closing_debt
        year.closing_debt = law.scale * unknowns[row, records.DEBT]
        caution = anticipation.caution(law, instrument, foreseen) * year.instrument_yield * (chosen - foreseen)
        overfunding = year.closing_debt - year.debt - government.deficit(law, sums, year)
        residuals[row, records.GOVERNMENT_BUDGET] = (overfunding + caution) / year.gdp

    for row in range(len(given) - 1, start - 1, -1):
        residuals[row, records.INVESTMENT_CONDITION] = firms.investment_condition(constants, given, outcomes, row)
        residuals[row, records.FISCAL_POLICY] = government.fiscal_policy(exogenous, outcomes, row, inherited_adjustment)


@inner
def propose_policy(
    exogenous: Exogenous,
    has_groups: bool,
    households: np.ndarray,
    unknowns: Floats,
    outcomes: np.ndarray,
    proposed: Floats,
) -> None:
    """What households should expect next. Their lump sum is bequests [31], transfers and dividends [32] for
    each adult."""
    _, given, start, _, from_data = exogenous
    for row in range(start, len(outcomes)):
        law, year = given[row], outcomes[row]
        inherited, unit = year.gross_return * households[row].bequests, law.adults * law.productivity
        proposed[row, records.INSTRUMENT] = unknowns[row, records.FISCAL_INSTRUMENT]
        proposed[row, records.LUMP_SUM] = (inherited + year.transfers + year.dividends) / unit
        if has_groups:
            proposed[row, records.PROFITS], proposed[row, records.INHERITANCES] = (
                year.dividends / unit,
                inherited / unit,
            )
        last_premium = proposed[row - 1, records.PREMIUM] if row > 0 else 0.0
        premium = proposed[row, records.PREMIUM] = government.mean_premium(law, year, last_premium)
        if row == 0 and exogenous.constants[0].steady:  # all debt has been renewed at that premium
            proposed[row, records.PREMIUM] = premium / law.debt_maturing_share
        if from_data:
            proposed[row, records.MEAN_PENSION] = households[row].pensions / (law.pensioners * law.productivity)
            proposed[row, records.REVALUATION] = 0.0
    if from_data:
        firms.value_firm(given, start, outcomes)
        proposed[start, records.REVALUATION] = outcomes[start].revaluation / given[start].scale
