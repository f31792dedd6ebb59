"""Who pays: generational accounts, an immigrant's net contribution, and the fiscal gap."""

import numpy as np
import pandas as pd

from olg.kernels.households import ASSETS, CONSUMPTION, EARNINGS, LIFE_ENTRIES, PENSION
from olg.solution import Solution
from olg_support.arrays import Floats

_TAXES = ("earnings_taxes", "consumption_tax", "capital_taxes")
_BENEFITS = ("pensions", "transfers")


def generational_accounts(solution: Solution, from_year: int) -> dict[str, pd.DataFrame]:
    """The tables "accounts", "intertemporal_budget" and "immigrants" of docs/welfare.md, from `from_year` on."""
    setting, year = solution.setting, solution.aggregates
    start, years, ages = from_year - setting.paths.first_year, len(setting.given), setting.ages
    discount = np.zeros(years)
    discount[start:] = 1 / np.cumprod(1 + year["interest_rate"][start:])
    row = np.arange(start, len(setting.cohorts))[:, None] + np.arange(ages) - (ages - 1)
    within = (row >= start) & (row < years)
    row = np.clip(row, 0, years - 1)
    worth = discount[row] * within

    people = setting.people.households()[start:]
    adults = people.sum(axis=2)
    totals = np.empty((LIFE_ENTRIES, *adults.shape))
    for block, lives in solution.lives_in_blocks(start, len(setting.cohorts)):
        totals[:, block] = np.einsum("ceta,cta->eca", lives, people[block].swapaxes(1, 2).copy())
    values = {name: (flow * worth).sum(axis=1) for name, flow in _flows(solution, totals, adults, row).items()}
    net = _net(values)
    gdp, gdp_per_head = year["gdp"][start], year["gdp"][start] / setting.given["population"][start]

    # The living are counted today; a later cohort is counted, and its account valued, as it comes of age.
    first_age = np.argmax(within, axis=1)
    cohort = np.arange(len(row))
    counted = adults[cohort, first_age] * worth[cohort, first_age] * (1 + year["interest_rate"][row[cohort, first_age]])
    productivity = (year["productivity"] / year["productivity"][start])[row[cohort, first_age]]
    accounts = pd.DataFrame(
        {"birth_year": from_year + cohort - (setting.parameters.first_adult_age + ages - 1)}
        | {name: value / gdp for name, value in values.items()}
        | {"net_taxes": net / gdp}
        | {"net_taxes_a_head": np.divide(net, counted * productivity * gdp_per_head, out=0 * net, where=counted > 0)}
        | {"whole_life": start + cohort < years}
    )

    budget = {
        "Net taxes of those now adult": net[:ages].sum(),
        "Net taxes of later cohorts": net[ages:].sum(),
        "Public consumption": -discount @ year["government_consumption"],
        "Debt relief": -discount @ year["debt_relief"],
        "Debt left at the horizon": discount[-1] * solution.outcomes["closing_debt"][-1],
        "Debt today": -year["debt"][start],
    }
    budget["Error"] = sum(budget.values())
    summed = pd.DataFrame({"item": list(budget), "year": from_year, "share_of_gdp": np.array([*budget.values()]) / gdp})
    tables = {"accounts": accounts, "intertemporal_budget": summed}
    immigrants = _immigrants(solution, start, people, row, worth)
    return tables if immigrants.empty else tables | {"immigrants": immigrants}


def _flows(solution: Solution, amounts: Floats, adults: Floats, row: np.ndarray) -> dict[str, Floats]:
    """What `adults` with these `amounts` (by entry of a life) pay and receive in the years `row`.

    Taxes on rents and on the interest of bequests fall equally on all adults, as dividends and bequests do.
    """
    year, given = solution.aggregates, solution.setting.given
    interest_tax = given["capital_tax"] * given["interest_rate"]
    shared_taxes = interest_tax * year["bequests"] + given["capital_tax"] * year["rental_rate"] * year["capital"]
    return {
        "earnings_taxes": (year["labour_tax"] + given["social_security_tax"])[row] * amounts[EARNINGS],
        "consumption_tax": year["consumption_tax"][row] * amounts[CONSUMPTION],
        "capital_taxes": interest_tax[row] * amounts[ASSETS] + (shared_taxes / given["adults"])[row] * adults,
        "pensions": amounts[PENSION],
        "transfers": (year["transfers"] / given["adults"])[row] * adults,
    }


def _net(values: dict[str, Floats]) -> Floats:
    return np.sum([values[name] for name in _TAXES], axis=0) - np.sum([values[name] for name in _BENEFITS], axis=0)


def _immigrants(solution: Solution, start: int, people: Floats, row: np.ndarray, worth: Floats) -> pd.DataFrame:
    """Those who arrive in the first year with arrivals whose lives all end by the horizon."""
    setting, year = solution.setting, solution.aggregates
    adult_age, ages = setting.parameters.first_adult_age, setting.ages
    arrivals = setting.people.projection.arrivals[:, adult_age:]
    candidates = np.flatnonzero(arrivals[start : len(arrivals) - ages + 1].any(axis=1))
    if not len(candidates):
        return pd.DataFrame()
    arrival = start + int(candidates[0])
    kind = np.flatnonzero(arrivals[arrival])
    cohort = arrival - start + ages - 1 - kind
    present = people[cohort, :, kind] / people[cohort, kind, kind][:, None]
    lives = solution.lives(start + cohort.min(), start + cohort.max() + 1)[cohort - cohort.min(), :, kind]
    flows = _flows(solution, lives.swapaxes(0, 1) * present, present, row[cohort])
    flows["public_consumption"] = (year["government_consumption"] / setting.given["population"])[row[cohort]] * present
    unit = worth[cohort, kind] * (1 + year["interest_rate"][arrival]) * year["gdp"][arrival]
    unit /= setting.given["population"][arrival]
    values = {name: (flow * worth[cohort]).sum(axis=1) / unit for name, flow in flows.items()}
    net = _net(values)
    return pd.DataFrame(
        {"arrival_year": setting.paths.years[arrival], "entry_age": adult_age + kind}
        | values
        | {"net_taxes": net, "net_of_public_consumption": net - values["public_consumption"]}
    )


def fiscal_gaps(solution: Solution) -> pd.DataFrame:
    """For each set of expectations under the closure "fiscal-gap": the instrument's lasting `change`."""
    rows = []
    for stage in solution.stages():
        closure, paths, year = stage.setting.closure, stage.setting.paths, stage.outcomes
        first = max(closure.start or 0, stage.year)
        if closure.by is not None and first < closure.by:
            row = first - paths.first_year
            name = closure.instrument
            change = year["adjustment"][row] - (stage.opening.adjustment(name) if stage.opening else 0.0)
            target = paths["debt_target"][closure.by - paths.first_year]
            share = change * year["instrument_yield"][row] / year["gdp"][row]
            rows.append((stage.year, name, first, closure.by, target, change, share))
    return pd.DataFrame(
        rows, columns=["news_year", "instrument", "from", "by", "debt_target", "change", "share_of_gdp"]
    )
