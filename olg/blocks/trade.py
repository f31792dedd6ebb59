"""Home and foreign goods: their prices in consumption goods, and the demand for the home one."""

import numpy as np

from olg.kernels import inlined
from olg.lanes import Lanes, exp, log


@inlined
def price_index(log_terms_of_trade: Lanes, home_weight: float, elasticity: float) -> tuple[Lanes, Lanes]:
    """A basket's log price over the foreign good's [11], [21], and the share spent on home goods [9], [22]."""
    if abs(elasticity - 1) < 1e-9:
        return home_weight * log_terms_of_trade, home_weight + 0 * log_terms_of_trade  # in each lane
    home = home_weight * exp((1 - elasticity) * log_terms_of_trade)
    return log(home + 1 - home_weight) / (1 - elasticity), home / (home + 1 - home_weight)


@inlined
def price_goods(constants: np.record, log_terms: Lanes, year: np.record) -> None:
    """Prices, with consumption as the numeraire, and the exports that they win for a unit of foreign demand [29]."""
    log_basket, year.home_share = price_index(
        log_terms, constants.home_share_consumption, constants.consumption_elasticity
    )
    log_investment_basket, year.home_investment_share = price_index(
        log_terms, constants.home_share_investment, constants.investment_elasticity
    )
    year.log_terms, year.log_home_price = log_terms, log_terms - log_basket
    year.home_price = exp(year.log_home_price)
    year.investment_price = exp(log_investment_basket - log_basket)
    year.foreign_sales = exp(-constants.export_elasticity * log_terms)


@inlined
def goods_market(constants: np.record, law: np.record, year: np.record) -> float:
    """The supply of home goods less the demand for them, over GDP [37]. A closed economy has one good."""
    if constants.closed:
        return year.log_terms
    year.exports = law.foreign_demand * law.scale * year.foreign_sales
    consumed = year.home_share * (year.consumption + year.government_consumption)
    invested = year.home_investment_share * year.investment_spending
    return 1 - (consumed + invested + year.home_price * year.exports) / year.gdp
