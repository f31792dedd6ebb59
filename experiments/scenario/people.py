"""An economy's demography: where it comes from, and its tables by year and age."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

import demography
from demography import AGES, FIRST_YEAR
from experiments.scenario import year_paths
from experiments.scenario.files import FileByAge
from experiments.scenario.fingerprint import fingerprint
from experiments.scenario.year_paths import Migration
from olg_support.arrays import Booleans, Floats


@dataclass(frozen=True)
class Sources:
    """The demographic keys of `[economy]`. No country means the paper's Spain."""

    country: str | None = None
    population: FileByAge | None = None
    fertility: FileByAge | None = None
    mortality: FileByAge | None = None
    earnings: FileByAge | None = None
    past_migration: Migration = "none"
    future_migration: Migration = "none"
    vital_rates_until: int | None = None

    @property
    def data(self) -> demography.Country:
        return demography.paper_spain() if self.country is None else demography.load_country(self.country)

    @property
    def opening_population(self) -> Floats:
        file = self.population
        return self.data.population if file is None else file.rows[FIRST_YEAR - (file.first_year or FIRST_YEAR)]


@dataclass(frozen=True, eq=False)
class Tables:
    """Rows run from 1950 to the horizon. Economies that differ only in parameters share one such object."""

    opening_population: Floats
    baseline: dict[str, Floats]
    vital_rates: dict[str, Floats]
    """Fertility and mortality as the data have them, with no freeze."""
    un_migration: Floats
    """Yearly totals."""

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.opening_population, self.baseline, self.vital_rates, self.un_migration)


@cache
def usual_age_shares() -> Floats:
    return demography.arrival_age_shares()


def following(data: Floats, until: int, years: int) -> Floats:
    """`years` rows that follow `data` through the year `until`, or as far as it goes, and then stay."""
    return data[np.minimum(np.arange(years), min(until - FIRST_YEAR, len(data) - 1))]


def years_of_emptied_ages(opening_population: Floats, by_age: Mapping[str, Floats], last_year: int) -> Booleans:
    """The years through `last_year` in which over a tenth of the emigrants cannot leave, for lack of people."""
    fertility, mortality, migration = (
        by_age[name][: last_year - FIRST_YEAR + 1] for name in ("fertility", "mortality", "migration")
    )
    projection = demography.project(opening_population, fertility, mortality, migration)
    left = ((projection.population - projection.arrivals) * (1 / projection.staying - 1)).sum(axis=1)
    short = left < 0.9 * -np.minimum(migration, 0).sum(axis=1) - 1
    short[0] = False  # the first year's population is given
    return short


def _from_file(file: FileByAge | None, shipped: Floats) -> Floats:
    return shipped if file is None else file.over(shipped, FIRST_YEAR)


def _migration(source: Migration, un_migration: Floats) -> Floats:
    totals = np.zeros(len(un_migration))
    if isinstance(source, FileByAge):
        return source.over(np.zeros((len(totals), AGES)), FIRST_YEAR)
    if source == "un":
        totals = un_migration
    elif not isinstance(source, str):
        first, later = year_paths.expand(source, FIRST_YEAR, FIRST_YEAR + len(totals) - 1)
        totals[first:] = later
    return np.outer(totals, usual_age_shares())


@lru_cache(maxsize=16)
def tables(sources: Sources, calibration_year: int, horizon: int) -> Tables:
    country, years = sources.data, horizon - FIRST_YEAR + 1
    vital_rates = {
        name: _from_file(getattr(sources, name), following(getattr(country, name), horizon, years))
        for name in ("fertility", "mortality")
    }
    until = sources.vital_rates_until or calibration_year
    baseline = {name: following(data, until, years) for name, data in vital_rates.items()}

    un_migration = following(country.net_migration, horizon, years)
    future = calibration_year - FIRST_YEAR + 1
    baseline["migration"] = _migration(sources.past_migration, un_migration)
    baseline["migration"][future:] = _migration(sources.future_migration, un_migration)[future:]

    earnings = sources.earnings
    opening_profile = demography.earnings_by_age() if earnings is None else earnings.rows[0]
    baseline["efficiency"] = _from_file(earnings, np.tile(opening_profile, (years, 1)))

    return Tables(sources.opening_population.copy(), baseline, vital_rates, un_migration)
