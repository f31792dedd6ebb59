"""Solves tasks on a Dask cluster. Its workers need the same olg, and none of the user's files."""

import logging
import pickle
import sys
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import Any

from experiments.batch.job import Job, Pool, Task
from experiments.batch.outcome import Outcome
from olg_support import __version__
from olg_support.cache import is_cache_off, no_cache
from olg_support.errors import InputError, OlgError

CONNECT_SECONDS = 10.0
_TASKS_A_THREAD = 4
_RESUME = "The finished points are kept: repeat the command to resume."
_latest = threading.local()


@contextmanager
def cluster_workers(job: Job, address: str) -> Iterator[Pool]:
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise InputError('--scheduler needs Dask. Install olg with its extra "cluster", or use --workers.') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Give the address that `dask scheduler` printed."
        ) from None
    # The job goes with every task. It is small, and data scattered ahead would be lost with a worker.
    parcel = pickle.dumps(job)

    def threads() -> int:
        return sum(client.nthreads().values())

    def solve(tasks: Iterable[Task]) -> Iterator[tuple[Task, Outcome]]:
        tasks, running = iter(tasks), as_completed(loop=client.loop)
        room = until_count = 0
        try:
            while True:
                if until_count == 0:  # workers may come and go
                    room = until_count = _TASKS_A_THREAD * max(threads(), 1)
                for task in islice(tasks, max(room - running.count(), 0)):
                    running.add(client.submit(_solve, parcel, __version__, task, is_cache_off(), pure=False))
                if running.is_empty():
                    return
                until_count -= 1
                yield next(running).result()
        except KilledWorker:
            raise OlgError(f"Dask's workers keep dying on one {job.noun}. See their logs. {_RESUME}") from None
        except ImportError as error:
            raise InputError(f"A Dask worker lacks olg ({error}). Install it on every worker. {_RESUME}") from None
        except (OSError, CancelledError, RuntimeError) as error:
            if isinstance(error, OlgError):
                raise
            raise OlgError(f"The Dask cluster at {address} failed ({error}). {_RESUME}") from None

    # Dask logs a traceback when it loses its scheduler, which our own error reports.
    logger = logging.getLogger("distributed.client")
    with ExitStack() as restore, client:
        restore.callback(setattr, logger, "disabled", logger.disabled)
        logger.disabled = True
        if not threads():
            print(f"Waiting for a worker. Start one with: dask worker {address} --nthreads 1", file=sys.stderr)
        yield solve


def _solve(parcel: bytes, client_version: str, task: Task, cache_off: bool) -> tuple[Task, Any]:
    """Runs on a worker. Each thread keeps the solver of its latest job, with the calibration in it."""
    if client_version != __version__:
        raise InputError(f"A Dask worker has olg {__version__}, and this command {client_version}. Install the same.")
    with no_cache(cache_off):
        if getattr(_latest, "parcel", None) != parcel:
            _latest.solver, _latest.parcel = pickle.loads(parcel).solver(), parcel
        return task, _latest.solver(task)
