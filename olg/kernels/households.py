"""All households at given prices: their sums for a sweep of the solver, or their lives one by one for the result.

A cohort's choices are linear in its households' levels, so the sums need no life to be written out.
"""

import numpy as np

from olg.kernels.decorators import inlined, inner, kernel, unsigned
from olg.kernels.life_cycle import Shape, debt_written_off, plan_life, price_life
from olg_support.arrays import Floats

LIFE_ENTRIES = 5
CONSUMPTION, HOURS, EARNINGS, PENSION, ASSETS = range(LIFE_ENTRIES)  # the second axis of `lives`


@inlined
def _first_guess(
    prices: np.ndarray, shape: Shape, first_age: int, is_first: bool, household: np.record, spells: np.ndarray
) -> None:
    """The household's last plan, or else its neighbour's. Nothing carries over from the cohort that the thread solved
    before, so the result cannot depend on the number of threads."""
    first = spells[0]
    if is_first:
        for spell in range(len(spells) if shape.limit_from < shape.work_end else shape.spend_from - shape.work_end + 2):
            spells[spell].end = 0 if shape.limit_from < shape.work_end else shape.spend_from
    if 0 < household.idle_level < np.inf:
        first.working_level, first.idle_level = household.working_level, household.idle_level
        first.end, spells[1].end = household.first_end, household.second_end
    elif is_first:
        first.working_level = 0.65 / prices[first_age].leisure if first_age < shape.work_end else 1.0
        first.idle_level = first.working_level**shape.power


@inlined
def _add_life(
    prices: np.ndarray, shape: Shape, age: int, spells: np.ndarray, count: int, pension: float, mass: float,
    tally: np.ndarray,
) -> None:  # fmt: skip
    """Enter `mass` households in the tally, touching only the ages at which something changes."""
    opening = tally[unsigned(age)]
    opening.mass -= mass
    for index in range(count):
        spell = spells[index]
        end, level = spell.end, spell.working_level
        working_level, idle_level, closing = mass * level, mass * spell.idle_level, tally[unsigned(end)]
        closing.idle_level += idle_level
        opening.idle_level -= idle_level
        if age < shape.work_end:
            last_working = min(end, shape.work_end) - 1
            tally[unsigned(last_working + 1)].working_level += working_level
            opening.working_level -= working_level
            while last_working >= age and level * prices[unsigned(last_working)].highest_leisure >= 1:
                if level * prices[last_working].leisure >= 1:
                    tally[last_working].corner_mass += mass
                    tally[last_working].corner_working_level += working_level
                    tally[last_working].corner_idle_level += idle_level
                last_working -= 1
        age, opening = end, closing
    opening.spent_mass -= mass
    opening.spent_pension -= mass * pension


@inlined
def _clear(entry: np.record) -> None:
    entry.mass = entry.working_level = entry.idle_level = entry.spent_mass = entry.spent_pension = 0.0
    entry.corner_mass = entry.corner_working_level = entry.corner_idle_level = 0.0


