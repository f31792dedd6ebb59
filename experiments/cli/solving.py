"""The commands that solve: replicate, run, calibrate and gap."""

import argparse
import sys
import textwrap
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import experiments
from experiments.cli.shared import SCENARIO_HELP, add_command, add_output, file_stem, print_table, results_and_report
from olg_support.output import require_free

if TYPE_CHECKING:
    from olg.results.result import Result

_HEADLINES = ("output_growth", "investment_to_gdp", "debt_to_gdp", "foreign_assets_to_gdp", "labour_tax")


def register(commands: Any) -> None:
    summary = "calibrate, run the paper's experiments, print them beside it"
    replicate = add_command(commands, "replicate", summary, _replicate)
    add_output(replicate, "DIR", "default: results", default=Path("results"))

    run = add_command(commands, "run", "solve a scenario and store it with the runs it extends", _run)
    run.add_argument("scenarios", nargs="+", metavar="SCENARIO", help=SCENARIO_HELP)
    add_output(run, "FILE.h5", "default: the scenario's name")
    for writer in (replicate, run):
        writer.add_argument("--threads", type=int, default=1, metavar="N", help="results do not depend on it")

    calibrate = add_command(commands, "calibrate", "print the parameters that meet an economy's targets", _calibrate)
    calibrate.add_argument("scenario", nargs="?", default="baseline", metavar="SCENARIO", help=SCENARIO_HELP)

    gap = add_command(commands, "gap", "the lasting change in each instrument that reaches a debt target", _gap)
    gap.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    gap.add_argument("--from", dest="start", type=int, required=True, metavar="YEAR", help="first year of the change")
    gap.add_argument("--by", type=int, required=True, metavar="YEAR", help="year in which debt opens at the target")
    gap.add_argument("--target", type=float, default=0.6, metavar="RATIO", help="debt over GDP; default: 0.6")
    gap.add_argument("--instrument", action="append", metavar="NAME", help="default: each in turn")


def _solve_into(path: Path, scenarios: Iterable[Any], arguments: argparse.Namespace) -> dict[str, "Result"]:
    """Store each run as it is solved, and keep it without its largest arrays."""
    from experiments.running import each_result
    from olg.results.storage import save_results
    from olg.solver.gauss_seidel import SolverOptions

    kept: dict[str, Result] = {}

    def keep(result: "Result") -> "Result":
        kept[result.name] = replace(result, households={})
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
    for scenario in scenarios:
        result = results[scenario.name]
        for note in result.tables["data_notes"]["note"] if "data_notes" in result.tables else ():
            print(f"Note: {note}", file=sys.stderr)
        first = max(scenario.all_news(), default=result.base_year)
        years = sorted({first, *range(first - first % 10 + 10, result.last_year + 1, 10)})
        print_table((100 * result.aggregates.loc[years, list(_HEADLINES)]).reset_index(), f"{result.name}, in per cent")
        if "fiscal_gap" in result.tables:
            print_table(result.tables["fiscal_gap"], "Fiscal gap, in fractions", ".4f")
    print(f"Wrote {path} with {', '.join(results)}")


def _calibrate(arguments: argparse.Namespace) -> None:
    print_table(experiments.calibrate(arguments.scenario), "Targets, and the parameters that together meet them", ".7f")


def _gap(arguments: argparse.Namespace) -> int:
    from olg.economy.closure import INSTRUMENTS

    instruments = arguments.instrument or INSTRUMENTS
    gaps = experiments.fiscal_gap(arguments.scenario, arguments.start, arguments.by, arguments.target, instruments)
    shown = gaps[["instrument"]].copy()
    shown[["change, points", "% of GDP"]] = 100 * gaps[["change", "share_of_gdp"]]
    print_table(shown, f"Lasting change from {arguments.start} for debt of {arguments.target:.0%} in {arguments.by}")
    failed = gaps[gaps["problem"] != ""]
    for instrument, problem in zip(failed["instrument"], failed["problem"], strict=True):
        print(f"{instrument}: {problem}", file=sys.stderr)
    return 3 if len(failed) == len(gaps) else 0
