"""The order of a report's parts."""

from collections.abc import Iterable, Mapping

from experiments.replication import CAVEAT, is_replication, replication_tables
from olg.result import Result
from olg_support.page import Page


def results_page(results: Mapping[str, Result], runs: str | Iterable[str] = ()) -> Page:
    page = Page(", ".join(results))
    if is_replication(results):
        page.warning(CAVEAT)
        for title, table in replication_tables(results).items():
            page.table(table, title)
    return page
