"""One cohort's policies, by the endogenous grid method (R5).

Loops take a block of `LANES` nodes or points at a time. The last block of a span may overlap the one before, so no loop
reads what it writes. Each loop is short and runs through all states, which lets the processor overlap its blocks.
"""

import numpy as np

from olg.economy.parameters import USUAL_HOURS
from olg.households.grid.blocks import LANES, load, load_pairs, repeat, step_towards, store
from olg.households.grid.budgets import idle_curvature, is_separable
from olg.households.grid.powers import binomials, raised, raised_by_table
from olg.households.grid.records import ASSETS, HOURS, LEVEL, PAY, REWARD, SPENDING, Scratch, Space, Span, span_of
from olg.kernels import inlined, inner, kernel, unsigned
from olg.lanes import Lanes, exp2, log2, maximum, where
from olg_support.arrays import Floats, Integers

_LEAST_SPENDING = 1e-9  # in units; it keeps the marginal utility of the penniless finite
_NARROWEST, _WIDEST = 1e-6, 1 - 1e-6  # the fall in the level over the limit's nodes


@inlined
def _rest(now: np.record, states: np.ndarray, saved: Floats, spans: Integers, wants: Floats, nodes: Floats) -> None:
    """(H5), at an age without work."""
    power, appetite, unit, discount = 1 / now.curvature, now.appetite, now.next_unit, 1 / now.gross_return
    for index in range(unsigned(len(states))):
        (low, high), own, income = span_of(spans, index), nodes[index], states[index].pension + states[index].lump_sum
        for start in range(low, high, LANES):
            node = min(start, high - LANES)
            level = raised(1.0 / load(wants[index], node), power)
            store(own[LEVEL], node, level)
            store(own[SPENDING], node, appetite * level)
            store(own[ASSETS], node, discount * (unit * load(saved, node) + appetite * level - income))


@inlined
def _find_hours(space: Space, elasticity: float, spans: Integers, nodes: Floats, work: Floats) -> None:
    """Hours are a power of their reward. The table serves every year that has the last year's progressivity."""
    series = binomials(elasticity)
    for index in range(unsigned(len(nodes))):
        (low, high), rewards, hours = span_of(spans, index), nodes[index, REWARD], work[index, HOURS]
        if elasticity == space.elasticity:
            for start in range(low, high, LANES):
                node = min(start, high - LANES)
                store(hours, node, USUAL_HOURS * raised_by_table(space.efforts, series, rewards, node))
        else:
            for start in range(low, high, LANES):
                node = min(start, high - LANES)
                store(hours, node, USUAL_HOURS * raised(load(rewards, node), elasticity))


@inlined
def _work_separably(
    tastes: np.record, now: np.record, states: np.ndarray, space: Space, spans: Integers, wants: Floats, nodes: Floats,
    work: Floats,
) -> None:  # fmt: skip
    """(S1) under the progressive tax."""
    power, appetite, unit, discount = 1 / now.curvature, now.appetite, now.next_unit, 1 / now.gross_return
    curve, working, is_cubic = 1 - now.progressivity, now.working, tastes.frisch_elasticity == 0.5
    cost = USUAL_HOURS * now.disutility / curve
    for index in range(unsigned(len(states))):
        (low, high), reward = span_of(spans, index), states[index].usual_pay * (1 / cost)
        for start in range(low, high, LANES):
            node = min(start, high - LANES)
            store(nodes[index, REWARD], node, reward * load(wants[index], node))
    _find_hours(space, 1 / (1 / tastes.frisch_elasticity + now.progressivity), spans, nodes, work)
    for index in range(unsigned(len(states))):
        (low, high), state, own = span_of(spans, index), states[index], nodes[index]
        income, usual_pay = state.pension + state.lump_sum, state.usual_pay
        for start in range(low, high, LANES):
            node = min(start, high - LANES)
            inverse, effort = 1.0 / load(wants[index], node), load(work[index, HOURS], node) * (1 / USUAL_HOURS)
            # With a Frisch elasticity of a half, the condition for hours gives pay with no second power.
            pay = cost * inverse * effort * (effort * effort) if is_cubic else usual_pay * raised(effort, curve)
            level = raised(inverse, power)
            outlay = unit * load(space.saved, node) + appetite * level
            store(work[index, PAY], node, pay)
            store(own[LEVEL], node, level)
            store(own[SPENDING], node, appetite * level)
            store(own[ASSETS], node, discount * (outlay - income - working * pay))


@inlined
def _leisure(tastes: np.record, now: np.record, usual_pay: float) -> float:
    """At a unit level (H4)."""
    theta = tastes.consumption_weight
    per_good = (1 - theta) * now.price * USUAL_HOURS / (theta * usual_pay)
    return exp2((idle_curvature(tastes) * log2(per_good) + log2(theta / now.price)) / tastes.risk_aversion)


