"""An economy that is open on the page: its baseline, its controls, and the cases solved against it."""

from dataclasses import asdict
from typing import Any

import numpy as np

from experiments.explorer import pictures
from experiments.explorer.controls import Controls, Settings
from experiments.report.in_words import closure_in_words, headline, key_year
from experiments.running import unbelievable
from experiments.scenario import Scenario
from experiments.scenario.inputs import account_of_inputs
from experiments.solving import Runner
from experiments.units import when
from olg.check.measures import OF_GDP
from olg.results.recording import record_aggregates
from olg.results.result import Result
from olg.results.solution import Solution
from olg.results.welfare import welfare_tables
from olg.solver.gauss_seidel import SolverOptions
from olg_support.errors import SolveError


class Baseline:
    def __init__(self, scenario: Scenario, options: SolverOptions) -> None:
        self.scenario, self.runner = scenario, Runner(options)
        self.solution = self.runner.start_from(scenario)  # which keeps every stage, however long its chain of news
        self.result = self._recorded(self.solution, scenario)
        self.controls = Controls(scenario, self.result)
        self.description = {
            "label": scenario.economy.label,
            "notes": scenario.notes,
            "periods": self.result.parameters.textbook,
            "controls": [asdict(control) for control in self.controls.by_name.values()],
            "charts": pictures.charts(self.result),
            "tableYears": pictures.table_years(self.result),
            "keyYear": key_year(self.result),
            "baseline": self.case(self.controls.settings({})[0]),
        }

    def case(self, settings: Settings) -> dict[str, Any]:
        """Raises InputError or SolveError, with the reason why these settings give no picture."""
        scenario, year = self.controls.scenario(settings), int(settings["year"])
        solution, result, welfare = self.solution, self.result, None
        if scenario.news:
            solution = self.runner.solve(scenario)
            result = self._recorded(solution, scenario)
            welfare = welfare_tables(solution, self.solution, year, result.last_year, natives_only=True)["welfare"]
        whole = min(year + int(settings["phase_in"]), result.last_year)
        doubts = unbelievable(scenario.economy, self.runner.calibrate(scenario), solution)
        return pictures.picture(result, self.result, welfare) | {
            "settings": self.controls.changed(settings),
            "words": scenario.notes,
            "headline": headline(result, self.result if scenario.news else None, "the baseline"),
            "closure": closure_in_words(result),
            "warnings": [*result.warnings, *account_of_inputs(scenario)[1], *doubts],
            "inputs": self._inputs(result, whole),
        }

    def _inputs(self, result: Result, year: int) -> dict[str, str]:
        """Under each slider, the level that it leads to once the change is whole."""
        date, texts = f"In {when(result, year)}", {}
        for lever in self.controls.levers:
            old, new = (lever.level(it, year) for it in (self.result, result))
            texts[lever.slider.name] = f"{date}: {old}" if old == new else f"{date}: {new}, against {old}"
        return texts

    @staticmethod
    def _recorded(solution: Solution, scenario: Scenario) -> Result:
        """The full equilibrium check costs several solves, so it waits for a download."""
        result = record_aggregates(solution, scenario.name, scenario.economy.last_year)
        if not (error := np.abs(result.by_year["walras_residual"]).max()) <= OF_GDP.tolerance:
            raise SolveError(f'The path found for "{scenario.name}" breaks Walras\' law by {error:.1e} of GDP.')
        return result
