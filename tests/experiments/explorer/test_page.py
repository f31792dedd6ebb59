"""The page in headless Chromium."""

import os
import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import olg
from benchmarks import browsing
from benchmarks.browsing import move_quickly, settled
from experiments.cli.main import main
from experiments.report.in_words import headline

CHARTS = ("debt_to_gdp", "taxes_to_gdp", "pensions_to_gdp", "output", "output_per_head", "pyramid", "welfare")
RATIOS = ("debt_to_gdp", "pensions_to_gdp", "taxes_to_gdp", "labour_tax", "consumption_tax")

pytestmark = pytest.mark.skipif(
    not (os.environ.get("OLG_CHROMIUM") or browsing.chromium_path()), reason="Chromium is not installed"
)


@pytest.fixture(scope="module")
def browser():
    with browsing.chromium() as browser:
        yield browser


@pytest.fixture
def page(browser, served):
    """Spain's page. Every test fails on a word in the console, a dialog, or a request that goes elsewhere."""
    with browser.new_context(viewport={"width": 1360, "height": 900}) as context:
        page, faults, requests = context.new_page(), [], []
        page.set_default_timeout(120_000)
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        context.on("request", lambda request: requests.append(request.url))
        page.goto(f"{served.address}?economy=spain-2024")
        settled(page)
        yield page
    assert not faults
    assert requests and all(url.removeprefix("blob:").startswith(served.address) for url in requests)


def move(page, **settings):
    for name, value in settings.items():
        (page.select_option if isinstance(value, str) else page.fill)(f"#{name}", str(value))
        settled(page)


def said(page):
    return page.get_by_test_id("headline").inner_text()


def lines(page, style="current"):
    found = {name: page.locator(f"[data-testid=chart-{name}] path.{style}") for name in CHARTS}
    return {name: it.get_attribute("d") if it.count() else None for name, it in found.items()}


def figures(page, style="current"):
    cells = (page.locator(f"tr.{style} [data-variable={name}]").inner_text() for name in RATIOS)
    return [float(cell.split()[0].replace("\N{MINUS SIGN}", "-")) for cell in cells]


def download(page, button, folder):
    with page.expect_download() as arriving:
        page.get_by_role("button", name=button, exact=True).click()
    arriving.value.save_as(path := folder / arriving.value.suggested_filename)
    return path


def assert_shows(page, result, year=2050, style="current"):
    np.testing.assert_allclose(figures(page, style), 100 * result.aggregates.loc[year, list(RATIOS)], atol=0.0501)


def test_every_slider_is_labelled_and_works_by_keyboard(page):
    labels = ["Pension age", "Replacement rate", "Immigration", "Fertility", "Productivity growth", "Interest rate"]
    for label in [*labels, "Product mark-up", "Labour mark-up", "Public spending", "Announced in", "Phased in over"]:
        before = lines(page)
        page.get_by_role("slider", name=label, exact=True).press("ArrowRight")
        settled(page)
        after = lines(page)
        assert all(after[name] != before[name] for name in ("debt_to_gdp", "output_per_head", "welfare")), label
    assert said(page).startswith("Against the baseline")


def test_a_move_redraws_every_chart_and_reset_undoes_it(page):
    before, words = lines(page), said(page)
    move(page, immigration=4)
    assert all(drawn and drawn != before[name] for name, drawn in lines(page).items())
    assert figures(page)[1] < figures(page, "baseline")[1] - 1
    page.get_by_role("button", name="Reset").click()
    settled(page)
    assert (lines(page), said(page), page.input_value("#immigration")) == (before, words, "0")


def test_the_address_brings_back_the_case_its_pins_and_the_view(page):
    move(page, pension_age=2, closure="unchanged-policy")
    pinned = figures(page)
    page.get_by_role("button", name="Pin this case").click()
    move(page, economy="germany-2024", pension_age=-1)
    assert figures(page, "pin-1") == pinned != figures(page)
    page.select_option("#show", "2070")
    page.check("#view")
    before = said(page), lines(page), lines(page, "pin-1"), page.inner_text("#cases"), page.inner_text("#legend")

    page.reload()
    page.wait_for_selector("tr.pin-1")
    assert before == (said(page), lines(page), lines(page, "pin-1"), *map(page.inner_text, ("#cases", "#legend")))
    assert (page.input_value("#pension_age"), page.input_value("#closure")) == ("-1", "unchanged-policy")
    expect(page.get_by_label("Warnings")).to_contain_text("projection under unchanged policy")
    expect(page.locator("#warned")).to_have_text(f"{page.locator('#warnings li').count()} warnings")

    page.get_by_role("button", name="Load pin 1").click()
    settled(page)
    assert (page.inner_text("h1"), figures(page)) == ("Spain, 2024", figures(page, "pin-1"))
    page.get_by_role("button", name="Remove pin 1").click()
    assert "pin=" not in page.evaluate("location.search") and not page.locator("tr.pin-1").count()


def test_no_equilibrium_gives_its_reason_and_the_last_good_picture_stays(page):
    move(page, immigration=-2)
    before = said(page), lines(page)
    move(page, immigration=-6)
    expect(page.get_by_role("alert")).to_contain_text(re.compile(r"No equilibrium.*at its cap.*Immigration -2 "))
    assert (said(page), lines(page)) == before

    page.reload()
    settled(page)
    expect(page.get_by_role("alert")).to_contain_text("No equilibrium")
    assert figures(page) == figures(page, "baseline")
    move(page, immigration=-2)
    assert page.get_by_role("alert").is_hidden() and (said(page), lines(page)) == before


