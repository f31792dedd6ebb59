from dataclasses import replace

import pandas as pd
import pytest

from experiments import compare
from olg_support.errors import InputError


def test_levels_and_differences(reform, odd):
    table = compare(reform, years=2050, variables=["debt_to_gdp", "output"]).table.set_index(["variable", "run"])
    ours, parent = (result.aggregates.loc[2050] for result in (odd, reform["demography"]))
    debt, output = table.loc["debt_to_gdp", odd.name], table.loc["output", odd.name]
    assert (debt["level"], debt["difference"]) == (ours["debt_to_gdp"], ours["debt_to_gdp"] - parent["debt_to_gdp"])
    assert pd.isna(debt["relative_difference"])
    assert output["relative_difference"] == pytest.approx(ours["output"] / parent["output"] - 1)


def test_the_default_reference_and_years(reform, odd):
    whole = compare(reform)
    assert (whole.reference, whole.table["year"].min()) == ("demography", 2030)
    assert compare(reform, runs="demography").reference == "baseline"
    assert compare(reform, runs=[odd.name, "baseline"]).reference == odd.name
    chosen = compare(reform, runs=odd.name, reference="baseline")
    assert list(chosen.table["run"].unique()) == ["baseline", odd.name]


def test_a_level_that_is_zero_in_the_reference_is_not_put_in_per_cent(reform):
    printed = compare(reform, runs="demography", variables="net_migration", years=2030).printed()
    assert printed['Net migration, thousands a year from "baseline"'].loc[0, 2030] == pytest.approx(270)


def test_goods_are_printed_as_an_index_and_kept_as_levels(reform):
    comparison = compare(reform["baseline"], variables="output_per_head", years=[1998, 2050])
    level = reform["baseline"].aggregates["output_per_head"]
    printed = comparison.printed()["Real output per capita, 1998 = 100"]
    assert list(printed.loc[0, [1998, 2050]]) == pytest.approx([100, 100 * level[2050] / level[1998]])
    assert list(comparison.table["level"]) == list(level[[1998, 2050]])


def test_a_shared_run_is_shown_once_and_a_namesake_is_told_apart(stored, reform, odd):
    namesake = replace(odd, name="demography", parent="baseline")
    table = compare(stored, [reform["baseline"], namesake], variables="output", years=2050).table
    assert list(table["run"]) == ["baseline", "demography", odd.name, "demography (2)"]
    assert table["level"].iloc[-1] == odd.aggregates.loc[2050, "output"]


def test_the_command_solves_a_scenario_and_prints_per_cent(olg, reform):
    printed = olg("compare", "demography", "--years", "2008", "--variables", "debt_to_gdp", "--out", "c.csv")
    debt = reform["demography"].aggregates.loc[2008, "debt_to_gdp"]
    assert f"demography {100 * debt:.2f}" in " ".join(printed.split())
    assert f'points from "baseline" run 2008 demography {100 * debt - 64.1:.2f}' in " ".join(printed.split())
    assert list(pd.read_csv("c.csv")["level"]) == pytest.approx([0.641, debt])


def test_latex_escapes_the_reference_in_its_captions(reform, odd, tmp_path):
    text = compare(reform, reference=odd.name).write(tmp_path / "c.tex").read_text(encoding="utf-8")
    assert r"\caption{Public debt, points from" in text and r"\bad" not in text


def test_different_base_years_are_a_warning(reform, odd):
    assert not compare(reform).warnings
    assert "base years" in compare(reform["baseline"], replace(odd, base_year=2019)).warnings[0]


def test_bad_input_is_refused_before_anything_is_solved(olg, monkeypatch):
    monkeypatch.delattr("experiments.running.each_result")
    assert '"crisis"' in olg("compare", "baseline", "crisys", status=2)
    assert "no such file" in olg("compare", "crisis", "none.h5", status=2)
    assert '"output"' in olg("compare", "crisis", "--variables", "outptu", status=2)
    assert ".tex" in olg("compare", "crisis", "--out", "c.doc", status=2)
    with pytest.raises(InputError, match="at least one"):
        compare()
