"""Text and tables as HTML, for pages and notebooks. Every string given to it is escaped."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape

import pandas as pd

from olg_support.table_text import NUMBER, cell_texts

# Every rule is confined to the class, and no colour is fixed, so that a notebook keeps its own theme.
_CARD_STYLE = (
    ".olg-card p { max-width: 56em; margin: 0.4em 0; } "
    ".olg-card .caption { margin-top: 0.8em; font-weight: 600; } "
    ".olg-card .warning { padding: 0.2em 0.6em; border-left: 4px solid #c77700; } "
    ".olg-card .scroll { overflow-x: auto; } "
    ".olg-card table { margin: 0.4em 0; table-layout: auto; } "
    ".olg-card table th, .olg-card table td { padding: 0.2em 0.6em; text-align: left; } "
    ".olg-card table .number { text-align: right; white-space: nowrap; } "
    ".olg-card summary { display: list-item; cursor: pointer; }"
)


class Markup:
    """Collects paragraphs and tables in order."""

    def __init__(self, title: str) -> None:
        self.title = title
        self._parts: list[str] = []

    def paragraph(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def warning(self, text: str) -> None:
        self._parts.append(f'<p class="warning">{escape(text)}</p>')

    def listing(self, text: str) -> None:
        self._parts.append(f"<pre>{escape(text)}</pre>")

    @contextmanager
    def folded(self, summary: str) -> Iterator[None]:
        """What is added within the block is hidden until the reader opens it."""
        self._parts.append(f"<details><summary>{escape(summary)}</summary>")
        yield
        self._parts.append("</details>")

    def table(
        self, frame: pd.DataFrame, caption: str = "", decimals: int = 3, flagged: Sequence[bool] | None = None
    ) -> None:
        """Show the frame's columns, without its index. The `flagged` rows stand out."""
        headings, columns = [], []
        for name, values in frame.items():
            texts = cell_texts(values, f".{decimals}f")
            kind = ' class="number"' if all(NUMBER.fullmatch(text) for text in texts if text) else ""
            headings.append(f"<th{kind}>{escape(str(name))}</th>")
            columns.append([f"<td{kind}>{escape(text)}</td>" for text in texts])
        rows = [
            ('<tr class="flagged">' if flagged and flagged[row] else "<tr>") + "".join(cells) + "</tr>"
            for row, cells in enumerate(zip(*columns, strict=True))
        ]
        markup = f"<table><thead><tr>{''.join(headings)}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
        title = f'<p class="caption">{escape(caption)}</p>' if caption else ""
        self._parts.append(f'{title}<div class="scroll">{markup}</div>')


class Card(Markup):
    """What an object shows as the output of a notebook's cell."""

    def html(self) -> str:
        # The last two classes keep each version of MathJax from taking dollars in a name for a formula.
        return (
            f'<div class="olg-card tex2jax_ignore mathjax_ignore"><style>{_CARD_STYLE}</style>'
            f'<p class="caption">{escape(self.title)}</p>{"".join(self._parts)}</div>'
        )
