"""Parses the command line and turns failures into exit statuses.

Each command module has `register(commands)`, which adds its parsers and sets their `handler`. A handler takes the
parsed arguments and returns an exit status or None. It loads what it needs itself, by an import of its own or through
a package's lazy names, so that `--help` is instant.
"""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from olg_support import __version__
from olg_support.cache import no_cache
from olg_support.errors import OlgError
from olg_support.threads import claim_process

COMMAND_MODULES = ("solving", "exploring", "reporting", "scenarios", "checking", "batch", "policy", "cycle", "across")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="olg",
        description="Simulate an ageing economy with overlapping generations.",
        epilog="Exit status: 0 done, 2 bad input, 3 no equilibrium found.",
    )
    parser.add_argument("--version", action="version", version=f"olg {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMAND_MODULES:
        import_module(f"experiments.cli.{name}").register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show is no failure
    arguments = build_parser().parse_args(argv)
    try:
        with no_cache(getattr(arguments, "no_cache", False)):
            status = arguments.handler(arguments) or 0
        sys.stdout.flush()
    except OlgError as error:
        print(error, file=sys.stderr)
        return error.exit_status
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has left. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status


def console() -> int:
    """`main` as a process of its own. Importing Numba and pandas makes many objects that all stay alive, and
    searching them for garbage, again and again and once more at exit, would take a tenth of a short command."""
    gc.set_threshold(500_000)
    claim_process()
    status = main()
    gc.freeze()
    return status
