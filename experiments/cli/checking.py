"""`olg check`: recompute the equilibrium conditions of a stored result."""

import argparse
from pathlib import Path
from typing import Any

import experiments
from experiments.cli.shared import add_command, print_table
from olg_support.errors import SolveError


def register(commands: Any) -> None:
    check = add_command(commands, "check", "recompute every equilibrium condition from a result file", _check)
    check.add_argument("file", type=Path, metavar="FILE.h5", help="a stored result; a scenario is solved first")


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
