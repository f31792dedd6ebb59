"""Runs the benchmarks and prints their figures. Use an otherwise idle machine."""

import argparse
import os
import platform
import shlex
from importlib import import_module
from pathlib import Path

HEADLINE = ("released", "scaling", "transition", "today", "grid", "peers")
_HAVE_QUICK_FORM = (*HEADLINE, "startup", "pension_rights", "random_scenarios", "batch", "explorer")
PARTS = (*_HAVE_QUICK_FORM, "cycle", "estimation")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, metavar="PART", help=", ".join(PARTS))
    about = "only the ratios to the last release, to today's economies, to the grid household and to peers"
    parser.add_argument("--headline", action="store_const", dest="only", const=HEADLINE, help=about)
    parser.add_argument("--quick", action="store_true", help="few repeats: shows that it works, measures little")
    parser.add_argument(
        "--peer",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "COMMAND"),
        help='also time an outside command; if it prints a line "seconds: 1.23", that time is used',
    )
    parser.add_argument("--peers", type=Path, metavar="FOLDER", help="also time each program in this folder")
    arguments = parser.parse_args()
    if arguments.peers and not arguments.peers.is_dir():
        parser.error(f"{arguments.peers} is not a folder.")
    programs = [it for it in sorted(arguments.peers.iterdir()) if it.is_file()] if arguments.peers else []
    peers = {it.name: shlex.quote(str(it.absolute())) for it in programs if os.access(it, os.X_OK)} | dict(
        arguments.peer
    )
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"

    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    for part in (part for part in PARTS if part in arguments.only):
        options: dict[str, object] = {"quick": arguments.quick} if part in _HAVE_QUICK_FORM else {}
        if part in ("peers", "grid"):
            options["peers"] = {name: it for name, it in peers.items() if name.startswith("fehr") == (part == "grid")}
        print(f"\n{part}", flush=True)
        for name, figure in import_module(f"benchmarks.{part}").run(**options).items():
            print(f"  {name:72} {figure:>10,.{6 if figure >= 1000 else 3}g}", flush=True)


if __name__ == "__main__":
    main()
