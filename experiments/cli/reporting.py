"""The commands that read results: report, export and compare."""

import argparse
import sys
from pathlib import Path
from typing import Any

import experiments
from experiments.cli.shared import add_command, add_no_cache, add_output, variable_names
from olg_support.errors import InputError
from olg_support.formats import TABLE_SUFFIXES, in_words, require_suffix
from olg_support.output import require_free

_SEVERAL: dict[str, Any] = {"action": "extend", "nargs": "+", "default": []}


def register(commands: Any) -> None:
    report = add_command(commands, "report", "write one self-contained HTML page from stored results", _report)
    report.add_argument("file", type=Path, metavar="FILE.h5")
    add_output(report, "FILE.html", "default: beside FILE.h5, with its name")
    report.add_argument("--figures", type=Path, metavar="DIR", help="also save each figure in this folder")
    report.add_argument("--formats", metavar="png,svg,pdf", help="of the saved figures; default: png")
    about = "describe these runs; default: those that no other extends"
    report.add_argument("--run", "--runs", dest="runs", metavar="NAME", help=about, **_SEVERAL)

    compare = add_command(commands, "compare", "print runs side by side, with their differences", _compare)
    compare.add_argument("sources", nargs="+", metavar="SOURCE", help="a FILE.h5, or a scenario to solve now")
    compare.add_argument("--reference", metavar="NAME", help="default: the first run named, or else a parent")
    _add_choices(compare, "default: a few")
    add_output(compare, "FILE", f"also write a {in_words(TABLE_SUFFIXES)} file")
    add_no_cache(compare)

    export = add_command(commands, "export", "write stored results as CSV, xlsx or LaTeX", _export)
    export.add_argument("file", type=Path, metavar="FILE.h5")
    add_output(export, "FILE", f"ending in {in_words(TABLE_SUFFIXES)}", required=True)
    export.add_argument("--table", metavar="NAME", help="another table than the main one, such as welfare or profiles")
    _add_choices(export, "default: all; in LaTeX, a few")


def _add_choices(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument("--run", "--runs", dest="runs", metavar="NAME", help="default: all", **_SEVERAL)
    parser.add_argument("--years", metavar="YEAR", help=f"2030, 2030-2050 or 2030-2100:10; {default}", **_SEVERAL)
    parser.add_argument("--variables", metavar="NAME", help=f"such as debt_to_gdp; {default}", **_SEVERAL)


def _choices(arguments: argparse.Namespace) -> dict[str, Any]:
    return {"runs": arguments.runs, "years": arguments.years, "variables": variable_names(arguments)}


def _export(arguments: argparse.Namespace) -> None:
    choices = _choices(arguments) | {"table": arguments.table}
    print(f"Wrote {experiments.export(arguments.file, arguments.out, overwrite=arguments.force, **choices)}")


def _report(arguments: argparse.Namespace) -> None:
    from olg_support.page import require_figure_formats

    if arguments.formats and not arguments.figures:
        raise InputError("--formats applies to saved figures. Name their folder with --figures DIR.")
    formats = (arguments.formats or "").lower().replace(",", " ").split() or ["png"]
    require_figure_formats(formats)
    if not arguments.file.name:
        raise InputError(f"{arguments.file} is a folder. Give a result file, such as results.h5.")
    out = arguments.out or arguments.file.with_suffix(".html")
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out}: a report is a web page, so end its name with .html. A browser can print it to PDF.")
    require_free(out, arguments.force)
    page = experiments.report_page(arguments.file, arguments.runs)
    if arguments.figures:
        saved = page.save_figures(arguments.figures, formats, arguments.force)
        print(f"Wrote {len(saved)} files to {arguments.figures}")
    print(f"Wrote {page.write(out, arguments.force)}")


def _compare(arguments: argparse.Namespace) -> None:
    if arguments.out:
        require_suffix(require_free(arguments.out, arguments.force), TABLE_SUFFIXES)
    choices = _choices(arguments) | {"reference": arguments.reference}
    comparison = experiments.compare(*arguments.sources, progress=True, **choices)
    written = comparison.write(arguments.out, arguments.force) if arguments.out else None
    for warning in comparison.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(comparison, end="\n\n")
    if written:
        print(f"Wrote {written}")
