"""What several commands declare, check and print alike."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from olg_support.errors import InputError
from olg_support.output import require_free

if TYPE_CHECKING:
    import pandas as pd

SCENARIO_HELP = "a built-in name (see `olg list`) or a TOML file"
Handler = Callable[[argparse.Namespace], int | None]


def add_command(
    commands: Any, name: str, summary: str, handler: Handler | None, more: str = ""
) -> argparse.ArgumentParser:
    """`summary` is the command's line in the list of commands. Its own help page adds `more`."""
    parser = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}. {more}")
    parser.set_defaults(handler=handler, command=name)
    return parser


def add_output(parser: argparse.ArgumentParser, metavar: str, about: str, **options: Any) -> None:
    parser.add_argument("--out", type=Path, metavar=metavar, help=about, **options)
    parser.add_argument("--force", action="store_true", help="replace existing output")


def add_no_cache(*parsers: argparse.ArgumentParser) -> None:
    for parser in parsers:
        parser.add_argument("--no-cache", action="store_true", help="calibrate afresh, and keep no economy on disk")


def variable_names(arguments: argparse.Namespace) -> list[str] | None:
    """Those of --variables, which spaces or commas may separate."""
    return arguments.variables and [name for given in arguments.variables for name in given.split(",") if name]


def file_stem(scenario_name: str, longest: int) -> str:
    return re.sub(r"[^\w.-]+", "-", scenario_name).strip("-.")[:longest]


def results_and_report(folder: Path, overwrite: bool) -> tuple[Path, Path]:
    """The two files that a command writes to a folder, checked before any work is done."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --out a folder.")
    return require_free(folder / "results.h5", overwrite), require_free(folder / "report.html", overwrite)


def names_a_file(source: str, variant: str | None) -> bool:
    """Whether a quarterly model is given by a file, which states its own variant, or else by its name."""
    if Path(source).suffix and variant:
        raise InputError(f'--variant is for a model\'s name. In {source}, write variant = "{variant}".')
    return bool(Path(source).suffix)


def print_table(table: "pd.DataFrame", title: str, number_format: str = ".2f") -> None:
    from olg_support.table_text import titled_table

    print(titled_table(table, title, number_format), end="\n\n")
