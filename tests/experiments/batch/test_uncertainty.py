from pathlib import Path

import numpy as np
import pytest

from demography import Uncertainty, draw
from experiments import News, Runner, Scenario, draw_scenario, draws, load_batch, run
from experiments.cli.main import main
from olg_support.errors import InputError


@pytest.fixture(scope="module")
def eight(short):
    return draws(short, 8, seed=3, variables="all")


def test_a_draw_is_the_equilibrium_that_its_scenario_gives(short, eight):
    result = run(draw_scenario(short, 5, seed=3))
    assert result.tables["check"]["passed"].all()
    for name in ("labour_tax", "foreign_assets_to_gdp", "population"):
        assert eight.paths(name).loc[5].to_numpy() == pytest.approx(result.aggregates[name].to_numpy(), rel=1e-8)


def test_draws_multiply_the_scenarios_paths_from_their_first_year(eight):
    migration = eight.paths("net_migration")
    factors = draw(Uncertainty(), 3, 2, 15).migration_scale
    assert migration.loc[2, 2006:].to_numpy() == pytest.approx(200_000 * factors)
    assert (eight.paths("output").loc[:, :2005] == eight.reference["output"].loc[:2005]).all(axis=None)
    assert eight.at(2020)["population"].nunique() == 8


def test_a_draw_does_not_depend_on_how_many_there_are(short, eight):
    assert draws(short, 2, seed=3).paths("output").equals(eight.paths("output").iloc[:2])


def test_workers_do_not_change_the_draws(short, eight):
    assert (
        draws(short, 8, seed=3, variables="all", workers=2, out="two.h5").path.read_bytes() == eight.path.read_bytes()
    )


def test_large_factors_are_not_capped_and_fade_after_the_last_year(short):
    wide = Uncertainty(fertility=0, mortality=0, migration=2, migration_persistence=0.5)
    number = next(n for n in range(1, 99) if draw(wide, 0, n, 15).migration_scale.max() > 10)
    news = draw_scenario(short, number, uncertainty=wide).news
    factors = np.prod([list(entry.scale["immigration"].values()) for entry in news], axis=0)
    assert factors[:15] == pytest.approx(draw(wide, 0, number, 15).migration_scale)
    assert factors[[15, -1]] == pytest.approx([factors[14] ** 0.5, 1])


def test_draws_before_later_news_meet_that_news_too(short):
    later = Scenario("later", short, [News(2012, shift={"transfers": 0.01})])
    result = draws(later, 1, start=2008, variables="labour_tax")
    alone = Runner().solve(draw_scenario(later, 1, start=2008)).aggregates["labour_tax"][:71]
    assert result.paths("labour_tax").loc[1].to_numpy() == pytest.approx(alone, abs=1e-9)
    with pytest.raises(InputError, match="news of 2005 replaces immigration"):
        draws(short, start=2003)


def test_draws_with_no_equilibrium_are_counted_and_left_out_of_the_fans(capsys):
    Path("wild.toml").write_text(
        "extends = 'transitory-rates'\n[uncertainty]\ndraws = 8\nfertility = 0.2\ndiagnose = 1"
    )
    assert main(["draws", "wild.toml", "--variables", "population,labour_tax", "--figure", "fans.svg"]) == 0
    result, printed = load_batch("wild-draws.h5"), " ".join(capsys.readouterr().out.split())
    failed = result.points[result.points["status"] != "solved"]
    assert 1 < len(failed) < 8
    assert "The largest change that solves" in failed["diagnosis"].iloc[0]
    assert set(failed["status"].iloc[1:]) == {"undiagnosed"}
    assert f"No equilibrium was found for {len(failed)} of the 8 draws" in printed
    assert "The fans leave those out" in printed
    assert "fertility (0.2, 0.98)" in printed
    assert f"{len(failed)} for which no equilibrium was found are left out" in Path("fans.svg").read_text()
    solved = result.at(2050)["population"].drop(failed.index)
    assert result.fans().loc[("population", 2050), "p50"] == pytest.approx(solved.median())


def test_a_scenario_with_no_migration_says_so(short):
    result = draws(short.with_values({"news.2005.set.immigration": None}), 1)
    assert "migration is certain" in result.notes()[-1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--draws 0", "whole number from 1"),
        ("--fertility 15", "write 0.15"),
        ("--migration-persistence 1", "below 1"),
        ("--from 2021", "1951 to 2020"),
        ("--seed -1", "whole number from 0"),
        ("--diagnose some", "whole number"),
    ],
)
def test_bad_input(short_file, capsys, tmp_path, flags, message):
    assert main(["draws", str(short_file), *flags.split()]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
