"""The grid household on real demography."""

import numpy as np
import pytest
from pytest import approx

import olg
from benchmarks.pension_rights import against_own_records
from experiments.running import result_of
from olg.economy.shocks import shocks_of
from olg.households.grid.distribution import solve_cohorts
from olg.results.inequality import inequality

FLOWS = ("consumption", "investment", "pensions", "taxes", "net_exports")
STOCKS = ("debt", "capital", "foreign_assets")


def largest_gaps(runner, name, grids, years):
    """In any ratio to GDP, between the grid household with no risk and the one in closed form."""
    setting = runner.solve(olg.Scenario("x", name, economy=years)).setting
    limited = setting.parameters.changed({"borrowing_limit": "always"})

    def ratios(grid):
        solved = olg.solve_transition(
            limited.changed(grid), setting.paths, setting.closure, options=olg.SolverOptions(1e-7)
        )
        return np.array([solved.aggregates[f"{it}_to_gdp"][:-50] for it in (*FLOWS, *STOCKS)])

    exact = ratios({})
    return [np.abs(ratios(grid) - exact).max() for grid in grids]


def test_without_risk_it_gives_the_papers_household(runner):
    gaps = largest_gaps(
        runner, "baseline", [{"asset_points": it} for it in (64, 128, 256)], {"last_year": 2030, "horizon": 2080}
    )
    assert gaps[2] < 1e-3 and gaps[2] < gaps[1] / 3 < gaps[0] / 9


def test_without_risk_it_gives_todays_household(runner):
    grids = [{"asset_points": points, "entry_bands": bands} for points, bands in ((64, 2), (128, 5), (256, 10))]
    gaps = largest_gaps(runner, "spain-2024", grids, {"last_year": 2050, "horizon": 2100})
    assert gaps[2] < 1e-3 and gaps[2] < gaps[1] / 2 < gaps[0] / 4


@pytest.mark.parametrize(("states", "dispersion"), [(2, 1.0), (5, 0.0), (7, 0.4)])
def test_the_chain_has_the_moments_of_the_ar1(states, dispersion):
    keys = {"income_shock_variance": 0.02, "income_shock_persistence": 0.9, "entry_dispersion": dispersion}
    chain, variance = shocks_of(olg.Parameters(shock_states=states, **keys)), 0.02 / (1 - 0.9**2)
    logs = np.log(chain.levels)
    assert chain.transition @ logs == approx(0.9 * logs)
    assert chain.shares_by_age(300)[[0, -1]] @ logs**2 == approx([dispersion * variance, variance])


def test_two_surprises_pass_the_whole_check_and_the_accounts_balance(reformed):
    check = reformed.tables["check"].set_index("condition")
    assert check["passed"].all() and check.loc["mass of each group", "tolerance"] == 1e-12
    assert check.loc["Euler equations off the grid", "tolerance"] == 1e-4
    assert reformed.tables["intertemporal_budget"]["share_of_gdp"].iloc[-1] == approx(0, abs=1e-6)


def test_the_papers_economy_takes_risk_skills_and_a_later_retirement(runner):
    economy = {"last_year": 2020, "horizon": 2070, "skills": {"a": {"share": 0.5}, "b": {"share": 0.5, "earnings": 2}}}
    news = [olg.News(2005, shift={"retirement_age": 1.5}, set={"immigration": 2e5})]
    parameters = {"asset_points": 48, "entry_bands": 1, "shock_states": 2, "income_shock_variance": 0.005}
    scenario = olg.Scenario(
        "x", news=news, economy=economy, parameters=parameters, calibration={"parameters": [], "targets": []}
    )
    assert result_of(scenario, runner).tables["check"]["passed"].all()


def test_calibration_meets_its_targets(reformed):
    table = reformed.tables["calibration"].set_index("target")
    assert table["model"].tolist() == approx(table["wanted"].tolist(), abs=1e-6) and "bequests_to_gdp" in table.index


def test_spains_earnings_gini_is_near_the_data(reformed):
    table = reformed.tables["inequality_data"].set_index("measure")
    assert table.loc["earnings_gini", "model"] == approx(table.loc["earnings_gini", "data"], abs=0.03)
    assert {"wealth_gini", "wealth_from_75", "pensioners_poverty"} <= set(table.index)


def test_news_of_nothing_changes_nothing_and_nobody_gains(hear):
    before, after = hear(), hear({}, {"year": 2031})
    for name in ("output", "assets", "pensions", "bequests"):
        assert after.aggregates[name] == approx(before.aggregates[name], rel=1e-6)
    assert olg.welfare_gains(after, before, 2026, 2040)["gain"].abs().max() < 1e-6
    assert olg.efficiency_gain(after)["gain"][0] == approx(0, abs=1e-6)


def test_a_gift_of_goods_is_worth_what_it_buys(hear):
    """With the budget left open, a lower consumption tax is a gift whose worth needs no model, to first order."""
    projection = {"closure": {"kind": "unchanged-policy"}}
    before, after = hear(projection), hear(projection | {"shift": {"consumption_tax": -0.01}})
    young = olg.welfare_gains(after, before, 2026, 2040).query("birth_year > 2000 and entry_age == 16")
    assert young["gain"].between(0.005, 0.01 / 1.175).all()  # bequests buy no more than before


def test_a_more_progressive_tax_evens_out_income_and_lowers_hours(hear):
    before, after = hear(), hear({"set": {"tax_progressivity": 0.2}})
    old, new = (inequality(it, range(10, 11)).iloc[0] for it in (before, after))
    assert new["income_gini"] < old["income_gini"] - 0.005
    assert after.aggregates["mean_hours"][10] < 0.99 * before.aggregates["mean_hours"][10]


