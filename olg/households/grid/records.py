"""What the grid household's kernels exchange.

A *point* is a level of opening assets on the fixed grid. A *node* is a choice that is optimal at some level of assets:
there is one for each point that can be saved, after the *limit's* nodes, at which nothing is. A point lies `beyond` its
`lower` node by a share of the way to the next.
"""

from typing import NamedTuple

import numpy as np

from olg.households.grid.blocks import LANES
from olg.kernels import inlined, record_type
from olg.lanes import aligned
from olg_support.arrays import Floats, Integers

Span = tuple[int, int]  # the first of some points or nodes, and the one after the last

# Of a node. The level is marginal utility to the power -1 / curvature. The reward of work is 1 at usual hours.
ASSETS, LEVEL, SPENDING, REWARD = range(4)
HOURS, PAY = range(2)  # of those at work at a node. Pay is after tax

# One band of one cohort at one age, apart from prices. Its `entrants` bring no assets. A unit of record buys `award`
# of pension in this year, and `paid` of the pension so far goes to each. `qualified` is the share that can have the
# minimum pension. `benefit` and `inheritance` are over the mean pension and the mean inheritance.
LIFE = record_type("entrants working wage_factor survival accrual award paid drawing qualified benefit inheritance")

# The same with its prices. The grid is in multiples of `unit`. `patience` weighs next period's utility and `glow` that
# of a bequest. `horizon` sums the weights of both from this age on. Those not at work spend `appetite` at a unit level.
AGE = record_type(
    "gross_return price taste productivity unit next_unit entrants working progressivity",
    "curvature appetite disutility patience glow horizon",
)

# One state of the shock at one age: an hour's gross `wage` and its `efficiency` against the market's, the net pay at
# usual hours, the share of earnings that is `insured`, and all other income. The nodes must reach down to the assets
# `lowest`. Then come sums over the state's households.
STATE = record_type(
    "wage efficiency usual_pay insured old_age pension lump_sum entrants lowest",
    "mass assets saving hours pay gifts at_top destitute penniless",
)

# Sums over one band of one cohort at one age, for each of the cohort's entrants. The `penniless` consume nothing.
FLOWS = record_type(
    "population consumption hours paid_hours hours_response earnings extra_taxes uninsured pension old_age lump_sum",
    "assets saving at_top destitute penniless",
)


class Space(NamedTuple):
    grid: Floats  # the points, in units
    saved: Floats  # at each node, in units
    bequest_slopes: Floats  # the marginal utility of leaving each point, at a unit weight
    bequest_values: Floats
    transition: Floats
    arrivals: Floats  # its transpose
    shares: Floats  # of the shock's states, by [periods of risk lived, state]
    levels: Floats  # of the shock, over their mean
    unit: float  # over productivity
    elasticity: float  # of hours in their reward, in the last year
    efforts: Floats  # the table of that power


class Band(NamedTuple):
    """Natives, or the immigrants who enter at some ages. Each array has a row for each cohort."""

    cohorts: np.ndarray  # COHORT
    lives: np.ndarray  # LIFE, by age
    opening: Floats  # the mass by [cohort - start, state, point] that enters the first year; empty in a baseline
    records: Floats  # the earnings records that households expect, by state
    earned: Floats  # insured earnings over productivity, by [age, state]
    implied: Floats  # the records that follow from those
    flows: np.ndarray  # FLOWS, by age


class Market(NamedTuple):
    calendar: np.ndarray
    given: np.ndarray
    wages: Floats
    gain: float  # paid in the first year on a unit of assets
    opening_productivity: float  # as it was expected when those assets were saved, since it scales their grid


class Scratch(NamedTuple):
    """One cohort's plans. `nodes` and `mass` keep every age only if there is room for it."""

    ages: np.ndarray  # AGE
    states: np.ndarray  # STATE, by [age, state]
    work: Floats  # by [age, state, HOURS or PAY, node]
    lower: np.ndarray  # by [age, state, point]
    beyond: Floats  # the same
    nodes: Floats  # by [age, state, ASSETS to REWARD, node]
    mass: Floats  # by [age, state, point]
    node_mass: Floats  # by [state, node]
    lots: Floats  # by state: `LANES` zeros, then for each node what the points up to the next give it, and that one
    slopes: Floats  # the marginal utility of opening assets, by [state, point]
    wants: Floats  # the marginal utility of money, by [state, node]
    windows: Integers  # the span of points that is planned, by [age or one more, state]
    held: Integers  # the same, of the points that households reach
    spans: Integers  # of the nodes that are filled, by state
    limit_spans: Integers  # the same, of the limit's nodes

    @classmethod
    def zeros(cls, ages: int, space: Space, keep: bool = False) -> "Scratch":
        states, points, nodes, kept = len(space.transition), len(space.grid), len(space.saved), ages if keep else 1
        return cls(
            np.zeros(ages, AGE),
            np.zeros((ages, states), STATE),
            aligned((ages, states, 2, nodes)),
            np.full((ages, states, points), np.arange(nodes - points - 1, nodes - 1), np.uint16),
            aligned((ages, states, points)),
            aligned((kept, states, 4, nodes)),
            aligned((kept, states, points)),
            aligned((states, nodes)),
            aligned((states, LANES + 2 * nodes)),
            aligned((states, points)),
            aligned((states, nodes)),
            *np.full((2, ages + 1, states, 2), [0, points]),
            *np.zeros((2, states, 2), int),
        )

    def at_points(self, by_node: Floats, ages: slice | int) -> Floats:
        """Interpolate values by [age, state, node] at these ages."""
        lower, by_node = self.lower[ages], np.broadcast_to(by_node, self.nodes[ages, :, 0].shape).ravel()
        places = lower + np.arange(0, len(by_node), self.wants.shape[1]).reshape(*lower.shape[:-1], 1)
        below, above = by_node[places], by_node[places + 1]
        return below + np.minimum(self.beyond[ages], 1) * (above - below)


@inlined
def span_of(spans: Integers, state: int) -> Span:
    return spans[state, 0], spans[state, 1]
