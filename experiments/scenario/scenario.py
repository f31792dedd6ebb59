"""A scenario: a parent, news, and changes to the economy. It comes from a file, a built-in name or Python."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cache, cached_property
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from experiments.scenario import editing, files, matching, schema, values
from experiments.scenario.economy import Economy, parse_economy, with_settings
from experiments.scenario.expectations import validate
from experiments.scenario.news import News, news_from_entry
from experiments.scenario.studies import parse_study
from experiments.scenario.values import Table
from experiments.scenario.writing import toml_text
from olg_support.errors import InputError, suggestion
from olg_support.text_input import parse_toml, read_text, read_toml

BUILTIN_FOLDER = Path(__file__).parents[1] / "scenarios"
ROOT = "baseline"
_SECTIONS = ("economy", "parameters", "targets", "calibration")


@dataclass(frozen=True, init=False)
class Scenario:
    """The arguments are the keys of a scenario file, checked in the same way.

    >>> Scenario("half", extends="crisis", news=[News(2030, scale={"immigration": 0.5})])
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
        economy: Mapping[str, Any] | None = None,
        parameters: Mapping[str, Any] | None = None,
        targets: Mapping[str, float] | None = None,
        calibration: Mapping[str, Iterable[str]] | None = None,
        sweep: Mapping[str, Any] | None = None,
        uncertainty: Mapping[str, Any] | None = None,
        decompose: Mapping[str, Any] | None = None,
    ) -> None:
        source = f"scenario {values.shown(name)}"
        with values.located(source, "extends"):
            parent = load_scenario(extends)
        tables = (economy, parameters, targets, calibration, sweep, uncertainty, decompose)
        sections = zip((*_SECTIONS, *schema.STUDY_KEYS), tables, strict=True)
        document = {"name": name, "notes": notes, "news": news} | {key: it for key, it in sections if it is not None}
        document["extends"] = _reference_to(parent) if isinstance(extends, Scenario) else fspath(extends)
        self._fill(document, parent, source, Path())
        validate(self)

    def _fill(self, document: Mapping[str, Any], parent: "Scenario | None", source: str, folder: Path) -> None:
        """Check the document's keys, though not yet what its news does to the paths."""
        with values.located(source):
            name = values.name(document.get("name"), "name")
            notes = values.text(document.get("notes", ""), "notes", lines=True)
            entries = _entries(document.get("news", ()))
            _check_chain(name, len(entries), parent)
            changes = Table({key: _section(key, document[key], folder) for key in _SECTIONS if key in document})
            studies = Table({key: parse_study(key, document[key]) for key in schema.STUDY_KEYS if key in document})
            economy = with_settings(parent.economy if parent else Economy(), changes.get("economy", {}))
            if changes:
                parameters, targets = (changes.get(key, Table()) for key in ("parameters", "targets"))
                economy = matching.with_matching(economy, parameters, targets, changes.get("calibration"))
        news = _news(entries, source, folder)
        vars(self).update(name=name, notes=notes, parent=parent, news=news, economy=economy, source=source)
        vars(self).update(changes=changes, studies=studies, _extends=files.portable(document.get("extends", ROOT)))

    @cached_property
    def text(self) -> str:
        """The file's TOML, or the same for a scenario built in Python."""
        document = self._document() | {"news": [news.entry() for news in self.news]}
        return toml_text({key: value for key, value in document.items() if value})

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
        """A copy with `news` in place of its own. With `inherited=False` that is all the news in its chain."""
        parent = self.parent if inherited or self.parent is None else self.parent.with_news((), inherited=False)
        return self._copy(parent, news, name)

    def with_values(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with the dotted keys changed, such as "parameters.risk_aversion" or "news.2030.scale.immigration".

        None removes a key. A key of news changes where the chain gives it, so that it is replaced and not compounded.
        As with `with_news`, only the keys are checked; `load_scenario(copy)` checks their effect on the paths.
        """
        scenario, document = self, self._document()
        for key, value in changes.items():
            section, *steps = key.split(".")
            with values.located(self.source):
                values.table({section: None}, "", schema.SCENARIO_KEYS)
                address = editing.news_address(key) if section == "news" else None
                if section == "extends":
                    raise InputError("extends cannot change in a copy. Build a new Scenario on the other parent.")
                if address is None:
                    if value is None and editing.edited(document, [section, *steps], None) == document:
                        raise InputError(f"there is no {key} of its own to remove.")
                    document = editing.edited(document, [section, *steps], value)
                    if section == "parameters" and steps and value is not None:
                        document = self._without_target_of(steps[0], document, changes)
            if address is not None:
                scenario = scenario._with_news_value(*address, value)
        if all(key.startswith("news.") for key in changes):
            return scenario
        return _built(document | {"news": scenario.news}, scenario.parent, self.source, Path())

    def _without_target_of(
        self, parameter: str, document: dict[str, Any], changes: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Fixing a parameter drops an inherited target by itself, but one of the scenario's own must be taken out."""
        if parameter not in self.economy.free or any(key.startswith("calibration") for key in changes):
            return document
        target = list(self.economy.targets)[self.economy.free.index(parameter)]
        if f"targets.{target}" not in changes:
            document = editing.edited(document, ["targets", target], None)
        for key, name in (("parameters", parameter), ("targets", target)) if "calibration" in document else ():
            kept = [other for other in document["calibration"][key] if other != name]
            document = editing.edited(document, ["calibration", key], kept)
        return document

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
        with values.located(self.source):
            name = self.name if name is None else values.name(name, "name")
            entries = _entries(news)
            _check_chain(name, len(entries), parent)
        scenario = copy(self)
        vars(scenario).pop("text", None)
        vars(scenario).update(name=name, parent=parent, news=_news(entries, self.source, Path()))
        return scenario


def _news(entries: tuple[object, ...], source: str, folder: Path) -> tuple[News, ...]:
    return tuple(news_from_entry(entry, source, folder, position) for position, entry in enumerate(entries, 1))


def _built(document: Mapping[str, Any], parent: Scenario | None, source: str, folder: Path) -> Scenario:
    scenario = object.__new__(Scenario)
    scenario._fill(document, parent, source, folder)
    return scenario


def _reference_to(parent: Scenario) -> str:
    """What `extends` says in the text of a scenario that was given its parent as an object."""
    is_file = parent.source.lower().endswith(".toml") and parent.name not in _builtin_names()
    return parent.source if is_file else parent.name


def _section(key: str, section: object, folder: Path) -> Table:
    if key == "economy":
        return parse_economy(section, folder)
    parsers = {"parameters": matching.parse_parameters, "targets": matching.parse_targets}
    return parsers.get(key, matching.parse_calibration)(section)


def _entries(news: object) -> tuple[object, ...]:
    if isinstance(news, News):
        return (news,)
    if isinstance(news, Mapping | str) or not isinstance(news, Iterable):
        raise InputError(f"news is {values.shown(news)}, but must be a list. Begin each entry with a line [[news]].")
    return tuple(news)


def _check_chain(name: str, own_news: int, parent: Scenario | None) -> None:
    ancestors = parent.chain() if parent else ()
    if len(ancestors) >= schema.LONGEST_CHAIN:
        raise _too_deep()
    for ancestor in ancestors:
        if ancestor.name == name:
            raise InputError(
                f"name is {values.shown(name)}, and so is that of {ancestor.source}, which it extends. Results are "
                f"stored by name, so choose another, such as name = {values.shown(f'my-{name}')}."
            )
    count = own_news + sum(len(ancestor.news) for ancestor in ancestors)
    if count > schema.MOST_NEWS:
        raise InputError(
            f"news has {count} entries with the inherited ones, past the limit of {schema.MOST_NEWS}. "
            "Merge the entries of each year."
        )


def _too_deep() -> InputError:
    return InputError(f"extends makes a chain of more than {schema.LONGEST_CHAIN} scenarios. Merge some of them.")


def load_scenario(scenario: "str | PathLike[str] | Scenario") -> Scenario:
    """A checked scenario from a built-in name, the path of a TOML file, or a scenario."""
    if isinstance(scenario, Scenario):
        validate(scenario)
        return scenario
    if not isinstance(scenario, str | PathLike):
        raise InputError(f"A scenario is a built-in name, a file or a Scenario, not {values.shown(scenario)}.")
    if isinstance(scenario, str) and scenario in _builtin_names():
        return _builtin(scenario)
    return _from_file(_existing(Path(scenario), fspath(scenario)), ())


def builtin_scenarios() -> dict[str, str]:
    """The notes of each built-in scenario by name, every parent before its children."""
    documents = {name: read_toml(BUILTIN_FOLDER / f"{name}.toml") for name in _builtin_names()}

    def lineage(name: str) -> tuple[str, ...]:
        return () if name == ROOT else (*lineage(documents[name].get("extends", ROOT)), name)

    return {name: documents[name]["notes"] for name in sorted(documents, key=lineage)}


@cache
def _builtin_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in BUILTIN_FOLDER.glob("*.toml")))


