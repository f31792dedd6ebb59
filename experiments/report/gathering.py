"""The runs that `compare` and `plot` are given, each under a label of its own. Scenarios among them are solved."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from experiments.report.selection import Results, as_results, chosen, parent_of
from experiments.report.variants import what_differs
from experiments.scenario import Scenario, builtin_scenarios, load_scenario
from olg.results.result import Result
from olg_support.errors import InputError
from olg_support.formats import HDF5_SUFFIXES

Run = Result | Scenario
Source = Results | Scenario | Mapping[str, Run | str] | Iterable[Run | str]
Reference = str | Run


class Gathered(NamedTuple):
    results: dict[str, Result]  # every run at hand by its label, with the parents of scenarios
    listed: list[str]  # those to show
    named: list[str]  # those among them that were given one by one
    reference: str | None
    variants: dict[str, tuple[str, str]]  # for a label that says what differs: the run's name, and that text


class _Given(NamedTuple):
    runs: dict[str, Run]
    origin: str | int  # a file or a built-in name, or else the position of the argument
    is_named: bool


def gathered(
    sources: Sequence[Source], runs: str | Iterable[str], reference: Reference | None, progress: bool = False
) -> Gathered:
    """`runs` and a `reference` given as text are labels. A name that variants share means the first of them."""
    # Everything is read before anything is solved, so that a misspelt name costs no time.
    given = [part for position, source in enumerate(sources, start=1) for part in _read(source, position)]
    if not isinstance(reference, Reference | None):
        raise InputError(f"A reference is a run's name, a Result or a Scenario, not a {type(reference).__name__}.")
    if isinstance(reference, str) and _is_absent_parent(reference, given):
        reference = load_scenario(reference)
    everything = [*given, *(_read(reference, len(sources) + 1) if isinstance(reference, Run) else ())]
    scenarios = [run for part in everything for run in part.runs.values() if isinstance(run, Scenario)]
    solved, shelf = _solved(scenarios, progress), _Shelf()
    added = [(part, run, label) for part in given for run, label in shelf.add(part, solved)]
    if isinstance(reference, Run):  # one that is among the runs keeps the label that it has there
        own = [label for _, run, label in added if run is reference]
        reference = own[0] if own else shelf.add(everything[-1], solved)[0][1]

    variants = shelf.variants()
    final = {label: _label(*variants[label]) if label in variants else label for label in shelf.results}
    results = {
        final[label]: replace(result, name=final[label], parent=final.get(result.parent or "", result.parent))
        for label, result in shelf.results.items()
    }

    def labelled(names: str | Iterable[str]) -> list[str]:
        return chosen([final.get(it, it) for it in ([names] if isinstance(names, str) else names)], results, "run")

    asked = labelled(runs)
    listed = asked or labelled(label for _, _, label in added)
    named = asked or labelled(label for part, _, label in added if part.is_named)
    against = labelled(reference or ())
    return Gathered(
        results, listed, named, against[0] if against else None, {final[it]: variants[it] for it in variants}
    )


def _label(name: str, difference: str) -> str:
    return f"{name} ({difference})" if difference else name


def _is_absent_parent(name: str, given: Sequence[_Given]) -> bool:
    """Whether it is a built-in scenario that a result extends, and that came without it."""
    parents = {run.parent for part in given for run in part.runs.values() if isinstance(run, Result)}
    return name in parents and not any(name in part.runs for part in given) and name in builtin_scenarios()


def _is_scenario(source: str | PathLike[str]) -> bool:
    if source in builtin_scenarios() or (suffix := Path(source).suffix.lower()) == ".toml":
        return True
    return suffix not in HDF5_SUFFIXES and not Path(source).is_file()


def _run(item: object) -> Run:
    if not isinstance(item, Run | str | PathLike):
        raise InputError(f"A run is a Result, a Scenario, a built-in name or a file, not a {type(item).__name__}.")
    return item if isinstance(item, Result) else load_scenario(item)


def _read(source: Source, position: int) -> list[_Given]:
    if isinstance(source, str | PathLike) and not _is_scenario(source):
        return [_Given(dict(as_results(source)), str(source), False)]
    if isinstance(source, str | PathLike | Run) or not isinstance(source, Iterable):
        run = _run(source)
        return [_Given({run.name: run}, position if isinstance(source, Run) else str(source), True)]
    if isinstance(source, Mapping):
        runs = {str(key): _run(item) for key, item in source.items()}
        parts = [_Given(runs, position, all(isinstance(it, Scenario) for it in runs.values()))] if runs else []
    else:
        parts = [
            part._replace(is_named=part.is_named and not isinstance(item, Result))
            for item in source
            for part in _read(item if isinstance(item, str | PathLike) else _run(item), position)
        ]
    if not parts:
        raise InputError("What was given holds no run.")
    return parts


def _solved(scenarios: Sequence[Scenario], progress: bool) -> dict[int, dict[str, Result]]:
    """By each scenario's id, the runs of its chain. Scenarios are solved together unless two links share a name."""
    groups: list[tuple[list[Scenario], dict[str, Scenario]]] = []
    for scenario in scenarios:
        chain = {link.name: link for link in scenario.chain()}
        if not groups or any(groups[-1][1].get(name, link) != link for name, link in chain.items()):
            groups.append(([], {}))
        groups[-1][0].append(scenario)
        groups[-1][1].update(chain)
    chains = {}
    for members, _ in groups:
        from experiments.running import each_result

        solved = {result.name: replace(result, households={}) for result in each_result(members, progress=progress)}
        for scenario in members:
            chains[id(scenario)] = {link.name: solved[link.name] for link in scenario.chain() if link.name in solved}
    return chains


