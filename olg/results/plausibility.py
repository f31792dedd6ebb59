"""Warnings about a solved run that an economist should not take at face value."""

from collections.abc import Collection, Iterator

import numpy as np

from olg.economy.closure import INSTRUMENTS, MIX
from olg.economy.parameters import Parameters
from olg.results.solution import Solution
from olg.results.variables import AGGREGATES

LARGEST_UNEXPLAINED_GROWTH = 0.03
_NOTICEABLE_CHANGE = 0.004  # in an input, from one year to the next
# What can move output within a year. Productivity and the retirement age do too, but potential growth counts them.
_CAUSES = (
    "total_factor_productivity", "product_markup", "labour_markup", "depreciation", "government_consumption",
    "labour_tax", "social_security_tax", "consumption_tax", "capital_tax", "other_revenue", "income_abroad",
)  # fmt: skip

# These are judgements, meant to be wider than any rich country's experience.
BELIEVABLE = {
    "consumption_tax": (-0.1, 0.6),
    "labour_tax": (-0.2, 0.65),
    "debt_to_gdp": (-2.0, 3.5),
    "foreign_assets_to_gdp": (-4.0, 6.0),
    "investment_to_gdp": (0.05, 0.5),
    "pension_factor": (0.4, 2.0),
}
USUAL_PARAMETERS = {
    "discount_factor": (0.94, 1.03),
    "depreciation": (0.02, 0.15),
    "capital_share": (0.2, 0.5),
    "consumption_weight": (0.2, 0.8),
    "replacement_rate": (0.15, 1.0),
    "interest_rate": (0.0, 0.08),
    "capital_tax": (0.0, 0.5),
    "labour_tax": (-0.05, 0.55),
    "transfers": (-0.05, 0.25),
    "other_revenue": (-0.1, 0.1),
    "income_abroad": (-0.1, 0.15),
    "extra_demand": (-0.3, 0.3),
}


def doubts(solution: Solution, last_year: int) -> Iterator[str]:
    """All that shows in the years from the base year to `last_year`, with no further solve."""
    paths = solution.setting.paths
    rows = range(paths.base_year - paths.first_year, last_year - paths.first_year + 1)
    if rows:
        yield from _closures(solution, rows)
        yield from _levels(solution, rows)
        yield from _jumps(solution, rows) if not solution.setting.parameters.textbook else ()


def unusual_parameters(parameters: Parameters, calibrated: Collection[str]) -> Iterator[str]:
    for name, (low, high) in USUAL_PARAMETERS.items():
        if name in calibrated and not low <= (value := getattr(parameters, name)) <= high:
            yield f"Calibration sets {name} to {value:.4g}, outside its usual range of {low:g} to {high:g}."


def _closures(solution: Solution, rows: range) -> Iterator[str]:
    paths, first_at_cap = solution.setting.paths, dict[str, int]()
    for stage, own in solution.stages_within(rows):
        closure = stage.setting.closure
        for name in closure.moved if closure.instrument == MIX else ():
            cap = closure.mix.caps[INSTRUMENTS.index(name)]
            if (capped := np.abs(solution.policy(name) - paths[name])[own] > cap - 1e-9).any():
                first_at_cap.setdefault(name, int(paths.years[own][np.argmax(capped)]))
    for name, year in first_at_cap.items():
        yield f"In {year} the closure's move in {name} reaches its cap, and other instruments take over its share."
    if solution.setting.closure.kind == "unchanged-policy":
        yield (
            "This is a projection under unchanged policy, not an equilibrium with a solvent government. Debt is "
            f"{solution.series.debt_to_gdp[rows[-1]]:.0%} of GDP in {paths.years[rows[-1]]}, and nobody "
            "expects to be taxed for it."
        )


def _levels(solution: Solution, rows: range) -> Iterator[str]:
    years = solution.setting.paths.years[rows]
    for name, (low, high) in BELIEVABLE.items():
        values = getattr(solution.series, name)[rows]
        excess = np.maximum(values - high, low - values)
        if excess.max() > 0:
            first, worst = np.argmax(excess > 0), np.argmax(excess)
            yield (
                f"From {years[first]}, {name} lies outside the believable range of {low:.0%} to {high:.0%}. "
                f"{AGGREGATES[name].label}: {values[worst]:,.0%} in {years[worst]}."
            )


def _jumps(solution: Solution, rows: range) -> Iterator[str]:
    paths, given, growth = solution.setting.paths, solution.setting.given, solution.series.output_growth
    unexplained = np.abs(growth[1:] - (given["potential_growth"][:-1] - 1))
    # The paper's experiments set out to move the interest rate. For a question about today, that jump is an artefact.
    inputs = [paths[name] for name in (_CAUSES if paths.from_data else (*_CAUSES, "interest_rate"))]
    inputs += [np.log(paths["foreign_demand"]) / 5, paths["efficiency"].mean(axis=1)]
    has_cause = np.abs(np.diff(inputs)).max(axis=0) > _NOTICEABLE_CHANGE
    has_cause |= solution.series.capital_loss[1:] > 0
    jumps = [row for row in 1 + np.flatnonzero((unexplained > LARGEST_UNEXPLAINED_GROWTH) & ~has_cause) if row in rows]
    if jumps:
        row = max(jumps, key=lambda it: unexplained[it - 1])
        others = f" There are such jumps in {len(jumps)} years." if len(jumps) > 1 else ""
        yield (
            f"Output jumps by {growth[row]:+.1%} in {paths.years[row]}, where employment and productivity explain "
            f"{given['potential_growth'][row - 1] - 1:+.1%}, and no planned tax or mark-up moves in that year. "
            f"Such a jump comes from hours that respond at once to news or to the closure.{others}"
        )