@inner
def _work_for_leisure(
    tastes: np.record, now: np.record, states: np.ndarray, saved: Floats, spans: Integers, wants: Floats,
    nodes: Floats, work: Floats,
) -> None:  # fmt: skip
    """(H4), and (H5) for those not at work. A period of part work has one marginal utility."""
    theta, power, idle_power = tastes.consumption_weight, 1 / now.curvature, 1 / idle_curvature(tastes)
    working, unit, discount = now.working, now.next_unit, 1 / now.gross_return
    for index in range(unsigned(len(states))):
        (low, high), state, own = span_of(spans, index), states[index], nodes[index]
        scale, wage = _leisure(tastes, now, state.usual_pay), state.usual_pay / USUAL_HOURS
        cost, income = theta * wage / (1 - theta), state.pension + state.lump_sum
        for start in range(low, high, LANES):
            node = min(start, high - LANES)
            store(own[LEVEL], node, raised(1.0 / load(wants[index], node), power))
        for start in range(low, high, LANES):
            node = min(start, high - LANES)
            leisure, idle = scale * load(own[LEVEL], node), repeat(0.0)
            if working < 1 or scale * own[LEVEL, node + LANES - 1] > 0.99:  # else even the block's richest all work
                idle = now.appetite * raised(1.0 / load(wants[index], node), idle_power)
            hours = maximum(1.0 - leisure, 0.0)
            spending = (1 - working) * idle + working * where(hours > 0, cost * leisure, idle)
            store(work[index, HOURS], node, hours)
            store(work[index, PAY], node, wage * hours)
            store(own[SPENDING], node, spending)
            store(own[ASSETS], node, discount * (unit * load(saved, node) + spending - income - working * wage * hours))


@inlined
def _choose(
    tastes: np.record, now: np.record, states: np.ndarray, space: Space, spans: Integers, wants: Floats, nodes: Floats,
    work: Floats,
) -> None:  # fmt: skip
    """Fill a span of each state's nodes, at the marginal utilities `wants`."""
    if now.working == 0:
        _rest(now, states, space.saved, spans, wants, nodes)
    elif is_separable(tastes):
        _work_separably(tastes, now, states, space, spans, wants, nodes, work)
    else:
        _work_for_leisure(tastes, now, states, space.saved, spans, wants, nodes, work)


@inlined
def _want_at_the_limit(
    tastes: np.record, now: np.record, state: np.record, limit: int, wants: Floats, nodes: Floats, work: Floats
) -> None:
    """Space the limit's nodes from the last choice that meets the Euler equation down to the lowest assets.

    Spending less pay is concave in the level, so one Newton step reaches far enough.
    """
    slope = nodes[SPENDING, limit]
    if is_separable(tastes) and now.working > 0:
        response = now.curvature * (1 - now.progressivity) / (1 / tastes.frisch_elasticity + now.progressivity)
        slope += response * now.working * work[PAY, limit]
    elif now.working > 0 and work[HOURS, limit] > 0:
        slope *= 1 + now.working * (1 / tastes.consumption_weight - 1)
    fall = now.gross_return * (nodes[ASSETS, limit] - state.lowest) / slope
    fall = min(max(fall, _NARROWEST), _WIDEST)
    middle = 0.5
    if now.working > 0 and not is_separable(tastes):  # a node on the kink where work stops keeps hours exact
        middle = min(max((1 - 1 / (_leisure(tastes, now, state.usual_pay) * nodes[LEVEL, limit])) / fall, 0.02), 0.98)
    for node in range(limit):
        along = 2 - node * (2 / limit)
        share = 1 - fall * (middle * min(along, 1.0) + (1 - middle) * max(along - 1, 0.0))
        wants[node] = wants[limit] / share
    for node in range(limit if now.curvature != 1 else 0):
        wants[node] = wants[limit] * exp2(now.curvature * log2(wants[node] / wants[limit]))


