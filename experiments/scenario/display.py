"""Scenarios and news as a notebook shows them: a row for each key, as a file would give it."""

import reprlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from experiments.scenario import files
from experiments.scenario.economy import Economy
from olg_support.markup import Card

_MOST_POINTS, _MOST_ROWS = 6, 25


def briefly(value: object) -> str:
    """For a `repr`: long paths are cut short, and what came from a file is given by its name."""
    return reprlib.repr(_plain(value))


def _plain(value: object) -> object:
    if isinstance(value, files.FileByAge | files.FileSeries):
        value = value.reference
    return {key: _plain(entry) for key, entry in value.items()} if isinstance(value, Mapping) else value


def flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each dotted key of a TOML table with its value. A path by year or age is one value."""
    for key, value in table.items():
        if isinstance(value, Mapping) and not all(map(str.isdecimal, value)):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def value_text(value: object) -> str:
    if isinstance(value, Mapping):
        points = [f"{when}: {value_text(level)}" for when, level in value.items()]
        return ", ".join(points if len(points) <= _MOST_POINTS else [*points[:3], "...", points[-1]])
    if isinstance(value, list):
        return ", ".join(map(value_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.7g}" if isinstance(value, float) else str(value)


def _rows(table: Mapping[str, Any], *left_out: str) -> list[tuple[str, str]]:
    kept = files.as_written({key: value for key, value in table.items() if key not in left_out})
    return [(key, value_text(value)) for key, value in flattened(kept)]


def news_html(entry: Mapping[str, Any]) -> str:
    card = Card(f"News of {entry['year']}")
    card.table(pd.DataFrame(_rows(entry, "year"), columns=["Key", "Value"]))
    return card.html()


def scenario_html(chain: Sequence[Mapping[str, Any]], economy: Economy) -> str:
    """`chain` holds the keys of each scenario, from the baseline to the one shown."""
    own, card = chain[-1], Card(f"Scenario: {chain[-1]['name']}")
    parents = "".join(f', extending "{link["name"]}"' for link in chain[-2:-1])
    card.paragraph(f"{economy.label}{parents}. {own['notes']}")
    for warning in economy.warnings:
        card.warning(warning)
    inherited = [row for link in chain[:-1] for row in _scenario_rows(link, "sweep", "uncertainty", "decompose")]
    columns = ["Given by", "News of", "Key", "Value"]
    if rows := _scenario_rows(own):
        card.table(pd.DataFrame(rows[:_MOST_ROWS], columns=columns).iloc[:, 1:])
    if len(rows) > _MOST_ROWS:
        with card.folded("The rest of its keys"):
            card.table(pd.DataFrame(rows[_MOST_ROWS:], columns=columns).iloc[:, 1:])
    if inherited:
        with card.folded("What it inherits"):
            card.table(pd.DataFrame(inherited, columns=columns))
    return card.html()


def _scenario_rows(keys: Mapping[str, Any], *left_out: str) -> list[tuple[str, ...]]:
    rows = [("", *row) for row in _rows(keys, "name", "notes", "extends", "news", *left_out)]
    rows += [(str(news.year), *row) for news in keys["news"] for row in _rows(news.entry(), "year")]
    return [(keys["name"], *row) for row in rows]
