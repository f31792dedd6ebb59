"""A solve that starts from what another learnt takes fewer sweeps to the same answer."""

import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import olg
from olg.blocks.records import MACRO_UNKNOWNS
from olg.kernels import LEAN, kernel_with
from olg.solver import banded

KEY = "news.1999.set.interest_rate.2008"


def assert_same(solution, other):
    for name in ("output", "debt_to_gdp", "foreign_assets_to_gdp", "labour_tax"):
        np.testing.assert_allclose(solution.aggregates[name], other.aggregates[name], rtol=3e-8, atol=3e-8)


def chain(years):
    news = [olg.News(year, shift={"interest_rate": {year: 0.001, year + 3: 0}}) for year in range(2010, 2010 + years)]
    return olg.Scenario("chain", "transitory-rates", news)


def test_a_series_of_small_changes_takes_under_half_the_sweeps(runner):
    scenario, guided = olg.load_scenario("transitory-rates"), olg.Runner()
    for step in range(6):
        changed = scenario.with_values({KEY: 0.0179 + 0.0005 * step})
        warm = guided.start_from(changed)
    cold = runner.solve(changed)
    assert 2 * warm.convergence.sweeps < cold.convergence.sweeps
    assert_same(warm, cold)


def test_guided_results_do_not_depend_on_the_order():
    scenario = olg.load_scenario("crisis")
    changed = [scenario.with_values({KEY: value}) for value in (0.015, 0.02, 0.017, 0.016)]
    found = []
    for order in (changed, changed[::-1]):
        (guided := olg.Runner()).start_from(scenario)
        found.append([guided.solve(it).prices for it in order])
    assert all(map(np.array_equal, found[0], found[1][::-1]))


@pytest.mark.parametrize(
    "change", [{"closure": {"instrument": "consumption_tax"}}, {"shift": {"retirement_age": {2020: 3}}}]
)
def test_a_guide_with_another_closure_or_other_ages_does_no_harm(runner, change):
    changed = olg.Scenario("other", "transitory-rates", [olg.News(1999, **change)])
    (guided := olg.Runner()).start_from(changed.parent)
    assert_same(guided.solve(changed), runner.solve(changed))


@pytest.mark.parametrize("name", ["baseline", "spain-2024", "spain-2024-skills"])
@pytest.mark.parametrize("changed", ["risk_aversion", "consumption_weight", "frisch_elasticity", "discount_factor"])
def test_plans_made_under_other_preferences_do_no_harm(runner, name, changed):
    nearby = runner.solve(olg.load_scenario(name))
    parameters = replace(p := nearby.setting.parameters, **{changed: 0.998 * getattr(p, changed)})
    arguments = parameters, nearby.setting.paths, nearby.setting.closure
    assert_same(olg.solve_transition(*arguments, nearby=nearby), olg.solve_transition(*arguments))


@pytest.mark.parametrize(
    ("without", "step_in"),
    [(("immigrant_wage_gap", "immigrant_lasting_gap", "immigrant_employment_gap"), False), (("labour_tax",), True)],
)
def test_a_start_from_a_different_economy_leads_to_the_same_answer(runner, without, step_in):
    own = runner.solve(olg.load_scenario("spain-2024-skills"))
    parameters, paths, closure = own.setting.parameters, own.setting.paths, own.setting.closure
    other = replace(parameters, **dict.fromkeys(without, 0.0))
    start = olg.solve_transition(other, paths.at_levels_of(other), closure)
    options = olg.SolverOptions(step_in=step_in)
    assert_same(olg.solve_transition(parameters, paths, closure, nearby=start, options=options), own)


def test_each_year_of_news_learns_from_the_last(runner):
    last = runner.solve(chain(5))
    alone = olg.solve_transition(last.setting.parameters, last.setting.paths, last.setting.closure, last.opening)
    assert last.convergence.sweeps <= alone.convergence.sweeps - 3
    assert_same(last, alone)


def test_a_year_of_news_holds_under_a_megabyte():
    (runner := olg.Runner()).solve(chain(5))
    tracemalloc.start()
    solution = runner.solve(chain(35))
    del runner
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert len(solution.stages()) == 37 and held < 37 * 1e6


def test_a_state_may_be_given_other_whole_lives(small):
    """As in release 0.1, where whole lives were all that a state held."""
    first = small.hears(2020, interest_rate=0.02).solution
    setting, state = first.setting, first.state(2030)
    arguments = setting.parameters, setting.paths, setting.closure
    assert_same(olg.solve_transition(*arguments, replace(state, lives=state.lives)), first)
    richer = state.lives.copy()
    richer[:, 4] += 0.01
    moved = olg.solve_transition(*arguments, olg.State(2030, first, richer))
    assert moved.aggregates["assets"][30] > first.aggregates["assets"][30] + 1e-3


def test_a_solution_survives_pickling_after_its_series_are_read(runner):
    solution = runner.solve(olg.load_scenario("crisis"))
    assert np.array_equal(solution.series.gdp, pickle.loads(pickle.dumps(solution)).aggregates["gdp"])


def test_the_banded_solver_is_numpys_with_pivots():
    @kernel_with(**LEAN, cache=False)
    def solve(bands, pivots, step):
        banded.factorise(bands, pivots)
        return banded.substitute(bands, pivots, step)

    size, random = 15 * MACRO_UNKNOWNS, np.random.default_rng(0)
    matrix, right = np.triu(np.tril(random.normal(size=(size, size)), 14), -15), random.normal(size=size)
    np.fill_diagonal(matrix, 0.0)
    bands, (rows, columns) = np.zeros((size, banded.BAND_ROWS)), np.nonzero(matrix)
    bands[columns, 29 + rows - columns] = matrix[rows, columns]
    step, exact = np.pad(right, banded.MARGIN), np.linalg.solve(matrix, right)
    assert solve(bands, np.empty(size, np.int64), step) == pytest.approx(abs(exact).max())
    np.testing.assert_allclose(step[banded.MARGIN : -banded.MARGIN], exact, rtol=1e-9)