@pytest.mark.parametrize("own_file", [False, True])
def test_the_downloaded_scenario_runs_to_the_figures_on_the_page(page, served, own_file, tmp_path, monkeypatch):
    if own_file:
        page.goto(served.address)
        settled(page)
    move(page, pension_age=1.5, immigration=2, fertility=10, interest_rate=-0.5, instrument="consumption_tax")
    monkeypatch.chdir(tmp_path)
    assert main(["run", str(download(page, "Scenario file", tmp_path)), "--out", "run.h5"]) == 0

    *_, parent, result = olg.load_results("run.h5").values()
    assert said(page) == headline(result, parent, "the baseline")
    for year in (2030, 2070):
        page.select_option("#show", str(year))
        assert_shows(page, result, year)
        assert_shows(page, parent, year, "baseline")


def test_the_table_and_the_report_hold_the_case_its_pin_and_the_baseline(page, tmp_path):
    move(page, spending=-1)
    page.get_by_role("button", name="Pin this case").click()
    move(page, spending=1)
    table = pd.read_csv(download(page, "Table", tmp_path)).set_index(["run", "year"])
    for run, style in {"spain-2024": "baseline", "spain-2024-explored": "current", "spain-2024-pin-1": "pin-1"}.items():
        np.testing.assert_allclose(figures(page, style), 100 * table.loc[(run, 2050), list(RATIOS)], atol=0.0501)
    report = download(page, "Report", tmp_path).read_text(encoding="utf-8")
    assert all(text in report for text in ("Public spending +1 point of GDP", "Public spending -1 point", "Accuracy"))


def test_a_hundred_quick_moves_leave_the_last_ones_picture(page):
    solves = []
    page.on("request", lambda request: solves.append(request.url))
    move_quickly(page, [("pension_age", (7 * n % 33 - 12) / 4) for n in range(99)] + [("pension_age", 2)])
    news = olg.News(2027, shift={"retirement_age": {2027: 0, 2037: 2}})
    assert_shows(page, olg.run(olg.Scenario("reform", "spain-2024", [news])))
    assert solves[-1].endswith("pension_age=2")
    page.wait_for_url(re.compile("pension_age=2$"))


def test_moves_made_during_a_solve_are_not_solved_one_by_one(page):
    solves = []
    page.on("request", lambda request: solves.append(request.url.rpartition("=")[2]))
    page.locator("#fertility").evaluate(
        "it => [1, 2, 3, 4].forEach((value) => Object.assign(it, { value }).dispatchEvent(new Event('input')))"
    )
    settled(page)
    assert solves == ["1", "4"]


def test_slow_households_show_progress(page):
    page.select_option("#economy", "spain-2024-risk")
    expect(page.get_by_role("status")).to_contain_text(re.compile(r"Opening the economy: sweep \d+"), timeout=300_000)
    move(page, economy="spain-2024", pension_age=1)  # which need not wait for that calibration
    assert page.get_by_role("status").is_hidden() and "Pension age +1 year;" in page.inner_text("#legend")


def test_the_users_texts_stay_text(page, served, tmp_path):
    page.goto(served.address)
    settled(page)
    move(page, pension_age=1)
    page.get_by_role("button", name="Pin this case").click()
    assert page.inner_text("h1") == "<b>Iberia</b>"
    assert page.inner_text("#notes") == "<img src=x onerror=alert(2)>"
    assert page.input_value("#economy") == "<script>alert(1)</script>"
    assert "<script>alert(1)</script>" in page.inner_text("#legend")
    move(page, immigration=-6)
    assert "<script>alert(1)</script>-explored" in page.get_by_role("alert").inner_text()
    assert not page.locator("body script, body img, h1 b").count()
    report = download(page, "Report", tmp_path).read_text(encoding="utf-8")
    assert "&lt;script&gt;" in report and "<script" not in report


def test_a_mistyped_address_says_what_is_wrong_and_the_page_goes_on(page, served):
    page.goto(f"{served.address}?economy=spain-2024&pension_age=40&fertility=<i>&pin=economy%3Dnowhere&show=x")
    expect(page.get_by_label("Warnings")).to_contain_text('Pin 1: There is no economy "nowhere"', timeout=120_000)
    assert re.search(r'Pension age is set to 6.*\n.*"<i>" for "fertility"', page.inner_text("#warnings"))
    assert page.input_value("#pension_age") == "6"

    page.goto(f"{served.address}?economy=nowhere")
    settled(page)
    expect(page.get_by_role("alert")).to_contain_text('There is no economy "nowhere"')
    move(page, economy="spain-2024")
    assert page.get_by_role("alert").is_hidden() and said(page)


def test_a_phone_shows_a_slider_the_answer_and_a_chart_together(page):
    page.set_viewport_size({"width": 360, "height": 740})
    page.get_by_test_id("chart-pensions_to_gdp").evaluate("it => it.scrollIntoView({ block: 'center' })")
    box = page.locator("#pension_age").bounding_box()
    page.mouse.click(box["x"] + 0.6 * box["width"], box["y"] + box["height"] / 2)  # which a chart on top would swallow
    settled(page)
    assert "Pension age +2 years" in page.inner_text("#legend")
    summary, chart, controls, slider = (
        page.locator(it).bounding_box()
        for it in ("#summary", "[data-testid=chart-pensions_to_gdp]", "#controls", "#pension_age")
    )
    assert 0 <= summary["y"] < summary["y"] + summary["height"] <= chart["y"]
    assert chart["y"] + chart["height"] <= controls["y"] <= slider["y"] < 740 - slider["height"]
    assert min(chart["width"], slider["width"]) > 300
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
