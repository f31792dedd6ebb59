"""The units in which people read a batch."""

from experiments.batch.storage import Batch
from experiments.report.economy import base_year
from experiments.units import Rebased, rebased
from olg.results.variables import Variable


def readable_labels(batch: Batch) -> dict[str, Variable]:
    """Its variables, with goods as an index of the scenario as it stands in its base year."""
    year = min(max(base_year(batch.scenarios["text"]), batch.years[0]), batch.years[-1])
    base, date = batch.reference.loc[year].to_dict(), str(year) if year else "period 0"
    return {name: it if isinstance(it, Rebased) else rebased(name, it, base, date) for name, it in batch.labels.items()}
