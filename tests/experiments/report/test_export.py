import re
import shutil
import subprocess

import h5py
import pandas as pd
import pytest
from openpyxl import load_workbook

from experiments import export
from experiments.report.selection import chosen_years
from olg import load_results
from olg.results.variables import AGGREGATES
from olg_support.errors import InputError
from olg_support.latex import typeset


def test_csv_has_every_aggregate_of_every_run_and_year_unrounded(olg, stored, reform):
    olg("export", stored, "--out", "all.csv")
    table = pd.read_csv("all.csv")
    assert list(table.columns[:2]) == ["run", "year"] and set(table.columns[2:]) == set(AGGREGATES)
    assert len(table) == 3 * 151
    found = table[table["run"] == "demography"].drop(columns="run").set_index("year")
    pd.testing.assert_frame_equal(found, reform["demography"].aggregates, rtol=1e-10, atol=0)


def test_runs_years_and_variables_can_be_chosen(olg, stored):
    choices = ["--run", "baseline", "--years", "1998", "2030-2050:10", "--variables", "debt_to_gdp,output"]
    olg("export", stored, "--out", "few.csv", *choices)
    table = pd.read_csv("few.csv")
    assert list(table) == ["run", "year", "debt_to_gdp", "output"]
    assert list(table["year"]) == [1998, 2030, 2040, 2050]
    assert table["debt_to_gdp"][0] == pytest.approx(0.641)


def test_other_tables_keep_the_columns_that_say_what_a_row_is(reform, tmp_path):
    parent = reform["demography"]
    welfare = pd.read_csv(export(parent, tmp_path / "w.csv", table="welfare", years=1980, variables="gain"))
    assert list(welfare) == ["run", "birth_year", "entry_age", "gain"]
    assert list(welfare["gain"]) == pytest.approx(list(parent.tables["welfare"].query("birth_year == 1980")["gain"]))
    profiles = pd.read_csv(export(parent, tmp_path / "p.csv", table="profiles", years=2020)).set_index("age")
    assert profiles.loc[40, "assets"] == pytest.approx(parent.profile("assets").loc[2020, 40])


def test_a_workbook_has_the_other_tables_and_keeps_text_as_text(odd, tmp_path):
    book = load_workbook(export(odd, tmp_path / "all.xlsx", years=2050), read_only=True)
    assert book.sheetnames[0] == "aggregates"
    assert {"paths", "welfare", "accounts", "fiscal_gap", "check", "variables"} <= set(book.sheetnames)
    cells = list(book["runs"].rows)[1]
    assert [(cell.value, cell.data_type) for cell in (cells[0], cells[2])] == [(odd.name, "s"), (odd.notes, "s")]
    book.close()


def test_csv_keeps_text_as_text(odd, tmp_path):
    row = pd.read_csv(export(odd, tmp_path / "runs.csv", table="runs")).iloc[0]
    assert (row["run"], row["notes"]) == (f"'{odd.name}", f"'{odd.notes}")


def test_a_name_is_one_hdf5_group_and_comes_back_whole(stored, odd):
    with h5py.File(stored) as file:
        assert [group.attrs["name"] for group in file["runs"].values()] == ["baseline", "demography", odd.name]
    assert load_results(stored, households=False)[odd.name].notes == odd.notes


def test_latex_is_in_per_cent_and_holds_no_command_of_the_users(reform, tmp_path):
    text = export(reform, tmp_path / "a.tex", years=[1998, 2050], variables="debt_to_gdp").read_text(encoding="utf-8")
    assert r"\caption{Public debt, \% of GDP}" in text
    assert r"baseline & $64.10$ & $64.10$ \\" in text
    assert r"R\&D" in text and r"\$\textbackslash{}bad\$ 5\%\_\#" in text and r"\bad" not in text


def test_a_wide_table_is_cut_into_blocks_that_repeat_its_keys():
    frame = pd.DataFrame({"year": [2030]} | {f"column_{number}": [number + 0.5] for number in range(20)})
    rows = re.findall(r"^\$2030\$ & (.*) \\\\$", typeset({"Wide": frame}), re.MULTILINE)
    assert len(rows) > 1
    assert " & ".join(rows).split(" & ") == [f"${number + 0.5:.{2 if number else 3}f}$" for number in range(20)]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_compiles_and_fits_an_articles_page(reform, tmp_path):
    names = ("aggregates", "calibration", "check", "immigrants", "runs", "paths")
    for name in names:
        export(reform, tmp_path / f"{name}.tex", table=name)
    body = "".join(rf"\input{{{name}}}" for name in names)
    preamble = r"\documentclass{article}\usepackage{booktabs,longtable,array}"
    (tmp_path / "paper.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}")
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.search(rb"Overfull \\hbox .* in alignment|Overfull \\hbox \(\d\d|Float too large", done.stdout)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"variables": "debt_to_gpd"}, 'Did you mean "debt_to_gdp"'),
        ({"runs": "base"}, 'Did you mean "baseline"'),
        ({"table": "wellfare"}, 'Did you mean "welfare"'),
        ({"years": 2150}, "from 1950 to 2100"),
        ({"years": 2030, "table": "calibration"}, "has no years"),
    ],
)
def test_a_bad_choice_writes_nothing(reform, tmp_path, choice, message):
    with pytest.raises(InputError, match=message):
        export(reform, tmp_path / "a.csv", **choice)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("text", ["", "soon", "2050-2030", "2030-2050:0", "2030.5", "2030-99999999999"])
def test_years_that_cannot_be_read_are_refused(text):
    with pytest.raises(InputError, match="not a year"):
        chosen_years(text, range(1950, 2101))


def test_an_export_is_not_overwritten_and_its_format_is_not_guessed(olg, stored, tmp_path):
    (tmp_path / "a.csv").write_text("mine")
    assert "--force" in olg("export", stored, "--out", "a.csv", status=2)
    assert (tmp_path / "a.csv").read_text() == "mine"
    assert ".xlsx" in olg("export", stored, "--out", "a.xls", status=2)


def test_a_quarterly_models_file_goes_to_its_own_reader(olg, tmp_path):
    (tmp_path / "m.toml").write_text('model = "matching"')
    olg("cycle", "run", "m.toml", "--out", "m.h5")
    olg("export", "m.h5", "--out", "m.csv", "--table", "parameters")
    assert set(pd.read_csv("m.csv")["model"]) == {"matching"}
    olg("report", "m.h5")
    assert "matching" in (tmp_path / "m.html").read_text(encoding="utf-8")
    assert "Leave out --run" in olg("report", "m.h5", "--run", "a", "--force", status=2)
