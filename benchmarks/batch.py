"""Sweeps and draws, as ratios within one run. Run it on an idle machine with two cores or more.

speedup_2_workers: `olg sweep` of 1,000 scenarios on 1 worker over the same on 2, each a whole command.
time_for_10x_points, memory_for_10x_points: that command on 1 worker over one of 100 scenarios. Memory is the peak.
point_over_transition: the time that each further point adds to the command, over a transition solved directly.
draws_over_transitions: 500 draws on 1 worker, failures included, over 500 transitions of `transitory-rates`. The draws
are around that scenario, where many fail, and around the same with the consumption tax closing the budget.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from experiments import News, Runner, Scenario, draws, load_scenario
from olg.transition import solve_transition

SCENARIO = "transitory-rates"
_VARY = "news.1999.set.interest_rate.2008=0.01:0.025"


def _sweep_command(points: int, workers: int) -> tuple[float, float]:
    """Seconds, and the peak resident memory of its largest process in MB."""
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--vary", f"{_VARY}:{points}", "--workers", str(workers), "--out", str(Path(folder) / "sweep.h5")]
        command = [sys.executable, "-m", "experiments", "sweep", SCENARIO, "--no-figure", *flags]
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - began, os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def _transition_seconds(repeats: int) -> float:
    """The mean time of the solver alone, from the calibrated baseline."""
    known = Runner().solve(load_scenario(SCENARIO))
    setting, began = known.setting, time.perf_counter()
    for _ in range(repeats):
        solve_transition(setting.parameters, setting.paths, setting.closure, known.opening)
    return (time.perf_counter() - began) / repeats


def run(quick: bool = False) -> dict[str, float]:
    """`quick` takes so few points that starting up dominates. It shows only that the benchmark works."""
    points, count = (20, 10) if quick else (1000, 500)
    transition = _transition_seconds(count)
    few_seconds, few_memory = _sweep_command(points // 10, 1)
    seconds, memory = _sweep_command(points, 1)
    parallel_seconds, _ = _sweep_command(points, 2)
    measurements = {
        "transition_seconds": transition,
        "sweep_points": points,
        "sweep_seconds_1_worker": seconds,
        "sweep_seconds_2_workers": parallel_seconds,
        "speedup_2_workers": seconds / parallel_seconds,
        "time_for_10x_points": seconds / few_seconds,
        "memory_for_10x_points": memory / few_memory,
        "peak_memory_mb": memory,
        "point_over_transition": (seconds - few_seconds) / (points - points // 10) / transition,
        "draws": count,
    }
    other_closure = Scenario("consumption-tax", SCENARIO, [News(1999, closure={"instrument": "consumption_tax"})])
    for suffix, scenario in (("", load_scenario(SCENARIO)), ("_consumption_tax", other_closure)):
        began = time.perf_counter()
        result = draws(scenario, count, workers=1)
        measurements[f"draws_over_transitions{suffix}"] = (time.perf_counter() - began) / (count * transition)
        measurements[f"draws_unsolved{suffix}"] = result.count - result.solved
    return {name: float(value) for name, value in measurements.items()}


if __name__ == "__main__":
    for measurement, figure in run(quick="--quick" in sys.argv[1:]).items():
        print(f"{measurement:40} {figure:.4g}")
