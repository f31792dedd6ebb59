"""Goals and limits: a number for one aggregate in some years, as in `"debt_to_gdp.2060": 1.0`."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from experiments.scenario import Economy, values
from olg.results.variables import AGGREGATES, PERSONS
from olg_support.arrays import Floats
from olg_support.errors import InputError
from olg_support.validation import number, shown, table

Levels = Mapping[str, float | str]

TOLERANCE = 1e-4

# A fraction of this size or more is taken for a percentage. For all other fractions the size is 1.
_TOO_LARGE = dict.fromkeys(("debt_to_gdp", "foreign_assets_to_gdp", "capital_to_gdp"), 10) | dict.fromkeys(
    ("dependency_ratio", "old_age_dependency", "pensioners_per_worker", "exports_to_gdp"), 3
)


@dataclass(frozen=True)
class Condition:
    variable: str
    years: range
    level: float

    @property
    def when(self) -> str:
        first, last = self.years[0], self.years[-1]
        return f"in {first}" if first == last else f"in every year from {first} to {last}"

    @property
    def scale(self) -> float:
        """The unit of a miss. Counts of people are met in proportion to their size."""
        return max(abs(self.level), 1.0) if AGGREGATES[self.variable].unit.startswith(PERSONS) else 1.0

    def misses(self, path: Floats, first_year: int) -> Floats:
        """How far the variable's `path` lies above the level in each of the years."""
        return (path[self.years.start - first_year : self.years.stop - first_year] - self.level) / self.scale

    def shown(self, miss: float = 0.0) -> str:
        """The variable's value at that miss."""
        value = self.level + miss * self.scale
        return f"{100 * value:z.2f}%" if AGGREGATES[self.variable].is_fraction else f"{value:,.8g}"


def conditions_of(given: Levels | None, noun: str, economy: Economy, usual: range | None = None) -> list[Condition]:
    """With `usual` years, a name may leave its year out, or give several as FIRST:LAST."""
    entries = table(given or {}, noun, '{"debt_to_gdp.2060": 1.0}').items()
    return [_condition(str(name), level, noun, economy, usual) for name, level in entries]


def _condition(name: str, level: object, noun: str, economy: Economy, usual: range | None) -> Condition:
    variable, _, dates = name.partition(".")
    values.choice(variable, f"The variable of {noun}", AGGREGATES)
    if usual is None and not re.fullmatch(r"\d+", dates):
        raise InputError(
            f"{noun.capitalize()} is {shown(name)}, but must name one year, as in {variable}.{economy.last_year}."
        )
    bounds = (economy.first_year, economy.last_year)
    ends = [values.year(date, f"The year of {noun}", *bounds) for date in dates.split(":", 1) if dates]
    years = range(ends[0], ends[-1] + 1) if ends else usual
    if not years:
        raise InputError(f"{noun.capitalize()} is {shown(name)}, but its first year must not come after its last.")
    return Condition(variable, years, _level(level, variable, f"{noun.capitalize()} for {variable}"))


def _level(level: object, variable: str, key: str) -> float:
    if not AGGREGATES[variable].is_fraction:
        if isinstance(level, str) and "%" in level:
            raise InputError(f"{key} is {shown(level)}, but its unit is: {AGGREGATES[variable].unit}.")
        return number(level, key)
    if isinstance(level, str) and level.endswith("%"):
        with suppress(ValueError):
            return number(float(level[:-1]), key) / 100
    found = number(level, key)
    if abs(found) >= _TOO_LARGE.get(variable, 1):
        raise InputError(
            f"{key} is {found:g}, which is {100 * found:,g}%. Rates and shares are fractions: write {found / 100:g} "
            f"or {found:g}%. If you do mean so much, write {100 * found:g}%."
        )
    return found
