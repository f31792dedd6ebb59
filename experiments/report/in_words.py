"""What a run shows and how its budget is closed, in sentences. It reads only what `olg.record` gives, and is quick."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from experiments.units import opening_year, same_units, value_in, when
from olg.economy.closure import FOREVER, INSTRUMENTS, MIX
from olg.results.result import Result

Stage = dict[str, Any]  # a row of the table "stages"

_KEY_YEAR = 2050
_NOISE = 1e-7
_UNCHANGED = "unchanged-policy"
_AGGREGATE_OF = {"transfers": "transfers_to_gdp", "government_consumption": "government_consumption_to_gdp"}
INSTRUMENT_NAMES = {
    "labour_tax": "the labour tax",
    "consumption_tax": "the consumption tax",
    "transfers": "transfers",
    "government_consumption": "public consumption",
    "pension_factor": "pensions",
}
_SUBJECTS = {
    "pensions_to_gdp": "pension spending",
    "debt_to_gdp": "public debt",
    "labour_tax": "the labour tax",
    "consumption_tax": "the consumption tax",
    "capital_tax": "the tax on capital income",
    "transfers_to_gdp": "spending on transfers",
    "government_consumption_to_gdp": "public consumption",
    "pension_factor": "the share of earned pensions that is paid",
}
_COMPARED = ("output_per_head", "consumption", "population", "taxes_to_gdp", *_SUBJECTS)


def headline(result: Result, reference: Result | None, reference_name: str | None = None) -> str:
    """What a run changes against `reference` in a key year. With no reference or no difference, where the run goes.

    `reference_name` is used as it is written, such as "the baseline". The default is the run's name in quotes.
    """
    if reference is None or not shared_years(result, reference):
        return _over_time(result)
    name = reference_name or f'"{reference.name}"'
    if first_difference(result, reference) is None:
        return f"Nothing differs from {name}. {_over_time(result, briefly=True)}"
    year = key_year(result, reference)
    changes = [_difference(variable, result, reference, year) for variable in ("pensions_to_gdp", "debt_to_gdp")]
    if same_units(result, reference):
        gap = value_in(result, "output_per_head", year) / value_in(reference, "output_per_head", year) - 1
        changes.insert(0, f"output per capita is {higher(100 * gap, '%')}")
    return f"Against {name}, in {when(result, year)} {listed(changes)}. {_closing(result, reference, year)}"


def closure_in_words(result: Result) -> str:
    """How the budget is closed, with each change of closure from the base year on."""
    first, *later = _closures(result)
    opening = stage_in_words(result, first)
    sentences = [f"At first, {opening}" if later else opening[0].upper() + opening[1:]]
    sentences += [f"From {when(result, stage['year'])}, {stage_in_words(result, stage)}" for stage in later]
    if result.parameters.textbook:
        sentences.append("Contributions pay for any pensions, and the debt target is a share of the opening GDP")
    return ". ".join(sentences) + "."


def closing_variables(result: Result) -> tuple[str, ...]:
    """The aggregates that closed the budget: those of the last closure, then those of any earlier ones.

    A mix gives "fiscal_adjustment" and then its parts. A run that ends under unchanged policy gives none.
    """
    earlier = [stage for stage in _closures(result)[-2::-1] if stage["closure"] != _UNCHANGED]
    names = last_closing_variables(result)
    return names and tuple(dict.fromkeys([*names, *(name for stage in earlier for name in _moved(result, stage))]))


def last_closing_variables(result: Result) -> tuple[str, ...]:
    """Those of the last closure alone."""
    last = _closures(result)[-1]
    if last["closure"] == _UNCHANGED:
        return ()
    return (*["fiscal_adjustment"] * (last["instrument"] == MIX), *_moved(result, last))


def stage_in_words(result: Result, stage: Stage) -> str:
    """One closure as a clause, with no capital and no full stop."""
    if stage["closure"] == _UNCHANGED:
        return "policy is unchanged: nothing closes the budget, so debt is a projection"
    if stage["instrument"] == MIX:
        parts = [f"{INSTRUMENT_NAMES[name]} ({100 * stage[f'{name}_share']:.3g}%)" for name in _instruments(stage)]
        tool = f"a mix of {listed(parts)}"
    else:
        tool = listed([INSTRUMENT_NAMES[stage["instrument"]], *map(_SUBJECTS.__getitem__, _moved(result, stage)[1:])])
    pace = f"in {stage['phase_in']} equal steps" if stage.get("phase_in", 1) > 1 else "once"
    aim = "is stable for ever" if stage["by"] == FOREVER else f"reaches its target in {when(result, stage['by'])}"
    rule = {
        "constant-debt": "so that debt stays on its target",
        "rule": "under a fiscal rule that reacts to the gap between debt and its target",
        "fiscal-gap": f"changed {pace} so that debt {aim}{'' if stage['by'] == FOREVER else ' and then stays there'}",
        "gradual": "moved gradually towards the balance that brings debt to its target",
    }[stage["closure"]]
    waiting = f"debt absorbs any deficit before {when(result, stage['from'])}, and then "
    waits = stage["from"] > max(stage["year"], result.first_year + 1)  # the first year's budget is data
    return f"{waiting * waits}the budget is closed by {tool}, {rule}"


def key_year(result: Result, reference: Result | None = None) -> int:
    """2050, or a later round year if the news needs time to work. In a textbook economy, the last period."""
    years = shared_years(result, reference or result)
    if result.parameters.textbook:
        return years[-1]
    start = (reference and first_difference(result, reference)) or opening_year(result)
    return min(max(_KEY_YEAR, (start + 24) // 10 * 10), years[-1])


def shared_years(result: Result, other: Result) -> range:
    if result.parameters.period_years != other.parameters.period_years:
        return range(0)
    return range(max(result.first_year, other.first_year), min(result.last_year, other.last_year) + 1)


def first_difference(result: Result, other: Result) -> int | None:
    """The first year in which two runs differ by more than the solver's noise."""
    years = shared_years(result, other)
    names = [name for name in _COMPARED if name in result.by_year and name in other.by_year]
    own, others = (
        np.array([it.by_year[name][years.start - it.first_year :][: len(years)] for name in names])
        for it in (result, other)
    )
    apart = (np.abs(own - others) > _NOISE * np.maximum(np.abs(others), 1)).any(axis=0)
    return years[apart.argmax()] if apart.any() else None


