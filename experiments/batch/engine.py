"""Runs a job into one HDF5 file, through a journal from which it can resume."""

import sys
import weakref
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from functools import partial
from itertools import islice
from operator import call
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypedDict, TypeVar

from experiments.batch.cluster import cluster_workers
from experiments.batch.job import Job, Pool, Task
from experiments.batch.journal import Journal, journal_path, open_journal
from experiments.batch.outcome import SOLVED
from experiments.batch.storage import Batch, write_batch
from olg_support.errors import InputError
from olg_support.formats import FIGURE_SUFFIXES, in_words
from olg_support.output import require_free, write_bytes
from olg_support.processes import Workers
from olg_support.progress import progress_bar
from olg_support.threads import usable_cores
from olg_support.validation import whole

_MOST_WORKERS = 1024
_POINTS_WORTH_A_WORKER = 32  # a process takes about as long to start

Stored = TypeVar("Stored", bound=Batch)


class RunOptions(TypedDict, total=False):
    """The keywords that `sweep`, `draws` and `decompose` share. None of them changes a result."""

    out: str | PathLike[str] | None
    """The HDF5 file. With none, a temporary file lasts as long as the result, and nothing can be resumed."""
    figure: str | PathLike[str] | None
    """A .png, .svg or .pdf file for the result's figure."""
    overwrite: bool
    workers: int | None
    """Local processes; 1 solves in this one. By default one a core, or fewer for a small batch."""
    scheduler: str | None
    """The address of a Dask scheduler."""
    progress: bool


def run_job(
    job: Job,
    kind: type[Stored],
    view: dict[str, Any],
    *,
    out: str | PathLike[str] | None = None,
    figure: str | PathLike[str] | None = None,
    overwrite: bool = False,
    **solving: Any,
) -> Stored:
    """`view` is stored with the job's settings, but changes no point. The keywords are those of `RunOptions`."""
    with ExitStack() as cleanup:
        if out is None:
            out = Path(cleanup.enter_context(TemporaryDirectory(prefix="olg-", ignore_cleanup_errors=True)), "batch.h5")
        path = Path(out)
        # A command killed in its last moments leaves its own finished file beside the journal.
        if not overwrite and path.is_file() and journal_path(path).exists():
            with suppress(InputError):
                overwrite = kind(path).fingerprint == job.fingerprint
        require_free(path, overwrite)
        image_format = _image_format(Path(figure), path, overwrite) if figure else ""
        with open_journal(journal_path(path), job.fingerprint) as journal:
            _solve(job, journal, **solving)
            retried = {"retried": journal.stalled(job.retries)} if job.retries else {}
            write_batch(job, view | retried, journal, path, overwrite)
            result = kind(path)
            if figure and result.solved:
                from olg_support.page import figure_bytes

                write_bytes(Path(figure), figure_bytes(result.figure(), image_format), overwrite)
        weakref.finalize(result, cleanup.pop_all().close)
    return result


def _image_format(figure: Path, out: Path, overwrite: bool) -> str:
    if figure.suffix.lower() not in FIGURE_SUFFIXES or figure.resolve() == out.resolve():
        raise InputError(
            f"The figure cannot be {figure}. Give it a name of its own, ending in {in_words(FIGURE_SUFFIXES)}."
        )
    return require_free(figure, overwrite).suffix[1:].lower()


def _solve(
    job: Job, journal: Journal, *, workers: int | None = None, scheduler: str | None = None, progress: bool = False
) -> None:
    if workers is not None:
        whole(workers, "workers", 1, _MOST_WORKERS)
    if scheduler is not None and (workers is not None or not scheduler.strip()):
        raise InputError("Give either --workers, for this machine, or --scheduler with the address of a Dask cluster.")
    if progress and len(journal):
        print(f"Resuming: {len(journal) - 1} of {job.count} {job.noun}s are finished.", file=sys.stderr)
    if scheduler is not None:
        with cluster_workers(job, scheduler) as pool:
            return _fill(job, pool, pool, journal, progress)
    remaining = job.count + 1 - len(journal)
    count = min(workers, remaining) if workers else min(usable_cores(), remaining // _POINTS_WORTH_A_WORKER)
    advice = "The finished points are kept: repeat the command with fewer --workers to resume."
    with Workers(job.solver, count, lambda task: f"{job.noun} {task.point}", advice) as local:
        solve = partial(local.as_finished, call)
        _fill(job, partial(solve, as_rehearsal=True), solve, journal, progress)


def _fill(job: Job, first_pool: Pool, later_pool: Pool, journal: Journal, progress: bool) -> None:
    unsolved = 0

    def work_through(tasks: Iterable[Task], bar: Any, pool: Pool = later_pool) -> None:
        nonlocal unsolved
        for task, outcome in pool(task for task in tasks if not journal.holds(task.point, task.thorough)):
            journal.add(task.point, task.thorough, outcome)
            if outcome.status != SOLVED and not task.thorough:
                unsolved += 1
                bar.set_postfix_str(f"{unsolved} unsolved", refresh=False)
            bar.update(int(task.point > 0))

    tasks = job.tasks()
    with progress_bar("Solving", job.count, job.noun, progress, initial=max(len(journal) - 1, 0)) as bar:
        # Point 0 goes alone, so that a scenario which cannot be solved at all costs one attempt.
        work_through(islice(tasks, 1), bar, first_pool)
        work_through(tasks, bar)
    stalled = journal.stalled(job.retries)
    with progress_bar("Diagnosing", len(stalled), job.noun, progress and bool(stalled)) as bar:
        work_through((Task(point, thorough=True) for point in stalled), bar)
