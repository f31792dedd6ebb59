"""A fast overlapping-generations simulator.

A `Scenario` extends a built-in one with `News`, which people learn of in a given year. Running it gives a `Result`.

>>> import olg
>>> news = olg.News(2026, shift={"retirement_age": {2030: 0, 2038: 2}})  # two years later, by 2038
>>> results = olg.run_all(olg.Scenario("later", extends="spain-2024", news=[news]))
>>> results
{'spain-2024': Result('spain-2024', 2024-2100), 'later': Result('later', 2024-2100)}
>>> debt = results["later"].aggregates["debt_to_gdp"]  # a pandas series by year
>>> table = olg.compare(results)
>>> figure = olg.plot(results, reference="spain-2024")

Ratios and rates are fractions, and are in per cent only where they are printed or drawn. A notebook shows scenarios,
results, comparisons, batches, reports and figures. Each name below has its own help, as in `help(olg.News)`.

- To ask a question: `builtin_scenarios`, `load_scenario`, `Scenario`, `News`.
- To solve it: `run`, `run_all`, `steady_state`, `calibrate`, `fiscal_gap`, `sustainability_gaps`.
- To solve many: `sweep`, `draws`, `decompose`, `Runner`.
- To read the answer: `Result`, `compare`, `plot`, `report_page`.
- To keep it: `save_results`, `load_results`, `load_batch`, `export`.

Bad input raises `InputError`, and a solve that fails raises `SolveError`.
"""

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