@inlined
def _locate(
    known: Floats, levels: Floats, span: Span, values: Lanes, point: int, lower: np.ndarray
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Put right a block of `lower`, for these `values` in a span of the rising `known`.

    Return `known` and `levels` on both sides. `lower` comes from the cohort before, which was so like this one that
    most blocks need no step.
    """
    while True:
        (below, above), (low, high) = load_pairs(known, lower, point), load_pairs(levels, lower, point)
        if not step_towards(values, below, above, lower, point, span[0], span[1] - 2):
            return below, above, low, high


@kernel
def locate(known: Floats, sought: Floats, lower: np.ndarray, beyond: Floats) -> None:
    """Fill `lower` and `beyond` for each state and point."""
    for state in range(len(known)):
        for start in range(0, sought.shape[1], LANES):
            point = min(start, sought.shape[1] - LANES)
            values = load(sought[state], point)
            below, above, _, _ = _locate(known[state], known[state], (0, known.shape[1]), values, point, lower[state])
            store(beyond[state], point, (values - below) / (above - below))


@inlined
def expect(chances: Floats, is_risky: bool, state: int, later: Floats, start: int) -> Lanes:
    """A block of the rows of `later`, weighted by a row of `chances`. With no risk it is the state's own."""
    if not is_risky:
        return load(later[unsigned(state)], start)
    mean = repeat(0.0)
    for other in range(unsigned(len(chances))):
        mean += chances[unsigned(state), other] * load(later[other], start)
    return mean


@inlined
def _want(tastes: np.record, space: Space, age: int, is_risky: bool, scratch: Scratch) -> None:
    """Fill `wants` and `spans` for the nodes that save the points of the next age's windows (R5)."""
    now, limit, idle = scratch.ages[age], len(space.saved) - len(space.grid), idle_curvature(tastes)
    patience, glow = now.patience, now.glow / now.next_unit if idle == 1 else now.glow * now.next_unit**-idle
    # With no future and no heirs, this marginal utility is so low that everyone spends all that they have.
    sated = 0.0
    if patience == 0 and glow == 0:
        last = scratch.states[age, -1]
        cash = now.gross_return * now.unit * space.grid[-1] + abs(last.pension + last.lump_sum) + last.wage
        sated = 0.1 * (2 * cash / now.price) ** -now.curvature / now.price
    for index in range(unsigned(len(space.transition))):
        low, high = span_of(scratch.windows[age + 1], index)
        scratch.spans[index, 0], scratch.spans[index, 1] = limit + low, limit + high
        for start in range(low, high, LANES):
            point = min(start, high - LANES)
            want = sated + glow * load(space.bequest_slopes, point)
            if patience > 0:
                want += patience * expect(space.transition, is_risky, index, scratch.slopes, point)
            store(scratch.wants[index], limit + point, want)


@inlined
def _interpolate(grid: Floats, age: int, nodes: Floats, scratch: Scratch) -> None:
    """Place the windows' points among the nodes, and fill their `slopes`. The level goes on straight past each end."""
    now, windows, lower, beyond = scratch.ages[age], scratch.windows[age], scratch.lower[age], scratch.beyond[age]
    unit, gross_return, curvature = now.unit, now.gross_return, now.curvature
    least = _LEAST_SPENDING * unit / now.appetite
    for index in range(unsigned(len(nodes))):
        (first, end), span, own = span_of(windows, index), span_of(scratch.spans, index), nodes[index]
        for start in range(first, end, LANES):
            point = min(start, end - LANES)
            assets = unit * load(grid, point)
            below, above, low, high = _locate(own[ASSETS], own[LEVEL], span, assets, point, lower[index])
            past, gap = assets - below, above - below
            store(beyond[index], point, past / gap)
            # The level is taken times the gap, so that one division need not wait for the other.
            level = maximum(low * gap + past * (high - low), least * gap)
            store(scratch.slopes[index], point, gross_return * raised(gap / level, curvature))


@kernel
def plan_life(constants: np.ndarray, space: Space, first: int, risky_until: int, scratch: Scratch) -> None:
    """Fill the `nodes`, their `work`, and where the points lie among them, from the last age down to `first`."""
    tastes, keeps, limit = constants[0], len(scratch.nodes) > 1, len(space.saved) - len(space.grid)
    wants, spans, at_limit = scratch.wants, scratch.spans, scratch.limit_spans
    for age in range(len(scratch.ages) - 1, first - 1, -1):
        now, states, work = scratch.ages[age], scratch.states[age], scratch.work[age]
        nodes, is_limited = scratch.nodes[age if keeps else 0], False
        _want(tastes, space, age, age < risky_until, scratch)
        _choose(tastes, now, states, space, spans, wants, nodes, work)
        for index in range(unsigned(len(states))):
            at_limit[index, 1] = 0
            if spans[index, 0] == limit and (keeps or nodes[index, ASSETS, limit] > states[index].lowest):
                spans[index, 0], at_limit[index, 1], is_limited = 0, max(limit, LANES), True
                _want_at_the_limit(tastes, now, states[index], limit, wants[index], nodes[index], work[index])
        if is_limited:
            _choose(tastes, now, states, space, at_limit, wants, nodes, work)
        _interpolate(space.grid, age, nodes, scratch)
