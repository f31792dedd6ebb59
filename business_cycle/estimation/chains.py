"""Several chains advancing together, round by round. Their state after any round is all that a resume needs."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from business_cycle.estimation.metropolis import ROUND, Proposal, Target, Walker, adapt, advance
from olg_support.arrays import Floats, Integers
from olg_support.errors import InputError
from olg_support.processes import Workers

KEPT_BY_DEFAULT = 2500
MOST_KEPT_DRAWS = 2_000_000


@dataclass(frozen=True)
class Sampling:
    """Each chain adapts for `warmup` steps, which are discarded, then takes `draws` and keeps every `thin`-th.

    The warm-up is rounded up to whole rounds of 200. A `thin` of 0 keeps about 2,500 draws of each chain.
    """

    chains: int = 4
    warmup: int = 50_000
    draws: int = 100_000
    thin: int = 0
    seed: int = 0

    def __post_init__(self) -> None:
        for name, least in {"chains": 1, "warmup": 0, "draws": 1, "thin": 0, "seed": 0}.items():
            value = getattr(self, name)
            if not isinstance(value, int | np.integer) or not least <= value < 2**63:
                raise InputError(f"{name} is {value!r}, but must be a whole number of at least {least}.")
        object.__setattr__(self, "warmup", ROUND * math.ceil(self.warmup / ROUND))
        object.__setattr__(self, "thin", self.thin or max(1, self.draws // KEPT_BY_DEFAULT))
        if self.thin > self.draws:
            raise InputError(f"thin is {self.thin}, so none of the {self.draws} draws would be kept. Lower it.")
        if self.chains * (self.draws // self.thin) > MOST_KEPT_DRAWS:
            raise InputError(f"More than {MOST_KEPT_DRAWS:,} draws would be kept. Raise thin, or run fewer chains.")

    @property
    def steps(self) -> int:
        return self.warmup + self.draws


@dataclass(frozen=True)
class Chains:
    """`positions` is chain x kept draw x parameter. `accepted` counts each chain's moves after the warm-up, and
    `impossible` the proposals of all chains, warm-up included, that had no posterior density, by cause."""

    sampling: Sampling
    done: int
    proposal: Proposal
    walkers: tuple[Walker, ...]
    positions: Floats
    log_densities: Floats
    accepted: Integers
    impossible: Counter[str]

    @property
    def finished(self) -> bool:
        return self.done >= self.sampling.steps

    @property
    def acceptance_rates(self) -> Floats:
        return self.accepted / max(1, self.done - self.sampling.warmup)


def start_chains(target: Target, centre: Floats, covariance: Floats, sampling: Sampling) -> Chains:
    """Scatter the chains twice as widely as `covariance`, so that R-hat can tell if they remember their start."""
    root = np.linalg.cholesky(covariance)
    walkers = []
    for seed in np.random.SeedSequence(sampling.seed).spawn(sampling.chains):
        generator = np.random.Generator(np.random.PCG64(seed))
        for width in [*(2 * 0.95 ** np.arange(200)), 0.0]:
            position = centre + width * root @ generator.standard_normal(len(centre))
            if math.isfinite(log_density := target(position)[0]):
                break
        walkers.append(Walker(position, log_density, dict(generator.bit_generator.state)))
    return Chains(
        sampling,
        done=0,
        proposal=Proposal.around(centre, covariance),
        walkers=tuple(walkers),
        positions=np.empty((sampling.chains, 0, len(centre))),
        log_densities=np.empty((sampling.chains, 0)),
        accepted=np.zeros(sampling.chains, dtype=np.int64),
        impossible=Counter(),
    )


def run_rounds(chains: Chains, workers: Workers) -> Iterator[Chains]:
    """Yield the state after each round until the chains are finished. `workers` must share the target."""
    sampling = chains.sampling
    kept = chains.positions.shape[1]
    positions = np.empty((sampling.chains, sampling.draws // sampling.thin, chains.positions.shape[2]))
    log_densities = np.empty(positions.shape[:2])
    positions[:, :kept], log_densities[:, :kept] = chains.positions, chains.log_densities
    while not chains.finished:
        before = chains.done
        steps = min(ROUND, sampling.steps - before)
        one_round = partial(advance, proposal=chains.proposal, done=before, steps=steps)
        legs = list(workers.in_order(one_round, chains.walkers))
        chains = replace(
            chains,
            done=before + steps,
            walkers=tuple(leg.walker for leg in legs),
            impossible=sum((leg.impossible for leg in legs), chains.impossible),
        )
        if before < sampling.warmup:
            chains = replace(chains, proposal=adapt(chains.proposal, legs, chains.done))
        else:
            keep = np.flatnonzero((before - sampling.warmup + 1 + np.arange(steps)) % sampling.thin == 0)
            positions[:, kept : kept + len(keep)] = [leg.positions[keep] for leg in legs]
            log_densities[:, kept : kept + len(keep)] = [leg.log_densities[keep] for leg in legs]
            kept += len(keep)
            chains = replace(
                chains,
                positions=positions[:, :kept],
                log_densities=log_densities[:, :kept],
                accepted=chains.accepted + [leg.accepted.sum() for leg in legs],
            )
        yield chains
