"""How a report opens, the units that it shows, and what `olg run` says."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from experiments import load_batch, report_page
from experiments.report.drawing import Chart, aggregate_panel
from experiments.report.economy import economy_name
from experiments.report.in_words import closure_in_words, headline
from experiments.report.payments import lifetime_payments
from experiments.running import result_of
from experiments.scenario import News, Scenario
from olg import load_results
from olg.results.variables import AGGREGATES

BATCHES = Path(__file__).parents[1] / "batch" / "fixtures"


@pytest.fixture
def charts(monkeypatch):
    found = {}
    monkeypatch.setattr(Chart, "add_to", lambda chart, page, name, caption: found.update({name: chart}))
    return found


@pytest.fixture
def opening(charts, read_html):
    return lambda *arguments: read_html(report_page(*arguments).html().partition("<h2")[0])


def without_name(result, **changes):
    return replace(result, tables={name: it for name, it in result.tables.items() if name != "economy"}, **changes)


def test_every_run_opens_before_any_section(reform, odd, opening):
    warned = {name: replace(result, warnings=(f"Mind {len(name)}.",)) for name, result in reform.items()}
    html = opening(warned, [odd.name, "demography"])
    for result in (odd, reform["demography"]):
        assert headline(result, reform[result.parent]) in html.text
        assert f"Economy: Spain, 1998. {closure_in_words(result)}" in html.text
        assert f'What changes against "{result.parent}"' in html.texts
    assert [html.texts.count(f'"{name}": Mind {len(name)}.') for name in reform] == [1, 1, 1]
    assert html.text.count("Of the adults of") == 2


def test_with_no_parent_the_table_gives_the_change_over_time(reform, opening):
    html, pensions = opening(reform["baseline"]), reform["baseline"].aggregates["pensions_to_gdp"]
    assert html.row("Pensions, points of GDP")[-1] == f"{100 * (pensions[2100] - pensions[1998]):+.2f}"
    assert not any(row["cells"][0].startswith("Public debt") for row in html.rows)


def test_an_older_file_takes_its_economys_name_from_its_scenarios(reform, odd):
    chain = [without_name(result) for result in reversed(reform.values())]

    def named(*texts):
        return economy_name([*(without_name(odd, scenario_text=f"[economy]\n{it}") for it in texts), *chain])

    assert economy_name(chain) == "Spain, 1998"
    assert economy_name(chain[:1]) is None
    assert named("last_year = 2090", 'label = "Ruritania"') == "Ruritania"
    assert named('country = "Italy"', 'label = "Ruritania"') == "Italy, 1998"


def test_no_aggregate_is_drawn_in_goods(reform, odd):
    panels = {name: aggregate_panel(name, reform, 1998) for name in AGGREGATES}
    assert not [it.unit for it in panels.values() if re.search("goods (per|over)|population", it.unit)]
    year = odd.aggregates
    output, assets = panels["output_per_head"], panels["foreign_assets"]
    assert (output.unit, assets.unit) == ("1998 = 100", "% of GDP in 1998")
    assert output.lines[odd.name][2050] == pytest.approx(100 * year.output_per_head[2050] / year.output_per_head[1998])
    assert assets.lines[odd.name][1998] == pytest.approx(100 * year.foreign_assets_to_gdp[1998])


def test_an_index_keeps_the_gap_between_runs_of_one_economy(reform, odd):
    richer = replace(odd, by_year={**odd.by_year, "output": 1.1 * odd.by_year["output"]})
    panel = aggregate_panel("output", {"richer": richer, "demography": reform["demography"]}, 1998)
    assert (panel.unit, panel.lines["richer"][1998]) == ('"demography" in 1998 = 100', pytest.approx(110))
    apart = aggregate_panel("output", {"old": odd, "new": replace(richer, base_year=2019)}, 1998)
    assert (apart.lines["old"][1998], apart.lines["new"][2019]) == pytest.approx((100, 100))


@pytest.mark.parametrize("source", ["runs", "sweep", "draws", "decomposition"])
def test_no_report_speaks_of_goods_per_person(source, stored, read_html):
    html = read_html(report_page(stored if source == "runs" else BATCHES / f"{source}-1.h5").html())
    assert not re.search("goods (per|a|over) ", " ".join([html.text, *html.figure_texts()]))


def test_panels_that_never_move_are_left_out(reform, charts):
    report_page(reform["baseline"])
    drawn = {panel.title for name in ("paths", "population") for panel in charts[name].panels}
    assert "Labour tax" in drawn and not {"Public debt", "Net migration"} & drawn


def test_payments_by_age_add_up_to_the_generational_accounts(reform):
    """Without migration the two follow the same people, from other data."""
    baseline = reform["baseline"]
    ours = lifetime_payments(baseline, baseline, 1998).sum(axis=1).loc[:1982]
    stored = baseline.tables["accounts"].set_index("birth_year")["net_taxes_a_head"].loc[:1982]
    assert ours.to_numpy() == pytest.approx(stored.to_numpy(), abs=1e-6)


def test_who_pays_shows_the_change(reform, runner, charts):
    cut = Scenario("cut", "baseline", [News(2030, set={"pension_factor": 0.9})])
    report_page([reform["baseline"], result_of(cut, runner)])
    change = charts["who-pays"].panels[0].lines["cut"]
    pension = reform["baseline"].profile("pension").loc[2030, 100]
    gdp = reform["baseline"].aggregates.loc[2030].pipe(lambda it: it.gdp * it.output_per_head / it.output)
    assert change[1930] == pytest.approx(100 * 0.1 * pension / gdp, rel=0.2)
    assert change[1960] > 0 > change[2020]


@pytest.mark.parametrize(
    ("instrument", "column", "variable"),
    [("transfers", "transfers", "transfers_to_gdp"), ("pension_factor", "pensions paid over earned", "pension_factor")],
)
def test_run_prints_the_instrument_that_closed_the_budget(olg, instrument, column, variable):
    Path("a.toml").write_text(f'[[news]]\nyear = 2030\nclosure.instrument = "{instrument}"\n')
    printed, results = olg("run", "a.toml"), load_results("a.h5")
    assert re.search(rf"  {column}\n", printed)
    assert re.search(rf"  2050 .* {100 * results['a'].aggregates.loc[2050, variable]:.2f}\n", printed)
    assert headline(results["a"], results["baseline"]) in " ".join(printed.split())
    assert variable in olg("steady-state", "a.toml")


def test_a_textbook_economy_counts_periods(olg, opening, charts):
    economy = '[economy]\ntextbook = true\nlast_year = 10\nlabel = "<b>Diamond</b>"\n'
    parameters = "period_years = 30\nretirement_age = 50\nrisk_aversion = 1.0\npopulation_growth = 0.01\n"
    Path("d.toml").write_text(f"{economy}[parameters]\n{parameters}")
    Path("bust.toml").write_text('extends = "d.toml"\n[[news]]\nyear = 1\nset.population_growth = 0.0\n')
    assert 'Against "d", in period 10 output per capita is' in olg("run", "bust.toml")
    text = opening("bust.h5").text
    assert "Economy: <b>Diamond</b>." in text and "the adults of period 1," in text
    assert charts["life-cycles"].panels[0].title == "Consumption in period 10"
    assert "In this steady state, pension spending is 0% of GDP" in opening("bust.h5", "d").text


def test_a_batch_report_gives_output_as_an_index(olg, read_html):
    varied = "--vary", "news.2030.shift.government_consumption=0,0.01"
    olg("sweep", "baseline", *varied, "--variables", "output", "population", "--workers", "1", "--out", "s.h5")
    html, output = read_html(report_page("s.h5").html()), load_batch("s.h5").reference["output"]
    assert html.row("output")[:2] == ["1998 = 100", f"{100 * output[2050] / output[1998]:.3f}"]
    assert "1998 = 100" in html.figure_texts()[0] and "Population" not in html.figure_texts()[0]
