"""A scenario: a parent, news, and changes to the economy. It comes from a file, a built-in name or Python."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cache, cached_property
from os import PathLike, fspath
from pathlib import Path
from typing import Any, TypedDict, Unpack

import tomli_w

from experiments.scenario import calibration_tables, editing, files, lookup, schema, values
from experiments.scenario.economy import Economy
from experiments.scenario.expectations import validate
from experiments.scenario.lookup import ROOT
from experiments.scenario.lookup import builtin_scenarios as builtin_scenarios
from experiments.scenario.news import News, news_from_entry
from experiments.scenario.settings import with_files_read, with_settings
from experiments.scenario.studies import STUDY_KEYS, parse_study
from experiments.scenario.values import Table
from olg_support.errors import InputError, located, suggestion
from olg_support.text_input import parse_toml, read_text
from olg_support.validation import is_list, printable, shown

_CHANGES = ("economy", "parameters", "targets", "calibration")


class Tables(TypedDict, total=False):
    economy: Mapping[str, Any] | None
    parameters: Mapping[str, Any] | None
    targets: Mapping[str, float] | None
    calibration: Mapping[str, Iterable[str]] | None
    sweep: Mapping[str, Any] | None
    uncertainty: Mapping[str, Any] | None
    decompose: Mapping[str, Any] | None


@dataclass(frozen=True, init=False)
class Scenario:
    """A question to solve. The arguments are the keys of a scenario file, checked in the same way.

    It has a `name` and any `notes`, and adds `news`, a list of `News`, to the scenario that it `extends`: a built-in
    name, a TOML file or a Scenario. Extend "spain-2024" or its like for an economy of today; the default is the paper's
    Spain.

    Dictionaries under `economy`, `parameters`, `targets` and `calibration` change the economy itself, which is then
    calibrated again; `help(olg.Parameters)` lists the parameters. Those under `sweep`, `uncertainty` and `decompose`
    give defaults to `olg.sweep`, `olg.draws` and `olg.decompose`. docs/scenario-reference.md lists every key.

    >>> olg.Scenario("half", extends="spain-2024", news=[olg.News(2030, scale={"immigration": 0.5})])
    Scenario('half', extends='spain-2024', news=[News(2030, scale={'immigration': 0.5})])
    """

    name: str
    notes: str
    parent: "Scenario | None" = field(repr=False)
    news: tuple[News, ...]
    """Its own; `all_news` adds the inherited."""
    economy: Economy = field(repr=False)
    source: str = field(compare=False, repr=False)
    """What messages call it: its file's name, with no folder."""
    changes: Table = field(repr=False)
    """Its own `[economy]`, `[parameters]`, `[targets]` and `[calibration]` tables."""
    studies: Table = field(repr=False)
    """Its own `[sweep]`, `[uncertainty]` and `[decompose]` tables, which are not inherited."""
    _extends: str = field(compare=False, repr=False)

    def __init__(
        self,
        name: str,
        extends: "str | PathLike[str] | Scenario" = ROOT,
        news: Iterable[News | Mapping[str, Any]] = (),
        *,
        notes: str = "",
        **tables: Unpack[Tables],
    ) -> None:
        for key in tables.keys() - schema.SCENARIO_KEYS.keys():
            raise TypeError(f"Scenario() got an unexpected keyword {key!r}. {suggestion(key, schema.SCENARIO_KEYS)}")
        source = f"scenario {shown(name)}"
        with located(source, "extends"):
            parent = load_scenario(extends)
        reference = _reference_to(parent) if isinstance(extends, Scenario) else printable(fspath(extends))
        given = {key: table for key, table in tables.items() if table is not None}
        self._fill({"name": name, "notes": notes, "extends": reference, "news": news, **given}, parent, source, Path())
        validate(self)

    def _fill(self, document: Mapping[str, Any], parent: "Scenario | None", source: str, folder: Path) -> None:
        """Check the document's keys, though not yet what its news does to the paths."""
        with located(source):
            given = schema.parse(document, "", schema.SCENARIO_KEYS)
            name = values.name(given.get("name"), "name")
            if "economy" in given:
                given["economy"] = with_files_read(given["economy"], folder)
            changes = Table({key: given[key] for key in _CHANGES if key in given})
            studies = Table({key: parse_study(key, given[key]) for key in STUDY_KEYS if key in given})
            economy = with_settings(parent.economy if parent else Economy(), changes.get("economy", {}))
            if changes:
                economy = calibration_tables.with_calibration(economy, changes)
        if parent and parent.parent is None and parent.economy.first_year != economy.first_year and _is_paper(parent):
            parent = None  # it owes nothing to the paper's baseline
        news, extends = _own_news(given.get("news", ()), name, parent, source, folder), given.get("extends", ROOT)
        vars(self).update(name=name, notes=given.get("notes", ""), parent=parent, news=news, economy=economy)
        vars(self).update(source=source, changes=changes, studies=studies, _extends=files.portable(extends))

    def __repr__(self) -> str:
        from experiments.scenario import display

        given = [f"extends={self.parent.name!r}"] if self.parent else []
        news = [*map(repr, self.news[:2]), *["..."] * (len(self.news) > 2)]
        given += [f"news=[{', '.join(news)}]"] if news else []
        given += [f"{key}={display.briefly(table)}" for key, table in self.changes.items()]
        return f"Scenario({', '.join([repr(self.name), *given])})"

    def _repr_html_(self) -> str:
        from experiments.scenario import display

        return display.scenario_html([link._document() for link in self.chain()], self.economy)

    @cached_property
    def text(self) -> str:
        """The file's TOML, or the same for a scenario built in Python."""
        document = self._document() | {"news": [news.entry() for news in self.news]}
        return tomli_w.dumps(files.as_written({key: value for key, value in document.items() if value}))

    def chain(self) -> tuple["Scenario", ...]:
        """From the baseline to this scenario."""
        return (*self.parent.chain(), self) if self.parent else (self,)

    def all_news(self) -> dict[int, tuple[News, ...]]:
        """Inherited and own news by year, in order. Within a year the parent's comes first."""
        by_year: dict[int, tuple[News, ...]] = {}
        for scenario in self.chain():
            for news in scenario.news:
                by_year[news.year] = (*by_year.get(news.year, ()), news)
        return dict(sorted(by_year.items()))

    def with_news(
        self, news: Iterable[News | Mapping[str, Any]], *, inherited: bool = True, name: str | None = None
    ) -> "Scenario":
        """A copy with `news` in place of its own, and any new `name`.

        With `inherited` False, that is all the news in its chain.
        """
        parent = self.parent if inherited or self.parent is None else self.parent.with_news((), inherited=False)
        return self._copy(parent, news, name)

    def with_values(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with `changes` made, by dotted key: "parameters.risk_aversion", "news.2030.scale.immigration" or
        "name".

        None removes a key. A key of news changes where the chain gives it, so that it is replaced and not compounded.
        If it is inherited, the copy therefore extends a changed parent, and its welfare is measured against that one.
        As with `with_news`, only the keys are checked; `load_scenario(copy)` checks their effect on the paths.

        >>> spain = olg.load_scenario("spain-2024")
        >>> olg.compare([spain.with_values({"news.2030.set.retirement_age": age}) for age in (68, 69)])
        <Comparison of 'spain-2024 (retirement_age = 69)' with 'spain-2024 (retirement_age = 68)'>
        """
        scenario, document = self, self._document()
        for key, value in changes.items():
            section, *steps = key.split(".")
            with located(self.source):
                schema.known_keys({section: None}, "", schema.SCENARIO_KEYS)
                address = editing.news_address(key) if section == "news" else None
                if section == "extends":
                    raise InputError("extends cannot change in a copy. Build a new Scenario on the other parent.")
                if address is None:
                    if value is None and editing.edited(document, [section, *steps], None) == document:
                        raise InputError(f"there is no {key} of its own to remove.")
                    document = editing.edited(document, [section, *steps], value)
                    if section == "parameters" and steps and value is not None:
                        document = editing.without_target_of(steps[0], self.economy, document, changes)
            if address is not None:
                scenario = scenario._with_news_value(*address, value)
        if all(key.startswith("news.") for key in changes):
            return scenario
        return _built(document | {"news": scenario.news}, scenario.parent, self.source, Path())

    def _with_news_value(self, year: int, steps: list[str], value: object) -> "Scenario":
        givers = [link for link in self.chain() if editing.position_of(link.news, year, steps) is not None]
        if not givers and steps == ["year"]:
            raise InputError(f"{self.source}: there is no news of {year} to move.")
        if self.parent is not None and givers and givers[-1] is not self:
            return self._copy(self.parent._with_news_value(year, steps, value), self.news)
        return self._copy(self.parent, editing.with_news_value(self.news, year, steps, value, self.source))

    def _document(self) -> dict[str, Any]:
        extends = {"extends": self._extends} if self.parent else {}
        return {"name": self.name, "notes": self.notes, **extends, **self.changes, **self.studies, "news": self.news}

    def _copy(self, parent: "Scenario | None", news: object, name: object = None) -> "Scenario":
        """With other news here or in the parent. The economy, with all that it has cached, stays the same object."""
        with located(self.source):
            name = self.name if name is None else values.name(name, "name")
        scenario = copy(self)
        vars(scenario).pop("text", None)
        vars(scenario).update(name=name, parent=parent, news=_own_news(news, name, parent, self.source, Path()))
        return scenario


def _is_paper(scenario: Scenario) -> bool:
    return not (scenario.economy.from_data or scenario.economy.parameters.textbook)


def _own_news(news: Any, name: str, parent: Scenario | None, source: str, folder: Path) -> tuple[News, ...]:
    with located(source):
        if not (isinstance(news, News) or is_list(news)):
            raise InputError(f"news is {shown(news)}, but must be a list. Begin each entry with a line [[news]].")
        entries = (news,) if isinstance(news, News) else tuple(news)
        _check_chain(name, len(entries), parent)
    return tuple(news_from_entry(entry, source, folder, position) for position, entry in enumerate(entries, 1))


def _built(document: Mapping[str, Any], parent: Scenario | None, source: str, folder: Path) -> Scenario:
    scenario = object.__new__(Scenario)
    scenario._fill(document, parent, source, folder)
    return scenario


def _reference_to(parent: Scenario) -> str:
    """What `extends` says in the text of a scenario that was given its parent as an object."""
    is_file = parent.source.lower().endswith(".toml") and parent.name not in lookup.builtin_names()
    return parent.source if is_file else parent.name


def _check_chain(name: str, own_news: int, parent: Scenario | None) -> None:
    ancestors = parent.chain() if parent else ()
    lookup.refuse_longer_chain(len(ancestors))
    for ancestor in ancestors:
        if ancestor.name == name:
            raise InputError(
                f"name is {shown(name)}, and so is that of {ancestor.source}, which it extends. Results are "
                f"stored by name, so choose another, such as name = {shown(f'my-{name}')}."
            )
    count = own_news + sum(len(ancestor.news) for ancestor in ancestors)
    if count > schema.MOST_NEWS:
        raise InputError(
            f"news has {count} entries with the inherited ones, past the limit of {schema.MOST_NEWS}. "
            "Merge the entries of each year."
        )


def load_scenario(scenario: "str | PathLike[str] | Scenario") -> Scenario:
    """The checked `Scenario` for `scenario`: a built-in name, the path of a TOML file, or a Scenario.

    >>> olg.load_scenario("pension-reform").parent.name
    'transitory-rates'
    """
    if isinstance(scenario, Scenario):
        validate(scenario)
        return scenario
    if not isinstance(scenario, str | PathLike):
        raise InputError(f"A scenario is a built-in name, a file or a Scenario, not {shown(scenario)}.")
    if isinstance(scenario, str) and scenario in lookup.builtin_names():
        return _builtin(scenario)
    return _from_file(lookup.existing(Path(scenario), fspath(scenario)))


@cache
def _builtin(name: str) -> Scenario:
    return _from_text(lookup.builtin_text(name), Path(f"{name}.toml"), is_root=name == ROOT)


def _from_file(path: Path, children: tuple[Path, ...] = ()) -> Scenario:
    """`children` are the files whose `extends` led here."""
    return _from_text(read_text(path, schema.LARGEST_FILE_BYTES), path, children)


def _from_text(text: str, path: Path, children: tuple[Path, ...] = (), is_root: bool = False) -> Scenario:
    document, children = parse_toml(text, path), (*children, path)
    with located(path.name):
        extends = schema.SCENARIO_KEYS["extends"](document.get("extends", ROOT), "extends")
        file = None if extends in lookup.builtin_names() else lookup.parent_file(extends, children)
    parent = None if is_root else (_from_file(file, children) if file else _builtin(extends))
    scenario = _built({"name": path.stem} | document, parent, printable(path.name), path.parent)
    vars(scenario)["text"] = text
    validate(scenario)
    return scenario
