"""One thread that answers questions in turn, and abandons those that nobody waits for any more."""

import asyncio
import gc
import time
from collections.abc import AsyncGenerator, Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from typing import Any

from olg_support.errors import OlgError

_SECONDS_BETWEEN_REPORTS, _SECONDS_BETWEEN_COLLECTIONS = 0.2, 1.0


class _Stale(Exception):
    pass


@dataclass
class _Job:
    is_stale: bool = False
    sweeps: int = 0
    error: float = 1.0


class Worker:
    def __init__(self) -> None:
        self._thread, self._job = ThreadPoolExecutor(1), _Job()
        self._collected_at = time.process_time()

    def on_sweep(self, error: float) -> None:
        """For `SolverOptions`."""
        if self._job.is_stale:
            raise _Stale
        self._job.sweeps += 1
        self._job.error = error if error < 1 else 1.0

    async def messages(
        self, answer: Callable[[], dict[str, Any]], has_left: Callable[[], Awaitable[bool]]
    ) -> AsyncGenerator[dict[str, Any], None]:
        """Reports of progress for as long as it takes, and then the answer. Closing the iterator drops the solve."""
        job = _Job()
        future = asyncio.wrap_future(self._thread.submit(copy_context().run, self._run, job, answer))
        try:
            while not (await asyncio.wait([future], timeout=_SECONDS_BETWEEN_REPORTS))[0]:
                if await has_left():
                    return
                yield {"progress": {"sweeps": job.sweeps, "error": job.error}}
            yield future.result()
        finally:
            job.is_stale = True
            future.cancel()

    def _run(self, job: _Job, answer: Callable[[], dict[str, Any]]) -> dict[str, Any]:
        self._job = job
        # Solutions refer to themselves, and are too few to make Python collect them, though they are large.
        if time.process_time() > self._collected_at + _SECONDS_BETWEEN_COLLECTIONS:
            gc.collect()
            self._collected_at = time.process_time()
        try:
            return {} if job.is_stale else answer()
        except _Stale:
            return {}
        except OlgError as error:
            return {"problem": str(error)}
