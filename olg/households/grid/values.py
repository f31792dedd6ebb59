"""What a cohort's plans are worth to it (R7).

A value is lifetime utility, beside the part of it that more goods would not change: the disutility of work under
separable preferences. Utility is interpolated as the steady consumption that would give it, which is close to linear
in assets.
"""

import numpy as np

from olg.economy.parameters import USUAL_HOURS
from olg.households.grid.blocks import LANES, load, repeat, store
from olg.households.grid.budgets import idle_curvature, is_separable
from olg.households.grid.policies import expect
from olg.households.grid.powers import raised
from olg.households.grid.records import HOURS, LEVEL, SPENDING, Scratch, Space
from olg.kernels import inlined, inner, kernel, unsigned
from olg.lanes import exp2, log2
from olg_support.arrays import Floats

UTILITY, FIXED = range(2)
_LOG_2 = float(np.log(2))


@inner
def raise_to(bases: Floats, power: float, scale: float, out: Floats) -> None:
    """`out` may be `bases`, so the last block, which may overlap, is read first."""
    last = len(out) - LANES
    tail = load(bases, last)
    for start in range(0, len(out), LANES):
        block = load(bases, start) if start < last else tail
        store(out, min(start, last), scale * raised(1.0 / block if power < 0 else block, abs(power)))


@inlined
def _utility(log2_bundle: float, curvature: float) -> float:
    return _LOG_2 * log2_bundle if curvature == 1 else exp2((1 - curvature) * log2_bundle) / (1 - curvature)


@inlined
def _enjoy(tastes: np.record, now: np.record, nodes: Floats, hours: Floats, utility: Floats, fixed: Floats) -> None:
    """Fill the period's own utility at each node, (S4) or [30]."""
    sigma, theta, working, price = tastes.risk_aversion, tastes.consumption_weight, now.working, now.price
    spending, taste = nodes[SPENDING], now.taste
    if is_separable(tastes):
        phi, toil = tastes.frisch_elasticity, working * USUAL_HOURS * now.disutility
        raise_to(hours, 1 + 1 / phi, -toil * phi / (1 + phi) / USUAL_HOURS ** (1 + 1 / phi), fixed)
        for node in range(len(fixed)):
            fixed[node] = fixed[node] - toil / (1 + phi) if working > 0 else 0.0
        for node in range(len(fixed)):
            utility[node] = fixed[node] + taste * _utility(log2(spending[node] / price), sigma)
        return
    for node in range(len(fixed)):
        utility[node] = fixed[node] = 0.0
    if working < 1:  # `fixed` holds for now what those not at work spend
        raise_to(nodes[LEVEL], now.curvature / idle_curvature(tastes), now.appetite, fixed)
        for node in range(len(fixed)):
            utility[node] = (1 - working) * _utility(theta * log2(fixed[node] / price), sigma)
    for node in range(len(fixed) if working > 0 else 0):
        at_work = (spending[node] - (1 - working) * fixed[node]) / (working * price)
        utility[node] += working * _utility(theta * log2(at_work) + (1 - theta) * log2(1 - hours[node]), sigma)
    for node in range(len(fixed)):
        fixed[node] = 0.0


@kernel
def straighten(constants: np.ndarray, ages: np.ndarray, age: int, utility: Floats, is_undone: bool) -> None:
    """Turn lifetime utility into the steady level that would give it, or back."""
    tastes, now = constants[0], ages[age]
    sigma = tastes.risk_aversion
    if sigma == 1:
        scale = _LOG_2 * now.horizon * (1.0 if is_separable(tastes) or now.working > 0 else tastes.consumption_weight)
        for index in range(len(utility)):
            utility[index] = scale * log2(utility[index]) if is_undone else exp2(utility[index] / scale)
    elif is_separable(tastes) and sigma < 1:
        return  # utility may have either sign, but it is bounded
    elif is_undone:
        raise_to(utility, 1 - now.curvature, now.horizon / (1 - sigma), utility)
    else:
        for index in range(len(utility)):
            utility[index] *= (1 - sigma) / now.horizon
        raise_to(utility, 1 / (1 - now.curvature), 1.0, utility)


@kernel
def value_life(
    constants: np.ndarray, space: Space, ages: tuple[int, int], risky_until: int, scratch: Scratch, values: Floats,
    at_nodes: Floats, on_entry: Floats,
) -> None:  # fmt: skip
    """Take `values`, by [UTILITY or FIXED, state, point], from the opening of the age `ages[1]` back to `ages[0]`.

    `at_nodes` ends as the same by node, with utility straightened. `on_entry` gets the values at no assets by age.
    """
    tastes, states = constants[0], range(len(space.transition))
    idle, limit = idle_curvature(tastes), scratch.wants.shape[1] - len(space.grid)
    for age in range(ages[1] - 1, ages[0] - 1, -1):
        now = scratch.ages[age]
        glow = now.glow * now.next_unit ** (1 - idle)
        shift = now.glow * np.log(now.next_unit) if idle == 1 else 0.0
        for index in states:
            utility, fixed = at_nodes[UTILITY, index], at_nodes[FIXED, index]
            _enjoy(tastes, now, scratch.nodes[age, index], scratch.work[age, index, HOURS], utility, fixed)
            for part in (UTILITY, FIXED):
                later, own = scratch.wants[index], at_nodes[part, index]
                for start in range(0, len(space.grid), LANES):
                    point = min(start, len(space.grid) - LANES)
                    value = glow * load(space.bequest_values, point) + shift if part == UTILITY else repeat(0.0)
                    if now.patience > 0:
                        value += now.patience * expect(space.transition, age < risky_until, index, values[part], point)
                    store(later, limit + point, value)
                for node in range(limit):
                    later[node] = later[limit]
                for node in range(len(own)):
                    own[node] += later[node]
        for index in states:
            straighten(constants, scratch.ages, age, at_nodes[UTILITY, index], False)
            lower, beyond = scratch.lower[age, index], scratch.beyond[age, index]
            for part in (UTILITY, FIXED):
                own, out = at_nodes[part, index], values[part, index]
                for point in range(unsigned(len(out))):
                    node = unsigned(lower[point])
                    out[point] = own[node] + beyond[point] * (own[node + unsigned(1)] - own[node])
            if at_nodes[UTILITY, index, 0] > 0:  # the penniless lie a little below the lowest node
                values[UTILITY, index, 0] = max(values[UTILITY, index, 0], 1e-3 * at_nodes[UTILITY, index, 0])
            straighten(constants, scratch.ages, age, values[UTILITY, index], True)
            on_entry[age, UTILITY, index], on_entry[age, FIXED, index] = (
                values[UTILITY, index, 0],
                values[FIXED, index, 0],
            )


@kernel
def value_entry(entrants: Floats, utility: Floats, schedule: Floats, scratch: Scratch) -> tuple[float, float]:
    """The `utility` of `entrants`, both by [age, state], and roughly its slope in a gift that is paid by `schedule`."""
    total = slope = annuity = 0.0
    for age in range(len(entrants) - 1, -1, -1):
        now = scratch.ages[age]
        annuity += schedule[age]
        for state in range(entrants.shape[1]):
            if entrants[age, state] > 0:  # a state that nobody enters may have no value
                levels, node = scratch.nodes[age, state, LEVEL], scratch.lower[age, state, 0]
                level = levels[node] + min(scratch.beyond[age, state, 0], 1.0) * (levels[node + 1] - levels[node])
                total += entrants[age, state] * utility[age, state]
                slope += entrants[age, state] * annuity * level**-now.curvature
        annuity /= now.gross_return
    return total, slope
