"""`olg cycle run` with no options: its file, its impulse responses and its warnings."""

import errno
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.sparse.linalg import spsolve

import business_cycle as bc
from business_cycle import medea
from business_cycle.registry import family
from experiments.cli.main import main
from olg_support.errors import InputError

MATCHING = 'model = "matching"\n'


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(*words, scenario=None, status=0):
        if scenario is not None:
            Path(words[0]).write_text(scenario, encoding="utf-8")
        assert main(["cycle", "run", *words]) == status
        return " ".join("".join(capsys.readouterr()).split())

    return command


def stored():
    return sorted(path.name for path in Path().glob("*.h5"))


def result_of(model, variant=None, news=(), **options):
    return bc.run_scenario(bc.Scenario(bc.load_model(model, variant), news, **options))


@pytest.mark.parametrize(("name", "count"), [("matching", 2), ("rems", 2), ("medea", 10)])
def test_a_models_name_prints_and_stores_its_responses(run, name, count):
    printed = run(name)
    assert printed.count("Responses to") == count and f"Wrote {name}.h5." in printed
    assert ("Warning" in printed) == (name == "medea")
    assert printed.count("is assumed, not estimated") == (2 if name == "rems" else 0)
    result, solution = bc.load_result(f"{name}.h5"), bc.solve(bc.load_model(name))
    for shock in result.responses.index.unique("shock"):
        assert_allclose(result.responses.loc[shock], solution.impulse_response(shock, with_trend=True))
    assert main(["export", f"{name}.h5", "--table", "responses", "--out", "responses.csv"]) == 0
    assert_allclose(pd.read_csv("responses.csv").filter(like="_deviation"), result.responses, atol=1e-14)
    assert next(iter(bc.export_tables(f"{name}.h5"))) == "moments"


def test_the_file_is_named_after_the_scenario_or_the_variant(run):
    run("mine.toml", scenario=f'name = "../más paro"\n{MATCHING}')
    run("dots.toml", scenario=f'name = ".."\n{MATCHING}')
    run("matching", "--variant", "CES")
    assert stored() == ["matching-ces.h5", "más-paro.h5", "run.h5"]


def test_a_file_without_a_suffix_comes_before_a_model_but_a_folder_does_not(run):
    assert run("rems", scenario=MATCHING).startswith("rems: matching")
    assert 'write variant = "A"' in run("rems", "--variant", "A", status=2)
    Path("matching").mkdir()
    assert run("matching").startswith("matching (baseline)")
    assert 'Did you mean "medea"' in run("media", status=2)


def test_a_repeated_run_succeeds_and_loses_no_file(run):
    Path("mine.h5").write_text("precious")
    assert "Wrote mine-2.h5" in run("mine.toml", scenario=MATCHING)
    first = Path("mine-2.h5").read_bytes()
    assert "mine-2.h5 already holds this result" in run("mine.toml")
    assert "Wrote mine-3.h5" in run("mine.toml", scenario=MATCHING + "parameters.sdm = 0.1")
    assert (Path("mine.h5").read_text(), Path("mine-2.h5").read_bytes()) == ("precious", first)
    assert "Wrote mine.h5." in run("mine.toml", "--force")
    assert bc.load_result("mine.h5").parameters.at["sdm", "value"] == 0.1
    assert stored() == ["mine-2.h5", "mine-3.h5", "mine.h5"]


def test_the_same_scenario_with_other_numbers_is_not_taken_for_this_result(run):
    result = result_of("matching", name="matching")
    bc.save_result(replace(result, responses=2 * result.responses), "matching.h5")
    assert "Wrote matching-2.h5" in run("matching")


def test_out_may_name_the_file_of_an_earlier_look_but_no_other(run):
    run("mine.toml", scenario=MATCHING)
    assert "already holds" in run("mine.toml", "--out", "mine.h5")
    run("mine.toml", "--out", "other.h5")
    assert "already exists" in run("mine.toml", "--out", "other.h5", status=2)


def test_a_folder_that_cannot_be_written_fails_only_a_run_with_out(run, monkeypatch):
    original = Path.open

    def read_only(path, mode="r", *others, **options):  # Permissions would not stop the root user.
        if "w" in mode and path.suffix == ".h5":
            raise OSError(errno.EROFS, "Read-only file system")
        return original(path, mode, *others, **options)

    monkeypatch.setattr(Path, "open", read_only)
    assert re.search("Responses to .* not stored. Cannot write matching.h5: Read-only", run("matching"))
    run("matching", "--out", "run.h5", status=2)
    assert not list(Path().iterdir())


def test_a_scenario_chooses_its_responses(run):
    news = MATCHING + "[[news]]\nshock.em = 0.1\n"
    assert "Responses to" not in run("path.toml", scenario=news)
    run("both.toml", scenario=news + '[responses]\nshocks = "eA"\nquarters = 3')
    assert list(bc.load_result("both.h5").responses.index) == [("eA", 1), ("eA", 2), ("eA", 3)]
    assert list(bc.report_page("both.h5").figures) == ["path", "longer-run", "responses-eA"]
    assert "Unknown shock" in run("bad.toml", scenario=MATCHING + 'responses.shocks = "oil"', status=2)
    still = run("still.toml", scenario=MATCHING + "parameters = { sdA = 0, sdm = 0 }")
    assert "no response to eA or em" in still and not bc.report_page("still.h5").figures


