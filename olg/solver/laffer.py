"""Whether a solved run taxes labour past the peak of its Laffer curve."""

import numpy as np

from olg.economy.closure import INSTRUMENTS, Closure
from olg.results.solution import Solution
from olg.solver.diagnosis import NoEquilibriumError
from olg.solver.gauss_seidel import SolverOptions
from olg.solver.transition import solve_transition

_CUT = 0.01
_HIGH_WEDGE = 0.6  # of labour's cost in taxes on earnings and consumption; below it the test is not worth its solve
# Over longer, the debt that pays for the cut becomes wealth, and the taxes on that would pass for a Laffer effect.
_YEARS_BEFORE, _YEARS_AFTER = 10, 10


def past_the_peak(solution: Solution, last_year: int) -> str | None:
    """A warning if a lasting cut in the labour tax would raise all taxes' revenue around the year of highest taxes."""
    setting, year, paths = solution.setting, solution.aggregates, solution.setting.paths
    wedge = 1 - (1 - year["labour_tax"] - setting.given["social_security_tax"]) / (1 + year["consumption_tax"])
    first = max(setting.start, paths.base_year - paths.first_year) + 1
    reported = wedge[first : last_year - paths.first_year + 1]
    if reported.max(initial=0) < _HIGH_WEDGE:
        return None
    row = first + int(np.argmax(reported))
    rows = slice(max(row - _YEARS_BEFORE, first), row + _YEARS_AFTER)
    planned = {name: np.r_[paths[name][: rows.start], solution.policy(name)[rows.start :]] for name in INSTRUMENTS}
    planned["labour_tax"][rows.start :] -= _CUT
    # Under another instrument, the probe inherits no adjustment.
    held = Closure("unchanged-policy", next(name for name in INSTRUMENTS if name != setting.closure.instrument))
    opening, options = solution.state(paths.first_year + rows.start), SolverOptions(1e-6, step_in=False)
    try:
        cut = solve_transition(
            setting.parameters, paths.changed(**planned), held, opening, nearby=solution, options=options
        ).series
    except NoEquilibriumError:
        return None
    gain = (cut.taxes_to_gdp * cut.gdp / year["gdp"] - year["taxes_to_gdp"])[rows].mean()
    if gain <= 0:
        return None
    return (
        f"In {paths.years[row]} the labour tax, at {year['labour_tax'][row]:.0%}, is past the peak of its Laffer "
        "curve: a lasting cut would bring in more. Small changes then have very large effects."
    )
