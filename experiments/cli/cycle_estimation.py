"""`olg cycle estimate`, and the commands that work from an estimate."""

import argparse
import sys
import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import business_cycle
from business_cycle import estimation
from experiments.cli.shared import add_command, add_output, names_a_file
from olg_support.errors import InputError
from olg_support.formats import FIGURE_SUFFIXES, TABLE_SUFFIXES, in_words, require_hdf5_name, require_suffix
from olg_support.output import require_free, write_bytes

if TYPE_CHECKING:
    import pandas as pd


def _add_specification(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL|SPECIFICATION.toml", help="medea, or a file of priors and observables")
    parser.add_argument("--variant", help="a regime or parameter set other than the default")


def _add_data(parser: argparse.ArgumentParser) -> None:
    _add_specification(parser)
    parser.add_argument("data", type=Path, metavar="DATA", help="a CSV or xlsx file with a row for each quarter")
    group = parser.add_argument_group("reading the data")
    group.add_argument("--start", metavar="QUARTER", help="first quarter of the sample, such as 1986Q1")
    group.add_argument("--end", metavar="QUARTER", help="last quarter of the sample")
    add_list = partial(group.add_argument, action="append", default=[])
    add_list("--column", metavar="SERIES=HEADER", help="read a series, or date, from this column")
    about = "remove an observable's seasonal pattern, up to that quarter if one is given"
    add_list("--deseasonalise", metavar="SERIES[=QUARTER]", help=about)
    group.add_argument("--sheet", help="the sheet of a workbook")
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, if it is ambiguous")
    group.add_argument("--encoding", help="the text encoding, if it is neither Unicode nor Western European")


def _add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, metavar="N", help="processes (default: one for each core)")
    parser.add_argument(
        "--checkpoint-seconds", type=float, default=30.0, metavar="S", help="time between checkpoints (default: 30)"
    )


def _analysis(subcommands: Any, name: str, about: str, view: str = "", banded: bool = True) -> argparse.ArgumentParser:
    """A command that shows one of `views`, by default that of its own name. Its options are the view's arguments."""
    parser = add_command(subcommands, name, about, partial(_present, view or name))
    parser.add_argument("estimate", type=Path, metavar="ESTIMATE.h5")
    parser.add_argument("--draws", type=int, default=500, metavar="N", help="posterior draws to use (default: 500)")
    if banded:
        parser.add_argument("--level", type=float, default=0.9, help="probability inside the bands (default: 0.9)")
    about = f"write every quarter to {in_words(TABLE_SUFFIXES)}, or a figure to {in_words(FIGURE_SUFFIXES)}"
    add_output(parser, "FILE", about)
    return parser


