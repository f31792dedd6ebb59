"""The order of a report's parts."""

from collections.abc import Iterable, Mapping

from experiments import paper
from experiments.replication import is_replication, replication_tables
from experiments.report import distribution, groups, outcomes, textbook
from experiments.report.accuracy import add_accuracy
from experiments.report.assumptions import add_assumptions
from experiments.report.drawing import Chart, aggregate_panel
from experiments.report.opening import add_opening, add_warnings
from experiments.report.paper_figures import BENCHMARK, add_paper_figures, add_paper_tables, add_verdict
from experiments.report.plotting import plot as plot  # its released place
from experiments.report.selection import chosen, end_runs, headlines
from experiments.report.subject import Subject
from olg.results.result import Result
from olg_support.page import Page

_SECTIONS = (
    outcomes.add_summary,
    add_assumptions,
    outcomes.add_paths,
    outcomes.add_budget,
    outcomes.add_population,
    outcomes.add_life_cycles,
    outcomes.add_pensions,
    distribution.add_welfare,
    groups.add_gains_by_skill,
    groups.add_inequality,
    distribution.add_accounts,
    distribution.add_fiscal_gap,
)
_TEXTBOOK_SECTIONS = (
    outcomes.add_summary,
    add_assumptions,
    textbook.add_paths,
    textbook.add_welfare,
    groups.add_gains_by_skill,
    groups.add_inequality,
)


def results_page(results: Mapping[str, Result], runs: str | Iterable[str] = ()) -> Page:
    names = chosen(runs, results, "run")
    replication = not names and is_replication(results)
    names = names or [name for name in end_runs(results) if not (replication and name in paper.RUNS)]
    subjects = [Subject(name, results, alone=len(names) == 1 and not replication) for name in names]
    used = {name for subject in subjects for name in subject.chain}
    shown = {name: result for name, result in results.items() if replication or name in used}

    title = ", ".join(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1} other runs"
    page = Page("Spain's economy with overlapping generations: a replication" if replication else title)
    benchmark = [Subject(BENCHMARK, results, alone=False)] if replication else []
    warned: set[str] = set()
    if replication:
        tables = replication_tables(results)
        add_verdict(page, tables)
    for subject in (*benchmark, *subjects):
        add_opening(page, subject, warned)
    for name, result in shown.items():
        add_warnings(page, name, result, warned)
    if replication:
        add_paper_tables(page, tables)
        add_paper_figures(page, results)
        page.heading(f"People in the benchmark, {BENCHMARK}")
        for add_section in (outcomes.add_population, outcomes.add_life_cycles):
            add_section(page, benchmark[0])
        _add_definitions(page, results)
    elif len(subjects) > 1:
        page.heading("All runs")
        runs, first = {name: results[name] for name in names}, min(it.first_drawn for it in subjects)
        chart = Chart([aggregate_panel(name, runs, first) for name in (*headlines(*runs.values()), "population")])
        chart.add_moving_to(page, "overview", "The runs side by side.")
    for subject in subjects:
        _add_run(page, subject)
    add_accuracy(page, shown, [BENCHMARK, *names] if replication else names)
    return page


def _add_run(page: Page, subject: Subject) -> None:
    result = subject.result
    if not subject.alone:
        page.heading(subject.name)
    if result.notes:
        page.paragraph(result.notes)
    model = (
        f"A simulation of a{' closed' if result.parameters.closed else 'n open'} economy with overlapping generations, "
        f"calibrated to {result.base_year}. It shows what the assumptions imply in the model, and is no forecast."
    )
    if result.parameters.textbook:
        model = textbook.describe(result)
    elif result.parameters.steady:
        model = (
            f"The economy of this run opens in a steady state, and not on its own history. {model.partition('. ')[2]}"
        )
    page.paragraph(model)
    for add_section in _TEXTBOOK_SECTIONS if result.parameters.textbook else _SECTIONS:
        add_section(page, subject)


def _add_definitions(page: Page, results: Mapping[str, Result]) -> None:
    page.heading("The runs")
    page.paragraph(
        "For one run's inputs, population, life cycles, welfare and accounts, give its name to the command "
        "olg report FILE.h5 --run NAME."
    )
    for name in paper.RUNS:
        with page.folded(f"{name}: {results[name].notes}"):
            page.listing(results[name].scenario_text)
