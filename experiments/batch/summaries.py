"""The tables that the terminal and the report show of a batch, by title, in per cent where that is usual."""

import pandas as pd

from experiments.batch.decomposition import Decomposition
from experiments.batch.storage import Batch
from experiments.batch.sweeping import Sweep
from experiments.batch.uncertainty import Draws
from experiments.units import label_and_unit, shown
from olg_support.table_text import decimals_for


def summary_tables(batch: Batch) -> dict[str, pd.DataFrame]:
    tables = {} if batch.solved == batch.count else {"Outcomes": batch.statuses}
    if isinstance(batch, Sweep) and batch.solved:
        tables |= _sweep_tables(batch)
    elif isinstance(batch, Draws) and batch.solved:
        tables |= _draws_tables(batch)
    elif isinstance(batch, Decomposition):
        tables |= _decomposition_tables(batch)
    return tables


def summary_decimals(batch: Batch) -> int:
    """Enough for levels, which lie below 1, and for the shares of a small change."""
    if isinstance(batch, Decomposition):
        return decimals_for(shown(batch.labels[batch.variable]).scale * batch.shares()["share"])
    return 3


def _labelled(batch: Batch, table: pd.DataFrame, rescaled: bool = True) -> pd.DataFrame:
    """A table whose index is of variables, with their names and units in front."""
    units = [shown(batch.labels[name]) for name in table.index]
    if rescaled:
        table = table.mul([unit.scale for unit in units], axis=0)
        table.insert(0, "unit", [unit.unit if len(unit.unit) <= 20 else "level" for unit in units])
    return table.rename_axis("variable").reset_index()


def _sweep_tables(sweep: Sweep) -> dict[str, pd.DataFrame]:
    spread = sweep.at(sweep.year).agg(["min", "median", "max"]).T
    spread.insert(0, "scenario", sweep.reference.loc[sweep.year])
    tables = {f"Results in {sweep.year}, over the points that solved": _labelled(sweep, spread)}
    shares = 100 * sweep.sensitivity().dropna(how="all")
    if len(sweep.keys) > 1 and len(shares):
        title = f"Per cent of the variance in {sweep.year} that each key explains alone"
        tables[title] = _labelled(sweep, shares, rescaled=False)
    return tables


def _draws_tables(draws: Draws) -> dict[str, pd.DataFrame]:
    last, fans = int(draws.years[-1]), draws.fans()[["scenario", "p05", "p25", "p50", "p75", "p95"]]
    years = sorted({min(round(draws.settings["from"] + 40, -1), last), last})
    return {
        f"Percentiles in {year}, over the draws that solved": _labelled(draws, fans.xs(year, level="year"))
        for year in years
    }


def _decomposition_tables(decomposition: Decomposition) -> dict[str, pd.DataFrame]:
    variable = decomposition.labels[decomposition.variable]
    scale, bridge, shares = shown(variable).scale, decomposition.bridge(), decomposition.shares()
    worth = decomposition.paths(decomposition.variable)[decomposition.year]
    columns = {
        "group": [*shares.index, "All groups"],
        "share": [*(scale * shares["share"]), scale * (worth.iloc[-1] - worth.iloc[0])],
        "% of all": [*(100 * shares["fraction"]), 100 * shares["fraction"].sum(min_count=1)],
        "if added first": [*(scale * shares["first"]), float("nan")],
        "if added last": [*(scale * shares["last"]), float("nan")],
    }
    return {
        label_and_unit(variable): bridge[["part"]].assign(value=scale * bridge["value"]),
        f"Shapley shares in {decomposition.year}": pd.DataFrame(columns),
    }
