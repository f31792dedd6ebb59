"""Single lives against a general constrained optimiser, which is given only prices and the pension."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize


class Life:
    """The rest of the life of someone who is `age` in `year`, as a result stores it."""

    def __init__(self, result, year, age, entry_age):
        self.parameters = result.parameters
        adult = result.parameters.first_adult_age
        ages = np.arange(age, result.population.shape[1])
        rows = year - result.first_year + ages - age
        self.stored = {name: it[rows, ages - adult, entry_age - adult] for name, it in result.households.items()}
        assert self.stored["population"].min() > 0
        years = {name: it[rows] for name, it in (dict(result.inputs) | dict(result.by_year)).items()}
        self.working = np.clip(years["retirement_age"] - ages, 0, 1)
        self.working[1:] *= np.cumprod(self.working == 1)[:-1]
        self.price = 1 + years["consumption_tax"]
        kept = 1 - years["labour_tax"] - years["social_security_tax"]
        self.net_wage = kept * result.profiles["wage"][rows, ages - adult]
        self.gross_return = 1 + years["interest_rate"] * (1 - years["capital_tax"])
        adults = years["adults"] / result.population[result.base_year - result.first_year].sum()
        self.unearned = (self.gross_return * years["bequests"] + years["transfers"] + years["dividends"]) / adults
        self.unearned += self.stored["pension"]
        alive = np.r_[1, np.exp(-np.cumsum(result.inputs["mortality"][rows, ages]))[:-1]]
        self.weights = alive * result.parameters.discount_factor ** np.arange(len(ages))

    def optimum(self):
        """Consumption, hours and opening assets. The working and retired parts of each year are separate choices."""
        sigma, theta = self.parameters.risk_aversion, self.parameters.consumption_weight
        count, unit = len(self.working), self.stored["consumption"].mean()
        at_work, retired = np.flatnonzero(self.working > 0), np.flatnonzero(self.working < 1)
        year, length = np.r_[at_work, retired], np.r_[self.working[at_work], 1 - self.working[retired]]
        weights = self.weights[year] * length
        stretch = np.sqrt(np.r_[weights, weights[: len(at_work)]])

        def loss(scaled):
            goods, leisure = np.split(scaled / stretch, [len(year)])
            log_bundle = theta * np.log(goods) + (1 - theta) * np.log(np.r_[leisure, np.ones(len(retired))])
            slope = weights * np.exp((1 - sigma) * log_bundle)
            value = weights @ log_bundle if sigma == 1 else slope.sum() / (1 - sigma)
            return -value, -np.r_[theta * slope / goods, (1 - theta) * slope[: len(at_work)] / leisure] / stretch

        # Closing assets, in present value, are `means - outlay @ choices`.
        discount = 1 / np.cumprod(self.gross_return)
        time_value = self.net_wage * self.working * discount / unit
        means = self.stored["assets"][0] / unit + np.cumsum(self.unearned * discount / unit + time_value)
        costs = np.r_[(self.price * discount)[year] * length, time_value[at_work]]
        outlay = (np.r_[year, at_work] <= np.arange(count)[:, None]) * costs / stretch
        rules = {"from-retirement": self.working[1:] == 0, "always": np.ones(count - 1), "never": np.zeros(count - 1)}
        limited = np.r_[rules[self.parameters.borrowing_limit], 1].astype(bool)
        solvent = {"type": "ineq", "fun": lambda x: (means - outlay @ x)[limited], "jac": lambda _: -outlay[limited]}
        found = minimize(
            loss, 0.5 * stretch, jac=True, method="SLSQP", options={"ftol": 1e-15, "maxiter": 400},
            bounds=np.c_[0.01 * stretch, np.r_[np.full(len(year), 20.0), np.ones(len(at_work))] * stretch],
            constraints=solvent,
        )  # fmt: skip
        goods, leisure = np.split(found.x / stretch, [len(year)])
        return {
            "consumption": unit * np.bincount(year, goods * length),
            "hours": np.bincount(at_work, self.working[at_work] * (1 - leisure), count),
            "assets": np.r_[self.stored["assets"][0], (unit * (means - outlay @ found.x) / discount)[:-1]],
        }

    def assert_optimal(self):
        best, unit = self.optimum(), self.stored["consumption"].mean()
        assert self.stored["consumption"] == approx(best["consumption"], rel=2e-5)
        assert self.stored["hours"] == approx(best["hours"], abs=2e-5)
        assert self.stored["assets"] == approx(best["assets"], abs=1e-4 * unit)


@pytest.mark.parametrize("entry_age", [28, 33, 45])
@pytest.mark.parametrize("limit", ["from-retirement", "always", "never"])
def test_natives_and_immigrants_under_each_borrowing_rule(small_economy, limit, entry_age):
    economy = small_economy(borrowing_limit=limit).with_paths(
        interest_rate={2010: 0.03, 2020: 0.01, 2040: 0.04}, consumption_tax={2025: 0.18, 2026: 0.25}
    )
    life = Life(economy.result, 2010, entry_age, entry_age)
    assert life.stored["assets"][0] == 0
    life.assert_optimal()


def test_each_borrowing_rule_binds_where_it_should(small_economy):
    def assets(limit):
        economy = small_economy(borrowing_limit=limit, discount_factor=0.98)
        return Life(economy.result, 2010, 28, 28).stored["assets"]

    retired = slice(60 - 28, None)
    usual, strict, free = assets("from-retirement"), assets("always"), assets("never")
    assert usual.min() < -1e-3 and usual[retired].min() == approx(0, abs=1e-12)
    assert strict.min() > -1e-12 and strict[1] == approx(0, abs=1e-12)
    assert free[retired].min() < -1e-3


@pytest.mark.parametrize("limit", ["from-retirement", "always", "never"])
def test_hours_corners_at_both_ends_of_a_career(small_economy, limit):
    """With no labour mark-up, ages are perfect substitutes, so the least productive can leave work altogether."""
    humped = np.interp(np.arange(80), [28, 34, 50, 59], [0.1, 1, 1, 0.2])
    economy = small_economy(borrowing_limit=limit, labour_markup=1.0).with_paths(efficiency=humped)
    life = Life(economy.result, 2010, 28, 28)
    assert life.stored["hours"][59 - 28] == 0 and life.stored["hours"][15] > 0.2
    assert limit == "always" or life.stored["hours"][0] == 0
    life.assert_optimal()


@pytest.mark.parametrize("limit", ["from-retirement", "always"])
def test_a_limit_that_binds_lets_go_and_binds_again(small_economy, limit):
    swings = {2010: 0.05, 2015: 0.0, 2016: 0.12, 2022: 0.0, 2045: 0.0, 2046: 0.1, 2050: 0.1, 2051: 0.0, 2055: 0.08}
    economy = small_economy(borrowing_limit=limit, discount_factor=0.96).with_paths(transfers=swings)
    life = Life(economy.result, 2010, 28, 28)
    at_limit = np.abs(life.stored["assets"]) < 1e-12
    assert (at_limit[1:] & ~at_limit[:-1]).sum() >= 2
    life.assert_optimal()


@pytest.mark.parametrize(("age", "entry_age"), [(35, 28), (55, 28), (55, 45), (60, 33), (70, 28)])
def test_mid_life_after_a_surprise(small, age, entry_age):
    shocked = small.hears(2030, interest_rate=0.015, replacement_rate=0.3, consumption_tax={2030: 0.18, 2035: 0.24})
    life = Life(shocked.result, 2030, age, entry_age)
    assert life.stored["assets"][0] == approx(Life(small.result, 2030, age, entry_age).stored["assets"][0], abs=1e-12)
    life.assert_optimal()


@pytest.mark.parametrize("limit", ["from-retirement", "always", "never"])
def test_a_fractional_retirement_age(small_economy, limit):
    life = Life(small_economy(retirement_age=61.4, borrowing_limit=limit).result, 2010, 33, 33)
    assert life.working[61 - 33] == approx(0.4)
    life.assert_optimal()


@pytest.mark.parametrize("risk_aversion", [0.8, 1.0, 6.0])
def test_other_curvatures(small_economy, risk_aversion):
    economy = small_economy(risk_aversion=risk_aversion, discount_factor=0.985, retirement_age=60.5)
    Life(economy.result, 2010, 28, 28).assert_optimal()


def test_an_immigrant_who_arrives_too_old_to_work_has_no_pension(small_economy):
    life = Life(small_economy(entry_ages=(66,)).result, 2010, 66, 66)
    assert not life.stored["pension"].any()
    life.assert_optimal()
