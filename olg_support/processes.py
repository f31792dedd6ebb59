"""Runs tasks in this process or in several, on loky.

Workers are fresh interpreters that never import the caller's script, so it needs no `__main__` guard.
"""

import gc
import os
import pickle
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from itertools import islice
from multiprocessing import Pipe, resource_tracker
from threading import Thread
from typing import Any, TypeVar

from olg_support.cache import is_cache_off
from olg_support.errors import InputError, OlgError

Task = TypeVar("Task")
Result = TypeVar("Result")

_MOST_DEATHS = 3
_TASKS_A_WORKER = 2
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_shared_in_worker: Callable[[], Any]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers(ExitStack[None]):
    """Computes `function(shared, task)`, where each process calls `prepare` once for its `shared`.

    Use it in a `with` block. A `count` below 2 works in this process. If a worker dies, all are replaced and their
    tasks are given out again; `describe` names a task on which they keep dying, and `advice` says what to do then.
    """

    def __init__(self, prepare: Callable[[], Any], count: int, describe: Callable[[Any], str], advice: str) -> None:
        super().__init__()
        self._prepare, self._count, self._describe, self._advice = prepare, count, describe, advice
        self._shared = cache(prepare)
        self._executor: Any = None

    def in_order(self, function: Callable[..., Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """The result of each of a few tasks."""
        if self._count < 2:
            return (function(self._shared(), task) for task in tasks)
        running = [(task, self._submit(function, task)) for task in tasks]
        return (self._result(function, task, future) for task, future in running)

    def as_finished(self, function: Callable[..., Result], tasks: Iterable[Task]) -> Iterator[tuple[Task, Result]]:
        """Each of any number of tasks with its result. It reads only a few tasks ahead."""
        tasks, running = iter(tasks), dict[Future[Any], Task]()
        if self._count < 2:
            yield from ((task, function(self._shared(), task)) for task in tasks)
            return
        while True:
            for task in islice(tasks, _TASKS_A_WORKER * self._count - len(running)):
                running[self._submit(function, task)] = task
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                task = running.pop(future)
                yield task, self._result(function, task, future)

    def _result(self, function: Callable[..., Any], task: object, future: Future[Any]) -> Any:
        """A death fails every running task. Each is then repeated by itself, which shows whether it is to blame."""
        for deaths in range(_MOST_DEATHS):
            with suppress(BrokenExecutor):
                return (self._submit(function, task) if deaths else future).result()
        raise OlgError(
            f"A worker died {_MOST_DEATHS} times on {self._describe(task)}, perhaps for lack of memory. {self._advice}"
        )

    def _submit(self, function: Callable[..., Any], task: object) -> Future[Any]:
        with suppress(BrokenExecutor):
            if self._executor:
                return self._executor.submit(_run, function, task)
        self.close()
        with _sheltered_start():
            self._executor = self._new_executor()
            return self._executor.submit(_run, function, task)  # the first task starts all the processes

    def _new_executor(self) -> Any:
        import cloudpickle  # both are slow to import, and work in this process needs neither
        import loky

        try:
            parcel = cloudpickle.dumps(self._prepare)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(
                f"The model cannot be sent to other processes ({error}). Define its functions at the top level of a "
                "module, or use workers=1."
            ) from error
        lifeline, _ = map(self.enter_context, Pipe(duplex=False))
        environment = _ONE_THREAD | {"OLG_NO_CACHE": str(int(is_cache_off()))}
        executor = loky.ProcessPoolExecutor(
            self._count, initializer=_start_worker, initargs=(parcel, lifeline), env=environment
        )
        self.callback(executor.shutdown, kill_workers=True)
        return executor


@contextmanager
def _sheltered_start() -> Iterator[None]:
    """Processes started here import nothing from the working folder, and are deaf to Ctrl-C from their first moment."""
    with ExitStack() as restore:
        if not os.environ.get("PYTHONSAFEPATH"):
            os.environ["PYTHONSAFEPATH"] = "1"  # loky's own `env` does not reach the processes that clean up after it
            restore.callback(os.environ.pop, "PYTHONSAFEPATH")
        if hasattr(signal, "pthread_sigmask"):
            resource_tracker.ensure_running()  # loky would start it later, and that unblocks the signal
            earlier = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            restore.callback(signal.pthread_sigmask, signal.SIG_SETMASK, earlier)
        yield


def _start_worker(parcel: bytes, lifeline: Any) -> None:
    global _shared_in_worker
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process of a terminal; the parent answers it
    Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()
    _shared_in_worker = cache(lambda: pickle.loads(parcel)())
    gc.set_threshold(100_000)  # rarer garbage collection shortens the imports
    with suppress(Exception):  # it gets ready ahead of its first task, which meets any fault again
        _shared_in_worker()
    gc.freeze()  # or loky's own collections would search all that was imported


def _end_with_parent(lifeline: Any) -> None:
    """The pipe closes when the parent ends, however it dies. Without this a worker would wait for tasks for ever."""
    with suppress(OSError):
        lifeline.poll(None)
    os._exit(0)


def _run(function: Callable[..., Any], task: object) -> Any:
    return function(_shared_in_worker(), task)
