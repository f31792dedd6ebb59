"""An estimate: the posterior, its mode and the chains so far, with summaries over its draws."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from business_cycle.estimation.chains import Chains
from business_cycle.estimation.mode import Mode
from business_cycle.estimation.posterior import Posterior
from business_cycle.estimation.specification import Specification
from olg_support.arrays import Floats
from olg_support.errors import InputError
from olg_support.validation import whole

DRAWS, LEVEL = 500, 0.9


@dataclass(frozen=True, eq=False)
class Estimate:
    """`notes` say where the data came from and what was done to them."""

    posterior: Posterior
    mode: Mode
    chains: Chains
    notes: tuple[str, ...] = ()

    @property
    def specification(self) -> Specification:
        return self.posterior.specification

    @property
    def data(self) -> pd.DataFrame:
        return self.posterior.data

    @property
    def names(self) -> tuple[str, ...]:
        return self.posterior.prior.names

    @property
    def values(self) -> Floats:
        """Chain x kept draw x parameter."""
        return self.posterior.prior.values_at(self.chains.positions)

    @property
    def draws(self) -> pd.DataFrame:
        """The kept draws, indexed by chain and draw, both counted from 1."""
        chains, kept, size = self.chains.positions.shape
        index = pd.MultiIndex.from_product([range(1, chains + 1), range(1, kept + 1)], names=["chain", "draw"])
        return pd.DataFrame(self.values.reshape(-1, size), index=index, columns=list(self.names))

    def summary(self) -> pd.DataFrame:
        """By parameter: its prior, the mode, and the posterior's mean, standard deviation and quantiles."""
        draws = self.draws
        table = {
            "prior": [str(prior) for prior in self.posterior.prior.priors],
            "mode": self.mode.values,
            "mean": draws.mean(),
            "sd": draws.std(),
            **{label: draws.quantile(level) for label, level in (("5%", 0.05), ("median", 0.5), ("95%", 0.95))},
        }
        return pd.DataFrame(table, index=pd.Index(self.names, name="parameter"))

    def spread_draws(self, count: int) -> Iterator[dict[str, float]]:
        """Up to `count` draws, evenly spaced over all chains."""
        values = self.values.reshape(-1, len(self.names))
        count = whole(count, "draws", 1)
        if not len(values):
            raise InputError("The chains have kept no draw yet. Finish them with `olg cycle resume`.")
        for row in np.linspace(0, len(values) - 1, min(count, len(values))).round().astype(int):
            yield self.posterior.named(values[row])


def bands(paths: Floats, quarters: pd.Index, series: Sequence[str], level: float) -> pd.DataFrame:
    """From draw x quarter x series: the mean, the median and the central `level` interval, by series and quarter."""
    if not 0 < level < 1:
        raise InputError(f"level is {level:g}, but is a probability between 0 and 1, such as 0.9.")
    lower, median, upper = np.quantile(paths, [(1 - level) / 2, 0.5, (1 + level) / 2], axis=0)
    columns = {"mean": paths.mean(axis=0), "lower": lower, "median": median, "upper": upper}
    index = pd.MultiIndex.from_product([series, quarters], names=["series", "quarter"])
    return pd.DataFrame({name: values.T.ravel() for name, values in columns.items()}, index)
