"""Prices as present values: first by year, then for one cohort by age.

A household's choices at every age are proportional to one of two powers of its marginal utility of wealth `m`,

    working_level = (m / theta) ** (-1 / sigma)     while it works
    idle_level    = (m / theta) ** (-1 / gamma)     when it does not,      gamma = 1 - theta * (1 - sigma)

The factors of proportion depend only on prices, so all the types of a cohort share them (H4), (H5).
"""

import numpy as np

from olg.households.life_cycle.records import Shape, Values
from olg.kernels import inner, kernel, unsigned


@kernel
def value_years(constants: np.ndarray, calendar: np.ndarray, start: int, years: np.ndarray) -> None:
    """Fill each year's discount factor (H2), and from the row `start` on its part of the demands (H4), (H5)."""
    sigma, theta = constants[0].risk_aversion, constants[0].consumption_weight
    gamma = 1 - theta * (1 - sigma)
    discount = 1.0
    for position in range(len(calendar)):
        prices, year = calendar[position], years[position]
        discount /= prices.gross_return
        year.row, year.discount, year.productivity = prices.row, discount, prices.productivity
        year.pension_index, year.pension_factor = prices.pension_index, prices.pension_factor
        if prices.row < start:
            continue
        year.goods_value = discount * prices.consumer_price
        year.asset_value = discount * prices.gross_return
        year.wage_value = discount * prices.net_wage_share
        year.pension_value = discount * prices.pension_index * prices.pension_factor
        year.lump_sum_value = discount * prices.lump_sum
        log_cost = np.log(year.goods_value)
        leisure_per_good = (1 - theta) * prices.consumer_price / (theta * prices.net_wage_share * prices.productivity)
        year.leisure_scale = np.exp((gamma * np.log(leisure_per_good) - log_cost) / sigma)
        year.idle_value = np.exp(log_cost * (1 - 1 / gamma))
        if position > 0:
            _mark_turns(years[position - 1], year)


@inner
def _mark_turns(year: np.record, next_year: np.record) -> None:
    """A pensioner's wants grow faster than any mix of pension and lump sum while idle patience grows by more than
    `early_turn`, and more slowly once it grows by less than `late_turn` (H9). Without positive incomes neither is
    known."""
    year.early_turn, year.late_turn = np.inf, -np.inf
    if year.lump_sum_value > 0 and year.pension_value > 0:
        wants = next_year.idle_value / year.idle_value
        lump_sum, pension = next_year.lump_sum_value / year.lump_sum_value, next_year.pension_value / year.pension_value
        year.early_turn, year.late_turn = max(lump_sum, pension) / wants, min(lump_sum, pension) / wants


@inner
def price_life(
    constants: np.record, cohort: np.record, career: np.ndarray, years: np.ndarray, values: Values, prices: np.ndarray
) -> Shape:
    """Fill a cohort's `prices` by age, with the sums from each age on that a budget needs (H7).

    `years` are those of its life. Pensions are counted in units of the pension index.
    """
    sigma, theta = constants.risk_aversion, constants.consumption_weight
    ages, first_age, work_end = len(career), cohort.first_age, cohort.work_end
    idle_cost = income = annuity = 0.0
    save_until, spend_from, later_patience = ages - 1, ages - 1, 0.0
    for age in range(ages - 1, max(first_age, work_end) - 1, -1):
        at = unsigned(age)
        year, now, patience = years[at], prices[at], career[at].idle_patience
        cost = year.idle_value * patience  # at a unit level (H5)
        idle_cost += cost
        income += year.lump_sum_value
        annuity += year.pension_value
        if later_patience < year.early_turn * patience:
            save_until = age
        if spend_from == age + 1 and later_patience <= year.late_turn * patience:
            spend_from = age
        later_patience = patience
        now.idle_cost, now.idle_cost_on, now.income_on, now.annuity_on = cost, idle_cost, income, annuity
        now.work_cost_on = now.accrual_on = now.accrual_lost_on = 0.0

    spending_per_leisure, per_index = 1 / (1 - theta), 1 / years[cohort.first_pension_age].pension_index
    work_cost = accrual = accrual_lost = 0.0
    for age in range(work_end - 1, first_age - 1, -1):
        at = unsigned(age)
        year, now, plan = years[at], prices[at], career[at]
        row, working = unsigned(year.row), plan.working
        wage = values.wages[row, at] * year.productivity
        leisure = year.leisure_scale * plan.working_patience * values.wage_powers[row, at]  # at a unit level (H4)
        time_value = working * year.wage_value * wage
        cost, earned = year.idle_value * plan.idle_patience, plan.accrual * wage * per_index
        idle_cost += (1 - working) * cost
        annuity += (1 - working) * year.pension_value
        income += year.lump_sum_value + time_value
        work_cost += time_value * leisure * spending_per_leisure
        accrual += earned
        accrual_lost += earned * leisure
        now.idle_cost_on, now.income_on, now.annuity_on = idle_cost, income, annuity
        now.work_cost_on, now.accrual_on, now.accrual_lost_on = work_cost, accrual, accrual_lost
        now.idle_cost, now.leisure, now.time_value = working * cost, leisure, time_value
        now.accrual, now.wage = earned, wage

    highest = 0.0
    for age in range(first_age, work_end):
        now = prices[unsigned(age)]
        highest = now.highest_leisure = max(highest, now.leisure)
    spend_from = max(spend_from, cohort.limit_from)
    power = sigma / (1 - theta * (1 - sigma))
    save_until = min(save_until, spend_from)
    return Shape(first_age, work_end, cohort.limit_from, save_until, spend_from, power, spending_per_leisure)
