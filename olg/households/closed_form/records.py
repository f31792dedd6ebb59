"""What the closed-form kernels exchange."""

from typing import NamedTuple

import numpy as np

from olg.kernels import record_type
from olg.lanes import WIDTH, Lanes, aligned, lanes_type
from olg_support.arrays import Floats

LIFE_ENTRIES = 5
CONSUMPTION, HOURS, EARNINGS, PENSION, ASSETS = range(LIFE_ENTRIES)  # the entries of a life

# What every kind's record of a calendar year has. Each field ending in _value is the present value of one unit: of
# consumption, of opening assets, of the gross wage over productivity, of indexed pension; and of the lump sum.
YEAR_FIELDS = "discount goods_value asset_value wage_value pension_value lump_sum_value pension_index"

# One type of one cohort: its entrants, and its assets and pension rights at the start.
HOUSEHOLD = record_type("mass assets rights")

# Its plan in the last sweep, or zero before the first: the levels of its first spell, and the ends of two.
PLAN = lanes_type("level work_level first_end second_end is_settled")

# A cohort at one age, with money in present values. A household spends cost * level + work_spending * work_level.
# It works full_hours - hours_lost * work_level, and earns accrual - accrual_lost * work_level in pension rights, each
# of which pays `payout`, worth `annuity`. At the corner it does not work, and adds corner_cost * level to its spending.
# The fields ending in _on are sums over this age and all later ones; income is what all hours would earn, and the rest.
AGE_PRICES = lanes_type(
    "cost_on income_on annuity_on work_cost_on accrual_on accrual_lost_on cost unearned annuity payout",
    "full_hours hours_lost hour_value work_spending wage accrual accrual_lost corner_cost",
)

# The changes, from one age to the one before, in sums over a cohort's households. The `spent` consume their income.
# The rest are no changes, but that age's own sums: over those at the corner, and of the work levels that are `unpaid`
# or `unworked`, at the corner or through immigrants' gaps.
TALLY = lanes_type("mass level work_level spent_mass spent_rights corner_mass corner_level unpaid unworked")

# What a cohort's households do at one age. Spending and assets are present values; the pension is before indexation.
FLOWS = lanes_type("hours hours_response extra_hours spending pension assets")

# Parts of the interface's SUMS, as present values. A lane of position `p` in the calendar belongs to position p + lane.
YEAR_SUMS = lanes_type("consumption pensions assets bequests saving extra_hours debt_relief relieved destitute")


class Shape(NamedTuple):
    """What a cohort's prices imply for all of its households, whatever their wealth and pension."""

    first_age: Lanes
    work_end: Lanes
    limit_from: Lanes
    search_from: Lanes  # from `work_end` to this age, wants grow faster than income
    spend_from: Lanes  # from this age on income grows faster than wants, so those without assets just spend it
    highest_leisure: Lanes  # hours_lost / full_hours, at any age
    usual_work_level: Lanes  # a first guess
    per_asset: Lanes  # the present value of a unit of opening assets,
    per_share: Lanes  # of the gain on it from news if it is positive,
    per_right: Lanes  # and the rights in a unit of HOUSEHOLD's
    power: float  # work_level = level ** power
    elasticity: float  # of hours lost, in the net wage
    forgives: bool  # whether a debt can be too large to repay


class Population(NamedTuple):
    """Some cohorts, in tables that are `in_lanes`: by block, and then by age or by type."""

    first: int  # the first block's first cohort
    cohorts: np.ndarray  # COHORT
    careers: np.ndarray  # CAREER
    presence: np.ndarray  # PRESENCE
    patience: np.ndarray  # a power of discounting times survival, for spending
    work_patience: np.ndarray  # another, for work
    households: np.ndarray  # HOUSEHOLD
    plans: np.ndarray  # PLAN
    pensions: np.ndarray  # whatever else the kind needs by age


class Output(NamedTuple):
    """A sweep fills the first four. If `sums` is empty, those of `lives` that are not empty are filled instead."""

    sums: np.ndarray  # YEAR_SUMS, left at zero
    totals: np.ndarray  # the interface's SUMS
    hours: Floats
    hours_response: Floats
    lives: tuple[Floats, ...]  # one for each entry, by [cohort - offset + skew * age, age, type]
    offset: int
    skew: int  # 1 to lay them out by year


class Scratch(NamedTuple):
    """Working space, with an entry for each age and one more."""

    prices: np.ndarray
    tally: np.ndarray
    flows: np.ndarray
    entries: Floats  # of one life in each lane, by [entry, age, lane]
    first_ages: Floats  # of those lives, by lane

    @classmethod
    def zeros(cls, ages: int) -> "Scratch":
        prices, tally, flows = (aligned((ages + 1,), entry) for entry in (AGE_PRICES, TALLY, FLOWS))
        return cls(prices, tally, flows, np.empty((LIFE_ENTRIES, ages, WIDTH)), np.empty(WIDTH))


class Workspace(NamedTuple):
    start: int
    population: Population
    years: np.ndarray  # the kind's YEAR, along the calendar, `in_columns`
    sliding_years: np.ndarray
    output: Output
    scratch: Scratch
