"""An estimate of MEDEA beside the paper's Tables 2, 6, 7 and 11."""

import pandas as pd

from business_cycle.engine.steady import steady_state
from business_cycle.estimation.history import counterfactual, decompose, period_means, within
from business_cycle.estimation.quarters import as_quarter
from business_cycle.estimation.result import DRAWS, Estimate
from business_cycle.medea.parameters import TABLE_2
from business_cycle.medea.priors import GROUPS
from business_cycle.medea.published import BASELINE, TABLE_6, TABLE_7, TABLE_7_COLUMNS, TABLE_11
from business_cycle.medea.replication import steady_figure
from olg_support.errors import InputError

POINTS_A_YEAR = 400


def slower_population(estimate: Estimate, start: str = "1997Q1", draws: int = DRAWS) -> pd.DataFrame:
    """The paper's counterfactual: from `start`, population growth is shifted so that its mean stays what it was."""
    later = within(estimate.data.index, start, None)
    if "gLobs" not in estimate.data or later.all():
        raise InputError(f"This counterfactual needs population growth (gLobs) observed before and after {start}.")
    growth = estimate.data["gLobs"]
    shift = growth[~later].mean() - growth[later].mean()
    return counterfactual(estimate, "e_L", series="gLobs", shift=shift, start=start, draws=draws)


def _table_2(estimate: Estimate) -> pd.DataFrame:
    ours = estimate.summary()
    rows = [
        [name, f"{row.mode:.3f}", f"{row.mean:.3f}", f"{row.sd:g}"]
        + [f"{ours.at[name, column]:.{4 if ours.at[name, 'mean'] < 0.1 else 3}f}" for column in ("mode", "mean", "sd")]
        for name, row in TABLE_2.items()
        if name in ours.index
    ]
    return pd.DataFrame(rows, columns=["parameter", "paper mode", "paper mean", "paper sd", "mode", "mean", "sd"])


def _table_6(estimate: Estimate) -> pd.DataFrame:
    """Growth rates say little about these ratios, so this is where an implausible estimate shows."""
    model, fixed = estimate.specification.model, estimate.specification.parameters
    published = TABLE_6 | {"px/pM": f"{BASELINE[-1]:.3f}"}
    rests = (
        steady_state(model, {**fixed, **{name: values[name] for name in estimate.specification.priors}})
        for values in estimate.spread_draws(DRAWS)
    )
    ratios = pd.DataFrame({formula: steady_figure(rest, formula) for formula in published} for rest in rests)
    quantiles = {label: ratios.quantile(level) for label, level in (("5%", 0.05), ("median", 0.5), ("95%", 0.95))}
    return pd.DataFrame({"figure": list(published), "published": published, **quantiles}, list(published))


def _table_7(estimate: Estimate) -> pd.DataFrame:
    ours = POINTS_A_YEAR * period_means(decompose(estimate, "gyobs"), list(TABLE_7))
    ours["other"] = ours.drop(columns=list(TABLE_7_COLUMNS)).sum(axis=1)
    rows = []
    for (period, computed), published in zip(ours.iterrows(), TABLE_7.values(), strict=True):
        rows.append([period, "published", *(f"{value:.2f}" for value in published), ""])
        rows.append([period, "ours", *(f"{computed[name]:.3f}" for name in (*TABLE_7_COLUMNS, "other"))])
    return pd.DataFrame(rows, columns=["period", "source", "GDP growth", *GROUPS, "initial state and other"])


def _table_11(estimate: Estimate) -> pd.DataFrame:
    change = POINTS_A_YEAR * period_means(slower_population(estimate).loc["gyobs"], list(TABLE_11))["mean"]
    published = [f"{value:.2f}" for value in TABLE_11.values()]
    return pd.DataFrame({"period": change.index, "published": published, "ours": change.to_numpy()})


def beside_paper(estimate: Estimate) -> dict[str, pd.DataFrame]:
    """Tables by title. Those of growth need the paper's sample, series and groups."""
    tables = {"Table 2: the posterior": _table_2(estimate), "Table 6: the steady state": _table_6(estimate)}
    quarters, series = estimate.data.index, set(estimate.data.columns)
    if quarters[0] <= as_quarter("1986Q1") and quarters[-1] >= as_quarter("2007Q4") and "gyobs" in series:
        if list(estimate.specification.groups) == list(GROUPS):
            tables["Table 7: sources of GDP growth, points a year"] = _table_7(estimate)
        if "gLobs" in series:
            tables["Table 11: change in GDP growth with slower population growth, points a year"] = _table_11(estimate)
    return tables
