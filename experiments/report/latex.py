"""Tables typeset for a paper: rounded, headed in words, and cut into blocks that fit the width of a page."""

from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from experiments.report.units import decimals_for
from olg_support.table_output import latex_text

KEY_COLUMNS = ("run", "year", "quarter", "age", "birth_year", "entry_age", "variable", "model", "experiment")

# In characters of \small type. An article's text is about 72 wide, and the gap between columns takes 2.
_LINE, _GAP, _WIDEST_TEXT = 72, 2, 24


def number_cells(values: pd.Series, decimals: int | None = None) -> list[str]:
    if values.dtype.kind in "iu":
        return [str(value) for value in values]
    tiny = decimals is None and 0 < values.abs().max() < 1e-5
    style = "z.1e" if tiny else f"z.{decimals_for(values) if decimals is None else decimals}f"
    return ["" if pd.isna(value) else format(value, style) for value in values]


def typeset(tables: Mapping[str, pd.DataFrame], keys: Iterable[str] = KEY_COLUMNS) -> str:
    """A captioned `longtable` for each frame. A wide one becomes several, which repeat the `keys` columns."""
    lines = [r"% Needs \usepackage{booktabs,longtable,array}"]
    for caption, frame in tables.items():
        columns = {name: _Column(str(name), values, frame.attrs.get("decimals")) for name, values in frame.items()}
        repeated = [column for name, column in columns.items() if name in keys]
        for number, block in enumerate(_blocks(list(columns.values()), repeated)):
            lines += _longtable(caption + (" (continued)" if number else ""), block)
    return "\n".join([*lines, ""])


class _Column:
    def __init__(self, name: str, values: pd.Series, decimals: int | None) -> None:
        is_number = values.dtype.kind in "fiu"
        cells = number_cells(values, decimals) if is_number else ["" if pd.isna(it) else str(it) for it in values]
        words = name.replace("_", " ")
        longest = max(map(len, cells), default=0)
        self.width = min(max([longest, *map(len, words.split())]), _WIDEST_TEXT)
        self.heading = latex_text(words)
        self.cells = [f"${cell}$" if is_number and cell and "e" not in cell else latex_text(cell) for cell in cells]
        self.specification = "r" if is_number else "l"
        if max(longest, len(words)) > self.width:
            side = "raggedleft" if is_number else "raggedright"
            self.specification = rf">{{\{side}\arraybackslash}}p{{{0.52 * self.width:.1f}em}}"


def _blocks(columns: list[_Column], repeated: list[_Column]) -> Iterator[list[_Column]]:
    block = list(repeated)
    for column in (column for column in columns if column not in repeated):
        if len(block) > len(repeated) and sum(it.width + _GAP for it in [*block, column]) > _LINE:
            yield sorted(block, key=columns.index)
            block = list(repeated)
        block.append(column)
    yield sorted(block, key=columns.index)


def _longtable(caption: str, columns: list[_Column]) -> list[str]:
    def row(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    head = [r"\toprule", row(column.heading for column in columns), r"\midrule"]
    return [
        r"\begingroup\small\setlength{\tabcolsep}{4pt}",
        rf"\begin{{longtable}}{{{''.join(column.specification for column in columns)}}}",
        rf"\caption{{{latex_text(caption)}}} \\",
        *head,
        r"\endfirsthead",
        *head,
        r"\endhead",
        *map(row, zip(*(column.cells for column in columns), strict=True)),
        r"\bottomrule",
        r"\end{longtable}",
        r"\endgroup",
    ]
