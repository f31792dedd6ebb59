"""Fiscal gaps: the lasting adjustment that reaches a debt target, or that makes debt stable."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from experiments.running import ScenarioLike, checked
from experiments.scenario import News, Scenario, load_scenario
from experiments.solving import Runner
from olg.economy.closure import FINAL_YEARS_HELD, FOREVER, INSTRUMENTS, MIX
from olg.results.accounts import fiscal_gaps
from olg.results.solution import Solution
from olg_support.errors import InputError, SolveError

S1_YEAR, S1_DEBT = 2070, 0.6
PHASES = (1, 4, 7)


def fiscal_gap(
    scenario: ScenarioLike,
    start: int,
    by: int | str,
    target: float,
    instruments: Iterable[str] = INSTRUMENTS,
    *,
    phase_in: int = 1,
) -> pd.DataFrame:
    """The lasting change in policy from the year `start`, announced then, that brings debt to `target` in the year
    `by`.

    `scenario` is as in `run`, and `target` is a share of GDP. With `by="forever"` the change makes debt stable instead.
    It is reached in `phase_in` equal yearly steps.

    The frame has a row for each of `instruments`, with its `change` in its own unit and as a `share_of_gdp`. An
    instrument that cannot do it has no change, and the reason under `problem`.

    >>> gaps = olg.fiscal_gap("spain-2024", start=2026, by=2070, target=0.6, instruments=["consumption_tax"])
    """
    parent, runner = _parent(scenario, start), Runner()
    closure = {"from": start, "by": by, "target": target, "phase_in": phase_in}
    if instruments is INSTRUMENTS and parent.economy.parameters.textbook:
        instruments = [name for name in INSTRUMENTS if name != "pension_factor"]
    runner.solve(parent)
    return pd.DataFrame([_gap(parent, closure | {"instrument": name}, runner) for name in instruments])


def sustainability_gaps(
    scenario: ScenarioLike, start: int | None = None, phases: Iterable[int] = PHASES, instrument: str = MIX
) -> pd.DataFrame:
    """A frame of S1, which brings debt to 60% of GDP in 2070, and S2, which makes it stable for ever, as shares of GDP.

    `scenario` is as in `run`. The adjustment begins in the year `start`, by default the first that it can, and there is
    a row for each number of yearly steps in `phases`. The column `static` lets nothing respond to it, as the European
    Commission does. `general_equilibrium` lets people and firms respond to the `instrument`, and is its yield on the
    tax bases that then result.

    >>> olg.sustainability_gaps("spain-2024", phases=[1])["indicator"].tolist()
    ['S1', 'S2']
    """
    loaded = load_scenario(scenario)
    if loaded.economy.parameters.textbook:
        raise InputError(
            "S1 and S2 are dated in years. For a textbook economy, give the period of the target with --by."
        )
    start = first_free_year(loaded) if start is None else start
    parent, runner, rows = _parent(loaded, start), Runner(), []
    unchanged = Scenario(f"{parent.name[:40]}: unchanged", parent, [News(start, closure={"kind": "unchanged-policy"})])
    projection = runner.solve(unchanged)
    for indicator, by in (("S1", S1_YEAR), ("S2", FOREVER)):
        for steps in phases:
            closure = {"instrument": instrument, "from": start, "by": by, "target": S1_DEBT, "phase_in": steps}
            gap = _gap(parent, closure, runner)
            static = static_gap(projection, start, by, S1_DEBT, steps)
            rows.append((indicator, start, steps, static, gap["share_of_gdp"], gap["problem"]))
    return pd.DataFrame(rows, columns=["indicator", "from", "phase_in", "static", "general_equilibrium", "problem"])


def first_free_year(scenario: Scenario) -> int:
    """The first year from which a gap can be measured."""
    return max(scenario.economy.calibration_year + 1, *scenario.all_news(), 0)


def static_gap(projection: Solution, start: int, by: int, target: float, phase_in: int) -> float:
    """The gap if GDP, interest rates and all else stay as in a `projection` under unchanged policy."""
    year, paths = projection.aggregates, projection.setting.paths
    effort, compounding = (
        np.clip(paths.years - start + 1, 0, phase_in) / phase_in,
        np.cumprod(1 + year["debt_interest_rate"]),
    )
    repaid = np.r_[0.0, (compounding * np.cumsum(effort * year["gdp"] / compounding))[:-1]]  # by a gap of all of GDP
    if by != FOREVER:
        row = by - paths.first_year
        return float((year["debt"][row] - target * year["gdp"][row]) / repaid[row])
    row = len(paths) - FINAL_YEARS_HELD - 1
    growth = projection.setting.given["potential_growth"][row]
    return float((year["debt"][row + 1] - growth * year["debt"][row]) / (repaid[row + 1] - growth * repaid[row]))


def _parent(scenario: ScenarioLike, start: int) -> Scenario:
    parent = load_scenario(scenario)
    if any(year > start for year in parent.all_news()):
        raise InputError(
            f'"{parent.name}" has news in {max(parent.all_news())}. Measure the gap from that year or later.'
        )
    return parent


def _gap(parent: Scenario, closure: dict[str, Any], runner: Runner) -> dict[str, Any]:
    start = closure["from"]
    reform = Scenario(
        f"{parent.name[:40]}: fiscal gap", parent, [News(start, closure={"kind": "fiscal-gap"} | closure)]
    )
    try:
        checked(reform, runner)
        return fiscal_gaps(runner.solve(reform)).iloc[-1].to_dict() | {"problem": ""}
    except SolveError as error:
        asked = {"news_year": start, "instrument": closure["instrument"], "from": start, "by": closure["by"]}
        return asked | {
            "debt_target": closure["target"],
            "change": np.nan,
            "share_of_gdp": np.nan,
            "problem": str(error),
        }