@inner
def _unroll(
    prices: np.ndarray, shape: Shape, career: np.ndarray, calendar: np.ndarray, first_age: int, mass: float,
    pensions: float, tally: np.ndarray, flows: np.ndarray,
) -> None:  # fmt: skip
    """Turn the tally of `mass` households into `flows` by age, from death backwards, and clear it."""
    spent_mass, spent_pension = mass, pensions
    working_level = idle_level = assets = 0.0
    for age in range(len(career) - 1, max(first_age, shape.work_end) - 1, -1):
        at = unsigned(age)
        year, later, now = calendar[at], tally[unsigned(age + 1)], flows[at]
        mass += later.mass
        idle_level += later.idle_level
        spent_mass += later.spent_mass
        spent_pension += later.spent_pension
        lump_sum, pension = year.lump_sum_value, year.pension_value
        spending = prices[at].idle_cost * idle_level + spent_mass * lump_sum + spent_pension * pension
        assets += spending - mass * lump_sum - pensions * pension
        now.hours, now.spending, now.pension, now.assets = 0.0, spending, pensions, assets
        _clear(later)

    goods_per_leisure = shape.spending_per_leisure - 1
    for age in range(shape.work_end - 1, first_age - 1, -1):
        at = unsigned(age)
        year, price, later, corner, now = calendar[at], prices[at], tally[unsigned(age + 1)], tally[at], flows[at]
        mass += later.mass
        working_level += later.working_level
        idle_level += later.idle_level
        working = career[at].working
        leisure = price.leisure * working_level
        hours, spending, pension = mass - leisure, 0.0, 0.0
        if corner.corner_mass != 0:
            at_work = mass - corner.corner_mass
            leisure = leisure - price.leisure * corner.corner_working_level if at_work > 1e-12 * mass else 0.0
            hours = at_work - leisure if at_work > 1e-12 * mass else 0.0
            spending = price.idle_cost * corner.corner_idle_level
        if working < 1:
            spending += (1 - working) * year.idle_value * career[at].idle_patience * idle_level
            pension = (1 - working) * pensions
        spending += goods_per_leisure * price.time_value * leisure
        assets += spending - mass * year.lump_sum_value - price.time_value * hours - pension * year.pension_value
        now.hours, now.free_leisure = working * hours, working * leisure
        now.spending, now.pension, now.assets = spending, pension, assets
        _clear(later)
    _clear(tally[first_age])


@inner
def _add_to_years(
    flows: np.ndarray, presence: np.ndarray, entry_row: int, first_age: int, work_end: int, sums: np.ndarray,
    hours: Floats, free_leisure: Floats,
) -> None:  # fmt: skip
    for age in range(max(first_age, -entry_row), min(len(presence), len(sums) - entry_row)):
        at, row = unsigned(age), unsigned(entry_row + age)
        year, now, present, died = sums[row], flows[at], presence[at].present, presence[at].died
        # Leaving early also keeps the compiler from vectorising these scattered sums, which makes them slower.
        if present + died == 0:
            break
        spending, pension, assets, saving = now.spending, now.pension, now.assets, flows[unsigned(age + 1)].assets
        if age < work_end:
            hours[row, at], free_leisure[row, at] = present * now.hours, present * now.free_leisure
        year.consumption += present * spending
        year.pensions += present * pension
        year.assets += present * assets
        year.bequests += died * assets
        year.saving += present * saving


@kernel
def add_parts(parts: np.ndarray, calendar: np.ndarray, start: int, sums: np.ndarray) -> None:
    """Add up the `parts` that `solve_cohorts` filled, and turn their present values into each year's own units."""
    margin = (len(calendar) - len(sums)) // 2
    for row in range(start, len(sums)):
        year, total = calendar[margin + row], sums[row]
        consumption = pensions = assets = bequests = saving = 0.0
        total.debt_relief = total.relieved = total.destitute = 0.0
        for part in parts[:, row]:
            consumption += part.consumption
            pensions += part.pensions
            assets += part.assets
            bequests += part.bequests
            saving += part.saving
            total.debt_relief += part.debt_relief / year.discount
            total.relieved += part.relieved
            total.destitute += part.destitute
        total.consumption = consumption / (year.discount * year.consumer_price)
        total.pensions, total.saving = pensions * year.pension_index, saving / year.discount
        total.assets = assets / (year.discount * year.gross_return)
        total.bequests = bequests / (year.discount * year.gross_return)


@inner
def _write_life(
    prices: np.ndarray, flows: np.ndarray, calendar: np.ndarray, first_age: int, life: Floats, kind: int
) -> None:
    for age in range(first_age, len(calendar)):
        at = unsigned(age)
        year, now = calendar[at], flows[at]
        life[CONSUMPTION, kind, at] = now.spending / (year.discount * year.consumer_price)
        life[HOURS, kind, at] = now.hours
        life[EARNINGS, kind, at] = now.hours * prices[at].wage
        life[PENSION, kind, at] = now.pension * year.pension_index * year.pension_factor
        life[ASSETS, kind, at] = now.assets / (year.discount * year.gross_return)


