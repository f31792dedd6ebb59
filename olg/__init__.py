"""A fast overlapping-generations simulator. `olg.run("crisis").aggregates` is a frame of results by year."""

import ast
from importlib import import_module
from pathlib import Path
from typing import Any

from olg.forwards import MOVED
from olg_support.shadows import require_own

# Names load on first use, so that `olg --help` imports nothing heavy. They are listed in __init__.pyi.
_HOMES = {
    alias.name: statement.module or ""
    for statement in ast.parse(Path(__file__).with_suffix(".pyi").read_bytes()).body
    if isinstance(statement, ast.ImportFrom)
    for alias in statement.names
}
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
