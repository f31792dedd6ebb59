"""Every household's budget, first-order conditions, borrowing limit and pension."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import numpy as np

from olg.check import separable
from olg.check.ageing import working_shares
from olg.check.groups import Group, each_skill
from olg.check.measures import (
    EULER,
    OF_GDP,
    OF_GDP_PER_ADULT,
    RELATIVE,
    Conditions,
    Measure,
    news_years,
    unit_of_population,
)
from olg.check.population import survival_of
from olg.economy.parameters import Parameters
from olg.results.result import Result
from olg_support.arrays import Floats

_YEARS_AT_ONCE = 16  # so that the many intermediate arrays stay small, and in the processor's cache


def household_conditions(result: Result) -> Conditions:
    working, first = working_shares(result), result.parameters.first_adult_age
    if result.groups:
        groups = each_skill(result)
    else:
        yield "retirement", result.profiles["working"] - working, EULER
        wage, survival = result.profiles["wage"][:, :, None], survival_of(result)[:, first:]
        groups = [Group(dict(result.households), wage, working[:, :, None], survival, np.ones(len(working)))]
    owned = sum(np.einsum("yat,yat->y", it.household["population"], it.household["assets"].clip(0)) for it in groups)
    unit, worst = unit_of_population(result), defaultdict[tuple[str, Measure], list[Floats]](list)
    gain = result.by_year["revaluation"] * unit / np.maximum(owned, 1e-300)

    for start in range(0, len(result.years), _YEARS_AT_ONCE):
        rows = slice(start, start + _YEARS_AT_ONCE + 1)  # a year's conditions reach into the next
        some = _result_in(result, rows)
        conditions = [
            chain(_budgets(some, it, gain[rows], unit), _optimality(some, it, unit))
            for it in (_group_in(group, rows) for group in groups)
        ]
        for by_skill in zip(*conditions, strict=True):
            name, _, measure = by_skill[0]
            worst[name, measure].append(_worst(errors[:_YEARS_AT_ONCE] for _, errors, _ in by_skill))
    yield from ((name, np.concatenate(errors), measure) for (name, measure), errors in worst.items())
    if result.from_data:
        yield "pensions", _worst(separable.pension_errors(result, group) for group in groups), RELATIVE
    else:
        yield "pensions", _pensions(result, working), RELATIVE


def _worst(by_skill: Iterable[Floats]) -> Floats:
    return np.max([np.abs(errors).reshape(len(errors), -1).max(axis=1) for errors in by_skill], axis=0)


def _result_in(result: Result, rows: slice) -> Result:
    by_year, inputs, households = (
        {name: values[rows] for name, values in arrays.items()}
        for arrays in (result.by_year, result.inputs, result.households)
    )
    first, population = result.first_year + rows.start, result.population[rows]
    return replace(
        result, first_year=first, population=population, by_year=by_year, inputs=inputs, households=households
    )


def _group_in(group: Group, rows: slice) -> Group:
    """Without the last types, if in these years they have neither people nor assets, and so no condition to meet."""
    is_there = group.household["population"][rows].any(axis=(0, 1)) | group.household["assets"][rows].any(axis=(0, 1))
    some = np.s_[rows, :, : 1 + np.flatnonzero(is_there).max(initial=0)]
    household = {name: values[some] for name, values in group.household.items()}
    return Group(household, group.wage[some], group.working[some], group.survival[rows], group.profits[rows])


def gross_return(result: Result) -> Floats:
    return 1 + result.inputs["interest_rate"] * (1 - result.inputs["capital_tax"])


def _net_wage(result: Result, group: Group) -> Floats:
    return (1 - result.by_year["labour_tax"] - result.inputs["social_security_tax"])[:, None, None] * group.wage


def _budgets(result: Result, group: Group, gain: Floats, unit: float) -> Conditions:
    year, household = result.by_year, group.household
    people, assets, returns = household["population"] / unit, household["assets"], gross_return(result)
    adults = result.households["population"].sum(axis=(1, 2)) / unit
    lump_sum = (returns * year["bequests"] + year["transfers"] + group.profits * year["dividends"]) / adults
    saved = (
        _net_wage(result, group) * household["hours"]
        + returns[:, None, None] * assets
        + gain[:, None, None] * assets.clip(0)
        + household["pension"]
        + lump_sum[:, None, None]
        - (1 + year["consumption_tax"])[:, None, None] * household["consumption"]
    )[:-1]
    closing = np.zeros_like(saved)
    closing[:, :-1] = assets[1:, 1:]
    unexplained = np.where(people[:-1] > 0, closing - saved, 0)
    relief = np.where(news_years(result)[:-1, None, None] & (assets[:-1] < 0), np.maximum(unexplained, 0), 0)
    gdp_per_adult = (year["gdp"] / adults)[:, None, None]
    yield "household budgets", (unexplained - relief) / gdp_per_adult[:-1], OF_GDP_PER_ADULT
    relief_paid = (relief * people[:-1]).sum(axis=(1, 2))
    yield "debt relief", (relief_paid - year["debt_relief"][:-1]) / year["gdp"][:-1], OF_GDP
    entry = np.arange(assets.shape[2])
    yield "no assets on entry", assets[:, entry, entry] / gdp_per_adult[:, 0], OF_GDP_PER_ADULT


def cobb_douglas(
    parameters: Parameters, consumption: Floats, hours: Floats, working: Floats, price: Floats, net_wage: Floats
) -> tuple[Floats, Floats]:
    """The marginal utility of a unit of spending, and the relative error in hours."""
    sigma, theta = parameters.risk_aversion, parameters.consumption_weight
    leisure = 1 - np.where(working > 0, hours / working, 0)
    # A year of part work and part retirement has one marginal utility, which fixes the ratio of its two consumptions.
    gamma = 1 - theta * (1 - sigma)
    leisure_effect = _power(leisure, (1 - theta) * (1 - sigma))
    at_work = consumption / (working + (1 - working) * _power(leisure_effect, -1 / gamma))
    willing = 1 - (1 - theta) * price * at_work / (theta * leisure * net_wage)
    errors = np.where(leisure < 1 - 1e-12, willing, np.maximum(willing, 0))
    return theta * at_work**-gamma * leisure_effect / price, errors


def _power(bases: Floats, exponent: float) -> Floats:
    """Powers are slow, and most of these bases are 1."""
    return np.power(bases, exponent, out=np.ones_like(bases), where=bases != 1)


def _optimality(result: Result, group: Group, unit: float) -> Conditions:
    parameters, household, net_wage = result.parameters, group.household, _net_wage(result, group)
    exists, working, hours = household["population"] > 0, group.working, household["hours"]
    out_of_range = (hours < 0) | (household["consumption"] <= 0)
    out_of_range |= np.where(working == 0, hours != 0, (hours >= working) & (not result.from_data))
    yield "consumption and hours in range", (exists & out_of_range).astype(float), EULER

    if result.from_data:
        marginal_utility, errors = separable.marginal_utility_and_hours(result, group, net_wage)
    else:
        price = (1 + result.by_year["consumption_tax"])[:, None, None]
        marginal_utility, errors = cobb_douglas(parameters, household["consumption"], hours, working, price, net_wage)
    yield "hours", np.where(exists & (working > 0), errors, 0), EULER

    reward = parameters.discount_factor * group.survival[:-1, :-1, None] * gross_return(result)[1:, None, None]
    impatience = 1 - reward * marginal_utility[1:, 1:] / marginal_utility[:-1, :-1]
    limited = {"from-retirement": working[1:, 1:] == 0, "always": True, "never": False}[parameters.borrowing_limit]
    adults = result.by_year["adults"] / unit
    gdp_per_adult = (result.by_year["gdp"] / adults)[1:, None, None]
    closing = household["assets"][1:, 1:] / gdp_per_adult
    planned = exists[:-1, :-1] & ~news_years(result)[1:, None, None]
    binds = limited & (closing < 1e-11)
    yield "Euler equations", np.where(planned, np.where(binds, np.minimum(impatience, 0), impatience), 0), EULER
    yield "borrowing limit", np.where(planned & limited, np.minimum(closing, 0), 0), OF_GDP_PER_ADULT


def _pensions(result: Result, working: Floats) -> Floats:
    """Those whose window opened before the first year bring their pension with them; only its growth is checked."""
    year, inputs, household = result.by_year, result.inputs, result.households
    trend, factor = 1 + result.parameters.productivity_growth, year["pension_factor"]
    exists, pension = household["population"] > 0, household["pension"]
    wage_growth = year["mean_wage"][1:] / year["mean_wage"][:-1]
    indexation = trend ** inputs["trend_indexation"][1:] * wage_growth ** inputs["wage_indexation"][1:]
    errors, retired = np.where(working[:, :, None] == 1, pension, 0), 1 - working[:, :-1, None]
    for last, rise in enumerate(indexation * factor[1:]):  # a year at a time, to spare memory
        gap = pension[last + 1, 1:] * factor[last] - pension[last, :-1] * (rise / retired[last])
        errors[last + 1, 1:] += np.where((retired[last] > 0) & exists[last + 1, 1:], gap, 0)

    for row, age in zip(*np.nonzero((working[:-1, :-1] == 1) & (working[1:, 1:] < 1)), strict=True):
        row, age = row + 1, age + 1
        window, part = inputs["pension_window"][row], working[row, age]
        ago = np.arange(min(int(np.ceil(window - part)), age) + 1)
        if ago[-1] <= row:
            counted = np.where(ago == 0, 1.0, np.clip(window - part - (ago - 1), 0, 1))
            earnings = household["hours"][row - ago, age - ago] * result.profiles["wage"][row - ago, age - ago, None]
            mean_earnings = (counted * trend**ago) @ earnings / window
            due = (1 - part) * factor[row] * inputs["replacement_rate"][row] * mean_earnings
            errors[row, age] += pension[row, age] - due
    return np.abs(errors, out=errors).max(axis=(1, 2)) / year["mean_wage"]
