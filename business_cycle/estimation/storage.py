"""The HDF5 file of an estimate. A finished estimate is a checkpoint with the group `findings` added."""

import json
from collections import Counter
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd

from business_cycle.engine.model import Model
from business_cycle.estimation.chains import Chains, Sampling
from business_cycle.estimation.findings import FINDINGS, Tables
from business_cycle.estimation.metropolis import Proposal, Walker
from business_cycle.estimation.mode import Mode
from business_cycle.estimation.posterior import Posterior
from business_cycle.estimation.result import Estimate
from business_cycle.estimation.specification_file import from_document, to_document
from business_cycle.registry import MODELS, family, load_model
from olg_support.errors import InputError, OlgError, located
from olg_support.hdf5 import group_name, read_frame, read_hdf5, write_frame, write_hdf5

FORMAT, VERSION = "olg-cycle-estimate", 1


def _is_built_in(model: Model) -> bool:
    own = family(model.name).variants.get(model.variant) if model.name in MODELS else None
    return own is not None and own.text == model.text


def _read_fields(group: h5py.Group) -> dict[str, Any]:
    return {key: dataset[()] for key, dataset in group.items()}


def _write_tables(group: h5py.Group, tables: Tables) -> None:
    for title, table in tables.items():
        stored = group.create_group(group_name(title))
        stored.attrs["title"] = title
        write_frame(stored, "index", table.index.to_frame())
        write_frame(stored, "columns", table)


def _read_table(stored: h5py.Group) -> pd.DataFrame:
    index = read_frame(stored["index"])
    if "quarter" in index and not pd.api.types.is_numeric_dtype(index["quarter"]):
        index["quarter"] = pd.PeriodIndex(index["quarter"], freq="Q")
    return read_frame(stored["columns"]).set_index([index[name] for name in index])


def _write_findings(group: h5py.Group, estimate: Estimate) -> None:
    for name, compute in FINDINGS.items():
        with suppress(OlgError):  # The draws are worth keeping without it, and a report will give the reason.
            tables = compute(estimate)
            _write_tables(group.create_group(name, track_order=True), tables)


def save_estimate(estimate: Estimate, path: str | Path, overwrite: bool = False, *, findings: bool = True) -> Path:
    """With `findings`, a finished estimate of a built-in model also computes and stores what its report shows."""
    chains = estimate.chains
    with write_hdf5(path, FORMAT, VERSION, overwrite) as file:
        file["specification"] = json.dumps(to_document(estimate.specification))
        file["notes"] = json.dumps(estimate.notes)
        file.attrs["built_in_model"] = _is_built_in(estimate.specification.model)
        file["data"] = estimate.data.to_numpy()
        file["data"].attrs.update(first_quarter=str(estimate.data.index[0]), series=list(estimate.data.columns))
        # For other programs. olg itself reads the positions, which it needs to the last bit.
        file["draws"] = estimate.values
        file["draws"].attrs["parameters"] = list(estimate.names)
        file.create_group("mode").update(asdict(estimate.mode))
        file.create_group("proposal").update(asdict(chains.proposal))
        state = {
            "positions": chains.positions,
            "log_densities": chains.log_densities,
            "accepted": chains.accepted,
            "last_positions": np.array([walker.position for walker in chains.walkers]),
            "last_log_densities": np.array([walker.log_density for walker in chains.walkers]),
            "random_states": json.dumps([walker.random_state for walker in chains.walkers]),
            "impossible": json.dumps(chains.impossible),
        }
        file.create_group("chains").update(state)
        file["chains"].attrs.update(asdict(chains.sampling), done=chains.done)
        if findings and chains.finished and file.attrs["built_in_model"]:
            _write_findings(file.create_group("findings"), estimate)
    return Path(path)


def _read_chains(file: h5py.File) -> Chains:
    state = _read_fields(file["chains"])
    counts = {name: int(value) for name, value in file["chains"].attrs.items()}
    done = counts.pop("done")
    lasts = state["last_positions"], state["last_log_densities"].tolist(), json.loads(state["random_states"])
    return Chains(
        Sampling(**counts),
        done,
        Proposal(**_read_fields(file["proposal"])),
        tuple(Walker(*last) for last in zip(*lasts, strict=True)),
        state["positions"],
        state["log_densities"],
        state["accepted"],
        Counter(json.loads(state["impossible"])),
    )


def load_estimate(path: str | Path, model: Model | None = None) -> Estimate:
    """An estimate of a model that is not built in needs that `model` again, because files hold no code."""
    with read_hdf5(path, FORMAT, VERSION) as file, located(str(path)):
        document = json.loads(file["specification"][()])
        if model is None and not file.attrs["built_in_model"]:
            raise InputError(
                f'"{document["model"]}" is not a built-in model. Open the file in Python, with '
                "load_estimate(path, model=...)."
            )
        specification = from_document(document, model or load_model(document["model"], document["variant"]))
        stored = file["data"]
        quarters = pd.period_range(stored.attrs["first_quarter"], periods=len(stored), freq="Q")
        data = pd.DataFrame(stored[()], index=quarters, columns=list(stored.attrs["series"]))
        mode, notes = Mode(**_read_fields(file["mode"])), tuple(json.loads(file["notes"][()]))
        return Estimate(Posterior(specification, data), mode, _read_chains(file), notes)


def lacks_findings(path: str | Path) -> bool:
    with read_hdf5(path, FORMAT, VERSION) as file:
        return file.attrs["built_in_model"] and "findings" not in file


def load_findings(path: str | Path, estimate: Estimate, name: str) -> Tables:
    """One of FINDINGS. A checkpoint, or an older file, lacks them and is brought up to date in memory."""
    with read_hdf5(path, FORMAT, VERSION) as file:
        if f"findings/{name}" in file:
            return {stored.attrs["title"]: _read_table(stored) for stored in file["findings"][name].values()}
    return FINDINGS[name](estimate) if estimate.chains.log_densities.size else {}
