"""Which economy a stored run is about. Older files hold no name, so theirs is read from their scenarios."""

import tomllib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from olg.results.result import Result

_PAPER_COUNTRY, _PAPER_YEAR = "Spain", 1998
_PLACE = {"country", "calibration_year", "base_year"}


def economy_name(chain: Sequence[Result]) -> str | None:
    """The name for the first run of `chain`, which goes on with its ancestors. None if nothing at hand tells it."""
    result = chain[0]
    if "economy" in result.tables:
        return str(result.tables["economy"]["label"].iloc[0])
    settings = _settings(it.scenario_text for it in reversed(chain))
    if "label" in settings or result.parameters.textbook:
        return str(settings.get("label", "A textbook economy"))
    country = settings.get("country")
    # Every whole chain starts from the paper's baseline, which names no country.
    if country is None and chain[-1].name == "baseline" and chain[-1].scenario_text:
        country = _PAPER_COUNTRY
    return f"{country}, {result.base_year}" if isinstance(country, str) else None


def base_year(scenario_texts: Iterable[str]) -> int:
    """The calibration year of a whole chain of scenarios, given parents first."""
    settings = _settings(scenario_texts)
    return 0 if settings.get("textbook") else settings.get("base_year", settings.get("calibration_year", _PAPER_YEAR))


def _settings(scenario_texts: Iterable[str]) -> dict[str, Any]:
    """The keys of `[economy]` as they are inherited. A label does not outlast its country or its year."""
    settings: dict[str, Any] = {}
    for text in scenario_texts:
        with suppress(tomllib.TOMLDecodeError):
            given = tomllib.loads(text).get("economy", {})
            if given.keys() & _PLACE:
                settings.pop("label", None)
            settings |= given
    return settings
