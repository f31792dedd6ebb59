"""Solves a scenario."""

import numpy as np
import pandas as pd

from business_cycle.engine.first_order import Solution, by_quarter, solve
from business_cycle.engine.paths import Transition, outlooks, perfect_foresight
from business_cycle.engine.second_moments import moments
from business_cycle.engine.steady import SteadyState
from business_cycle.result import Result
from business_cycle.scenario import MomentSettings, Scenario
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


def _moments(solution: Solution, settings: MomentSettings, reference: str) -> tuple[pd.DataFrame, str]:
    found = moments(solution, settings.hp_filter, lags=1, shocks=settings.shocks)
    spread = found.standard_deviations
    columns = {
        "standard_deviation": spread,
        f"sd_over_{reference}": spread / (spread[reference] or np.nan),
        f"correlation_with_{reference}": found.correlations()[reference],
        "autocorrelation": found.correlations(1).to_numpy().diagonal(),
    }
    kind = "Raw" if settings.hp_filter is None else f"HP-filtered ({settings.hp_filter:g})"
    subset = f", with {' and '.join(settings.shocks)} alone" if settings.shocks else ""
    table = pd.DataFrame(columns).join(found.variance_shares.add_prefix("share_")).rename_axis("name")
    return table, f"{kind} moments and shares of variance at the opening steady state{subset}"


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
    """The path that follows the news, with any moments and simulation. With none of the three, filtered moments."""
    model, settings = scenario.model, scenario.moments
    show = tuple(scenario.show or model.headline or list(model.variables)[:9])
    if not (scenario.news or scenario.simulation or settings):
        settings = MomentSettings()
    path, simulation, warnings = None, None, []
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
        elif scenario.news:
            path = perfect_foresight(start, scenario.news, scenario.quarters)
            notes.append(f"Nonlinear path over {scenario.quarters} quarters; largest residual {path.residual:.0e}.")
            if path.terminal_gap > LARGEST_TERMINAL_GAP:
                warnings.append(
                    f"The economy is not at rest by quarter {scenario.quarters}: {path.terminal_gap:.0%} of its "
                    "largest distance from the final steady state remains. That distorts the path, most of all near "
                    "its end. Raise quarters."
                )
        table, title = _moments(solution, settings, (model.headline or show)[0]) if settings else (None, "")
        if scenario.simulation:
            draws = solution.simulate(scenario.simulation.quarters, scenario.simulation.seed)
            simulation = by_quarter(model, start.values + draws.to_numpy() * start.units)
            notes.append(f"The simulation is of the first-order solution, with seed {scenario.simulation.seed}.")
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
    )
