"""One piece of news: what people learn in one year."""

from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import InitVar, dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from experiments.scenario import files, schema, values, year_paths
from experiments.scenario.files import FileByAge, FileSeries
from experiments.scenario.fingerprint import fingerprint
from experiments.scenario.values import Table
from olg.economy.closure import FOREVER, INSTRUMENTS, Mix
from olg.economy.parameters import Quantity
from olg_support.errors import InputError, located


@dataclass(frozen=True)
class News:
    """What people learn in one `year`, as a surprise. The arguments are the keys of `[[news]]` in a scenario file.

    `set` replaces paths, then `scale` multiplies them, then `shift` adds to them. Each maps a path's name to one
    number, which holds from `year` on, or to numbers by year, which are joined by lines and of which the last holds.
    The paths are those so marked in `help(olg.Parameters)` and "immigration" (persons a year); "fertility",
    "mortality", "efficiency" and "employment" vary by age, and can be scaled. Rates and shares of GDP are fractions.

    - `closure`: how the budget is closed, as {"kind": "rule", "instrument": "consumption_tax"}; see `olg.Closure`.
    - `measures`: taxes and spending that improve the primary balance by a share of GDP, as {"size": 0.01}.
    - `freeze`: spending that is fixed for each person, as {"transfers": {"level_of": 2029, "until": 2040}}.
    - `indexation`: what pensions in payment follow, which is "trend", "prices" or "wages".
    - `capital_loss`: the share of capital that is lost as the year opens.
    - `vital_rates_until`: the year until which fertility and mortality follow the data, and after which they stay.
    - `skills`: new shares by group for "natives" or "immigrants", reached "by" a year.
    - `group`: a label by which `olg.decompose` groups news.

    Messages name the scenario `source`, and files' names start from `folder`. docs/scenario-reference.md has the
    details.

    >>> news = olg.News(2030, scale={"immigration": {2030: 1.0, 2035: 0.5}}, closure={"kind": "rule", "from": 2032})
    """

    year: int
    set: Mapping[str, Any] = field(default_factory=Table)
    scale: Mapping[str, Any] = field(default_factory=Table)
    shift: Mapping[str, Any] = field(default_factory=Table)
    closure: Mapping[str, Any] | None = None
    vital_rates_until: int | None = None
    freeze: Mapping[str, Any] = field(default_factory=Table)
    capital_loss: float = 0.0
    indexation: str | None = None
    group: str | None = None
    measures: Mapping[str, Any] | None = None
    skills: Mapping[str, Any] | None = None
    source: str = field(default="", compare=False, repr=False, kw_only=True)
    """The scenario to name in messages."""
    folder: InitVar[Path] = field(default=Path(), kw_only=True)
    """Where relative file names start."""

    def __post_init__(self, folder: Path) -> None:
        own = vars(self)  # the fields are frozen
        with located(self.source):
            own["year"] = schema.NEWS_KEYS["year"](self.year, "news.year")
        with located(self.place):
            for key in fields(self):
                if key.name in schema.NEWS_KEYS and own[key.name] is not key.default:
                    own[key.name] = schema.NEWS_KEYS[key.name](own[key.name], key.name)
            for operation in schema.OPERATIONS:
                paths = schema.known_keys(own[operation], operation, schema.PATHS, f"{operation}.transfers = 0.04")
                own[operation] = Table({name: _path(operation, name, path, folder) for name, path in paths.items()})
            frozen = schema.known_keys(self.freeze, "freeze", schema.FREEZABLE, "freeze.transfers = { until = 2040 }")
            own["freeze"] = Table({name: _freeze(f"freeze.{name}", frozen[name], self.year) for name in frozen})
            if self.measures is not None:
                measures = schema.parse(self.measures, "measures", schema.MEASURE_KEYS, "{ size = 0.01 }")
                size = year_paths.parse(measures["size"], "measures.size", schema.MEASURE_SIZE, folder)
                own["measures"] = Table(measures | {"size": size})
            self._refuse_dates_before_news()

    def __repr__(self) -> str:
        from experiments.scenario import display

        given = [f"{key}={display.briefly(value)}" for key, value in self.entry().items() if key != "year"]
        return f"News({', '.join([str(self.year), *given])})"

    def _repr_html_(self) -> str:
        from experiments.scenario import display

        return display.news_html(self.entry())

    @property
    def place(self) -> str:
        """What messages call it."""
        return f"{self.source and f'{self.source}: '}news of {self.year}"

    @cached_property
    def fingerprint(self) -> str:
        """Equal for news with the same effect on the same economy, whatever its group and files are called."""
        paths = [
            (operation, name, path if isinstance(path, str | FileByAge) else year_paths.points(path, self.year))
            for operation, name, path in self.changes()
        ]
        others = (self.closure, self.vital_rates_until, self.freeze, self.capital_loss, self.indexation)
        measures = [(name, share, year_paths.points(size, self.year)) for name, share, size in self.measured()]
        return fingerprint(
            self.year, sorted(paths, key=lambda change: change[:2]), *others, *measures, *filter(None, [self.skills])
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """What the readers of its files assumed."""
        tables = (path for path in self.set.values() if isinstance(path, FileByAge))
        return tuple(note for table in tables for note in table.described("Earlier years stay as expected.", self.year))

    def changes(self) -> Iterator[tuple[str, str, Any]]:
        """Operation, name and path of each change, in the order in which they apply."""
        for operation in schema.OPERATIONS:
            for name, path in getattr(self, operation).items():
                yield operation, name, path

    def measured(self) -> Iterator[tuple[str, float, Any]]:
        """Each instrument that its measures move, with its share of their size, and that size."""
        if self.measures:
            shares = Mix().changed(self.measures.get("shares")).shares
            yield from ((name, it, self.measures["size"]) for name, it in zip(INSTRUMENTS, shares, strict=True) if it)

    def dates(self) -> Iterator[tuple[str, int, Any]]:
        """The first and last year under each key that dates a change, with the key's value."""
        size = [("measures", "size", self.measures["size"])] if self.measures else []
        for operation, name, path in [*self.changes(), *size]:
            if isinstance(path, Table | FileSeries):
                years = year_paths.points(path, self.year)
                yield from ((f"{operation}.{name}", year, path) for year in (min(years), max(years)))
            elif isinstance(path, FileByAge) and (path.first_year or 0) > self.year:
                yield f"{operation}.{name}", path.first_year or 0, path
        for name in ("from", "by"):
            if self.closure and self.closure.get(name, FOREVER) != FOREVER:
                yield f"closure.{name}", self.closure[name], None
        for name, freeze in self.freeze.items():
            if freeze:
                yield f"freeze.{name}.until", freeze["until"], None
        if self.skills and "by" in self.skills:
            yield "skills.by", self.skills["by"], None
        if self.vital_rates_until is not None:
            yield "vital_rates_until", self.vital_rates_until, None

    def entry(self) -> dict[str, Any]:
        """The keys that this news gives."""
        return {name: getattr(self, name) for name in schema.NEWS_KEYS if getattr(self, name)}

    def told_in(self, source: str) -> "News":
        """This news, naming `source` in messages unless it names one already."""
        if self.source:
            return self
        named = copy(self)
        object.__setattr__(named, "source", source)
        return named

    def _refuse_dates_before_news(self) -> None:
        for key, year, path in self.dates():
            if year < self.year:
                fix = f"Date it {self.year} or later, or bring the news forward to {year}."
                if isinstance(path, FileSeries):
                    fix = f"To leave out the earlier rows of {path.reference['file']}, add from = {self.year}."
                raise InputError(f"{key} is dated {year}, before its news, and the past cannot change. {fix}")


def news_from_entry(entry: object, source: str, folder: Path, position: int) -> News:
    """News from a `[[news]]` table, the `position`-th of its scenario."""
    if isinstance(entry, News):
        return entry.told_in(source)
    year = entry.get("year") if isinstance(entry, Mapping) else None
    with located(source, f"news of {values.shown(year)}" if isinstance(year, int) else f"news entry {position}"):
        if not isinstance(entry, Mapping):
            raise InputError(f"it is {values.shown(entry)}, but must be a table. Begin it with a line [[news]].")
        given = schema.known_keys(entry, "", schema.NEWS_KEYS)
        if year is None:
            raise InputError("year is missing. Add the year in which people learn of it, such as year = 2030.")
    return News(**given, source=source, folder=folder)


def _path(operation: str, name: str, value: object, folder: Path) -> Any:
    key, quantity = f"{operation}.{name}", schema.PATHS[name]
    if operation == "scale":
        return year_paths.parse(value, key, schema.SCALE, folder)
    if name == "employment":
        raise InputError(f"{key} is not possible, because employment varies by age. Use scale.employment.")
    if name in schema.AGE_PATHS:
        if operation == "shift" or not (isinstance(value, FileByAge) or files.is_reference(value)):
            raise InputError(
                f"{key} is {values.shown(value)}, but {name} varies by age. "
                f'Use scale.{name}, or set.{name} = {{ file = "{name}.csv" }}.'
            )
        return files.read_by_age(value, key, folder, "earnings" if name == "efficiency" else name)
    if operation == "shift":
        width = quantity.high - quantity.low
        unit = "fraction" if quantity.unit in ("price over cost", "factor") else quantity.unit
        return year_paths.parse(value, key, Quantity(quantity.description, unit, -width, width), folder)
    if name == "immigration":
        return year_paths.parse_migration(value, key, folder)
    return year_paths.parse(value, key, quantity, folder)


def _freeze(key: str, value: object, news_year: int) -> Table | bool:
    if value is False:
        return False
    given = schema.parse(value, key, schema.FREEZE_KEYS, f"{{ level_of = {news_year - 1}, until = {news_year + 9} }}")
    level_of = values.year(given.get("level_of", news_year - 1), f"{key}.level_of", last=news_year)
    return Table(level_of=level_of, until=given["until"])
