"""Models, replications and results as text for a terminal."""

import textwrap
from collections.abc import Iterable

import pandas as pd

from business_cycle.engine.model import Model
from business_cycle.engine.steady import steady_state
from business_cycle.registry import MODELS, Replication, family
from business_cycle.result import Result
from olg_support.table_text import table_text

WIDTH = 110
MOST_SHARES_ALONGSIDE = 2


def paragraphs(texts: Iterable[str]) -> str:
    printable = ("".join(letter if letter.isprintable() else " " for letter in text) for text in texts if text)
    return "\n".join(textwrap.fill(text, WIDTH) for text in printable)


def section(title: str, frame: pd.DataFrame, remark: str = "") -> str:
    return "\n".join(filter(None, [paragraphs([title]), table_text(frame, ".3f", ruled=True), paragraphs([remark])]))


def replication_text(replication: Replication) -> str:
    tables = (section(title, frame, replication.remarks.get(title, "")) for title, frame in replication.tables.items())
    return "\n\n".join([replication.title, paragraphs(replication.notes), *tables])


def result_text(result: Result) -> str:
    parts = [paragraphs([result.title, result.label, *result.notes])]
    for title, frame in (result.summary() | result.response_summary()).items():
        shares = frame.filter(regex="^share ")
        if len(shares.columns) > MOST_SHARES_ALONGSIDE:
            by_shock = frame[["variable"]].join(shares.rename(columns=lambda column: column.removeprefix("share ")))
            parts += [section(title, frame.drop(columns=shares.columns)), section("Shares of variance", by_shock)]
        else:
            parts.append(section(title, frame))
    return "\n\n".join(parts + [paragraphs([f"Warning: {warning}"]) for warning in result.warnings])


def models_text() -> str:
    parts = []
    for name in MODELS:
        lines = [f"{name}: {family(name).description}"]
        for position, (variant, model) in enumerate(family(name).variants.items()):
            text = f"{variant}{'' if position else ' (default)'}: {model.label}"
            lines.append(textwrap.fill(text, WIDTH, initial_indent="  ", subsequent_indent="      "))
        parts.append("\n".join(lines))
    return "\n\n".join(parts)


def model_text(model: Model) -> str:
    rest = steady_state(model)
    shocks = [(name, shock.description, str(shock.standard_deviation)) for name, shock in model.shocks.items()]
    parameters = []
    for name, value in rest.parameters.items():
        parameter = model.parameter(name)
        origin = "derived" if name in model.derived else "fitted" if parameter.fitted else ""
        parameters.append((name, f"{value:.6g}", parameter.range, parameter.description + (origin and f" ({origin})")))
    variables = [
        (name, f"{rest[name]:z.6f}", variable.deviation, variable.description)
        for name, variable in model.variables.items()
    ]
    parts = [
        paragraphs([model.title, model.label]),
        section("", pd.DataFrame(shocks, columns=["shock", "meaning", "standard deviation"])),
        section("", pd.DataFrame(parameters, columns=["parameter", "value", "range", "meaning"])),
        section("", pd.DataFrame(variables, columns=["variable", "steady state", "deviation", "meaning"])),
    ]
    return "\n\n".join(parts)


def equations_text(model: Model) -> str:
    parts = [paragraphs([model.title, model.label])]
    if model.shorthand:
        parts.append("\n".join(f"{name} := {' '.join(text.split())}" for name, text in model.shorthand.items()))
    parts.append("\n".join(f"{name}:\n    {' '.join(text.split())}" for name, text in model.equations.items()))
    return "\n\n".join(parts)
