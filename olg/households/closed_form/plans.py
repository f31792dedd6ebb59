"""Whole plans, entered in a cohort's tally at the few ages where something changes.

A life is a few spells, after which the very old simply spend their income.
"""

import numpy as np

from olg.households.closed_form.records import Scratch, Shape
from olg.households.closed_form.spells import plan_spell
from olg.kernels import inner
from olg.lanes import Lanes, Mask, anywhere, at, filled, highest, lowest, maximum, minimum, where
from olg_support.arrays import Floats

# An insolvent household's debt is written down to this share of what it could earn by working every hour.
PAYABLE_SHARE = 0.9


@inner
def _price_immigrant(prices: np.ndarray, shape: Shape, pay_factors: Floats, entry: int) -> None:
    """Replace the sums of pay and of accrual by those of someone who arrived at the age `entry`."""
    work_cost = accrual_lost = filled(0)
    for age in range(highest(shape.work_end) - 1, max(lowest(shape.first_age), entry) - 1, -1):
        now, factor = at(prices, age), pay_factors[age - entry]
        work_cost += factor * now.hour_value * now.hours_lost
        accrual_lost += factor * now.accrual_lost
        now.work_cost_on, now.accrual_lost_on = work_cost, accrual_lost


@inner
def _add_work_missed(
    scratch: Scratch, gaps: Floats, entry: int, age: Lanes, end: Lanes, mass: Lanes, level: Lanes, work_level: Lanes
) -> None:
    """Enter the working ages of a spell at which these households stand at the corner, or work less than natives."""
    for worked in range(lowest(age), highest(end)):
        now, own = at(scratch.prices, worked), at(scratch.tally, worked)
        there = where((worked >= age) & (worked < end), mass, 0)
        if gaps.size:
            own.unworked += there * work_level * (1 - gaps[0, worked - entry] if entry else 0.0)
            own.unpaid += there * work_level * (1 - gaps[1, worked - entry] if entry else 0.0)
        else:
            there = where(work_level * now.hours_lost > now.full_hours, there, 0)
            own.corner_mass, own.corner_level = own.corner_mass + there, own.corner_level + there * level
            own.unworked = own.unpaid = own.unpaid + there * work_level


@inner
def _will_save_again(prices: np.ndarray, shape: Shape, is_open: Mask, age: Lanes, rights: Lanes) -> Mask:
    """Who of these has another spell. A pensioner with no assets has none if income always outgrows wants (H9)."""
    saves = is_open & (age < shape.work_end)
    for later in range(lowest(where(is_open, age, len(prices))), highest(shape.spend_from)):
        if not anywhere(is_open & ~saves):
            break
        now, then = at(prices, later), at(prices, later + 1)
        income, next_income = now.unearned + rights * now.annuity, then.unearned + rights * then.annuity
        saves |= (later >= age) & ~((income > 0) & (next_income * now.cost >= income * then.cost))
    return is_open & saves


@inner
def plan_types(
    scratch: Scratch,
    shape: Shape,
    households: np.ndarray,
    plans: np.ndarray,
    gaps: Floats,
    types: range,
    is_sweep: bool,
) -> tuple[Lanes, Lanes, Lanes]:
    """Plan the households of these types that are not settled, or one of each type if this is no sweep.

    Return their debt relief, and the masses that are relieved and destitute.
    """
    prices, tally = scratch.prices, scratch.tally
    relief = relieved = destitute = first_level = first_work_level = first_end = second_end = filled(0)
    for kind in types:
        household, plan = at(households, kind), at(plans, kind)
        is_open, is_known = (household.mass > 0) & (plan.is_settled == 0), (plan.level > 0) & (plan.level < np.inf)
        first_level, first_end = where(is_known, plan.level, first_level), where(is_known, plan.first_end, first_end)
        first_work_level = where(is_known, plan.work_level, first_work_level)
        second_end = where(is_known, plan.second_end, second_end)
        if not anywhere(is_open):
            continue
        is_new = ~(first_level > 0)  # otherwise the guess is the household's last plan, or else its neighbour's
        if anywhere(is_new):
            first_level = where(is_new, shape.usual_work_level ** (1 / shape.power), first_level)
            first_work_level = where(is_new, shape.usual_work_level, first_work_level)
            second_end = where(is_new & (shape.limit_from >= shape.work_end), shape.spend_from, second_end)
            first_end = where(is_new, second_end, first_end)
        if gaps.size and kind:  # natives come first, so their sums need not be restored
            _price_immigrant(prices, shape, gaps[1], kind)

        mass, age = where(is_open, household.mass if is_sweep else 1, 0), maximum(shape.first_age, kind)
        wealth = household.assets * shape.per_asset + maximum(household.assets, 0) * shape.per_share
        rights = household.rights * shape.per_right
        if shape.forgives and anywhere(wealth < 0):
            now, due = at(prices, age), at(prices, minimum(maximum(shape.limit_from, age + 1), len(prices) - 1))
            capacity = now.income_on - due.income_on + rights * (now.annuity_on - due.annuity_on)
            written_off = maximum(-wealth - PAYABLE_SHARE * maximum(capacity, 0), 0)
            wealth, relief = wealth + written_off, relief + mass * written_off
            relieved += where(written_off > 0, mass, 0)

        at(tally, age).mass -= mass
        level, work_level, end, spending, count = first_level, first_work_level, first_end, filled(0), 0
        while anywhere(is_open):
            end, level, work_level, earned, is_destitute = plan_spell(
                prices, shape, is_open, age, end, wealth, rights, level, work_level
            )
            opening, workers = at(tally, age), where(is_open & (age < shape.work_end), mass, 0)
            opening.level += where(is_open, spending - mass * level, 0)
            if anywhere(workers > 0):
                opening.work_level -= workers * work_level
                at(tally, end).work_level += workers * work_level
                if gaps.size or anywhere(work_level * shape.highest_leisure > 1):
                    _add_work_missed(scratch, gaps, kind, age, minimum(end, shape.work_end), workers, level, work_level)
            spending, age = where(is_open, mass * level, spending), where(is_open, end, age)
            destitute += where(is_destitute, mass, 0)
            if count == 0:
                first_level, first_work_level, first_end = level, work_level, where(is_open, end, first_end)
            elif count == 1:
                second_end = where(is_open, end, second_end)
            count, end, wealth, rights = count + 1, where(count == 0, second_end, 0), filled(0), rights + earned
            is_open = _will_save_again(prices, shape, is_open & (age < shape.spend_from), age, rights)
        spent = at(tally, age)
        spent.level += spending
        spent.spent_mass -= mass
        spent.spent_rights -= mass * rights
        if is_sweep:
            plan.level, plan.work_level = first_level, first_work_level
            plan.first_end, plan.second_end = first_end, second_end
    return relief, relieved, destitute
