"""Runs tasks in this process or in several, on loky.

Workers are fresh interpreters that never import the caller's script, so it needs no `__main__` guard. The `olg` command
on Linux forks them instead, once it is ready to work itself, which spares each a second of imports.
"""

import gc
import os
import pickle
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from itertools import islice
from multiprocessing import Pipe, get_context, resource_tracker
from threading import Thread
from typing import Any, TypeVar

from olg_support.cache import is_cache_off
from olg_support.errors import InputError, OlgError
from olg_support.threads import ONE_THREAD, may_fork

Task = TypeVar("Task")
Result = TypeVar("Result")

_MOST_DEATHS = 3
_TASKS_A_WORKER = 2
_shared_in_worker: Callable[[], Any]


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

    def as_finished(
        self, function: Callable[..., Result], tasks: Iterable[Task], as_rehearsal: bool = False
    ) -> Iterator[tuple[Task, Result]]:
        """Each of any number of tasks with its result. It reads only a few tasks ahead.

        A rehearsal runs in this process if workers will be forked from it, so that they inherit the code it loads.
        """
        tasks, running = iter(tasks), dict[Future[Any], Task]()
        if self._count < 2 or (as_rehearsal and may_fork()):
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
        is_fork = may_fork()
        if is_fork:
            self._shared()
        with _sheltered_start(is_fork):
            self._executor = self._new_executor(is_fork)
            return self._executor.submit(_run, function, task)  # the first task starts all the processes

    def _new_executor(self, is_fork: bool) -> Any:
        import loky  # it is slow to import, and work in this process does not need it

        lifeline, own_end = map(self.enter_context, Pipe(duplex=False))
        if is_fork:
            gc.freeze()  # or a worker's collections would copy every page that it shares
            start = {"context": get_context("fork"), "initargs": (self._shared, lifeline, own_end)}
        else:
            environment = ONE_THREAD | {"OLG_NO_CACHE": str(int(is_cache_off()))}
            start = {"env": environment, "initargs": (partial(_unpacked, self._parcel()), lifeline)}
        executor = loky.ProcessPoolExecutor(self._count, initializer=_start_worker, **start)
        self.callback(executor.shutdown, kill_workers=True)
        return executor

    def _parcel(self) -> bytes:
        import cloudpickle

        try:
            return cloudpickle.dumps(self._prepare)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(
                f"The model cannot be sent to other processes ({error}). Define its functions at the top level of a "
                "module, or use workers=1."
            ) from error


@contextmanager
def _sheltered_start(is_fork: bool) -> Iterator[None]:
    """Processes started here import nothing from the working folder, and are deaf to Ctrl-C from their first moment."""
    with ExitStack() as restore:
        if not os.environ.get("PYTHONSAFEPATH"):
            os.environ["PYTHONSAFEPATH"] = "1"  # loky's own `env` does not reach the processes that clean up after it
            restore.callback(os.environ.pop, "PYTHONSAFEPATH")
        if hasattr(signal, "pthread_sigmask"):
            if not is_fork:
                resource_tracker.ensure_running()  # loky would start it later, and that unblocks the signal
            earlier = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            restore.callback(signal.pthread_sigmask, signal.SIG_SETMASK, earlier)
        yield


def _unpacked(parcel: bytes) -> Any:
    return pickle.loads(parcel)()


def _start_worker(prepare: Callable[[], Any], lifeline: Any, parents_end: Any = None) -> None:
    global _shared_in_worker
    if parents_end:  # a fork's copy of it would keep the pipe open
        parents_end.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process of a terminal; the parent answers it
    Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()
    _shared_in_worker = cache(prepare)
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
