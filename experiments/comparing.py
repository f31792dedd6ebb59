"""Runs side by side, in levels and as differences from one of them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import pandas as pd

from experiments.exporting import by_run_and_year
from experiments.report.gathering import Reference, Source, gathered
from experiments.report.in_words import headline
from experiments.report.selection import (
    Years,
    chosen,
    chosen_years,
    end_runs,
    headlines,
    key_years,
    parent_of,
    parting_year,
    unit_warnings,
    yearly,
)
from experiments.units import label_and_unit, readable, shown, shown_difference, shown_together
from olg.results.result import Result
from olg.results.variables import AGGREGATES, Variable
from olg_support.errors import InputError
from olg_support.formats import TABLE_SUFFIXES, require_suffix
from olg_support.latex import typeset
from olg_support.markup import Card
from olg_support.output import write_bytes
from olg_support.table_output import write_tables
from olg_support.table_text import cell_texts, decimals_for, titled_table

_MOST_SENTENCES_SHOWN = 3


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `compare` returns. A notebook shows it as a table, and `print` as text.

    `table` has a row for each variable, run and year. Its ratios and rates are fractions. `difference` is the `level`
    less that of the run called `reference`. `relative_difference` divides it by the reference's level, and is given for
    levels that are positive in the reference, not for ratios or rates.

    `warnings` are those of all the runs, and `sentences` say for each run what it changes.
    """

    table: pd.DataFrame
    reference: str
    warnings: tuple[str, ...] = ()
    sentences: tuple[str, ...] = ()
    _readable: Mapping[str, Variable] = field(default_factory=dict)  # with goods as an index of the reference's
    _scales: Mapping[str, tuple[str, Mapping[str, float]]] = field(default_factory=dict)  # a unit, and each run's

    def printed(self) -> dict[str, pd.DataFrame]:
        """Frames by title: each variable's levels and then its differences, in the units in which they are printed."""
        tables, years = {}, sorted(self.table["year"].unique().tolist())
        for name, rows in self.table.groupby("variable", sort=False):
            variable = self._readable.get(name, AGGREGATES[name])
            unit, scales = self._scales.get(name) or (variable.unit, dict.fromkeys(rows["run"], 1.0))
            scaled, in_unit = rows.assign(level=rows["level"] * rows["run"].map(scales)), Variable(variable.label, unit)
            tables[label_and_unit(in_unit)] = by_run_and_year(scaled, "level", in_unit, years)
            levels = rows.pivot(index="year", columns="run", values="level")
            others = [run for run in rows["run"].unique() if run != self.reference]
            gaps = {run: shown_difference(variable, levels[run], levels[self.reference]) for run in others}
            if gaps:
                frame = pd.DataFrame([(run, *values) for run, (values, _) in gaps.items()], columns=["run", *years])
                frame.attrs["decimals"] = decimals_for(frame[years].round(4))
                tables[f'{variable.label}, {gaps[others[0]][1]} from "{self.reference}"'] = frame
        return tables

    def write(self, path: str | PathLike[str], overwrite: bool = False) -> Path:
        """Write to `path`, and return it. A .csv or .xlsx file holds `table`, and a .tex file the printed tables.

        Only `overwrite` replaces a file.
        """
        if require_suffix(path, TABLE_SUFFIXES) == ".tex":
            return write_bytes(Path(path), typeset(self.printed()).encode(), overwrite)
        return write_tables({"comparison": self.table}, Path(path), overwrite)

    def __repr__(self) -> str:
        others = [run for run in self.table["run"].unique() if run != self.reference]
        return f"<Comparison of {', '.join(map(repr, others)) or 'no other run'} with {self.reference!r}>"

    def _repr_html_(self) -> str:
        card = Card(f'Levels in "{self.reference}", and differences from them')
        with card.folded("In words") if len(self.sentences) > _MOST_SENTENCES_SHOWN else nullcontext():
            for sentence in self.sentences:
                card.paragraph(sentence)
        for warning in self.warnings:
            card.warning(warning)
        rows, years = [], sorted(self.table["year"].unique().tolist())
        for name, part in self.table.groupby("variable", sort=False):
            variable = self._readable.get(name, AGGREGATES[name])
            levels = part.pivot(index="year", columns="run", values="level")
            unit, scale = shown(variable)
            own = scale * levels[self.reference]
            rows.append([variable.label, self.reference, unit, *cell_texts(own, f".{decimals_for(own)}f")])
            for run in part["run"].unique():
                if run != self.reference:
                    gaps, unit = shown_difference(variable, levels[run], levels[self.reference])
                    decimals = max(2, decimals_for(gaps.round(4)) - 1)
                    rows.append(["", run, unit, *(f"{gap:+z.{decimals}f}" for gap in gaps)])
        card.table(pd.DataFrame(rows, columns=["Variable", "Run", "Unit", *years]))
        return card.html()

    def __str__(self) -> str:
        tables = self.printed().items()
        return "\n\n".join(titled_table(table, title, f".{table.attrs['decimals']}f") for title, table in tables)


