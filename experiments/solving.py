"""From a scenario to its solution: calibrate the economy, then solve one transition for each year with news."""

from collections import OrderedDict, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from calibration.countries import official
from calibration.official import follow_official
from calibration.search import Calibration, CalibrationError, ImpossibleFiguresError, calibrate
from experiments.kept_economies import kept_calibration
from experiments.scenario import Economy, Expectations, News, Scenario
from olg.economy.paths import Paths
from olg.results.solution import Solution
from olg.solver.diagnosis import NoEquilibriumError
from olg.solver.gauss_seidel import SolverOptions
from olg.solver.steady import solve_steady_state
from olg.solver.transition import solve_transition
from olg_support.errors import OlgError, located
from olg_support.memory import within_memory

_STAGES_KEPT, _CALIBRATIONS_KEPT = 4, 2

Key = tuple[object, ...]
Value = TypeVar("Value")


@dataclass(frozen=True)
class _Stage:
    key: Key
    expectations: Expectations
    solution: Solution


class Runner:
    """Solves scenarios, and remembers the latest few stages so that relatives share their common past.

    What it remembers changes only the time taken, never a result. `options` are the solver's. `nearby` is a calibration
    from which every other starts, which speeds up a series of similar economies. Without it, and with `cache`,
    calibrations are kept on disk.

    >>> solution = olg.Runner().solve(olg.load_scenario("spain-2024"))
    >>> olg.record(solution, "spain", 2070)
    Result('spain', 2024-2070)
    """

    def __init__(
        self, options: SolverOptions | None = None, nearby: Calibration | None = None, *, cache: bool = True
    ) -> None:
        self.options, self._nearby, self._cache = options or SolverOptions(), nearby, cache and nearby is None
        self._calibrations: OrderedDict[str, Calibration] = OrderedDict()
        self._stages: OrderedDict[Key, _Stage] = OrderedDict()
        self._guides: dict[int, _Stage] = {}

    def calibrate(self, scenario: Scenario) -> Calibration:
        """The calibration of a `scenario`'s economy, with its `parameters`, its baseline `solution` and a `table()`."""
        match = partial(self._match, scenario.economy)
        if self._cache:
            match = partial(kept_calibration, scenario.economy, self.options, match)
        try:
            return _remembered(self._calibrations, scenario.economy.fingerprint, _CALIBRATIONS_KEPT, match)
        except NoEquilibriumError as error:
            if own := scenario.economy.replaced_figures:
                raise ImpossibleFiguresError(f"{scenario.source}: {own}: {error}", error.diagnosis) from None
            raise NoEquilibriumError(error.diagnosis, f'the baseline of "{scenario.name}"') from None
        except CalibrationError as error:
            with located(scenario.source, scenario.economy.replaced_figures):
                if scenario.economy.figures:
                    raise ImpossibleFiguresError(str(error), error.diagnosis) from None
                raise

    def solve(self, scenario: Scenario) -> Solution:
        """The `Solution` after all of a `scenario`'s news, unchecked. Raises SolveError if there is none."""
        whole = (scenario.economy.fingerprint, *map(_fingerprints, scenario.all_news().values()))
        if whole in self._stages:  # its first stages may be forgotten, and a second copy would double the memory
            self._stages.move_to_end(whole)
            return self._stages[whole].solution
        return deque(self._each_stage(scenario), maxlen=1).pop().solution

    def start_from(self, scenario: Scenario) -> Solution:
        """Solve the `scenario`, and start later ones from its solution in each year in which both have news.

        That is faster if they differ little, and it moves their results within the tolerance.
        """
        stages = list(self._each_stage(scenario))
        self._guides = {stage.solution.year: stage for stage in stages[1:]}
        self._stages.clear()  # they came from another start, so results would depend on which are still remembered
        return stages[-1].solution

    def _each_stage(self, scenario: Scenario) -> Iterator[_Stage]:
        calibration = self.calibrate(scenario)
        economy, key = scenario.economy, (scenario.economy.fingerprint,)

        def start(solution: Solution) -> _Stage:
            return _Stage(
                key, Expectations.baseline(economy, solution.setting.parameters, solution.setting.paths), solution
            )

        def steady() -> _Stage:
            return start(
                solve_steady_state(calibration.solution, economy.calibration_year, as_start=True, options=self.options)
            )

        is_steady = economy.start == "steady-state" and not economy.parameters.textbook
        stage = _remembered(self._stages, key, _STAGES_KEPT, steady) if is_steady else start(calibration.solution)
        advice = f"Merge the news of {scenario.source} into fewer years, or shorten its horizon."
        yield stage
        for year, news in within_memory(scenario.all_news().items(), "years with news", advice):
            yield (stage := self._hear(scenario, stage, year, news))

    def _match(self, economy: Economy) -> Calibration:
        def match(paths: Paths, nearby: Calibration | None) -> Calibration:
            aims = (economy.targets, economy.free, economy.closure)
            return calibrate(economy.parameters, paths, *aims, nearby=nearby or self._nearby, options=self.options)

        if economy.ageing_cost == "official":
            return follow_official(match, economy.baseline_paths(), official(economy.sources.data.code))
        return match(economy.baseline_paths(), None)

    def _hear(self, scenario: Scenario, before: _Stage, year: int, news: tuple[News, ...]) -> _Stage:
        key, guide = (*before.key, _fingerprints(news)), self._guides.get(year)
        if guide and guide.key == key:
            return guide

        def without_latest_news() -> Solution | None:
            """What this year would have brought with only the news that the scenario inherits."""
            inherited = [link.all_news().get(year, ()) for link in scenario.chain()]
            fewer = [items for items in inherited if 0 < len(items) < len(news)]
            try:
                return self._hear(scenario, before, year, fewer[-1]).solution if fewer else None
            except OlgError:
                return None

        def solve() -> _Stage:
            expected = before.expectations.after(year, news, partial(_outcome, before.solution))
            # Lessons are large, and a long chain needs only its latest.
            past = replace(before.solution, lessons=None) if before.solution.opening else before.solution
            try:
                solution = solve_transition(
                    past.setting.parameters, expected.paths, expected.closure, past.state(year),
                    capital_loss=expected.capital_loss, nearby=_nearest(before.solution, expected, guide),
                    parent=without_latest_news, options=self.options,
                )  # fmt: skip
            except NoEquilibriumError as error:
                raise NoEquilibriumError(error.diagnosis, f'"{scenario.name}" after the news of {year}') from None
            return _Stage(key, expected, solution)

        return _remembered(self._stages, key, _STAGES_KEPT, solve)


