"""What a person of each age pays the government, from a stored run's profiles. Any two runs can be compared so,
whereas each run's generational accounts open in a year of their own."""

import numpy as np
import pandas as pd

from experiments.units import gdp_per_head
from olg.results.result import Result
from olg_support.arrays import Floats

# A cohort is left out if the run ends before it reaches this age, since too much of its life would be assumed.
_LEAST_AGE_REPORTED = 60


def payments(result: Result) -> dict[str, Floats]:
    """The mean adult's payments by [year, adult age], in consumption goods. What is received is negative."""
    count = len(result.years)
    year = {name: values[:count, None] for name, values in result.by_year.items()}
    each = {name: values[:count] for name, values in result.profiles.items()}
    people = each["population"] * year["output"] / (year["output_per_head"] * year["population"])

    def shared(total: Floats, weights: Floats) -> Floats:
        return total * weights / (people * weights).sum(axis=1, keepdims=True)

    everyone = np.ones_like(people)
    on_goods, on_capital = year["consumption_tax"] * year["consumption"], year["capital_taxes_to_gdp"] * year["gdp"]
    on_earnings = year["taxes_to_gdp"] * year["gdp"] - on_goods - on_capital
    rate = year["capital_tax"] if "capital_tax" in year else result.inputs["capital_tax"][:count, None]
    on_interest = rate * year["interest_rate"] * each["assets"]
    on_rents = on_capital - (people * on_interest).sum(axis=1, keepdims=True)
    return {
        "taxes on earnings": shared(on_earnings, each["wage"] * each["hours"]),
        "taxes on consumption": year["consumption_tax"] * each["consumption"],
        "taxes on capital": on_interest + shared(on_rents, everyone),
        "pensions": -each["pension"],
        "transfers": -shared(year["transfers"], everyone),
    }


def net_by_age(result: Result) -> pd.DataFrame:
    """By year and adult age."""
    return pd.DataFrame(sum(payments(result).values()), result.years, result.adult_ages)


def lifetime_payments(result: Result, valued_as: Result, year: int) -> pd.DataFrame:
    """By birth year, one person's payments from `year` on, or from coming of age, over that year's GDP per capita.

    Survival, interest and GDP are those of `valued_as`. After the last year of either run, payments by age grow with
    productivity, and rates stay as they are.
    """
    last, ages = min(result.last_year, valued_as.last_year), result.adult_ages
    born = np.arange(year - ages[-1], last - _LEAST_AGE_REPORTED + 1)
    dates, columns = born[:, None] + ages, np.arange(len(ages))
    is_counted, rows = dates >= year, np.clip(dates, year, last) - result.first_year

    survival = np.where(is_counted, np.exp(-valued_as.inputs["mortality"][rows, ages]), 1.0)
    alive = np.c_[np.ones(len(born)), survival[:, :-1].cumprod(axis=1)]
    compounded = (1 + is_counted * valued_as.by_year["interest_rate"][rows]).cumprod(axis=1)
    productivity = result.by_year["productivity"][last - result.first_year :]
    growth = (productivity[1] / productivity[0]) ** np.maximum(dates - last, 0)
    weights = is_counted * growth * alive / compounded
    unit = [gdp_per_head(valued_as, max(year, first)) for first in dates[:, 0]]
    values = {name: (flow[rows, columns] * weights).sum(axis=1) / unit for name, flow in payments(result).items()}
    return pd.DataFrame(values, pd.Index(born, name="born"))
