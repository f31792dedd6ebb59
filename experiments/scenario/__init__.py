"""Scenarios, from a TOML file or Python to the arrays that the solver takes. Nothing here solves anything."""

from experiments.scenario.economy import Economy
from experiments.scenario.expectations import Expectations, Past, validate
from experiments.scenario.lookup import builtin_scenarios
from experiments.scenario.news import News
from experiments.scenario.scenario import Scenario, load_scenario

__all__ = ["Economy", "Expectations", "News", "Past", "Scenario", "builtin_scenarios", "load_scenario", "validate"]