def register(subcommands: Any) -> None:
    estimate = add_command(subcommands, "estimate", "estimate a model on quarterly data by Bayesian methods", _estimate)
    _add_data(estimate)
    for flag, default, about in (
        ("--chains", 4, "number of chains"),
        ("--warmup", 50_000, "adaptive steps of each chain, which are discarded"),
        ("--draws", 100_000, "steps of each chain after the warm-up"),
        ("--thin", 0, "keep every N-th draw; 0 keeps about 2,500 a chain"),
        ("--searches", 4, "starts of the mode search"),
        ("--seed", 0, "seed of the searches and chains"),
    ):
        estimate.add_argument(flag, type=int, default=default, metavar="N", help=f"{about} (default: {default})")
    _add_workers(estimate)
    add_output(estimate, "ESTIMATE.h5", "the estimate, which is also its checkpoint", required=True)

    resume = add_command(subcommands, "resume", "continue an interrupted estimation, or lengthen its chains", _resume)
    resume.add_argument("estimate", type=Path, metavar="ESTIMATE.h5")
    resume.add_argument("--draws", type=int, metavar="N", help="a new total of draws for each chain")
    resume.add_argument("--warmup", type=int, metavar="N", help="a new length for a warm-up that has not ended")
    _add_workers(resume)

    posterior = add_command(subcommands, "posterior", "print an estimate and its convergence diagnostics", _posterior)
    posterior.add_argument("estimate", type=Path, metavar="ESTIMATE.h5")
    posterior.add_argument("--paper", action="store_true", help="also set it beside the paper's tables")

    observables = add_command(
        subcommands, "observables", "show the series that a data file gives a model", _observables
    )
    _add_data(observables)
    sample = add_command(subcommands, "simulate-data", "draw an artificial sample of a model's observables", _simulate)
    _add_specification(sample)
    sample.add_argument("--quarters", type=int, default=88, metavar="N", help="length of the sample (default: 88)")
    sample.add_argument("--seed", type=int, default=0, metavar="N")
    for parser in (observables, sample):
        add_output(parser, "FILE.csv", f"a {in_words(TABLE_SUFFIXES)} file (default: CSV on standard output)")

    _analysis(subcommands, "shocks", "the smoothed shocks of an estimate", banded=False)
    decompose = _analysis(subcommands, "decompose", "split an observed series by shock", "decomposition", banded=False)
    decompose.add_argument("--series", help="default: the first observable, which for medea is GDP growth")
    decompose.add_argument("--by-shock", action="store_true", help="do not gather shocks into groups")
    decompose.add_argument("--period", action="append", metavar="START:END", help="print the mean over these quarters")
    other = _analysis(subcommands, "counterfactual", "the sample, had one shock been different")
    other.add_argument("shock", metavar="SHOCK")
    other.add_argument("--scale", type=float, default=1.0, help="multiply its innovations; 0 removes them")
    other.add_argument("--shift", type=float, default=0.0, help="add this to its innovations, or to --series")
    other.add_argument("--series", help="choose the innovations that move this observable by --shift")
    other.add_argument("--start", metavar="QUARTER", help="first quarter that differs")
    other.add_argument("--end", metavar="QUARTER", help="last quarter that differs")
    forecast = _analysis(subcommands, "forecast", "forecast the observed series, with bands")
    forecast.add_argument("--quarters", type=int, default=12, metavar="N", help="default: 12")
    forecast.add_argument("--seed", type=int, default=0, metavar="N")
    responses = _analysis(subcommands, "responses", "impulse responses with posterior bands")
    responses.add_argument("shock", metavar="SHOCK")
    responses.add_argument(
        "--show", dest="variables", nargs="+", default=[], metavar="VARIABLE", help="default: the observed series"
    )
    responses.add_argument("--quarters", type=int, default=20, metavar="N", help="default: 20")


def _specification(arguments: argparse.Namespace) -> "estimation.Specification":
    if names_a_file(arguments.model, arguments.variant):
        return estimation.read_specification(arguments.model)
    return estimation.load_specification(arguments.model, arguments.variant)


def _pairs(flag: str, entries: list[str], value_needed: bool) -> dict[str, str]:
    pairs = {}
    for entry in entries:
        name, _, value = (part.strip() for part in entry.partition("="))
        if name in pairs or (value_needed and not value):
            raise InputError(f'{flag} "{entry}": name each series once, as SERIES=VALUE.')
        pairs[name] = value
    return pairs


def _read(arguments: argparse.Namespace) -> tuple["estimation.Specification", "pd.DataFrame", list[str]]:
    """The specification, the data, and notes on what was done to them."""
    from business_cycle.estimation.seasonality import seasonality_warning

    specification = _specification(arguments)
    adjusted = _pairs("--deseasonalise", arguments.deseasonalise, value_needed=False)
    options = {name: getattr(arguments, name) for name in ("start", "end", "sheet", "decimal", "encoding")}
    columns = _pairs("--column", arguments.column, value_needed=True)
    data = estimation.read_data(arguments.data, specification, columns=columns, deseasonalise=adjusted, **options)
    if warning := seasonality_warning(data):
        print(f"Warning: {warning}", file=sys.stderr)
    notes = [f"The data are from {arguments.data.name}."]
    notes += [f'{name} is read from the column "{header}".' for name, header in columns.items()]
    notes += [f"{name} is deseasonalised{f' up to {until}' if until else ''}." for name, until in adjusted.items()]
    return specification, data, notes


