"""docs/replication.md shows the benchmark's path between the two years that the paper prints."""

from pathlib import Path

import pytest

from experiments import load_scenario
from olg import record

PAGE = Path(__file__).parents[2] / "docs" / "replication.md"


@pytest.fixture(scope="module")
def page():
    return " ".join(PAGE.read_text(encoding="utf-8").split())


@pytest.fixture(scope="module")
def percent(runner):
    return 100 * record(runner.solve(load_scenario("transitory-rates")), "benchmark", 2100).aggregates


def test_the_page_gives_the_fall_in_output_and_the_peak_of_investment(page, percent):
    fall = 100 * (1 - percent.loc[1999, "output"] / percent.loc[1998, "output"])
    investment = percent["investment_to_gdp"].loc[1998:]
    assert f"output falls {fall:.1f}% in 1999" in page
    assert f"investment peaks at {investment.max():.1f}% of GDP in {investment.idxmax()}" in page


@pytest.mark.parametrize(
    ("label", "variable"), [("Output growth", "output_growth"), ("Investment over GDP", "investment_to_gdp")]
)
def test_the_pages_table_gives_the_models_path(page, percent, label, variable):
    years = [1998, 1999, 2003, 2006, 2008]
    assert f"| Per cent | {' | '.join(map(str, years))} |" in page
    assert f"| {label}, model | {' | '.join(f'{value:.1f}' for value in percent.loc[years, variable])} |" in page
