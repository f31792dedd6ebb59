"""Lists what a tree offers its users. Run it at each release, from that tree's root, to write the files beside it:

python path/to/survey.py COMMIT
"""

import argparse
import inspect
import json
import sys
import typing
from importlib import import_module
from pathlib import Path

import numpy as np

PACKAGES = (
    "olg", "calibration", "demography", "experiments", "experiments.batch", "experiments.report",
    "experiments.scenario", "business_cycle", "business_cycle.estimation", "business_cycle.medea",
)  # fmt: skip
# Named in the docs, and exported by no package.
DOCUMENTED = (
    "olg_support.errors:InputError", "olg_support.errors:SolveError", "olg.variables:AGGREGATES",
    "olg.variables:PROFILES", "olg.reference:variables_page", "experiments.scenario.reference:reference_page",
    "experiments.scenario.schema:NEWS_KEYS", "experiments.cli.main:console", "demography.extract:main",
    "business_cycle.registry:MODELS", "business_cycle.matching:FAMILY", "business_cycle.rems:FAMILY",
    "benchmarks.textbook:solve",
)  # fmt: skip
STORED = {
    "olg-results": "tests/olg/data/format-1.h5",
    "olg-sweep": "tests/experiments/batch/fixtures/sweep-1.h5",
    "olg-draws": "tests/experiments/batch/fixtures/draws-1.h5",
    "olg-decomposition": "tests/experiments/batch/fixtures/decomposition-1.h5",
    "olg-across": "tests/experiments/report/across-version-1.h5",
    "olg-cycle-run": "tests/business_cycle/fixtures/run_v1.h5",
    "olg-cycle-replication": "tests/business_cycle/fixtures/replication_v1.h5",
    "olg-cycle-estimate": "tests/business_cycle/estimation/estimate-v1.h5",
}
EVERY_TENTH_YEAR = slice(9, 151, 10)


def find(address):
    """The object at "module:name" or "module:Class.member". A field with no default gives its annotation."""
    module, _, path = address.partition(":")
    found = import_module(module)
    for name in path.split("."):
        fields = getattr(found, "__dataclass_fields__", {})
        found = getattr(found, name) if name not in fields else fields[name]
    return found


def arguments(function):
    """Positional ones in order, then "*" and the keywords. Those that may be left out end with "="."""
    if not callable(function):
        return ""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:
        return ""
    positional, keywords = [], []
    for it in parameters:
        if it.kind is it.VAR_KEYWORD:
            groups = filter(typing.is_typeddict, typing.get_args(it.annotation))
            keywords += [f"{name}=" for group in groups for name in group.__annotations__]
        else:
            optional = it.default is not it.empty or it.kind is it.VAR_POSITIONAL
            (keywords if it.kind is it.KEYWORD_ONLY else positional).append(it.name + "=" * optional)
    return " ".join([*positional, "*", *keywords])


def names():
    addresses = list(DOCUMENTED)
    for package in PACKAGES:
        for name in import_module(package).__all__:
            found = find(address := f"{package}:{name}")
            addresses.append(address)
            if inspect.isclass(found) or inspect.isfunction(found):
                addresses.append(f"{found.__module__}:{found.__name__}")
            if inspect.isclass(found):
                own = [kind for kind in found.__mro__ if kind.__module__.partition(".")[0] in PACKAGES]
                members = {*getattr(found, "__dataclass_fields__", ()), *(key for kind in own for key in vars(kind))}
                addresses += [f"{found.__module__}:{found.__name__}.{key}" for key in members if key[0] != "_"]
    return {address: arguments(find(address)) for address in sorted(addresses)}


def flags(parser=None, command="olg"):
    parser = parser or find("experiments.cli.main:build_parser")()
    found = {command: " ".join(flag for action in parser._actions for flag in action.option_strings)}
    for action in parser._actions:
        for name, inner in action.choices.items() if isinstance(action, argparse._SubParsersAction) else ():
            found |= flags(inner, f"{command} {name}")
    return found


def stored_tables(path):
    """Each table's rows and columns, and the sum of its numbers' sizes. The catalogue is not part of a file."""
    tables = find("experiments:export_tables")(path)
    return {
        name: [len(table), " | ".join(map(str, table)), float(table.select_dtypes("number").abs().sum().sum())]
        for name, table in tables.items()
        if (name, "olg/data" in str(path)) != ("variables", True)
    }


def scenario_keys():
    """The first cell of each row of the reference page, under its heading."""
    keys, heading = {}, ""
    for line in Path("docs/scenario-reference.md").read_text(encoding="utf-8").splitlines():
        heading = line.strip("# `") if line.startswith("#") else heading
        if line.startswith("| `") and heading != "Limits":
            keys[heading] = f"{keys.get(heading, '')} {line.split('`')[1]}".strip()
    return keys


if __name__ == "__main__":
    sys.path.insert(0, "")
    from experiments import Runner, builtin_scenarios, load_scenario

    out = Path(__file__).with_name(sys.argv[1])
    offered = {"names": names(), "flags": flags(), "keys": scenario_keys()}
    offered["files"] = {name: stored_tables(path) for name, path in STORED.items()}
    runs = {name: Runner().solve(load_scenario(name)).aggregates for name in builtin_scenarios()}
    offered["aggregates"] = " ".join(runs["baseline"])
    out.with_suffix(".json").write_text(json.dumps(offered, indent=1) + "\n")
    np.savez_compressed(out, **{name: np.array([*run.values()])[:, EVERY_TENTH_YEAR] for name, run in runs.items()})
