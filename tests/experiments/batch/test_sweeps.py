import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from experiments import Range, Runner, Scenario, load_batch, load_scenario, sweep
from experiments.batch.design import Axis, Design
from experiments.batch.sensitivity import first_order_share
from experiments.cli.main import main
from olg_support.errors import InputError

SPENDING = "news.2005.shift.government_consumption"
DOCS = Path(__file__).parents[3] / "docs"


def solved_alone(scenario, name):
    return Runner().solve(scenario).aggregates[name][:71]


def test_a_grid_gives_what_each_scenario_gives_alone(short):
    vary = {"parameters.risk_aversion": [2, 3], "targets.investment_to_gdp": Range(0.22, 0.24, 3)}
    result = sweep(short, vary, variables=["investment_to_gdp", "labour_tax"], year=1998)
    assert result.points[list(vary)].to_numpy().tolist() == [[a, b] for a in (2, 3) for b in (0.22, 0.23, 0.24)]
    assert result.table()["investment_to_gdp"].tolist() == pytest.approx([0.22, 0.23, 0.24] * 2, abs=1e-7)
    assert result.sensitivity().loc["investment_to_gdp"].tolist() == pytest.approx([0, 1], abs=1e-6)
    third = short.with_values(dict(zip(vary, (2, 0.24), strict=True)))
    assert result.paths("labour_tax").loc[3].to_numpy() == pytest.approx(solved_alone(third, "labour_tax"), abs=1e-7)
    assert np.array_equal(result.reference["labour_tax"], solved_alone(short, "labour_tax"))
    assert result.frame().loc[(3, 2010), "labour_tax"] == result.at(2010).loc[3, "labour_tax"]

    temporary = result.path
    del result
    assert not temporary.parent.exists()


def test_without_recalibration_the_parameters_hold_and_the_targets_move(short):
    own_target = short.with_values({"targets.investment_to_gdp": 0.23})
    result = sweep(own_target, {"parameters.product_markup": [1.1, 1.2]}, recalibrate=False, year=1998)
    assert set(result.parameters["depreciation"]) == {Runner().calibrate(own_target).parameters.depreciation}
    assert result.paths("output").loc[1].to_numpy() == pytest.approx(result.reference["output"].to_numpy(), abs=1e-7)
    assert result.table().loc[2, "investment_to_gdp"] < 0.22


def test_points_that_fail_are_recorded_and_stop_nothing(short):
    result = sweep(short, {SPENDING: [-0.5, 0.3, 0.0, "much"]})
    points = result.points
    assert points["status"][[1, 3, 4]].tolist() == ["invalid", "solved", "invalid"]
    assert "must lie between 0 and 0.6" in points.loc[1, "diagnosis"]
    assert points.loc[2, "diagnosis"].startswith("No equilibrium found")
    assert points.loc[2, "problem_year"] >= 2005
    assert result.paths("output").notna().all(axis=1).tolist() == [False, False, True, False]
    assert (result.solved, dict(result.statuses[["status", "count"]].to_numpy())["invalid"]) == (1, 2)


def test_a_path_that_breaks_walras_law_is_not_called_solved(short):
    from experiments.batch.attempts import attempt
    from olg.solver.gauss_seidel import SolverOptions

    rough = Runner(SolverOptions(tolerance=1e-3), Runner().calibrate(short))
    assert attempt(lambda: rough.solve(short), ["output"], 71).status == "inaccurate"


def test_whole_paths_and_the_year_of_news_can_be_varied(short):
    paths = [{2008: 0.01, 2012: 0.03}, {2010: 0.04}]
    result = sweep(short, {"news.2005.year": [2007], "news.2005.set.interest_rate": paths}, variables="all")
    assert result.paths("interest_rate")[[2007, 2010]].to_numpy() == pytest.approx(np.array([[3, 2], [3, 4]]) / 100)
    assert result.at(2006)["net_migration"].tolist() == [0, 0]
    assert result.points["news.2005.set.interest_rate"][2] == '{"2010": 0.04}'


def test_a_parameter_declared_whole_is_sampled_in_whole_numbers():
    ages = Design((Axis("parameters.first_adult_age", {"low": 16.0, "high": 19.0}),), samples=16)
    assert set(ages) == {(16,), (17,), (18,), (19,)}


def test_a_misspelt_option_is_refused(short, tmp_path):
    with pytest.raises(TypeError, match="'worker'"):
        sweep(short, {"parameters.risk_aversion": [2]}, out="a.h5", worker=2)
    assert not list(tmp_path.iterdir())


def test_sobol_points_are_balanced_seeded_and_whole_where_they_must_be():
    axes = (
        Axis("parameters.risk_aversion", {"low": 2.0, "high": 4.0}),
        Axis("news.2005.closure.from", {"low": 2010.0, "high": 2013.0}),
        Axis("parameters.borrowing_limit", ("never", "always")),
    )
    points = list(Design(axes, 512, seed=1))
    risk, year, limit = zip(*points, strict=True)
    assert np.histogram(risk, 512, (2, 4))[0].tolist() == [1] * 512
    assert pd.Series(year).value_counts().to_dict() == dict.fromkeys(range(2010, 2014), 128)
    assert limit.count("never") == 256
    assert list(Design(axes, 5, seed=1)) == points[:5] != list(Design(axes, 5, seed=2))


