"""Welfare and generational accounts, against sums over the stored lives."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, minimize_scalar

from olg import Closure, generational_accounts, welfare_gains


def life(result, birth_year, entry_age, from_year):
    """The indices [row, adult age, type] of the years that a household has left."""
    ages = np.arange(max(entry_age, from_year - birth_year), 80)
    return birth_year + ages - result.first_year, ages - 28, entry_age - 28


def utility(result, where, survival_from, scale=1.0):
    """Expected utility. A year of retirement shares its consumption between its two parts as the household would."""
    p, (rows, ages, _) = result.parameters, where
    sigma, theta = p.risk_aversion, p.consumption_weight

    def flow(goods, leisure):
        bundle = goods**theta * leisure ** (1 - theta)
        return np.log(bundle) if sigma == 1 else bundle ** (1 - sigma) / (1 - sigma)

    def year(goods, hours, working):
        if working in (0, 1):
            return flow(goods, 1 - hours)

        def loss(part):
            at_work = working * flow(goods * part / working, 1 - hours / working)
            return -at_work - (1 - working) * flow(goods * (1 - part) / (1 - working), 1.0)

        return -minimize_scalar(loss, bounds=(1e-4, 1 - 1e-4), options={"xatol": 1e-10}).fun

    lived = (result.households["consumption"][where] * scale, result.households["hours"][where])
    flows = [year(*choices) for choices in zip(*lived, result.profiles["working"][rows, ages], strict=True)]
    alive = np.r_[1, np.exp(-np.cumsum(survival_from.inputs["mortality"][rows, ages + 28]))[:-1]]
    return (p.discount_factor ** np.arange(len(rows)) * alive) @ flows


def test_no_news_is_worth_nothing(small):
    gains = welfare_gains(small.hears(2020).solution, small.solution, 2020, 2100)
    assert gains["gain"].abs().max() < 1e-8
    assert (gains["birth_year"].min(), gains["birth_year"].max()) == (2020 - 79, 2100 - 28)
    assert set(gains["entry_age"]) == {28, 33, 45}
    adult_now = gains["birth_year"] + gains["entry_age"] <= 2020
    assert gains.loc[adult_now, "people"].sum() == approx(small.result.aggregates.loc[2020, "adults"])


@pytest.mark.parametrize("risk_aversion", [1.0, 3.0])
def test_the_gain_is_the_scaling_of_consumption_that_equates_utility(small_economy, risk_aversion):
    parent = small_economy(risk_aversion=risk_aversion, discount_factor=0.985, retirement_age=59.7)
    reform = parent.hears(
        2020, retirement_age={2020: 59.7, 2030: 62.5}, consumption_tax=0.2, mortality=lambda old: 0.8 * old
    )
    gains = welfare_gains(reform.solution, parent.solution, 2020, 2050).set_index(["birth_year", "entry_age"])["gain"]
    for household in [(1941, 28), (1955, 28), (1964, 45), (1980, 33), (1990, 45), (2010, 28)]:
        where = life(reform.result, *household, 2020)
        wanted = utility(reform.result, where, reform.result)
        scale = brentq(lambda it, w=where, u=wanted: utility(parent.result, w, reform.result, it) - u, 0.5, 2)
        assert gains[household] == approx(scale - 1, abs=1e-9) and abs(scale - 1) > 1e-4


def test_a_pension_cut_hurts_the_old_and_helps_the_unborn(small):
    gains = welfare_gains(small.hears(2020, pension_factor=0.8).solution, small.solution, 2020, 2050)
    natives = gains[gains["entry_age"] == 28].set_index("birth_year")["gain"]
    assert (natives.loc[:1960] < -0.02).all() and (natives.loc[2000:] > 0).all()


@pytest.fixture(scope="module")
def reform(small):
    migration = 40.0 * np.isin(np.arange(80), (28, 33, 45, 66)) - 20.0 * np.isin(np.arange(80), (38, 62))
    return small.hears(
        2020, Closure("rule", "consumption_tax", 2024), 0.02, migration=migration, retirement_age=61.5,
        interest_rate={2020: 0.02, 2030: 0.035}, pension_factor=0.95,
    )  # fmt: skip


def net_taxes(result, where):
    """What one person pays less what they receive, in each year of `where`. Rents and bequests are shared equally."""
    year, law, own = result.by_year, result.inputs, {name: it[where] for name, it in result.households.items()}
    rows, adults = where[0], year["adults"] / year["population"][result.base_year - result.first_year]
    shared = law["capital_tax"] * (year["rental_rate"] * year["capital"] + law["interest_rate"] * year["bequests"])
    return (
        (year["labour_tax"] + law["social_security_tax"])[rows] * result.profiles["wage"][where[:2]] * own["hours"]
        + year["consumption_tax"][rows] * own["consumption"]
        + (law["capital_tax"] * law["interest_rate"])[rows] * own["assets"]
        + ((shared - year["transfers"]) / adults)[rows]
        - own["pension"]
    )


@pytest.mark.parametrize("from_year", [2010, 2020, 2035])
def test_the_accounts_pay_for_debt_and_public_consumption(reform, from_year):
    tables, row = generational_accounts(reform.solution, from_year), from_year - 2000
    year = {name: values[row:] for name, values in reform.solution.aggregates.items()}
    discount = 1 / np.cumprod(1 + year["interest_rate"])
    debt_left = year["debt"][-1] + year["deficit_to_gdp"][-1] * year["gdp"][-1]
    owed = year["debt"][0] + discount @ year["government_consumption"] - discount[-1] * debt_left
    assert tables["accounts"]["net_taxes"].sum() == approx(owed / year["gdp"][0], abs=1e-6)
    assert abs(tables["intertemporal_budget"].set_index("item").loc["Error", "share_of_gdp"]) < 1e-6


@pytest.mark.parametrize("birth_year", [1945, 1970, 1992, 2010])
def test_a_cohorts_account_is_the_present_value_of_what_it_pays(reform, birth_year):
    result, year = reform.result, reform.result.by_year
    account = generational_accounts(reform.solution, 2020)["accounts"].set_index("birth_year").loc[birth_year]
    rows, ages, _ = life(result, birth_year, 28, 2020)
    types = range(result.households["population"].shape[2])
    paid = sum(net_taxes(result, (rows, ages, n)) * result.households["population"][rows, ages, n] for n in types)
    discount = 1 / np.cumprod(1 + year["interest_rate"][20:])[rows - 20]
    gdp = year["gdp"][20] * year["population"][5]
    assert account["net_taxes"] == approx(discount @ paid / gdp, rel=1e-9) and account["whole_life"]
    when_counted = discount @ paid / (discount[0] * (1 + year["interest_rate"][rows[0]]))
    unit = gdp / year["population"][20] * year["productivity"][rows[0]] / year["productivity"][20]
    assert account["net_taxes_a_head"] == approx(when_counted / result.population[rows[0], ages[0] + 28] / unit)


def test_an_immigrants_contribution_follows_one_arrival_through_life(reform):
    result, year = reform.result, reform.result.by_year
    table = generational_accounts(reform.solution, 2020)["immigrants"].set_index("entry_age")
    assert list(table.index) == [28, 33, 45, 66] and (table["arrival_year"] == 2020).all()
    population = year["population"] / year["population"][5]
    for entry_age, stored in table.iterrows():
        where = life(result, 2020 - entry_age, entry_age, 2020)
        rows, still_here = where[0], result.households["population"][where] / result.households["population"][where][0]
        weights = still_here / np.cumprod(1 + year["interest_rate"][rows]) / (year["gdp"] / population)[20]
        assert stored["net_taxes"] == approx(weights @ net_taxes(result, where), rel=1e-9)
        services = weights @ (year["government_consumption"] / population)[rows]
        assert stored["net_of_public_consumption"] == approx(stored["net_taxes"] - services, rel=1e-9)
    assert table.loc[66, "pensions"] == 0


def test_an_economy_without_immigrants_has_no_table_of_them(small_economy):
    assert "immigrants" not in generational_accounts(small_economy(entry_ages=()).solution, 2005)
