"""Stored results as flat tables for CSV and workbooks."""

from pathlib import Path

import pandas as pd

from business_cycle.result import Result
from business_cycle.storage import load_replication, load_result


def _with_deviations(result: Result, levels: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([levels, result.deviations_of(levels).add_suffix("_deviation")], axis=1)


def run_tables(path: str | Path) -> dict[str, pd.DataFrame]:
    """Whichever of `paths`, `simulation` and `moments` the run has, then `variables`, `parameters` and `notes`."""
    result, tables = load_result(path), {}
    if result.levels is not None:
        opening = result.variables[["steady_state"]].T.set_axis([0])
        levels = pd.concat([opening, result.levels]).rename_axis("quarter")
        inputs = pd.DataFrame(result.inputs).reindex(levels.index)
        inputs.loc[0] = result.parameters["value"].reindex(inputs.columns, fill_value=0.0)
        tables["paths"] = _with_deviations(result, levels).join(inputs)
    if result.simulation is not None:
        tables["simulation"] = _with_deviations(result, result.simulation)
    if result.moments is not None:
        tables["moments"] = result.moments
    tables |= {"variables": result.variables, "parameters": result.parameters}
    tables["notes"] = pd.DataFrame(
        index=pd.Index(filter(None, [*result.warnings, *result.notes, result.moments_title]), name="note")
    )

    def labelled(frame: pd.DataFrame) -> pd.DataFrame:
        frame = frame.reset_index()
        before = pd.DataFrame({"run": result.name}, frame.index)
        after = pd.DataFrame({"model": result.model, "variant": result.variant, "label": result.label}, frame.index)
        return pd.concat([before, frame, after], axis=1)

    return {name: labelled(frame) for name, frame in tables.items()}


def replication_tables(path: str | Path) -> dict[str, pd.DataFrame]:
    """`figures` has every cell of every table, one a row, and the notes. Then come each table and the responses."""
    replication = load_replication(path)
    cells: list[tuple[object, ...]] = [("Notes", "", "", None, note) for note in replication.notes]
    for title, frame in replication.tables.items():
        for row, *values in frame.itertuples(index=False):
            for column, value in zip(frame.columns[1:], values, strict=True):
                cells.append((title, str(row), column, *((None, value) if isinstance(value, str) else (value, ""))))
        if title in replication.remarks:
            cells.append((title, "", "remark", None, replication.remarks[title]))
    tables = {"figures": pd.DataFrame(cells, columns=["table", "row", "column", "value", "text"])}
    tables |= {f"{number} {title}": frame for number, (title, frame) in enumerate(replication.tables.items(), start=1)}
    lines = {(title, label): frame for title, named in replication.responses.items() for label, frame in named.items()}
    if lines:
        tables["responses"] = pd.concat(lines, names=["experiment", "line", "quarter"]).reset_index()
    return tables
