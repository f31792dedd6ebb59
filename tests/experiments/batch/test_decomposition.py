import re
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

from experiments import News, Runner, Scenario, decompose, load_batch, load_scenario
from experiments.batch.shapley import shapley_shares
from experiments.cli.main import main
from olg_support.errors import InputError

MANUAL = Path(__file__).parents[3] / "docs" / "sweeps.md"


@pytest.mark.parametrize("players", [1, 2, 5])
def test_shares_are_the_mean_gain_over_every_order(players):
    worth, gains = np.random.default_rng(0).normal(size=(1 << players, 3)), np.zeros((players, 3))
    orders = list(permutations(range(players)))
    for order in orders:
        coalition = 0
        for player in order:
            gains[player] += worth[coalition | 1 << player] - worth[coalition]
            coalition |= 1 << player
    assert shapley_shares(worth) == pytest.approx(gains / len(orders))


def test_shares_sum_to_the_scenario_less_its_baseline(short):
    result, runner = decompose(short, "labour_tax", 2012), Runner()
    whole, baseline = runner.solve(short).aggregates, runner.calibrate(short).solution.aggregates
    for name in ("labour_tax", "output", "foreign_assets_to_gdp"):
        total = (whole[name] - baseline[name])[:71]
        assert result.contributions(name).sum(axis=1).to_numpy() == pytest.approx(total, abs=1e-12)
    assert result.shares("population")["fraction"].to_dict() == pytest.approx(
        {"migrants": 1, "rates": 0, "spending": 0}
    )
    alone = runner.solve(short.with_news([short.news[2]])).aggregates["labour_tax"][62] - baseline["labour_tax"][62]
    assert result.shares().loc["spending", "first"] == pytest.approx(alone, abs=1e-12)
    assert result.bridge()["kind"].tolist() == ["start", "none", "group", "group", "group", "end"]


def test_groups_that_are_not_named_stay_in_every_coalition(short):
    child = Scenario("child", short, decompose={"groups": ["rates"], "variable": "net_migration"})
    assert decompose(child).at(2014)["net_migration"].tolist() == pytest.approx([200_000] * 2)


def test_a_common_closure_overrides_later_ones(short):
    later = Scenario("later", short, [News(2010, closure={"kind": "rule", "instrument": "transfers"})])
    result = decompose(later, groups=["rates"], closure={"kind": "constant-debt", "instrument": "consumption_tax"})
    assert result.paths("debt_to_gdp").loc[:, 2007:].to_numpy() == pytest.approx(0.641)
    assert result.paths("transfers_to_gdp").to_numpy() == pytest.approx(0.05)
    bridge = result.bridge("transfers_to_gdp", 2020).set_index("kind")["value"]
    assert abs(bridge["remainder"]) > 1e-3
    assert bridge.iloc[:-1].sum() == pytest.approx(bridge["end"], abs=1e-14)


def test_the_default_is_the_papers_question_as_the_manual_shows_it(runner, capsys):
    assert main(["decompose", "--no-figure"]) == 0
    printed = capsys.readouterr().out
    assert 'every coalition closes the budget with { kind = "constant-debt" }' in " ".join(printed.split())
    shown = re.search(r"```text\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1]
    assert printed.startswith(shown)

    result, scenario = load_batch("transitory-rates-decompose.h5"), load_scenario("transitory-rates")
    assert result.groups == ["immigration", "vital rates", "interest rates"]
    parts = result.bridge()["value"]
    own, baseline = runner.solve(scenario).aggregates, runner.calibrate(scenario).solution.aggregates
    assert parts.iloc[:-1].sum() == pytest.approx(own["foreign_assets_to_gdp"][58], abs=1e-12)
    assert parts.iloc[:2].sum() == pytest.approx(baseline["foreign_assets_to_gdp"][58], abs=1e-7)


def test_a_coalition_with_no_equilibrium_is_named(short_file, capsys, tmp_path):
    Path("offset.toml").write_text(
        f"extends = '{short_file}'\n[[news]]\nyear = 2008\nshift.government_consumption = 0.2\n"
        "[[news]]\nyear = 2008\ngroup = 'cuts'\nshift.transfers = -0.2"
    )
    assert main(["decompose", "offset.toml", "--group", "cuts"]) == 3
    error = capsys.readouterr().err
    assert 'the one without "cuts" does not solve. No equilibrium found' in error
    assert "--closure" in error
    assert [path.name for path in tmp_path.iterdir()] == ["offset.toml"]


def test_questions_that_cannot_be_asked(short):
    many = Scenario("many", news=[News(2000 + n, shift={"transfers": 1e-4}, group=str(n)) for n in range(13)])
    up, down = ({"year": 2005, "group": str(size), "shift": {"consumption_tax": size}} for size in (0.9, -0.5))
    for scenario, keywords, message in (
        (many, {}, "13 groups need 2.13 equilibria, and the limit is 12"),
        ("baseline", {}, "no news has a group"),
        (short, {"groups": ["rate"]}, 'Did you mean "rates"'),
        (short, {"variable": "debt_gdp"}, 'Did you mean "debt_to_gdp"'),
        (short, {"year": 2004}, "explains nothing in 2004"),
        (short, {"year": 2021}, "1950 to 2020"),
        (short, {"since": 2005}, "1950 to 2004"),
        (short, {"closure": "rules"}, 'decompose.closure: closure.kind cannot be "rules"'),
        (Scenario("both", news=[up, down]), {}, 'The coalition without "-0.5" is impossible'),
    ):
        with pytest.raises(InputError, match=message):
            decompose(scenario, **keywords)
