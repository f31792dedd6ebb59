"""`olg cycle`: the quarterly models."""

import argparse
import sys
from pathlib import Path
from typing import Any

from experiments.cli import cycle_estimation
from olg_support.errors import InputError
from olg_support.formats import HDF5_SUFFIXES, require_hdf5_name
from olg_support.output import require_free

MODEL_HELP = "a model's name, such as matching or rems; `olg cycle list` shows them all"


def register(commands: Any) -> None:
    about = "solve the quarterly models of Spain's business cycle"
    parser = commands.add_parser("cycle", help=about, description=f"{about[0].upper()}{about[1:]}.")
    subcommands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    listing = subcommands.add_parser("list", help="show the models, or one model's shocks, parameters and variables")
    listing.add_argument("model", nargs="?", metavar="MODEL", help="the model to describe")
    listing.add_argument("--variant", help="a reading or parameter set other than the default")
    listing.add_argument("--equations", action="store_true", help="show the model's equations instead")
    listing.set_defaults(handler=_list)

    replicate = subcommands.add_parser("replicate", help="print a paper's figures beside the computed ones")
    replicate.add_argument("model", metavar="MODEL", help=MODEL_HELP)
    replicate.add_argument("--out", type=Path, metavar="DIR", help="also write DIR/results.h5 and DIR/report.html")
    replicate.set_defaults(handler=_replicate)

    run = subcommands.add_parser("run", help="solve the shocks and parameter changes of a TOML file")
    run.add_argument("scenario", type=Path, metavar="SCENARIO.toml")
    run.add_argument("--out", type=Path, metavar="FILE.h5", help="store the result for `olg export` and `olg report`")
    run.set_defaults(handler=_run)

    export = subcommands.add_parser("export", help="write a model or a scenario as a Dynare model file")
    export.add_argument("source", metavar="MODEL|SCENARIO.toml")
    export.add_argument("--variant", help="a reading or parameter set other than the default")
    export.add_argument("--out", type=Path, metavar="FILE.mod", help="default: standard output")
    export.set_defaults(handler=_export)

    cycle_estimation.register(subcommands)

    for writer in (replicate, run, export):
        writer.add_argument("--force", action="store_true", help="replace existing output")


def _list(arguments: argparse.Namespace) -> None:
    from business_cycle import load_model
    from business_cycle.printing import equations_text, model_text, models_text

    if arguments.model is None:
        if arguments.variant or arguments.equations:
            raise InputError("--variant and --equations need a model, as in: olg cycle list rems --equations")
        print(models_text())
    else:
        describe = equations_text if arguments.equations else model_text
        print(describe(load_model(arguments.model, arguments.variant)))


def _replicate(arguments: argparse.Namespace) -> None:
    from business_cycle import replicate, report_page, save_replication
    from business_cycle.printing import replication_text

    if arguments.out:
        if arguments.out.exists() and not arguments.out.is_dir():
            raise InputError(f"{arguments.out} is a file. Give --out a folder.")
        results, report = (
            require_free(arguments.out / name, arguments.force) for name in ("results.h5", "report.html")
        )
    replication = replicate(arguments.model)
    if arguments.out:
        save_replication(replication, results, arguments.force)
        report_page(results).write(report, arguments.force)
    print(replication_text(replication))
    if arguments.out:
        print(f"Wrote {results} and {report}.", file=sys.stderr)


def _run(arguments: argparse.Namespace) -> None:
    from business_cycle import read_scenario, run_scenario, save_result
    from business_cycle.printing import result_text

    if arguments.out:
        require_hdf5_name(arguments.out)
        require_free(arguments.out, arguments.force)
    result = run_scenario(read_scenario(arguments.scenario))
    if arguments.out:
        save_result(result, arguments.out, arguments.force)
    print(result_text(result))
    if arguments.out:
        print(f"Wrote {arguments.out}.", file=sys.stderr)


def _export(arguments: argparse.Namespace) -> None:
    from business_cycle import Scenario, dynare_text, load_model, read_scenario, write_dynare

    source = Path(arguments.source)
    if source.suffix.lower() in HDF5_SUFFIXES:
        raise InputError(f"This command writes Dynare files. For a table of results, use: olg export {source}")
    if source.suffix:
        if arguments.variant:
            raise InputError(f'--variant is for a model\'s name. In {source}, write variant = "{arguments.variant}".')
        scenario = read_scenario(source)
    else:
        scenario = Scenario(load_model(arguments.source, arguments.variant))
    if arguments.out:
        write_dynare(scenario, arguments.out, arguments.force)
        print(f"Wrote {arguments.out}.", file=sys.stderr)
    else:
        print(dynare_text(scenario), end="")
