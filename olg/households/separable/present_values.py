"""Prices as present values: first by year, then for each cohort by age.

Spending at every age is proportional to one power of the marginal utility of wealth `m`, and hours to another (S1):

    level = m ** (-1 / sigma)        work_level = m ** phi

Hours rise with the work level, so the hours and accrual that it loses are negative.
"""

import numpy as np

from olg.economy.parameters import USUAL_HOURS
from olg.households.closed_form.cohorts import add_lanes, fetch_wages, solve_block
from olg.households.closed_form.records import YEAR_FIELDS, Population, Shape, Workspace
from olg.kernels import inner, kernel, record_type, unsigned
from olg.lanes import WIDTH, at, exp, filled, highest, lowest, maximum, minimum, where
from olg_support.arrays import Floats

# `benefit_value` is that of a unit of `Setting.benefits`. `spending` and `hours` are the year's factors in (S1), and
# `award` turns a record into indexed pension.
YEAR = record_type(YEAR_FIELDS, "benefit_value spending hours award")

# A cohort at one age: the share who draw a first pension times their replacement rate, and its `Setting.benefits`.
PENSIONS = record_type("award benefits")


@kernel
def plan_pensions(given: np.ndarray, drawing: Floats, benefits: Floats, first: int, pensions: np.ndarray) -> None:
    """Fill `pensions` by [cohort - first, age]. Years outside the paths repeat the nearest."""
    for index in range(len(pensions)):
        drawn = 0.0
        for age in range(unsigned(pensions.shape[1])):
            row = unsigned(min(max(first + index + np.intp(age) + 1 - pensions.shape[1], 0), len(given) - 1))
            now, before, drawn = pensions[index, age], drawn, drawing[first + index, age]
            now.award, now.benefits = (drawn - before) * given[row].replacement_rate, benefits[row, age]


@inner
def value_years(constants: np.ndarray, calendar: np.ndarray, years: np.ndarray) -> None:
    """Fill each year's present values (H2), and its factors in the demands (S1)."""
    sigma, phi = constants[0].risk_aversion, constants[0].frisch_elasticity
    discount = 1.0
    for position in range(len(calendar)):
        prices, year = calendar[position], years[position]
        discount /= prices.gross_return
        year.discount, year.pension_index = discount, prices.pension_index
        year.goods_value = discount * prices.consumer_price
        year.asset_value = discount * prices.gross_return
        year.wage_value = discount * prices.net_wage_share * prices.productivity
        year.pension_value = discount * prices.pension_factor * prices.pension_index
        year.benefit_value = discount * prices.pension_factor * prices.mean_pension
        year.lump_sum_value = discount * prices.lump_sum
        year.award = prices.productivity / prices.pension_index
        disutility = constants[0].work_disutility * prices.productivity ** (1 - sigma)
        year.spending = year.goods_value * (prices.taste / year.goods_value) ** (1 / sigma)
        year.hours = USUAL_HOURS * (year.wage_value / disutility) ** phi


@inner
def _price_lives(
    constants: np.record, population: Population, years: np.ndarray, gain: float, block: int, prices: np.ndarray
) -> Shape:
    """Fill a block's `prices` by age. Pension rights are the record of earnings over productivity."""
    ages, cohort, payout = len(prices) - 1, at(population.cohorts, block), filled(0)
    first_age, work_end, limit_from = cohort.first_age, cohort.work_end, cohort.limit_from
    for age in range(ages):
        payout += at(population.pensions, block, age).award * at(years, age).award
        at(prices, age).payout = payout

    cost = income = annuity = work_cost = accrual_lost = filled(0)
    search_from = spend_from = filled(ages)
    some_retired, all_retired = lowest(work_end), highest(work_end)
    for age in range(ages - 1, lowest(first_age) - 1, -1):
        year, now, later = at(years, age), at(prices, age), at(prices, age + 1)
        now.cost, now.annuity = (
            year.spending * at(population.patience, block, age).value,
            year.pension_value * now.payout,
        )
        now.unearned = year.lump_sum_value + year.benefit_value * at(population.pensions, block, age).benefits
        if age >= some_retired:
            against_income = later.cost * now.unearned - later.unearned * now.cost
            against_pension = later.cost * now.annuity - later.annuity * now.cost
            saves = (now.unearned > 0) & (against_income > 0) & (against_pension >= 0)
            spends = (now.unearned > 0) & (against_income <= 0) & (against_pension <= 0)
            search_from = where((age >= work_end) & ~saves, age, search_from)
            spend_from = where((age >= work_end) & (spend_from == age + 1) & spends, age, spend_from)
        if age < all_retired:
            career = at(population.careers, block, age)
            wage, power = exp(now.wage), exp(constants.frisch_elasticity * now.wage)
            hours = year.hours * career.working * at(population.work_patience, block, age).value * power
            hours = where(career.working > 0, hours, 0)
            now.hours_lost, now.hour_value, now.wage = -hours, year.wage_value * wage, wage
            now.accrual_lost = -hours * wage * career.accrual
            work_cost, accrual_lost = work_cost - hours * now.hour_value, accrual_lost + now.accrual_lost
        cost, income, annuity = cost + now.cost, income + now.unearned, annuity + now.annuity
        now.cost_on, now.income_on, now.annuity_on = cost, income, annuity
        now.work_cost_on, now.accrual_lost_on = work_cost, accrual_lost

    spend_from, first, phi = maximum(spend_from, limit_from), at(years, first_age), constants.frisch_elasticity
    return Shape(
        first_age, work_end, limit_from, maximum(minimum(search_from, spend_from), limit_from), spend_from, filled(0),
        filled(1), first.asset_value, first.discount * gain, filled(1), -constants.risk_aversion * phi, phi, False,
    )  # fmt: skip


@kernel
def solve_cohorts(
    gaps: Floats, gain: float, constants: np.ndarray, calendar: np.ndarray, log_wages: Floats,
    space: Workspace,
) -> None:  # fmt: skip
    """`gain` is paid in the first year on a unit of positive assets."""
    population, scratch = space.population, space.scratch
    value_years(constants, calendar, space.years)
    for block in range(len(population.cohorts)):
        first = population.first + block * WIDTH
        fetch_wages(log_wages, first, scratch.prices)
        shape = _price_lives(constants[0], population, space.sliding_years[first:], gain, block, scratch.prices)
        solve_block(population, space.sliding_years[first:], gaps, block, shape, space.output, scratch)
    add_lanes(space.output, space.years, space.start)
