"""The economy that a scenario's news arrives in: its people, parameters and calibration targets."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from calibration.targets import PAPER_TARGETS, USUAL_PARAMETER
from demography import FIRST_YEAR
from experiments.scenario import files, people, schema, values, year_paths
from experiments.scenario.files import FileByAge
from experiments.scenario.fingerprint import fingerprint
from experiments.scenario.schema import PAPER_YEAR
from experiments.scenario.values import Table
from olg.economy.closure import Closure
from olg.economy.parameters import Parameters
from olg.economy.paths import Paths
from olg_support.errors import InputError

_PERIODS = ("past_migration", "future_migration")


@dataclass(frozen=True)
class Economy:
    """What a scenario inherits and changes, resolved. The default is the paper's Spain."""

    parameters: Parameters = field(default_factory=Parameters)
    """Fixed values, and starting values of the free ones."""
    targets: dict[str, float] = field(default_factory=lambda: Table(PAPER_TARGETS))
    free: tuple[str, ...] = tuple(USUAL_PARAMETER[target] for target in PAPER_TARGETS)
    """One parameter for each target, in the same order."""
    calibration_year: int = PAPER_YEAR
    last_year: int = schema.USUAL_LAST_YEAR
    horizon: int = schema.USUAL_HORIZON
    closure: Closure = field(default_factory=Closure)
    sources: people.Sources = field(default_factory=people.Sources)
    given_label: str | None = field(default=None, compare=False)

    @property
    def label(self) -> str:
        return self.given_label or f"{self.sources.data.name}, {self.calibration_year}"

    @property
    def tables(self) -> people.Tables:
        return people.tables(self.sources, self.calibration_year, self.horizon)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for economies with the same numbers, whatever they and their files are called."""
        years = (self.calibration_year, self.last_year, self.horizon)
        return fingerprint(self.parameters, list(self.targets.items()), self.free, years, self.closure, self.tables)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed in reading the files and filling the gaps."""
        return tuple(dict.fromkeys(self._notes()))

    def baseline_paths(self) -> Paths:
        """The baseline at the starting parameters. Its arrays are shared, so do not write to them."""
        return self._baseline_paths

    @cached_property
    def _baseline_paths(self) -> Paths:
        tables = self.tables
        opening = tables.opening_population
        return Paths.constant(self.parameters, FIRST_YEAR, self.calibration_year, opening, **tables.baseline)

    def __getstate__(self) -> dict[str, Any]:
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}

    def _notes(self) -> Iterator[str]:
        sources = self.sources
        if sources.population:
            yield from sources.population.notes
            yield f"The opening population is that of {Path(sources.population.reference['file']).name}, as of 1950."
        earlier_years = {
            "fertility": f"take the UN's fertility for {sources.data.name}",
            "mortality": f"take the UN's mortality for {sources.data.name}",
            "earnings": "take its first year",
            **dict.fromkeys(_PERIODS, "have no migration"),
        }
        for name, rule in earlier_years.items():
            if isinstance(file := getattr(sources, name), FileByAge):
                yield from file.described(f"Earlier years {rule}.")
        tables = self.tables
        if tables.baseline["migration"].min() < 0:
            emptied = people.years_of_emptied_ages(tables.opening_population, tables.baseline, self.last_year)
            if emptied.any():
                yield (
                    f"In {emptied.sum()} of the baseline's years, first in {FIRST_YEAR + emptied.argmax()}, fewer "
                    "people emigrate than the data say, because too few are left at the emigrants' ages."
                )
        if sources.fertility or sources.mortality:
            until = sources.vital_rates_until or self.calibration_year
            yield f"The baseline's fertility and mortality stay as they are in {until}."
        abroad = sources.data.code != "ESP"
        if abroad or self.calibration_year != PAPER_YEAR:
            kept = [name for name, value in self.targets.items() if PAPER_TARGETS.get(name) == value]
            if kept:
                yield f"These targets are still those of Spain in {PAPER_YEAR}: {', '.join(kept)}."
        if abroad and sources.earnings is None:
            yield "Earnings by age are those of Spain in 2002."


def with_files_read(settings: Table, folder: Path) -> Table:
    """The checked `[economy]` table, with its paths parsed and its files read."""
    given = dict(settings)
    for name, value in given.items():
        if name in schema.MIGRATION_KEYS:
            given[name] = year_paths.parse_migration(value, f"economy.{name}", folder, given.get("country"))
        elif name in schema.BY_AGE_KEYS:
            given[name] = _by_age(name, value, folder, given.get("country"))
    return Table(given)


def _by_age(name: str, value: object, folder: Path, country: str | None) -> FileByAge:
    key = f"economy.{name}"
    file = files.read_by_age(value, key, folder, name, country)
    first = file.first_year or FIRST_YEAR
    if name == "population" and not first <= FIRST_YEAR < first + len(file.rows):
        raise InputError(
            f"{key}: {file.reference['file']} covers {first}-{first + len(file.rows) - 1}, but the projection "
            f"opens with the population of {FIRST_YEAR}. Add that year, or leave the key out to use the UN's."
        )
    if name == "earnings" and file.rows.min() < schema.PATHS["efficiency"].low:
        age = file.rows.min(axis=0).argmin()
        raise InputError(f"{key}: {file.reference['file']} pays next to nothing at age {age}. Give that age a wage.")
    return file


def with_settings(economy: Economy, settings: Mapping[str, Any]) -> Economy:
    """The economy changed by a parsed `[economy]` table."""
    if not settings:
        return economy
    given = dict.fromkeys(_PERIODS, settings["migration"]) | dict(settings) if "migration" in settings else settings
    sources = replace(
        economy.sources, **{key.name: given[key.name] for key in fields(people.Sources) if key.name in given}
    )
    calibration_year = given.get("calibration_year", economy.calibration_year)
    last_year = given.get("last_year", economy.last_year)
    usual_horizon = max(economy.horizon, min(last_year + 100, values.LATEST_HORIZON))
    horizon = given.get("horizon", usual_horizon if "last_year" in given else economy.horizon)
    if last_year < calibration_year:
        raise InputError(
            f"economy.last_year is {last_year}, before the calibration year {calibration_year}. Report at least to it."
        )
    if horizon < last_year + schema.YEARS_BEYOND_REPORT:
        raise InputError(
            f"economy.horizon is {horizon}, but must lie {schema.YEARS_BEYOND_REPORT} years or more beyond last_year "
            f"({last_year}), because the last years solved are distorted. Use {last_year + schema.YEARS_BEYOND_REPORT}."
        )
    for name in settings.keys() & schema.MIGRATION_KEYS.keys():
        year_paths.refuse_too_few_migrants(settings[name], f"economy.{name}", sources.opening_population.sum())
        if not isinstance(settings[name], str | FileByAge):
            last = max(year_paths.points(settings[name], FIRST_YEAR))
            if last > horizon:
                raise InputError(f"economy.{name} is dated {last}, past the horizon. End it by {horizon}.")
    same_place = not given.keys() & {"country", "calibration_year"}
    return replace(
        economy,
        calibration_year=calibration_year,
        last_year=last_year,
        horizon=horizon,
        closure=Closure(**given["closure"]) if "closure" in given else economy.closure,
        sources=sources,
        given_label=given.get("label", economy.given_label if same_place else None),
    )
