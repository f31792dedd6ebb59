"""Runs jobs that share one large first argument, in this process or in several."""

import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any

from olg_support.errors import InputError, OlgError

JobMap = Callable[[Callable[..., Any], Iterable[tuple[Any, ...]]], Iterator[Any]]
THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

_shared: Any = None


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _start_worker(shared: Any) -> None:
    global _shared
    _shared = shared
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker at once, with no traceback.
    # If the parent is killed, a pool's workers would wait for jobs for ever.
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _run(job: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    return job(_shared, *arguments)


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """New processes inherit the environment, and the matrices here are too small to gain from threads."""
    unset = [name for name in THREAD_SETTINGS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]


@contextmanager
def job_map(shared: Any, workers: int) -> Iterator[JobMap]:
    """Yield a function that gives `job(shared, *arguments)` for each tuple of arguments, in order."""
    if workers == 1:
        yield lambda job, calls: (job(shared, *arguments) for arguments in calls)
        return
    try:
        pickle.dumps(shared)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"The model cannot be sent to other processes ({error}). Define its functions at the top level of a "
            "module, or use workers=1."
        ) from error
    with _one_thread_each():
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker, (shared,))

        def in_pool(job: Callable[..., Any], calls: Iterable[tuple[Any, ...]]) -> Iterator[Any]:
            futures = [pool.submit(_run, job, arguments) for arguments in calls]
            return (future.result() for future in futures)

        try:
            yield in_pool
        except BrokenProcessPool as error:
            raise OlgError(
                "A worker process died. Resume from the checkpoint, if there is one. A script that estimates with "
                'several workers must do so under `if __name__ == "__main__":`.'
            ) from error
        finally:
            pool.shutdown(cancel_futures=True)
