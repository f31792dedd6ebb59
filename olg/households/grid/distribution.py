"""A cohort's distribution over shocks and assets, carried on the grid by lotteries that keep its mass and its mean."""

import numpy as np

from olg.households.grid.blocks import LANES, add_pairs, load, repeat, store, sum_pairs, total
from olg.households.grid.budgets import add_up_life, close_records, first_age_of, price_life
from olg.households.grid.policies import expect, plan_life
from olg.households.grid.records import HOURS, PAY, Band, Market, Scratch, Space, Span, span_of
from olg.households.grid.windows import frame, trace, whole_blocks
from olg.kernels import inlined, kernel, unsigned
from olg.lanes import Lanes, minimum
from olg_support.arrays import Floats

_ONES_THEN_ZEROS = np.repeat([1.0, 0.0], LANES)


@inlined
def _first_lanes(count: int) -> Lanes:
    return load(_ONES_THEN_ZEROS, LANES - count)


@inlined
def _uncounted(mass: Lanes, overlap: int) -> Lanes:
    """The last block of a span may overlap the one before."""
    return mass - mass * _first_lanes(overlap) if overlap else mass


@inlined
def _hold(age: int, state: int, scratch: Scratch) -> Span:
    """Set the state's span to whole blocks around the points that it holds at this age."""
    low, high = span_of(scratch.held[age], state)
    scratch.spans[state, 0], scratch.spans[state, 1] = span = whole_blocks(low, high, scratch.slopes.shape[1])
    return span


@inlined
def _share_out(space: Space, age: int, is_risky: bool, scratch: Scratch) -> None:
    """Fill the age's `mass` from the last `node_mass`, and split each point's between the nodes around it (R6)."""
    now, states, lower, beyond = scratch.ages[age], scratch.states[age], scratch.lower[age], scratch.beyond[age]
    masses, limit = scratch.mass[age if len(scratch.mass) > 1 else 0], len(space.saved) - len(space.grid)
    for index in range(unsigned(len(states))):
        (low, high), state, people, assets = span_of(scratch.spans, index), states[index], repeat(0.0), repeat(0.0)
        for start in range(low, high, LANES):
            point = min(start, high - LANES)
            mass = expect(space.arrivals, is_risky, index, scratch.node_mass, limit + point)
            if point == 0:
                mass += state.entrants * _first_lanes(1)
            store(masses[index], point, mass)
            mass = _uncounted(mass, start - point)
            people += mass
            assets += mass * load(space.grid, point)
            upper = minimum(load(beyond[index], point), 1.0) * mass  # none passes the last node
            add_pairs(scratch.lots[index][LANES:], lower[index], point, mass - upper, upper)
        state.mass, state.assets = total(people), now.unit * total(assets)
        poorest = masses[index, 0] if low == 0 else 0.0
        income = state.pension + state.lump_sum if now.working == 0 else 1.0
        state.destitute, state.penniless = poorest * (income < 0), poorest * (income == 0)


@inlined
def _collect(space: Space, age: int, scratch: Scratch) -> None:
    """Empty the `lots` into `node_mass` as far as the next age needs it, and sum the choices there."""
    now, work, states = scratch.ages[age], scratch.work[age], scratch.states[age]
    limit, is_working = len(space.saved) - len(space.grid), now.working > 0
    for index in range(unsigned(len(states))):
        state, lots, node_mass = states[index], scratch.lots[index], scratch.node_mass[index]
        least, most = _hold(age + 1, index, scratch)
        low, high = limit + least if least else 0, limit + most
        saving, hours, pay = repeat(0.0), repeat(0.0), repeat(0.0)
        for start in range(low, high, LANES):
            node = min(start, high - LANES)
            mass = sum_pairs(lots, LANES + 2 * node - 1)
            store(node_mass, node, mass)
            mass = _uncounted(mass, start - node)
            saving += mass * load(space.saved, node)
            if is_working:
                hours += mass * load(work[index, HOURS], node)
                pay += mass * load(work[index, PAY], node)
        for start in range(2 * low, 2 * high, LANES):
            store(lots, LANES + min(start, 2 * high - LANES), 0.0)
        state.saving, state.at_top = now.next_unit * total(saving), node_mass[-1] if high == len(node_mass) else 0.0
        state.hours, state.pay = (total(hours), total(pay)) if is_working else (0.0, 0.0)
        if low == 0:  # those at the limit save nothing
            limited = 0.0
            for node in range(unsigned(limit)):
                limited += node_mass[node]
            node_mass[limit] += limited


@kernel
def carry_life(space: Space, opening: Floats, ages: tuple[int, int], risky_until: int, scratch: Scratch) -> None:
    """Fill the masses and the sums of `states` in the range `ages`. `opening` enters the first of them."""
    (first, end), size, limit = ages, len(space.grid), len(space.saved) - len(space.grid)
    for state in range(len(scratch.node_mass)):
        for point in range(size):
            scratch.node_mass[state, limit + point] = opening[state, point] if len(opening) else 0.0
        _hold(first, state, scratch)
    for age in range(first, end):
        _share_out(space, age, first < age <= risky_until, scratch)
        _collect(space, age, scratch)


@kernel
def solve_cohorts(
    constants: np.ndarray, space: Space, band: Band, market: Market, start: int, cohorts: np.ndarray, scratch: Scratch
) -> None:
    """Fill the band's `flows`, `earned` and `implied` for these cohorts.

    Each is planned around the points that the one before reached, and on the whole grid if that is not enough.
    """
    points = len(space.grid)
    for cohort in cohorts:
        first, risky_until = first_age_of(band, cohort), band.cohorts[cohort].first_pension_age
        if first < len(scratch.ages):
            price_life(constants, space, band, market, cohort, scratch)
            opening = band.opening[cohort - start] if cohort - start < len(band.opening) else scratch.slopes[:0]
            # Of those already adult, a cohort can be much richer at some age than the one before.
            for below, above in ((1, LANES if len(opening) else 1), (points, points)):
                frame(first, risky_until, below, above, scratch)
                plan_life(constants, space, first, risky_until, scratch)
                if trace(opening, first, risky_until, scratch):
                    break
            # Past the horizon, only the earnings that count for the record are needed.
            ages = first, min(max(len(band.cohorts) - cohort, risky_until + 1), len(scratch.ages))
            carry_life(space, opening, ages, risky_until, scratch)
            add_up_life(constants, band, market, cohort, ages, scratch)
            close_records(space, band, cohort, scratch.wants[:, 0])
