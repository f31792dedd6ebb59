"""All households at given prices: their sums for a sweep of the solver, or their lives one by one for the result."""

import numpy as np

from olg.kernels.decorators import inlined, kernel
from olg.kernels.life_cycle import debt_written_off, plan_life, price_life
from olg.kernels.records import (
    CONSUMPTION_TAX,
    INSTRUMENT,
    LABOUR_TAX,
    LOG_MEAN_WAGE,
    LUMP_SUM,
    PENSION_FACTOR,
)
from olg_support.arrays import Floats

LIFE_ENTRIES = 5
CONSUMPTION, HOURS, EARNINGS, PENSION, ASSETS = range(LIFE_ENTRIES)  # the second axis of `lives`


@kernel
def fill_calendar(
    constants: np.record, given: np.ndarray, prices: Floats, instrument: int, start: int, calendar: np.ndarray
) -> None:
    """Lay out the years as households see them. Outside the paths, the nearest year's prices grow at its rate.

    Rows before `start` are past, and only their pension index matters.
    """
    sigma, theta = constants.risk_aversion, constants.consumption_weight
    gamma = 1 - theta * (1 - sigma)
    years = len(given)
    margin = (len(calendar) - years) // 2
    log_trend = np.log1p(constants.productivity_growth)
    discount, log_index = 1.0, 0.0
    for position in range(len(calendar)):
        row = min(max(position - margin, 0), years - 1)
        year, law = calendar[position], given[row]
        outside = position - margin - row
        year.row = row
        year.gross_return = 1 + law.interest_rate * (1 - law.capital_tax)
        discount /= year.gross_return
        year.discount = discount
        year.productivity = law.productivity * (1 + law.productivity_growth) ** outside
        wage_growth = np.log1p(law.productivity_growth) if law.wage_indexation != 0 else 0.0
        if outside == 0 and row > 0:
            wage_growth += prices[row, LOG_MEAN_WAGE] - prices[row - 1, LOG_MEAN_WAGE]
        log_index += law.trend_indexation * log_trend + law.wage_indexation * wage_growth
        year.pension_index = np.exp(log_index)
        if row < start:
            continue
        chosen = prices[row, INSTRUMENT]
        year.consumer_price = 1 + (chosen if instrument == CONSUMPTION_TAX else law.consumption_tax)
        year.kept_share = 1 - law.social_security_tax - (chosen if instrument == LABOUR_TAX else law.labour_tax)
        year.pension_factor = chosen if instrument == PENSION_FACTOR else law.pension_factor
        year.lump_sum = prices[row, LUMP_SUM] * year.productivity
        log_cost = np.log(year.consumer_price * discount)
        leisure_per_good = (1 - theta) * year.consumer_price / (theta * year.kept_share * year.productivity)
        year.leisure_scale = np.exp((gamma * np.log(leisure_per_good) - log_cost) / sigma)
        year.idle_scale = np.exp(-log_cost / gamma)


@inlined
def _first_guess(prices: np.ndarray, cohort: np.record, power: float, spells: np.ndarray) -> None:
    """Start every cohort afresh, so that its result does not depend on which cohort the thread solved before."""
    first = prices[cohort.first_age]
    spells[0].working_level = 0.6 / first.leisure if cohort.first_age < cohort.work_end else 1.0
    spells[0].idle_level = spells[0].working_level ** power
    for spell in range(len(spells)):
        spells[spell].end = 0 if cohort.limit_from < cohort.work_end else len(spells) - 1


@inlined
def _add_life(
    prices: np.ndarray, work_end: int, age: int, spells: np.ndarray, count: int, pension: float, mass: float,
    tally: np.ndarray,
) -> None:  # fmt: skip
    """Enter `mass` households in the tally, touching only the ages at which something changes."""
    tally[age].mass -= mass
    for index in range(count):
        spell = spells[index]
        working_level, idle_level = mass * spell.working_level, mass * spell.idle_level
        tally[spell.end].working_level += working_level
        tally[spell.end].idle_level += idle_level
        tally[age].working_level -= working_level
        tally[age].idle_level -= idle_level
        for corner_age in range(min(spell.end, work_end) - 1, age - 1, -1):
            if spell.working_level * prices[corner_age].highest_leisure < 1:
                break
            if spell.working_level * prices[corner_age].leisure >= 1:
                tally[corner_age].corner_mass += mass
                tally[corner_age].corner_working_level += working_level
                tally[corner_age].corner_idle_level += idle_level
        age = spell.end
    tally[age].spent_mass -= mass
    tally[age].spent_pension -= mass * pension


