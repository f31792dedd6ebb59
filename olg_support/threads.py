"""How many cores a process may use, and whether it can safely be forked."""

import os
import sys
from pathlib import Path

# Our matrices are small. More threads of linear algebra only take time to start, and change the rounding.
ONE_THREAD = {f"{name}_THREADS": "1" for name in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM")}
_is_claimed = False


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def claim_process() -> None:
    """For a command that has a process to itself, before it imports NumPy. The user's own settings stand."""
    global _is_claimed
    _is_claimed = True
    if set(thread_settings().values()) <= {"1"}:
        os.environ.update(ONE_THREAD)


def thread_settings() -> dict[str, str]:
    return {name: os.environ[name] for name in ONE_THREAD if name in os.environ}


def may_fork() -> bool:
    """A fork keeps the locks of other threads but not the threads, and a caller's program may not expect one."""
    is_alone = sys.platform == "linux" and len([*Path("/proc/self/task").glob("*")]) == 1
    return _is_claimed and is_alone and thread_settings() == ONE_THREAD
