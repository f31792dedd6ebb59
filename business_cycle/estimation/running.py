"""Starting, checkpointing and resuming an estimation."""

import os
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypedDict, Unpack

import pandas as pd

from business_cycle.engine.model import Model
from business_cycle.estimation.chains import Sampling, run_rounds, start_chains
from business_cycle.estimation.mode import Mode, search_mode
from business_cycle.estimation.posterior import Posterior
from business_cycle.estimation.result import Estimate
from business_cycle.estimation.specification import Specification
from business_cycle.estimation.storage import lacks_findings, load_estimate, save_estimate
from olg_support.errors import InputError
from olg_support.output import require_free
from olg_support.processes import Workers
from olg_support.progress import progress_bar
from olg_support.threads import usable_cores
from olg_support.validation import whole

CHECKPOINT_SECONDS = 30.0
SEARCHES = 4


class RunOptions(TypedDict, total=False):
    """The keywords that `estimate` and `resume` share. None of them changes a draw."""

    workers: int | None
    checkpoint_seconds: float
    progress: bool


@dataclass(frozen=True)
class _Run:
    workers: int | None = None
    checkpoint_seconds: float = CHECKPOINT_SECONDS
    progress: bool = False


def _pool(posterior: Posterior, workers: int | None, jobs: int) -> Workers:
    count = usable_cores() if workers is None else whole(workers, "workers", 1)
    advice = "Try fewer workers, and resume from the checkpoint if there is one."
    return Workers(lambda: posterior, min(count, jobs), lambda _: "one search or chain", advice)


def _writable(out: str | Path, overwrite: bool) -> Path:
    """Checked before the search, which takes minutes."""
    path = require_free(out, overwrite)
    folder = next(parent for parent in path.resolve().parents if parent.exists())
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"Cannot write {path}: {folder} is not a folder that you may write to.")
    return path


def _finish(state: Estimate, pool: Workers, out: Path | None, run: _Run) -> Estimate:
    sampling, saved_at = state.chains.sampling, time.monotonic()
    steps, done = sampling.chains * sampling.steps, sampling.chains * state.chains.done
    try:
        with progress_bar("Warm-up", steps, "draw", run.progress, initial=done) as bar:
            for chains in run_rounds(state.chains, pool):
                if chains.done > sampling.warmup:
                    bar.set_description(f"Sampling, {chains.acceptance_rates.mean():.0%} accepted", refresh=False)
                bar.update(sampling.chains * (chains.done - state.chains.done))
                state = replace(state, chains=chains)
                if out and time.monotonic() - saved_at >= run.checkpoint_seconds:
                    save_estimate(state, out, overwrite=True, findings=False)
                    saved_at = time.monotonic()
    finally:
        if out:
            save_estimate(state, out, overwrite=True, findings=False)
    if out:  # The findings take a while, so the last draws are made safe first.
        save_estimate(state, out, overwrite=True)
    return state


def find_mode(
    specification: Specification,
    data: pd.DataFrame,
    *,
    searches: int = SEARCHES,
    seed: int = 0,
    workers: int | None = None,
    progress: bool = False,
) -> Mode:
    """The mode search alone. Its values follow `specification.all_priors`."""
    posterior = Posterior(specification, data)
    with _pool(posterior, workers, searches) as pool:
        return search_mode(posterior, searches, seed, pool, progress)


def estimate(
    specification: Specification,
    data: pd.DataFrame,
    sampling: Sampling | None = None,
    *,
    searches: int = SEARCHES,
    out: str | Path | None = None,
    overwrite: bool = False,
    notes: Sequence[str] = (),
    **options: Unpack[RunOptions],
) -> Estimate:
    """Search for the mode, then run the chains, on every core unless `workers` says otherwise.

    The draws depend on the seed, but not on the number of workers. `out` is written after the search, every
    `checkpoint_seconds` (30), on an interruption and at the end.
    """
    sampling, path = sampling or Sampling(), _writable(out, overwrite) if out else None
    run, posterior = _Run(**options), Posterior(specification, data)
    with _pool(posterior, run.workers, max(searches, sampling.chains)) as pool:
        mode = search_mode(posterior, searches, sampling.seed, pool, run.progress)
        state = Estimate(posterior, mode, start_chains(posterior, mode.centre, mode.covariance, sampling), tuple(notes))
        if path:
            save_estimate(state, path, overwrite)
        return _finish(state, pool, path, run)


def resume(
    path: str | Path,
    *,
    draws: int | None = None,
    warmup: int | None = None,
    model: Model | None = None,
    **options: Unpack[RunOptions],
) -> Estimate:
    """Continue the chains in a file, in place, exactly as if they had never stopped.

    `draws` sets a new total. So does `warmup`, while the warm-up lasts. A finished file that lacks the findings of
    its report gains them.
    """
    run, state = _Run(**options), load_estimate(path, model)
    chains = state.chains
    totals = {name: total for name, total in (("draws", draws), ("warmup", warmup)) if total is not None}
    sampling = replace(chains.sampling, **totals)
    if sampling.warmup != chains.sampling.warmup and chains.done > min(sampling.warmup, chains.sampling.warmup):
        raise InputError(f"{path} has taken {chains.done} steps, so it is too late for a warm-up of {warmup}.")
    if sampling.steps < chains.done:
        raise InputError(f"{path} already has {chains.done - sampling.warmup} draws a chain. Give at least that many.")
    if chains.finished and sampling == chains.sampling and not lacks_findings(path):
        return state
    state = replace(state, chains=replace(chains, sampling=sampling))
    if any(not abs(state.posterior(walker.position)[0] - walker.log_density) < 1e-4 for walker in chains.walkers):
        raise InputError(f"{path} was made with a model that gives another posterior density. Estimate it afresh.")
    with _pool(state.posterior, run.workers, sampling.chains) as pool:
        return _finish(state, pool, Path(path), run)
