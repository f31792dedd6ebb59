"""The unknowns and outcomes that the blocks exchange. Each array has a row for each year."""

from olg.kernels import record_type

# What households expect: a column for the log wage of each skill at each working age, and then these. Wages, the lump
# sum and the mean old-age pension are divided by productivity. REVALUATION, over `scale`, is zero except with news.
# PREMIUM is the part of the mean rate on public debt that its size has caused.
# INTEREST and CONTRIBUTIONS are two rates less their planned paths. PROFITS and INHERITANCES are parts of the lump sum.
PRICES_BESIDE_WAGES = 10
INTEREST, CONTRIBUTIONS, PROFITS, INHERITANCES = range(-10, -6)
REVALUATION, PREMIUM, MEAN_PENSION, INSTRUMENT, LUMP_SUM, LOG_MEAN_WAGE = range(-6, 0)
# The unknowns of the firms, the goods market and the government. Capital and debt close the year, over `scale`.
MACRO_UNKNOWNS = 4
LOG_CAPITAL, LOG_TERMS_OF_TRADE, FISCAL_INSTRUMENT, DEBT = range(MACRO_UNKNOWNS)

# Their conditions, each in the place of the unknown that it mainly settles.
INVESTMENT_CONDITION, GOODS_MARKET, FISCAL_POLICY, GOVERNMENT_BUDGET = range(MACRO_UNKNOWNS)

# The labour aggregate as the households left it, its `elasticity` to the wage, and the change still `pending` from
# the gaps between the ages' wages.
LABOUR_SUPPLY = record_type("log_labour log_wage log_labour_share hours elasticity pending")

OUTCOME = record_type(
    # firms
    "capital closing_capital capital_loss log_labour output gdp rental_rate wage_bill investment investment_growth",
    "investment_spending firm_dividends dividend_change dividend_cost dividends dividend_value capital_value",
    "firm_value closing_firm_value revaluation",
    # trade
    "log_terms home_price log_home_price investment_price home_share home_investment_share foreign_sales exports",
    # the government
    "labour_tax consumption_tax transfer_share government_share pension_factor adjustment instrument_yield",
    "consumer_price net_wage_share gross_return government_consumption transfers pensions taxes debt closing_debt",
    "debt_rate passed_on interest_rate capital_tax social_security_tax",
    # the households' anticipated response
    "consumption labour_change wage_change tax_wedge_change",
)
