"""A self-contained HTML page of headings, text, tables and figures. Every string given to it is escaped."""

import base64
import io
import re
import textwrap
import warnings
from collections.abc import Sequence
from functools import partial
from html import escape
from importlib.resources import files
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from olg_support.errors import InputError
from olg_support.formats import FIGURE_SUFFIXES, in_words
from olg_support.markup import Markup
from olg_support.output import require_free, write_bytes

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")

# Left, top, width and height, in inches from the figure's top left corner.
Box = tuple[float, float, float, float]


def plot_text(text: str) -> str:
    """Users' text for a matplotlib label: dollars would start a formula, and a legend hides a leading underscore."""
    text = text.replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def wrapped(text: str, width: float, lines: int = 3) -> str:
    """`plot_text` on a few lines of `width` characters."""
    return "\n".join(map(plot_text, textwrap.wrap(text, int(width), max_lines=lines, placeholder="...")))


def figure_bytes(figure: Figure, image_format: str) -> bytes:
    """Text stays text in SVG and PDF, and the same figure always gives the same bytes."""
    image = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(image_format)
    settings = matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "olg", "pdf.fonttype": 42})
    with settings, warnings.catch_warnings():
        if image_format == "svg":  # the viewer's fonts draw its text
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        figure.savefig(image, format=image_format, dpi=150, metadata=undated)
    return image.getvalue()


def inline(figure: Figure) -> Figure:
    """The same figure, which a notebook now shows even before pyplot has chosen a backend."""
    vars(figure)["_repr_png_"] = partial(_png_and_width, figure)
    return figure


def _png_and_width(figure: Figure) -> tuple[bytes, dict[str, int]]:
    return figure_bytes(figure, "png"), {"width": round(100 * figure.get_figwidth())}


def require_figure_formats(formats: Sequence[str]) -> None:
    known = [suffix[1:] for suffix in FIGURE_SUFFIXES]
    for image_format in formats:
        if image_format not in known:
            raise InputError(f'Figures cannot be saved as "{image_format}". Use {in_words(known)}.')


class Page(Markup):
    """A report, with its parts in order. `figures` holds its matplotlib figures by name."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.figures: dict[str, Figure] = {}
        self._contents: list[str] = []

    def __repr__(self) -> str:
        return f"<Page {self.title!r}: {len(self.figures)} figure{'s' * (len(self.figures) != 1)}>"

    def _repr_html_(self) -> str:
        """A frame keeps the page's style from the notebook. Without the base, its links would load the notebook."""
        document = self.html().replace("<head>", '<head><base href="about:srcdoc">', 1)
        style = "width: 100%; height: 40em; border: 1px solid #ccd3dc; resize: vertical"
        return f'<iframe sandbox="" title="{escape(self.title)}" style="{style}" srcdoc="{escape(document)}"></iframe>'

    def heading(self, text: str, level: int = 2) -> None:
        anchor = f"part-{len(self._parts)}"
        self._parts.append(f'<h{level} id="{anchor}">{escape(text)}</h{level}>')
        if level == 2:
            self._contents.append(f'<li><a href="#{anchor}">{escape(text)}</a></li>')

    def figure(self, name: str, figure: Figure, caption: str, pieces: Sequence[Box] = ()) -> None:
        """Embed `figure`. `name` becomes its file name when the figures are saved.

        A narrow screen shows the `pieces` of the figure one under another, or else scrolls the whole of it.
        """
        stem = re.sub(r"[^\w-]+", "-", name).strip("-").encode()[:120].decode(errors="ignore") or "figure"
        while stem.lower() in map(str.lower, self.figures):
            stem += f"-{len(self.figures)}"
        self.figures[stem] = inline(figure)
        source = "data:image/svg+xml;base64," + base64.b64encode(figure_bytes(figure, "svg")).decode()
        width, height = figure.get_size_inches()
        image = f'<img src="{source}" alt="{escape(caption)}" style="max-width:{100 * width:.0f}px">'
        markup = f'<div class="scroll">{image}</div>'
        if pieces:
            anchor = f"figure-{len(self._parts)}"
            whole = f'<image id="{anchor}" href="{source}" width="{72 * width:g}" height="{72 * height:g}"/>'
            views = [" ".join(f"{72 * side:g}" for side in box) for box in pieces]
            crops = "".join(f'<svg viewBox="{view}"><use href="#{anchor}"/></svg>' for view in views)
            markup = (
                f'<div class="wide">{image}</div><div class="narrow" role="img" aria-label="{escape(caption)}">'
                f'<svg height="0"><defs>{whole}</defs></svg>{crops}</div>'
            )
        self._parts.append(f"<figure>{markup}<figcaption>{escape(caption)}</figcaption></figure>")

    def html(self) -> str:
        """The whole page as one HTML document, which needs no other file."""
        style = files("olg_support").joinpath("page.css").read_text(encoding="utf-8")
        contents = f"<nav><ul>{''.join(self._contents)}</ul></nav>" if len(self._contents) > 2 else ""
        head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        opening = next((row for row, part in enumerate(self._parts) if part.startswith("<h2")), 0)
        body = "\n".join([f"<h1>{escape(self.title)}</h1>", *self._parts[:opening], contents, *self._parts[opening:]])
        return (
            f'<!DOCTYPE html>\n<html lang="en"><head>{head}<title>{escape(self.title)}</title>'
            f"<style>{style}</style></head>\n<body><main>{body}</main></body></html>\n"
        )

    def write(self, path: str | Path, overwrite: bool = False) -> Path:
        """Write the page to the HTML file `path`, and return that. Only `overwrite` replaces a file."""
        return write_bytes(path, self.html().encode(), overwrite)

    def save_figures(
        self, folder: str | Path, formats: Sequence[str] = ("png",), overwrite: bool = False
    ) -> list[Path]:
        """Write each figure into `folder` in each of `formats` ("png", "svg", "pdf"), and return the files.

        Only `overwrite` replaces a file.
        """
        require_figure_formats(formats)
        wanted = [
            (require_free(Path(folder) / f"{name}.{image_format}", overwrite), figure, image_format)
            for name, figure in self.figures.items()
            for image_format in dict.fromkeys(formats)
        ]
        return [write_bytes(path, figure_bytes(figure, kind), overwrite) for path, figure, kind in wanted]
