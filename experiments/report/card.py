"""One run as a notebook shows it: a few sentences, its warnings, and its main variables in a few years."""

import pandas as pd

from experiments.report.in_words import closing_variables, closure_in_words, headline
from experiments.report.selection import headlines, key_years, yearly
from experiments.units import opening_year, readable, shown
from olg.results.result import Result
from olg.results.variables import AGGREGATES
from olg_support.markup import Card


def result_html(result: Result) -> str:
    card = Card(f"Result: {result.name}")
    card.paragraph(headline(result, None))
    card.paragraph(closure_in_words(result))
    for warning in result.warnings:
        card.warning(warning)
    rows, years = [], key_years(opening_year(result), result.last_year, result.from_data)
    for name in dict.fromkeys([*headlines(result), *closing_variables(result)]):
        if name in result.by_year:
            unit, scale = shown(readable(name, result))
            rows.append([AGGREGATES[name].label, name, unit, *scale * yearly(result, name).loc[years]])
    card.table(pd.DataFrame(rows, columns=["Variable", "In .aggregates", "Unit", *years]), decimals=1)
    card.paragraph(f"In .tables: {', '.join(result.tables)}.")
    return card.html()