def compare(
    *sources: Source,
    runs: str | Iterable[str] = (),
    years: Years = (),
    variables: str | Iterable[str] = (),
    reference: Reference | None = None,
    progress: bool = False,
) -> Comparison:
    """Set runs side by side, in levels and as differences from one of them. Returns a `Comparison`.

    Each of `sources` is a Result, a result file, a scenario (which is solved), or a list or dictionary of them.
    Variants with one name are labelled with what differs between them. `runs` chooses among the runs by name. `years`
    are numbers, or text such as "2030-2070:10". `variables` are columns of `Result.aggregates`. By default there are a
    few of each. `progress` shows a bar on a terminal.

    The `reference` is a run's name, a Result or a Scenario. By default it is the first of the runs or scenarios that
    you name, or its parent if you name just one. If you name none, it is the run that most others extend.

    >>> reform = olg.Scenario("later", "spain-2024", [olg.News(2026, shift={"retirement_age": 2})])
    >>> olg.compare(reform, years=[2030, 2050], variables="pensions_to_gdp")
    <Comparison of 'later' with 'spain-2024'>
    """
    names = chosen(variables, AGGREGATES, "variable")
    if not sources:
        raise InputError("Give at least one result or scenario to compare.")
    results, listed, named, label, _ = gathered(sources, runs, reference, progress)
    reference = label or _default_reference(results, listed, named)
    compared = {run: results[run] for run in [reference, *listed]}

    shared = sorted(set.intersection(*(set(result.years.tolist()) for result in compared.values())))
    if not shared:
        raise InputError("These runs have no year in common.")
    # Ancestors part from the reference long before the runs that the user is asking about.
    others, ends = [run for run in compared if run != reference], end_runs(results)
    starts = [parting_year(results[run], results[reference]) for run in [it for it in others if it in ends] or others]
    start = min(starts, default=results[reference].base_year)
    dates = chosen_years(years, shared) or key_years(start, shared[-1], results[reference].from_data)
    parts = []
    names = names or list(headlines(*compared.values()))
    for name in names:
        base = yearly(results[reference], name).loc[dates]
        has_ratio = not AGGREGATES[name].is_fraction and (base > 0).all()
        for run, result in compared.items():
            level = yearly(result, name).loc[dates]
            columns = {"variable": name, "run": run, "year": dates, "level": level, "difference": level - base}
            columns["relative_difference"] = level / base - 1 if has_ratio else float("nan")
            parts.append(pd.DataFrame(columns | {"reference": reference, "unit": AGGREGATES[name].unit}))

    warnings = [f'"{run}": {warning}' for run in compared for warning in results[run].warnings]
    warnings += unit_warnings(*compared.values())
    sentences = tuple(f'"{run}": {headline(results[run], results[reference])}' for run in others)
    units = {name: readable(name, results[reference]) for name in names}
    scales = {name: shown_together(name, compared) for name in names}
    return Comparison(pd.concat(parts, ignore_index=True), reference, tuple(warnings), sentences, units, scales)


def _default_reference(results: Mapping[str, Result], listed: list[str], named: list[str]) -> str:
    if len(named) > 1:
        return named[0]
    if len(listed) == 1:
        return parent_of(listed[0], results) or listed[0]
    children = Counter(parent for run in reversed(listed) if (parent := parent_of(run, results)))
    return children.most_common(1)[0][0] if children else listed[0]
