"""One spell of a plan, solved exactly.

While no borrowing limit binds, the marginal utility of wealth is constant (H3). Such a run of ages is a spell. Its
budget is one equation in that marginal utility (H7), (S2), and it lasts until the age at which the limit is
tightest (H8), (S3).
"""

import numpy as np

from olg.households.closed_form.records import Shape
from olg.kernels import inlined, inner
from olg.lanes import Lanes, Mask, anywhere, at, filled, highest, lowest, maximum, minimum, where

ROUNDING = 1e-14
SMALL_STEP = 0.06


@inlined
def small_exp(x: Lanes) -> Lanes:
    """exp(x), by a series that is exact to rounding up to SMALL_STEP."""
    square = x * x
    low = 1 + x + square * (1 / 2 + x * (1 / 6))
    high = 1 / 24 + x * (1 / 120) + square * (1 / 720 + x * (1 / 5040) + square * (1 / 40320))
    return low + square * square * high


@inlined
def _balancing_step(on_goods: Lanes, on_work: Lanes, means: Lanes, power: float) -> Lanes:
    """The change in log(level) at which the two outlays add up to `means` (H7). The error is its fourth power."""
    per_slope = 1 / (on_goods + power * on_work)
    step = (means - on_goods - on_work) * per_slope
    second = (on_goods + power * power * on_work) * per_slope * 0.5
    third = (on_goods + power * power * power * on_work) * per_slope * (1 / 6)
    refined = step + step * step * (step * (2 * second * second - third) - second)
    return where(abs(step) * max(abs(power), 1.0) < 0.2, refined, step)


@inlined
def assets_needed(prices: np.record, level: Lanes, rights: Lanes) -> Lanes:
    """What a pensioner must own at the age of these `prices` to keep up `level` for the rest of life (H8)."""
    return level * prices.cost_on - prices.income_on - rights * prices.annuity_on


@inner
def _at_the_corner(prices: np.ndarray, age: Lanes, end: Lanes, work_level: Lanes) -> tuple[Lanes, ...]:
    """Ages that want more leisure than there is time do not work. Return their terms in each sum of the budget."""
    cost = income = work_cost = accrual = accrual_lost = filled(0)
    for worked in range(lowest(age), highest(end)):
        now = at(prices, worked)
        stops = where((worked >= age) & (worked < end) & (work_level * now.hours_lost > now.full_hours), 1, 0)
        cost, income = cost + stops * now.corner_cost, income + stops * now.hour_value * now.full_hours
        work_cost += stops * (now.hour_value * now.hours_lost + now.work_spending)
        accrual, accrual_lost = accrual + stops * now.accrual, accrual_lost + stops * now.accrual_lost
    return cost, income, work_cost, accrual, accrual_lost


@inlined
def _balance(
    prices: np.ndarray, shape: Shape, is_open: Mask, age: Lanes, end: Lanes, wealth: Lanes, rights: Lanes, level: Lanes,
    work_level: Lanes,
) -> tuple[Lanes, Lanes, Lanes, Mask]:  # fmt: skip
    """The two levels at which a spell spends exactly its means (H7), the rights that its work earns (H6), and who has
    no means. Newton's method, kept inside a bracket."""
    first, after, longest = at(prices, age), at(prices, end), 1 / max(abs(shape.power), 1.0)
    all_cost, annuity = first.cost_on - after.cost_on, first.annuity_on - after.annuity_on
    all_accrual, all_lost = first.accrual_on - after.accrual_on, first.accrual_lost_on - after.accrual_lost_on
    all_work = first.work_cost_on - after.work_cost_on + annuity * all_lost
    all_means = wealth + first.income_on - after.income_on + annuity * (rights + all_accrual)
    is_destitute = is_open & ~(all_means > 0) & (all_work >= 0)
    all_means = where(is_destitute, 1e-9 * first.cost_on * level, all_means)
    is_retired = first.work_cost_on == 0
    level, is_open = where(is_open & is_retired, all_means / all_cost, level), is_open & ~is_retired

    low, high, accrual, lost = filled(-np.inf), filled(np.inf), all_accrual, all_lost  # the bracket is one of steps
    for _ in range(200):
        if not anywhere(is_open):
            break
        cost, work, means, accrual, lost = all_cost, all_work, all_means, all_accrual, all_lost
        near_corner = work_level * shape.highest_leisure > 0.999
        if anywhere(near_corner):
            corner = _at_the_corner(prices, age, minimum(end, shape.work_end), work_level)
            cost, accrual, lost = cost + corner[0], accrual - corner[3], lost - corner[4]
            means, work = means - corner[1] - annuity * corner[3], work - corner[2] - annuity * corner[4]
        step = _balancing_step(level * cost, work_level * work, means, shape.power)
        step = where(is_open, minimum(maximum(step, -longest), longest), 0)
        is_open = abs(step) > where(near_corner, 1e-13, 3e-4 * longest)  # a step may have crossed a corner
        low, high = where(step > 0, 0, low), where(step > 0, high, 0)
        step = where(is_open & ((step <= low) | (step >= high)), 0.5 * (low + high), step)
        low, high = low - step, high - step
        factor, work_factor = small_exp(step), small_exp(shape.power * step)
        if anywhere(abs(step) > SMALL_STEP * longest):
            factor, work_factor = small_exp(step * (1 / 16)), small_exp(step * (shape.power / 16))
            for _ in range(4):
                factor, work_factor = factor * factor, work_factor * work_factor
        level, work_level = level * factor, work_level * work_factor
    return level, work_level, accrual - work_level * lost, is_destitute


