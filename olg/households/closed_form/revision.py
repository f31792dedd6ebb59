"""A short cut for nearly all households in nearly all sweeps.

Their plans keep the last sweep's form: one spell into old age, or two that meet at the turn, where the borrowing limit
starts to apply. The last step of Newton's method is taken as linear, which is exact to rounding once prices converge.
"""

import numpy as np

from olg.households.closed_form.records import Scratch, Shape
from olg.households.closed_form.spells import ROUNDING, SMALL_STEP, assets_needed, small_exp
from olg.kernels import inner
from olg.lanes import anywhere, at, filled, highest, lowest, maximum, minimum, where

_SLACK = 0.1  # a wrong end stands while it matters less than this share of the level's step
_MOST_STEPS = 6


@inner
def revise_plans(scratch: Scratch, shape: Shape, households: np.ndarray, plans: np.ndarray) -> bool:
    """Settle each type whose plans keep their form, and enter it in the tally. Return whether any type is left."""
    prices, tally, turn = scratch.prices, scratch.tally, at(scratch.prices, shape.limit_from)
    turn_cost, turn_income, turn_annuity = turn.cost_on, turn.income_on, turn.annuity_on
    first_searched, longest = lowest(shape.search_from), SMALL_STEP / max(abs(shape.power), 1.0)
    work_levels, rises, left = filled(0), filled(0), 0
    for kind in range(len(plans)):
        household, plan, age = at(households, kind), at(plans, kind), maximum(shape.first_age, kind)
        mass, level, work_level = household.mass, plan.level, plan.work_level
        plan.is_settled, left = 0, left + anywhere(mass > 0)
        if not anywhere((mass > 0) & (level > 0)):
            continue
        has_two = (plan.first_end == shape.limit_from) & (plan.first_end < shape.spend_from)
        end = where(has_two, plan.second_end, plan.first_end)
        first, last = at(prices, age), at(prices, end)
        last_cost, last_income, last_annuity = last.cost_on, last.income_on, last.annuity_on
        annuity, lost = first.annuity_on - where(has_two, turn_annuity, last_annuity), first.accrual_lost_on
        rights = household.rights * shape.per_right + first.accrual_on
        means = household.assets * shape.per_asset + maximum(household.assets, 0) * shape.per_share
        is_doubtful = (means < 0) & shape.forgives
        means += first.income_on - where(has_two, turn_income, last_income) + annuity * rights
        cost, work_cost = first.cost_on - where(has_two, turn_cost, last_cost), first.work_cost_on + annuity * lost
        for _ in range(_MOST_STEPS):
            on_goods, on_work = level * cost, work_level * work_cost
            step = where(mass > 0, (means - on_goods - on_work) / (on_goods + shape.power * on_work), 0)
            if not anywhere(abs(step) > longest):
                break
            short = minimum(maximum(step, -longest), longest)
            level, work_level = level * small_exp(short), work_level * small_exp(shape.power * short)
        next_level, next_work_level = level * small_exp(step), work_level * small_exp(shape.power * step)
        per_later_cost = 1 / (turn_cost - last_cost)
        level, work_level = level + level * step, work_level + shape.power * work_level * step
        rights -= work_level * lost
        later_means = turn_income - last_income + rights * (turn_annuity - last_annuity)
        later_level = where(has_two, later_means * per_later_cost, level)

        # The limit binds at the turn if spending then rises, and nowhere else if no age needs less than the end.
        least = later_level * turn_cost - turn_income - rights * turn_annuity
        for searched in range(first_searched, min(highest(end) + 2, len(prices))):
            least = minimum(assets_needed(at(prices, searched), later_level, rights), least)
        slack, bar = _SLACK * abs(step), later_level * last_cost - last_income - rights * last_annuity
        holds = (least >= bar - (ROUNDING + slack) * later_level * turn_cost) & (later_level >= level - slack * level)
        holds &= (abs(step) < longest) & (end >= shape.spend_from) & (work_level * shape.highest_leisure < 1)
        if anywhere((mass > 0) & (is_doubtful | ~holds)):
            continue
        plan.level = where(mass > 0, next_level, 0)
        plan.work_level = where(mass > 0, next_work_level, 0)
        plan.is_settled, left, opening, closing = 1, left - 1, at(tally, age), at(tally, end)
        level, work_level = where(mass > 0, level, 0), where(mass > 0, work_level, 0)
        later_level, rights = where(mass > 0, later_level, 0), where(mass > 0, rights, 0)
        work_levels, rises = work_levels + mass * work_level, rises + mass * (later_level - level)
        opening.mass -= mass
        opening.level -= mass * level
        opening.work_level -= mass * work_level
        closing.level += mass * later_level
        closing.spent_mass -= mass
        closing.spent_rights -= mass * rights
    at(tally, shape.limit_from).level -= rises
    at(tally, len(prices) - 1).work_level += work_levels
    return left > 0
