"""The yearly variables that users read, from a solution's arrays."""

from typing import TYPE_CHECKING

import numpy as np

from olg.kernels import records
from olg.variables import AGGREGATES
from olg_support.arrays import Floats

if TYPE_CHECKING:
    from olg.solution import Solution

OLD_AGE = 65  # the statisticians' threshold for the dependency ratio, whatever the retirement age


def aggregates_of(solution: "Solution") -> dict[str, Floats]:
    setting, year, sums = solution.setting, solution.outcomes, solution.households.sums
    given, people, gdp = setting.given, setting.people, year["gdp"]
    values = {name: year[name].copy() for name in year.dtype.names or () if name in AGGREGATES}
    values |= {name: sums[name].copy() for name in ("consumption", "bequests", "debt_relief")}

    # Report the rates that households faced. They differ from the markets' last proposal by less than the tolerance.
    hours = np.empty(len(given))
    for stage in solution.stages():
        ahead, instrument = slice(stage.setting.start, None), stage.setting.closure.instrument
        for name in ("labour_tax", "consumption_tax", "pension_factor"):
            values[name][ahead] = stage.prices[ahead, records.INSTRUMENT] if name == instrument else year[name][ahead]
        hours[ahead] = stage.households.hours[ahead].sum(axis=1)

    assets = sums["assets"] + sums["bequests"]
    foreign_assets = assets - year["debt"]
    current_account = sums["saving"] - year["closing_debt"] - foreign_assets
    net_exports = gdp - sums["consumption"] - year["government_consumption"] - year["investment_spending"]
    deficit = year["closing_debt"] - year["debt"]
    interest = given["interest_rate"]
    projection = people.projection
    population = projection.population
    emigrants = (population - projection.arrivals) * (1 / projection.staying - 1)
    old = population[:, OLD_AGE:].sum(axis=1)
    workers = (setting.working * people.adults[:, : setting.working.shape[1]]).sum(axis=1)
    spending = year["government_consumption"] + year["transfers"] + year["pensions"] + sums["debt_relief"]
    shares = {
        "taxes": interest * year["debt"] + spending - deficit,
        "investment": year["investment_spending"],
        "debt": year["debt"],
        "foreign_assets": foreign_assets,
        "deficit": deficit,
        "primary_surplus": interest * year["debt"] - deficit,
        "current_account": current_account,
        "net_exports": net_exports,
        "exports": year["home_price"] * year["exports"],
        "consumption": sums["consumption"],
        "government_consumption": year["government_consumption"],
        "transfers": year["transfers"],
        "pensions": year["pensions"],
        "capital_taxes": given["capital_tax"] * (interest * assets + year["rental_rate"] * year["capital"]),
        "capital": year["investment_price"] * year["capital"],
    }
    values |= {f"{name}_to_gdp": level / gdp for name, level in shares.items()}
    values |= {
        "output_growth": np.r_[
            solution.stages()[0].setting.given["growth"][0], year["output"][1:] / year["output"][:-1]
        ]
        - 1,
        "output_per_head": year["output"] / given["population"],
        "output_over_productivity": year["output"] / given["productivity"],
        "fiscal_adjustment": year["adjustment"].copy(),
        "interest_rate": interest.copy(),
        "population": given["population"] * people.base_population,
        "adults": given["adults"] * people.base_population,
        "net_migration": (projection.arrivals - emigrants).sum(axis=1),
        "dependency_ratio": old / (given["adults"] * people.base_population - old),
        "pensioners_per_worker": given["adults"] / workers - 1,
        "productivity": given["productivity"].copy(),
        "labour": np.exp(year["log_labour"]),
        "wage_rate": given["labour_markup"] * year["wage_bill"] / np.exp(year["log_labour"]),
        "hours": hours,
        "mean_hours": hours / workers,
        "mean_wage": np.exp(solution.prices[:, records.LOG_MEAN_WAGE]) * given["productivity"],
        "terms_of_trade": np.exp(solution.unknowns[:, records.LOG_TERMS_OF_TRADE]),
        "assets": assets,
        "emigrants_assets": np.r_[0.0, sums["saving"][:-1] - assets[1:]] * (emigrants.sum(axis=1) > 0),
        "foreign_assets": foreign_assets,
        "walras_residual": (current_account - interest * foreign_assets - net_exports + year["dividend_cost"]) / gdp,
    }
    return {name: values[name] for name in AGGREGATES}
