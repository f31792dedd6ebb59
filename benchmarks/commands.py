"""The time and peak memory of a whole command."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from typing import NamedTuple

# A process inherits the peak memory of the one that starts it, so a tiny launcher stands in between.
_LAUNCHER = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # of its largest process


def run_python(arguments: list[str], environment: Mapping[str, str] | None = None) -> Usage:
    command = [sys.executable, "-c", _LAUNCHER, sys.executable, *arguments]
    done = subprocess.run(command, env=os.environ | dict(environment or {}), capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"python {' '.join(arguments)} failed:\n{done.stderr}")
    seconds, peak = map(float, done.stdout.split())
    return Usage(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def olg_command(arguments: Sequence[str], environment: Mapping[str, str] | None = None) -> Usage:
    """One that writes a file, which is thrown away."""
    with tempfile.TemporaryDirectory() as folder:
        return run_python(["-m", "experiments", *arguments, "--out", f"{folder}/out.h5"], environment)


def sweep_arguments(points: int, workers: int) -> list[str]:
    vary = f"news.1999.set.interest_rate.2008=0.01:0.025:{points}"
    return ["sweep", "transitory-rates", "--no-figure", "--vary", vary, "--workers", str(workers)]
