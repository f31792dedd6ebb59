"""`olg cycle`: the quarterly models."""

import argparse
import sys
from pathlib import Path
from typing import Any

import business_cycle as cycle
from experiments.cli import cycle_estimation
from experiments.cli.shared import add_command, add_output, names_a_file, results_and_report
from olg_support.errors import InputError
from olg_support.formats import HDF5_SUFFIXES, require_hdf5_name
from olg_support.output import require_free

MODEL_HELP = "a model's name, such as matching or rems; `olg cycle list` shows them all"


def register(commands: Any) -> None:
    parser = add_command(commands, "cycle", "solve the quarterly models of Spain's business cycle", None)
    subcommands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    listing = add_command(
        subcommands, "list", "show the models, or one model's shocks, parameters and variables", _list
    )
    listing.add_argument("model", nargs="?", metavar="MODEL", help="the model to describe")
    listing.add_argument("--variant", help="a reading or parameter set other than the default")
    listing.add_argument("--equations", action="store_true", help="show the model's equations instead")

    replicate = add_command(subcommands, "replicate", "print a paper's figures beside the computed ones", _replicate)
    replicate.add_argument("model", metavar="MODEL", help=MODEL_HELP)
    add_output(replicate, "DIR", "also write DIR/results.h5 and DIR/report.html")

    run = add_command(subcommands, "run", "solve the shocks and parameter changes of a TOML file", _run)
    run.add_argument("scenario", type=Path, metavar="SCENARIO.toml")
    add_output(run, "FILE.h5", "store the result for `olg export` and `olg report`")

    export = add_command(subcommands, "export", "write a model or a scenario as a Dynare model file", _export)
    export.add_argument("source", metavar="MODEL|SCENARIO.toml")
    export.add_argument("--variant", help="a reading or parameter set other than the default")
    add_output(export, "FILE.mod", "default: standard output")

    cycle_estimation.register(subcommands)


def _list(arguments: argparse.Namespace) -> None:
    from business_cycle.printing import equations_text, model_text, models_text

    if arguments.model is None:
        if arguments.variant or arguments.equations:
            raise InputError("--variant and --equations need a model, as in: olg cycle list rems --equations")
        print(models_text())
    else:
        describe = equations_text if arguments.equations else model_text
        print(describe(cycle.load_model(arguments.model, arguments.variant)))


def _replicate(arguments: argparse.Namespace) -> None:
    from business_cycle.printing import replication_text

    if arguments.out:
        results, report = results_and_report(arguments.out, arguments.force)
    replication = cycle.replicate(arguments.model)
    if arguments.out:
        cycle.save_replication(replication, results, arguments.force)
        cycle.report_page(results).write(report, arguments.force)
    print(replication_text(replication))
    if arguments.out:
        print(f"Wrote {results} and {report}.", file=sys.stderr)


def _run(arguments: argparse.Namespace) -> None:
    from business_cycle.printing import result_text

    if arguments.out:
        require_hdf5_name(arguments.out)
        require_free(arguments.out, arguments.force)
    result = cycle.run_scenario(cycle.read_scenario(arguments.scenario))
    if arguments.out:
        cycle.save_result(result, arguments.out, arguments.force)
    print(result_text(result))
    if arguments.out:
        print(f"Wrote {arguments.out}.", file=sys.stderr)


def _export(arguments: argparse.Namespace) -> None:
    source = Path(arguments.source)
    if source.suffix.lower() in HDF5_SUFFIXES:
        raise InputError(f"This command writes Dynare files. For a table of results, use: olg export {source}")
    if names_a_file(arguments.source, arguments.variant):
        scenario = cycle.read_scenario(source)
    else:
        scenario = cycle.Scenario(cycle.load_model(arguments.source, arguments.variant))
    if arguments.out:
        cycle.write_dynare(scenario, arguments.out, arguments.force)
        print(f"Wrote {arguments.out}.", file=sys.stderr)
    else:
        print(cycle.dynare_text(scenario), end="")
