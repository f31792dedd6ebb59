"""One household's life, solved exactly.

With m the marginal utility of income in some year, a household's choices at every age are proportional to one of

    working_level = m ** (-1 / sigma)     while it works
    idle_level    = m ** (-1 / gamma)     when it does not,      gamma = 1 - theta * (1 - sigma)

for as long as no borrowing limit binds. The factors of proportion depend only on prices, so a cohort's households
share them, and sums of them over ages make a budget cost the same whatever its length. A life is a few such spells:
each lasts until the age at which the limit is tightest. The very old simply spend their income.
"""

import numpy as np

from olg.kernels.decorators import inlined, kernel
from olg_support.arrays import Floats

# An insolvent household's debt is written down to this share of what it could earn by working every hour.
PAYABLE_SHARE = 0.9
_ROUNDING = 1e-14


@kernel
def price_life(
    cohort: np.record,
    career: np.ndarray,
    calendar: np.ndarray,
    wages: Floats,
    wage_powers: Floats,
    consumption_weight: float,
    prices: np.ndarray,
) -> int:
    """Fill a cohort's `prices` by age. Return the age from which anyone without assets just spends their income."""
    ages = len(career)
    spending_per_leisure = 1 / (1 - consumption_weight)
    per_index = 1 / calendar[cohort.first_pension_age].pension_index
    work_cost = idle_cost = income = annuity = accrual = accrual_lost = 0.0
    spend_from = ages
    for age in range(ages - 1, cohort.first_age - 1, -1):
        year, now, working = calendar[age], prices[age], career[age].working
        now.idle_consumption = year.idle_scale * career[age].idle_patience
        now.pension = (1 - working) * year.pension_index * per_index
        idle_spending = year.discount * year.consumer_price * now.idle_consumption
        idle_cost += (1 - working) * idle_spending
        income += year.discount * year.lump_sum
        annuity += year.discount * now.pension * year.pension_factor
        if age < cohort.work_end:
            now.wage = wages[year.row, age] * year.productivity
            now.leisure = year.leisure_scale * career[age].working_patience * wage_powers[year.row, age]
            now.time_value = working * year.discount * year.kept_share * now.wage
            now.corner_cost = working * idle_spending
            now.accrual = career[age].accrual * now.wage
            work_cost += now.time_value * now.leisure * spending_per_leisure
            income += now.time_value
            accrual += now.accrual
            accrual_lost += now.accrual * now.leisure
        elif age == spend_from - 1 and age >= cohort.limit_from:
            if age == ages - 1 or _income_outgrows_wants(year, now, calendar[age + 1], prices[age + 1]):
                spend_from = age
        now.work_cost_on, now.idle_cost_on, now.income_on, now.annuity_on = work_cost, idle_cost, income, annuity
        now.accrual_on, now.accrual_lost_on = accrual, accrual_lost

    highest = 0.0
    for age in range(cohort.first_age, cohort.work_end):
        highest = max(highest, prices[age].leisure)
        prices[age].highest_leisure = highest
    return spend_from


@inlined
def _income_outgrows_wants(year: np.record, now: np.record, next_year: np.record, then: np.record) -> bool:
    """Whether a pensioner would like to borrow against next year, whatever the size of the pension."""
    wants, next_wants = year.consumer_price * now.idle_consumption, next_year.consumer_price * then.idle_consumption
    pension, next_pension = now.pension * year.pension_factor, then.pension * next_year.pension_factor
    return next_year.lump_sum * wants >= year.lump_sum * next_wants and next_pension * wants >= pension * next_wants


@inlined
def debt_written_off(prices: np.ndarray, cohort: np.record, age: int, wealth: float, rights: float) -> float:
    """The part of a debt that the household cannot repay before the borrowing limit applies, as a present value."""
    now, due = prices[age], prices[max(cohort.limit_from, age + 1)]
    capacity = now.income_on - due.income_on + rights * (now.annuity_on - due.annuity_on)
    return max(0.0, -wealth - PAYABLE_SHARE * max(capacity, 0.0))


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
    prices: np.ndarray,
    age: int,
    end: int,
    last_working: int,
    means: float,
    working_level: float,
    idle_level: float,
    power: float,
    spending_per_leisure: float,
) -> tuple[float, float, float]:
    """The two levels at which a spell spends exactly `means`, its value if every hour were worked; and the pension
    that the spell's work earns. Halley's method in log(working_level), kept inside a bracket."""
    first, after = prices[age], prices[end]
    annuity = first.annuity_on - after.annuity_on
    highest_leisure = prices[last_working].highest_leisure
    low, high = 0.0, np.inf
    earned = earned_lost = 0.0
    for _ in range(200):
        work_cost = first.work_cost_on - after.work_cost_on
        idle_cost = first.idle_cost_on - after.idle_cost_on
        earned = first.accrual_on - after.accrual_on
        earned_lost = first.accrual_lost_on - after.accrual_lost_on
        forgone = 0.0
        near_corner = working_level * highest_leisure > 0.999
        if near_corner:
            for corner_age in range(last_working, age - 1, -1):
                corner = prices[corner_age]
                if working_level * corner.highest_leisure < 1:
                    break
                if working_level * corner.leisure >= 1:
                    work_cost -= corner.time_value * corner.leisure * spending_per_leisure
                    idle_cost += corner.corner_cost
                    forgone += corner.time_value + annuity * corner.accrual
                    earned -= corner.accrual
                    earned_lost -= corner.accrual * corner.leisure
        on_work = working_level * (work_cost + annuity * earned_lost)
        on_idleness = idle_level * idle_cost
        excess = on_work + on_idleness + forgone - means
        slope = on_work + power * on_idleness
        if abs(excess) < 0.3 * slope / max(power, 1.0):
            step = -2 * excess * slope / (2 * slope * slope - excess * (on_work + power * power * on_idleness))
        else:
            step = min(max(-excess / slope, -1.0), 1.0)
        if excess > 0:
            high = working_level
        else:
            low = working_level
        working_level *= _small_exp(step)
        idle_level *= _small_exp(power * step)
        # The error is the cube of the step, unless the step may have crossed a corner.
        if abs(step) < (1e-13 if near_corner else 5e-6):
            break
        if not low < working_level < high:
            working_level = np.sqrt(low * high)
            idle_level = working_level**power
    return working_level, idle_level, earned - working_level * earned_lost


