"""What a notebook shows of each object."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

import olg

BATCHES = Path(__file__).parents[1] / "batch" / "fixtures"
NAME = "<script>$x$"


def test_a_result_shows_its_numbers_its_closure_and_its_warnings(odd, read_html):
    warned = replace(odd, warnings=("Debt is <high>.",))
    card = read_html(warned._repr_html_())
    assert odd.name in card.text and "Debt is <high>." in card.texts and "closed by the consumption tax" in card.text
    assert card.row("Public debt")[-1] == f"{100 * odd.aggregates.loc[2100, 'debt_to_gdp']:.1f}"
    assert card.row("Real output per capita")[1:3] == ["1998 = 100", "100.0"]
    assert card.row("Consumption tax") and repr(warned).endswith(", 1950-2100, 1 warning)")


def test_a_comparison_shows_levels_and_then_differences(reform, odd, read_html):
    parent = reform["demography"]
    comparison = olg.compare(replace(odd, warnings=("Mind.",)), reference=parent, years=2050, variables="debt_to_gdp")
    card = read_html(comparison._repr_html_())
    ours, theirs = (100 * it.aggregates.loc[2050, "debt_to_gdp"] for it in (odd, parent))
    assert card.row("Public debt") == ["demography", "% of GDP", f"{theirs:.2f}"]
    assert card.row("") == [odd.name, "points", f"{ours - theirs:+.2f}"]
    assert f'"{odd.name}": Mind.' in card.texts and 'Against "demography"' in card.text
    assert repr(comparison) == f"<Comparison of {odd.name!r} with 'demography'>"


def test_a_scenario_shows_its_own_keys_and_those_it_inherits(read_html):
    news = olg.News(2030, scale={"immigration": dict.fromkeys(range(2030, 2080), 0.5)})
    scenario = olg.Scenario("mine", "pension-reform", [news], parameters={"risk_aversion": 2})
    card = read_html(scenario._repr_html_())
    assert card.row("") == ["parameters.risk_aversion", "2"]
    assert card.row("2030") == ["scale.immigration", "2030: 0.5, 2031: 0.5, 2032: 0.5, ..., 2079: 0.5"]
    assert ["pension-reform", "2011", "set.retirement_age", "2012: 65, 2027: 67"] in [it["cells"] for it in card.rows]
    assert read_html(news._repr_html_()).row("scale.immigration") and len(repr(scenario)) < 200


def test_every_built_in_scenario_shows():
    for name in olg.builtin_scenarios():
        scenario = olg.load_scenario(name)
        assert name in scenario._repr_html_() and len(repr(scenario)) < 600


@pytest.mark.parametrize("kind", ["sweep", "draws", "decomposition"])
def test_a_batch_shows_its_tables_and_its_figure(kind, read_html):
    batch = olg.load_batch(BATCHES / f"{kind}-1.h5")
    texts = read_html(batch._repr_html_()).texts
    assert {*batch.notes(), *batch.summary_tables()} <= set(texts)
    assert "goods per person" not in texts
    assert batch.figure()._repr_png_()[0].startswith(b"\x89PNG")


def test_a_batch_warns_of_points_that_did_not_solve(read_html):
    card = read_html(olg.sweep("spain-2024", {"news.2030.set.retirement_age": [68, 99]})._repr_html_())
    assert ("p", {"class": "warning"}) in card.tags and "1 of 2 points solved" in card.text


def test_names_stay_text_and_styles_stay_inside(odd, reform, read_html):
    news = olg.News(2030, scale={"immigration": 0.5}, group=NAME)
    batch, result = olg.load_batch(BATCHES / "sweep-1.h5"), replace(odd, name=NAME)
    batch.name = NAME
    for thing in (news, olg.Scenario(NAME, news=[news], notes=NAME), result, olg.compare(result, odd), batch):
        card = read_html(thing._repr_html_())
        assert NAME in card.text and not {"script", "b"} & {tag for tag, _ in card.tags}
        assert {"tex2jax_ignore", "mathjax_ignore"} <= set(card.tags[0][1]["class"].split())
        selectors = ",".join(re.findall(r"([^{}]+)\{", card.texts[0])).split(",")
        assert all(selector.strip().startswith(".olg-card ") for selector in selectors)


def test_a_page_stays_in_its_frame(read_html):
    page = olg.report_page(BATCHES / "draws-1.h5")
    page.paragraph(f'"></iframe>{NAME}')
    [(tag, attributes)] = read_html(page._repr_html_()).tags
    assert (tag, attributes["sandbox"]) == ("iframe", "")
    assert attributes["srcdoc"].replace('<base href="about:srcdoc">', "") == page.html()
    assert repr(page).endswith(": 1 figure>")