def _estimate(arguments: argparse.Namespace) -> None:
    require_hdf5_name(arguments.out)
    if arguments.out.is_file() and not arguments.force:
        raise InputError(
            f"{arguments.out} already exists. Continue it with `olg cycle resume {arguments.out}`, choose another "
            "name, or replace it with --force."
        )
    sampling = estimation.Sampling(arguments.chains, arguments.warmup, arguments.draws, arguments.thin, arguments.seed)
    specification, data, notes = _read(arguments)
    options = {name: getattr(arguments, name) for name in ("searches", "workers", "out", "checkpoint_seconds")}
    options |= {"overwrite": arguments.force, "notes": notes, "progress": True}
    began = time.time()
    try:
        _print(estimation.estimate(specification, data, sampling, **options))
    except KeyboardInterrupt:
        if arguments.out.exists() and arguments.out.stat().st_mtime > began:
            print(f"The chains so far are saved. Continue with: olg cycle resume {arguments.out}", file=sys.stderr)
        raise
    print(f"Wrote {arguments.out}.", file=sys.stderr)


def _print(estimate: "estimation.Estimate", with_paper: bool = False) -> None:
    from business_cycle.estimation.printing import estimate_text

    print(estimate_text(estimate, with_paper))


def _resume(arguments: argparse.Namespace) -> None:
    options = {name: getattr(arguments, name) for name in ("draws", "warmup", "workers", "checkpoint_seconds")}
    _print(estimation.resume(arguments.estimate, progress=True, **options))


def _posterior(arguments: argparse.Namespace) -> None:
    _print(estimation.load_estimate(arguments.estimate), arguments.paper)


def _write_sample(data: "pd.DataFrame", arguments: argparse.Namespace) -> None:
    from olg_support.table_output import to_csv, write_tables

    table = data.set_axis(data.index.astype(str)).reset_index()
    if arguments.out:
        print(f"Wrote {write_tables({'data': table}, arguments.out, arguments.force)}.", file=sys.stderr)
    else:
        print(to_csv(table), end="")


def _observables(arguments: argparse.Namespace) -> None:
    _write_sample(_read(arguments)[1], arguments)


def _simulate(arguments: argparse.Namespace) -> None:
    if not Path(arguments.model).suffix:  # The variant that is estimated by default need not solve as it stands.
        arguments.variant = business_cycle.load_model(arguments.model, arguments.variant).variant
    specification = _specification(arguments)
    _write_sample(estimation.simulate_data(specification, arguments.quarters, seed=arguments.seed), arguments)
    solution = business_cycle.solve(specification.model, specification.parameters)
    for warning in business_cycle.volatility_warnings(solution):
        print(f"Warning: {warning}", file=sys.stderr)


def _present(view_name: str, arguments: argparse.Namespace) -> None:
    """Print one of `views`, and write its table or its figure."""
    from business_cycle.estimation import views
    from olg_support.page import figure_bytes
    from olg_support.table_output import write_tables

    common = ("handler", "command", "estimate", "out", "force")
    options = {name: value for name, value in vars(arguments).items() if name not in common}
    if periods := options.pop("period", None):
        options["spans"] = [tuple(period.split(":")) for period in periods]
        if any(len(span) != 2 for span in options["spans"]):
            raise InputError("--period takes a first and a last quarter, as in --period 1986Q1:1991Q4.")
    out = arguments.out
    kind = require_suffix(require_free(out, arguments.force), TABLE_SUFFIXES + FIGURE_SUFFIXES) if out else ""
    estimate = estimation.load_estimate(arguments.estimate)
    view = getattr(views, view_name)(estimate, **options)
    if kind in TABLE_SUFFIXES:
        write_tables({view_name: views.flat(view.table)}, out, arguments.force)
    elif out:
        write_bytes(out, figure_bytes(view.draw(), kind[1:]), arguments.force)
    print(views.view_text(estimate, view))
    if out:
        print(f"Wrote {out}.", file=sys.stderr)
