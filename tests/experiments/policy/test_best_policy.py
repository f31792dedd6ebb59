import re
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import olg
from experiments.policy.social_welfare import SocialWelfare, mean_gain

DOCS = Path(__file__).parents[3] / "docs"
UNPAID = "spain-2024-unchanged-policy"
AGE, PENSIONS, VAT = "news.2027.set.retirement_age", "news.2027.scale.pension_factor", "news.2027.shift.consumption_tax"


def social_welfare(result, discount=0.02, born_by=9999):
    """The manual's formula, from a stored run alone. Its report must cover the whole life of all who count."""
    table, total, weights = result.tables["welfare"].query(f"birth_year <= {born_by}"), 0, 0
    for entry_age, rows in table.groupby("entry_age"):
        alive = result.profile("population", entry_age).loc[2027:]
        discounted = alive.mul((1 + discount) ** -(alive.index.to_numpy() - 2027.0), axis=0).to_numpy()
        births = alive.index.to_numpy()[:, None] - alive.columns.to_numpy()
        weight = np.array([discounted[births == year].sum() for year in rows["birth_year"]])
        total, weights = total + weight @ rows["gain"], weights + weight.sum()
    return total / weights


def test_the_manuals_mix_beats_a_grid_and_holds_when_run_alone(command):
    page = (DOCS / "solve-for.md").read_text(encoding="utf-8").partition("## The best mix")[2]
    blocks = {kind: re.search(rf"```{kind}\n(.*?)```", page, re.DOTALL)[1] for kind in ("toml", "sh", "text")}
    Path("solvent.toml").write_text(blocks["toml"])
    status, printed = command(blocks["sh"].removeprefix("olg").replace("\\\n", ""))
    assert status == 0 and "Warning" not in printed
    assert all(" ".join(paragraph.split()) in printed for paragraph in blocks["text"].split("\n\n"))
    assert command("run mix.toml")[0] == 0
    assert olg.load_results("mix.h5")["mix"].aggregates.loc[2027:, "debt_to_gdp"].max() <= 1.04 + 1e-4

    runner, solvent = olg.Runner(), olg.load_scenario("solvent.toml")
    welfare = SocialWelfare(runner.solve(solvent), 2027, 2100, 0.02, None)
    best = welfare.cohorts(runner.solve(olg.load_scenario("mix.toml")))
    assert best["gain"].min() >= -0.03 - 1e-4
    allowed = []
    for age, factor in product(np.linspace(67, 72, 8), np.linspace(0.8, 1, 8)):
        changes = {AGE: {2027: 67, 2037: age}, PENSIONS: {2027: 1, 2037: factor}}
        solution = runner.start_from(solvent.with_values(changes))
        cohorts = welfare.cohorts(solution)
        if solution.series.debt_to_gdp[3:77].max() <= 1.04 and cohorts["gain"].min() >= -0.03:
            allowed.append(mean_gain(cohorts))
    assert 1 < len(allowed) < 64 and max(allowed) <= mean_gain(best) < max(allowed) + 0.004


@pytest.mark.parametrize("discount", [0, 0.05])
def test_welfare_is_the_stated_mean_of_the_runs_own_gains(discount):
    policy = olg.best_policy("spain-2024", {AGE: [69]}, discount=discount, born_by=1995)
    assert policy.welfare == approx(social_welfare(policy.result, discount, 1995), abs=1e-9)
    assert policy.cohorts.loc[1996:, "weight"].sum() == 0 and policy.cohorts["weight"].sum() == approx(1)
    assert f"born in {policy.cohorts['gain'].idxmin()}." in " ".join(policy.notes)


