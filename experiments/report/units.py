"""The names that `experiments.batch` takes from here."""

from experiments.units import label_and_unit, shown
from olg_support.table_text import decimals_for

__all__ = ["decimals_for", "label_and_unit", "shown"]
