"""A fast overlapping-generations simulator. `olg.run("crisis").aggregates` is a frame of results by year."""

import ast
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from olg.forwards import MOVED
from olg_support.shadows import require_own


def _listed_by(package: str) -> Iterator[tuple[str, str]]:
    """Each name in a package's stub, with the module to ask for it."""
    for statement in ast.parse((Path(__file__).parents[1] / package / "__init__.pyi").read_bytes()).body:
        if isinstance(statement, ast.ImportFrom):
            home = package if statement.level else str(statement.module)
            for alias in statement.names:
                yield from _listed_by(home) if alias.name == "*" else [(alias.name, home)]


# Names load on first use, so that `olg --help` imports nothing heavy. They are listed in __init__.pyi.
_HOMES = dict(_listed_by("olg"))
__all__ = sorted(name for name in _HOMES if name != "__version__")


def __getattr__(name: str) -> Any:
    if f"olg.{name}" in MOVED:
        return import_module(f"olg.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'olg' has no attribute {name!r}")
    require_own(_HOMES[name].partition(".")[0])
    try:
        return getattr(import_module(_HOMES[name]), name)
    except ImportError:
        require_own("demography")
        raise


def __dir__() -> list[str]:
    return sorted(_HOMES)
