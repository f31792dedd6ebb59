"""Solves a scenario."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from business_cycle.engine.first_order import Solution, by_quarter, solve
from business_cycle.engine.paths import Transition, outlooks, perfect_foresight
from business_cycle.engine.second_moments import Moments, moments
from business_cycle.engine.steady import SteadyState
from business_cycle.plausibility import (
    sign_warnings,
    size_caveats,
    spread_warnings,
    trend_warnings,
    volatility_warnings,
)
from business_cycle.result import Result
from business_cycle.scenario import MomentSettings, ResponseSettings, Scenario
from olg_support.errors import located

LARGEST_TERMINAL_GAP = 0.05


def _first_order_path(scenario: Scenario, solution: Solution) -> Transition:
    rest = solution.steady
    *_, outlook = outlooks(rest, scenario.news, scenario.quarters).values()
    shocks = outlook.shocks[1:-1]
    return Transition(rest, rest, rest.values + solution.propagate(shocks), shocks, outlook.parameters[1:-1], np.nan)


def _inputs(path: Transition) -> pd.DataFrame:
    model = path.start.model
    names = [*model.shocks, *model.parameter_names]
    frame = pd.DataFrame(np.hstack([path.shocks, path.parameters]), path.levels.index, names)
    at_rest = np.concatenate([np.zeros(len(model.shocks)), list(path.start.parameters.values())])
    return frame.loc[:, (frame != at_rest).any()]


def _with_trend(settings: MomentSettings) -> bool:
    return settings.hp_filter is not None and not settings.detrended


def _moment_table(found: Moments, settings: MomentSettings, reference: str) -> tuple[pd.DataFrame, str]:
    spread = found.standard_deviations
    columns = {
        "standard_deviation": spread,
        f"sd_over_{reference}": spread / (spread[reference] or np.nan),
        f"correlation_with_{reference}": found.correlations()[reference],
        "autocorrelation": found.correlations(1).to_numpy().diagonal(),
    }
    kind = "Raw" if settings.hp_filter is None else f"HP-filtered ({settings.hp_filter:g})"
    subset = f", with {' and '.join(settings.shocks)} alone" if settings.shocks else ""
    trend = "" if not found.model.trends else ", trend included" if _with_trend(settings) else ", divided by the trend"
    table = pd.DataFrame(columns).join(found.variance_shares.add_prefix("share_")).rename_axis("name")
    return table, f"{kind} moments and shares of variance at the opening steady state{subset}{trend}"


def _responses(solution: Solution, settings: ResponseSettings) -> tuple[pd.DataFrame | None, pd.DataFrame]:
    """The responses, and the shocks that were asked for. One with a standard deviation of zero has none."""
    model = solution.model
    names = list(dict.fromkeys(model.shocks if settings.shocks is None else settings.shocks))
    sizes = solution.shock_sizes[[model.shock_index(name) for name in names]].astype(float)
    columns = {"description": [model.shocks[name].description for name in names], "standard_deviation": sizes}
    frames = {
        name: solution.impulse_response(name, quarters=settings.quarters, with_trend=True)
        for name, size in zip(names, sizes, strict=True)
        if size
    }
    return pd.concat(frames, names=["shock"]) if frames else None, pd.DataFrame(columns, pd.Index(names, name="name"))


def _random_shocks(scenario: Scenario) -> Sequence[str]:
    """The shocks on whose standard deviations some part of the result rests."""
    every = scenario.model.shocks
    parts = [part.shocks or every for part in (scenario.moments, scenario.responses) if part]
    return [name for name in every if scenario.simulation or any(name in part for part in parts)]


def _with_defaults(scenario: Scenario) -> Scenario:
    if scenario.news:
        return scenario
    asked = scenario.moments or (None if scenario.simulation else MomentSettings())
    return replace(
        scenario,
        moments=asked,
        responses=scenario.responses or ResponseSettings(shocks=asked.shocks if asked else None),
    )


def _variable_table(start: SteadyState, end: SteadyState) -> pd.DataFrame:
    variables = start.model.variables
    table = pd.DataFrame(list(variables.values()), pd.Index(list(variables), name="name"))
    return table.assign(steady_state=start.values, final_steady_state=end.values)


def _parameter_table(start: SteadyState, end: SteadyState) -> pd.DataFrame:
    model = start.model

    def origin(name: str) -> str:
        if name in model.derived:
            return "derived"
        if start.parameters[name] != model.defaults[name]:
            return "scenario"
        return "fitted" if model.parameters[name].fitted else "default"

    columns = {
        "description": [model.parameter(name).description for name in start.parameters],
        "origin": [origin(name) for name in start.parameters],
        "value": list(start.parameters.values()),
        "final_value": list(end.parameters.values()),
    }
    return pd.DataFrame(columns, pd.Index(list(start.parameters), name="name"))


def run_scenario(scenario: Scenario) -> Result:
    """Solve a scenario: the path that follows its news, and the moments, responses and simulation that it asks for.

    Without news it always gives impulse responses, and HP-filtered moments unless it asks for a simulation alone.
    Nothing is printed or written, so read the result's `warnings`.
    """
    scenario = _with_defaults(scenario)
    model, settings = scenario.model, scenario.moments
    show = tuple(scenario.show or model.headline or list(model.variables)[:9])
    path, simulation, table, title, warnings = None, None, None, "", []
    with located(scenario.source):
        solution = solve(model, scenario.parameters)
        start, notes = solution.steady, [solution.verdict]
        if solution.has_unit_root:
            warnings.append(
                "The model has a unit root at these parameters, so its steady state is one of many and a temporary "
                "shock can last for ever. A nonlinear path is still forced to end at a steady state."
            )
        if scenario.news and scenario.method == "first-order":
            path = _first_order_path(scenario, solution)
            notes.append("The path is the first-order approximation.")
            warnings += sign_warnings(start, path.levels, show, "path")
        elif scenario.news:
            path = perfect_foresight(start, scenario.news, scenario.quarters)
            notes.append(f"Nonlinear path over {scenario.quarters} quarters; largest residual {path.residual:.0e}.")
            if path.terminal_gap > LARGEST_TERMINAL_GAP:
                warnings.append(
                    f"The economy is not at rest by quarter {scenario.quarters}: {path.terminal_gap:.0%} of its "
                    "largest distance from the final steady state remains. That distorts the path, most of all near "
                    "its end. Raise quarters."
                )
        if path:
            warnings += trend_warnings(start, path.deviations, show)
        random_shocks = _random_shocks(scenario)
        doubts = volatility_warnings(solution, random_shocks) if random_shocks else []
        if settings:
            found = moments(solution, settings.hp_filter, 1, settings.shocks, with_trend=_with_trend(settings))
            table, title = _moment_table(found, settings, (model.headline or show)[0])
            doubts = doubts or list(spread_warnings(solution, found, show))
        warnings += doubts
        notes += [caveat for caveat in size_caveats(solution, random_shocks) if caveat not in " ".join(doubts)]
        responses, shocks = _responses(solution, scenario.responses) if scenario.responses else (None, None)
        if responses is not None:
            trend = ", and include the lasting move of the trend" if model.trends else ""
            notes.append(f"The impulse responses are of the first-order solution{trend}.")
        if shocks is not None and (idle := list(shocks.index[shocks["standard_deviation"] == 0])):
            notes.append(f"There is no response to {' or '.join(idle)}, whose standard deviation is zero.")
        if scenario.simulation:
            draws = solution.simulate(scenario.simulation.quarters, scenario.simulation.seed)
            simulation = by_quarter(model, start.values + draws.to_numpy() * start.units)
            notes.append(f"The simulation is of the first-order solution, with seed {scenario.simulation.seed}.")
            notes += ["Its quantities are divided by the trend."] if model.trends else []
            warnings += sign_warnings(start, simulation, show, "simulation")
    end = path.end if path else start
    return Result(
        name=scenario.name,
        model=model.name,
        variant=model.variant,
        label=model.label + (" This scenario changes some parameters." if scenario.parameters else ""),
        method=scenario.method,
        scenario_text=scenario.text,
        notes=tuple(notes),
        warnings=tuple(warnings),
        show=show,
        variables=_variable_table(start, end),
        parameters=_parameter_table(start, end),
        levels=path.levels if path else None,
        inputs=_inputs(path) if path else None,
        moments=table,
        moments_title=title,
        simulation=simulation,
        responses=responses,
        shocks=shocks,
    )
