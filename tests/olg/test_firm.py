"""The firms against direct maximisation at the equilibrium's prices."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize


def maximise(value, start):
    """BFGS with complex-step derivatives, which are exact to rounding."""
    steps = 1e-30j * np.eye(len(start))
    return minimize(
        lambda x: -value(x), start, jac=lambda x: [-value(x + step).imag * 1e30 for step in steps],
        method="BFGS", options={"gtol": 1e-11},
    ).x  # fmt: skip


@pytest.mark.parametrize(("chi", "varsigma"), [(2.0, 15.0), (6.0, 0.0), (0.5, 40.0)])
def test_investment_maximises_the_value_of_dividends(small_economy, chi, varsigma):
    economy = small_economy(investment_adjustment_cost=chi, dividend_adjustment_cost=varsigma).hears(
        2020, capital_loss=0.05, interest_rate={2020: 0.01, 2030: 0.04}, capital_tax={2024: 0.148, 2025: 0.25},
        depreciation={2020: 0.12, 2026: 0.09},
    )  # fmt: skip
    year = {name: it.to_numpy() for name, it in economy.result.aggregates.loc[2019:2045].items()}
    law = {name: it.to_numpy() for name, it in economy.result.paths.loc[2019:2045].items()}
    scale, free = year["productivity"] * year["population"], slice(2, -4)
    rents_kept = (1 - law["capital_tax"]) * year["rental_rate"]
    last_payout = rents_kept[0] * year["capital"][0] / year["gdp"][0] - year["investment_to_gdp"][0]
    now, discount = slice(1, -1), 1 / np.cumprod(1 + law["interest_rate"][1:-1])

    def value(log_capital):
        capital = year["capital"].astype(log_capital.dtype)
        capital[free] = np.exp(log_capital)
        investment = np.r_[year["investment"][0], capital[2:] - ((1 - law["depreciation"]) * capital)[now]]
        growth = investment[1:] / investment[:-1] / (scale[now] / scale[:-2])
        spending = year["investment_price"][now] * investment[1:] * (1 + chi / 2 * (growth - 1) ** 2)
        payout = ((rents_kept * capital)[now] - spending) / year["gdp"][now]
        change = np.diff(payout, prepend=last_payout)
        return discount @ ((payout - varsigma / 2 * change**2) * year["gdp"][now]) / year["gdp"][0]

    stored = np.log(year["capital"][free])
    assert maximise(value, stored + 0.01 * np.sin(np.linspace(0, np.pi, len(stored)))) == approx(stored, abs=1e-5)


def test_the_hours_hired_of_each_age_are_the_cheapest_way_to_the_labour_aggregate(small):
    result, row, markup = small.result, 20, small.parameters.labour_markup
    hours = (result.profiles["hours"] * result.profiles["population"])[row, :32]
    wages, efficiency = result.profiles["wage"][row, :32], result.inputs["efficiency"][row, 28:60]

    def labour_for_its_cost(log_hours):
        hired = np.exp(log_hours)
        return markup * np.log(((efficiency * hired) ** (1 / markup)).sum()) - np.log(wages @ hired)

    cheapest = np.exp(maximise(labour_for_its_cost, np.zeros(32)))
    assert hours / hours.sum() == approx(cheapest / cheapest.sum(), rel=1e-5)
