"""Runs scenarios into checked results, with their welfare and accounts."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib import import_module
from os import PathLike

import pandas as pd

from calibration.official import misses_official
from calibration.search import Calibration
from experiments.inequality_data import beside_the_data, large_misses
from experiments.news_table import news_table
from experiments.scenario import Economy, Scenario, load_scenario, today
from experiments.scenario.inputs import account_of_inputs
from experiments.solving import Runner
from olg.check import check_equilibrium
from olg.check.grid import APPROXIMATE
from olg.economy.parameters import QUANTITIES
from olg.results.accounts import fiscal_gaps, generational_accounts
from olg.results.inequality import inequality
from olg.results.plausibility import unusual_parameters
from olg.results.recording import record
from olg.results.result import Result
from olg.results.solution import Solution
from olg.results.welfare import comparable, welfare_tables
from olg.solver.diagnosis import NoEquilibriumError
from olg.solver.gauss_seidel import SolverOptions
from olg.solver.laffer import past_the_peak
from olg.solver.steady import solve_steady_state
from olg_support.errors import InputError, SolveError
from olg_support.progress import progress_bar

ScenarioLike = str | PathLike[str] | Scenario


def run(scenario: ScenarioLike, options: SolverOptions | None = None) -> Result:
    """Solve and check one `scenario`: a built-in name, a TOML file, or a Scenario. Returns its `Result`.

    `options` are a `SolverOptions`. Raises NoEquilibriumError, with a diagnosis, if it finds no equilibrium.

    >>> olg.run("spain-2024")
    Result('spain-2024', 2024-2100)
    """
    return result_of(load_scenario(scenario), Runner(options))


def run_all(
    *scenarios: ScenarioLike, options: SolverOptions | None = None, progress: bool = False
) -> dict[str, Result]:
    """Solve the `scenarios`, given as in `run`, and all that they extend. Returns each `Result` by name, parents first.

    `options` are a `SolverOptions`, and `progress` shows a bar on a terminal. Scenarios that differ need different
    names.
    """
    return {result.name: result for result in each_result(scenarios, options, progress)}


def each_result(
    scenarios: Iterable[ScenarioLike], options: SolverOptions | None = None, progress: bool = False
) -> Iterator[Result]:
    """As `run_all`, one at a time. A parent with no equilibrium is left out, since its child may be the cure."""
    asked = [load_scenario(scenario) for scenario in scenarios]
    by_name: dict[str, Scenario] = {}
    for link in (link for scenario in asked for link in scenario.chain()):
        if by_name.setdefault(link.name, link) != link:
            raise InputError(
                f'{link.source} and {by_name[link.name].source} differ, but are both called "{link.name}".'
            )
    runner = Runner(replace(options or SolverOptions(), progress=True) if progress else options)
    with progress_bar("Solving", len(by_name), "run", progress) as bar:
        for name, scenario in by_name.items():
            bar.set_postfix_str(name)
            try:
                result = result_of(scenario, runner)
            except SolveError:
                if any(name == wanted.name for wanted in asked):
                    raise
            else:
                yield result
                del result  # or it would stay in memory beside the next
            bar.update()


def checked(scenario: Scenario, runner: Runner) -> Result:
    """The scenario's result with the tables "news" and "check". Raises SolveError if it fails the check."""
    solution = runner.solve(scenario)
    result = record(solution, scenario.name, scenario.economy.last_year)
    baseline = solution.stages()[0].setting
    news = news_table(scenario, baseline.paths, baseline.parameters.steady)
    return _passed(replace(result, tables={**result.tables, "news": news}), runner.options)


def _named(economy: Economy) -> dict[str, pd.DataFrame]:
    return {"economy": pd.DataFrame({"label": [economy.label]})}


def _passed(result: Result, options: SolverOptions) -> Result:
    """A grid that is too coarse gives a warning, and any other failure an error."""
    check = check_equilibrium(result)
    failed = check[~check["passed"]]
    is_coarse = failed["condition"].isin(APPROXIMATE) & (failed["error"] < 1)
    if options.tolerance <= SolverOptions().tolerance and not is_coarse.all():
        worst = failed[~is_coarse].iloc[0]
        raise SolveError(
            f'The path found for "{result.name}" fails the equilibrium check: {worst["condition"]} is off by '
            f"{worst['error']:.1e} in {worst['year']}. No result is given."
        )
    coarse = [
        f"The grid is too {'short' if 'top' in it.condition else 'coarse'}: the check of {it.condition} gives "
        f"{it.error:.1e}, against {it.tolerance:g}. Raise {'asset_top' if 'top' in it.condition else 'asset_points'}."
        for it in failed[is_coarse].itertuples()
    ]
    return replace(result, tables={**result.tables, "check": check}, warnings=(*result.warnings, *coarse))


