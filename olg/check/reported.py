"""The figures that no equation uses but users read: ratios, levels and mean profiles."""

from collections.abc import Mapping

import numpy as np

from olg.check import ageing
from olg.check.measures import OF_GDP, RELATIVE, Conditions, unit_of_population
from olg.check.population import before_migration
from olg.results.result import Result
from olg_support.arrays import Floats

_OLD_AGE = 65


def reported_conditions(
    result: Result, year: Mapping[str, Floats], inputs: Mapping[str, Floats], own: dict[str, Floats]
) -> Conditions:
    """`own` holds what the other conditions worked out for themselves."""
    yield "reported ratios", _ratios(year, inputs, own), OF_GDP
    yield "reported levels", _levels(result, year, own), RELATIVE
    people = result.households["population"]
    adults = people.sum(axis=2)
    errors = [result.profiles["population"] - adults]
    for name in ("hours", "consumption", "assets", "pension"):
        gap = result.profiles[name] * adults - np.einsum("yat,yat->ya", result.households[name], people)
        errors.append(gap if name == "hours" else gap / year["mean_wage"][:, None])
    yield "mean profiles", np.hstack(errors) / adults.sum(axis=1, keepdims=True), RELATIVE


def _ratios(year: Mapping[str, Floats], inputs: Mapping[str, Floats], own: dict[str, Floats]) -> Floats:
    gdp = year["gdp"]
    levels = {name: level for name, level in own.items() if f"{name}_to_gdp" in year}
    levels |= {name: year[name] for name in ("debt", "transfers", "government_consumption", "bequests")}
    levels["capital"] = year["investment_price"] * year["capital"]
    errors = [(level / gdp - year[f"{name}_to_gdp"])[:-1] for name, level in levels.items() if f"{name}_to_gdp" in year]
    errors += [((own[name] - year[name]) / gdp)[:-1] for name in ("foreign_assets", "dividend_cost")]
    errors += [own[name] - year[name][:-1] for name in ("walras_residual", "fiscal_adjustment")]
    lending = np.diff(own["foreign_assets"]) + own["emigrants_assets"] + (inputs["fund_payments"] * gdp)[:-1]
    errors += [
        lending / gdp[:-1] - year["current_account_to_gdp"][:-1],
        ((np.r_[0.0, own["emigrants_assets"]] - year["emigrants_assets"]) / gdp)[:-1],
    ]
    rates = year.keys() & {"interest_rate", "capital_tax", "social_security_tax"}  # an older file lacks some
    errors += [(inputs[name] - year[name])[:-1] for name in rates]
    return np.transpose(errors)


def _levels(result: Result, year: Mapping[str, Floats], own: dict[str, Floats]) -> Floats:
    persons, adult = result.population, result.parameters.first_adult_age
    total, adults, old = persons.sum(axis=1), persons[:, adult:].sum(axis=1), persons[:, _OLD_AGE:].sum(axis=1)
    workers, hours = (persons[:, adult:] * result.profiles["working"]).sum(axis=1), own["hours_by_age"].sum(axis=1)
    levels = {name: own[name] for name in ("productivity", "labour", "wage_rate")} | {
        "population": total,
        "adults": adults,
        "hours": hours,
        "mean_hours": hours * unit_of_population(result) / workers,
        "exports": own["exports"] / year["home_price"],
        "output_per_head": year["output"] / own["population"],
        "output_over_productivity": year["output"] / own["productivity"],
    }
    pensioners = ageing.count(result, ageing.drawing_shares(result))
    levels |= {"employment": workers, "pensioners": pensioners, "pension_age": ageing.pension_age(result)}
    levels["old_age_dependency"] = old / persons[:, 20:_OLD_AGE].sum(axis=1)
    # An older file lacks some.
    errors = [np.where(year[name] == it, 0, year[name] / it - 1) for name, it in levels.items() if name in year]
    errors += [
        year["dependency_ratio"] - old / (adults - old),
        year["pensioners_per_worker"] - pensioners / workers,
        year.get("debt_interest_rate", own["debt_interest_rate"]) - own["debt_interest_rate"],
        np.r_[0.0, year["output_growth"][1:] + 1 - year["output"][1:] / year["output"][:-1]],
        np.r_[0.0, year["net_migration"][1:] - total[1:] + before_migration(result).sum(axis=1)] / total,
    ]
    return np.transpose(errors)
