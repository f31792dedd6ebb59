"""The HTML page and the exported tables of a stored estimate. Nothing here solves anything."""

from pathlib import Path

import pandas as pd

from business_cycle.estimation import figures, views
from business_cycle.estimation.diagnostics import convergence
from business_cycle.estimation.printing import account, cautions, posterior_table, title
from business_cycle.estimation.storage import load_estimate, load_findings
from olg_support.page import Page

_VIEWS = {"shocks": views.shocks, "decomposition": views.decomposition, "forecast": views.forecast}


def estimate_page(path: str | Path) -> Page:
    estimate = load_estimate(path)
    checked, page = convergence(estimate), Page(title(estimate))
    for caution in cautions(estimate, checked):
        page.warning(caution)
    for sentence in [*account(estimate), *([checked.verdict] if checked.converged else [])]:
        page.paragraph(sentence)
    page.heading("Data")
    page.figure("data", figures.series_figure(estimate.data, views.series_titles(estimate), views.QUARTERLY), "Data.")
    page.heading("Posterior")
    page.table(posterior_table(estimate, checked))
    if checked.table is not None:
        page.figure("densities", figures.density_figure(estimate), "Each chain's posterior density; the prior is grey.")
        slowest = list(checked.table["ess_bulk"].fillna(0).nsmallest(5).index)
        page.figure("traces", figures.trace_figure(estimate, slowest), "The chains, for the parameters that mix worst.")
    series = load_findings(path, estimate, "series")
    for name, table in series.items():
        view = _VIEWS[name](estimate, table)
        page.heading(view.title)
        page.figure(name, view.draw(), view.title)
        page.table(view.summary, view.remark)
    if series:
        page.heading("Impulse responses")
        responses = load_findings(path, estimate, "responses")
        for shock in views.active_shocks(series["shocks"]):
            view = views.responses(estimate, shock, responses[shock])
            page.figure(f"responses-{shock}", view.draw(), f"{view.title}. {view.remark}")
        for heading, table in load_findings(path, estimate, "paper").items():
            page.heading(heading)
            page.table(table)
    return page


def estimate_tables(path: str | Path) -> dict[str, pd.DataFrame]:
    """`posterior`, `draws`, `data`, `shocks`, `decomposition`, `forecast` and `notes`."""
    estimate = load_estimate(path)
    checked = convergence(estimate)
    summary = estimate.summary() if checked.table is None else estimate.summary().join(checked.table)
    tables = {"posterior": summary.assign(converged=checked.converged), "draws": estimate.draws, "data": estimate.data}
    tables |= load_findings(path, estimate, "series")
    notes = dict.fromkeys([title(estimate), *cautions(estimate, checked), checked.verdict, *account(estimate)])
    return {name: views.flat(table) for name, table in tables.items()} | {"notes": pd.DataFrame({"note": list(notes)})}
