"""Results in HDF5. docs/results.md describes the layout."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from olg.economy.parameters import PATH_NAMES, Parameters
from olg.results.result import Result
from olg.results.variables import AGGREGATES, GROUPS, INPUTS, PROFILES, Variable
from olg_support import __version__
from olg_support.arrays import Floats
from olg_support.errors import InputError
from olg_support.hdf5 import (
    add_attributes,
    add_series,
    group_name,
    read_frame,
    read_hdf5,
    text_array,
    write_frame,
    write_hdf5,
)
from olg_support.hdf5_packing import write_packed

FORMAT, FORMAT_VERSION = "olg-results", 1
_YEARS = ("first_year", "base_year", "last_year", "horizon")
_AXES = {
    "aggregates": ("year",),
    "inputs": ("year", "age"),
    "profiles": ("year", "adult_age"),
    "households": ("year", "adult_age", "entry_age"),
}
# What every file of format 1 holds. It may hold more, and is read by its own names, never by today's catalogue.
_REQUIRED = {
    "aggregates": """output output_growth output_per_head output_over_productivity gdp investment_to_gdp debt_to_gdp
        foreign_assets_to_gdp deficit_to_gdp primary_surplus_to_gdp current_account_to_gdp net_exports_to_gdp
        exports_to_gdp consumption_to_gdp government_consumption_to_gdp transfers_to_gdp pensions_to_gdp taxes_to_gdp
        capital_taxes_to_gdp capital_to_gdp labour_tax consumption_tax pension_factor fiscal_adjustment interest_rate
        population adults net_migration dependency_ratio pensioners_per_worker productivity hours mean_hours labour
        wage_rate mean_wage rental_rate terms_of_trade home_price investment_price capital_value dividend_value capital
        capital_loss investment consumption government_consumption exports transfers pensions dividends dividend_cost
        bequests debt_relief assets emigrants_assets debt foreign_assets walras_residual""",
    "inputs": """interest_rate productivity_growth depreciation product_markup labour_markup foreign_demand
        government_consumption transfers consumption_tax social_security_tax capital_tax labour_tax debt_target
        replacement_rate pension_factor retirement_age pension_window trend_indexation wage_indexation
        government_consumption_per_head transfers_per_head fertility mortality migration efficiency""",
    "profiles": "population consumption hours assets pension wage working",
    "households": "population consumption hours assets pension",
    "tables": "stages convergence",
}


def save_results(results: Iterable[Result] | Mapping[str, Result], path: str | Path, overwrite: bool = False) -> Path:
    """Store `results`, a list or dictionary of runs, in the HDF5 file `path`, and return that.

    The file appears only once it is whole, and only `overwrite` replaces one. The runs are consumed one at a time.

    >>> olg.load_results(olg.save_results(olg.run_all("spain-2024"), "spain.h5"))
    {'spain-2024': Result('spain-2024', 2024-2100)}
    """
    with write_hdf5(path, FORMAT, FORMAT_VERSION, overwrite) as file:
        runs = file.create_group("runs", track_order=True)
        runs.attrs["olg_version"] = __version__
        for result in results.values() if isinstance(results, Mapping) else results:
            if group_name(result.name) in runs:
                raise InputError(f'Two runs are called "{result.name}". A file holds each name once.')
            result.require_households()
            _write_run(runs.create_group(group_name(result.name), track_order=True), result)
            del result  # before the next is made
    return Path(path)


def load_results(path: str | Path, households: bool = True) -> dict[str, Result]:
    """Every `Result` in the HDF5 file `path` by name, parents first.

    With `households` False, the large arrays by age of entry are left out.
    """
    with read_hdf5(path, FORMAT, FORMAT_VERSION) as file:
        results = [_read_run(group, households) for group in file["runs"].values()]
    if not results:
        raise InputError(f"{path} holds no runs.")
    return {result.name: result for result in results}


def _write_run(group: h5py.Group, result: Result) -> None:
    group.attrs.update({"name": result.name, "parent": result.parent or ""})
    group.attrs.update({key: getattr(result, key) for key in _YEARS})
    group["scenario"], group["notes"] = result.scenario_text, result.notes
    group["warnings"] = text_array(result.warnings)
    group["year"] = result.first_year + np.arange(len(result.population))
    group["adult_age"] = result.adult_ages
    group["entry_age"] = result.adult_ages[: result.households["population"].shape[2]]
    absent = {(name, getattr(Parameters, name)) for name in result.defaulted}  # as in the file that it came from
    parameters = dict(item for item in asdict(result.parameters).items() if item not in absent)
    add_attributes(group.create_group("parameters", track_order=True).id, parameters)

    _write_array(group, "population", result.population, PROFILES["population"], "year, age")
    for name, arrays, catalogue in (
        ("aggregates", result.by_year, AGGREGATES),
        ("inputs", result.inputs, INPUTS),
        ("profiles", result.profiles, PROFILES),
        ("households", result.households, PROFILES),
    ):
        section = group.create_group(name, track_order=True)
        for key, values in arrays.items():
            variable = catalogue.get(key, Variable(key, "unknown"))  # one that came from another release's file
            _write_array(section, key, values, variable, ", ".join(_AXES[name][: values.ndim]))
    for key, values in result.groups.items():
        _write_array(group.require_group("groups"), key, values, *GROUPS.get(key, (Variable(key, "unknown"), "")))
    tables = group.create_group("tables", track_order=True)
    for name, table in result.tables.items():
        write_frame(tables, name, table)


def _write_array(group: h5py.Group, name: str, values: Floats, variable: Variable, axes: str) -> None:
    dataset = write_packed(group, name, values).id if values.ndim > 1 else add_series(group, name, values)
    add_attributes(dataset, {"long_name": variable.label, "units": variable.unit, "axes": axes})


def _require_whole(group: h5py.Group) -> None:
    """Raise ValueError, which the reader reports as damage, if a part is missing or does not fit the axes."""
    for section, names in _REQUIRED.items():
        if missing := sorted(set(names.split()) - group[section].keys()):
            raise ValueError(f"{group[section].name} lacks {missing[0]}")
    lengths = {name: len(group[name]) for name in ("year", "adult_age", "entry_age")}
    lengths["age"] = group["population"].shape[-1]
    for section, axes in _AXES.items():
        for dataset in group[section].values():
            if dataset.shape != tuple(lengths[axis] for axis in axes[: max(dataset.ndim, 1)]):
                raise ValueError(f"{dataset.name} does not fit its axes")


def _read_run(group: h5py.Group, households: bool) -> Result:
    def arrays(section: str) -> dict[str, Floats]:
        return {name: dataset[()] for name, dataset in group[section].items()}

    _require_whole(group)
    stored: dict[str, Any] = {name: np.asarray(value).item() for name, value in group["parameters"].attrs.items()}
    if unknown := stored.keys() - {entry.name for entry in fields(Parameters)}:
        raise InputError(f"{group.file.filename} has the parameter {min(unknown)}, which this olg lacks. Upgrade olg.")
    # A parameter or path that is newer than the file takes its default, which leaves the model as it was.
    parameters, inputs = Parameters(**stored), arrays("inputs")
    for name in PATH_NAMES:
        inputs.setdefault(name, np.full(len(group["year"]), getattr(parameters, name)))
    return Result(
        name=group.attrs["name"],
        parameters=parameters,
        first_year=int(group.attrs["first_year"]),
        base_year=int(group.attrs["base_year"]),
        last_year=int(group.attrs["last_year"]),
        horizon=int(group.attrs["horizon"]),
        by_year=arrays("aggregates"),
        inputs=inputs,
        population=group["population"][()],
        profiles=arrays("profiles"),
        households=arrays("households") if households else {},
        tables={name: read_frame(table) for name, table in group["tables"].items()},
        warnings=tuple(group["warnings"].asstr()[()]),
        parent=group.attrs["parent"] or None,
        notes=group["notes"].asstr()[()],
        scenario_text=group["scenario"].asstr()[()],
        defaulted=tuple(entry.name for entry in fields(Parameters) if entry.name not in stored),
        groups=arrays("groups") if households and "groups" in group else {},
    )
