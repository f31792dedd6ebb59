"""`olg check` and `olg validate`: whether a result is an equilibrium, and whether the economies match the data."""

import argparse
from pathlib import Path
from typing import Any

import experiments
from experiments.cli.shared import add_command, add_no_cache, add_output, print_table
from olg_support.errors import SolveError
from olg_support.output import require_free


def register(commands: Any) -> None:
    check = add_command(commands, "check", "recompute every equilibrium condition from a result file", _check)
    check.add_argument("file", type=Path, metavar="FILE.h5", help="a stored result; a scenario is solved first")

    summary = "set the built-in economies beside their data and the official projections"
    validate = add_command(
        commands, "validate", summary, _validate, "It writes a page, and the table as CSV beside it."
    )
    validate.add_argument("economies", nargs="*", metavar="ECONOMY", help="such as spain-2024; default: all")
    add_output(
        validate, "FILE.html", "or a folder for validation.html; default: %(default)s", default=Path("validation.html")
    )
    add_no_cache(check, validate)


def _check(arguments: argparse.Namespace) -> None:
    from olg.check import check_equilibrium

    path = arguments.file
    if path.suffix.lower() == ".toml" or not (path.suffix or path.exists()):
        result = experiments.run(str(path))
        results = {result.name: result}
    else:
        from olg.results.storage import load_results

        results = load_results(path)
    failed = []
    for name, result in results.items():
        table = check_equilibrium(result)
        failed += [] if table["passed"].all() else [name]
        print_table(table.assign(passed=table["passed"].map({True: "yes", False: "NO"})), name, ".1e")
    if failed:
        raise SolveError(f"Not an equilibrium: {', '.join(failed)}.")
    print("Every condition holds.")


def _validate(arguments: argparse.Namespace) -> None:
    from experiments.report.validation import tables, validation_page
    from olg_support.table_output import write_tables

    out = arguments.out if arguments.out.suffix.lower() in (".html", ".csv") else arguments.out / "validation.html"
    page, listing = (require_free(out.with_suffix(suffix), arguments.force) for suffix in (".html", ".csv"))
    table = experiments.validate(arguments.economies, progress=True)
    write_tables({"validation": table}, listing, arguments.force)
    validation_page(table).write(page, arguments.force)
    for title, frame in tables(table):
        print_table(frame, title)
    print(f"Wrote {page} and {listing}")
