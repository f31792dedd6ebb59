"""The commands that read results: report, export and compare."""

import argparse
from pathlib import Path
from typing import Any


def register(commands: Any) -> None:
    export = commands.add_parser("export", help="write stored results as CSV, xlsx or LaTeX")
    export.add_argument("file", type=Path, metavar="FILE.h5")
    export.add_argument("--out", type=Path, required=True, metavar="FILE", help="ending in .csv, .xlsx or .tex")
    export.add_argument("--table", metavar="NAME", help="another table than the main one, such as welfare or profiles")
    _add_choices(export, "default: all; in LaTeX, a few")
    export.add_argument("--force", action="store_true", help="replace existing output")
    export.set_defaults(handler=_export)


def _add_choices(parser: argparse.ArgumentParser, default: str) -> None:
    several: dict[str, Any] = {"action": "extend", "nargs": "+", "default": []}
    parser.add_argument("--run", "--runs", dest="runs", metavar="NAME", help="default: all", **several)
    parser.add_argument("--years", metavar="YEAR", help=f"2030, 2030-2050 or 2030-2100:10; {default}", **several)
    parser.add_argument("--variables", metavar="NAME", help=f"such as debt_to_gdp; {default}", **several)


def _choices(arguments: argparse.Namespace) -> dict[str, Any]:
    variables = [name for text in arguments.variables for name in text.split(",") if name]
    return {"years": arguments.years, "variables": variables}


def _export(arguments: argparse.Namespace) -> None:
    from experiments.exporting import export

    choices = _choices(arguments) | {"runs": arguments.runs, "table": arguments.table}
    print(f"Wrote {export(arguments.file, arguments.out, overwrite=arguments.force, **choices)}")
