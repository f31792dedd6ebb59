"""The markets of a textbook economy: one good, capital that households own and that costs nothing to adjust, and a
flat pension that contributions pay for in every period. The code cites docs/textbook.md."""

import numpy as np

from olg.blocks import anticipation, firms, government, records
from olg.economy.records import Exogenous
from olg.kernels import inlined, inner
from olg_support.arrays import Floats


@inlined
def _capital_market(exogenous: Exogenous, expected: Floats, sums: np.record, outcomes: np.ndarray, row: int) -> float:
    """Saving meets capital and public debt, or else capital earns the world's rate and the premium (B3)."""
    later = min(row + 1, len(outcomes) - 1)
    law, year, then = exogenous.given[later], outcomes[row], outcomes[later]
    if later == row:  # at the horizon, capital grows with the economy
        return np.log(year.closing_capital / (law.growth * year.capital))
    spread = then.interest_rate - law.interest_rate
    saving = sums.saving * (1 + anticipation.SAVING_RESPONSE * (spread - expected[later, records.INTEREST]))
    abroad = (saving - sums.authority_debt - year.closing_debt - year.closing_capital) / then.gdp
    if exogenous.constants[0].closed:
        return abroad
    return spread + law.foreign_debt_premium * (abroad - law.neutral_foreign_assets)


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
    """As `markets.evaluate`. Row 0 opens on a balanced path."""
    constants, (_, given, start, instrument, _) = exogenous.constants[0], exogenous
    margin = (len(calendar) - len(given)) // 2
    for row in range(start, len(given)):
        law, year, last, sums = given[row], outcomes[row], outcomes[max(row - 1, 0)], households[row]
        chosen, foreseen = unknowns[row, records.FISCAL_INSTRUMENT], expected[row, records.INSTRUMENT]
        government.set_policy(constants, law, instrument, chosen, year)
        year.social_security_tax = calendar[margin + row].contribution_rate
        anticipation.anticipate_tax(sums, instrument, calendar[margin + row], year)
        year.home_price = year.investment_price = year.capital_value = year.dividend_value = 1.0
        residuals[row, records.GOODS_MARKET] = unknowns[row, records.LOG_TERMS_OF_TRADE]

        year.closing_capital = year.closing_firm_value = law.scale * np.exp(unknowns[row, records.LOG_CAPITAL])
        year.capital = year.firm_value = year.closing_capital / law.growth if row == 0 else last.closing_capital
        log_capital = unknowns[max(row - 1, 0), records.LOG_CAPITAL] + law.log_capital_carried
        anticipation.anticipate_labour(constants.capital_share, supply[row], sums.pensions, log_capital, year)
        firms.produce(constants, law, log_capital, year)
        firms.pay_factors(constants, law, year)
        year.interest_rate = year.debt_rate = year.rental_rate - law.depreciation  # (B1)
        year.investment = year.investment_spending = year.closing_capital - (1 - law.depreciation) * year.capital
        year.dividends = firms.monopoly_profits(law, year)

        gdp = government.reference_gdp(exogenous, outcomes, row)
        government.spend(law, gdp, year)
        year.social_security_tax = law.social_security_tax + year.pensions / year.wage_bill  # (B2)
        government.collect_taxes(law, sums, 0.0, year)
        taxed = year.wage_bill + law.income_tax_link * year.interest_rate * sums.assets
        year.instrument_yield = (taxed, year.consumption, -gdp, -gdp, -sums.pensions, gdp)[instrument]
        year.debt = law.debt_target * gdp if row == 0 else last.closing_debt
        year.closing_debt = law.scale * unknowns[row, records.DEBT]
        caution = anticipation.caution(law, instrument, foreseen) * year.instrument_yield * (chosen - foreseen)
        overfunding = year.closing_debt - year.debt - government.deficit(law, sums, year)
        residuals[row, records.GOVERNMENT_BUDGET] = (overfunding + caution) / year.gdp

    for row in range(start, len(given)):
        residuals[row, records.INVESTMENT_CONDITION] = _capital_market(
            exogenous, expected, households[row], outcomes, row
        )
        residuals[row, records.FISCAL_POLICY] = government.fiscal_policy(exogenous, outcomes, row, inherited_adjustment)


@inner
def propose_rates(exogenous: Exogenous, outcomes: np.ndarray, proposed: Floats) -> None:
    """The interest rate, contributions, and the pension, which follows last period's earnings (B2)."""
    given = exogenous.given
    for row in range(exogenous.start, len(given)):
        law, year, earlier = given[row], outcomes[row], max(row - 1, 0)
        proposed[row, records.INTEREST] = year.interest_rate - law.interest_rate
        proposed[row, records.CONTRIBUTIONS] = year.social_security_tax - law.social_security_tax
        earnings = outcomes[earlier].wage_bill / (given[earlier].workers * given[earlier].productivity)
        proposed[row, records.MEAN_PENSION] = law.replacement_rate * earnings
        proposed[row, records.PREMIUM] = 0.0
