"""What one cohort faces at each age, and what its choices add up to."""

import numpy as np

from olg.economy.parameters import USUAL_HOURS
from olg.households.grid.records import Band, Market, Scratch, Space
from olg.kernels import inlined, kernel
from olg.lanes import exp2, log2
from olg_support.arrays import Floats


@inlined
def is_separable(constants: np.record) -> bool:
    """Today's economies have the preferences (S4), and the others [30]."""
    return constants.opening_capital > 0


@inlined
def idle_curvature(constants: np.record) -> float:
    """Of utility in consumption alone."""
    sigma = constants.risk_aversion
    return sigma if is_separable(constants) else 1 - constants.consumption_weight * (1 - sigma)


@inlined
def _old_age_pension(law: np.record, life: np.record, usual_earnings: float, earned: float) -> float:
    """The pension that the record has `earned`, between its floor and its cap (R3)."""
    capped = min(earned, life.drawing * law.maximum_pension * usual_earnings)
    return capped + life.qualified * max(life.drawing * law.minimum_pension * usual_earnings - capped, 0.0)


@inlined
def _progressive(law: np.record, relative: float) -> float:
    return relative if law.tax_progressivity == 0 else exp2((1 - law.tax_progressivity) * log2(relative))


@inlined
def _price_work(law: np.record, year: np.record, powers: Floats, states: np.ndarray) -> None:
    """Earnings at usual hours, after the progressive tax and contributions up to their ceiling (R2).

    `powers` are what the tax makes of each state's wage over the first state's.
    """
    first = USUAL_HOURS * states[0].wage / year.usual_earnings
    taxed = year.usual_earnings * _progressive(law, first)
    for index in range(len(states)):
        state = states[index]
        state.insured = min(law.contribution_ceiling * year.usual_earnings / (USUAL_HOURS * state.wage), 1.0)
        state.usual_pay = (year.net_wage_share + year.contribution_rate * (1 - state.insured)) * taxed * powers[index]


@kernel
def weigh_ages(constants: np.ndarray, lives: np.ndarray, ages: np.ndarray) -> None:
    """Fill what `ages` say of preferences (R1)."""
    tastes, idle = constants[0], idle_curvature(constants[0])
    beta, sigma = tastes.discount_factor**tastes.period_years, tastes.risk_aversion
    horizon, goods = 0.0, 1.0 if is_separable(tastes) or tastes.textbook else tastes.consumption_weight
    for age in range(len(ages) - 1, -1, -1):
        now, survival = ages[age], lives[age].survival
        now.curvature = sigma if now.working > 0 else idle
        now.disutility = tastes.work_disutility * (now.productivity ** (1 - sigma) if sigma != 1 else 1.0)
        wish = now.taste if is_separable(tastes) else tastes.consumption_weight
        now.appetite = wish if idle == 1 else now.price * (wish / now.price) ** (1 / idle)
        now.patience, now.glow = beta * survival, beta * (1 - survival) * tastes.bequest_weight
        now.horizon = horizon = now.taste + now.glow / goods + now.patience * horizon


@kernel
def first_age_of(band: Band, cohort: int) -> int:
    """The age from which the band has members who decide, or the number of ages if it has none."""
    age = 0
    while age < band.lives.shape[1] and band.lives[cohort, age].entrants == 0:
        age += 1
    return max(age, band.cohorts[cohort].first_age)


