"""The commands that solve: replicate, run, steady-state, calibrate and gap."""

import argparse
import sys
import textwrap
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import experiments
from experiments.cli.shared import (
    SCENARIO_HELP,
    add_command,
    add_no_cache,
    add_output,
    file_stem,
    print_table,
    results_and_report,
)
from olg_support.errors import InputError
from olg_support.output import require_free

if TYPE_CHECKING:
    from olg.results.result import Result

_HEADLINES = ("output_growth", "investment_to_gdp", "debt_to_gdp", "foreign_assets_to_gdp", "labour_tax")
_TODAY = {
    "output_growth": "growth",
    "old_age_dependency": "dependency",
    "pensions_to_gdp": "pensions",
    "ageing_cost_to_gdp": "cost of ageing",
    "primary_surplus_to_gdp": "primary surplus",
    "debt_to_gdp": "debt",
    "labour_tax": "labour tax",
    "consumption_tax": "consumption tax",
}
_TEXTBOOK = {
    "capital_to_gdp": "capital",
    "mean_hours": "hours",
    "interest_rate": "interest rate",
    "labour_tax": "labour tax",
    "consumption_tax": "consumption tax",
    "social_security_tax": "contributions",
    "debt_to_gdp": "debt",
}
_CLOSING = {
    "fiscal_adjustment": "tightening over GDP",
    "labour_tax": "labour tax",
    "consumption_tax": "consumption tax",
    "capital_tax": "capital tax",
    "transfers_to_gdp": "transfers",
    "government_consumption_to_gdp": "public consumption",
    "pension_factor": "pensions paid over earned",
}
_STEADY = (*_HEADLINES, "consumption_to_gdp", "pensions_to_gdp", "old_age_dependency")


def register(commands: Any) -> None:
    summary = "calibrate, run the paper's experiments, print them beside it"
    replicate = add_command(commands, "replicate", summary, _replicate)
    add_output(replicate, "DIR", "default: results", default=Path("results"))

    run = add_command(commands, "run", "solve a scenario and store it with the runs it extends", _run)
    run.add_argument("scenarios", nargs="+", metavar="SCENARIO", help=SCENARIO_HELP)
    add_output(run, "FILE.h5", "default: the scenario's name")
    for writer in (replicate, run):
        writer.add_argument("--threads", type=int, default=1, metavar="N", help="results do not depend on it")

    steady = add_command(commands, "steady-state", "solve the steady state of one year's inputs", _steady_state)
    steady.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    steady.add_argument("--year", type=int, metavar="YEAR", help="whose inputs are held; default: the last reported")
    add_output(steady, "FILE.h5", "also store it")

    calibrate = add_command(commands, "calibrate", "print the parameters that meet an economy's targets", _calibrate)
    calibrate.add_argument("scenario", nargs="?", default="baseline", metavar="SCENARIO", help=SCENARIO_HELP)

    summary = "the lasting change in each instrument that reaches a debt target"
    gap = add_command(commands, "gap", summary, _gap, "Without --by it prints the indicators S1 and S2.")
    gap.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    about = "first year of the change; default: that of the last news, or the year after the calibration"
    gap.add_argument("--from", dest="start", type=int, metavar="YEAR", help=about)
    gap.add_argument(
        "--by", metavar="YEAR", help='year in which debt opens at the target, or "forever" for stable debt'
    )
    gap.add_argument("--target", type=float, metavar="RATIO", help="debt over GDP in that year; default: 0.6")
    gap.add_argument("--phase-in", type=int, metavar="YEARS", help="reach the change in this many equal steps")
    gap.add_argument(
        "--instrument", action="append", metavar="NAME", help="default: each in turn; for S1 and S2, the mix"
    )
    add_no_cache(replicate, run, steady, calibrate, gap)


def _solve_into(path: Path, scenarios: Iterable[Any], arguments: argparse.Namespace) -> dict[str, "Result"]:
    """Store each run as it is solved, and keep it without its largest arrays."""
    from experiments.running import each_result
    from olg.results.storage import save_results
    from olg.solver.gauss_seidel import SolverOptions

    kept: dict[str, Result] = {}

    def keep(result: "Result") -> "Result":
        kept[result.name] = replace(result, households={}, groups={})
        return result

    results = each_result(scenarios, SolverOptions(threads=arguments.threads), progress=True)
    save_results(map(keep, results), path, arguments.force)
    for name, result in kept.items():
        for warning in result.warnings:
            print(f'Warning for "{name}": {warning}', file=sys.stderr)
    return kept


def _replicate(arguments: argparse.Namespace) -> None:
    stored, report = results_and_report(arguments.out, arguments.force)
    from experiments import paper
    from experiments.replication import CAVEAT, matched_cells, replication_tables

    tables = replication_tables(_solve_into(stored, paper.RUNS, arguments))
    for title, table in tables.items():
        print_table(table, title, ".4f" if title.startswith("Table 1") else ".2f")
    print("{} of the {} cells of Tables 2-5 match.".format(*matched_cells(tables)))
    print(textwrap.fill(CAVEAT, 100), flush=True)
    experiments.report_page(stored).write(report, arguments.force)
    print(f"\nWrote {stored} and {report}")


def _run(arguments: argparse.Namespace) -> None:
    scenarios = [experiments.load_scenario(scenario) for scenario in arguments.scenarios]
    stem = file_stem(scenarios[-1].name, 100) or "run"
    path = require_free(arguments.out or Path(f"{stem}.h5"), arguments.force)
    results = _solve_into(path, scenarios, arguments)
    told = set()
    for scenario in scenarios:
        result = results[scenario.name]
        for note in result.tables["data_notes"]["note"] if "data_notes" in result.tables else ():
            if (scenario.economy.label, note) not in told:
                print(f"Note: {note}", file=sys.stderr)
            told.add((scenario.economy.label, note))
        _print_run(result, results.get(result.parent or ""), max(scenario.all_news(), default=result.base_year))
        if "fiscal_gap" in result.tables:
            print_table(result.tables["fiscal_gap"], "Fiscal gap, in fractions", ".4f")
    print(f"Wrote {path} with {', '.join(results)}")


