"""How often seeded random scenarios solve, and how fast the others are diagnosed."""

import time
from collections import Counter

import numpy as np

from experiments import News, Runner, Scenario
from olg import NoEquilibriumError, check_equilibrium, record
from olg_support.progress import progress_bar

SEED = 2011
PAPER_IMMIGRATION, PAPER_SPENDING = 270_000, 0.173
RANGES = {
    "immigration": (0, 2 * PAPER_IMMIGRATION),
    "interest_rate": (0.01, 0.05),
    "government_consumption": (PAPER_SPENDING - 0.03, PAPER_SPENDING + 0.03),
    "product_markup": (1.02, 1.3),
    "labour_markup": (1.02, 1.3),
}


def random_scenario(index: int, instrument: str = "labour_tax") -> Scenario:
    """`transitory-rates` with one to three surprises in 2010-2060. Each sets some of the five paths, for good, to
    values drawn evenly from RANGES, starting within five years."""
    random = np.random.default_rng([SEED, index])
    news = [News(2010, closure={"instrument": instrument})] if instrument != "labour_tax" else []
    for year in sorted(random.choice(np.arange(2010, 2061), random.integers(1, 4), replace=False).tolist()):
        names = random.choice(list(RANGES), random.integers(1, len(RANGES) + 1), replace=False).tolist()
        changes = {name: {year + int(random.integers(6)): random.uniform(*RANGES[name])} for name in names}
        news.append(News(year, set=changes))
    return Scenario(f"random-{index}", "transitory-rates", news)


def outcome_of(scenario: Scenario, runner: Runner) -> str:
    """ "solved", "failed the check", or the kind of the diagnosis."""
    try:
        solution = runner.solve(scenario)
    except NoEquilibriumError as error:
        return error.diagnosis.kind
    passed = check_equilibrium(record(solution, scenario.name, scenario.economy.last_year))["passed"].all()
    return "solved" if passed else "failed the check"


def run(quick: bool = False) -> dict[str, float]:
    count = 20 if quick else 300
    figures: dict[str, float] = {}
    for instrument in ("labour_tax", "consumption_tax"):
        runner, outcomes, slowest = Runner(), Counter[str](), 0.0
        with progress_bar(instrument, count, "scenario") as bar:
            for index in range(count):
                began = time.perf_counter()
                outcome = outcome_of(random_scenario(index, instrument), runner)
                outcomes[outcome] += 1
                slowest = slowest if outcome == "solved" else max(slowest, time.perf_counter() - began)
                bar.update()
        figures |= {f"{instrument}: {outcome}, of {count}": float(number) for outcome, number in outcomes.most_common()}
        figures[f"{instrument}: slowest diagnosis, s"] = slowest
    return figures
