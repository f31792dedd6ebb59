import subprocess
import sys
from dataclasses import replace

import h5py
import numpy as np
import pytest

from experiments import compare, paper, plot, report_page
from experiments.replication import CAVEAT, replication_tables
from experiments.report import outcomes
from experiments.report.accuracy import accuracy_warnings
from experiments.report.assumptions import PENSION_RULES, add_assumptions
from experiments.report.drawing import PAPER, SPAIN, Chart, Mark
from experiments.report.paper_figures import paper_charts
from experiments.report.subject import Subject
from experiments.units import shown
from olg import record
from olg.economy.parameters import PATH_NAMES
from olg.results.variables import INPUTS
from olg_support.errors import InputError
from olg_support.page import Page


@pytest.fixture(scope="module")
def page(stored):
    return report_page(stored)


@pytest.fixture(scope="module")
def html(page, read_html):
    return read_html(page.html())


@pytest.fixture
def undrawn(monkeypatch):
    """Collects charts by name without drawing them, which is most of a report's time."""
    charts = {}
    monkeypatch.setattr(Chart, "add_to", lambda chart, page, name, caption: charts.update({name: chart}))
    return charts


def lines(figure, title):
    (axes,) = [axes for axes in figure.axes if axes.get_title("left") == title]
    return [dict(zip(*line.get_data(), strict=True)) for line in axes.lines]


def test_the_page_needs_nothing_outside_itself(html):
    links = [value for _, attributes in html.tags for key, value in attributes.items() if key in ("src", "href")]
    assert links and all(link.startswith(("data:", "#")) for link in links)
    assert not {"script", "link", "iframe"} & {tag for tag, _ in html.tags}
    assert "url(" not in html.text and "@import" not in html.text


def test_every_part_is_there(page, html, odd):
    assert list(page.figures) == [
        *("inputs", "paths", "differences", "population", "life-cycles"),
        *("pension-rules", "pensions", "welfare", "who-pays", "accounts", "immigrants"),
    ]
    assert odd.scenario_text in html.texts
    assert html.row("Walras' law")[-1] == "yes"
    assert ["consumption_tax", "2030", "2060", "60.00", f"{100 * odd.tables['fiscal_gap']['change'][0]:.2f}"] in [
        row["cells"][1:6] for row in html.rows
    ]


def test_names_and_notes_stay_text_in_the_page_and_its_figures(html, odd):
    assert html.texts.count(odd.name) >= 2 and odd.notes in html.texts
    assert not {"b", "script"} & {tag for tag, _ in html.tags}
    assert odd.name in html.figure_texts()[1]


def test_figures_show_the_run_and_its_parent_in_per_cent(page, odd, reform):
    debt = [100 * result.aggregates.loc[2050, "debt_to_gdp"] for result in (odd, reform["demography"])]
    assert [line[2050] for line in lines(page.figures["paths"], "Public debt")] == pytest.approx(debt, abs=1e-4)
    gap = lines(page.figures["differences"], "Public debt")[0]
    assert (gap[2029], gap[2050]) == pytest.approx((0, debt[0] - debt[1]), abs=1e-4)


def test_the_summary_gives_levels_and_differences(html, odd, reform):
    years = [int(year) for year in html.row("")]
    ours, parent = (result.aggregates.loc[years] for result in (odd, reform["demography"]))
    assert years[0] == 2030
    assert np.float64(html.row("Public debt, % of GDP")) == pytest.approx(100 * ours["debt_to_gdp"], abs=0.005)
    growth = 100 * (ours["output_per_head"] / parent["output_per_head"] - 1)
    assert np.float64(html.row("Real output per capita, %")) == pytest.approx(growth, abs=0.006)


def test_only_changed_inputs_are_drawn_and_frozen_spending_is_not_zero(page, odd):
    titles = {axes.get_title("left") for axes in page.figures["inputs"].axes}
    assert {"Net migration", "Public consumption"} <= titles
    assert not {"Interest rate", "Fertility"} & titles
    share = 100 * odd.aggregates.loc[2035, "government_consumption_to_gdp"]
    assert lines(page.figures["inputs"], "Public consumption")[0][2035] == pytest.approx(share, abs=1e-4)


@pytest.mark.parametrize("name", PATH_NAMES)
@pytest.mark.parametrize("parent_has_it", [True, False], ids=["parent", "older parent"])
def test_every_declared_path_is_drawn_when_it_changes(reform, undrawn, name, parent_has_it):
    parent = reform["baseline"]
    changed = parent.inputs[name] + 0.01 * (np.arange(len(parent.inputs[name])) > 80)
    child = replace(parent, name="child", parent="baseline", inputs={**parent.inputs, name: changed})
    if not parent_has_it:
        parent = replace(parent, inputs={key: values for key, values in parent.inputs.items() if key != name})
    subject = Subject("child", {"baseline": parent, "child": child})
    add_assumptions(Page(""), subject)
    outcomes.add_pensions(Page(""), subject)
    (panel,) = undrawn["pension-rules" if name in PENSION_RULES else "inputs"].panels
    gap = panel.lines["child"] - panel.lines["baseline"]
    scale = 100 / parent.parameters.foreign_demand if name == "foreign_demand" else shown(INPUTS[name]).scale
    assert gap[2020] == pytest.approx(0) and gap[2050] == pytest.approx(0.01 * scale)


def test_a_variable_that_an_older_run_lacks_is_named(odd):
    older = replace(odd, by_year={name: values for name, values in odd.by_year.items() if name != "bequests"})
    for show in (plot, compare):
        with pytest.raises(InputError, match='stored without the variable "bequests"'):
            show(older, variables="bequests")


