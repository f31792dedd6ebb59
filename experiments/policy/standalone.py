"""A changed scenario as one file that runs from any folder.

`Scenario.with_values` may edit an ancestor, and a scenario's text names files relative to its own. So the file extends
the nearest ancestor that is unchanged and can be named, holds all that comes after it, and names its files anew.
"""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from experiments.running import ScenarioLike
from experiments.scenario import Scenario, files, load_scenario, lookup
from experiments.scenario.files import FileByAge, FileSeries
from experiments.scenario.values import LONGEST_NAME
from olg_support.errors import InputError
from olg_support.output import atomic_output, require_free
from olg_support.text_input import parse_toml
from olg_support.validation import printable


class Standalone:
    """Writes variants of the scenario `source`, which was loaded from `given`."""

    def __init__(self, given: ScenarioLike, source: Scenario) -> None:
        self.source = source
        self._homes: dict[str, str | Path] = {}  # the built-in name or the file of each link that has one
        self._data: dict[int, Path] = {}  # where each table was read from, by its identity
        # A Scenario keeps only its file's name, which may still be found in the working folder.
        name, folder = source.source if isinstance(given, Scenario) else os.fspath(given), Path()
        for link in reversed(source.chain()):
            written = parse_toml(link.text, Path(link.source))
            if home := _home(link, name, folder):
                self._homes[link.name] = home
                folder = home.parent if isinstance(home, Path) else folder
            self._data |= _places(_tables(link), written, folder)
            name = written.get("extends", lookup.ROOT)

    def require_free(self, path: str | os.PathLike[str], overwrite: bool) -> Path:
        path = Path(path)
        if path.suffix.lower() != ".toml":
            raise InputError(f"{path} would hold a scenario, so its name must end in .toml.")
        if path.exists() and any(isinstance(home, Path) and home.samefile(path) for home in self._homes.values()):
            raise InputError(f"{path} is a scenario that the search starts from. Choose another name for the answer.")
        return require_free(path, overwrite)

    def name_for(self, path: Path | None) -> str:
        name = printable(path.stem).strip() if path else ""
        name = (name or f"{self.source.name}-answer")[-LONGEST_NAME // 2 :]
        while any(name == link.name for link in self.source.chain()):
            name = f"my-{name}"
        return name

    def in_memory(self, changes: Mapping[str, Any], notes: str = "") -> Scenario:
        """The variant, whose text runs from the working folder. Raises InputError if it cannot be one file."""
        document = self._document(changes, self.name_for(None), notes, Path())
        try:
            built = Scenario(**document)
        except InputError as error:
            raise InputError(f"{_CANNOT_MERGE} Once merged: {error}") from None
        return self._verified(built, changes)

    @contextmanager
    def written(self, changes: Mapping[str, Any], notes: str, path: Path, overwrite: bool) -> Iterator[Scenario]:
        """Yield the variant as read back from its text in the folder of `path`. It is kept if the block succeeds."""
        document = self._document(changes, self.name_for(self.require_free(path, overwrite)), notes, path.parent)
        with atomic_output(path, overwrite) as scratch:
            scratch.write_text(files.as_toml(document), encoding="utf-8")
            yield self._verified(load_scenario(scratch), changes)

    def _verified(self, built: Scenario, changes: Mapping[str, Any]) -> Scenario:
        if _meaning(built) != _meaning(self.source.with_values(changes)):
            raise InputError(f"{_CANNOT_MERGE} Once merged they differ, or a file has changed since it was read.")
        return built

    def _document(self, changes: Mapping[str, Any], name: str, notes: str, folder: Path) -> dict[str, Any]:
        variant = self.source.with_values(changes)
        with suppress(InputError):  # a child of the source is shorter, and its run is compared with the source
            child = Scenario(name, self.source).with_values(changes)
            variant = child if _meaning(child) == _meaning(variant) else variant
        own, document = variant.chain(), dict[str, Any](name=name, notes=notes)
        for position, (link, original) in enumerate(zip(variant.chain(), self.source.chain(), strict=False), 1):
            if link is original and (home := self._homes.get(link.name)):
                own = variant.chain()[position:]
                document["extends"] = home if isinstance(home, str) else _relative(home, folder)
        for link in own:
            for section, entries in link.changes.items():
                document[section] = {**document.get(section, {}), **entries}
        if news := [item.entry() for link in own for item in link.news]:
            document["news"] = news
        return self._as_written(document, folder)

    def _as_written(self, value: Any, folder: Path) -> Any:
        if isinstance(value, FileByAge | FileSeries):
            if place := self._data.get(id(value)):
                return {**value.reference, "file": _relative(place, folder)}
            if isinstance(value, FileByAge):
                raise InputError(
                    f"The answer needs {value.reference['file']}, and a Scenario does not keep its folder. "
                    "Give the search the path of the scenario's file."
                )
            value = value.points
        if isinstance(value, Mapping):
            return {str(key): self._as_written(entry, folder) for key, entry in value.items()}
        return [self._as_written(entry, folder) for entry in value] if isinstance(value, list | tuple) else value


_CANNOT_MERGE = (
    "The answer cannot be one file. A key that changes is inherited, so the scenarios from the one that gives it on "
    "must be merged. Move the key into the last of them."
)


def _meaning(scenario: Scenario) -> object:
    news = {year: [item.fingerprint for item in items] for year, items in scenario.all_news().items()}
    return scenario.economy.fingerprint, news


def _tables(link: Scenario) -> dict[str, Any]:
    return {**link.changes, "news": [item.entry() for item in link.news]}


def _home(link: Scenario, name: str, folder: Path) -> str | Path | None:
    """The built-in name, or else the file called `name`, that loads as this very scenario."""
    if link.name in lookup.builtin_names() and load_scenario(link.name) == link:
        return link.name
    with suppress(InputError):
        file = lookup.existing(files.find(name, folder), name).absolute()
        return file if load_scenario(file) == link else None
    return None


def _places(read: Any, written: Any, folder: Path) -> Iterator[tuple[int, Path]]:
    """Walk a scenario's tables beside its text, which alone keeps an absolute path whole."""
    if isinstance(read, FileByAge | FileSeries):
        place = files.find(written if isinstance(written, str) else written["file"], folder)
        if place.is_file():
            yield id(read), place.absolute()
    elif isinstance(read, Mapping) and isinstance(written, Mapping):
        for key in read.keys() & written.keys():
            yield from _places(read[key], written[key], folder)
    elif isinstance(read, list) and isinstance(written, list):
        for pair in zip(read, written, strict=False):
            yield from _places(*pair, folder)


def _relative(file: Path, folder: Path) -> str:
    """A link keeps its own name, because what it names is found from where it stands."""
    file = file.parent.resolve() / file.name
    try:
        relative = Path(os.path.relpath(file, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return file.as_posix()
    return f"./{relative}" if relative in lookup.builtin_names() else relative
