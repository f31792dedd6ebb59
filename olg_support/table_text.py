"""Tables as text for people to read: the cells of any printed table, and whole tables for a terminal."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from tabulate import tabulate

if TYPE_CHECKING:
    import pandas as pd

NUMBER = re.compile(r"[-+]?[\d.,]+(?:e[-+]?\d+)?%?")


def decimals_for(values: "pd.Series | pd.DataFrame") -> int:
    """Two decimals, or more for small numbers, so that the largest keeps three digits."""
    sizes = np.abs(values.to_numpy(dtype=float))
    largest = sizes[np.isfinite(sizes)].max(initial=0.0)
    return 2 if largest < 1e-9 else int(np.clip(2 - np.floor(np.log10(largest)), 2, 6))


def fitting_format(values: "pd.Series") -> str:
    return ".1e" if 0 < values.abs().max() < 1e-5 else f".{decimals_for(values)}f"


def cell_texts(values: "pd.Series", number_format: str) -> list[str]:
    """Floats are rounded, never to a negative zero. A missing value is blank, and anything else stays as it is."""
    return [
        "" if missing else format(value, "z" + number_format) if isinstance(value, float) else str(value)
        for value, missing in zip(values.tolist(), values.isna(), strict=True)
    ]


def aligned(rows: Iterable[Sequence[str]], sides: Sequence[str] = ()) -> str:
    # tabulate would otherwise read a run named "007" or "1e5" as a number, and print it as one.
    return tabulate(rows, tablefmt="plain", colalign=sides, disable_numparse=True)


def table_text(frame: "pd.DataFrame", number_format: str, ruled: bool = False) -> str:
    """Numbers align right, also where they are held as text among words. `ruled` draws a line under the headings."""
    columns, sides = [], []
    for position, (name, values) in enumerate(frame.items()):
        cells = cell_texts(values, number_format)
        has_numbers = position > 0 and 3 * sum(bool(NUMBER.fullmatch(cell)) for cell in cells) >= len(cells)
        sides.append("right" if values.dtype.kind in "fiu" or has_numbers else "left")
        # Headings go in as a row, since tabulate pads its own, and wide tables would then wrap sooner.
        rule = ["-" * max(map(len, [str(name), *cells]))] if ruled else []
        columns.append([str(name), *rule, *cells])
    return aligned(zip(*columns, strict=True), sides)


def titled_table(frame: "pd.DataFrame", title: str, number_format: str) -> str:
    return title + "\n" + textwrap.indent(table_text(frame, number_format), "  ")
