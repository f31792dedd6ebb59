"""A block of cohorts at given prices: their sums for a sweep of the solver, or their lives one by one for the result.

Choices are linear in the levels, so a cohort's sums follow from the sums of its households' levels (H10), and no life
need be written out.
"""

import numpy as np

from olg.households.closed_form import records
from olg.households.closed_form.plans import plan_types
from olg.households.closed_form.records import Output, Population, Scratch, Shape
from olg.households.closed_form.revision import revise_plans
from olg.kernels import inlined, inner, unsigned
from olg.lanes import WIDTH, Lanes, anywhere, at, count_from, filled, highest, lowest, maximum, minimum, where
from olg_support.arrays import Floats


@inner
def fetch_wages(log_wages: Floats, first_cohort: int, prices: np.ndarray) -> None:
    """Leave their logs in the `wage` of a block's working ages. Years outside the paths repeat the nearest."""
    entry_row, last = first_cohort + 2 - len(prices), len(log_wages) - 1
    for age in range(unsigned(log_wages.shape[1])):
        now, first = prices[age], entry_row + np.intp(age)
        is_inside = 0 <= first <= last - WIDTH
        for lane in range(WIDTH):
            row = unsigned(first + lane if is_inside else min(max(first + lane, 0), last))
            now.wage[lane] = log_wages[row, age]


@inner
def _unroll(scratch: Scratch, shape: Shape, first_age: int) -> Lanes:
    """Turn the tally into flows by age (H10), clear it, and return the mass that it held.

    Assets follow from the budget [5], from death backwards.
    """
    prices, tally, flows = scratch.prices, scratch.tally, scratch.flows
    everyone = rights = level = work_level = assets = filled(0)
    for age in range(lowest(minimum(shape.work_end, shape.spend_from)), len(tally)):
        everyone, rights = everyone - at(tally, age).spent_mass, rights - at(tally, age).spent_rights
    mass, spent_mass, spent_rights, all_retired = everyone, everyone, rights, highest(shape.work_end)
    for age in range(len(prices) - 2, first_age - 2, -1):
        later = at(tally, age + 1)
        mass, level, work_level = mass + later.mass, level + later.level, work_level + later.work_level
        spent_mass, spent_rights = spent_mass + later.spent_mass, spent_rights + later.spent_rights
        later.mass = later.level = later.work_level = later.spent_mass = later.spent_rights = 0.0
        if age < first_age:
            break
        price, now, own = at(prices, age), at(flows, age), at(tally, age)
        spending = price.cost * level + price.unearned * spent_mass + price.annuity * spent_rights
        income, hours, extra_hours = price.unearned * mass + price.annuity * rights, filled(0), filled(0)
        if age < all_retired:
            at_work, paid = mass, work_level
            if anywhere(own.unpaid != 0):
                is_staffed = mass - own.corner_mass > 1e-12 * mass
                at_work, paid = where(is_staffed, mass - own.corner_mass, 0), where(is_staffed, paid - own.unpaid, 0)
                spending += price.corner_cost * own.corner_level
                extra_hours = price.hours_lost * (own.unworked - own.unpaid)
                own.corner_mass = own.corner_level = own.unpaid = own.unworked = 0.0
            hours = price.full_hours * at_work - price.hours_lost * paid
            spending, income = spending + price.work_spending * paid, income + price.hour_value * hours
            now.hours_response = -shape.elasticity * price.hours_lost * paid  # (H11)
        assets += spending - income
        now.hours, now.extra_hours, now.pension = hours, extra_hours, price.payout * rights
        now.spending, now.assets = spending, assets
    return everyone


@inner
def _add_to_years(flows: np.ndarray, population: Population, block: int, output: Output) -> None:
    """Add to the hours of each age [33], to bequests [31] and to the other sums."""
    sums, hours, hours_response = output.sums, output.hours, output.hours_response
    first, ages, cohort = population.first + block * WIDTH, len(flows) - 1, population.cohorts[block]
    for age in range(lowest(at(population.cohorts, block).first_age), min(ages, len(hours) + ages - 1 - first)):
        year, now, share = at(sums, first + age), at(flows, age), at(population.presence, block, age)
        present, assets = share.present, now.assets
        year.consumption += present * now.spending
        year.pensions += present * now.pension
        year.assets += present * assets
        year.bequests += share.died * assets
        year.saving += present * at(flows, age + 1).assets
        year.extra_hours += present * now.extra_hours
        now.hours, now.hours_response = present * now.hours, present * now.hours_response
    for lane in range(WIDTH):
        entry_row = first + lane + 1 - ages
        until = min(int(cohort.work_end[lane]), len(hours) - entry_row)
        for age in range(max(int(cohort.first_age[lane]), -entry_row), until):
            row, column = unsigned(entry_row + age), unsigned(age)
            hours[row, column] = flows[column].hours[unsigned(lane)]
            hours_response[row, column] = flows[column].hours_response[unsigned(lane)]


