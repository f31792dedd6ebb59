"""`olg check`: recompute the equilibrium conditions of a stored result."""

import argparse
from pathlib import Path
from typing import Any

from experiments.cli.printing import print_table
from olg_support.errors import SolveError


def register(commands: Any) -> None:
    check = commands.add_parser("check", help="recompute every equilibrium condition from a result file")
    check.add_argument("file", type=Path, metavar="FILE.h5", help="a stored result; a scenario is solved first")
    check.set_defaults(handler=_check)


def _check(arguments: argparse.Namespace) -> None:
    from olg.check import check_equilibrium

    path = arguments.file
    if path.suffix.lower() == ".toml" or not (path.suffix or path.exists()):
        from experiments.running import run

        result = run(str(path))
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