def test_pensions_lie_between_their_floor_and_their_cap(hear):
    solution = hear({"set": {"minimum_pension": 0.35, "maximum_pension": 0.6}})
    usual = solution.aggregates["mean_wage"][5] / 3
    lives = (next(it.each_life(range(5 + 84 - 64, 300), range(1))) for it in solution.households.members)
    pensions = np.array([life.scratch.states["old_age"][80 - 16] for life in lives]) / usual
    assert (pensions.min(), pensions.max()) == approx((0.35, 0.6))


def test_the_ceiling_spares_only_earnings_above_it(hear):
    before, after = hear(), hear({"set": {"contribution_ceiling": 100}})
    rates = [
        it.aggregates["contributions_to_gdp"][5] * it.aggregates["gdp"][5] / it.outcomes["wage_bill"][5]
        for it in (before, after)
    ]
    assert rates[1] == approx(after.aggregates["social_security_tax"][5]) and 0.8 < rates[0] / rates[1] < 0.97


def test_heirs_are_middle_aged_and_the_old_keep_wealth(reformed):
    heirs = reformed.groups["inheritance"][:, 0]
    assert (16 + heirs.argmax(axis=1)).tolist() == approx([49] * 3, abs=1) and heirs[2].max() > 1.5 * heirs[0].max()
    assets = reformed.profile("assets").loc[2024]
    assert assets[95] > 0.5 * assets[65] > 0


def test_ginis_and_deciles_are_those_of_the_sorted_sample(hear):
    solution = hear()
    found = inequality(solution, range(3, 4)).iloc[0]
    samples = [
        it for member in solution.households.members for it in member.samples(range(3, 4)) if it.name == "wealth"
    ]
    people, wealth = np.hstack([np.reshape(np.broadcast_arrays(it.people, it.values), (2, -1)) for it in samples])
    assert people @ wealth == approx(solution.households.sums["assets"][3])
    people, wealth = people[np.argsort(wealth)] / people.sum(), np.sort(wealth)
    held = np.cumsum(people * wealth) / (people @ wealth)
    assert found["wealth_gini"] == approx(1 - people @ (held + np.r_[0, held[:-1]]), abs=1e-4)
    assert found["wealth_decile_10"] == approx(1 - np.interp(0.9, people.cumsum(), held), abs=1e-4)


def test_mean_records_cost_little_against_each_households_own(hear):
    found = against_own_records(hear().households.members[2], 84)
    assert max(abs(found[f"{name}, %"]) for name in ("consumption", "hours")) < 1 and abs(found["assets, %"]) < 3
    assert 0 < found["Gini of pensions"] < found["Gini of pensions, by own records"]


def test_threads_change_no_bit(hear):
    solution = hear({"shift": {"transfers": -0.01}})
    setting, rough = solution.setting, [olg.SolverOptions(1e-3, threads=threads) for threads in (1, 2)]
    one, two = (
        olg.solve_transition(setting.parameters, setting.paths, setting.closure, solution.opening, options=it)
        for it in rough
    )
    assert np.array_equal(one.prices, two.prices)


def test_planning_only_the_points_reached_changes_no_bit(hear):
    """A cohort with a scratch of its own is planned on the whole grid. Shuffled cohorts often leave their windows."""
    households = hear({"shift": {"retirement_age": 2}}).households.members[2]
    setting, cohorts = households.setting, np.arange(households.setting.start, len(households.setting.cohorts))

    def flows(band, runs):
        own = band._replace(flows=np.zeros_like(band.flows), earned=band.earned.copy(), implied=band.implied.copy())
        for run in runs:
            scratch = households.scratch()
            solve_cohorts(setting.constants, households.space, own, households.market, setting.start, run, scratch)
        return own.flows.tobytes(), np.diff(scratch.windows).mean() / len(households.space.grid)

    for band in map(households.band, range(2)):
        runs = cohorts[:, None], [cohorts], [np.random.default_rng(0).permutation(cohorts)]
        (whole, _), (in_order, share_planned), (shuffled, _) = (flows(band, it) for it in runs)
        assert whole == in_order == shuffled and share_planned < 0.9


def test_lower_mark_ups_are_an_efficiency_gain(risky, own_runner):
    scenario = olg.Scenario(
        "reform", risky, [olg.News(2026, set={"product_markup": 1.05})], economy={"efficiency": True}
    )
    assert 0.002 < result_of(scenario, own_runner).tables["efficiency"]["gain"][0] < 0.03


@pytest.mark.parametrize(
    ("section", "name", "place", "by", "condition"),
    [
        ("groups", "population", (1, 8, 20, 1), 1e-5, "mass of each group"),
        ("groups", "consumption", (1, 8, 20, 0), 1e-3, "household budgets"),
        ("groups", "assets", (1, 8, 20, 0), 1e-3, "assets carried forward"),
        ("groups", "inheritance", (1, 8, 30), 1e-2, "lump sums"),
        ("groups", "uninsured", (2, 8, 30, 0), 1e-2, "reported ratios"),
        ("groups", "at_top", (2, 8, 30, 0), 1e-2, "mass at the top of the grid"),
        ("groups", "policy_saving", 3, 1e-3, "policies add up"),
        ("groups", "transition", (1, 1), 1e-3, "Euler equations off the grid"),
        ("inputs", "tax_progressivity", slice(None), 2e-2, "hours and taxes on the grid"),
        ("inputs", "contribution_ceiling", slice(None), 0.5, "hours and taxes on the grid"),
    ],
)
def test_each_row_of_its_check_can_fail(reformed, failures, section, name, place, by, condition):
    assert condition in failures(reformed, section, name, place, by)
