"""What the page can ask for. A question is the query of its address, and names no file."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from experiments.explorer.baseline import Baseline
from experiments.explorer.controls import Settings
from experiments.report import export_tables, report_page
from experiments.running import result_of
from experiments.scenario import Scenario, builtin_scenarios, files, load_scenario, lookup
from olg.results.result import Result
from olg.solver.gauss_seidel import SolverOptions
from olg_support.errors import InputError, OlgError
from olg_support.table_output import to_csv
from olg_support.text_input import parse_toml
from olg_support.validation import shown

Answer = dict[str, Any]

_ECONOMIES_KEPT = 3
_MOST_PINS = 4


class Explorer:
    """Offers the built-in scenarios and `source`. It is for one thread only."""

    def __init__(self, source: str, on_sweep: Callable[[float], None] | None = None) -> None:
        self._first, self._options = load_scenario(source), SolverOptions(on_sweep=on_sweep)
        built_in = builtin_scenarios()
        self._file = None if source in built_in else lookup.existing(Path(source), source).resolve()
        others = {name: name in lookup.ECONOMIES for name in sorted(built_in) if name != self._first.name}
        self.economies = {
            "Opened with": [self._first.name],
            "Today's economies": [name for name, is_today in others.items() if is_today],
            "Other built-in scenarios": [name for name, is_today in others.items() if not is_today],
        }
        self._baseline = lru_cache(_ECONOMIES_KEPT)(self._open)

    def _open(self, name: str) -> Baseline:
        return Baseline(self._first if name == self._first.name else load_scenario(name), self._options)

    def _read(self, query: str) -> tuple[str, Baseline, Settings, list[str]]:
        asked = {name: text for name, text in parse_qsl(query) if name not in ("pin", "show", "view")}
        name = asked.pop("economy", self._first.name)
        if not any(name in names for names in self.economies.values()):
            raise InputError(f"There is no economy {shown(name)} here. Choose one from the list.")
        baseline = self._baseline(name)
        return name, baseline, *baseline.controls.settings(asked)

    def case(self, query: str) -> Answer:
        """The economy with its baseline, and either the case or the problem with it."""
        name, baseline, settings, remarks = self._read(query)
        answer = {"economy": {"name": name, **baseline.description}, "remarks": remarks}
        answer["settings"] = baseline.controls.changed(settings)
        try:
            return answer | {"case": baseline.case(settings)}
        except OlgError as error:
            return answer | {"problem": str(error)}

    def scenario(self, query: str) -> Answer:
        name, baseline, settings, _ = self._read(query)
        scenario = baseline.controls.scenario(settings)
        document = parse_toml(scenario.text, Path(scenario.name))
        if self._file and name == self._first.name:
            document["extends"] = self._file.as_posix()  # a browser saves it in a folder of its own choosing
        return _download(scenario, ".toml", files.as_toml(document))

    def table(self, query: str) -> Answer:
        scenario, results, _ = self._checked_runs(query)
        return _download(scenario, ".csv", to_csv(export_tables(results)["aggregates"]))

    def report(self, query: str) -> Answer:
        scenario, results, cases = self._checked_runs(query)
        return _download(scenario, ".html", report_page(results, cases).html())

    def _checked_runs(self, query: str) -> tuple[Scenario, dict[str, Result], list[str]]:
        """The case's scenario, the runs of the case, the pins and their baselines, and the names to report."""
        pins = [text for name, text in parse_qsl(query) if name == "pin"][:_MOST_PINS]
        scenarios, results, cases = [], dict[str, Result](), []
        for position, asked in enumerate([query, *pins]):
            _, baseline, settings, _ = self._read(asked)
            scenarios.append(baseline.controls.scenario(settings, f"pin-{position}" if position else "explored"))
            case = scenarios[-1] if scenarios[-1].news else baseline.scenario
            for scenario in (baseline.scenario, case):
                if scenario.name not in results:
                    results[scenario.name] = result_of(scenario, baseline.runner)
            cases.append(case.name)
        return scenarios[0], results, cases


def _download(scenario: Scenario, suffix: str, text: str) -> Answer:
    return {"file": scenario.name + suffix, "text": text}  # the browser makes the name fit for a file
