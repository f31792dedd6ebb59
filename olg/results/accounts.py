"""Who pays: generational accounts, an immigrant's net contribution, and the fiscal gap."""

import numpy as np
import pandas as pd

from olg.economy.ageing import service_profiles
from olg.economy.closure import FOREVER
from olg.results.solution import Solution
from olg_support.arrays import Floats
from olg_support.errors import InputError

_TAXES = ("earnings_taxes", "consumption_tax", "capital_taxes")
_BENEFITS = ("pensions", "transfers")


def generational_accounts(solution: Solution, from_year: int) -> dict[str, pd.DataFrame]:
    """What each cohort of a `solution` pays and receives from `from_year` on, in present value over that year's GDP.

    Returns the frames "accounts", "intertemporal_budget" and "immigrants" of docs/welfare.md. `run` stores them in
    `Result.tables`.
    """
    setting, year = solution.setting, solution.aggregates
    if setting.parameters.textbook:
        raise InputError("Generational accounts are drawn up by year, so a textbook economy has none.")
    start, years, ages = from_year - setting.paths.first_year, len(setting.given), setting.ages
    discount = np.zeros(years)
    discount[start:] = 1 / np.cumprod(1 + year["interest_rate"][start:])
    row = setting.rows_of(np.arange(start, len(setting.cohorts)))
    within = (row >= start) & (row < years)
    row = np.clip(row, start, years - 1)
    worth = discount[row] * within

    people, means = setting.people.households(start), solution.means(start, years)
    lived = (row - start, np.arange(ages))  # turns an array by [row - start, age] into one by [cohort, age]
    totals = {name: np.einsum("yat,yat->ya", each, people)[lived] for name, each in means.items()}
    adults = people.sum(axis=2)[lived]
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

    other_revenue = setting.given["other_revenue"] - setting.given["fund_payments"]
    cheaper = year["interest_rate"] - year["debt_interest_rate"]
    budget = {
        "Net taxes of those now adult": net[:ages].sum(),
        "Net taxes of later cohorts": net[ages:].sum(),
        "Public consumption": -discount @ year["government_consumption"],
        "Debt relief": -discount @ year["debt_relief"],
        "Other revenue, less payments into a fund": discount @ (other_revenue * year["gdp"]),
        "Saving from a rate on debt below the interest rate": discount @ (cheaper * year["debt"]),
        "Debt left at the horizon": discount[-1] * solution.outcomes["closing_debt"][-1],
        "Debt today": -year["debt"][start],
    }
    budget = {item: value for item, value in budget.items() if value or not item.startswith(("Other", "Saving"))}
    budget["Error"] = sum(budget.values())
    summed = pd.DataFrame({"item": list(budget), "year": from_year, "share_of_gdp": np.array([*budget.values()]) / gdp})
    tables = {"accounts": accounts, "intertemporal_budget": summed}
    if setting.parameters.asset_points:  # it follows bands of immigrants, and not one age of arrival
        return tables
    immigrants = _immigrants(solution, start, people, means, row, worth)
    return tables if immigrants.empty else tables | {"immigrants": immigrants}


def _flows(solution: Solution, amounts: dict[str, Floats], adults: Floats, row: np.ndarray) -> dict[str, Floats]:
    """What `adults` with these `amounts` pay and receive in the years `row`. All are by [cohort, age].

    A tax is the wedge between a price before and after it. Revenue that no wedge explains, which is that from rents
    and from bequests, falls equally on all adults, as dividends and bequests do.
    """
    year, given = solution.outcomes, solution.setting.given
    on_earnings, on_goods = 1 - year["net_wage_share"], year["consumer_price"] - 1
    on_assets = 1 + year["interest_rate"] - year["gross_return"]
    shared = year["taxes"] - on_earnings * year["wage_bill"] - on_goods * year["consumption"]
    shared -= on_assets * solution.households.sums["assets"] + solution.households.sums["extra_taxes"]
    earnings = amounts.get("earnings", solution.wages()[row, np.arange(row.shape[1])] * amounts["hours"])
    return {
        "earnings_taxes": on_earnings[row] * earnings + amounts.get("extra_taxes", 0.0),
        "consumption_tax": on_goods[row] * amounts["consumption"],
        "capital_taxes": on_assets[row] * amounts["assets"] + (shared / given["adults"])[row] * adults,
        "pensions": amounts["pension"],
        "transfers": (year["transfers"] / given["adults"])[row] * adults,
    }


def _net(values: dict[str, Floats]) -> Floats:
    return np.sum([values[name] for name in _TAXES], axis=0) - np.sum([values[name] for name in _BENEFITS], axis=0)


def _immigrants(
    solution: Solution, start: int, people: Floats, means: dict[str, Floats], row: np.ndarray, worth: Floats
) -> pd.DataFrame:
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
    lived = (row[cohort] - start, np.arange(ages), kind[:, None])
    present = people[lived] / people[arrival - start, kind, kind][:, None]
    flows = _flows(solution, {name: each[lived] * present for name, each in means.items()}, present, row[cohort])
    flows["public_consumption"] = _public_consumption(solution)[row[cohort], adult_age + np.arange(ages)] * present
    unit = worth[cohort, kind] * (1 + year["interest_rate"][arrival]) * year["gdp"][arrival]
    unit /= setting.given["population"][arrival]
    values = {name: (flow * worth[cohort]).sum(axis=1) / unit for name, flow in flows.items()}
    net = _net(values)
    return pd.DataFrame(
        {"arrival_year": setting.paths.years[arrival], "entry_age": adult_age + kind}
        | values
        | {"net_taxes": net, "net_of_public_consumption": net - values["public_consumption"]}
    )


def _public_consumption(solution: Solution) -> Floats:
    """For one person, by [year, age]. Health, care and education go by age, and the rest is shared equally."""
    setting, year = solution.setting, solution.aggregates
    people = setting.people.projection.population / setting.people.base_population
    each, rest = np.zeros(people.shape), year["government_consumption"]
    for name, profile in service_profiles(setting.parameters, setting.paths, setting.people).items():
        spent = setting.given[name] * year["gdp"]
        each, rest = each + profile * (spent / (people * profile).sum(axis=1))[:, None], rest - spent
    return each + (rest / setting.given["population"])[:, None]


def fiscal_gaps(solution: Solution) -> pd.DataFrame:
    """For each set of expectations under the closure "fiscal-gap": the instrument's lasting `change`, once whole."""
    rows = []
    for stage in solution.stages():
        closure, paths, year = stage.setting.closure, stage.setting.paths, stage.outcomes
        first = max(closure.start or 0, stage.year)
        if closure.by is not None and first < closure.by:
            row = first + closure.phase_in - 1 - paths.first_year
            name = closure.instrument
            change = year["adjustment"][row] - (stage.opening.inherited(closure) if stage.opening else 0.0)
            target = paths["debt_target"][closure.by - paths.first_year] if closure.by != FOREVER else np.nan
            share = change * year["instrument_yield"][row] / year["gdp"][row]
            rows.append((stage.year, name, first, closure.by, target, change, share))
    columns = ["news_year", "instrument", "from", "by", "debt_target", "change", "share_of_gdp"]
    return pd.DataFrame(rows, columns=columns)
