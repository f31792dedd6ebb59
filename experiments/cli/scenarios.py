"""`olg list` and `olg new`."""

import argparse
import shlex
import shutil
import textwrap
from collections.abc import Mapping


def register(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    listing = commands.add_parser(
        "list", help="list the built-in scenarios", description="List the built-in scenarios."
    )
    listing.add_argument(
        "--countries", action="store_true", help="list the countries that [economy] can choose instead"
    )
    listing.set_defaults(handler=_list)

    new = commands.add_parser(
        "new", help="write a scenario file to start from", description="Write a commented scenario that runs as it is."
    )
    new.add_argument("file", nargs="?", default="my-scenario.toml", metavar="FILE", help="default: %(default)s")
    new.add_argument(
        "--extends", default="transitory-rates", metavar="NAME", help="a built-in name or a file (default: %(default)s)"
    )
    new.add_argument("--force", action="store_true", help="replace FILE if it exists")
    new.set_defaults(handler=_new)


def _list(arguments: argparse.Namespace) -> None:
    if arguments.countries:
        from demography import countries

        table = countries().sort_values("name")
        _print_columns(dict(zip(table["code"], table["name"], strict=True)))
    else:
        from experiments.scenario import builtin_scenarios

        _print_columns(builtin_scenarios())


def _print_columns(descriptions: Mapping[str, str]) -> None:
    indent = max(map(len, descriptions)) + 2
    width = max(shutil.get_terminal_size((1000, 24)).columns, indent + 30)
    for name, description in descriptions.items():
        print(textwrap.fill(description, width, initial_indent=name.ljust(indent), subsequent_indent=" " * indent))


def _new(arguments: argparse.Namespace) -> None:
    from experiments.scenario.starter import write_starter

    path = write_starter(arguments.file, arguments.extends, arguments.force)
    print(f"Wrote {path}. Edit it, then: olg run {shlex.quote(str(path))}")
