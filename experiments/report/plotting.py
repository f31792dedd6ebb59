"""A figure of chosen aggregates, for scripts and notebooks."""

from collections.abc import Iterable, Mapping

from matplotlib.figure import Figure

from experiments.report.drawing import Chart, aggregate_panel
from experiments.report.selection import HEADLINES, Results, Years, as_results, chosen, chosen_years
from olg.results.result import Result
from olg.results.variables import AGGREGATES

OVERVIEW = (*HEADLINES, "population")


def overview(results: Mapping[str, Result], variables: Iterable[str], first: int, last: int | None = None) -> Chart:
    return Chart([aggregate_panel(name, results, first, last) for name in variables])


def plot(
    source: Results, variables: str | Iterable[str] = (), *, runs: str | Iterable[str] = (), years: Years = ()
) -> Figure:
    """A panel for each aggregate and a line for each run, from the first of `years` to the last."""
    results = as_results(source, runs)
    span = chosen_years(years, (year for result in results.values() for year in result.years))
    first, last = (span[0], span[-1]) if span else (min(result.base_year for result in results.values()), None)
    return overview(results, chosen(variables, AGGREGATES, "variable") or OVERVIEW, first, last).figure()
