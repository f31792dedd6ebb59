"""Writes docs/variables.md from the catalogue: `python -m olg.reference`."""

from pathlib import Path

from olg.results.variables import AGGREGATES, OTHER_INPUTS, PROFILES

_OPENING = """# Variables

<!-- Written by `python -m olg.reference` from olg/results/variables.py. -->

This page lists every variable of a [result](results.md). Shares and rates are fractions. The base year is the
calibration year. Stocks are dated at the start of the year. Levels are divided by the base year's population.
"""
_SECTIONS = (
    ("Aggregates", "These are by year, in `Result.aggregates` and in exports.", AGGREGATES),
    ("Profiles", "These are by year and adult age, and all but the last two also by age of entry.", PROFILES),
    ("Inputs", "These join the [paths](scenario-reference.md#paths). The last four vary by age.", OTHER_INPUTS),
)


def variables_page() -> str:
    lines = [_OPENING]
    for title, lead, catalogue in _SECTIONS:
        lines += [f"## {title}\n\n{lead}\n\n| Name | Meaning | Unit |\n| --- | --- | --- |"]
        lines += [*(f"| `{name}` | {variable.label} | {variable.unit} |" for name, variable in catalogue.items()), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    Path("docs/variables.md").write_text(variables_page(), encoding="utf-8")
    print("Wrote docs/variables.md.")
