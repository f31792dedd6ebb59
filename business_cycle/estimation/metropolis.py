"""Adaptive Metropolis-Hastings on an unbounded vector. Knows no model, file or process.

Two moves take turns. One is a random walk. The other is a preconditioned Crank-Nicolson step, the stride,
which leaves a t distribution fitted to the posterior unchanged, so it can stride as far as that fit is good.
All chains advance by a round, and during the warm-up their pooled draws then update the fit and both step sizes.
After the warm-up nothing adapts, so the chains are independent Markov chains with the exact posterior as their limit.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from olg_support.arrays import Floats, Integers

ROUND = 200
TARGET_ACCEPTANCE = 0.234
DEGREES_OF_FREEDOM = 12.0
WALK, STRIDE = 0, 1

# The log density at a position, and why it is minus infinity if it is.
Target = Callable[[Floats], tuple[float, str]]


@dataclass(frozen=True)
class Proposal:
    """The fitted centre and covariance of the posterior, and the sizes of the walk and the stride."""

    centre: Floats
    covariance: Floats
    step_sizes: Floats

    @classmethod
    def around(cls, centre: Floats, covariance: Floats) -> "Proposal":
        return cls(centre, covariance, np.full(2, min(1.0, 1.2 / math.sqrt(len(centre)))))


@dataclass(frozen=True)
class Walker:
    """Where a chain stands, with the state of its random numbers."""

    position: Floats
    log_density: float
    random_state: dict[str, Any]


@dataclass(frozen=True)
class Leg:
    """One chain's round: every draw, the accepted moves of each kind, and impossible proposals by their cause."""

    walker: Walker
    positions: Floats
    log_densities: Floats
    accepted: Integers
    impossible: Counter[str]


def advance(target: Target, walker: Walker, proposal: Proposal, done: int, steps: int) -> Leg:
    """Take `steps` more steps after the `done` so far."""
    generator = np.random.Generator(np.random.PCG64())
    generator.bit_generator.state = walker.random_state
    size = len(walker.position)
    root = np.linalg.cholesky(proposal.covariance)
    whiten = np.linalg.inv(root)
    walk, stride = proposal.step_sizes
    tail_power = (size + DEGREES_OF_FREEDOM) / 2

    def remoteness(position: Floats) -> float:
        standardised = whiten @ (position - proposal.centre)
        return DEGREES_OF_FREEDOM + float(standardised @ standardised)

    position, log_density = walker.position, walker.log_density
    positions, log_densities = np.empty((steps, size)), np.empty(steps)
    accepted, impossible = np.zeros(2, dtype=np.int64), Counter[str]()
    for step in range(steps):
        move = (done + step) % 2
        noise = root @ generator.standard_normal(size)
        if move == WALK:
            candidate, correction = position + walk * noise, 0.0
        else:
            before = remoteness(position)
            noise *= stride * math.sqrt(before / (2 * generator.standard_gamma(tail_power)))
            candidate = proposal.centre + math.sqrt(1 - stride**2) * (position - proposal.centre) + noise
            correction = tail_power * math.log(remoteness(candidate) / before)
        candidate_density, cause = target(candidate)
        if cause:
            impossible[cause] += 1
        if candidate_density - log_density + correction > -generator.standard_exponential():
            position, log_density = candidate, candidate_density
            accepted[move] += 1
        positions[step], log_densities[step] = position, log_density
    walker = Walker(position, log_density, dict(generator.bit_generator.state))
    return Leg(walker, positions, log_densities, accepted, impossible)


def adapt(proposal: Proposal, legs: Sequence[Leg], done: int) -> Proposal:
    """Learn from a round of all chains, which has brought each to `done` steps."""
    positions = np.concatenate([leg.positions for leg in legs])
    count, size = positions.shape
    # Recent draws weigh more, so the way in is forgotten. The opening covariance counts as much as the draws that it
    # takes to estimate one; any less, and a few correlated draws would collapse it.
    weight = 3 * count / (len(legs) * done + 30 * size**2 + 3 * count)
    deviations = positions - proposal.centre
    acceptance = sum(leg.accepted for leg in legs) / (count / 2)
    gain = 2.0 / math.sqrt(1 + done / (10 * ROUND))
    step_sizes = proposal.step_sizes * np.exp(gain * (acceptance - TARGET_ACCEPTANCE))
    step_sizes[STRIDE] = min(step_sizes[STRIDE], 1.0)
    return Proposal(
        proposal.centre + weight * deviations.mean(axis=0),
        (1 - weight) * proposal.covariance + weight * deviations.T @ deviations / count,
        step_sizes,
    )
