import csv
import io
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from openpyxl import load_workbook

from olg_support.errors import InputError
from olg_support.page import Page, plot_text
from olg_support.table_output import to_csv, to_xlsx, write_tables

NAMES = ["=1+1", "+2 points", "-1% of GDP", "@risk", 'R&D, "high"\nyear', "España"]
FRAME = pd.DataFrame({"=run": NAMES, "change": [-1.5, np.nan, 0, 1, 2, 3]})
MARKUP = '<b title="x">R&D</b> $5 to $\\bad'


def test_csv_text_is_no_formula_and_numbers_stay_numbers():
    header, *rows = csv.reader(io.StringIO(to_csv(FRAME)))
    assert header == ["'=run", "change"]
    assert [row[0] for row in rows] == [f"'{name}" for name in NAMES[:4]] + NAMES[4:]
    assert [row[1] for row in rows[:2]] == ["-1.5", ""]


def test_a_carriage_return_starts_no_csv_row():
    rows = list(csv.reader(io.StringIO(to_csv(pd.DataFrame({"run": ["a\r=1+1"], "value": [1]})), newline="")))
    assert len(rows) == 2


def test_xlsx_text_is_stored_as_text():
    sheet = load_workbook(io.BytesIO(to_xlsx({"a/b: [c]": FRAME}))).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [(name, "s") for name in ["=run", *NAMES]]
    assert [sheet["B2"].value, sheet["B3"].value] == [-1.5, None]


def test_any_titles_make_sheets_that_excel_accepts():
    titles = ["'quoted'", "", "x" * 40 + "1", "x" * 40 + "2", "bell\a", "Run", "run"]
    names = load_workbook(io.BytesIO(to_xlsx(dict.fromkeys(titles, FRAME)))).sheetnames
    assert len({name.lower() for name in names}) == len(titles)
    assert all(0 < len(name) <= 31 and "'" not in (name[0], name[-1]) for name in names)


def test_latex_text_holds_no_command(tmp_path):
    frame = pd.DataFrame({"a_b": [r"\input{x} 5% & $y^2 #~", "[1]\n*"], "n": [0.5, np.nan]})
    lines = write_tables({"odd": frame}, tmp_path / "a.tex").read_text(encoding="utf-8").splitlines()
    assert lines[5] == r"a\_b & n \\"
    assert lines[7] == r"\textbackslash{}input\{x\} 5\% \& \$y\textasciicircum{}2 \#\textasciitilde{} & $0.5$ \\"
    assert lines[8] == r"{[}1{]} {*} &  \\"


def test_a_latex_file_of_data_keeps_six_digits_and_runs_over_pages(tmp_path):
    frame = pd.DataFrame({"quarter": range(40), "large": 123.456789, "small": -1.23456789e-7})
    text = write_tables({"data": frame}, tmp_path / "a.tex").read_text(encoding="utf-8")
    assert r"$39$ & $123.457$ & -1.23457e-07 \\" in text and r"\begin{longtable}" in text


def test_the_suffix_chooses_the_format(tmp_path):
    assert write_tables({"a": FRAME}, tmp_path / "a.CSV").read_text(encoding="utf-8") == to_csv(FRAME)
    with pytest.raises(InputError, match=r"\.csv, \.xlsx or \.tex"):
        write_tables({"a": FRAME}, tmp_path / "a.doc")


class Parsed(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


def test_html_text_is_no_markup(tmp_path):
    page, figure = Page(MARKUP), Figure(figsize=(1, 1))
    figure.suptitle(plot_text(MARKUP))
    for add in (page.heading, page.paragraph, page.warning, page.listing):
        add(MARKUP)
    page.table(pd.DataFrame({MARKUP: [MARKUP]}), MARKUP)
    page.figure("../up", figure, MARKUP)
    parsed = Parsed(page.html())
    assert "b" not in dict(parsed.tags) and dict(parsed.tags)["img"]["alt"] == MARKUP
    assert parsed.texts.count(MARKUP) == 10
    assert page.save_figures(tmp_path, ["svg"]) == [tmp_path / "up.svg"]


def test_long_text_in_an_html_table_is_whole():
    page = Page("Notes")
    page.table(pd.DataFrame({"note": ["word " * 60 + "end"]}))
    assert "word " * 60 + "end" in page.html()
