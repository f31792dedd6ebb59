"""Households that differ, from the file to the report."""

import io
import re
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import olg
from experiments.cli.main import main


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_results_by_group_are_in_the_store_the_export_and_the_report(tmp_path, capsys):
    assert main(["run", "fehr-kindermann-reform", "--out", "fk.h5"]) == 0
    assert "The efficiency gain of the news of period 1 is -0.16%" in capsys.readouterr().out
    assert [main(it.split()) for it in ("check fk.h5", "export fk.h5 --out fk.xlsx", "report fk.h5")] == [0, 0, 0]
    tables = pd.read_excel("fk.xlsx", sheet_name=None)
    assert {"welfare_by_skill", "inequality", "efficiency", "skills"} <= tables.keys()
    assert tables["inequality"].filter(like="consumption_decile").sum(axis=1).tolist() == pytest.approx([1] * 82)
    assert tables["aggregates"]["capital_to_gdp"][0] == pytest.approx(3.008, abs=1e-3)
    page = (tmp_path / "fk.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("periods of 5 years", "gain by skill", "efficiency gain", "Each tenth"))


def test_a_risky_economy_comes_back_whole_and_its_report_shows_the_data(reformed, tmp_path):
    (stored,) = olg.load_results(olg.save_results([reformed], "risk.h5")).values()
    assert stored.groups.keys() == reformed.groups.keys() and olg.check_equilibrium(stored)["passed"].all()
    assert all(np.array_equal(stored.groups[name], values) for name, values in reformed.groups.items())
    assert main(["report", "risk.h5"]) == 0
    assert "wealth_from_75" in (tmp_path / "risk.html").read_text(encoding="utf-8")


def test_a_skills_name_stays_text(tmp_path):
    skills = '{ "<b>=1+1" = { share = 0.5 }, "$x$" = { share = 0.5, earnings = 2 } }'
    (tmp_path / "x.toml").write_text(f'extends = "fehr-kindermann-reform"\neconomy.skills = {skills}')
    assert [main(it.split()) for it in ("run x.toml", "report x.h5", "export x.h5 --out x.xlsx")] == [0, 0, 0]
    assert "<b>=1" not in (tmp_path / "x.html").read_text(encoding="utf-8")
    assert set(pd.read_excel("x.xlsx", "skills").query("run == 'x'")["skill"]) == {"<b>=1+1", "$x$"}


def test_a_scenario_built_in_python_reads_back_from_its_text(tmp_path):
    economy = {"skills": {"a": {"share": {30: 0.4, 60: 0.7}}, "b": {"share": {30: 0.6, 60: 0.3}}}}
    economy["shocks"] = {"levels": [0.5, 1.5], "transition": np.full((2, 2), 0.5)}
    built = olg.Scenario("x", "spain-2024", [olg.News(2030, skills={"natives": {"a": 0.1, "b": 0.9}})], economy=economy)
    (tmp_path / "x.toml").write_text(built.text)
    assert olg.load_scenario("x.toml") == built and built.economy.parameters.asset_points == 64


def test_steady_state_prints_and_stores(capsys):
    assert main(["steady-state", "fehr-kindermann", "--out", "steady.h5"]) == 0
    assert "300.82" in capsys.readouterr().out and main(["check", "steady.h5"]) == 0
    assert main(["steady-state", "spain-2024", "--year", "1990"]) == 2


def test_sweeps_show_on_a_terminal(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("sys.stderr", terminal := Terminal())
    assert main(["run", "fehr-kindermann"]) == 0 and "Sweeps" in terminal.getvalue()


SHOCKS = "economy.shocks = { levels = [0.5, 1.5], transition = %s }"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("economy.skills = { a = { share = 0.5 }, b = { share = 0.6 } }", "sum to 1.1, but must sum to 1"),
        ("economy.skills = { a = { share = { 30 = 0.5, 60 = 0.4 } }, b = { share = 0.5 } }", "sum to 0.9 at age 60"),
        ("economy.skills = { a = { share = 0.5, immigrant_share = 1 }, b = { share = 0.5 } }", "sum to 1.5"),
        ("economy.skills = { a = { earnings = 2 } }", "economy.skills.a.share is missing"),
        ("economy.skills = 3", "must be a table"),
        ("[[news]]\nyear = 2030\nskills.natives = { low = 0.5, high = 0.4 }", "sum to 0.9"),
        ("[[news]]\nyear = 2030\nskills.natives = { low = 0.5, high = 0.5 }", "has no groups"),
        ("economy.skills = true\n[[news]]\nyear = 2030\nskills.natives = { low = 0.5, high = 0.5 }", '"medium"'),
        (SHOCKS % "[[0.9, 0.2], [0.1, 0.9]]", "row 1 of economy.shocks.transition sum to 1.1"),
        (SHOCKS % "[[1.1, -0.1], [0.1, 0.9]]", "must lie between 0 and 1"),
        (SHOCKS % "[[1.0], [0.1, 0.9]]", "has 1 chances, but economy.shocks.levels has 2"),
        (SHOCKS % "[[0.5, 0.5]]", "has 1 rows"),
        (SHOCKS % "0.5", "must be a list of numbers"),
        ("parameters.asset_points = 1000000000", "between 0 and 2048"),
        ("parameters.asset_points = 3", "at least 8"),
        ("parameters = { asset_points = 2048, entry_bands = 50 }", "104,448 points at each age"),
        ("parameters = { asset_points = 0, bequest_weight = 2 }", "bequest_weight needs the grid household"),
        ('parameters = { asset_points = 64, borrowing_limit = "never" }', 'only "always"'),
        ("[[news]]\nyear = 2030\nset.tax_progressivity = 0.1", "Set asset_points = 64 under [parameters]"),
    ],
)
def test_bad_input_gets_status_2_and_its_cause_before_memory_is_taken(tmp_path, capsys, text, cause):
    (tmp_path / "bad.toml").write_text(f'extends = "spain-2024"\n{text}')
    olg.load_scenario("spain-2024")
    tracemalloc.start()
    status, peak = main(["run", "bad.toml"]), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert status == 2 and cause in capsys.readouterr().err and peak < 30e6


@pytest.mark.parametrize("page", ["groups", "risk", "textbook", "interest"])
def test_the_manuals_scenarios_load(tmp_path, page):
    text = (Path(__file__).parents[3] / "docs" / f"{page}.md").read_text(encoding="utf-8")
    examples = re.findall(r"```toml\n(.*?)```", text, re.DOTALL)
    assert examples
    for example in examples:
        (tmp_path / "example.toml").write_text(example)
        scenario = olg.load_scenario("example.toml")
        assert scenario.parent is None or scenario.economy.fingerprint != scenario.parent.economy.fingerprint
