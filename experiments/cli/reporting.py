"""The commands that read results: report, export and compare."""

import argparse
import sys
from pathlib import Path
from typing import Any

from olg_support.errors import InputError
from olg_support.formats import TABLE_SUFFIXES, require_suffix
from olg_support.output import require_free

_SEVERAL: dict[str, Any] = {"action": "extend", "nargs": "+", "default": []}


def register(commands: Any) -> None:
    report = commands.add_parser("report", help="write one self-contained HTML page from stored results")
    report.add_argument("file", type=Path, metavar="FILE.h5")
    report.add_argument("--out", type=Path, metavar="FILE.html", help="default: beside FILE.h5, with its name")
    report.add_argument("--figures", type=Path, metavar="DIR", help="also save each figure in this folder")
    report.add_argument("--formats", metavar="png,svg,pdf", help="of the saved figures; default: png")
    about = "describe these runs; default: those that no other extends"
    report.add_argument("--run", "--runs", dest="runs", metavar="NAME", help=about, **_SEVERAL)
    report.set_defaults(handler=_report)

    compare = commands.add_parser("compare", help="print runs side by side, with their differences")
    compare.add_argument("sources", nargs="+", metavar="SOURCE", help="a FILE.h5, or a scenario to solve now")
    compare.add_argument("--reference", metavar="NAME", help="default: the first run named, or else a parent")
    _add_choices(compare, "default: a few")
    compare.add_argument("--out", type=Path, metavar="FILE", help="also write a .csv, .xlsx or .tex file")
    compare.set_defaults(handler=_compare)

    export = commands.add_parser("export", help="write stored results as CSV, xlsx or LaTeX")
    export.add_argument("file", type=Path, metavar="FILE.h5")
    export.add_argument("--out", type=Path, required=True, metavar="FILE", help="ending in .csv, .xlsx or .tex")
    export.add_argument("--table", metavar="NAME", help="another table than the main one, such as welfare or profiles")
    _add_choices(export, "default: all; in LaTeX, a few")
    export.set_defaults(handler=_export)
    for writer in (report, compare, export):
        writer.add_argument("--force", action="store_true", help="replace existing output")


def _add_choices(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument("--run", "--runs", dest="runs", metavar="NAME", help="default: all", **_SEVERAL)
    parser.add_argument("--years", metavar="YEAR", help=f"2030, 2030-2050 or 2030-2100:10; {default}", **_SEVERAL)
    parser.add_argument("--variables", metavar="NAME", help=f"such as debt_to_gdp; {default}", **_SEVERAL)


def _choices(arguments: argparse.Namespace) -> dict[str, Any]:
    variables = [name for text in arguments.variables for name in text.split(",") if name]
    return {"runs": arguments.runs, "years": arguments.years, "variables": variables}


def _export(arguments: argparse.Namespace) -> None:
    from experiments.exporting import export

    choices = _choices(arguments) | {"table": arguments.table}
    print(f"Wrote {export(arguments.file, arguments.out, overwrite=arguments.force, **choices)}")


def _report(arguments: argparse.Namespace) -> None:
    from experiments.report import report_page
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
    page = report_page(arguments.file, arguments.runs)
    if arguments.figures:
        saved = page.save_figures(arguments.figures, formats, arguments.force)
        print(f"Wrote {len(saved)} files to {arguments.figures}")
    print(f"Wrote {page.write(out, arguments.force)}")


def _compare(arguments: argparse.Namespace) -> None:
    from experiments.comparing import compare

    if arguments.out:
        require_suffix(require_free(arguments.out, arguments.force), TABLE_SUFFIXES)
    comparison = compare(*arguments.sources, reference=arguments.reference, progress=True, **_choices(arguments))
    written = comparison.write(arguments.out, arguments.force) if arguments.out else None
    for warning in comparison.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(comparison, end="\n\n")
    if written:
        print(f"Wrote {written}")