def _nearest(before: Solution, expected: Expectations, guide: _Stage | None) -> Solution:
    """The guide's solution, moved by as much as the two differed before the news. If it does not fit, `before`."""
    if guide is None or guide.solution.opening is None or guide.expectations.closure != expected.closure:
        return before
    like, its_past = guide.solution, guide.solution.opening.solution
    layouts = {
        (it.prices.shape, it.setting.paths.first_year, it.setting.paths.from_data) for it in (before, its_past, like)
    }
    if len(layouts) > 1 or before.setting.closure != its_past.setting.closure:
        return before
    moved = {
        name: getattr(like, name) + (getattr(before, name) - getattr(its_past, name)) for name in ("prices", "unknowns")
    }
    return replace(like, **moved)


def _fingerprints(news: tuple[News, ...]) -> Key:
    return tuple(item.fingerprint for item in news)


def _outcome(solution: Solution, name: str, year: int) -> float:
    """A value of the solution that people expected until now, for news that refers to it."""
    row, outcomes = year - solution.setting.paths.first_year, solution.outcomes
    if name.endswith("_per_head"):
        return float(outcomes[name.removesuffix("_per_head")][row] / solution.setting.given["population"][row])
    if name == "debt_to_gdp" and solution.setting.parameters.textbook:
        opening_gdp = outcomes["gdp"][0] * solution.setting.given["scale"][row]
        return float(solution.setting.parameters.period_years * outcomes["debt"][row] / opening_gdp)
    if name == "debt_to_gdp":
        return float(outcomes["debt"][row] / outcomes["gdp"][row])
    if name.endswith("_yield"):
        year_before = outcomes[row]
        pensions = year_before["pensions"] / year_before["pension_factor"] if year_before["pensions"] else np.nan
        bases = {"labour_tax": year_before["wage_bill"], "consumption_tax": year_before["consumption"]}
        bases["pension_factor"] = -pensions
        return float(bases.get(name.removesuffix("_yield"), -year_before["gdp"]) / year_before["gdp"])
    return float(solution.policy(name)[row])


def _remembered(store: OrderedDict, key: object, limit: int, compute: Callable[[], Value]) -> Value:
    if key not in store:
        store[key] = compute()
    store.move_to_end(key)
    while len(store) > limit:
        store.popitem(last=False)
    return store[key]
