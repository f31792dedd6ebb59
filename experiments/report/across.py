"""The same changes in the OLG model, REMS and MEDEA: their stored format and their report."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from olg_support.hdf5 import read_frame, read_hdf5, write_frame, write_hdf5

if TYPE_CHECKING:
    from olg_support.page import Page

FORMAT, FORMAT_VERSION = "olg-across", 1
_TABLES = ("responses", "experiments", "models", "differences")
_PRINTED_YEARS = (1, 2, 5, 10, 20, 50)

# Each is stored as a fraction, and shown in this unit.
RESPONSES = {
    "output": ("Real output", "%"),
    "consumption": ("Private consumption", "%"),
    "investment": ("Investment", "%"),
    "hours": ("Hours worked", "%"),
    "real_wage": ("Real hourly wage", "%"),
    "debt_to_gdp": ("Public debt at the year's end", "points of GDP"),
    "government_consumption": ("Public consumption", "% of reference GDP"),
}


def save_across(tables: Mapping[str, pd.DataFrame], path: str | Path, overwrite: bool = False) -> Path:
    with write_hdf5(path, FORMAT, FORMAT_VERSION, overwrite) as file:
        for name in _TABLES:
            write_frame(file, name, tables[name])
        for name, (label, _) in RESPONSES.items():
            file["responses"][name].attrs.update({"long_name": f"{label}, from the reference", "units": "fraction"})
    return Path(path)


def export_tables(path: str | Path) -> dict[str, pd.DataFrame]:
    with read_hdf5(path, FORMAT, FORMAT_VERSION) as file:
        return {name: read_frame(file[name]) for name in _TABLES}


def printed_response(responses: pd.DataFrame, experiment: str, name: str) -> pd.DataFrame:
    """One response in per cent, with a row for each model and a column for each of a few years."""
    rows = responses[responses["experiment"] == experiment]
    rows = rows[rows["year"].isin([*_PRINTED_YEARS, rows["year"].max()])]
    table = 100 * rows.pivot(index="model", columns="year", values=name).reindex(rows["model"].unique())
    return table.add_prefix("year ").rename_axis(columns=None).reset_index()


def report_page(path: str | Path) -> "Page":
    from experiments.report.drawing import Chart, Panel
    from olg_support.page import Page

    tables, page = export_tables(path), Page("The same changes in three models of Spain")
    page.paragraph(
        "Each change is permanent and comes as a surprise at the start of year 1. Every line is the distance from the "
        "model's own path without the change, solved nonlinearly with perfect foresight. "
        "Quarters are averaged into years."
    )
    page.warning(
        "The models differ in structure, calibration and financing, so the spread between them is no confidence "
        "interval. The OLG model has no sticky prices and says little about the first years; the quarterly models have "
        "no ageing and say little about the decades."
    )
    responses = tables["responses"]
    for experiment, title, detail in tables["experiments"].itertuples(index=False):
        page.heading(title)
        page.paragraph(detail)
        rows = responses[responses["experiment"] == experiment].set_index("year").groupby("model", sort=False)
        panels = [
            Panel(label, unit, {model: 100 * path[name] for model, path in rows}, x_label="year", zero_line=True)
            for name, (label, unit) in RESPONSES.items()
            if name != "government_consumption"
        ]
        Chart(panels).add_to(page, experiment, f"{title}: the distance from each model's reference path.")
        page.table(printed_response(responses, experiment, "output"), "Real output, %", 2)
        with page.folded("The other responses as tables"):
            for name, (label, unit) in list(RESPONSES.items())[1:]:
                page.table(printed_response(responses, experiment, name), f"{label}, {unit}", 2)
    page.heading("What differs between the models")
    page.table(tables["differences"])
    page.table(tables["models"], "The versions used")
    return page
