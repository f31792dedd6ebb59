"""`olg solve-for`."""

import argparse
import shlex
import sys
from pathlib import Path
from typing import Any

import experiments
from experiments.cli.batch import flag_value, varied_keys
from experiments.cli.shared import SCENARIO_HELP, add_command, add_no_cache, add_output, file_stem
from olg_support.errors import InputError

_EXAMPLE = (
    "For example: olg solve-for spain-2024-unchanged-policy --vary news.2027.set.retirement_age=67:75 --phase-in 13 "
    "--goal debt_to_gdp.2060=1.0. The answer is written as a scenario file. The exit status is 3 if there is none."
)
_OF_WELFARE = ("at_most", "at_least", "largest_loss", "discount", "born_by", "reference")


def register(commands: Any) -> None:
    summary = "find the value of a key that meets a goal, or the best mix of keys"
    parser = add_command(commands, "solve-for", summary, _solve_for, _EXAMPLE)
    parser.add_argument("scenario", metavar="SCENARIO", help=SCENARIO_HELP)
    about = "a key as in `olg sweep`, with its range, or with a list of the only values allowed. Repeatable with --best"
    parser.add_argument("--vary", action="append", required=True, metavar="KEY=LOW:HIGH", help=about)
    aim = parser.add_mutually_exclusive_group(required=True)
    about = "the level to reach, such as debt_to_gdp.2060=1.0 or 100%%"
    aim.add_argument("--goal", action="append", metavar="VARIABLE.YEAR=LEVEL", help=about)
    aim.add_argument("--best", action="store_true", help="find the mix that gives most welfare within the limits")
    about = "move each path in a straight line to its value, over this many years after its news"
    parser.add_argument("--phase-in", type=int, metavar="YEARS", help=about)
    about = "change another key, such as news.2025.closure=unchanged-policy. Repeatable"
    parser.add_argument("--set", action="append", metavar="KEY=VALUE", help=about)
    add_output(parser, "FILE.toml", "default: the scenario's name with -answer")
    add_no_cache(parser)

    best = parser.add_argument_group("with --best")
    about = "a limit in every year, or as VARIABLE.YEAR or VARIABLE.FIRST:LAST in some. Repeatable"
    best.add_argument("--at-most", action="append", metavar="VARIABLE=LEVEL", help=about)
    best.add_argument("--at-least", action="append", metavar="VARIABLE=LEVEL", help="the same for a lower limit")
    about = "the most that any cohort may lose, as a share of its consumption"
    best.add_argument("--largest-loss", type=float, metavar="SHARE", help=about)
    best.add_argument("--discount", type=float, metavar="RATE", help="of later years of life; default: 0.02")
    best.add_argument("--born-by", type=int, metavar="YEAR", help="the last cohort that counts; default: all")
    best.add_argument("--reference", metavar="SCENARIO", help="what gains are measured against; default: SCENARIO")


def _pairs(flag: str, entries: list[str] | None) -> dict[str, Any]:
    pairs: dict[str, Any] = {}
    for entry in entries or ():
        name, _, written = (part.strip() for part in entry.partition("="))
        if not name or not written:
            example = "news.2025.closure=unchanged-policy" if flag == "--set" else "debt_to_gdp.2060=1.0"
            raise InputError(f"{flag} {entry}: write a name, = and a value, such as {example}.")
        if name in pairs:
            raise InputError(f"{flag} gives {name} twice. Remove one.")
        pairs[name] = flag_value(written)
    return pairs


def _solve_for(arguments: argparse.Namespace) -> None:
    of_welfare = {name: given for name in _OF_WELFARE if (given := getattr(arguments, name)) is not None}
    if of_welfare and not arguments.best:
        raise InputError(f"--{next(iter(of_welfare)).replace('_', '-')} applies only with --best, and not to a goal.")
    stem = file_stem(experiments.load_scenario(arguments.scenario).name, 50) or "scenario"
    out = arguments.out or Path(f"{stem}-answer.toml")
    options: dict[str, Any] = {
        "phase_in": arguments.phase_in,
        "fixed": _pairs("--set", arguments.set),
        "progress": True,
    }
    options |= {"vary": varied_keys(arguments.vary), "out": out, "overwrite": arguments.force}
    if arguments.best:
        options |= of_welfare | {"at_most": _pairs("--at-most", arguments.at_most)}
        options |= {"at_least": _pairs("--at-least", arguments.at_least)}
        policy = experiments.best_policy(arguments.scenario, **options)
    else:
        policy = experiments.solve_for(arguments.scenario, goal=_pairs("--goal", arguments.goal), **options)
    print(policy.summary(), end="\n\n", flush=True)
    for warning in policy.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Wrote {out}. To store and report it, start with: olg run {shlex.quote(str(out))}")
