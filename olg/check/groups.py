"""Skill groups: their people, and their sums against the totals."""

from typing import NamedTuple

import numpy as np

from olg.check import ageing
from olg.check.measures import EULER, RELATIVE, Conditions, Measure
from olg.check.population import leaving_share
from olg.results.result import Result
from olg_support.arrays import Floats

MASS = Measure("share of adults", 1e-12)


class Group(NamedTuple):
    """The households of one skill. Arrays are by [year, adult age, type], or broadcast to that."""

    household: dict[str, Floats]
    wage: Floats
    working: Floats
    survival: Floats  # by [year, adult age]
    profits: Floats  # over the mean adult's, by year


def gaps(result: Result) -> tuple[Floats, Floats]:
    """An immigrant's employment and wage over a native's, by [adult age, type]."""
    p, (_, ages, types) = result.parameters, result.households["population"].shape
    left = (1 - p.assimilation_speed) ** np.maximum(np.subtract.outer(np.arange(ages), np.arange(types)), 0)
    is_immigrant = np.arange(types) > 0
    wage_gap = p.immigrant_lasting_gap + p.immigrant_wage_gap * left
    return 1 - is_immigrant * p.immigrant_employment_gap * left, 1 - is_immigrant * wage_gap


def each_skill(result: Result) -> list[Group]:
    """Of households in closed form."""
    groups, (employment, wage) = result.groups, gaps(result)
    names = ("population", "consumption", "hours", "assets", "pension")
    return [
        Group(
            {name: groups[name][skill] for name in names},
            groups["wage"][skill, :, :, None] * wage,
            groups["working"][skill, :, :, None] * employment,
            groups["survival"][skill],
            groups["profits"][skill],
        )
        for skill in range(len(groups["wage"]))
    ]


def total(result: Result, name: str) -> Floats:
    """By [skill, year, adult age]."""
    return (result.groups["population"] * result.groups[name]).sum(axis=3)


def paid_hours(result: Result) -> Floats:
    """Each hour counts in proportion to its wage over a native's of that skill and age."""
    if "paid_hours" in result.groups:
        return total(result, "paid_hours")
    return (result.groups["population"] * result.groups["hours"] * gaps(result)[1]).sum(axis=3)


def saved(result: Result) -> Floats:
    """Closing assets by [skill, year but the last, adult age]."""
    groups = result.groups
    if "saving" in groups:
        return total(result, "saving")[:, :-1]
    kept = (groups["population"][:, :-1, :-1] * groups["assets"][:, 1:, 1:]).sum(axis=3)
    return np.pad(kept, ((0, 0), (0, 0), (0, 1)))


def staying(result: Result) -> Floats:
    """By [year from the second, adult age]."""
    if result.parameters.textbook:
        return np.ones(result.population[1:].shape)
    return 1 - leaving_share(result)[:, result.parameters.first_adult_age :]


def _projected(result: Result) -> Floats:
    """People by [skill, year, adult age, type], from the first year's."""
    groups, first = result.groups, result.parameters.first_column
    skills, types = len(groups["wage"]), result.households["population"].shape[2]
    natives, arrivals = (
        np.array(
            [
                result.inputs.get(f"{origin}_skill_{number + 1}", np.ones(len(result.population)))
                for number in range(skills)
            ]
        )
        for origin in ("native", "immigrant")
    )
    people, entry = np.zeros((*groups["wage"].shape, types)), np.arange(1, types)
    people[:, 0, :, 0] = groups["population"][:, 0].sum(axis=2)
    for row, stays in enumerate(staying(result), 1):
        people[:, row, 1:] = people[:, row - 1, :-1] * (groups["survival"][:, row - 1, :-1] * stays[1:])[:, :, None]
        people[:, row, 0, 0] = natives[:, row] * result.population[row, first]
        people[:, row, entry, entry] = np.outer(
            arrivals[:, row], result.inputs["migration"][row, first + entry].clip(0)
        )
    return people


def group_conditions(result: Result) -> Conditions:
    groups, p, people = result.groups, result.parameters, _projected(result)
    adults, classes = result.population[:, p.first_column :], groups["population"].shape[3]
    everyone, types = adults.sum(axis=1, keepdims=True), np.arange(people.shape[3])
    band = np.minimum(np.ceil(types * p.entry_bands / 50), classes - 1) if p.asset_points else types
    lost = groups["population"] - people @ (band[:, None] == np.arange(classes))
    lost = np.abs(lost).max(axis=(0, 3)), people.sum(axis=(0, 3)) - adults
    yield "mass of each group", np.hstack(lost) / everyone, MASS

    errors = [total(result, "hours").sum(axis=0) - result.profiles["hours"] * adults]
    errors += [(total(result, "earnings").sum(axis=0) - result.profiles["wage"] * result.profiles["hours"] * adults)]
    errors += [
        total(result, name).sum(axis=0) - result.profiles[name] * adults
        for name in ("consumption", "assets", "pension")
    ]
    errors += [(total(result, "earnings") - groups["wage"] * paid_hours(result)).sum(axis=0)]
    units = [1.0, *[result.by_year["mean_wage"][:, None]] * (len(errors) - 1)]
    yield "groups add up", np.hstack([it / unit for it, unit in zip(errors, units, strict=True)]) / everyone, RELATIVE

    at_work = (groups["working"] * (people * gaps(result)[0]).sum(axis=3)).sum(axis=0)
    errors = [(at_work - result.profiles["working"] * adults) / everyone]
    if not p.textbook:
        errors.append(((groups["working"] > 0) != (ageing.planned_working(result) > 0)).any(axis=0))
    yield "employment of each group", np.hstack(errors), EULER


def labour(result: Result, unit: float) -> tuple[Floats, Floats, Floats]:
    """The labour aggregate, the paid hours by [skill, year, adult age], and the marginal product of each."""
    groups, p, markup = result.groups, result.parameters, result.inputs["labour_markup"][:, None]
    hours, working = paid_hours(result) / unit, result.profiles["working"]
    efficiency = result.inputs["efficiency"][:, p.first_column :] * groups["efficiency"]
    age_weight = working / working.sum(axis=1, keepdims=True) * groups["age_weight"] / groups["weight"][:, :, None]
    terms = np.where(hours > 0, age_weight ** (1 - 1 / markup) * (efficiency * hours) ** (1 / markup), 0)
    by_skill, power = terms.sum(axis=2) ** markup[:, 0], 1 - 1 / p.skill_elasticity
    parts = groups["weight"] ** (1 - power) * by_skill**power
    whole = parts.sum(axis=0) ** (1 / power)
    shares = (parts / parts.sum(axis=0) / terms.sum(axis=2))[:, :, None] * terms
    return whole, hours, shares * whole[:, None] / hours
