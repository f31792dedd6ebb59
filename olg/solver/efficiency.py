"""A reform's pure efficiency gain: its equilibrium once more, with the winners and losers compensated."""

from dataclasses import replace

import pandas as pd

from olg.households.compensated import CompensatedButForThePenniless, CompensatedGroups
from olg.results.solution import Solution
from olg.solver.gauss_seidel import SolverOptions, Stalled, sweep_to_equilibrium
from olg_support.errors import InputError, SolveError


def efficiency_gain(solution: Solution, options: SolverOptions = SolverOptions()) -> pd.DataFrame:  # noqa: B008
    """What the last news of a `solution` gains once lump sums leave the living as well off as they expected to be.

    The frame's one row has the common `gain` of all later cohorts, as a share of their consumption, and the sum that
    the living get as a share of a year's GDP. `options` are the solver's.

    A textbook economy's authority leaves out the penniless, and `gain_with_penniless` is that of one which does not.
    """
    setting = solution.setting
    if solution.opening is None or not setting.parameters.asset_points:
        raise InputError("The efficiency gain needs news, and the grid household.")
    if 1 + solution.outcomes["interest_rate"][-1] <= setting.given["growth"][-1]:
        raise SolveError("The economy grows faster than the interest rate, so the authority's budget has no limit.")

    def compensate(kind: type[CompensatedGroups]) -> tuple[float, float]:
        try:
            found = sweep_to_equilibrium(setting, solution.opening, solution, replace(options.rough(), households=kind))
        except Stalled as stall:
            raise SolveError(f"With compensation, the solver stalled in {stall.market}.") from None
        households = found.households
        assert isinstance(households, CompensatedGroups)
        paid = households.paid_to_the_living * setting.parameters.period_years / found.outcomes["gdp"][setting.start]
        return households.efficiency_gain, paid

    gain, paid = whole = compensate(CompensatedGroups)
    if setting.parameters.textbook and solution.households.sums["penniless"][setting.start] > 0:
        gain, paid = compensate(CompensatedButForThePenniless)
    columns = {"news_year": solution.year, "gain": gain, "paid_to_the_living": paid, "gain_with_penniless": whole[0]}
    return pd.DataFrame([columns])