@kernel
def _unroll(
    prices: np.ndarray, cohort: np.record, career: np.ndarray, calendar: np.ndarray, consumption_weight: float,
    first_age: int, mass: float, pensions: float, tally: np.ndarray,
) -> None:  # fmt: skip
    """Turn the tally of `mass` households into flows and assets by age, from death backwards, and clear it."""
    goods_per_leisure = consumption_weight / (1 - consumption_weight)
    spent_mass, spent_pension = mass, pensions
    working_level = idle_level = assets = 0.0
    for age in range(len(career) - 1, first_age - 2, -1):
        later = tally[age + 1]
        mass += later.mass
        working_level += later.working_level
        idle_level += later.idle_level
        spent_mass += later.spent_mass
        spent_pension += later.spent_pension
        later.mass = later.working_level = later.idle_level = later.spent_mass = later.spent_pension = 0.0
        if age < first_age:
            break
        year, now, flows, working = calendar[age], prices[age], tally[age], career[age].working
        spending = year.consumer_price * now.idle_consumption * idle_level * (1 - working)
        flows.pension = pensions * now.pension
        income = mass * year.lump_sum + flows.pension * year.pension_factor
        if age < cohort.work_end:
            leisure = now.leisure * (working_level - flows.corner_working_level)
            at_work = mass - flows.corner_mass
            flows.free_leisure = working * leisure if at_work > 1e-12 * mass else 0.0
            flows.hours = working * max(at_work - leisure, 0.0) if at_work > 1e-12 * mass else 0.0
            spending += goods_per_leisure * year.kept_share * now.wage * flows.free_leisure
            spending += year.consumer_price * now.idle_consumption * flows.corner_idle_level * working
            income += year.kept_share * now.wage * flows.hours
            flows.corner_mass = flows.corner_working_level = flows.corner_idle_level = 0.0
        else:
            flows.free_leisure = flows.hours = 0.0
            spending += spent_mass * year.lump_sum + spent_pension * now.pension * year.pension_factor
        assets = (assets + spending - income) * (1 / year.gross_return)
        flows.consumption, flows.assets = spending / year.consumer_price, assets


@kernel
def solve_cohorts(
    constants: np.record,
    cohorts: np.ndarray,
    careers: np.ndarray,
    entrants: Floats,
    opening_assets: Floats,
    opening_rights: Floats,
    calendar: np.ndarray,
    wages: Floats,
    wage_powers: Floats,
    first_cohort: int,
    last_cohort: int,
    sums: np.ndarray,
    hours: Floats,
    free_leisure: Floats,
    lives: Floats,
    prices: np.ndarray,
    tally: np.ndarray,
    spells: np.ndarray,
) -> None:
    """Solve the households of cohorts `first_cohort` to `last_cohort - 1`.

    If `lives` is empty, add them to `sums` by year and fill `hours` and `free_leisure` (of those not at the corner) by
    year and age. Otherwise fill `lives[cohort - first_cohort, :, type, age]` and nothing else. The last three
    arguments are zeroed scratch space with an entry for each age and one more.
    """
    sigma, theta = constants.risk_aversion, constants.consumption_weight
    power, spending_per_leisure = sigma / (1 - theta * (1 - sigma)), 1 / (1 - theta)
    ages, years, one_by_one = careers.shape[1], len(sums), lives.size > 0
    for index in range(first_cohort, last_cohort):
        cohort, career, lifetime = cohorts[index], careers[index], calendar[index : index + ages]
        spend_from = price_life(cohort, career, lifetime, wages, wage_powers, theta, prices)
        _first_guess(prices, cohort, power, spells)
        opening = lifetime[cohort.first_age]
        total_mass = total_pensions = total_assets = relief = relieved = destitute = 0.0
        for kind in range(entrants.shape[1]):
            mass = entrants[index, kind]
            if mass == 0:
                continue
            age, assets = max(kind, cohort.first_age), opening_assets[index, kind]
            wealth, rights = assets * opening.gross_return * opening.discount, opening_rights[index, kind]
            if wealth < 0:
                written_off = debt_written_off(prices, cohort, age, wealth, rights)
                wealth += written_off
                relief += mass * written_off / opening.discount
                relieved += mass if written_off > 0 else 0.0
            count, pension, feasible = plan_life(
                prices, cohort, spend_from, age, wealth, rights, power, spending_per_leisure, spells
            )
            _add_life(prices, cohort.work_end, age, spells, count, pension, 1.0 if one_by_one else mass, tally)
            if one_by_one:
                _unroll(prices, cohort, career, lifetime, theta, age, 1.0, pension, tally)
                tally[age].assets = assets
                _copy_life(prices, tally, lifetime, age, lives[index - first_cohort], kind)
            total_mass += mass
            total_pensions += mass * pension
            total_assets += mass * assets
            destitute += 0.0 if feasible else mass
        if one_by_one:
            continue

        _unroll(prices, cohort, career, lifetime, theta, cohort.first_age, total_mass, total_pensions, tally)
        tally[cohort.first_age].assets = total_assets
        entry_row = index - (ages - 1)
        first = sums[opening.row]
        first.debt_relief += career[cohort.first_age].present * relief
        first.relieved += career[cohort.first_age].present * relieved
        first.destitute += destitute
        for age in range(max(cohort.first_age, -entry_row), min(ages, years - entry_row)):
            year, flows, present = sums[entry_row + age], tally[age], career[age].present
            year.consumption += present * flows.consumption
            year.pensions += present * flows.pension
            year.assets += present * flows.assets
            year.bequests += career[age].died * flows.assets
            year.saving += present * tally[age + 1].assets
            if age < cohort.work_end:
                hours[entry_row + age, age] = present * flows.hours
                free_leisure[entry_row + age, age] = present * flows.free_leisure


@inlined
def _copy_life(
    prices: np.ndarray, tally: np.ndarray, calendar: np.ndarray, first_age: int, life: Floats, kind: int
) -> None:
    for age in range(first_age, len(calendar)):
        life[CONSUMPTION, kind, age] = tally[age].consumption
        life[HOURS, kind, age] = tally[age].hours
        life[EARNINGS, kind, age] = tally[age].hours * prices[age].wage
        life[PENSION, kind, age] = tally[age].pension * calendar[age].pension_factor
        life[ASSETS, kind, age] = tally[age].assets
