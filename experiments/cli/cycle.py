"""`olg cycle`: the quarterly models."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

import business_cycle as cycle
from experiments.cli import cycle_estimation
from experiments.cli.shared import add_command, add_output, file_stem, names_a_file, results_and_report
from olg_support.errors import InputError
from olg_support.formats import HDF5_SUFFIXES, require_hdf5_name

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

    more = "A model's name, or a file without news, gives moments and impulse responses."
    run = add_command(subcommands, "run", "solve a model or a scenario, and store the result", _run, more)
    run.add_argument("scenario", metavar="MODEL|SCENARIO.toml", help="matching, rems, medea or a TOML file")
    run.add_argument("--variant", help="a reading or parameter set other than the default")
    add_output(run, "FILE.h5", "default: the scenario's name, with a number if that file holds something else")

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


def _scenario(source: str, variant: str | None) -> "cycle.Scenario":
    """A file needs no suffix, and comes before a model of the same name."""
    is_file = Path(source).name != source or (os.path.lexists(source) and not Path(source).is_dir())
    if names_a_file(source, variant) or is_file:
        if variant:
            raise InputError(f'{source} is a file, so leave out --variant and write variant = "{variant}" in it.')
        return cycle.read_scenario(Path(source))
    model = cycle.load_model(source, variant)
    return cycle.Scenario(model, name=f"{model.name}-{model.variant}" if variant else model.name)


def _store_unasked(result: "cycle.Result", overwrite: bool) -> str:
    """A run without --out never fails for want of a file, since scripts repeat it and run it in read-only folders."""
    from business_cycle.storage import save_unasked

    stem = file_stem(result.name, 100) or "run"
    try:
        path, is_new = save_unasked(result, stem, overwrite)
    except (OSError, ValueError) as error:
        return f"Warning: the result is not stored. {error} Name another file with --out."
    if not is_new:
        return f"{path} already holds this result."
    if path.stem != stem:
        return f"Wrote {path}, since {stem}.h5 holds something else. To replace that file, use --force."
    return f"Wrote {path}."


def _run(arguments: argparse.Namespace) -> None:
    from business_cycle.printing import result_text
    from business_cycle.storage import holds

    out = arguments.out
    if out:
        require_hdf5_name(out)
    result = cycle.run_scenario(_scenario(arguments.scenario, arguments.variant))
    if not out:
        outcome = _store_unasked(result, arguments.force)
    elif not arguments.force and holds(out, result, unasked_only=True):  # A first look without --out took the name.
        outcome = f"{out} already holds this result."
    else:
        cycle.save_result(result, out, arguments.force)
        outcome = f"Wrote {out}."
    print(result_text(result), flush=True)
    print(outcome, file=sys.stderr)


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
