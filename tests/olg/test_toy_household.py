"""Another kind of household, in plain NumPy, goes through the same solver."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import olg
from calibration import calibrate

SAVED = 0.75  # of cash in hand


class RuleOfThumb(olg.Households):
    """Works a third of the time until retirement, earns no pension, and saves a fixed share until its last year.

    It keeps each age's total assets by year, and so needs no types.
    """

    def respond(self, prices, spread=map):
        setting, start = self.setting, self.setting.start
        people, calendar = setting.people.adults, prices.calendar[setting.ages - 1 :]
        survival = setting.people.projection.survival[:, setting.parameters.first_adult_age :]
        saved_share, workers = SAVED * (survival[0] > 0), slice(setting.working.shape[1])
        self.hours[:] = setting.working * people[:, workers] / 3
        self.carried, self.totals = {}, {name: np.zeros(people.shape) for name in ("consumption", "hours", "assets")}
        assets, bequests = self.opening or (0.5 * people[0] * (np.arange(setting.ages) > 0), 0.0)
        for row in range(start, len(people)):
            year, self.carried[row] = calendar[row], (assets, bequests)
            cash = year["gross_return"] * assets + year["lump_sum"] * people[row]
            cash[workers] += year["net_wage_share"] * year["productivity"] * prices.wages[row] * self.hours[row]
            consumption, saving = (1 - saved_share) * cash / year["consumer_price"], saved_share * cash
            sums = {"consumption": consumption, "assets": assets, "bequests": bequests, "saving": saving}
            for name, by_age in sums.items():
                self.sums[name][row] = np.sum(by_age)
            self.totals["consumption"][row], self.totals["assets"][row] = consumption, assets
            assets, bequests = np.r_[0.0, (saving * survival[row])[:-1]], saving @ (1 - survival[row])
        self.totals["hours"][:, workers] = self.hours

    def closing_state(self, row):
        return self.carried[row]

    def write_means(self, first, means):
        rows = slice(first, first + len(means["hours"]))
        for name, totals in self.totals.items():
            means[name][:] = (totals / self.setting.people.adults)[rows, :, None]


@pytest.fixture(scope="module")
def economy(small_economy):
    return small_economy(entry_ages=())


@pytest.fixture(scope="module")
def baseline(economy):
    return economy.solve(options=olg.SolverOptions(households=RuleOfThumb))


def assert_markets_clear(solution):
    """All of the separate check holds, but for the rows that ask for the life-cycle household's own choices."""
    table = olg.check_equilibrium(olg.record(solution, "toy")).set_index("condition")
    assert set(table.index[~table["passed"]]) == {"hours", "Euler equations", "pensions"}


def test_it_solves_a_baseline(economy, baseline):
    assert_markets_clear(baseline)
    assert baseline.aggregates["mean_hours"] == approx(1 / 3) and not baseline.aggregates["pensions"].any()
    assert baseline.aggregates["output"] != approx(economy.solution.aggregates["output"], rel=0.01)


def test_a_surprise_inherits_its_kind_and_its_closing_state(economy, baseline):
    paths = economy.with_paths(2020, product_markup=1.05).paths
    reform = olg.solve_transition(economy.parameters, paths, olg.Closure("rule"), baseline.state(2020))
    assert isinstance(reform.households, RuleOfThumb)
    assert_markets_clear(reform)
    before, after = baseline.aggregates, reform.aggregates
    assert after["assets"][:21] == approx(before["assets"][:21], rel=1e-12)
    assert after["capital"][45] > 1.01 * before["capital"][45]
    budget = olg.generational_accounts(reform, 2020)["intertemporal_budget"]
    assert budget["share_of_gdp"].iloc[-1] == approx(0, abs=1e-6)
    with pytest.raises(NotImplementedError, match="RuleOfThumb does not measure welfare"):
        olg.welfare_gains(reform, baseline, 2020, 2030)


def test_it_can_be_calibrated(economy):
    parameters, targets = replace(economy.parameters, depreciation=0.08), {"investment_to_gdp": 0.24}
    found = calibrate(
        parameters, economy.paths, targets, ["depreciation"], options=olg.SolverOptions(households=RuleOfThumb)
    )
    assert isinstance(found.solution.households, RuleOfThumb)
    assert found.solution.aggregates["investment_to_gdp"][5] == approx(0.24, abs=1e-8)