@inner
def _plan_types(
    prices: np.ndarray, shape: Shape, first_age: int, per_asset: float, per_index: float, households: np.ndarray,
    first_kind: int, last_kind: int, is_sweep: bool, spells: np.ndarray, tally: np.ndarray,
) -> tuple[float, float, float, float, float, float]:  # fmt: skip
    """Plan and tally some types of one cohort: all their households in a sweep, and otherwise one of each.

    Return their mass, pensions, opening wealth and debt relief, and the masses that are relieved and destitute.
    """
    total_mass = pensions = total_wealth = relief = relieved = destitute = 0.0
    for kind in range(first_kind, last_kind):
        household = households[unsigned(kind)]
        mass = household.mass if is_sweep else 1.0
        if mass == 0:
            continue
        age, wealth, pension = max(kind, first_age), household.assets * per_asset, household.rights * per_index
        total_wealth += mass * wealth
        if wealth < 0:
            written_off = debt_written_off(prices, shape, age, wealth, pension)
            wealth += written_off
            relief += mass * written_off
            relieved += mass if written_off > 0 else 0.0
        _first_guess(prices, shape, age, total_mass == 0, household, spells)
        count, pension, feasible = plan_life(prices, shape, age, wealth, pension, spells)
        _add_life(prices, shape, age, spells, count, pension, mass, tally)
        total_mass += mass
        pensions += mass * pension
        destitute += 0.0 if feasible else mass
        if is_sweep:
            household.working_level, household.idle_level = spells[0].working_level, spells[0].idle_level
            household.first_end, household.second_end = spells[0].end, spells[1].end
    return total_mass, pensions, total_wealth, relief, relieved, destitute


@kernel
def solve_cohorts(
    constants: np.record,
    cohorts: np.ndarray,
    careers: np.ndarray,
    presence: np.ndarray,
    households: np.ndarray,
    calendar: np.ndarray,
    wages: Floats,
    wage_powers: Floats,
    hours: Floats,
    free_leisure: Floats,
    first_cohort: int,
    last_cohort: int,
    sums: np.ndarray,
    lives: Floats,
    prices: np.ndarray,
    spells: np.ndarray,
    tally: np.ndarray,
    flows: np.ndarray,
) -> None:
    """Solve the households of cohorts `first_cohort` to `last_cohort - 1`.

    If `lives` is empty, add them to `sums` by year and fill `hours` and `free_leisure` (of those not at the corner) by
    year and age. Otherwise fill `lives[cohort - first_cohort, :, type, age]` and nothing else. The last four
    arguments are scratch space with an entry for each age and one more, zero at first.
    """
    ages, types, is_sweep = careers.shape[1], households.shape[1], lives.size == 0
    together = types if is_sweep else 1
    for index in range(first_cohort, last_cohort):
        cohort, career, lifetime = cohorts[index], careers[index], calendar[index : index + ages]
        shape = price_life(constants, cohort, career, lifetime, wages, wage_powers, prices)
        opening = lifetime[cohort.first_age]
        per_asset = opening.gross_return * opening.discount
        per_index = 1 / lifetime[cohort.first_pension_age].pension_index
        for kind in range(0, types, together):
            if not is_sweep and households[index, kind].mass == 0:
                continue
            age = max(kind, cohort.first_age)
            mass, pensions, wealth, relief, relieved, destitute = _plan_types(
                prices, shape, cohort.first_age, per_asset, per_index, households[index], kind, kind + together,
                is_sweep, spells, tally,
            )  # fmt: skip
            _unroll(prices, shape, career, lifetime, age, mass, pensions, tally, flows)
            flows[age].assets = wealth
            if is_sweep:
                _add_to_years(
                    flows, presence[index], index - (ages - 1), age, shape.work_end, sums, hours, free_leisure
                )
                year, present = sums[opening.row], presence[index, age].present
                year.debt_relief += present * relief
                year.relieved += present * relieved
                year.destitute += destitute
            else:
                _write_life(prices, flows, lifetime, age, lives[index - first_cohort], kind)
