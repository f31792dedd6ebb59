"""The commands that solve many scenarios: sweep, draws and decompose."""

import argparse
import re
import sys
import textwrap
import tomllib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import experiments
from experiments.cli.shared import (
    SCENARIO_HELP,
    add_command,
    add_no_cache,
    add_output,
    file_stem,
    print_table,
    variable_names,
)
from olg_support.errors import InputError
from olg_support.formats import FIGURE_SUFFIXES, in_words
from olg_support.output import require_free

if TYPE_CHECKING:
    from experiments.batch.storage import Batch

_DRAWN = ("fertility", "mortality", "migration")
_VALUES = "KEY=1,2,3 for a list, KEY=LOW:HIGH:COUNT for even steps, or KEY=LOW:HIGH with --samples"


def register(commands: Any) -> None:
    def add(name: str, table: str, summary: str, handler: Callable[[argparse.Namespace], int]) -> Any:
        more = f"Flags override the scenario's [{table}] table. Repeat an interrupted command to resume it."
        return add_command(commands, name, summary, handler, more)

    sweep = add("sweep", "sweep", "solve a grid or a Sobol sample of parameters, targets or paths", _sweep)
    about = f"{_VALUES}. Keys are such as parameters.risk_aversion or news.2030.scale.immigration. Repeatable"
    sweep.add_argument("--vary", action="append", metavar="KEY=VALUES", help=about)
    sweep.add_argument("--samples", type=int, metavar="N", help="take N Sobol points, best a power of 2, not the grid")
    about = "calibrate each point's economy again; default: yes"
    sweep.add_argument("--recalibrate", action=argparse.BooleanOptionalAction, help=about)
    sweep.add_argument("--year", type=int, help="of the tables and the figure; default: 2050")

    draws = add("draws", "uncertainty", "solve random demographic futures and draw their fan charts", _draws)
    draws.add_argument("--draws", type=int, metavar="N", help="default: 500")
    draws.add_argument("--from", dest="start", type=int, metavar="YEAR", help="default: the year after the last news")
    for name in _DRAWN:
        draws.add_argument(f"--{name}", type=float, metavar="SD", help="long-run spread of its log; 0 turns it off")
        draws.add_argument(f"--{name}-persistence", type=float, metavar="RHO", help="correlation from year to year")
    draws.add_argument(
        "--diagnose", type=flag_value, metavar="N", help="stalled draws to try in steps, or all; default: 3"
    )
    for parser in (sweep, draws):
        parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
        parser.add_argument("--seed", type=int, metavar="N", help="default: 0")
        about = "aggregates to store, or all; the figure shows the first few. Default: twelve main ones"
        parser.add_argument("--variables", action="extend", nargs="+", metavar="NAME", help=about)

    decompose = add("decompose", "decompose", "split a result among groups of news by Shapley shares", _decompose)
    about = f"{SCENARIO_HELP}; default: transitory-rates, for the fall in foreign assets by 2008"
    decompose.add_argument("scenario", nargs="?", default="transitory-rates", metavar="SCENARIO", help=about)
    decompose.add_argument("--variable", metavar="NAME", help="default: foreign_assets_to_gdp")
    decompose.add_argument("--year", type=int, help="default: the tenth year of the groups' news")
    decompose.add_argument("--since", type=int, metavar="YEAR", help="default: the year before that news")
    decompose.add_argument("--group", dest="groups", action="append", metavar="NAME", help="repeatable; default: all")
    decompose.add_argument("--closure", metavar="KIND", help="close every coalition's budget by constant-debt or rule")
    decompose.add_argument("--instrument", metavar="NAME", help="close every coalition's budget with this instrument")

    for parser in (sweep, draws, decompose):
        add_output(parser, "FILE.h5", "default: the scenario's and command's names")
        figure = parser.add_mutually_exclusive_group()
        about = f"{in_words(FIGURE_SUFFIXES)}; default: FILE.png"
        figure.add_argument("--figure", type=Path, metavar="FILE", help=about)
        figure.add_argument("--no-figure", action="store_true", help="write only the HDF5 file")
        parser.add_argument("--workers", type=int, metavar="N", help="local processes; default: up to one a core")
        parser.add_argument("--scheduler", metavar="ADDRESS", help="solve on the Dask cluster at this address")
        add_no_cache(parser)


def flag_value(text: str) -> Any:
    """A number if it is one, and else text."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return {"true": True, "false": False}.get(text.strip(), text.strip())


def varied_keys(flags: list[str]) -> dict[str, Any]:
    vary: dict[str, Any] = {}
    for flag in flags:
        key, _, written = (part.strip() for part in flag.partition("="))
        ends, malformed = written.split(":"), InputError(f"--vary {flag}: write {_VALUES}.")
        if key in vary:
            raise InputError(f"--vary gives {key} twice. Put all its values in one list.")
        if written.startswith(("[", "{")):
            try:
                vary[key] = tomllib.loads(f"values = {written}")["values"]
            except (tomllib.TOMLDecodeError, RecursionError):
                raise malformed from None
        elif len(ends) > 3 or not all(part.strip() for part in re.split("[:,]", written)):
            raise malformed
        elif len(ends) > 1:
            vary[key] = dict(zip(("low", "high", "count"), map(flag_value, ends), strict=False))
        else:
            vary[key] = [flag_value(part) for part in written.split(",")]
    return vary


def _sweep(arguments: argparse.Namespace) -> int:
    options = {name: getattr(arguments, name) for name in ("samples", "seed", "recalibrate", "year")}
    vary = varied_keys(arguments.vary) if arguments.vary else None
    return _run(arguments, experiments.sweep, vary=vary, variables=variable_names(arguments), **options)


def _draws(arguments: argparse.Namespace) -> int:
    spreads = {key: getattr(arguments, key) for name in _DRAWN for key in (name, f"{name}_persistence")}
    options = {name: getattr(arguments, name) for name in ("seed", "start", "diagnose")}
    options |= {"count": arguments.draws, "uncertainty": spreads, "variables": variable_names(arguments)}
    return _run(arguments, experiments.draws, **options)


def _decompose(arguments: argparse.Namespace) -> int:
    closure = {key: it for key, it in (("kind", arguments.closure), ("instrument", arguments.instrument)) if it}
    options = {name: getattr(arguments, name) for name in ("variable", "year", "since", "groups")}
    return _run(arguments, experiments.decompose, closure=closure or None, **options)


def _run(arguments: argparse.Namespace, solve: Callable[..., "Batch"], **options: Any) -> int:
    from experiments.batch.labels import readable_labels

    scenario = experiments.load_scenario(arguments.scenario)
    stem = file_stem(scenario.name, 50) or "scenario"
    out = require_free(arguments.out or Path(f"{stem}-{arguments.command}.h5"), overwrite=True)
    figure = None if arguments.no_figure else arguments.figure or out.with_suffix(".png")
    options |= {"workers": arguments.workers, "scheduler": arguments.scheduler}
    batch = solve(scenario, out=out, figure=figure, overwrite=arguments.force, progress=True, **options)
    batch.labels = readable_labels(batch)
    for title, table in batch.summary_tables().items():
        print_table(table, title, f".{batch.summary_decimals()}f")
    for note in batch.notes():
        print(textwrap.fill(note, 100, break_on_hyphens=False), end="\n\n")
    print(f"Wrote {out} and {figure}" if figure and batch.solved else f"Wrote {out}")
    if not batch.solved:
        print(f"No point solved. The first: {batch.diagnosis(1)}", file=sys.stderr)
    return 0 if batch.solved else 3
