"""Today's code beside the last release, which is taken from git's history. The two take turns."""

import os
import pickle
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.commands import Usage, olg_command, sweep_arguments
from olg_support.arrays import Floats

RELEASE = "b77b1d7"
_YEARS_REPORTED = 151  # 1950 to 2100
_ROOT = Path(__file__).parents[1]
_SOLVES = {"transition": 100, "first small change": 100, "small change in a series of ten": 15, "calibration": 9}
_NEWS = {
    "rates": "shift.interest_rate = {{ {0} = 0.001, {1} = 0 }}",
    "migration": "scale.immigration = {{ {0} = 1.02, {1} = 1 }}",
}

Figures = Iterator[tuple[str, float]]


class Tree(NamedTuple):
    source: Path
    cache: Path

    @property
    def environment(self) -> dict[str, str]:
        return {
            "PYTHONPATH": str(self.source),
            "PYTHONSAFEPATH": "1",
            "OLG_CACHE_DIR": str(self.cache),
            "OLG_NO_CACHE": "",
        }

    def command(self, *arguments: str) -> Usage:
        return olg_command(arguments, self.environment)


def run(quick: bool = False) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["git", "archive", RELEASE, f"--output={folder}/release.tar"], cwd=_ROOT, check=True)
        with tarfile.open(folder / "release.tar") as archive:
            archive.extractall(folder / "release", filter="data")
        trees = [Tree(folder / "release", folder / "then"), Tree(_ROOT, folder / "now")]
        for tree in trees:  # as an installer does
            packages = [it.parent for it in tree.source.glob("*/__init__.py")]
            subprocess.run([sys.executable, "-m", "compileall", "-q", *packages], check=True)
        return dict(
            [*_runs(trees, quick), *_solves(trees, quick), *_sweeps(trees, quick), *_chains(trees, folder, quick)]
        )


def _compared(name: str, rounds: list[list[float]], unit: str = "s") -> Figures:
    """Each round has the release's figure and then today's."""
    yield f"{name}: release, {unit}", statistics.median(then for then, _ in rounds)
    yield f"{name}: today, {unit}", statistics.median(now for _, now in rounds)
    yield f"{name}: RELEASE OVER TODAY", statistics.median(then / now for then, now in rounds)


def _runs(trees: list[Tree], quick: bool) -> Figures:
    def first_run(tree: Tree) -> float:
        shutil.rmtree(tree.cache, ignore_errors=True)
        return tree.command("run", "crisis").seconds

    yield from _compared("first olg run crisis", [list(map(first_run, trees)) for _ in range(1 if quick else 3)])
    rounds = [[tree.command("run", "crisis").seconds for tree in trees] for _ in range(1 if quick else 9)]
    yield from _compared("second olg run crisis", rounds)


def _largest_gap(then: Mapping[str, Floats], now: Mapping[str, Floats], years: int | None = _YEARS_REPORTED) -> float:
    """Relative for a number above 1. If any is not a number, neither is this."""
    return float(np.max([(abs(now[name] - old) / np.maximum(abs(old), 1))[:years] for name, old in then.items()]))


def _solves(trees: list[Tree], quick: bool) -> Figures:
    script, pipe = [sys.executable, str(_ROOT / "benchmarks" / "either_tree.py")], subprocess.PIPE
    environments = (os.environ | tree.environment | {"OLG_NO_CACHE": "1"} for tree in trees)
    processes: list[Any] = [subprocess.Popen(script, stdin=pipe, stdout=pipe, env=it) for it in environments]

    def ask(task: str) -> Iterator[Any]:
        for process in processes:
            process.stdin.write(f"{task}\n".encode())
            process.stdin.flush()
            yield pickle.load(process.stdout)

    names, _ = ask("names")
    if sys.platform == "linux":  # the cores of a shared machine differ in speed
        for process in processes:
            os.sched_setaffinity(process.pid, [min(os.sched_getaffinity(0))])
    for task, repeats in _SOLVES.items():
        rounds = [list(ask(task)) for _ in range(2 if quick else repeats)]
        yield from _compared(task, [[1e3 * answer[0] for answer in each] for each in rounds], "ms")
        (_, old_sweeps, then), (_, sweeps, now) = rounds[0]
        yield from ((f"{task}: sweeps of the release", old_sweeps), (f"{task}: sweeps today", sweeps))
        yield f"{task}: largest change in a result", _largest_gap(then, now)
    solved = [tuple(ask(name)) for name in names]
    for label, years in (("a result", _YEARS_REPORTED), ("any year to the horizon", None)):
        gaps = [_largest_gap(then, now, years) for then, now in solved]
        yield f"built-in scenarios: largest change in {label}", float(np.max(gaps))
    for process in processes:
        process.communicate()


def _sweeps(trees: list[Tree], quick: bool) -> Figures:
    """Whole commands. Two separate ones with half the points each show what the machine and the start-up allow."""
    (then, now), points = trees, 20 if quick else 200

    def sweep(tree: Tree, count: int, workers: int) -> float:
        return tree.command(*sweep_arguments(count, workers)).seconds

    def halves() -> float:
        with ThreadPoolExecutor(2) as threads:
            return max(threads.map(sweep, (now, now), (points // 2,) * 2, (1, 1)))

    runs = [
        (then, points, 1),
        (now, points, 1),
        (then, points, 2),
        (now, points, 2),
        (now, 10 * points, 1),
        (now, 10 * points, 2),
    ]
    rounds = np.array([[*(sweep(*it) for it in runs), halves()] for _ in range(1 if quick else 3)])
    yield from _compared(f"sweep of {points} on 1 worker", rounds[:, :2].tolist())
    yield from _compared(f"sweep of {points} on 2 workers", rounds[:, 2:4].tolist())
    yield f"sweep of {points}: 2 workers over 1", np.median(rounds[:, 1] / rounds[:, 3])
    yield f"sweep of {points}: 2 separate commands over 1", np.median(rounds[:, 1] / rounds[:, 6])
    yield f"sweep of {10 * points}: 2 workers over 1", np.median(rounds[:, 4] / rounds[:, 5])
    added = rounds[:, 4:6] - rounds[:, [1, 3]]
    yield "sweep, start-up left out: 2 workers over 1", np.median(added[:, 0] / added[:, 1])
    yield "sweep: start-up, in points", np.median(9 * points * rounds[:, 1] / (rounds[:, 4] - rounds[:, 1]) - points)


def _chains(trees: list[Tree], folder: Path, quick: bool) -> Figures:
    """A command's peak memory, and the part of it that the news adds to that of the scenario which it extends."""
    years, without = range(2010, 2015 if quick else 2060), [it.command("run", "transitory-rates") for it in trees]
    for name, change in _NEWS.items():
        news = (f"[[news]]\nyear = {year}\n{change.format(year, year + 3)}\n" for year in years)
        (path := folder / f"{name}.toml").write_text('extends = "transitory-rates"\n' + "".join(news))
        usages, label = [tree.command("run", str(path)) for tree in trees], f"{len(years)} years of news of {name}"
        added = [it.megabytes - other.megabytes for it, other in zip(usages, without, strict=True)]
        yield from _compared(f"{label}, peak", [[it.megabytes for it in usages]], "MB")
        yield from _compared(f"{label}, added", [added], "MB")
        yield f"{label}, time: RELEASE OVER TODAY", usages[0].seconds / usages[1].seconds
