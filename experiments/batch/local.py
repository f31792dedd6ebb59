"""Solves tasks on this machine.

Workers are fresh interpreters that never import the caller's script, so it needs no `__main__` guard. One that dies is
replaced, and its task is given out again.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from queue import SimpleQueue
from threading import Lock, Thread
from typing import Any

from experiments.batch.job import Job, Task
from experiments.batch.outcome import Outcome
from olg_support.errors import OlgError

Pool = Callable[[Iterable[Task]], Iterator[tuple[Task, Outcome]]]
"""Yields each task with its outcome, in any order, and reads only a few tasks ahead."""

_MOST_DEATHS = 3
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Ctrl-C reaches every process of a terminal, and only the parent should answer it. Rarer garbage collection
# shortens the imports.
_START = (
    "import gc, signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    "gc.set_threshold(100_000); "
    "from experiments.batch.worker import serve; serve()"
)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def in_this_process(job: Job) -> Iterator[Pool]:
    solver = cache(job.solver)
    yield lambda tasks: ((task, solver()(task)) for task in tasks)


@contextmanager
def local_workers(job: Job, count: int) -> Iterator[Pool]:
    waiting: SimpleQueue[Task | None] = SimpleQueue()
    finished: SimpleQueue[tuple[Task, Outcome | Exception]] = SimpleQueue()
    workers = [_Worker(job) for _ in range(count)]
    threads = [Thread(target=worker.serve, args=(waiting, finished), daemon=True) for worker in workers]

    def next_finished() -> tuple[Task, Outcome]:
        task, answer = finished.get()
        if isinstance(answer, Exception):
            raise answer
        return task, answer

    def solve(tasks: Iterable[Task]) -> Iterator[tuple[Task, Outcome]]:
        outstanding = 0
        for task in tasks:
            waiting.put(task)
            outstanding += 1
            if outstanding == 2 * count:
                outstanding -= 1
                yield next_finished()
        for _ in range(outstanding):
            yield next_finished()

    for thread in threads:
        thread.start()
    try:
        yield solve
    finally:
        for worker in workers:
            waiting.put(None)
            worker.dismiss()
        for thread in threads:
            thread.join()


class _Worker:
    """One process at a time, fed by one thread."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._process: Any = None
        self._dismissed, self._lock = False, Lock()

    def serve(self, waiting: SimpleQueue[Task | None], finished: SimpleQueue[tuple[Task, Outcome | Exception]]) -> None:
        with suppress(OSError):  # it starts ahead of its first task, which meets any fault again
            self._start()
        while (task := waiting.get()) is not None:
            try:
                finished.put((task, self._solve(task)))
            except Exception as error:  # the main thread raises it
                finished.put((task, error))
        self._stop()

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed = True
            if self._process:
                self._process.kill()

    def _solve(self, task: Task) -> Outcome | Exception:
        for _ in range(_MOST_DEATHS):
            try:
                if self._process is None:
                    self._start()
                self._send(task)
                return pickle.load(self._process.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                self._stop()
        return OlgError(
            f"A worker died {_MOST_DEATHS} times on {self._job.noun} {task.point}, perhaps for lack of memory. The "
            "finished points are kept: repeat the command with fewer --workers to resume."
        )

    def _start(self) -> None:
        with self._lock:
            if self._dismissed:
                raise BrokenPipeError
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | _ONE_THREAD,
            )
        self._send(self._job)

    def _send(self, message: object) -> None:
        pickle.dump(pickle.dumps(message), self._process.stdin)
        self._process.stdin.flush()

    def _stop(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:  # closes its pipes
                pass
            process.wait()
