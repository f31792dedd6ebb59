"""Prices as present values: first by year, then for each cohort by age.

A household's choices at every age are proportional to one of two powers of its marginal utility of wealth `m`,

    work_level = (m / theta) ** (-1 / sigma)     while it works
    level      = (m / theta) ** (-1 / gamma)     when it does not,      gamma = 1 - theta * (1 - sigma)

The factors of proportion depend only on prices, so all the types of a cohort share them (H4), (H5).
"""

import numpy as np

from olg.households.closed_form.cohorts import add_lanes, fetch_wages, solve_block
from olg.households.closed_form.records import YEAR_FIELDS, Population, Shape, Workspace
from olg.kernels import inner, kernel, record_type
from olg.lanes import WIDTH, at, exp, filled, highest, lowest, maximum, minimum, where
from olg_support.arrays import Floats

# `idle_value` is what the idle spend, and `leisure_scale` a factor of leisure, at unit level and patience.
YEAR = record_type(YEAR_FIELDS, "idle_value leisure_scale productivity late_turn early_turn")


@inner
def value_years(constants: np.ndarray, calendar: np.ndarray, start: int, years: np.ndarray) -> None:
    """Fill each year's discount factor (H2), and from the row `start` on its part of the demands (H4), (H5)."""
    sigma, theta = constants[0].risk_aversion, constants[0].consumption_weight
    gamma = 1 - theta * (1 - sigma)
    discount = 1.0
    for position in range(len(calendar)):
        prices, year = calendar[position], years[position]
        discount /= prices.gross_return
        year.discount, year.productivity, year.pension_index = discount, prices.productivity, prices.pension_index
        if prices.row < start:
            continue
        year.goods_value = discount * prices.consumer_price
        year.asset_value = discount * prices.gross_return
        year.wage_value = discount * prices.net_wage_share * prices.productivity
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
def _price_lives(
    constants: np.record, population: Population, years: np.ndarray, block: int, prices: np.ndarray
) -> Shape:
    """Fill a block's `prices` by age. Pension rights are counted in units of the pension index."""
    sigma, theta = constants.risk_aversion, constants.consumption_weight
    ages, cohort, power = len(prices) - 1, at(population.cohorts, block), (1 - theta * (1 - sigma)) / sigma
    first_age, work_end, limit_from = cohort.first_age, cohort.work_end, cohort.limit_from
    some_retired, all_retired = lowest(work_end), highest(work_end)
    per_index, goods_per_leisure = 1 / at(years, cohort.first_pension_age).pension_index, theta / (1 - theta)
    cost = income = annuity = work_cost = accrual = accrual_lost = highest_leisure = later_patience = filled(0)
    save_until = spend_from = filled(ages - 1)
    for age in range(ages - 1, lowest(first_age) - 1, -1):
        year, now, patience = at(years, age), at(prices, age), at(population.patience, block, age).value
        idle_cost, retired = year.idle_value * patience, filled(1)  # (H5)
        if age >= some_retired:
            is_retired = age >= work_end
            save_until = where(is_retired & (later_patience < year.early_turn * patience), age, save_until)
            is_late = is_retired & (spend_from == age + 1) & (later_patience <= year.late_turn * patience)
            spend_from, later_patience = where(is_late, age, spend_from), patience
        if age < all_retired:
            career = at(population.careers, block, age)
            working, wage, dearness = career.working, exp(now.wage), exp(-power * now.wage)
            leisure = year.leisure_scale * at(population.work_patience, block, age).value * dearness  # (H4)
            leisure, hour_value, wage = where(working > 0, leisure, 0), year.wage_value * wage, wage * year.productivity
            earned, time_value, retired = career.accrual * wage * per_index, working * hour_value, 1 - working
            now.full_hours, now.hours_lost, now.hour_value, now.wage = working, working * leisure, hour_value, wage
            now.work_spending, now.corner_cost = goods_per_leisure * time_value * leisure, working * idle_cost
            now.accrual, now.accrual_lost = earned, earned * leisure
            income, work_cost = income + time_value, work_cost + (1 + goods_per_leisure) * time_value * leisure
            accrual, accrual_lost = accrual + earned, accrual_lost + earned * leisure
            highest_leisure = maximum(leisure, highest_leisure)
        now.cost, now.annuity = retired * idle_cost, retired * year.pension_value
        now.unearned, now.payout = year.lump_sum_value, retired
        cost, income, annuity = cost + now.cost, income + now.unearned, annuity + now.annuity
        now.cost_on, now.income_on, now.annuity_on = cost, income, annuity
        now.work_cost_on, now.accrual_on, now.accrual_lost_on = work_cost, accrual, accrual_lost

    spend_from = maximum(spend_from, limit_from)
    return Shape(
        first_age, work_end, limit_from, maximum(minimum(save_until, spend_from), limit_from), spend_from,
        highest_leisure, where(highest_leisure > 0, 0.7 / highest_leisure, 1), at(years, first_age).asset_value,
        filled(0), per_index, power, -power, True,
    )  # fmt: skip


@kernel
def solve_cohorts(constants: np.ndarray, calendar: np.ndarray, log_wages: Floats, space: Workspace) -> None:
    population, scratch = space.population, space.scratch
    value_years(constants, calendar, space.start, space.years)
    for block in range(len(population.cohorts)):
        first = population.first + block * WIDTH
        fetch_wages(log_wages, first, scratch.prices)
        shape = _price_lives(constants[0], population, space.sliding_years[first:], block, scratch.prices)
        solve_block(population, space.sliding_years[first:], log_wages[:0], block, shape, space.output, scratch)
    add_lanes(space.output, space.years, space.start)
