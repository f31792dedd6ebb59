"""A local worker process: a job and then tasks come on standard input, and outcomes leave on standard output."""

import os
import pickle
import sys
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Any

from olg_support.errors import OlgError


def serve() -> None:
    outcomes = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that a stray print cannot enter the stream of outcomes
    messages: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=(messages,), daemon=True).start()
    job, solver = pickle.loads(messages.get()), None
    with suppress(OlgError):  # it gets ready while another worker has the first task; a task meets any fault again
        solver = job.solver()
    while True:
        task = pickle.loads(messages.get())
        answer: Any
        try:
            solver = solver or job.solver()
            answer = solver(task)
        except OlgError as error:
            answer = error
        try:
            pickle.dump(answer, outcomes)
            outcomes.flush()
        except OSError:
            os._exit(0)


def _listen(messages: SimpleQueue[bytes]) -> None:
    """Standard input ends when the parent does, however it dies, and this process ends with it.

    Messages stay wrapped as bytes, because opening a job imports the model, which would delay that end.
    """
    try:
        while True:
            messages.put(pickle.load(sys.stdin.buffer))
    except (EOFError, OSError, pickle.UnpicklingError):
        os._exit(0)
