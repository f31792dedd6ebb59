"""What tells apart runs that share a name, such as "retirement_age = 68". It reads only what results store."""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from experiments.scenario.display import flattened, value_text
from olg.results.result import Result

Points = dict[int, Any]  # by year or age, or under _UNDATED
Settings = dict[tuple[int, str, int], Points]  # by the year of the news (0 for none), the key, and which use of it
Change = tuple[int, str, Points]

_UNDATED = -1
_LONGEST = 64
_SIGNS = {"set": "=", "scale": "\N{MULTIPLICATION SIGN}", "shift": "+"}


def what_differs(results: Sequence[Result]) -> list[str] | None:
    """A different short text for each, or None if there is none. A run that lacks the others' keys gets no text."""
    # A scenario's text has the keys as they were written, but only the table of news has those that it inherits.
    for reader in [_own_news, _all_news] if all("news" in result.tables for result in results) else [_own_news]:
        texts = _texts([_settings([*_economy(result), *reader(result)]) for result in results], results)
        if len(set(texts)) == len(results) and max(map(len, texts)) <= _LONGEST:
            return texts
    return None


def _points(value: Any, news_year: int = 0) -> Points:
    if not isinstance(value, Mapping):
        return {_UNDATED: value}
    points = {int(when): level for when, level in value.items()}
    return {_UNDATED: points[news_year]} if points.keys() == {news_year} else points


def _document(result: Result) -> dict[str, Any]:
    try:
        return tomllib.loads(result.scenario_text)
    except tomllib.TOMLDecodeError:
        return {}


def _economy(result: Result) -> Iterable[Change]:
    tables = {key: it for key, it in _document(result).items() if key in ("economy", "parameters", "targets")}
    return [(0, key, _points(value)) for key, value in flattened(tables) if value != {}]


def _own_news(result: Result) -> Iterable[Change]:
    for entry in _document(result).get("news", ()):
        year = int(entry.pop("year"))
        yield from ((year, key, _points(value, year)) for key, value in flattened(entry) if key != "group")


def _all_news(result: Result) -> Iterable[Change]:
    table = result.tables["news"]
    for (_, year, key), rows in table[table["news_year"] > result.first_year].groupby(["change", "news_year", "key"]):
        points = {row.year: row.text or row.value for row in rows.itertuples()}
        if key.startswith("freeze."):
            [(until, level_of)] = points.items()
            yield from [(year, f"{key}.until", _points(until)), (year, f"{key}.level_of", _points(level_of))]
        else:
            yield year, key.replace(".migration", ".immigration"), _points(points, year)


def _settings(changes: Iterable[Change]) -> Settings:
    settings: Settings = {}
    for year, key, points in changes:
        settings[year, key, sum(place[:2] == (year, key) for place in settings)] = points
    return settings


def _texts(variants: list[Settings], results: Sequence[Result]) -> list[str]:
    years = [sorted({year for year, _, _ in settings if year}) for settings in variants]
    parts: list[list[str]] = [[] for _ in variants]
    if len(set(map(len, years))) == 1:  # news that was moved to another year is still the same news
        parts = [[f"news of {year}" for year in own if not all(year in other for other in years)] for own in years]
        variants = [
            {([0, *own].index(year), key, use): points for (year, key, use), points in settings.items()}
            for own, settings in zip(years, variants, strict=True)
        ]
    for place in dict.fromkeys(place for settings in variants for place in settings):
        section, _, name = place[1].partition(".")
        given = [settings.get(place, {}) for settings in variants]
        if section == "parameters":
            given = [points or _points(getattr(it.parameters, name)) for points, it in zip(given, results, strict=True)]
        if any(points != given[0] for points in given):
            for points, texts in zip(given, parts, strict=True):
                texts += [_described(place[1], points, [*filter(None, given)])] if points else []
    return [", ".join(texts) for texts in parts]


def _described(key: str, points: Points, all_given: list[Points]) -> str:
    """The points that not all share. Where all end in one year and differ only there, that year goes unsaid."""
    own = {when: it for when, it in points.items() if any(other.get(when) != it for other in all_given)} or points
    if len(own) == 1 and len(all_given) > 1 and all(max(other) in own for other in all_given):
        own = {_UNDATED: own[max(own)]}
    levels = ", ".join(value_text(it) + f" in {when}" * (when != _UNDATED) for when, it in own.items())
    section, _, name = key.partition(".")
    text = f"{name if section in (*_SIGNS, 'parameters') else key} {_SIGNS.get(section, '=')} {levels}"
    return text.replace(" + -", " - ")
