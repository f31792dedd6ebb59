"""`olg explore`."""

import argparse
from typing import Any

from experiments.cli.shared import SCENARIO_HELP, add_command, add_no_cache
from olg_support.errors import InputError


def register(commands: Any) -> None:
    summary = "try reforms with sliders, on a page that only this machine can open"
    explore = add_command(commands, "explore", summary, _explore, "It needs the extra `explore`. Ctrl-C stops it.")
    about = f"the baseline to open with: {SCENARIO_HELP}; default: %(default)s"
    explore.add_argument("scenario", nargs="?", default="spain-2024", metavar="SCENARIO", help=about)
    explore.add_argument("--port", type=int, default=8742, metavar="N", help="0 takes a free one; default: %(default)s")
    add_no_cache(explore)


def _explore(arguments: argparse.Namespace) -> None:
    try:
        from experiments.explorer.server import serve
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] not in ("starlette", "uvicorn"):
            raise
        raise InputError(
            'olg explore needs Starlette and Uvicorn, which are the extra "explore". In olg\'s folder, run '
            'python -m pip install ".[explore]". Anywhere else, run python -m pip install starlette uvicorn.'
        ) from None
    serve(arguments.scenario, arguments.port)
