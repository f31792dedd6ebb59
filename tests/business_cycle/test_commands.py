"""`olg cycle` as a user meets it: scenario files, errors, stored results, exports and reports."""

import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import h5py
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import business_cycle as bc
from experiments.cli.main import main
from olg_support.errors import InputError

FIXTURES = Path(__file__).parent / "fixtures"
DOCS = Path(__file__).parents[2] / "docs"
PAGES = ("business-cycle.md", "matching.md", "rems.md")
RECONCILED = "reconciled with the paper, not replicated: 11 values are fitted"
MATCHING, REMS = 'model = "matching"\n', 'model = "rems"\n'


@pytest.fixture
def olg(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(*words, scenario=None):
        if scenario is not None:
            Path("mine.toml").write_text(scenario, encoding="utf-8")
        status = main(["cycle", *words])
        printed = capsys.readouterr()
        return status, printed.out, printed.err

    return command


@pytest.mark.parametrize(
    ("scenario", "status", "message"),
    [
        (MATCHING + "parameters.target_hiring_cost = 0.9", 3, "No steady state .* C .consumption. would be -"),
        (REMS + "[[news]]\nset.tl = 0.95", 3, r"No steady state .* largest change that solves is \d+%"),
        (MATCHING + "parameters = { gamma = 0.99, xi = 0.99, s = 0.01 }", 3, "Indeterminacy .* 5 stable roots for 4"),
        (REMS + "parameters = { psi1 = 0, psi2 = 0 }", 3, "No stable solution .* 21 stable roots for 22"),
        (MATCHING + "quarters = 12\n[[news]]\nshock.em = 5", 3, "No path found .* largest change that solves"),
        (REMS + "[[news]]\nshock.oil = 0.1", 2, r'news 1: Unknown shock "oil".* ez \(log productivity\); eg'),
        (REMS + "parameters.tl = 12", 2, r"out of range: tl .* \(-1, 1\).* did you mean 0.12"),
        (REMS + "parameters.sc = 1", 2, "out of range: sc"),
        (REMS + "[[news]]\nset.mcbar = { 4 = 1.2 }", 2, "out of range: mcbar .* 1.2 in quarter 4"),
        (REMS + "parameters.betta = 0.9", 2, 'Did you mean "beta"'),
        (REMS + 'parameters.beta = "0.9"', 2, "without quotes"),
        (REMS + "parameters.beta = nan", 2, "finite number"),
        (REMS + "parameters.h = true", 2, "finite number"),
        (REMS + "[parameters]\nquarters = 100", 2, "Move it above"),
        (REMS + 'variant = "D"', 2, "Choose from: B, A, C"),
        (REMS + "quarter = 100", 2, 'Did you mean "quarters"'),
        (REMS + "quarters = 1000000", 2, "from 2 to 5000"),
        (REMS + 'show = ["gpd"]', 2, 'Did you mean "gdp"'),
        (REMS + 'method = "first order"', 2, 'Did you mean "first-order"'),
        (REMS + 'method = "first-order"\n[[news]]\nshock.ez = { 3 = 0.01 }', 2, "only shocks that come as a surprise"),
        (REMS + "[[news]]\nquarter = 2", 2, "changes nothing"),
        (REMS + "[[news]]\nset.eg = 0.01", 2, "Write shock.eg"),
        (REMS + "[[news]]\nshock.eg = [0.01]", 2, "Give each value its quarter"),
        (REMS + "[[news]]\nshock.eg = { 2026Q1 = 0.01 }", 2, "Quarters are counted"),
        (REMS + "[[news]]\nshock.eg = { 1 = 0.01, 01 = 0.02 }", 2, "twice"),
        (REMS + "[[news]]\nshock.eg = {}", 2, "no values"),
        (REMS + '[[news]]\nshare_of = "gdp"\nset.gi = 0.03', 2, "share_of applies to shock and shift"),
        (REMS + "[moments]\nhp_filter = 0", 2, "false for raw"),
        (MATCHING + "parameters.omega = 2", 2, "derived in the calibration"),
        (MATCHING + "[[news]]\nset.target_employment = 0.9", 2, "in no equation"),
        ('model = "remz"', 2, 'Did you mean "rems"'),
        ('extends = "baseline"', 2, "no model is named"),
        ("model = rems", 2, "line 1"),
    ],
)
def test_a_failure_names_its_cause_and_gives_no_numbers(olg, scenario, status, message):
    found, out, err = olg("run", "mine.toml", "--out", "run.h5", scenario=scenario)
    assert (found, out) == (status, "")
    assert re.match(f"mine.toml.*{message}", err)
    assert not Path("run.h5").exists()


def test_a_rems_run_says_what_it_is_in_every_output(olg):
    scenario = f'name = "<b>=1+1 $x$"\n{REMS}show = "gdp"\n[[news]]\nshare_of = "gdp"\nshock.eg = 0.01\n[simulation]\n'
    status, out, _ = olg("run", "mine.toml", "--out", "run.h5", scenario=scenario)
    assert status == 0
    assert re.search(r"gdp +GDP +1\.050 +0\.710", out)
    assert "Warning" not in out
    html, tables = bc.report_page("run.h5").html(), bc.export_tables("run.h5")
    assert "&lt;b&gt;=1+1 $x$" in html
    assert "<b>" not in html
    others = [olg(*words)[1] for words in (["list"], ["list", "rems"], ["list", "rems", "--equations"])]
    for text in [out, html, *others, *(table["label"].iloc[0] for table in tables.values())]:
        assert RECONCILED in " ".join(text.split())
    paths = tables["paths"].set_index("quarter")
    assert_allclose(paths["gdp"] / paths.at[0, "gdp"] - 1, paths["gdp_deviation"], atol=1e-14)
    assert_allclose(paths.loc[:2, "eg"], [0, 0.01 * paths.at[0, "gdp"], 0])


def test_first_order_method_adds_up_surprises():
    model = bc.load_model("matching")
    news = [bc.News(shock={"em": {1: 0.1}}), bc.News(quarter=3, shock={"eA": {3: 0.02}})]
    result = bc.run_scenario(bc.Scenario(model, news, method="first-order", quarters=40))
    solution = bc.solve(model)
    expected = solution.impulse_response("em", 0.1) + solution.impulse_response("eA", 0.02).shift(2, fill_value=0)
    assert_allclose(result.deviations, expected, atol=1e-13)


def test_a_short_horizon_and_a_unit_root_are_warned_of(olg):
    assert "Warning: The economy is not at rest by quarter 12" in olg("run", str(FIXTURES / "separations.toml"))[1]
    assert "Warning: The model has a unit root" in olg("run", "mine.toml", scenario=REMS + "parameters.phib = 0")[1]


def test_nothing_is_overwritten_without_force(olg):
    for words, written in [
        (["run", "mine.toml", "--out", "run.h5"], "run.h5"),
        (["export", "mine.toml", "--out", "mine.mod"], "mine.mod"),
        (["replicate", "matching", "--out", "."], "report.html"),
    ]:
        Path(written).write_text("precious")
        assert olg(*words, scenario=MATCHING)[:2] == (2, "")
        assert Path(written).read_text() == "precious"
        assert olg(*words, "--force")[0] == 0
        assert Path(written).stat().st_size > 1000
    assert "12.666" in Path("report.html").read_text(encoding="utf-8")


def test_export_prints_a_model_and_refuses_names_that_dynare_would(olg):
    assert "stoch_simul(order=1" in olg("export", "matching", "--variant", "CES")[1]
    assert "Dynare would refuse" in olg("export", "rems", "--out", "my-model.mod")[2]


def test_version_1_of_a_run_opens_whole_and_is_what_a_run_gives_today(tmp_path):
    stored = bc.load_result(FIXTURES / "run_v1.h5")
    fresh = bc.run_scenario(bc.read_scenario(FIXTURES / "separations.toml"))
    bc.save_result(fresh, tmp_path / "run.h5")
    again = bc.load_result(tmp_path / "run.h5")
    for name in (field.name for field in fields(bc.Result)):
        if isinstance(getattr(fresh, name), pd.DataFrame):
            pd.testing.assert_frame_equal(getattr(again, name), getattr(fresh, name), check_exact=True)
            if name != "simulation":  # NumPy may change its random streams.
                pd.testing.assert_frame_equal(getattr(stored, name), getattr(fresh, name), atol=1e-9)
        else:
            assert getattr(again, name) == getattr(fresh, name)
    assert stored.name == "más despidos"
    assert list(bc.export_tables(FIXTURES / "run_v1.h5")) == [
        "paths",
        "simulation",
        "moments",
        "variables",
        "parameters",
        "notes",
    ]
    assert list(bc.report_page(FIXTURES / "run_v1.h5").figures) == ["path", "simulation"]


def test_version_1_of_a_replication_opens_whole():
    stored = bc.load_replication(FIXTURES / "replication_v1.h5")
    assert (len(stored.tables), len(stored.remarks), len(stored.responses), len(stored.panels)) == (7, 5, 2, 6)
    figures = bc.export_tables(FIXTURES / "replication_v1.h5")["figures"]
    assert figures.query("row == 'V' and column == 'computed'")["value"].round(3).tolist() == [12.666, -0.036]


def test_an_unknown_or_damaged_file_is_refused(tmp_path):
    for name, message in (("olg-cycle-other", "no result"), ("olg-cycle-run", "damaged")):
        with h5py.File(tmp_path / "file.h5", "w") as file:
            file.attrs.update(format=name, format_version=1)
        with pytest.raises(InputError, match=message):
            bc.export_tables(tmp_path / "file.h5")


def examples(language):
    texts = [(DOCS / page).read_text(encoding="utf-8") for page in PAGES]
    return [block for text in texts for block in re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)]


def test_the_manuals_examples_run(olg):
    assert len(examples("toml")) >= 3
    for scenario in examples("toml"):
        status, out, _ = olg("run", "mine.toml", scenario=scenario)
        assert status == 0
        assert "Warning" not in out
    for code in examples("python"):
        exec(code, {})


def test_a_warm_solve_needs_no_symbolic_library():
    bc.solve(bc.load_model("matching"))
    code = "import sys, business_cycle as bc; bc.solve(bc.load_model('matching')); sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