def test_a_life_follows_one_cohort_and_a_pyramid_holds_everyone(page, odd):
    life = lines(page.figures["life-cycles"], "Assets, born in 2000")[0]
    gdp_per_head = odd.aggregates.loc[1998, "gdp"]
    assert life[55] == pytest.approx(100 * odd.profile("assets").loc[2055, 55] / gdp_per_head, abs=1e-5)
    thousands = page.figures["population"].axes[3].lines[0].get_xdata()
    sides = -thousands[thousands < 0].sum(), thousands[thousands > 0].sum()
    assert sides == pytest.approx(tuple(odd.aggregates.loc[[2030, 2050], "population"] / 1000))


def test_welfare_is_drawn_for_natives_from_the_year_of_the_news(page, html, odd):
    gain = odd.tables["welfare"].query("birth_year == 1990 and entry_age == 16")["gain"].item()
    assert lines(page.figures["welfare"], "Gain by year of birth")[0][1990] == pytest.approx(100 * gain, abs=1e-4)
    assert "in every year of life from 2030 on" in html.text


def test_a_run_without_its_parent_or_its_checks_says_so(odd, small, undrawn):
    assert "is not among these results" in report_page(replace(odd, warnings=("Mind <this>.",))).html()
    assert "differences" not in undrawn
    assert "Mind &lt;this&gt;." in report_page(replace(odd, warnings=("Mind <this>.",))).html()
    assert "No equilibrium check is stored" in report_page(record(small.solution, "bare")).html()


def test_a_failed_check_is_a_warning(odd):
    check = odd.tables["check"].assign(passed=lambda table: table["condition"] != "goods market")
    assert accuracy_warnings(odd) == []
    assert accuracy_warnings(replace(odd, tables={**odd.tables, "check": check})) == [
        "It fails the equilibrium check: goods market."
    ]


def test_several_runs_get_an_overview_and_figures_of_their_own(reform, undrawn):
    report_page(reform, ["baseline", "demography"])
    assert {"overview", "baseline-paths", "demography-paths", "demography-welfare"} <= set(undrawn)
    assert not {"baseline-differences", "demography-pensions"} & set(undrawn)


def test_levels_of_two_base_years_are_not_subtracted(reform, odd, undrawn):
    outcomes.add_paths(Page(""), Subject(odd.name, reform | {odd.name: replace(odd, base_year=2019)}))
    assert [panel.title for panel in undrawn["differences"].panels][:2] == ["Public debt", "Net foreign assets"]


@pytest.fixture(scope="module")
def stand_ins(reform):
    """The paper's names on two solved runs. That is enough to test the presentation, and gives many misses."""
    return {name: replace(reform["baseline" if name == "baseline" else "demography"], name=name) for name in paper.RUNS}


def test_the_replication_shows_its_caveat_and_flags_every_miss(stand_ins, undrawn, read_html):
    html = read_html(report_page(stand_ins).html())
    misses = sum((table["verdict"] == "MISS").sum() for table in replication_tables(stand_ins).values())
    flagged = [row["cells"] for row in html.rows if row["flagged"]]
    assert CAVEAT in html.texts
    assert len(flagged) == misses > 0 and all("MISS" in cells for cells in flagged)
    assert list(undrawn)[:9] == [f"figure-{number}" for number in range(1, 10)]


def test_the_figures_mark_the_papers_values_and_spains_data(stand_ins):
    charts = list(paper_charts(stand_ins).values())
    assert Mark(PAPER, 2008, pytest.approx(-77.3), "permanent-rates") in charts[2].panels[2].marks
    assert Mark(SPAIN, 2008, pytest.approx(39.5)) in charts[0].panels[2].marks
    assert lines(charts[3].figure(), "Real output")[2] == {2009: pytest.approx(98.3)}


def test_figures_save_in_three_formats_under_safe_names(reform, odd, tmp_path):
    page = Page("")
    page.figure(f"{odd.name}-paths", plot(reform, "debt_to_gdp", years="2000-2050"), "")
    saved = page.save_figures(tmp_path, ["png", "svg", "pdf"])
    assert [path.parent for path in saved] == [tmp_path] * 3
    assert [path.read_bytes()[:4] for path in saved] == [b"\x89PNG", b"<?xm", b"%PDF"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--run", "demografy"], 'Did you mean "demography"'),
        (["--figures", "figures", "--formats", "png,gif"], '"gif"'),
        (["--formats", "pdf"], "--figures"),
        (["--out", "report.pdf"], ".html"),
    ],
)
def test_bad_options_write_nothing(olg, stored, tmp_path, options, message):
    assert message in olg("report", stored, "--out", "report.html", *options, status=2)
    assert not list(tmp_path.iterdir())


def test_a_report_is_not_overwritten(olg, stored, tmp_path, undrawn):
    (tmp_path / "mine.html").write_text("mine")
    assert "--force" in olg("report", stored, "--out", "mine.html", status=2)
    assert (tmp_path / "mine.html").read_text() == "mine"
    olg("report", stored, "--out", "mine.html", "--force")
    assert (tmp_path / "mine.html").read_text(encoding="utf-8").startswith("<!DOCTYPE html>")


def test_files_that_are_not_results_are_refused(olg, stored, tmp_path):
    (tmp_path / "cut.h5").write_bytes(stored.read_bytes()[:100_000])
    with h5py.File(tmp_path / "later.h5", "w") as file:
        file.attrs["format"] = "olg-something-new"
    for name, message in {"cut.h5": "cut short", "later.h5": "Upgrade olg", "none.h5": "no such file"}.items():
        assert message in olg("report", name, status=2)
        assert message in olg("export", name, "--out", "a.csv", status=2)


def test_the_report_cannot_solve_anything():
    code = "import sys, experiments.report.pages, experiments.exporting; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
