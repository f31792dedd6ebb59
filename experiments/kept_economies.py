"""Calibrated economies on disk, under a key of all that can change one bit of them."""

import os
import platform
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import llvmlite.binding
import numba
import numpy as np
import scipy

from calibration.search import Calibration
from experiments.scenario import Economy
from experiments.scenario.fingerprint import fingerprint
from olg.solver.gauss_seidel import SolverOptions
from olg_support import __version__
from olg_support.cache import is_cache_off, kept, package_digest
from olg_support.threads import thread_settings, usable_cores

_PACKAGES = ("olg_support", "demography", "olg", "calibration", "experiments")
# Read on import, since the files may be upgraded under a session that goes on running the old code.
_SOURCE = [package_digest(Path(__file__).parents[1] / package) for package in _PACKAGES]
_ARITHMETIC_SETTINGS = ("NUMBA_", "NPY_", "OPENBLAS_CORETYPE", "MKL_CBWR")


def kept_calibration(economy: Economy, options: SolverOptions, calibrate: Callable[[], Calibration]) -> Calibration:
    if is_cache_off() or options.households:  # no key covers the code of a user's own households
        return calibrate()
    official_of = economy.ageing_cost == "official" and economy.sources.data.code
    solver = replace(options, threads=1, progress=False, on_sweep=None)
    key = fingerprint(economy.fingerprint, official_of, solver, __version__, _SOURCE, _arithmetic())
    return kept("economies", key, calibrate)


def _arithmetic() -> tuple[object, ...]:
    """What decides the rounding. Machines with different processors may share a home folder."""
    libraries = [library.__version__ for library in (np, scipy, numba, llvmlite)]
    processor = [llvmlite.binding.get_host_cpu_name()]
    with suppress(RuntimeError):  # LLVM cannot tell them on every system
        processor.append(llvmlite.binding.get_host_cpu_features().flatten())
    settings = {name: value for name, value in os.environ.items() if name.startswith(_ARITHMETIC_SETTINGS)}
    threads = set(thread_settings().values()) == {"1"} or (thread_settings(), usable_cores())
    return sys.version, platform.libc_ver(), libraries, processor, settings, threads
