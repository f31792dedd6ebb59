"""Firms and the markets, against sums over the stored households."""

from collections.abc import Mapping

import numpy as np

from olg.check import government, groups
from olg.check.measures import EULER, OF_GDP, RELATIVE, Conditions, news_years, unit_of_population
from olg.check.population import survival_of
from olg.check.reported import reported_conditions
from olg.results.result import Result
from olg_support.arrays import Floats

Series = dict[str, Floats]


def economy_conditions(result: Result) -> Conditions:
    """`own` collects what the check works out for itself, as one block hands it to the next."""
    own: Series = {}
    for block in (_sums, _production, _investment, _trade, government.budget, government.closure, reported_conditions):
        yield from block(result, result.by_year, result.inputs, own)


def interest_conditions(result: Result) -> Conditions:
    """In a year of news, the rate on the opening stocks was agreed before it."""
    year, inputs = result.by_year, result.inputs
    unmet = year["foreign_assets_to_gdp"] - inputs["neutral_foreign_assets"]
    if not result.parameters.closed:
        unmet = year["interest_rate"] - inputs["interest_rate"] + inputs["foreign_debt_premium"] * unmet
    yield "interest rate", unmet * ~news_years(result), OF_GDP


def _sums(result: Result, year: Mapping[str, Floats], inputs: Mapping[str, Floats], own: Series) -> Conditions:
    household, unit = result.households, unit_of_population(result)
    total = result.population.sum(axis=1)
    people = household["population"] / unit
    productivity = np.cumprod(1 + inputs["productivity_growth"])
    own["population"], own["productivity"] = total / unit, year["productivity"][0] * productivity / productivity[0]
    own["hours_by_age"] = np.einsum("yat,yat->ya", people, household["hours"])
    own["wage_bill"] = (own["hours_by_age"] * result.profiles["wage"]).sum(axis=1)
    for name, each in (("consumption", "consumption"), ("pensions", "pension")):
        own[name] = np.einsum("yat,yat->y", people, household[each])
    own["assets"] = np.einsum("yat,yat->y", people, household["assets"]) + year["bequests"]
    yield "sums over households", np.transpose([(own[k] - year[k]) / year["gdp"] for k in _SUMS]), OF_GDP

    if result.groups:
        saved, survival = groups.saved(result) / unit, result.groups["survival"][:, :-1]
    else:
        saved = np.einsum("yat,yat->ya", people[:-1, :-1], household["assets"][1:, 1:])
        saved, survival = (
            np.pad(saved, ((0, 0), (0, 1)))[None],
            survival_of(result)[:-1, result.parameters.first_adult_age :],
        )
    own["emigrants_assets"] = ((saved * survival)[:, :, :-1] * (1 - groups.staying(result)[:, 1:])).sum(axis=(0, 2))
    yield "bequests", ((saved * (1 - survival)).sum(axis=(0, 2)) - year["bequests"][1:]) / year["gdp"][1:], OF_GDP


_SUMS = ("consumption", "pensions", "assets")


def _production(result: Result, year: Mapping[str, Floats], inputs: Mapping[str, Floats], own: Series) -> Conditions:
    xi, gdp = result.parameters.capital_share, year["gdp"]
    working, hours, markup = result.profiles["working"], own["hours_by_age"], inputs["labour_markup"][:, None]
    efficiency = inputs["efficiency"][:, result.parameters.first_adult_age :]
    weight = working / working.sum(axis=1, keepdims=True)
    labour = (weight ** (1 - 1 / markup) * (efficiency * hours) ** (1 / markup)).sum(axis=1) ** markup[:, 0]
    wages, products = (
        result.profiles["wage"],
        efficiency ** (1 / markup) * (weight * labour[:, None] / hours) ** (1 - 1 / markup),
    )
    staffed = (working > 0) & (result.profiles["population"] > 0)
    if result.groups:
        labour, hours, products = groups.labour(result, unit_of_population(result))
        wages, hours, products = (np.hstack(list(it)) for it in (result.groups["wage"], hours, products))
        staffed = hours > 0
    output = inputs["total_factor_productivity"] * year["capital"] ** xi * (own["productivity"] * labour) ** (1 - xi)
    yield "production", np.transpose([year["home_price"] * output / gdp, output / year["output"]]) - 1, OF_GDP

    own["income"] = (1 - inputs["income_abroad"] - inputs["other_revenue"]) * gdp
    wage_rate = (1 - xi) * own["income"] / (inputs["product_markup"] * labour)
    own["labour"], own["wage_rate"] = labour, wage_rate
    yield (
        "labour market of each age",
        np.where(staffed, wages * markup / (wage_rate[:, None] * products) - 1, 0),
        RELATIVE,
    )
    yield "mean wage", own["wage_bill"] / hours.sum(axis=1) / year["mean_wage"] - 1, RELATIVE
    own["rents"] = xi * own["income"] / inputs["product_markup"]
    yield "market for capital", (year["rental_rate"] * year["capital"] - own["rents"]) / gdp, OF_GDP


