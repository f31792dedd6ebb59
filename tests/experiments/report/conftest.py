import base64
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from experiments.cli.main import main
from experiments.running import result_of
from experiments.scenario import News, Scenario, load_scenario
from olg import save_results

# Markup for HTML, a formula for spreadsheets and matplotlib, commands for LaTeX, and a path for HDF5 and figures.
ODD_NAME = '=1+1 <b>"R&D"</b> $\\bad$ 5%_#/../ñ'
ODD_NOTES = "@SUM(A1) <script>alert(1)</script> \\input{x} & $y^2"


@pytest.fixture(scope="session")
def reform(runner):
    """A run under an odd name that gives every section of the report something to say, after its ancestors."""
    news = News(
        2030,
        set={"retirement_age": {2030: 65, 2042: 67}},
        scale={"immigration": 0.8},
        freeze={"government_consumption": {"level_of": 2029, "until": 2039}},
        closure={"kind": "fiscal-gap", "instrument": "consumption_tax", "by": 2060, "target": 0.6},
    )
    scenario = Scenario(ODD_NAME, "demography", [news], notes=ODD_NOTES)
    return {link.name: result_of(link, runner) for link in load_scenario(scenario).chain()}


@pytest.fixture(scope="session")
def odd(reform):
    return reform[ODD_NAME]


@pytest.fixture(scope="session")
def stored(reform, tmp_path_factory):
    return save_results(reform, tmp_path_factory.mktemp("stored") / "reform.h5")


@pytest.fixture
def olg(capsys, tmp_path, monkeypatch, runner):
    """Runs a command in an empty folder, and returns all that it prints. Spain is not calibrated again each time."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("experiments.running.Runner", lambda *_: runner)
    monkeypatch.setattr("experiments.across.Runner", lambda *_: runner)

    def command(*arguments, status=0):
        found = main([str(argument) for argument in arguments])
        printed = "".join(capsys.readouterr())
        assert found == status, printed
        return printed

    return command


class Html(HTMLParser):
    """A page as a browser reads it."""

    def __init__(self, markup):
        super().__init__()
        self.tags, self.texts, self.rows, self._in_cell = [], [], [], False
        self.feed(markup)
        self.text = "\n".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._in_cell = tag in ("td", "th")
        if tag == "tr":
            self.rows.append({"flagged": ("class", "flagged") in attributes, "cells": []})
        if self._in_cell:
            self.rows[-1]["cells"].append("")

    def handle_endtag(self, tag):
        self._in_cell = False

    def handle_data(self, data):
        self.texts.append(data)
        if self._in_cell:
            self.rows[-1]["cells"][-1] += data

    def row(self, first_cell):
        return next(row["cells"][1:] for row in self.rows if row["cells"][0] == first_cell)

    def figure_texts(self):
        images = [base64.b64decode(attributes["src"].split(",")[1]) for tag, attributes in self.tags if tag == "img"]
        return [re.sub(r"\s+", " ", "".join(ElementTree.fromstring(image).itertext())) for image in images]


@pytest.fixture(scope="session")
def read_html():
    return Html
