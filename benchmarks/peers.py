"""Other solvers' transitions beside ours. Each is a command outside the checkout, run on one thread like ours."""

import re
import shlex
import statistics
import subprocess
import time
from collections.abc import Mapping
from functools import partial

from benchmarks.timing import median_seconds
from benchmarks.transition import household_years, solved_again
from experiments import Runner, load_scenario

_TOO_SLOW_TO_REPEAT = 30.0


def peer_figures(command: str) -> dict[str, float]:
    """What the command prints in lines like "seconds: 1.23", which can leave out its start-up. Else all of its time."""
    began = time.perf_counter()
    output = subprocess.run(shlex.split(command), capture_output=True, text=True, check=True).stdout
    reported = re.findall(r"^(seconds|sweeps|household-years): *([\d.eE+-]+)\s*$", output, re.MULTILINE)
    return {"seconds": time.perf_counter() - began} | {name: float(number) for name, number in reported}


def run(quick: bool = False, peers: Mapping[str, str] | None = None) -> dict[str, float]:
    """Their models differ in size, so the last figure is for each household-year of each sweep."""
    transition, figures = partial(solved_again, Runner().solve(load_scenario("transitory-rates"))), dict[str, float]()
    our_work = transition().convergence.sweeps * household_years(transition())
    for name, command in (peers or {}).items():
        theirs, ratios = {"seconds": 0.0}, list[float]()
        while len(ratios) < (1 if quick else 3) and theirs["seconds"] < _TOO_SLOW_TO_REPEAT:
            theirs = peer_figures(command)
            ratios.append(theirs["seconds"] / median_seconds(transition, repeats=21)[0])
        figures |= {f"{name}: {key}": value for key, value in theirs.items()}
        figures[f"{name}: time, over our transition"] = ratio = statistics.median(ratios)
        if work := theirs.get("sweeps", 0) * theirs.get("household-years", 0):
            figures[f"{name}: time for a household-year in a sweep, over ours"] = ratio * our_work / work
    return figures