def _investment(result: Result, year: Mapping[str, Floats], inputs: Mapping[str, Floats], own: Series) -> Conditions:
    chi, varsigma = result.parameters.investment_adjustment_cost, result.parameters.dividend_adjustment_cost
    gdp, capital, investment, price = year["gdp"], year["capital"], year["investment"], year["investment_price"]
    built = ((1 - inputs["depreciation"]) * capital + investment)[:-1] * (1 - year["capital_loss"][1:])
    yield "capital accumulation", (capital[1:] - built) / gdp[:-1], OF_GDP

    scale = own["productivity"] * own["population"]
    growth = scale[1:] / scale[:-1]
    if result.from_data:
        usual = result.parameters.opening_investment * scale
        change = np.diff(investment / usual, prepend=investment[0] / usual[0] if result.parameters.steady else 1.0)
        own["investment"], dearer, cheaper = price * (investment + chi / 2 * change**2 * usual), change, change
    else:
        x = np.r_[1.0, investment[1:] / (investment[:-1] * growth)]
        own["investment"] = price * investment * (1 + chi / 2 * (x - 1) ** 2)
        dearer, cheaper = (x - 1) ** 2 / 2 + (x - 1) * x, (x - 1) * x**2
    dividends = (1 - inputs["capital_tax"]) * own["rents"] - own["investment"]
    u = np.r_[0.0, np.diff(dividends / gdp)]
    own["dividend_cost"] = varsigma / 2 * u**2 * gdp
    to_shareholders = (dividends - own["dividend_cost"]) * result.from_data
    profits = own["income"] - own["wage_bill"] - own["rents"] + dividends - own["dividend_cost"] - to_shareholders
    value, revaluation = year["firm_value"], year["revaluation"]
    owed = (1 + inputs["interest_rate"]) * value + revaluation - to_shareholders
    errors = [profits - year["dividends"], np.r_[value[1:] - owed[:-1], 0], revaluation * ~news_years(result)]
    yield "dividends", np.transpose(errors / gdp), OF_GDP
    if result.from_data and not result.parameters.steady:
        stocks = [
            capital[0] - result.parameters.opening_capital,
            year["debt"][0] / gdp[0] - result.parameters.opening_debt,
        ]
        yield "opening stocks", np.array([stocks]), OF_GDP

    v, q, discount = year["dividend_value"], year["capital_value"], 1 / (1 + inputs["interest_rate"][1:])
    marginal_cost = v * price * (1 + chi * dearer)
    payoff = v * (1 - inputs["capital_tax"]) * year["rental_rate"] + (1 - inputs["depreciation"]) * q
    errors = [
        v[:-1] - (1 - varsigma * u[:-1] + discount * varsigma * u[1:] * gdp[1:] / gdp[:-1]),
        (q[:-1] - marginal_cost[:-1] + discount * growth * (v * price * chi * cheaper)[1:]) / price[:-1],
        (q[:-1] - discount * payoff[1:]) / price[:-1],
    ]
    yield "the firm's Euler equations", np.where(news_years(result)[1:], 0, errors).T, EULER


def _basket_price(home: Floats, foreign: Floats, weight: float, elasticity: float) -> Floats:
    if abs(elasticity - 1) < 1e-9:
        return home**weight * foreign ** (1 - weight)
    return (weight * home ** (1 - elasticity) + (1 - weight) * foreign ** (1 - elasticity)) ** (1 / (1 - elasticity))


def _trade(result: Result, year: Mapping[str, Floats], inputs: Mapping[str, Floats], own: Series) -> Conditions:
    p, gdp, home, price = result.parameters, year["gdp"], year["home_price"], year["investment_price"]
    foreign = home / year["terms_of_trade"]
    baskets = [
        _basket_price(home, foreign, p.home_share_consumption, p.consumption_elasticity),
        _basket_price(home, foreign, p.home_share_investment, p.investment_elasticity) / price,
    ]
    yield "price indices", np.transpose(baskets) - 1, EULER

    consumption = own["consumption"] + year["government_consumption"]
    own["exports"] = inputs["foreign_demand"] * own["productivity"] * own["population"]
    own["exports"] *= home * year["terms_of_trade"] ** -p.export_elasticity
    demand = (
        p.home_share_consumption * home**-p.consumption_elasticity * consumption
        + p.home_share_investment * (home / price) ** -p.investment_elasticity * own["investment"] / price
    )
    own["exports"] *= not p.closed
    yield "goods market", year["terms_of_trade"] - 1 if p.closed else (home * demand + own["exports"]) / gdp - 1, OF_GDP

    own["foreign_assets"] = own["assets"] - year["debt"] - year["firm_value"]
    own["net_exports"], own["debt_interest_rate"] = gdp - consumption - own["investment"], government.debt_rate(result)
    closing = (1 + inputs["interest_rate"]) * own["foreign_assets"] + own["net_exports"] - own["dividend_cost"]
    closing += (inputs["interest_rate"] - own["debt_interest_rate"]) * year["debt"]
    closing -= (inputs["income_abroad"] + inputs["fund_payments"]) * gdp
    own["walras_residual"] = (own["foreign_assets"][1:] + own["emigrants_assets"] - closing[:-1]) / gdp[:-1]
    yield "Walras' law", own["walras_residual"], OF_GDP
