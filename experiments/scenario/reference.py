"""Writes docs/scenario-reference.md from the schema: `python -m experiments.scenario.reference [FILE]`."""

import argparse
from collections.abc import Iterable, Mapping

from calibration.targets import PAPER_TARGETS, PARAMETER_FROM_DATA, TARGETS, USUAL_PARAMETER
from experiments.scenario import groups, schema, studies
from experiments.scenario.economy import Economy
from experiments.scenario.lookup import ECONOMIES, builtin_scenarios
from experiments.scenario.scenario import load_scenario
from olg.economy.parameters import QUANTITIES, Quantity
from olg.economy.paths import MOST_SKILLS
from olg.economy.requirements import LARGEST_GRID
from olg_support.output import write_bytes
from olg_support.table_input import MAX_TABLE_BYTES
from olg_support.text_input import MAX_TOML_DEPTH

_TODAY = "spain-2024"


def _table(header: str, rows: Iterable[Iterable[object]]) -> str:
    columns = header.split(", ")
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (columns, ["---"] * len(columns), *rows))


def _keys(keys: Mapping[str, schema.Key]) -> str:
    rows = ((f"`{name}`", key.takes, key.default, key.description) for name, key in keys.items())
    return _table("Key, Takes, Default, Meaning", rows)


def _described(name: str, quantity: Quantity) -> tuple[str, ...]:
    return f"`{name}`", quantity.description, quantity.unit, f"{quantity.low:,.10g} to {quantity.high:,.10g}"


def _parameters() -> str:
    paper, spain, limit = Economy(), load_scenario(_TODAY).economy, schema.BORROWING_LIMIT

    def default(name: str, economy: Economy) -> str:
        if name in (*economy.free, economy.closure.instrument):
            return "calibrated"
        return f"{getattr(economy.parameters, name):.4g}"

    rows = [
        (*_described(name, quantity), *("" if it.lack_for(quantity) else default(name, it) for it in (paper, spain)))
        for name, quantity in QUANTITIES.items()
    ]
    rows.append(("`borrowing_limit`", limit.description, "text", limit.takes, limit.default, limit.default))
    return _table(f"Name, Meaning, Unit, Range, Default, In `{_TODAY}`", rows)


def _targets() -> str:
    rows = (
        (
            *_described(name, quantity),
            f"{PAPER_TARGETS[name]:.4g}" if name in PAPER_TARGETS else "",
            *(f"`{usual[name]}`" if name in usual else "" for usual in (USUAL_PARAMETER, PARAMETER_FROM_DATA)),
        )
        for name, quantity in TARGETS.items()
    )
    return _table("Name, Meaning, Unit, Range, Default, Usual parameter, From data", rows)


def _builtins() -> str:
    scenarios = map(load_scenario, (name for name in builtin_scenarios() if name == _TODAY or name not in ECONOMIES))
    rows = ((f"`{each.name}`", f"`{each.parent.name}`" if each.parent else "", each.notes) for each in scenarios)
    others = ", ".join(f"`{name}`" for name in ECONOMIES if name != _TODAY)
    return f"{_table('Name, Extends, What it is', rows)}\n\nThe other [economies of today](today.md) are {others}."


def _limits() -> str:
    rows = {
        "Size of a scenario file": f"{schema.LARGEST_FILE_BYTES / 1e6:g} MB",
        "Size of a data file": f"{MAX_TABLE_BYTES / 1e6:g} MB",
        "Nesting of keys and brackets": MAX_TOML_DEPTH,
        "Scenarios in a chain, with the baseline": schema.LONGEST_CHAIN,
        "`[[news]]` entries in a chain": schema.MOST_NEWS,
        "Years with news": "as many as fit in memory, at [a few MB each](platforms.md#memory)",
        "Points of a sweep, or draws": f"{schema.MOST_POINTS:,}",
        "Horizon": schema.LATEST_HORIZON,
        "Skill groups": MOST_SKILLS,
        "Grid points at one age: skills x origins x shock states x asset points": f"{LARGEST_GRID:,}",
        "Smallest peak of a migration path that is set, other than 0": (
            f"one person a year for each {schema.PEOPLE_FOR_EACH_MIGRANT:,} of the first year"
        ),
    }
    return _table("What, Limit", rows.items())


def _paths(quantities: Mapping[str, Quantity]) -> str:
    return _table("Name, Meaning, Unit, Range", (_described(*entry) for entry in quantities.items()))


def reference_page() -> str:
    blocks = (
        "# Scenario reference",
        "<!-- Written by `python -m experiments.scenario.reference` from the keys' declarations. -->",
        "Every key of a scenario file. [Scenarios](scenarios.md) explains how they work together. "
        "Ranges include both ends.",
        "## Top level",
        _keys(schema.SCENARIO_KEYS),
        "## `[[news]]`",
        "Within one entry the keys apply in this order.",
        _keys(schema.NEWS_KEYS),
        "### Paths",
        "Each takes `set`, `scale` and `shift`, and must stay in its range after all the news of a year. "
        '`set.immigration` also takes `"un"`, `"none"` or a file by age.',
        _paths(schema.NUMBER_PATHS),
        "These vary by age. `scale` takes a path and acts on every age, and `set` takes a file by age.",
        _paths(schema.AGE_PATHS),
        "### `closure`",
        _keys(schema.CLOSURE_KEYS),
        "### `measures`",
        _keys(schema.MEASURE_KEYS),
        "### `freeze`",
        _keys(schema.FREEZE_KEYS),
        "## Files",
        _keys(schema.FILE_KEYS),
        "## `[economy]`",
        "Each key is inherited from the parent. The defaults are those of `baseline`.",
        _keys(schema.ECONOMY_KEYS),
        "### A skill group",
        "Each key takes a number, and all but `immigrant_share` also a table by age. See [Groups](groups.md).",
        _paths(groups.SKILL_KEYS),
        "## `[parameters]`",
        "A parameter that is also a path gives that path's level in the baseline. "
        "In the paper's economy the closure's instrument, by default `labour_tax`, cannot be set. "
        "One with no default applies only to an economy that opens from data, and one with neither value only to a "
        "[textbook economy](textbook.md).",
        _parameters(),
        "## `[targets]`",
        "Values in the baseline's calibration year.",
        _targets(),
        "## `[calibration]`",
        _keys(schema.CALIBRATION_KEYS),
        "## `[sweep]`",
        "This table and the next two are not inherited, change nothing in `olg run`, and give way to flags key by key. "
        "See [Sweeps](sweeps.md).",
        _keys(studies.SWEEP_KEYS),
        "A range under `[sweep.vary]` is a table of these.",
        _keys(studies.RANGE_KEYS),
        "## `[uncertainty]`",
        "See [Demographic uncertainty](sweeps.md#demographic-uncertainty).",
        _keys(studies.UNCERTAINTY_KEYS),
        "## `[decompose]`",
        "See [Decomposition](sweeps.md#decompositions).",
        _keys(studies.DECOMPOSE_KEYS),
        "## Built-in scenarios",
        _builtins(),
        "## Limits",
        _limits(),
    )
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write the reference page of scenario keys.")
    parser.add_argument("file", nargs="?", default="docs/scenario-reference.md")
    print(f"Wrote {write_bytes(parser.parse_args().file, reference_page().encode(), overwrite=True)}.")
