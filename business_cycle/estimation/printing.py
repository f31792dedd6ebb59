"""Estimates as text for a terminal."""

from importlib import import_module

import pandas as pd

from business_cycle.estimation.diagnostics import Convergence, convergence
from business_cycle.estimation.result import Estimate
from business_cycle.estimation.seasonality import seasonality_warning
from business_cycle.printing import paragraphs, section
from business_cycle.registry import MODELS


def title(estimate: Estimate) -> str:
    return f"{estimate.specification.model.title}, estimated on {estimate.data.index[0]} to {estimate.data.index[-1]}"


def account(estimate: Estimate) -> list[str]:
    """What was done, in sentences."""
    chains, mode = estimate.chains, estimate.mode
    sampling, gaps = chains.sampling, int(estimate.data.isna().sum().sum())
    impossible = ", ".join(f"{count:,} {cause}" for cause, count in sorted(chains.impossible.items()))
    accepted = ", ".join(f"{rate:.1%}" for rate in chains.acceptance_rates)
    return [
        f"Parameters without a prior keep the model's values. {estimate.specification.model.label}",
        " ".join([*estimate.notes, f"Series: {', '.join(estimate.data.columns)}. Missing values: {gaps}."]),
        f"Log prior plus log likelihood at the mode: {mode.log_density:.2f}. The searches ended this far below the "
        f"best, in log density: {', '.join(f'{gap:.1f}' for gap in sorted(mode.peaks.max() - mode.peaks))}.",
        f"Chains: {sampling.chains}, each of {sampling.warmup:,} warm-up steps and {sampling.draws:,} draws, keeping "
        f"one in {sampling.thin}; seed {sampling.seed}."
        + (f" Accepted: {accepted}." if chains.done > sampling.warmup else ""),
        f"Of {sampling.chains * chains.done:,} proposals, rejected for want of a unique solution or a likelihood: "
        f"{impossible or 'none'}.",
    ]


def _missed_peak(estimate: Estimate) -> str:
    positions = estimate.chains.positions.reshape(-1, len(estimate.names))
    heights = estimate.chains.log_densities.ravel() - [estimate.posterior.prior.log_jacobian(at) for at in positions]
    excess = heights.max(initial=estimate.mode.log_density) - estimate.mode.log_density
    return f"A draw is {excess:.1f} above the mode in log density, so the search missed a peak." if excess > 0.1 else ""


def cautions(estimate: Estimate, checked: Convergence) -> list[str]:
    chains = estimate.chains
    unfinished = (
        f"UNFINISHED: each chain has taken {chains.done:,} of {chains.sampling.steps:,} steps. "
        "Continue with `olg cycle resume`."
    )
    found = [
        "" if chains.finished else unfinished,
        seasonality_warning(estimate.data),
        _missed_peak(estimate),
        "" if checked.converged else checked.verdict,
    ]
    return [text for text in found if text]


def posterior_table(estimate: Estimate, checked: Convergence) -> pd.DataFrame:
    """The summary and the diagnostics as text, with digits enough for a trend as well as an elasticity."""
    table = estimate.summary()
    for name in table.columns[1:]:
        table[name] = ["" if pd.isna(value) else f"{value:.{5 if abs(value) < 0.1 else 3}f}" for value in table[name]]
    if checked.table is not None:
        for name, values in checked.table.items():
            table[name] = [f"{value:.{3 if name == 'r_hat' else 0}f}" for value in values]
    return table.reset_index()


def paper_tables(estimate: Estimate) -> dict[str, pd.DataFrame]:
    """A model's package may offer `beside_paper`, which compares an estimate with the published one."""
    name = estimate.specification.model.name
    compare = getattr(import_module(MODELS[name]), "beside_paper", None) if name in MODELS else None
    return dict(compare(estimate)) if compare else {}


def estimate_text(estimate: Estimate, with_paper: bool = False) -> str:
    checked = convergence(estimate)
    closing = [checked.verdict] if checked.converged else []
    compared = paper_tables(estimate) if with_paper else {}
    if with_paper and not compared:
        closing.append(f"{estimate.specification.model.name} has no published estimate to compare with.")
    parts = [
        paragraphs([title(estimate), *account(estimate)]),
        section("Posterior", posterior_table(estimate, checked)),
        *(section(heading, table) for heading, table in compared.items()),
        paragraphs([*closing, *cautions(estimate, checked)]),
    ]
    return "\n\n".join(parts)