@kernel
def price_life(constants: np.ndarray, space: Space, band: Band, market: Market, cohort: int, scratch: Scratch) -> None:
    """Fill the cohort's `ages`, and from its first age on its `states` up to their sums."""
    lives, career, ages = band.lives[cohort], band.cohorts[cohort], scratch.ages
    payout, first, progressivity, powers = 0.0, first_age_of(band, cohort), np.nan, scratch.wants[:, 0]
    for age in range(len(ages)):
        year, life, now = market.calendar[cohort + age], lives[age], ages[age]
        law, risky = market.given[year.row], min(age, career.first_pension_age)
        now.gross_return = year.gross_return + (market.gain if age == career.first_age else 0.0)
        now.price, now.taste, now.productivity = year.consumer_price, year.taste, year.productivity
        now.unit = space.unit * (market.opening_productivity if age == career.first_age > 0 else year.productivity)
        now.next_unit = space.unit * market.calendar[cohort + min(age + 1, len(ages) - 1)].productivity
        now.entrants, now.working, now.progressivity = life.entrants, life.working, law.tax_progressivity
        payout += life.award * year.productivity / year.pension_index
        for index in range(len(space.transition) if age >= first else 0):
            state, level = scratch.states[age, index], space.levels[risky, index]
            state.entrants, state.gifts, state.lowest = life.entrants * space.shares[risky, index], 0.0, 0.0
            earned = life.paid * payout * year.pension_index * max(band.records[cohort, index], 0.0)
            state.old_age = _old_age_pension(law, life, year.usual_earnings, earned)
            state.pension = year.pension_factor * (state.old_age + life.benefit * year.mean_pension)
            state.lump_sum = year.lump_sum + (level - 1) * year.profits + (life.inheritance - 1) * year.inheritances
            state.efficiency = state.wage = state.usual_pay = 0.0
            if life.working > 0:
                state.efficiency = life.wage_factor * level
                state.wage = state.efficiency * market.wages[year.row, age] * year.productivity
        if life.working > 0 and age >= first:
            if law.tax_progressivity != progressivity:  # the states' wages keep their ratios, so their powers last
                progressivity = law.tax_progressivity
                for index in range(len(powers)):
                    powers[index] = _progressive(law, space.levels[0, index] / space.levels[0, 0])
            _price_work(law, year, powers, scratch.states[age])
    weigh_ages(constants, lives, ages)


@kernel
def add_up_life(
    constants: np.ndarray, band: Band, market: Market, cohort: int, ages: tuple[int, int], scratch: Scratch
) -> None:
    """Fill the cohort's `flows` and `earned` in the range `ages`. Consumption follows from the budget [5]."""
    tastes = constants[0]
    for age in range(ages[0], ages[1]):
        year, now, total = market.calendar[cohort + age], scratch.ages[age], band.flows[cohort, age]
        total.population = total.hours = total.paid_hours = total.earnings = total.uninsured = total.pension = 0.0
        total.old_age = total.lump_sum = total.assets = total.saving = 0.0
        total.at_top = total.destitute = total.penniless = pay = gifts = at_work = 0.0
        for index in range(scratch.states.shape[1]):
            state = scratch.states[age, index]
            hours = now.working * state.hours
            band.earned[cohort, age, index] = hours * state.wage * state.insured / year.productivity
            total.population += state.mass
            total.hours += hours
            total.paid_hours += hours * state.efficiency
            total.earnings += hours * state.wage
            total.uninsured += hours * state.wage * (1 - state.insured)
            total.pension += state.mass * state.pension
            total.old_age += state.mass * state.old_age
            total.lump_sum += state.mass * state.lump_sum
            total.assets += state.assets
            total.saving += state.saving
            total.at_top += state.at_top
            total.destitute += state.destitute
            total.penniless += state.penniless
            pay += now.working * state.pay
            gifts += state.gifts
            at_work += now.working * state.mass * state.efficiency
        total.extra_taxes = year.net_wage_share * total.earnings - pay
        cash = now.gross_return * total.assets + pay + total.pension + total.lump_sum + gifts
        total.consumption = (cash - total.saving) / now.price
        if is_separable(tastes):
            total.hours_response = total.paid_hours / (1 / tastes.frisch_elasticity + now.progressivity)
        else:  # (H11), but for those at the corner, who are many once mean hours are low
            leisure = min(at_work - total.paid_hours, 5 * total.paid_hours)
            total.hours_response = idle_curvature(tastes) / tastes.risk_aversion * leisure


@kernel
def close_records(space: Space, band: Band, cohort: int, totals: Floats) -> None:
    """Fill the mean earnings record of those who end their risky years in each state (R4). `totals` is for working."""
    closes, implied, mass = band.cohorts[cohort].first_pension_age, band.implied[cohort], 0.0
    states = range(len(implied))
    for state in states:
        implied[state] = 0.0
    for age in range(band.lives.shape[1]):
        life = band.lives[cohort, age]
        mass += life.entrants
        for state in states:
            totals[state] = implied[state] = implied[state] + life.accrual * band.earned[cohort, age, state]
        for state in range(len(implied) if age < closes else 0):
            implied[state] = 0.0
            for before in states:
                implied[state] += totals[before] * space.transition[before, state]
    for state in states:
        implied[state] /= max(mass * space.shares[min(closes, len(space.shares) - 1), state], 1e-300)
