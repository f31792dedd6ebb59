"""On the first run, another core compiles one large kernel into the cache while this process compiles the rest."""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

from olg_support.cache import cache_folder
from olg_support.threads import usable_cores

_PROGRAM = """
import gc, importlib, pickle, sys
gc.disable()
sys.path[:], module, name = pickle.load(sys.stdin.buffer)
getattr(importlib.import_module(module), name).compile(pickle.load(sys.stdin.buffer))
"""
_started: dict[Any, subprocess.Popen[bytes]] = {}


def start_compiling(kernel: Any, *arguments: Any) -> None:
    """For arguments like these, unless that is needless. If it fails, the kernel compiles on its first call."""
    if numba.config.DISABLE_JIT or kernel.overloads or kernel in _started or usable_cores() < 2:
        return
    if any(Path(kernel.stats.cache_path).glob(f"*.{kernel.__name__}-*.nbi")):
        return
    with suppress(OSError):
        _started[kernel] = child = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM], env=os.environ | {"OLG_CACHE_DIR": str(cache_folder())},
            stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
        )  # fmt: skip
        assert child.stdin
        with child.stdin as order:
            pickle.dump((sys.path, kernel.__module__, kernel.__name__), order)
            pickle.dump(tuple(map(numba.typeof, arguments)), order)


def finish_compiling(kernel: Any) -> None:
    if kernel in _started:
        _started.pop(kernel).wait()
