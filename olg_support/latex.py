"""Tables in LaTeX, cut into blocks that fit the width of a page. Users' text stays text."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import takewhile

import pandas as pd

from olg_support.table_text import cell_texts, fitting_format

_ESCAPES = str.maketrans(
    {letter: "\\" + letter for letter in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}"}
    | {chr(control): " " for control in range(32)}
)

# In characters of \small type. An article's text is about 72 wide, and the gap between columns takes 2.
_LINE, _GAP, _WIDEST_TEXT, _NARROWEST_TEXT = 72, 2, 24, 12
_ROWS_IN_A_FLOAT = 30


def typeset(tables: Mapping[str, pd.DataFrame], keys: Collection[str] = (), as_data: bool = False) -> str:
    """A captioned table for each frame. A wide one becomes several, which repeat its `keys` and its leading text.

    Numbers are rounded for print, to `frame.attrs["decimals"]` if that is set, and headings are words. `as_data`
    keeps six significant digits and the columns' own names instead.
    """
    lines = [r"% Needs \usepackage{booktabs,longtable,array}"]
    for caption, frame in tables.items():
        columns = {name: _Column(values, frame.attrs.get("decimals"), as_data) for name, values in frame.items()}
        leading = [name for name, _ in takewhile(lambda column: column[1].kind != "f", frame.dtypes.items())]
        naming = {*keys, *(leading if len(leading) < len(columns) else leading[:1])}
        repeated = [column for name, column in columns.items() if name in naming]
        for number, block in enumerate(_blocks(list(columns.values()), repeated)):
            lines += _table(caption + (" (continued)" if number else ""), block)
    return "\n".join([*lines, ""])


class _Column:
    def __init__(self, values: pd.Series, decimals: int | None, as_data: bool) -> None:
        is_number = values.dtype.kind in "fiu"
        if as_data or not is_number:
            cells = cell_texts(values, ".6g")
        else:
            cells = cell_texts(values, fitting_format(values) if decimals is None else f".{decimals}f")
        words = str(values.name) if as_data else str(values.name).replace("_", " ")
        longest = max(map(len, cells), default=0)
        self.width = min(max([longest, *map(len, words.split())]), _WIDEST_TEXT)
        self.heading = words.translate(_ESCAPES)
        self.cells = [
            f"${cell}$" if is_number and cell and "e" not in cell else cell.translate(_ESCAPES) for cell in cells
        ]
        self.is_number, self._unwrapped = is_number, max(longest, len(words))

    def specification(self, text_width: int) -> str:
        width = self.width if self.is_number else min(self.width, text_width)
        if self._unwrapped <= width:
            return "r" if self.is_number else "l"
        side = "raggedleft" if self.is_number else "raggedright"
        return rf">{{\{side}\arraybackslash}}p{{{0.52 * width:.1f}em}}"

    def breakable_cells(self, text_width: int) -> list[str]:
        """LaTeX would let a long name such as freeze.government_consumption run into the next column."""

        def breakable(word: re.Match[str]) -> str:
            return re.sub(r"(\\_|\.)(?=\w)", r"\1\\allowbreak{}", word[0])

        long_word = re.compile(rf"\S{{{text_width + 1},}}")
        return self.cells if self.is_number else [long_word.sub(breakable, cell) for cell in self.cells]


def _text_width(columns: list[_Column]) -> int:
    """The width at which text must wrap for the columns to fit a line."""

    def fits(limit: int) -> bool:
        return sum(_GAP + (it.width if it.is_number else min(it.width, limit)) for it in columns) <= _LINE

    return next(filter(fits, range(_WIDEST_TEXT, _NARROWEST_TEXT, -1)), _NARROWEST_TEXT)


def _blocks(columns: list[_Column], repeated: list[_Column]) -> Iterator[list[_Column]]:
    block = list(repeated)
    for column in (column for column in columns if column not in repeated):
        if len(block) > len(repeated) and sum(it.width + _GAP for it in [*block, column]) > _LINE:
            yield sorted(block, key=columns.index)
            block = list(repeated)
        block.append(column)
    yield sorted(block, key=columns.index)


def _table(caption: str, columns: list[_Column]) -> list[str]:
    """A float, or a `longtable` if it may not fit on one page."""

    def row(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    quoted = re.sub(r'"([^"]*)"', r"``\1''", caption.translate(_ESCAPES))
    title, width = rf"\caption{{{quoted}}}", _text_width(columns)
    layout = "{" + "".join(column.specification(width) for column in columns) + "}"
    style = r"\small\setlength{\tabcolsep}{4pt}"
    head = [r"\toprule", row(column.heading for column in columns), r"\midrule"]
    body = [*map(row, zip(*(column.breakable_cells(width) for column in columns), strict=True)), r"\bottomrule"]
    if max(sum(1 + len(cell) // (width + 3) for cell in it.cells) for it in columns) <= _ROWS_IN_A_FLOAT:
        opening = [r"\begin{table}[htbp]\centering" + style, title + r"\smallskip", r"\begin{tabular}" + layout]
        return [*opening, *head, *body, r"\end{tabular}", r"\end{table}"]
    opening = [r"\begingroup" + style, r"\begin{longtable}" + layout, title + r" \\"]
    return [*opening, *head, r"\endfirsthead", *head, r"\endhead", *body, r"\end{longtable}", r"\endgroup"]
