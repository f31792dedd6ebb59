"""The replication: the paper's tables beside ours, and our version of its nine figures."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import pandas as pd

from experiments import paper
from experiments.replication import CAVEAT, matched_cells
from experiments.report.drawing import PAPER, SPAIN, Chart, Mark, Panel, aggregate_panel
from experiments.report.selection import yearly
from olg.results.result import Result
from olg_support.page import Page

BENCHMARK = "transitory-rates"
_NO_CRISIS = f"no crisis ({BENCHMARK})"
_SHORT_RUN_END = 2030


def add_verdict(page: Page, tables: Mapping[str, pd.DataFrame]) -> None:
    misses = [table["verdict"] == "MISS" for table in tables.values()]
    page.paragraph(
        "Gavilán, Hernández de Cos, Jimeno and Rojas (2011), Banco de España Working Paper 1107, computed again. "
        + "{} of the {} cells of Tables 2-5 match. ".format(*matched_cells(tables))
        + f"Of all {sum(map(len, misses))} rows below, {sum(map(sum, misses))} are misses: "
        "they are shaded and marked MISS."
    )
    page.warning(CAVEAT)


def add_paper_tables(page: Page, tables: Mapping[str, pd.DataFrame]) -> None:
    page.heading("The paper's tables")
    for title, table in tables.items():
        # On a phone the verdict would otherwise lie beyond the edge of the screen.
        texts = [name for name in ("run", "figure", "claim", "verdict") if name in table]
        ordered = table[[*texts, *table.columns.drop(texts)]]
        page.table(ordered, title, 4 if title.startswith("Table 1") else 2, (table["verdict"] == "MISS").tolist())


def add_paper_figures(page: Page, results: Mapping[str, Result]) -> None:
    page.heading("The paper's figures")
    page.paragraph(
        "Every line is ours. The panels follow the paper's captions and text. Its own curves were not available, so "
        "only the values that it prints are marked: a diamond has the colour of the line that should pass through it."
    )
    for number, (caption, chart) in enumerate(paper_charts(results).items(), start=1):
        chart.add_to(page, f"figure-{number}", f"Figure {number}. {caption}")


def paper_charts(results: Mapping[str, Result]) -> dict[str, Chart]:
    """The nine figures in order, by caption."""

    def runs(*names: str) -> dict[str, Result]:
        return {name: results[name] for name in names}

    def crises(*names: str) -> dict[str, Result]:
        return {_NO_CRISIS: results[BENCHMARK], **runs("crisis", *names)}

    people, rates = runs("baseline", "demography"), runs("demography", BENCHMARK, "permanent-rates")
    changes = "The deficit and the current account are changes since 2008."
    return {
        "Demographic changes: data against the model.": Chart(
            [aggregate_panel("dependency_ratio", people, 1998, 2008), *_ratios_to_2008(people)], "baseline"
        ),
        "Interest rate scenarios. The paths are reconstructed.": Chart(
            [aggregate_panel("interest_rate", rates, 1998, 2015)], "demography"
        ),
        "Demographic and interest rate changes: data against the model.": Chart(_ratios_to_2008(rates), "demography"),
        f"The short run, with and without the crisis. {changes} In the second panel the diamond marks the year in "
        "which the paper's output is back on the no-crisis path.": _short_run(crises()),
        "The dependency ratio.": Chart([aggregate_panel("dependency_ratio", people, 1998)], "baseline"),
        "The long run, with and without the crisis.": _long_run(crises()),
        f"The short run with a product market reform. {changes} Diamonds in the second panel mark the paper's years "
        "of recovery.": _short_run(crises("crisis-product-reform")),
        "The long run with a product market reform.": _long_run(crises("crisis-product-reform")),
        f"The short run with tighter fiscal policy. {changes} The diamonds are those of Figure 4.": _short_run(
            crises("crisis-small-stimulus", "crisis-front-loaded")
        ),
    }


def _ratios_to_2008(runs: Mapping[str, Result]) -> list[Panel]:
    panels = []
    for position, ratio in enumerate(paper.RATIOS):
        marks = [Mark(SPAIN, year, 100 * values[position]) for year, values in paper.SPAIN.items()]
        for name, (_, values) in paper.RUNS_IN_2008.items():
            if name in runs:
                marks.append(Mark(PAPER, 2008, 100 * values[position], name))
        panels.append(aggregate_panel(ratio, runs, 1998, 2008, marks))
    return panels


def _index(name: str, runs: Mapping[str, Result], last: int | None, marks: Iterable[Mark] = ()) -> Panel:
    panel = aggregate_panel(name, runs, 2008, last, list(marks))
    return replace(panel, unit="2008 = 100", lines={run: 100 * it / it[2008] for run, it in panel.lines.items()})


def _change(name: str, runs: Mapping[str, Result], marks: Iterable[Mark] = ()) -> Panel:
    panel = aggregate_panel(name, runs, 2008, _SHORT_RUN_END, list(marks))
    lines = {run: values - values[2008] for run, values in panel.lines.items()}
    return replace(panel, unit="points of GDP since 2008", lines=lines, zero_line=True)


def _short_run(runs: Mapping[str, Result]) -> Chart:
    calm = yearly(runs[_NO_CRISIS], "output_over_productivity")
    recoveries = (
        Mark(PAPER, year, 100 * calm[year] / calm[2008], name)
        for name, year in paper.RECOVERY_YEAR.items()
        if name in runs
    )
    panels = [
        _index("output", runs, _SHORT_RUN_END, [Mark(PAPER, 2009, 100 * (1 + paper.GROWTH_IN_2009), "crisis")]),
        _index("output_over_productivity", runs, _SHORT_RUN_END, recoveries),
        aggregate_panel("debt_to_gdp", runs, 2008, _SHORT_RUN_END),
        _change("deficit_to_gdp", runs, [Mark(PAPER, 2009, 100 * paper.DEFICIT_RISE_IN_2009, "crisis")]),
        aggregate_panel("foreign_assets_to_gdp", runs, 2008, _SHORT_RUN_END),
        _change("current_account_to_gdp", runs),
    ]
    return Chart(panels, _NO_CRISIS)


def _long_run(runs: Mapping[str, Result]) -> Chart:
    outputs = [_index(name, runs, None) for name in ("output", "output_over_productivity")]
    stocks = [aggregate_panel(name, runs, 2008) for name in ("debt_to_gdp", "foreign_assets_to_gdp")]
    return Chart([*outputs, *stocks], _NO_CRISIS)