@cache
def _builtin(name: str) -> Scenario:
    return _from_file(BUILTIN_FOLDER / f"{name}.toml", (), is_root=name == ROOT)


def _existing(path: Path, written: str) -> Path:
    """The file, whose ".toml" may be left off."""
    try:
        for candidate in (path, Path(f"{path}.toml")):
            if candidate.exists() and not candidate.is_dir():
                return candidate
        nearby = [str(Path(written).parent / other.name) for other in path.parent.glob("*.toml")]
    except (OSError, ValueError):
        nearby = []
    hint = suggestion(written, [*_builtin_names(), *nearby])
    if hint.startswith("Choose"):
        hint = "`olg list` shows the built-in ones, and `olg new` starts a file."
    raise InputError(f"{values.shown(written)} is neither a built-in scenario nor a file. {hint}")


def _from_file(path: Path, children: tuple[Path, ...], is_root: bool = False) -> Scenario:
    """`children` are the files that led here through `extends`."""
    text = read_text(path, schema.LARGEST_FILE_BYTES)
    document = parse_toml(text, path)
    with values.located(path.name):
        values.table(document, "", schema.SCENARIO_KEYS)
        extends = values.text(document.get("extends", ROOT), "extends")
        parent_file = None if extends in _builtin_names() else _parent_file(extends, (*children, path))
    parent: Scenario | None
    if parent_file is not None:
        parent = _from_file(parent_file, (*children, path))
    else:
        parent = None if is_root else _builtin(extends)
    scenario = _built({"name": path.stem} | document, parent, values.printable(path.name), path.parent)
    vars(scenario)["text"] = text
    validate(scenario)
    return scenario


def _parent_file(extends: str, children: tuple[Path, ...]) -> Path:
    with values.located("extends"):
        path = _existing(files.find(extends, children[-1].parent), extends)
    for position, child in enumerate(children):
        if child.samefile(path):
            circle = " -> ".join(link.name for link in (*children[position:], path))
            raise InputError(f'extends goes in a circle: {circle}. Let one of them extend "{ROOT}".')
    if len(children) >= schema.LONGEST_CHAIN:
        raise _too_deep()
    return path
