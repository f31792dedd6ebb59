"""Parameters and paths as the kernels read them. A new one in `Parameters` appears here by itself."""

from typing import NamedTuple

import numpy as np

from olg.economy.closure import INSTRUMENTS
from olg.economy.parameters import PATH_NAMES, QUANTITIES
from olg.economy.paths import PER_HEAD_NAMES
from olg.kernels import record_type

CONSTANTS = record_type(*QUANTITIES)

# One year's exogenous values. `scale` is productivity times population, and `growth` its ratio to last year's.
# `log_capital_carried` turns last year's log of closing capital over `scale` into this year's log of opening capital
# over productivity.
GIVEN = record_type(
    *PATH_NAMES,
    *PER_HEAD_NAMES,
    "productivity population adults scale growth capital_loss log_capital_carried",
    integers="fiscal_mode",
)
HOLD, RULE, DEBT_TARGET, SAME_AS_NEXT_YEAR = range(4)  # fiscal_mode
LABOUR_TAX, CONSUMPTION_TAX, TRANSFERS, GOVERNMENT_CONSUMPTION, PENSION_FACTOR = range(len(INSTRUMENTS))

# Ages count from the first adult one. A cohort decides from `first_age`, its age at the start, and works until
# `work_end`. Its assets may not be negative from `limit_from` on.
COHORT = record_type(integers="first_age first_pension_age work_end limit_from")

# A cohort at one age: the share of the year before retirement, and the pension that a unit of its earnings buys.
CAREER = record_type("working accrual")


class Exogenous(NamedTuple):
    constants: np.ndarray  # CONSTANTS, in one row, since Numba takes ten times as long to receive a lone record
    given: np.ndarray  # GIVEN, with a row for each year
    start: int  # the first row to solve
    instrument: int  # its place in INSTRUMENTS