def _print_run(result: "Result", parent: "Result | None", first: int) -> None:
    from experiments.report.in_words import closure_in_words, headline, last_closing_variables
    from experiments.units import same_units

    years = sorted({first, *range(first - first % 10 + 10, result.last_year + 1, 10)})
    columns = _TODAY if result.from_data else {name: name for name in _HEADLINES}
    if result.parameters.textbook:
        years, columns = sorted({0, first, min(first + 1, result.last_year), result.last_year}), _TEXTBOOK
    elif result.interest_rate_moves:
        columns = columns | {"interest_rate": "interest rate"}
    closing = {name: _CLOSING[name] for name in last_closing_variables(result)}
    tables = {f"{result.name}, in per cent": columns}
    if len(missing := {name: it for name, it in closing.items() if name not in columns}) > 1:
        tables["What closes the budget, in per cent"] = closing
    else:
        tables[f"{result.name}, in per cent"] = columns | missing
    aggregates, date = result.aggregates, "period" if result.parameters.textbook else "year"
    for title, names in tables.items():
        print_table((100 * aggregates.loc[years, list(names)]).rename(columns=names).reset_index(names=date), title)
    _print_words(closure_in_words(result))
    _print_words(headline(result, parent if parent and same_units(result, parent) else None))
    if "inequality" in result.tables:
        from experiments.report import groups

        table = result.tables["inequality"].set_index("year").filter(regex="gini|poverty")
        print_table(table.loc[years].reset_index(names=date), "Inequality, in fractions", ".3f")
        if "welfare_by_skill" in result.tables:
            print_table(groups.gains_in_brief(result), "Natives' welfare gain by skill, in per cent")
        if "efficiency" in result.tables:
            _print_words(groups.efficiency_in_words(result))


def _print_words(text: str) -> None:
    print(textwrap.fill(text, 100, break_on_hyphens=False), end="\n\n")


def _steady_state(arguments: argparse.Namespace) -> None:
    from experiments.report.in_words import closing_variables, closure_in_words
    from olg.results.storage import save_results
    from olg.solver.gauss_seidel import SolverOptions

    out = arguments.out and require_free(arguments.out, arguments.force)
    result = experiments.steady_state(arguments.scenario, arguments.year, SolverOptions(progress=True))
    for warning in result.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    # A steady state plans its instruments where they end, so its adjustment is zero.
    closing = [name for name in closing_variables(result) if name != "fiscal_adjustment"]
    shown = 100 * result.aggregates.iloc[0][list(dict.fromkeys([*_TEXTBOOK, *_STEADY, *closing]))].rename("per cent")
    print_table(shown.rename_axis("variable").reset_index(), f"{result.name}: the steady state of {result.first_year}")
    _print_words(closure_in_words(result))
    if out:
        print(f"Wrote {save_results([result], out, arguments.force)}")


def _calibrate(arguments: argparse.Namespace) -> None:
    print_table(
        experiments.calibrate(arguments.scenario, progress=True),
        "Targets, and the parameters that together meet them",
        ".7f",
    )


def _gap(arguments: argparse.Namespace) -> int:
    from experiments.gaps import PHASES, S1_DEBT, first_free_year
    from olg.economy.closure import INSTRUMENTS, MIX

    scenario = experiments.load_scenario(arguments.scenario)
    start = first_free_year(scenario) if arguments.start is None else arguments.start
    if arguments.by is None:
        if arguments.target is not None or len(arguments.instrument or ()) > 1:
            raise InputError("S1 and S2 have their own target and take one instrument. For any other gap, give --by.")
        phases, (instrument,) = (
            PHASES if arguments.phase_in is None else [arguments.phase_in],
            arguments.instrument or [MIX],
        )
        gaps = experiments.sustainability_gaps(scenario, start, phases, instrument).assign(instrument=instrument)
        shown = gaps[["indicator", "phase_in"]].rename(columns={"phase_in": "years to phase in"})
        shown[["static", "general equilibrium"]] = 100 * gaps[["static", "general_equilibrium"]]
        title = f"Lasting adjustment from {start}, in % of GDP. S1 gives debt of 60% in 2070, and S2 stable debt"
    else:
        by, target = int(arguments.by) if arguments.by.isdecimal() else arguments.by, arguments.target
        target, phase_in = (
            S1_DEBT if target is None else target,
            1 if arguments.phase_in is None else arguments.phase_in,
        )
        instruments = arguments.instrument or ((*INSTRUMENTS, MIX) if scenario.economy.from_data else INSTRUMENTS)
        gaps = experiments.fiscal_gap(scenario, start, by, target, instruments, phase_in=phase_in)
        shown = gaps[["instrument"]].copy()
        shown[["change, points", "% of GDP"]] = 100 * gaps[["change", "share_of_gdp"]]
        title = (
            f"Lasting change from {start} for {'stable debt' if by == 'forever' else f'debt of {target:.0%} in {by}'}"
        )
    print_table(shown, title)
    failed = gaps[gaps["problem"] != ""]
    for instrument, problem in zip(failed["instrument"], failed["problem"], strict=True):
        print(f"{instrument}: {problem}", file=sys.stderr)
    return 3 if len(failed) == len(gaps) else 0
