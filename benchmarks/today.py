"""The cost of an economy that opens from data, beside that of the paper's, and of running them all."""

from functools import partial

from benchmarks.commands import olg_command
from benchmarks.timing import median_seconds
from benchmarks.transition import solved_again
from experiments import News, Runner, Scenario, load_scenario
from experiments.scenario.lookup import ECONOMIES


def run(quick: bool = False) -> dict[str, float]:
    spain = load_scenario("spain-2024")
    reform = Scenario("reform", spain, [News(2025, scale={"immigration": 0.5}, shift={"retirement_age": {2030: 1}})])
    transitions = [
        partial(solved_again, Runner().solve(load_scenario(it))) for it in ("transitory-rates", spain, reform)
    ]
    paper, baseline, surprise, calibration = median_seconds(
        *transitions, lambda: Runner(cache=False).calibrate(spain), repeats=3 if quick else 41
    )
    names = list(ECONOMIES)[: 2 if quick else None]
    together = olg_command(["run", *names, "--no-cache"])
    return {
        "spain-2024 from a first guess, ms": 1e3 * baseline,
        "spain-2024 from a first guess, over transitory-rates": baseline / paper,
        "spain-2024 after a surprise, over transitory-rates": surprise / paper,
        "calibration of spain-2024, in its own transitions": calibration / baseline,
        f"olg run of {len(names)} economies, s": together.seconds,
        f"olg run of {len(names)} economies, MB": together.megabytes,
    }
