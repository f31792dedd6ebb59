"""The equilibrium check: every condition, recomputed from a result alone.

This is the model's one deliberate second copy. It is plain NumPy and shares no code with the kernels. A condition that
looks ahead is skipped in the year before a surprise, when it held for a future that did not come.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from olg.check import textbook
from olg.check.economy import economy_conditions, interest_conditions
from olg.check.grid import grid_conditions
from olg.check.groups import group_conditions
from olg.check.households import household_conditions
from olg.check.measures import Conditions
from olg.check.news import news_conditions
from olg.check.population import population_conditions
from olg.results.result import Result


def check_equilibrium(result: Result) -> pd.DataFrame:
    """Work out every equilibrium condition of a `result` again, in code that shares nothing with the solver.

    The frame has a row for each condition: its largest `error`, the `year` of it, the `tolerance`, and whether it
    `passed`.
    """
    result.require_households()
    none = np.zeros(len(result.population))  # in a file that is older than these
    result, rows = replace(result, by_year={"firm_value": none, "revaluation": none, **result.by_year}), []
    with np.errstate(all="ignore"):
        for name, errors, measure in _conditions(result):
            sizes = np.abs(errors[: len(result.years)])
            by_year = np.nan_to_num(sizes.reshape(len(sizes), -1).max(axis=1), nan=np.inf, posinf=np.inf)
            error, year = float(by_year.max()), int(result.first_year + by_year.argmax())
            rows.append((name, error, year, measure.unit, measure.tolerance, error <= measure.tolerance))
    return pd.DataFrame(rows, columns=["condition", "error", "year", "unit", "tolerance", "passed"])


def _conditions(result: Result) -> Conditions:
    """Households and firms are checked at the rates that they faced, and those rates against their own conditions."""
    p = result.parameters
    if p.textbook:
        faced = textbook.per_period(result)
        yield from textbook.textbook_conditions(result)
    else:
        rate_moves = p.closed or result.inputs["foreign_debt_premium"].any()
        rates = {"interest_rate": result.by_year["interest_rate"], "planned_rate": result.inputs["interest_rate"]}
        faced = replace(result, inputs={**result.inputs, **rates}) if rate_moves else result
        yield from population_conditions(result)
        yield from interest_conditions(result) if rate_moves else ()
    yield from group_conditions(faced) if result.groups else ()
    yield from grid_conditions(faced) if p.asset_points else household_conditions(faced)
    yield from economy_conditions(faced) if not p.textbook else ()
    yield from news_conditions(result)