@inlined
def _assets_needed(at: np.record, idle_level: float, pension: float) -> float:
    return idle_level * at.idle_cost_on - at.income_on - pension * at.annuity_on


@inlined
def _tightest_retired_age(
    prices: np.ndarray, earliest: int, spend_from: int, end: int, bar: float, idle_level: float, pension: float
) -> int:
    """The age from `earliest` on with the least need for assets if that need is below `bar`, and `end` otherwise."""
    tightest = end
    for age in range(earliest, spend_from):
        needed = _assets_needed(prices[age], idle_level, pension)
        if needed < bar:
            tightest, bar = age, needed
    # From `spend_from` on the need has a single trough, so walk downhill.
    floor = max(earliest, spend_from)
    age = max(end, floor)
    needed = _assets_needed(prices[age], idle_level, pension)
    while age + 1 < len(prices) and _assets_needed(prices[age + 1], idle_level, pension) < needed:
        age += 1
        needed = _assets_needed(prices[age], idle_level, pension)
    while age > floor and _assets_needed(prices[age - 1], idle_level, pension) < needed:
        age -= 1
        needed = _assets_needed(prices[age], idle_level, pension)
    return age if needed < bar else tightest


@kernel
def _tightest_age_while_working(
    prices: np.ndarray,
    cohort: np.record,
    spend_from: int,
    age: int,
    end: int,
    wealth: float,
    pension: float,
    working_level: float,
    idle_level: float,
    spending_per_leisure: float,
) -> int:
    """The age of deepest debt under the given levels when workers may not borrow either, or `end` if none is."""
    tightest, deepest = end, _ROUNDING * abs(prices[age].income_on)
    retirement = prices[cohort.work_end]
    spent = 0.0
    for worked in range(age, cohort.work_end):
        now = prices[worked]
        leisure = working_level * now.leisure
        if leisure < 1:
            spent += now.time_value * leisure * spending_per_leisure
            pension += now.accrual * (1 - leisure)
        else:
            spent += now.time_value + idle_level * now.corner_cost
        debt = spent - wealth - (prices[age].income_on - prices[worked + 1].income_on)
        if debt > deepest and worked + 1 < cohort.work_end:
            tightest, deepest = worked + 1, debt
    bar = spent - wealth + _assets_needed(prices[age], idle_level, pension) - deepest
    later = _tightest_retired_age(prices, cohort.work_end, spend_from, end, bar, idle_level, pension)
    is_deeper = later >= cohort.work_end and _assets_needed(prices[later], idle_level, pension) < bar
    return later if is_deeper or _assets_needed(retirement, idle_level, pension) < bar else tightest


@inlined
def plan_life(
    prices: np.ndarray,
    cohort: np.record,
    spend_from: int,
    age: int,
    wealth: float,
    pension: float,
    power: float,
    spending_per_leisure: float,
    spells: np.ndarray,
) -> tuple[int, float, bool]:
    """Fill `spells` for a household of this `age`, `wealth` (a present value) and `pension` earned so far.

    On entry `spells` holds a similar household's plan, as the first guess. Return the number of spells, the final
    pension, and whether the household can afford to consume at all.
    """
    ages = len(prices) - 1
    working_level, idle_level = spells[0].working_level, spells[0].idle_level
    count, feasible = 0, True
    while age < ages and (age < spend_from or count == 0):
        earliest = max(age + 1, cohort.limit_from)
        end = max(spells[count].end, earliest)
        earned = 0.0
        for attempt in range(ages):
            first, after = prices[age], prices[end]
            annuity = first.annuity_on - after.annuity_on
            full_pension = pension + first.accrual_on - after.accrual_on
            means = wealth + first.income_on - after.income_on + annuity * full_pension
            if not means > 0:
                feasible = False
                means = 1e-9 * first.idle_cost_on * idle_level
            if age < cohort.work_end:
                working_level, idle_level, earned = _balance_working_spell(
                    prices, age, end, min(end, cohort.work_end) - 1, means, working_level, idle_level, power,
                    spending_per_leisure,
                )  # fmt: skip
            else:
                idle_level = means / (first.idle_cost_on - after.idle_cost_on)
            if earliest < cohort.work_end:
                tightest = _tightest_age_while_working(
                    prices, cohort, spend_from, age, end, wealth, pension, working_level, idle_level,
                    spending_per_leisure,
                )  # fmt: skip
            else:
                bar = _assets_needed(after, idle_level, pension + earned) - _ROUNDING * means
                tightest = _tightest_retired_age(prices, earliest, spend_from, end, bar, idle_level, pension + earned)
            if tightest == end or not feasible or attempt == ages - 1:
                break
            end = tightest
        spells[count].working_level, spells[count].idle_level, spells[count].end = working_level, idle_level, end
        count += 1
        age, wealth, pension = end, 0.0, pension + earned
    return count, pension, feasible