def test_responses_with_the_trend_add_up_the_growth_that_is_observed():
    solution = bc.solve(bc.load_model("medea"))
    for shock in ("e_A", "e_mu"):
        found = solution.impulse_response(shock, with_trend=True)
        assert_allclose(
            found[["y", "c", "w", "ld"]], found[["gyobs", "gcobs", "gwhobs", "gldhobs"]].cumsum(), atol=1e-10
        )
        assert found.at[1, "y"] > 0 > solution.impulse_response(shock).at[1, "y"]
    # In the long run, every variable is back on its balanced path, where capital's income is a fixed share of GDP.
    late = solution.impulse_response("e_mu", quarters=1500, with_trend=True).iloc[-1]
    assert late["r"] + late["k"] == pytest.approx(late["y"]) == pytest.approx(0.3 * 0.3621 / (1 - 0.3621))


def test_filtered_moments_with_the_trend_are_those_of_a_filtered_sample():
    solution = bc.solve(bc.load_model("medea"), {"sigd": 0})
    sample = solution.simulate(40_000)
    level = (sample["gyobs"] - sample["gLobs"]).cumsum().to_numpy()
    bend = sparse.diags([1.0, -2.0, 1.0], [0, 1, 2], (len(level) - 2, len(level)))
    cycle = level - spsolve(sparse.csc_matrix(sparse.identity(len(level)) + 1600 * bend.T @ bend), level)
    assert bc.moments(solution, 1600, with_trend=True).standard_deviations["y"] == pytest.approx(cycle.std(), rel=0.03)
    assert bc.moments(solution, 1600).standard_deviations["y"] > 5 * cycle.std()
    with pytest.raises(InputError, match="needs the HP filter"):
        bc.moments(solution, with_trend=True)


def test_medeas_warning_names_its_cause_in_every_output(run, capsys):
    printed = run("mine.toml", scenario='model = "medea"\nshow = "y"\n[responses]\nshocks = "e_g"')
    result = bc.load_result("mine.h5")
    assert main(["cycle", "simulate-data", "medea", "--quarters", "4"]) == 0
    notes = bc.export_tables("mine.h5")["notes"]["note"][0]
    for text in (
        printed,
        bc.report_page("mine.h5").html(),
        notes,
        repr(result),
        result._repr_html_(),
        capsys.readouterr().err,
    ):
        assert re.search("GDP 17.7% against 1.2%.* 97% comes from .*e_d.* 0.109 to 0.250", text)
    assert "y GDP 27.148" in run("old.toml", scenario='model = "medea"\nmoments.detrended = true')


def test_the_cause_follows_the_variant_and_the_parameters():
    assert re.search(
        r"GDP, \d+% comes from the shock to world inflation", result_of("medea", "mean-fixed-rate").warnings[0]
    )
    assert "0.109" not in result_of("medea", parameters={"sigd": 0.5}).warnings[0]
    assert "(ez, standard deviation sdz = 1)" in result_of("rems", parameters={"sdz": 1}).warnings[0]
    assert not result_of("medea", moments=bc.MomentSettings(shocks=["e_A", "e_g"])).warnings
    for name in ("matching", "rems"):
        assert not any(result_of(name, variant).warnings for variant in family(name).variants)


def test_results_too_large_for_a_linear_model_are_warned_of_without_data():
    raw = result_of("matching", parameters={"rhoA": 0.9999}, moments=bc.MomentSettings(None))
    assert re.search("too large for a first-order .* log productivity", raw.warnings[0])
    path = result_of("matching", news=[bc.News(shock={"eA": {1: -1.0}})], method="first-order")
    assert re.match("The path takes .*investment.* below zero", path.warnings[0])
    assert "The simulation takes" in result_of("medea", simulation=bc.SimulationSettings()).warnings[1]


def test_a_path_that_moves_the_trend_says_by_how_much():
    result = result_of("medea", news=[bc.News(shock={"e_A": {1: 0.01}})], method="first-order")
    assert f"trend of GDP is about +{1 / (1 - 0.3621):.3f}%" in result.warnings[0]
    assert not result_of("medea", "interior-fixed-rate", [medea.higher_public_consumption()]).warnings


def test_a_result_is_short_in_a_console_and_tables_in_a_notebook():
    result = result_of("matching", name="<script>")
    assert repr(result) == "<Result <script>: matching (baseline): moments, responses>"
    html = result._repr_html_()
    assert html.count("<table") == 4 and "12.666" in html
    assert "&lt;script&gt;" in html and "<script>" not in html


def test_every_public_name_has_help():
    for name in bc.__all__:
        text = getattr(bc, name).__doc__
        assert text and not text.startswith(f"{name}("), name