def test_it_prints_and_shows_with_its_warnings_and_a_name_stays_text():
    policy = olg.best_policy(olg.Scenario("<script>", "spain-2024"), {AGE: [68]})
    text, html = repr(policy), policy._repr_html_()
    assert '"<script>"' in text and "&lt;script&gt;" in html and "<script" not in html
    assert "Warning:" in text and '<p class="warning">The closure moves public consumption' in html
    for shown in (text, html):
        assert f"{100 * policy.cohorts.loc[1970, 'gain']:.2f}" in shown


def test_who_counts_decides_the_answer():
    solvent = olg.Scenario("solvent", "spain-2024", [olg.News(2025, closure={"instrument": "consumption_tax"})])
    everyone, old = (olg.best_policy(solvent, {PENSIONS: [0.9, 1]}, born_by=year) for year in (None, 1960))
    assert (everyone.value, old.value) == (0.9, 1)
    assert "at the low end" in everyone.notes[0] and "No cohort loses on average." in old.notes


def test_under_unchanged_policy_the_limit_sets_the_tax_as_a_goal_would():
    vary, limit = {VAT: olg.Range(0, 0.2)}, {"debt_to_gdp.2060": 1.0}
    policy = olg.best_policy(UNPAID, vary | {AGE: [68]}, at_most=limit)
    assert policy.values == {VAT: approx(olg.solve_for(UNPAID, vary, limit, fixed={AGE: 68}).value, abs=1e-5), AGE: 68}
    assert "in 2060 binds" in policy.notes[0]
    assert "does not count who pays" in policy.warnings[0] and "debt of the reference" in policy.warnings[1]


def test_a_limit_with_room_to_spare_is_said_to_rule_out_a_listed_value():
    policy = olg.best_policy("spain-2024", {AGE: [68, 72]}, largest_loss=0.02)
    assert policy.value == 68 and "does not bind" in policy.notes[0] and f"rule out {AGE} = 72" in policy.notes[1]


def test_a_lower_limit_holds_and_public_consumption_is_warned_of():
    vary = {"news.2027.shift.government_consumption": olg.Range(-0.05, 0)}
    policy = olg.best_policy("spain-2024", vary, at_least={"government_consumption_to_gdp.2030:2040": "17%"})
    assert policy.result.aggregates.loc[2030:2040, "government_consumption_to_gdp"].min() == approx(0.17, abs=1e-4)
    assert "always favour a cut" in policy.warnings[0] and "closure moves public consumption" in policy.warnings[1]


def test_limits_that_nothing_keeps_give_the_nearest_and_no_file(command):
    status, printed = command(f"solve-for {UNPAID} --best --vary {VAT}=0:0.01 --at-most debt_to_gdp=1.1")
    assert (status, list(Path().iterdir())) == (3, [])
    assert f"The nearest is {VAT} = 0.01." in printed and re.search(r"is broken: it reaches \S+ in 2100", printed)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (f"{UNPAID} --vary {VAT}=0:0.1", "nobody pays for the debt"),
        ("spain-2024 --vary parameters.risk_aversion=1:2", "changes the economy itself"),
        (f"spain-2024 --vary {VAT}=0:0.1 --reference italy-2024", "The economy differs"),
        (f"spain-2024 --vary {VAT}=0:0.1 --at-most debt_to_gdp=110", "write 1.1 or 110%"),
        (f"spain-2024 --vary {VAT}=0:0.1 --at-most debt_to_gdp.2060:2050=1", "first year"),
        (f"spain-2024 --vary {VAT}=0:0.1 --discount 2", "Did you mean 0.02"),
        (f"spain-2024 --vary {VAT}=0:0.1 --largest-loss 3", "Did you mean 0.03"),
        (f"spain-2024 --vary {VAT}=0:0.1 --born-by 1900", "oldest cohort"),
        (f"spain-2024 --vary {VAT}=0:0.1 --vary news.2027.year=2027:2090", "too many values"),
    ],
)
def test_bad_input_is_named(command, flags, message):
    status, printed = command(f"solve-for --best {flags}")
    assert (status, list(Path().iterdir())) == (2, []) and message in printed