class _Shelf:
    """A run that is there already is kept once. Another run of the same name is labelled with its origin."""

    def __init__(self) -> None:
        self.results: dict[str, Result] = {}
        self._namesakes: dict[str, dict[str, str | int]] = {}  # for each name, the origin of each label

    def add(self, given: _Given, chains: Mapping[int, Mapping[str, Result]]) -> list[tuple[Run, str]]:
        stored = {key: run for key, run in given.runs.items() if isinstance(run, Result)}
        labels = self._add_family(stored, given.origin)
        for key, run in given.runs.items():
            if isinstance(run, Scenario):
                chain = chains[id(run)]
                parents = {name: it for name, it in chain.items() if name != run.name and name not in given.runs}
                labels[key] = self._add_family(parents | {key: chain[run.name]}, given.origin)[key]
        return [(run, labels[key]) for key, run in given.runs.items()]

    def _add_family(self, family: Mapping[str, Result], origin: str | int) -> dict[str, str]:
        labels: dict[str, str] = {}
        for name, result in family.items():
            namesakes = self._namesakes.setdefault(name, {})
            label = next((it for it in namesakes if _same(self.results[it], result)), None) or self._free(name, origin)
            parent = labels.get(parent_of(name, family) or "", result.parent)
            self.results.setdefault(label, replace(result, parent=parent))
            namesakes.setdefault(label, origin)
            labels[name] = label
        return labels

    def _free(self, name: str, origin: str | int) -> str:
        label, numbers = name, count(max(origin, 2) if isinstance(origin, int) else 2)
        if isinstance(origin, str) and label in self.results:
            label = f"{name} ({origin})"
        while label in self.results:
            label = f"{name} ({next(numbers)})"
        return label

    def variants(self) -> dict[str, tuple[str, str]]:
        """By label, a namesake's name and what differs in it. Those among which one is known by its file have none."""
        found: dict[str, tuple[str, str]] = {}
        for name, origins in self._namesakes.items():
            if len(origins) > 1 and all(isinstance(it, int) or it in builtin_scenarios() for it in origins.values()):
                texts = what_differs([self.results[label] for label in origins]) or []
                if not {_label(name, text) for text in texts} & (self.results.keys() - origins.keys()):
                    found |= {label: (name, text) for label, text in zip(origins, texts, strict=False)}
        return found


def _same(one: Result, other: Result) -> bool:
    """Variants whose key makes no difference are still two runs."""
    first, second = one.aggregates, other.aggregates
    if not first.index.equals(second.index) or ((first - second).abs() > 1e-7 * (1 + second.abs())).any(axis=None):
        return False
    return not what_differs([one, other])