@inner
def _tightest_working_age(
    prices: np.ndarray, shape: Shape, age: Lanes, end: Lanes, level: Lanes, work_level: Lanes, rights: Lanes
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """For workers who may not borrow: the later working age of least need, that need, the need at `end`, and the
    rights after a whole career at these levels."""
    first, corner = at(prices, age), _at_the_corner(prices, age, shape.work_end, work_level)
    rights += first.accrual_on - corner[3] - work_level * (first.accrual_lost_on - corner[4])
    tightest, least, at_end, extra = end, filled(np.inf), assets_needed(at(prices, end), level, rights), filled(0)
    for worked in range(highest(shape.work_end) - 1, lowest(age), -1):
        now = at(prices, worked)
        spared = work_level * (now.hour_value * now.hours_lost + now.work_spending) - now.hour_value * now.full_hours
        extra += where(work_level * now.hours_lost > now.full_hours, level * now.corner_cost - spared, 0)
        needed = assets_needed(now, level, rights) + work_level * now.work_cost_on + extra
        is_tighter, at_end = (needed <= least) & (worked > age), where(worked == end, needed, at_end)
        tightest, least = where(is_tighter, worked, tightest), where(is_tighter, needed, least)
    return tightest, least, at_end, rights


@inlined
def _tightest_age(
    prices: np.ndarray, shape: Shape, is_open: Mask, age: Lanes, earliest: Lanes, end: Lanes, level: Lanes,
    work_level: Lanes, rights: Lanes, earned: Lanes,
) -> Lanes:  # fmt: skip
    """The age from `earliest` on with the least need for assets, or `end` if none has clearly less (H8).

    Before `search_from` a pensioner's need has no trough, and from `spend_from` on it has one (H9).
    """
    rounding, whole, tightest = ROUNDING * level * at(prices, age).cost_on, rights + earned, end
    bar, is_limited = assets_needed(at(prices, end), level, whole) - rounding, earliest < shape.work_end
    if anywhere(is_open & is_limited):
        working_age, least, at_end, whole = _tightest_working_age(prices, shape, age, end, level, work_level, rights)
        bar, earliest = at_end - rounding, maximum(earliest, shape.work_end)
        tightest, bar = where(is_limited & (least < bar), working_age, end), where(is_limited, minimum(least, bar), bar)
    needed = assets_needed(at(prices, earliest), level, whole)
    tightest, bar = where(needed < bar, earliest, tightest), minimum(needed, bar)
    last = highest(where(is_open, maximum(earliest, shape.spend_from), 0))
    for later in range(lowest(where(is_open, maximum(earliest, shape.search_from), last)), len(prices)):
        before, needed = needed, assets_needed(at(prices, later), level, whole)
        is_tighter = (needed < bar) & (later > earliest)
        tightest, bar = where(is_tighter, later, tightest), where(is_tighter, needed, bar)
        if later > last and not anywhere(is_open & (needed < before)):
            break
    return tightest


@inlined
def plan_spell(
    prices: np.ndarray, shape: Shape, is_open: Mask, age: Lanes, end: Lanes, wealth: Lanes, rights: Lanes, level: Lanes,
    work_level: Lanes,
) -> tuple[Lanes, Lanes, Lanes, Lanes, Mask]:  # fmt: skip
    """The spell that opens at `age` with this `wealth` (a present value) and these pension `rights`.

    The `end` and the levels are guesses. The spell is balanced up to its end, and the end then moves to the tightest
    age, until the two agree. Return the end, the levels, the rights earned, and who cannot afford to consume at all.
    """
    earliest = minimum(maximum(age + 1, shape.limit_from), len(prices) - 1)
    end, earned, is_destitute = maximum(end, earliest), filled(0), filled(0) > 0
    for attempts_left in range(len(prices), -1, -1):
        level, work_level, earns, fails = _balance(prices, shape, is_open, age, end, wealth, rights, level, work_level)
        earned, is_destitute = where(is_open, earns, earned), is_destitute | fails
        tightest = _tightest_age(prices, shape, is_open, age, earliest, end, level, work_level, rights, earned)
        is_open &= (tightest != end) & ~fails
        if not (anywhere(is_open) and attempts_left):
            break
        end = where(is_open, tightest, end)
    return end, level, work_level, earned, is_destitute