def test_variance_shares_match_the_analytic_ones_of_ishigami():
    axes = tuple(Axis(name, {"low": -np.pi, "high": np.pi}) for name in "abc")
    x = pd.DataFrame(Design(axes, 2048), columns=list("abc"))
    y = np.sin(x.a) + 7 * np.sin(x.b) ** 2 + 0.1 * x.c**4 * np.sin(x.a)
    variance = 49 / 8 + np.pi**4 / 50 + np.pi**8 / 1800 + 0.5
    exact = [(1 + np.pi**4 / 50) ** 2 / 2 / variance, 49 / 8 / variance, 0]
    assert [first_order_share(x[name], y, True) for name in x] == pytest.approx(exact, abs=0.015)
    assert first_order_share(x.a[:16], 3 * x.a[:16], True) == pytest.approx(1)
    assert np.isnan(first_order_share(x.a, 1 + 1e-10 * x.a, True))


def test_file_flags_and_python_ask_the_same(short_file, short, capsys):
    Path("own.toml").write_text(
        f"extends = '{short_file}'\n[sweep]\nsamples = 2\nseed = 5\nvariables = ['labour_tax']\n"
        f"[sweep.vary]\n{SPENDING} = {{ low = 0, high = 0.01 }}\n'news.2010.scale.immigration' = [0.5, 2]"
    )
    assert main(["sweep", "own.toml", "--samples", "4"]) == 0
    assert "4 of 4 points solved" in capsys.readouterr().out
    assert Path("own-sweep.png").read_bytes().startswith(b"\x89PNG")
    flags = ["--vary", f"{SPENDING}=0:0.01", "--vary", "news.2010.scale.immigration=0.5,2", "--seed", "5"]
    assert main(["sweep", str(short_file), *flags, "--samples", "4", "--no-figure"]) == 0
    vary = {SPENDING: Range(0, 0.01), "news.2010.scale.immigration": np.array([0.5, 2])}
    built = Scenario("built", short, sweep={"vary": vary, "samples": 4, "seed": 5})
    expected = sweep(built).table()
    pd.testing.assert_frame_equal(load_batch("short-sweep.h5").table(), expected, check_exact=True)
    assert load_batch("own-sweep.h5").table()["labour_tax"].equals(expected["labour_tax"])

    Path("copy.toml").write_text(re.sub("extends = .*", "", built.text))
    assert load_scenario("copy.toml").studies == built.studies
    assert not Scenario("child", built).studies
    assert main(["sweep", "own.toml"]) == 2
    assert "own-sweep.h5 already exists" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "nothing is varied"),
        ("--vary risk_aversion=2,3", 'Did you mean "parameters.risk_aversion"?'),
        ("--vary parameters.risk_aversoin=2,3", 'Did you mean "risk_aversion"?'),
        ("--vary parameters.capital_share=30,40", "Did you mean 0.3?"),
        ("--vary parameters.risk_aversion", "KEY=1,2,3"),
        ("--vary parameters.risk_aversion=[2,", "KEY=1,2,3"),
        ("--vary parameters.risk_aversion=2,nan", "finite"),
        ("--vary parameters.risk_aversion=2:4", "has no count"),
        ("--vary parameters.risk_aversion=4:2:3", "low end"),
        ("--vary parameters.risk_aversion=2:4:0.5", "whole number"),
        ("--vary parameters.risk_aversion=2 --vary parameters.risk_aversion=3", "twice"),
        ("--vary parameters.risk_aversion=2:4:9000 --vary parameters.capital_share=0.3:0.4:9000", "Sobol sample"),
        ("--vary targets.mean_hours=0.3,0.4 --no-recalibrate", "no effect without recalibration"),
        ("--vary economy.last_year=2010,2020", "same years"),
        ("--vary economy.mortality=a.csv,b.csv", "names a file"),
        ("--vary news.2050.scale.immigration=1,2", "past the last year"),
        ("--vary parameters.risk_aversion=2 --variables debt_gdp", 'Did you mean "debt_to_gdp"?'),
        ("--vary parameters.risk_aversion=2 --year 2050", "1950 to 2020"),
        ("--vary parameters.risk_aversion=2 --samples 0", "whole number from 1"),
        ("--vary parameters.risk_aversion=2 --workers 0", "whole number from 1"),
        ("--vary parameters.risk_aversion=2 --workers 2 --scheduler tcp://127.0.0.1:1", "either"),
        ("--vary parameters.risk_aversion=2 --figure a.jpg", ".png, .svg or .pdf"),
        ("--vary parameters.risk_aversion=2 --out .", "is a folder"),
    ],
)
def test_bad_input_is_refused_and_leaves_nothing(short_file, capsys, tmp_path, flags, message):
    assert main(["sweep", str(short_file), *flags.split()]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_bad_table_is_refused_when_the_file_loads():
    Path("bad.toml").write_text("[sweep.vary]\nparameters.risk_aversion = 2")
    with pytest.raises(InputError, match=r"bad.toml: sweep.vary: parameters.risk_aversion is 2, but takes a list"):
        load_scenario("bad.toml")


@pytest.mark.parametrize("table", ["[sweep]", "[uncertainty]", "[decompose]"])
def test_the_manuals_scenarios_load(table):
    examples = re.findall(r"```toml\n(.*?)```", (DOCS / "sweeps.md").read_text(encoding="utf-8"), re.DOTALL)
    (example,) = [example for example in examples if table in example]
    Path("example.toml").write_text(example)
    assert load_scenario("example.toml").studies
