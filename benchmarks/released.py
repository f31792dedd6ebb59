"""Today's code beside the last release, which is taken from git's history. Each runs in a process of its own."""

import pickle
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

RELEASE = "b77b1d7"
_ROOT = Path(__file__).parents[1]
# Both trees can run this. It times one transition for each line that it is sent, and then gives every aggregate.
_SCRIPT = """
import pickle, sys
from benchmarks.timing import seconds
from benchmarks.transition import solved_again
from experiments import Runner, builtin_scenarios, load_scenario
runner = Runner()
solution = runner.solve(load_scenario("transitory-rates"))
for _ in sys.stdin:
    pickle.dump(min(seconds(lambda: solved_again(solution)) for _ in range(2)), sys.stdout.buffer)
    sys.stdout.flush()
pickle.dump({name: runner.solve(load_scenario(name)).aggregates for name in builtin_scenarios()}, sys.stdout.buffer)
"""


def _take_turn(process: Any) -> float:
    process.stdin.write(b"\n")
    process.stdin.flush()
    return pickle.load(process.stdout)


def run(quick: bool = False) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "archive", RELEASE, f"--output={folder}/release.tar"], cwd=_ROOT, check=True)
        with tarfile.open(f"{folder}/release.tar") as archive:
            archive.extractall(folder, filter="data")
        processes = [
            subprocess.Popen([sys.executable, "-c", _SCRIPT], cwd=tree, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            for tree in (folder, _ROOT)
        ]
        rounds = [list(map(_take_turn, processes)) for _ in range(3 if quick else 200)]
        then, now = (pickle.loads(process.communicate()[0]) for process in processes)
    gaps = (abs(now[run][name] - old) / np.maximum(abs(old), 1) for run in then for name, old in then[run].items())
    return {
        f"transition at {RELEASE}, ms": 1e3 * statistics.median(old for old, _ in rounds),
        f"time of a transition, over that at {RELEASE}": statistics.median(new / old for old, new in rounds),
        "largest change in a built-in scenario's aggregates": float(np.max(np.concatenate(list(gaps)))),
    }
