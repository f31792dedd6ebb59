"""A figure of chosen aggregates, for scripts and notebooks."""

import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from experiments.report.drawing import Chart, Panel, aggregate_panel
from experiments.report.in_words import shared_years
from experiments.report.selection import Years, chosen, chosen_years, headlines, unit_warnings, yearly
from experiments.units import in_model_units, readable, shown_difference
from olg.results.result import Result
from olg.results.variables import AGGREGATES
from olg_support.errors import InputError
from olg_support.page import inline

if TYPE_CHECKING:
    from experiments.report.gathering import Gathered, Reference, Source


def plot(
    source: "Source",
    variables: str | Iterable[str] = (),
    *,
    runs: str | Iterable[str] = (),
    years: Years = (),
    reference: "Reference | None" = None,
) -> Figure:
    """Draw a panel for each aggregate and a line for each run. Returns a matplotlib figure, which a notebook shows.

    `source` is a Result, a result file, a scenario (which is solved), or a list or dictionary of them. Variants with
    one name are labelled with what differs between them. `variables` are columns of `Result.aggregates`, by default the
    main ones. `runs` chooses among the runs by name, and `years` is a span such as "2024-2070".

    With a `reference`, which is a run's name, a Result or a Scenario, the lines are differences from it, as in
    `compare`: percentage points for ratios and rates, and per cent for levels.

    >>> reform = olg.Scenario("later", "spain-2024", [olg.News(2026, shift={"retirement_age": 2})])
    >>> figure = olg.plot(reform, ["pensions_to_gdp", "output"], reference="spain-2024", years="2024-2070")
    >>> figure.savefig("later.pdf")
    """
    from experiments.report.gathering import gathered  # it can solve, which the reports that import this must not

    names = chosen(variables, AGGREGATES, "variable")
    found = gathered([source], runs, reference)
    results = _by_legend(found)
    if not results:
        raise InputError(f'There is no run but the reference, "{found.reference}". Give another, or no reference.')
    shown = names or [*headlines(*results.values()), "population"]
    if found.reference is None:
        span = chosen_years(years, (year for result in results.values() for year in result.years))
        first, last = (span[0], span[-1]) if span else (min(result.base_year for result in results.values()), None)
        return inline(Chart([aggregate_panel(name, results, first, last) for name in shown]).figure())
    zero = f"Reference: {found.reference}"
    panels = _differences(results, found.results[found.reference], zero, shown, years)
    moving = [panel for panel in panels if panel.moves]
    return inline(Chart(panels if names else moving or panels, zero).figure())


def _by_legend(found: "Gathered") -> dict[str, Result]:
    """The runs to draw. If all are variants of one scenario, the legend has only what differs."""
    labels = [label for label in found.listed if label != found.reference]
    variants = [found.variants.get(label, ("", "")) for label in labels]
    are_variants = len({name for name, _ in variants}) == 1 and all(text for _, text in variants)
    return {text if are_variants else it: found.results[it] for it, (_, text) in zip(labels, variants, strict=True)}


def _differences(
    results: Mapping[str, Result], reference: Result, zero: str, variables: list[str], years: Years
) -> list[Panel]:
    """`zero` labels the reference's own line."""
    shared = sorted(set.intersection(*(set(shared_years(result, reference)) for result in results.values())))
    if not shared:
        raise InputError("These runs have no year in common.")
    span = chosen_years(years, shared) or [max(min(reference.base_year, shared[-1]), shared[0]), shared[-1]]
    if any(in_model_units(name, AGGREGATES[name]) for name in variables):
        for warning in unit_warnings(reference, *results.values()):
            warnings.warn(warning, stacklevel=3)
    panels = []
    for name in variables:
        base, variable = yearly(reference, name).loc[span[0] : span[-1]], readable(name, reference)
        line, unit = shown_difference(variable, base, base)
        lines = {zero: line}
        for label, result in results.items():
            lines[label] = shown_difference(variable, yearly(result, name).loc[base.index], base)[0]
        panels.append(Panel(variable.label, f"{unit} from the reference", lines))
    return panels
