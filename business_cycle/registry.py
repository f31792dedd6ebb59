"""The built-in models. To add one, write a module that defines `FAMILY` and give it a line in MODELS."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module

import pandas as pd

from business_cycle.engine.model import Model, Variable
from olg_support.errors import InputError, suggestion

MODELS = {
    "matching": "business_cycle.matching",
    "rems": "business_cycle.rems",
    "medea": "business_cycle.medea",
}


@dataclass(frozen=True, eq=False)
class Replication:
    """Published against computed figures.

    `tables` maps a title to a frame that is shown without its index: floats to three decimals, text as it is, so give
    published figures as text. `remarks` maps a table's title to a sentence shown under it. `responses` maps a title
    to deviations (fractions, indexed by quarter, a column a panel) for each line of a figure, by the line's label.
    `panels` may give those columns their titles and units.
    """

    title: str
    notes: Sequence[str]
    tables: Mapping[str, pd.DataFrame]
    remarks: Mapping[str, str] = field(default_factory=dict)
    responses: Mapping[str, Mapping[str, pd.DataFrame]] = field(default_factory=dict)
    panels: Mapping[str, Variable] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Family:
    """A paper's model in all its variants, of which the first is the default."""

    description: str
    variants: Mapping[str, Model]
    replicate: Callable[[], Replication]


def family(name: str) -> Family:
    if name.lower() not in MODELS:
        raise InputError(f'There is no quarterly model "{name}". {suggestion(name, MODELS)}')
    return import_module(MODELS[name.lower()]).FAMILY


def load_model(name: str, variant: str | None = None) -> Model:
    """The built-in model "matching", "rems" or "medea", in its default variant unless another is named.

    `olg cycle list` shows the variants. Pass the model to `solve`, `steady_state` or `Scenario`.
    """
    variants = family(name).variants
    for key, model in variants.items():
        if variant is None or key.lower() == variant.lower():
            return model
    raise InputError(f'{name} has no variant "{variant}". Choose from: {", ".join(variants)}.')


def replicate(name: str) -> Replication:
    """Compute the figures that the model's paper publishes, and set them beside the paper's."""
    return family(name).replicate()
