"""Opens any stored batch, and turns it into a page or into tables. Nothing here solves anything."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from experiments.batch.decomposition import Decomposition
from experiments.batch.labels import readable_labels
from experiments.batch.outcome import SOLVED
from experiments.batch.sweeping import Sweep
from experiments.batch.uncertainty import Draws
from olg_support.errors import InputError
from olg_support.hdf5 import stored_format

if TYPE_CHECKING:
    from olg_support.page import Page

_MOST_FAILURES_LISTED = 50


def load_batch(path: str | PathLike[str]) -> Sweep | Draws | Decomposition:
    """The `Sweep`, `Draws` or `Decomposition` stored in the HDF5 file `path`."""
    found = stored_format(Path(path))
    for kind in (Sweep, Draws, Decomposition):
        if kind.format == found:
            return kind(path)
    raise InputError(f'{path} holds the format "{found}", which is no sweep, set of draws or decomposition.')


def report_page(path: str | PathLike[str]) -> "Page":
    from olg_support.page import Page

    batch = load_batch(path)
    batch.labels = readable_labels(batch)
    page = Page(f"{batch.title}: {batch.name}")
    tally, *notes = batch.notes()
    (page.paragraph if batch.solved == batch.count else page.warning)(tally)
    for note in notes:
        page.paragraph(note)
    if batch.solved:
        page.heading("Results")
        _add_figure(page, batch)
    for caption, table in batch.summary_tables().items():
        page.table(table, caption, decimals=batch.summary_decimals())

    points = batch.points
    for heading, rows in (
        ("Points that did not solve", points[points["status"] != SOLVED]),
        ("Warnings", points[(points["status"] == SOLVED) & (points["diagnosis"] != "")]),
    ):
        if len(rows):
            page.heading(heading)
            listed = rows.head(_MOST_FAILURES_LISTED).drop(columns="problem_year").reset_index()
            more = f"The first {len(listed)} of {len(rows)}. olg export --table points gives them all."
            page.table(listed, more if len(listed) < len(rows) else "", decimals=4)
    page.heading("The scenario")
    for name, text in batch.scenarios.iloc[::-1].itertuples(index=False):
        with page.folded(name):
            page.listing(text)
    return page


def _add_figure(page: "Page", batch: Sweep | Draws | Decomposition) -> None:
    """Variables that never move are left out, unless none moves."""
    if isinstance(batch, Decomposition):
        page.figure(batch.figure_name, batch.figure(), batch.caption)
        return
    moving, most = [], 4 if isinstance(batch, Sweep) else 9
    for name in batch.variables:
        paths = batch.paths(name).dropna()
        values = paths[batch.year] if isinstance(batch, Sweep) else paths.loc[:, batch.settings["from"] :]
        if not np.allclose(values, values.to_numpy().flat[0], rtol=1e-6, atol=1e-7):
            moving.append(name)
        if len(moving) == most:
            break
    page.figure(batch.figure_name, batch.figure(moving), batch.caption)


def export_tables(path: str | PathLike[str]) -> dict[str, pd.DataFrame]:
    """A batch's tables by name, in fractions. The first is the main one."""
    batch = load_batch(path)
    paths = batch.frame().reset_index()
    if isinstance(batch, Sweep):
        inputs = batch.points[batch.keys].loc[paths["point"]].reset_index()
        tables = {
            "paths": pd.concat([inputs, paths.drop(columns="point")], axis=1),
            "sensitivity": batch.sensitivity().assign(year=batch.year).reset_index(),
            "parameters": batch.parameters.reset_index(),
        }
    elif isinstance(batch, Draws):
        tables = {"fans": batch.fans().reset_index(), "paths": paths}
    else:
        asked = {"variable": batch.variable, "year": batch.year}
        by_year = pd.concat({name: batch.contributions(name).stack() for name in batch.variables}, axis=1)
        tables = {
            "bridge": batch.bridge().assign(**asked),
            "shares": batch.shares().reset_index().assign(**asked),
            "contributions": by_year.reset_index(),
            "paths": paths,
        }
    tables |= {
        "points": batch.points.reset_index(),
        "reference": batch.reference.reset_index(),
        "notes": pd.DataFrame({"note": batch.notes()}),
    }
    if isinstance(batch, Sweep):
        tables["paths"].attrs["inputs"] = tables["points"].attrs["inputs"] = batch.keys
    return tables
