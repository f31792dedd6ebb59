"""One household's life, solved exactly.

With m the marginal utility of income in some year, a household's choices at every age are proportional to one of

    working_level = m ** (-1 / sigma)     while it works
    idle_level    = m ** (-1 / gamma)     when it does not,      gamma = 1 - theta * (1 - sigma)

for as long as no borrowing limit binds. The factors of proportion depend only on prices, so a cohort's households
share them, and sums of them over ages make a budget cost the same whatever its length. A life is a few such spells:
each lasts until the age at which the limit is tightest. The very old simply spend their income.
"""

from typing import NamedTuple

import numpy as np

from olg.kernels.decorators import inlined, inner, unsigned
from olg_support.arrays import Floats

# An insolvent household's debt is written down to this share of what it could earn by working every hour.
PAYABLE_SHARE = 0.9
_ROUNDING = 1e-14


class Shape(NamedTuple):
    """What a cohort's prices imply for all of its households, whatever their wealth and pension."""

    work_end: int
    limit_from: int
    save_until: int  # from `work_end` to this age, wants grow faster than income
    spend_from: int  # from this age on income grows faster than wants, so those without assets just spend it
    power: float  # idle_level = working_level ** power
    spending_per_leisure: float  # on goods and leisure together


@inner
def price_life(
    constants: np.record,
    cohort: np.record,
    career: np.ndarray,
    calendar: np.ndarray,
    wages: Floats,
    wage_powers: Floats,
    prices: np.ndarray,
) -> Shape:
    """Fill a cohort's `prices` by age. Pensions are counted in units of the calendar's pension index."""
    sigma, theta = constants.risk_aversion, constants.consumption_weight
    ages, first_age, work_end = len(career), cohort.first_age, cohort.work_end
    idle_cost = income = annuity = 0.0
    save_until, spend_from, later_patience = ages - 1, ages - 1, 0.0
    for age in range(ages - 1, max(first_age, work_end) - 1, -1):
        at = unsigned(age)
        year, now, patience = calendar[at], prices[at], career[at].idle_patience
        cost = year.idle_value * patience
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

    spending_per_leisure, per_index = 1 / (1 - theta), 1 / calendar[cohort.first_pension_age].pension_index
    work_cost = accrual = accrual_lost = 0.0
    for age in range(work_end - 1, first_age - 1, -1):
        at = unsigned(age)
        year, now, plan = calendar[at], prices[at], career[at]
        row, working = unsigned(year.row), plan.working
        wage = wages[row, at] * year.productivity
        leisure = year.leisure_scale * plan.working_patience * wage_powers[row, at]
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
    return Shape(work_end, cohort.limit_from, min(save_until, spend_from), spend_from, power, spending_per_leisure)


@inlined
def debt_written_off(prices: np.ndarray, shape: Shape, age: int, wealth: float, rights: float) -> float:
    """The part of a debt that the household cannot repay before the borrowing limit applies, as a present value."""
    now, due = prices[age], prices[max(shape.limit_from, age + 1)]
    capacity = now.income_on - due.income_on + rights * (now.annuity_on - due.annuity_on)
    return max(0.0, -wealth - PAYABLE_SHARE * max(capacity, 0.0))


@inlined
def _tiny_expm1(x: float) -> float:
    return x + x * x * (1 / 2 + x * (1 / 6))


@inlined
def _small_exp(x: float) -> float:
    """exp(x), by a series that is exact to rounding for the small steps of a warm start."""
    if abs(x) > 0.06:
        return np.exp(x)
    square = x * x
    low = 1 + x + square * (1 / 2 + x * (1 / 6))
    high = 1 / 24 + x * (1 / 120) + square * (1 / 720 + x * (1 / 5040) + square * (1 / 40320))
    return low + square * square * high


@inlined
def _balance_working_spell(
    prices: np.ndarray, shape: Shape, age: int, end: int, means: float, working_level: float, idle_level: float
) -> tuple[float, float, float]:
    """The two levels at which a spell spends exactly `means`, its value if every hour were worked; and the pension
    that the spell's work earns. Newton's method of fourth order in log(working_level), kept inside a bracket."""
    first, after, last_working = prices[unsigned(age)], prices[unsigned(end)], min(end, shape.work_end) - 1
    annuity, power = first.annuity_on - after.annuity_on, shape.power
    highest_leisure = prices[unsigned(last_working)].highest_leisure
    low, high = 0.0, np.inf
    earned = earned_lost = 0.0
    for _ in range(200):
        work_cost = first.work_cost_on - after.work_cost_on
        idle_cost = first.idle_cost_on - after.idle_cost_on
        earned = first.accrual_on - after.accrual_on
        earned_lost = first.accrual_lost_on - after.accrual_lost_on
        left = means
        near_corner = working_level * highest_leisure > 0.999
        if near_corner:
            for corner_age in range(last_working, age - 1, -1):
                corner = prices[unsigned(corner_age)]
                if working_level * corner.highest_leisure < 1:
                    break
                if working_level * corner.leisure >= 1:
                    work_cost -= corner.time_value * corner.leisure * shape.spending_per_leisure
                    idle_cost += corner.idle_cost
                    left -= corner.time_value + annuity * corner.accrual
                    earned -= corner.accrual
                    earned_lost -= corner.accrual * corner.leisure
        on_work = working_level * (work_cost + annuity * earned_lost)
        on_idleness = idle_level * idle_cost
        excess = on_work + on_idleness - left
        slope = on_work + power * on_idleness
        per_slope = 1 / slope
        step = -excess * per_slope
        if abs(step) < 0.1:
            second = (on_work + power * power * on_idleness) * per_slope / 2
            third = (on_work + power * power * power * on_idleness) * per_slope * (1 / 6)
            step += step * step * (step * (2 * second * second - third) - second)
        else:
            step = min(max(step, -1.0), 1.0)
        # The error is the fourth power of the step, unless the step may have crossed a corner.
        if abs(step) < (1e-13 if near_corner else 3e-4):
            working_level += working_level * _tiny_expm1(step)
            idle_level += idle_level * _tiny_expm1(power * step)
            break
        low, high = (low, working_level) if excess > 0 else (working_level, high)
        working_level *= _small_exp(step)
        idle_level *= _small_exp(power * step)
        if not low < working_level < high:
            working_level = np.sqrt(low * high)
            idle_level = working_level**power
    return working_level, idle_level, earned - working_level * earned_lost