def adjustment_compares(*results: Result) -> bool:
    """Whether "fiscal_adjustment" means one thing in all years of these runs.

    It starts anew with another instrument, another calibration year, or a steady state.
    """
    return len({(it.base_year, it.parameters.steady, _tool(stage)) for it in results for stage in stages(it)}) == 1


def listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def year_spans(years: Iterable[int]) -> list[str]:
    """Each run of consecutive years, as "1965 to 1981" or as a single year."""
    runs = ([year for _, year in run] for _, run in groupby(enumerate(years), lambda it: it[1] - it[0]))
    return [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def size_in_words(value: float) -> str | None:
    """A size without its sign, or None if it would be printed as zero."""
    size = abs(value)
    return None if size < 0.005 else f"{size:,.{2 if size < 0.095 else 1 if size < 99.95 else 0}f}"


def higher(change: float, unit: str) -> str:
    size = size_in_words(change)
    return f"{size}{unit} {'higher' if change > 0 else 'lower'}" if size else "about the same"


def _of_gdp(name: str) -> str:
    return " of GDP" * name.endswith("_to_gdp")


def _difference(name: str, result: Result, reference: Result, year: int) -> str:
    if name not in reference.by_year:
        return _level(name, result, year)
    change = 100 * (value_in(result, name, year) - value_in(reference, name, year))
    return f"{_SUBJECTS[name]} is {higher(change, f' points{_of_gdp(name)}')}"


def _level(name: str, result: Result, year: int) -> str:
    return f"{_SUBJECTS[name]} is {_per_cent(name, result, year)}{_of_gdp(name)}"


def _per_cent(name: str, result: Result, year: int) -> str:
    value = 100 * value_in(result, name, year)
    return f"{value:,.1f}%" if abs(value) > 0.05 else "0%"


def _course(name: str, result: Result, year: int) -> str:
    first = opening_year(result)
    old, new = _per_cent(name, result, first), _per_cent(name, result, year)
    if old == new or not size_in_words(100 * (value_in(result, name, year) - value_in(result, name, first))):
        return f"{_SUBJECTS[name]} ends about where it began ({new}{_of_gdp(name)})"
    return f"{_SUBJECTS[name]} goes from {old} to {new}{_of_gdp(name)}"


def is_at_rest(result: Result) -> bool:
    """Whether it is a steady state, in which goods may grow but no ratio moves."""
    ratios = [result.by_year[name] for name in (*_SUBJECTS, "capital_to_gdp") if name in result.by_year]
    return bool(np.ptp(np.array(ratios)[:, : len(result.years)], axis=1).max() < 1e-5)


def _over_time(result: Result, briefly: bool = False) -> str:
    first, year, names = opening_year(result), key_year(result), ("pensions_to_gdp", "debt_to_gdp")
    if is_at_rest(result) or year == first:
        state = "In this steady state" if year > first else f"In {when(result, year)}"
        closing = [name for name in closing_variables(result) if name in _SUBJECTS and not briefly]
        levels = [listed([_level(name, result, year) for name in group]) for group in (names, closing)]
        return f"{state}, {levels[0]}." + f" To close the budget, {levels[1]}." * bool(closing)
    growth = 100 * (value_in(result, "output_per_head", year) / value_in(result, "output_per_head", first) - 1)
    size = size_in_words(growth)
    output = f"{'rises' if growth > 0 else 'falls'} by {size}%" if size else "ends about where it began"
    parts = [f"output per capita {output}", *(_course(name, result, year) for name in names)]
    course = f"From {when(result, first)} to {when(result, year)}, {listed(parts)}."
    return course if briefly else f"{course} {_closing(result, None, year)}"


def _closing(result: Result, reference: Result | None, year: int) -> str:
    """What the instrument has done by `year`, against the reference or else since the base year."""
    stage = [stage for stage in stages(result) if stage["year"] <= year][-1]
    if stage["closure"] == _UNCHANGED:
        return "Policy is unchanged, so nothing closes the budget."
    if stage["from"] > year:
        return f"Nothing closes the budget until {when(result, stage['from'])}."
    if stage["instrument"] == MIX and adjustment_compares(result, reference or result):
        other, then = (reference, year) if reference else (result, opening_year(result))
        change = 100 * (value_in(result, "fiscal_adjustment", year) - value_in(other, "fiscal_adjustment", then))
        size, taxes = size_in_words(change), [name.endswith("_tax") for name in _instruments(stage)]
        kinds = listed(["taxes"] * any(taxes) + ["spending"] * (not all(taxes)))
        stance = f"{'tighter' if change > 0 else 'looser'} by {size}% of GDP" if size else "about as tight"
        return f"To close the budget, policy on {kinds} is {stance}{'' if size or reference else ' as it was'}."
    names = _moved(result, stage)
    parts = [_difference(it, result, reference, year) if reference else _course(it, result, year) for it in names]
    return f"To close the budget, {listed(parts)}."


def stages(result: Result) -> list[Stage]:
    table = result.tables["stages"]
    return [dict(zip(table.columns, row, strict=True)) for row in table.to_numpy().tolist()]


def _instruments(stage: Stage) -> list[str]:
    return [it for it in INSTRUMENTS if stage[f"{it}_share"]] if stage["instrument"] == MIX else [stage["instrument"]]


def _moved(result: Result, stage: Stage) -> list[str]:
    """The aggregates that a closure moves. A linked tax on capital income follows the labour tax."""
    names = [_AGGREGATE_OF.get(name, name) for name in _instruments(stage)]
    is_linked = "labour_tax" in names and np.any(result.inputs.get("income_tax_link", 0))
    return names + ["capital_tax"] * bool(is_linked and "capital_tax" in result.by_year)


def _tool(stage: Stage) -> tuple[Any, ...]:
    mix = [value for key, value in stage.items() if key.endswith(("_share", "_cap"))]
    return stage["instrument"], *(mix if stage["instrument"] == MIX else ())


def _closures(result: Result) -> list[Stage]:
    """The closures in force after the base year, each from the stage that brought it in."""
    closures: list[Stage] = []
    for stage in stages(result):
        if closures and stage["year"] > result.last_year:
            break
        if stage["year"] <= opening_year(result) + 1:
            closures = [stage]
        elif not closures or _terms(stage, stage["year"]) != _terms(closures[-1], stage["year"]):
            closures.append(stage)
    return closures


def _terms(stage: Stage, year: int) -> tuple[Any, ...]:
    """What a closure lays down from `year` on."""
    if stage["closure"] == _UNCHANGED:
        return ()
    return stage["closure"], max(stage["from"], year), stage["by"], stage.get("phase_in", 1), _tool(stage)