def steady_state(scenario: ScenarioLike, year: int | None = None, options: SolverOptions | None = None) -> Result:
    """The steady state of the inputs of a `scenario` in `year`, by default its last.

    Returns a `Result` with that year and the next. `scenario` and `options` are as in `run`.
    """
    scenario, runner = load_scenario(scenario), Runner(options)
    year = scenario.economy.last_year if year is None else year
    try:
        solution = solve_steady_state(runner.solve(scenario), year, options=runner.options)
    except NoEquilibriumError as error:
        raise NoEquilibriumError(
            error.diagnosis, error.subject or f'the steady state of "{scenario.name}" in {year}'
        ) from None
    result = _passed(record(solution, scenario.name, year + 1), runner.options)
    tables = {"inequality": inequality(solution, range(2))} if solution.setting.skills else {}
    tables |= _named(scenario.economy)
    notes = f"The steady state of the inputs of {year}. {scenario.notes}".strip()
    return replace(result, tables={**result.tables, **tables}, notes=notes, scenario_text=scenario.text)


def result_of(scenario: Scenario, runner: Runner) -> Result:
    solution, calibration, economy = runner.solve(scenario), runner.calibrate(scenario), scenario.economy
    tables = {"calibration": calibration.table(), "fiscal_gap": fiscal_gaps(solution)}
    if not economy.parameters.textbook:
        tables |= generational_accounts(solution, max(solution.year, economy.calibration_year))
    welfare, caveats = _welfare(scenario, solution, runner)
    tables |= welfare
    result = checked(scenario, runner)  # only now, so that its arrays never stand beside those of the accounts
    if solution.setting.skills:
        tables["inequality"] = inequality(solution, range(len(result.years)))
        tables["inequality_data"] = beside_the_data(economy, result, tables["inequality"])
    if economy.efficiency and solution.opening:
        from olg.solver.efficiency import efficiency_gain  # which brings the grid's kernels

        try:
            tables["efficiency"] = efficiency_gain(solution, runner.options)
        except SolveError as error:
            caveats.append(f"The efficiency gain is left out. {error}")
    assumed = [*economy.notes, *(note for news in scenario.all_news().values() for item in news for note in item.notes)]
    assumed += large_misses(tables.get("inequality_data", pd.DataFrame()))
    understood, doubts = account_of_inputs(scenario)
    tables |= {"data_notes": pd.DataFrame({"note": understood + assumed})} | _named(economy)
    return replace(
        result,
        tables={**result.tables, **{name: table for name, table in tables.items() if len(table)}},
        warnings=(*caveats, *result.warnings, *doubts, *unbelievable(economy, calibration, solution)),
        parent=scenario.parent.name if scenario.parent else None,
        notes=scenario.notes,
        scenario_text=scenario.text,
    )


def unbelievable(economy: Economy, calibration: Calibration, solution: Solution) -> Iterator[str]:
    """The warnings that the solution alone cannot give."""
    derived = QUANTITIES.keys() - economy.fixed if economy.from_data else {*economy.free, economy.closure.instrument}
    yield from economy.warnings
    yield from unusual_parameters(calibration.parameters, derived)
    if cost := today.official_cost(economy.sources.data.code, economy.first_year):
        yield from misses_official(calibration, cost)
    yield from filter(None, [past_the_peak(solution, economy.last_year)])


def _welfare(scenario: Scenario, solution: Solution, runner: Runner) -> tuple[dict[str, pd.DataFrame], list[str]]:
    economy, parent = scenario.economy, scenario.parent
    is_other_economy = parent is None or economy.fingerprint != parent.economy.fingerprint
    if solution.setting.skills and (is_other_economy or not scenario.news):
        return _welfare_of_news(scenario, solution, runner)
    if parent is None:
        return {}, []
    try:
        reference = runner.solve(parent)
    except SolveError as error:
        return {}, [f"Its parent is left out, and so is welfare. {error}"]
    if not comparable(solution, reference):
        return {}, []
    from_year = min((news.year for news in scenario.news), default=economy.calibration_year)
    caveats = []
    if is_other_economy:
        from_year = min(from_year, economy.calibration_year)
        caveats = ["Its economy differs from its parent's, so welfare compares two economies, not two policies."]
    return welfare_tables(solution, reference, from_year, economy.last_year), caveats


def _welfare_of_news(
    scenario: Scenario, solution: Solution, runner: Runner
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """Households of another economy cannot be matched group by group, so the reference is this one without its news."""
    if solution.opening is None:
        return {}, []
    try:
        reference = runner.solve(scenario.with_news(())) if scenario.news else solution.stages()[0]
    except SolveError as error:
        return {}, [f"Welfare is left out, since the economy has no equilibrium without this news. {error}"]
    from_year = min((news.year for news in scenario.news), default=min(scenario.all_news()))
    caveat = "Welfare is measured against its own economy without the news, and not against its parent."
    return welfare_tables(solution, reference, from_year, scenario.economy.last_year), [caveat] * bool(scenario.parent)


def calibrate(scenario: ScenarioLike = "baseline", progress: bool = False) -> pd.DataFrame:
    """A frame of the targets of a `scenario`'s economy, beside the parameters that meet them.

    `scenario` is as in `run`, and `progress` shows a slow solve's sweeps on a terminal.
    """
    return Runner(SolverOptions(progress=progress)).calibrate(load_scenario(scenario)).table()


def __getattr__(name: str) -> object:
    if name == "fiscal_gap":  # its released place
        return import_module("experiments.gaps").fiscal_gap
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