@inlined
def _assets_needed(prices: np.ndarray, age: int, idle_level: float, pension: float) -> float:
    at = prices[unsigned(age)]
    return idle_level * at.idle_cost_on - at.income_on - pension * at.annuity_on


@inlined
def _tightest_retired_age(
    prices: np.ndarray, shape: Shape, earliest: int, end: int, bar: float, idle_level: float, pension: float
) -> int:
    """The age from `earliest` on with the least need for assets if that need is below `bar`, and `end` otherwise.

    Up to `save_until` the need has no trough, and from `spend_from` on it has one; only the ages between are searched.
    """
    tightest = end
    needed = _assets_needed(prices, earliest, idle_level, pension)
    if needed < bar:
        tightest, bar = earliest, needed
    for age in range(max(earliest + 1, shape.save_until), shape.spend_from):
        needed = _assets_needed(prices, age, idle_level, pension)
        if needed < bar:
            tightest, bar = age, needed
    floor = max(earliest, shape.spend_from)
    age = max(end, floor)
    needed = _assets_needed(prices, age, idle_level, pension)
    while age + 1 < len(prices) and _assets_needed(prices, age + 1, idle_level, pension) < needed:
        age += 1
        needed = _assets_needed(prices, age, idle_level, pension)
    while age > floor and _assets_needed(prices, age - 1, idle_level, pension) < needed:
        age -= 1
        needed = _assets_needed(prices, age, idle_level, pension)
    return age if needed < bar else tightest


@inner
def _tightest_age_while_working(
    prices: np.ndarray,
    shape: Shape,
    age: int,
    end: int,
    wealth: float,
    pension: float,
    working_level: float,
    idle_level: float,
) -> int:
    """The age of deepest debt under the given levels when workers may not borrow either, or `end` if none is."""
    income_on = prices[age].income_on
    tightest, deepest, spent = end, _ROUNDING * abs(income_on), -wealth
    for worked in range(age, shape.work_end):
        now = prices[unsigned(worked)]
        leisure = working_level * now.leisure
        if leisure < 1:
            spent += now.time_value * leisure * shape.spending_per_leisure
            pension += now.accrual * (1 - leisure)
        else:
            spent += now.time_value + idle_level * now.idle_cost
        debt = spent - (income_on - prices[unsigned(worked + 1)].income_on)
        if debt > deepest and worked + 1 < shape.work_end:
            tightest, deepest = worked + 1, debt
    bar = spent + _assets_needed(prices, age, idle_level, pension) - deepest
    later = _tightest_retired_age(prices, shape, shape.work_end, end, bar, idle_level, pension)
    return later if later >= shape.work_end and _assets_needed(prices, later, idle_level, pension) < bar else tightest


@inlined
def plan_life(
    prices: np.ndarray, shape: Shape, age: int, wealth: float, pension: float, spells: np.ndarray
) -> tuple[int, float, bool]:
    """Fill `spells` for a household of this `age`, `wealth` (a present value) and `pension` earned so far.

    On entry `spells` holds a similar plan, as the first guess. Return the number of spells, the final
    pension, and whether the household can afford to consume at all.
    """
    ages = len(prices) - 1
    working_level, idle_level = spells[0].working_level, spells[0].idle_level
    count, feasible = 0, True
    while age < shape.spend_from or count == 0:
        spell, first = spells[unsigned(count)], prices[unsigned(age)]
        earliest = max(age + 1, shape.limit_from)
        end = max(spell.end, earliest)
        earned = 0.0
        for attempt in range(ages):
            after = prices[unsigned(end)]
            full_pension = pension + first.accrual_on - after.accrual_on
            means = wealth + first.income_on - after.income_on + (first.annuity_on - after.annuity_on) * full_pension
            if not means > 0:
                feasible = False
                means = 1e-9 * first.idle_cost_on * idle_level
            if age < shape.work_end:
                working_level, idle_level, earned = _balance_working_spell(
                    prices, shape, age, end, means, working_level, idle_level
                )
            else:
                idle_level = means / (first.idle_cost_on - after.idle_cost_on)
            if earliest < shape.work_end:
                tightest = _tightest_age_while_working(
                    prices, shape, age, end, wealth, pension, working_level, idle_level
                )
            else:
                bar = _assets_needed(prices, end, idle_level, pension + earned) - _ROUNDING * means
                tightest = _tightest_retired_age(prices, shape, earliest, end, bar, idle_level, pension + earned)
            if tightest == end or not feasible or attempt == ages - 1:
                break
            end = tightest
        spell.working_level, spell.idle_level, spell.end = working_level, idle_level, end
        count += 1
        age, wealth, pension = end, 0.0, pension + earned
    return count, pension, feasible
