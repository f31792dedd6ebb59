"""Stored runs and replications as HTML pages, and as flat tables for CSV files and workbooks."""

from pathlib import Path

import numpy as np
import pandas as pd

from business_cycle.figures import response_figure
from business_cycle.result import UNITS, Result
from business_cycle.storage import load_replication, load_result
from olg_support.page import Page

NEAR_TERM = 40
LONGEST_SIMULATION_DRAWN = 400


def _near_term(inputs: pd.DataFrame | None) -> int:
    """Ten years, or more if the last shock or change comes late."""
    moves = [] if inputs is None else np.flatnonzero(inputs.diff().fillna(0).any(axis=1)).tolist()
    return max(NEAR_TERM, max(moves, default=0) + NEAR_TERM // 2)


def _draw(page: Page, result: Result, name: str, levels: pd.DataFrame, caption: str) -> None:
    deviations = result.deviations_of(levels)[list(result.show)]
    page.figure(name, response_figure({name: deviations}, result.panels, result.label), f"{caption} {UNITS}")


def run_page(path: str | Path) -> Page:
    result = load_result(path)
    page = Page(result.title)
    for warning in result.warnings:
        page.warning(warning)
    page.paragraph(result.label)
    page.paragraph(" ".join(result.notes))
    if result.levels is not None:
        page.heading("Path")
        near = _near_term(result.inputs)
        _draw(page, result, "path", result.levels.loc[:near], "The first quarters.")
        far = 2 * len(result.levels) // 3
        if far > near:
            caption = "The longer run. The last third is left out, since the forced return to rest bends it."
            _draw(page, result, "longer-run", result.levels.loc[:far], caption)
    if result.responses is not None:
        page.heading("Impulse responses")
        drawn_and_read = zip(result.responses_by_shock().items(), result.response_summary().values(), strict=True)
        for shock, ((title, frame), brief) in zip(result.responses.index.unique("shock"), drawn_and_read, strict=True):
            page.heading(title, level=3)
            figure = response_figure({shock: frame}, result.panels, result.label)
            page.figure(f"responses-{shock}", figure, f"{title}. {UNITS}")
            with page.folded("The numbers"):
                page.table(brief)
    if result.simulation is not None:
        page.heading("Simulation")
        drawn = result.simulation.loc[:LONGEST_SIMULATION_DRAWN]
        _draw(page, result, "simulation", drawn, f"The first {len(drawn)} simulated quarters.")
    page.heading("Tables")
    for title, frame in result.summary().items():
        page.table(frame, title)
    page.heading("All variables and parameters")
    for title, frame in (("Steady states", result.variables), ("Parameters", result.parameters)):
        readable = frame.reset_index().rename(columns=lambda column: column.replace("_", " "))
        page.table(readable, title, decimals=6)
    if result.scenario_text:
        page.heading("Scenario file")
        page.listing(result.scenario_text)
    return page


def replication_page(path: str | Path) -> Page:
    replication = load_replication(path)
    page = Page(replication.title)
    for note in replication.notes:
        page.paragraph(note)
    for title, frame in replication.tables.items():
        page.heading(title)
        page.table(frame)
        if title in replication.remarks:
            page.paragraph(replication.remarks[title])
    if replication.responses:
        page.heading("Responses")
    for title, lines in replication.responses.items():
        page.figure(title, response_figure(lines, replication.panels), f"{title}. {UNITS}")
    return page


def _with_deviations(result: Result, levels: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([levels, result.deviations_of(levels).add_suffix("_deviation")], axis=1)


def run_tables(path: str | Path) -> dict[str, pd.DataFrame]:
    """Whichever of `paths`, `simulation` and `moments` the run has, then `variables`, `parameters` and `notes`.

    Any `responses` and their `shocks` come last, so that the main table and the order of sheets do not depend on them.
    """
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
    notes = filter(None, [*result.warnings, *result.notes, result.moments_title])
    tables["notes"] = pd.DataFrame(index=pd.Index(notes, name="note"))
    if result.responses is not None and result.shocks is not None:
        tables |= {"responses": result.responses.add_suffix("_deviation"), "shocks": result.shocks}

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
