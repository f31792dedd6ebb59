"""Whole commands, as users meet them: the first compilation, a warm start, and peak memory."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import median_seconds, seconds

_IMPORTS = ["-c", "import numba, scipy.linalg, pandas, h5py"]


def _python(arguments: list[str], cache: Path) -> float:
    """Run Python, and return its peak memory in megabytes."""
    environment = os.environ | {"OLG_CACHE_DIR": str(cache)}
    quiet = subprocess.DEVNULL
    with subprocess.Popen([sys.executable, *arguments], env=environment, stdout=quiet, stderr=quiet) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"python {' '.join(arguments)} failed")
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def run(quick: bool = False) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        python = partial(_python, cache=folder / "cache")
        crisis = ["-m", "experiments", "run", "crisis", "--force", "--out", str(folder / "crisis.h5")]
        replicate = ["-m", "experiments", "replicate", "--force", "--out", str(folder)]
        cold = seconds(partial(python, crisis))
        commands = (_IMPORTS, crisis, ["-m", "experiments", "--help"], replicate)
        imports, warm, usage, whole = median_seconds(
            *(partial(python, it) for it in commands), repeats=1 if quick else 5
        )
        return {
            "first olg run crisis, with compilation, s": cold,
            "importing numba, scipy.linalg, pandas and h5py, s": imports,
            "warm olg run crisis, s": warm,
            "warm olg run crisis, over those imports": warm / imports,
            "olg --help, s": usage,
            "warm olg replicate, with its report, s": whole,
            "peak memory of olg run crisis, MB": python(crisis),
            "peak memory of olg replicate, MB": python(replicate),
        }