@inner
def _write_lives(scratch: Scratch, years: np.ndarray, first: int, kind: int, output: Output) -> None:
    """Those of one type of the block whose first cohort is `first`."""
    ages = len(scratch.flows) - 1
    for age in range(lowest(at(scratch.first_ages, count_from(0)).value), ages):
        year, price, now, lanes = at(years, age), at(scratch.prices, age), at(scratch.flows, age), count_from(0)
        pensions = now.pension * year.pension_value + (price.unearned - year.lump_sum_value)
        at(scratch.entries, records.CONSUMPTION, age, lanes).value = now.spending / year.goods_value
        at(scratch.entries, records.HOURS, age, lanes).value = now.hours + now.extra_hours
        at(scratch.entries, records.EARNINGS, age, lanes).value = now.hours * price.wage
        at(scratch.entries, records.PENSION, age, lanes).value = pensions / year.discount
        at(scratch.entries, records.ASSETS, age, lanes).value = now.assets / year.asset_value
    for entry in range(records.LIFE_ENTRIES):
        life, values = output.lives[entry], scratch.entries[entry]
        for lane in range(WIDTH if kind < life.shape[2] else 0):
            row = first + lane - output.offset
            low, high = (-row, min(len(life) - row, ages)) if output.skew else (0, ages * (0 <= row < len(life)))
            for age in range(max(int(scratch.first_ages[lane]), low), high):
                life[unsigned(row + output.skew * age), unsigned(age), unsigned(kind)] = values[unsigned(age), lane]


@inlined
def solve_block(
    population: Population, years: np.ndarray, gaps: Floats, block: int, shape: Shape, output: Output,
    scratch: Scratch,
) -> None:  # fmt: skip
    """Its prices are in `scratch`, and `years` start with its first. `gaps` are an immigrant's hours and pay over a
    native's at one level, by years since arrival, and empty if the two are equal."""
    households, plans, ages = population.households[block], population.plans[block], len(scratch.prices) - 1
    first = population.first + block * WIDTH
    is_sweep, are_any_left = output.sums.size > 0, True
    if is_sweep and not (gaps.size or anywhere(shape.limit_from < shape.work_end)):
        are_any_left = revise_plans(scratch, shape, households, plans)
    for kind in range(1 if is_sweep else len(plans)):
        if not (is_sweep or anywhere(at(households, kind).mass > 0)):
            continue
        age, types = maximum(shape.first_age, kind), range(kind, len(plans) if is_sweep else kind + 1)
        left = types if are_any_left else range(0)
        relief, relieved, destitute = plan_types(scratch, shape, households, plans, gaps, left, is_sweep)
        mass, assets = _unroll(scratch, shape, lowest(age)), filled(0)
        for each in types:
            assets += at(households, each).assets * (at(households, each).mass if is_sweep else mass)
        at(scratch.flows, age).assets = assets * shape.per_asset
        if is_sweep:
            _add_to_years(scratch.flows, population, block, output)
            year = at(output.sums, maximum(age, ages - 1 - count_from(first)) + first)
            present = at(population.presence, block, minimum(age, ages - 1)).present
            year.debt_relief, year.relieved = year.debt_relief + present * relief, year.relieved + present * relieved
            year.destitute += destitute
        else:
            at(scratch.first_ages, count_from(0)).value = where(mass > 0, age, ages)
            _write_lives(scratch, years, first, kind, output)


@inner
def add_lanes(output: Output, years: np.ndarray, start: int) -> None:
    """Add up each year's sums, and turn their present values into the year's own units."""
    in_lanes, sums = output.sums, output.totals
    margin = (len(years) - len(sums)) // 2
    for row in range(start, len(sums) if in_lanes.size else 0):
        year, total = years[margin + row], sums[row]
        consumption = pensions = assets = bequests = saving = debt_relief = 0.0
        total.relieved = total.destitute = total.extra_hours = 0.0
        for lane in range(min(WIDTH, margin + row + 1)):
            part = in_lanes[margin + row - lane]
            consumption += part.consumption[lane]
            pensions += part.pensions[lane]
            assets += part.assets[lane]
            bequests += part.bequests[lane]
            saving += part.saving[lane]
            debt_relief += part.debt_relief[lane]
            total.relieved += part.relieved[lane]
            total.destitute += part.destitute[lane]
            total.extra_hours += part.extra_hours[lane]
        total.consumption, total.pensions = consumption / year.goods_value, pensions * year.pension_index
        total.saving, total.debt_relief = saving / year.discount, debt_relief / year.discount
        total.assets, total.bequests = assets / year.asset_value, bequests / year.asset_value
    for position in range(len(in_lanes)):
        used = at(in_lanes, position)
        used.consumption = used.pensions = used.assets = used.bequests = used.saving = used.extra_hours = filled(0)
        used.debt_relief = used.relieved = used.destitute = filled(0)
