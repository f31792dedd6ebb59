"""The page of `olg explore` in headless Chromium: the time from a move to its picture, and what quick moves leave."""

import statistics
import sys
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import psutil

from benchmarks.timing import seconds
from benchmarks.transition import solved_again
from experiments import News, Runner, Scenario, run_all

if TYPE_CHECKING:
    from playwright.sync_api import Page

# The clock stops once the frame with the new charts has been painted.
_TIMED_MOVE = """async ([name, value]) => {
  const slider = document.getElementById(name), began = performance.now();
  const drawn = new Promise((done) => new MutationObserver((_, observer) => done(observer.disconnect()))
    .observe(document.getElementById("charts"), { childList: true }));
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
  await drawn;
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return (performance.now() - began) / 1000;
}"""
_ROUNDS = {"spain-2024-risk": 1, "crisis": 8, "germany-2024": 8, "spain-2024": 8}  # of one move of each slider
_SLIDERS = {"pension_age": 0.25, "immigration": 0.25, "replacement_rate": -1, "fertility": 1, "productivity": 0.05}


def run(quick: bool = False) -> dict[str, float]:
    try:
        from benchmarks import browsing
    except ModuleNotFoundError:
        print("  Left out: it needs the extra `test`.", file=sys.stderr)
        return {}
    if not browsing.chromium_path():
        print("  Left out: it needs Chromium on the PATH, or named by OLG_CHROMIUM.", file=sys.stderr)
        return {}

    figures = {}
    with browsing.explorer() as served, browsing.chromium() as browser:
        page = browser.new_page(viewport={"width": 1360, "height": 1000})
        for economy, rounds in ({"spain-2024": 1} if quick else _ROUNDS).items():
            page.goto(f"{served.address}?economy={economy}")
            browsing.settled(page)
            move, transition = _move_and_transition(page, economy, rounds)
            figures[f"{economy}: from a move to the redrawn page, ms"] = 1e3 * move
            figures[f"{economy}: the same, in its own transitions"] = move / transition

        page.click("#reset")
        server, memory = psutil.Process(served.process.pid), []
        for _ in range(2 if quick else 11):
            browsing.move_quickly(
                page, [("pension_age", (7 * n % 33 - 12) / 4) for n in range(99)] + [("pension_age", 2)]
            )
            memory.append((server.memory_info().rss / 1e6, *_page_memory(page)))
        drawn = [float(it.split()[0]) for it in page.locator("tr.current td").all_inner_texts()[:3]]

    reform = Scenario("reform", "spain-2024", [News(2027, shift={"retirement_age": {2027: 0, 2037: 2}})])
    solved = 100 * run_all(reform)["reform"].aggregates.loc[2050, ["debt_to_gdp", "pensions_to_gdp", "taxes_to_gdp"]]
    growth = np.subtract(memory[-1], memory[0]) / (len(memory) - 1)
    return figures | {
        "100 quick moves: largest miss of the final table, in points; it rounds to 0.1": np.abs(drawn - solved).max(),
        "the server after the first 100, MB": memory[0][0],
        "growth for each further 100: the server, MB": growth[0],
        "growth for each further 100: the page's heap, MB": growth[1],
        "growth for each further 100: the page's nodes": growth[2],
    }


def _move_and_transition(page: "Page", economy: str, rounds: int) -> tuple[float, float]:
    """Medians. Moves and transitions take turns, so that a change in the machine's speed falls on both alike."""
    reform = Scenario("reform", economy, [News(2027, shift={"retirement_age": {2027: 0, 2037: 1}})])
    transition = partial(solved_again, Runner().solve(reform))
    moves = [(name, round(step * size, 2)) for step in range(1, rounds + 1) for name, size in _SLIDERS.items()]
    times = [(page.evaluate(_TIMED_MOVE, move), min(seconds(transition), seconds(transition))) for move in moves]
    return statistics.median(it[0] for it in times), statistics.median(it[1] for it in times)


def _page_memory(page: "Page") -> tuple[float, int]:
    tools = page.context.new_cdp_session(page)
    tools.send("HeapProfiler.collectGarbage")
    return tools.send("Runtime.getHeapUsage")["usedSize"] / 1e6, tools.send("Memory.getDOMCounters")["nodes"]
