"""The record types that the kernels exchange. Named fields keep the equations readable at no cost in speed."""

import numpy as np


def _record(floats: str, integers: str = "") -> np.dtype:
    columns = [(name, np.float64) for name in floats.split()] + [(name, np.int64) for name in integers.split()]
    return np.dtype(columns, align=True)


# The structural parameters, under their names in `Parameters`.
CONSTANTS = _record(
    """risk_aversion consumption_weight discount_factor capital_share home_share_consumption home_share_investment
    consumption_elasticity investment_elasticity export_elasticity investment_adjustment_cost dividend_adjustment_cost
    rule_reversion rule_debt_response productivity_growth"""
)

# One year's exogenous values. `scale` is productivity times population, and `growth` its ratio to last year's.
# `log_capital_carried` turns last year's LOG_CAPITAL into this year's log of opening capital over productivity.
GIVEN = _record(
    """interest_rate productivity_growth depreciation product_markup labour_markup foreign_demand government_consumption
    transfers consumption_tax social_security_tax capital_tax labour_tax debt_target replacement_rate pension_factor
    retirement_age pension_window trend_indexation wage_indexation government_consumption_per_head transfers_per_head
    productivity population adults scale growth capital_loss log_capital_carried""",
    "fiscal_mode",
)
HOLD, RULE, DEBT_TARGET, SAME_AS_NEXT_YEAR = range(4)  # fiscal_mode
LABOUR_TAX, CONSUMPTION_TAX, TRANSFERS, GOVERNMENT_CONSUMPTION, PENSION_FACTOR = range(5)  # as in INSTRUMENTS

# What households take as given: a row for each year, with a column for each working age's log wage and then these.
# Wages and the lump sum (bequests with interest, transfers and dividends) are divided by productivity.
INSTRUMENT, LUMP_SUM, LOG_MEAN_WAGE = -3, -2, -1
PRICES_BESIDE_WAGES = 3

# A year as households see it. The calendar runs from a lifetime before the first year to a lifetime after the last.
# The fields ending in _value are present values: of the lump sum, of an indexed unit of pension, of the net wage for a
# unit wage over productivity, and of spending at a unit idle level. `..._turn` are explained where they are filled.
CALENDAR = _record(
    """discount gross_return consumer_price productivity pension_index pension_factor leisure_scale
    lump_sum_value pension_value wage_value idle_value late_turn early_turn""",
    "row",
)

# The shares of a cohort's entrants that are present at an age, and that died at the end of the year before.
PRESENCE = _record("present died")

# What else prices cannot change about a cohort at one age.
CAREER = _record("working_patience idle_patience working accrual")

# Ages count from the first adult one. Work ends before `work_end`; assets may not be negative from `limit_from` on.
COHORT = _record("", "first_age first_pension_age work_end limit_from")

# A cohort's prices at one age, as present values. The fields ending in _on are sums over this age and all later ones.
AGE_PRICES = _record(
    """idle_cost_on income_on annuity_on work_cost_on accrual_on accrual_lost_on
    idle_cost leisure time_value accrual wage highest_leisure"""
)

# Ages over which no borrowing limit binds, so that one marginal utility rules them.
SPELL = _record("working_level idle_level", "end")

# One type of one cohort: its entrants, its assets and pension rights at the start, and its plan in the last sweep
# (zero before the first), which is the next sweep's first guess.
HOUSEHOLD = _record("mass assets rights working_level idle_level", "first_end second_end")

# The changes, from one age to the one before, in sums over a cohort's households; and those sums at the hours corner.
TALLY = _record(
    "mass working_level idle_level spent_mass spent_pension corner_mass corner_working_level corner_idle_level"
)

# What a cohort's households do at one age. Spending and assets are present values; the pension is before indexation.
FLOWS = _record("hours free_leisure spending pension assets")

# Sums over all households in one year. `pensions` are before the pension factor; `saving` is closing assets.
HOUSEHOLD_SUMS = _record("consumption pensions assets bequests saving debt_relief relieved destitute")

# The labour market as the households left it, and how it responds to the wage.
LABOUR_SUPPLY = _record("log_labour log_wage log_labour_share hours elasticity pending")

# The unknowns of the firms, the goods market and the government. Capital and debt close the year, over `scale`.
LOG_CAPITAL, LOG_TERMS_OF_TRADE, FISCAL_INSTRUMENT, DEBT = range(4)
MACRO_UNKNOWNS = 4

# One year's outcomes.
OUTCOME = _record(
    """capital closing_capital debt closing_debt home_price investment_price log_labour output gdp
    rental_rate wage_bill investment investment_growth investment_spending firm_dividends dividend_change dividend_cost
    dividend_value capital_value exports consumption government_consumption transfers pensions dividends
    labour_tax consumption_tax transfer_share government_share pension_factor adjustment instrument_yield
    foreign_sales home_share home_investment_share log_home_price priced_at
    labour_change wage_change tax_wedge_change capital_loss"""
)
