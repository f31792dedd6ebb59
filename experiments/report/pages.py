"""The order of a report's parts."""

from collections.abc import Iterable, Mapping

from experiments import paper
from experiments.replication import is_replication
from experiments.report import distribution, groups, outcomes, textbook
from experiments.report.accuracy import accuracy_warnings, add_accuracy
from experiments.report.assumptions import add_assumptions
from experiments.report.paper_figures import BENCHMARK, add_paper_figures, add_paper_tables
from experiments.report.plotting import OVERVIEW, overview
from experiments.report.plotting import plot as plot  # its released place
from experiments.report.selection import chosen, end_runs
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
    for name, result in shown.items():
        for warning in (*result.warnings, *accuracy_warnings(result)):
            page.warning(f'"{name}": {warning}')
    if replication:
        add_paper_tables(page, results)
        add_paper_figures(page, results)
        page.heading(f"People in the benchmark, {BENCHMARK}")
        for add_section in (outcomes.add_population, outcomes.add_life_cycles):
            add_section(page, Subject(BENCHMARK, results, alone=False))
        _add_definitions(page, results)
    elif len(subjects) > 1:
        page.heading("All runs")
        chart = overview({name: results[name] for name in names}, OVERVIEW, min(it.first_drawn for it in subjects))
        mixed = len({results[name].base_year for name in names}) > 1
        caveat = " Their base years differ, so levels of output cannot be compared." if mixed else ""
        chart.add_to(page, "overview", f"The runs side by side.{caveat}")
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
    if subject.parent:
        model += f' It is set against its parent, "{subject.parent_name}".'
    elif result.parent:
        model += f' Its parent, "{result.parent}", is not among these results.'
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
