"""Whole commands, as users meet them: a warm start, and peak memory."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.commands import Usage, run_python


def run(quick: bool = False) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        empty_cache = {"OLG_CACHE_DIR": str(folder / "cache")}
        commands = (
            ["-c", "import numba, pandas, h5py"],
            ["-m", "experiments", "run", "crisis", "--force", "--out", str(folder / "crisis.h5")],
            ["-m", "experiments", "--help"],
            ["-m", "experiments", "replicate", "--force", "--out", str(folder)],
        )
        run_python(commands[1], empty_cache)
        rounds = [[run_python(command, empty_cache) for command in commands] for _ in range(1 if quick else 7)]
    imports, crisis, usage, replicate = (Usage(*figures) for figures in np.median(rounds, axis=0))
    return {
        "importing numba, pandas and h5py, s": imports.seconds,
        "warm olg run crisis, s": crisis.seconds,
        "warm olg run crisis, over those imports": crisis.seconds / imports.seconds,
        "olg --help, s": usage.seconds,
        "warm olg replicate, with its report, s": replicate.seconds,
        "peak memory of olg run crisis, MB": crisis.megabytes,
        "peak memory of olg replicate, MB": replicate.megabytes,
        "peak memory of a first olg replicate, MB": _first_replication().megabytes,
    }


def _first_replication() -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        return run_python(["-m", "experiments", "replicate", "--out", folder], {"OLG_CACHE_DIR": f"{folder}/cache"})
