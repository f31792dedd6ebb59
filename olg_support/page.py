"""A self-contained HTML page of headings, text, tables and figures. Every string given to it is escaped."""

import base64
import io
import re
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from olg_support.errors import InputError
from olg_support.output import require_free, write_bytes

FIGURE_FORMATS = ("png", "svg", "pdf")


def plot_text(text: str) -> str:
    """Users' text for a matplotlib label: dollars would start a formula, and a legend hides a leading underscore."""
    text = text.replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def figure_bytes(figure: Figure, image_format: str) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format=image_format, dpi=150)
    return image.getvalue()


class Page:
    """Collects a report's parts in order."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.figures: dict[str, Figure] = {}
        self._parts: list[str] = []
        self._contents: list[str] = []

    def heading(self, text: str, level: int = 2) -> None:
        anchor = f"part-{len(self._parts)}"
        self._parts.append(f'<h{level} id="{anchor}">{escape(text)}</h{level}>')
        if level == 2:
            self._contents.append(f'<li><a href="#{anchor}">{escape(text)}</a></li>')

    def paragraph(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def warning(self, text: str) -> None:
        self._parts.append(f'<p class="warning">{escape(text)}</p>')

    def listing(self, text: str) -> None:
        self._parts.append(f"<pre>{escape(text)}</pre>")

    def table(self, frame: pd.DataFrame, caption: str = "", decimals: int = 3) -> None:
        """Show the frame's columns, without its index."""
        markup = frame.to_html(index=False, border=0, na_rep="", float_format=f"{{:.{decimals}f}}".format)
        markup = re.sub(r"<td>(?=[-+]?[\d.,]+(?:e[-+]?\d+)?%?</td>)", '<td class="number">', markup)
        title = f'<p class="caption">{escape(caption)}</p>' if caption else ""
        self._parts.append(f'{title}<div class="scroll">{markup}</div>')

    def figure(self, name: str, figure: Figure, caption: str) -> None:
        """Embed `figure`. `name` becomes its file name when the figures are saved."""
        stem = re.sub(r"[^\w-]+", "-", name).strip("-")[:80] or "figure"
        self.figures[stem if stem not in self.figures else f"{stem}-{len(self.figures)}"] = figure
        source = "data:image/svg+xml;base64," + base64.b64encode(figure_bytes(figure, "svg")).decode()
        image = f'<div class="scroll"><img src="{source}" alt="{escape(caption)}"></div>'
        self._parts.append(f"<figure>{image}<figcaption>{escape(caption)}</figcaption></figure>")

    def html(self) -> str:
        style = files("olg_support").joinpath("page.css").read_text(encoding="utf-8")
        contents = f"<nav><ul>{''.join(self._contents)}</ul></nav>" if len(self._contents) > 2 else ""
        head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        body = "\n".join([f"<h1>{escape(self.title)}</h1>", contents, *self._parts])
        return (
            f'<!DOCTYPE html>\n<html lang="en"><head>{head}<title>{escape(self.title)}</title>'
            f"<style>{style}</style></head>\n<body><main>{body}</main></body></html>\n"
        )

    def write(self, path: str | Path, overwrite: bool = False) -> Path:
        return write_bytes(path, self.html().encode(), overwrite)

    def save_figures(
        self, folder: str | Path, formats: Sequence[str] = ("png",), overwrite: bool = False
    ) -> list[Path]:
        for image_format in formats:
            if image_format not in FIGURE_FORMATS:
                raise InputError(f'Figures cannot be saved as "{image_format}". Use {", ".join(FIGURE_FORMATS)}.')
        wanted = [
            (require_free(Path(folder) / f"{name}.{image_format}", overwrite), figure, image_format)
            for name, figure in self.figures.items()
            for image_format in formats
        ]
        return [write_bytes(path, figure_bytes(figure, kind), overwrite) for path, figure, kind in wanted]
