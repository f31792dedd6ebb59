from pathlib import Path

import pandas as pd
import pytest

from business_cycle import load_model, long_run, steady_state
from experiments import export_tables
from experiments.report.across import RESPONSES

VERSION_1 = Path(__file__).with_name("across-version-1.h5")
MODELS = ["OLG, transfers adjust", "OLG, the labour tax adjusts", "REMS", "MEDEA"]


def test_three_models_get_the_same_changes(olg, read_html):
    printed = olg("across", "--years", "50")
    responses = export_tables("across/results.h5")["responses"].set_index(["experiment", "model", "year"]).sort_index()
    assert len(responses) == 2 * 4 * 50 and responses.notna().all(axis=None)

    # In the OLG model spending is a share of a GDP that itself moves.
    spending = responses.loc["public-consumption", "government_consumption"].unstack("model")
    assert spending[["REMS", "MEDEA"]].to_numpy() == pytest.approx(0.01)
    assert spending.loc[1, MODELS[:2]].to_numpy() == pytest.approx(0.01, abs=0.0025)
    assert (responses.loc["public-consumption", "consumption"].xs(1, level="year") < 0).all()
    assert (responses.loc["lower-markup", "output"].xs(10, level="year") > 0).all()

    # By a second route: after 50 years the quarterly models are near the steady state with a mark-up 1% lower.
    rems, medea = steady_state(load_model("rems")), steady_state(load_model("medea", "interior-fixed-rate"))
    markup = 0.99 * medea.parameters["epsp"] / (medea.parameters["epsp"] - 1)
    for model, start, change, output in (
        ("REMS", rems, {"mcbar": rems.parameters["mcbar"] / 0.99}, "gdp"),
        ("MEDEA", medea, {"epsp": markup / (markup - 1)}, "y"),
    ):
        lasting = long_run(start, change)[output] / start[output] - 1
        assert responses.loc[("lower-markup", model, 50), "output"] == pytest.approx(lasting, rel=0.02)

    html = read_html(Path("across/report.html").read_text(encoding="utf-8"))
    first_year = f"{100 * responses.loc[('public-consumption', 'REMS', 1), 'output']:.2f}"
    assert html.row("REMS")[0] == first_year and first_year in printed
    assert len(html.row("Who pays")) == 3 and "not replicated" in html.text


def test_a_file_of_version_1_opens_whole(olg, read_html):
    tables = export_tables(VERSION_1)
    assert list(tables) == ["responses", "experiments", "models", "differences"]
    assert list(tables["responses"]) == ["experiment", "model", "year", *RESPONSES]
    olg("report", VERSION_1, "--out", "old.html")
    figures = read_html(Path("old.html").read_text(encoding="utf-8")).figure_texts()
    assert len(figures) == 2 and all(model in figure for model in MODELS for figure in figures)
    olg("export", VERSION_1, "--out", "old.csv", "--years", "2", "--variables", "output")
    assert pd.read_csv("old.csv")[["model", "year"]].to_numpy().tolist() == [[model, 2] for model in 2 * MODELS]


@pytest.mark.parametrize("option", [("--spending", "1"), ("--markup", "nan"), ("--years", "500")])
def test_sizes_out_of_range_are_refused(olg, tmp_path, option):
    assert option[0] in olg("across", *option, status=2)
    assert not list(tmp_path.iterdir())
