"""Figures of differences, and variants that share a name."""

import pickle
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import olg
from experiments.report.variants import what_differs
from experiments.running import result_of

AGE = "news.2026.set.retirement_age.2038"


@pytest.fixture(scope="module")
def later():
    return olg.Scenario("later", "spain-2024", [olg.News(2026, set={"retirement_age": {2030: 67, 2038: 68}})])


@pytest.fixture(autouse=True)
def calibrated_once(monkeypatch, runner):
    monkeypatch.setattr("experiments.running.Runner", lambda *_: runner)


def legend(figure):
    return [text.get_text().replace("\n", " ") for it in figure.legends for text in it.get_texts()]


def runs(comparison):
    return list(comparison.table["run"].unique())


def test_differences_are_in_points_or_per_cent(reform, odd):
    parent, variables = reform["demography"], ["debt_to_gdp", "output"]
    ours, theirs = (it.aggregates.loc[2020:2060] for it in (odd, parent))
    for figure in (
        olg.plot(reform, variables, runs=odd.name, reference="demography", years="2020-2060"),
        olg.plot(odd, variables, reference=parent, years="2020-2060"),
        olg.plot(odd, variables, reference="demography", years="2020-2060"),
    ):
        (zero, debt), (_, output) = (axes.lines for axes in figure.axes)
        assert not zero.get_ydata().any() and list(debt.get_xdata()) == list(range(2020, 2061))
        np.testing.assert_allclose(debt.get_ydata(), 100 * (ours - theirs)["debt_to_gdp"], atol=1e-5)
        np.testing.assert_allclose(output.get_ydata(), 100 * (ours / theirs - 1)["output"], atol=1e-5)
        assert [axes.texts[0].get_text().split()[0] for axes in figure.axes] == ["points", "%"]
        assert legend(figure)[0] == "Reference: demography"


def test_by_default_only_what_differs_is_drawn(later):
    titles = [axes.get_title("left") for axes in olg.plot(later, reference="spain-2024").axes]
    assert "Pensions" in titles and "Population" not in titles


def test_a_reference_that_cannot_serve_is_refused_or_warned_of(reform, odd):
    for source, reference, message in [
        (reform, "demografy", 'Did you mean "demography"'),
        (odd, odd, "no run but the reference"),
        (odd, reform, "not a dict"),
        ([odd, 3], None, "not a"),
        ([], None, "holds no run"),
    ]:
        with pytest.raises(olg.InputError, match=message):
            olg.plot(source, reference=reference)
    with pytest.warns(UserWarning, match="levels of goods"):
        olg.plot(odd, "output", reference=replace(reform["baseline"], base_year=2019))


def test_a_figure_is_an_ordinary_one(odd, tmp_path):
    figure = olg.plot(odd, "debt_to_gdp")
    again = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(figure))))
    again.savefig(tmp_path / "debt.png")
    assert type(again) is Figure and again._repr_png_() == figure._repr_png_()


def test_variants_are_told_apart_as_scenarios_and_as_stored_results(later, tmp_path):
    variants = [later.with_values({AGE: age}) for age in (68, 69)]
    stored = [olg.load_results(olg.save_results([olg.run(it)], tmp_path / "a.h5", True))["later"] for it in variants]
    labels = ["later (retirement_age = 68)", "later (retirement_age = 69)"]
    for given in (variants, stored):
        assert runs(olg.compare(given)) == runs(olg.compare(*given)) == labels
        assert legend(olg.plot(given, "output")) == ["retirement_age = 68", "retirement_age = 69"]
    levels = olg.compare(variants, variables="output", years=2050).table["level"]
    assert list(levels) == [it.aggregates.loc[2050, "output"] for it in stored]
    for reference, label in (("later", 0), ("later (2)", 1), (labels[1], 1), (stored[1], 1), (variants[1], 1)):
        assert olg.compare(*stored, reference=reference).reference == labels[label]
    assert runs(olg.compare({"low": variants[0], "high": variants[1]})) == ["low", "high"]
    assert legend(olg.plot({"a": stored[0], "b": stored[1]}, "output", reference=stored[0])) == ["Reference: a", "b"]


def test_a_variant_of_an_inherited_key_has_another_parent(later):
    child = olg.Scenario("child", later, [olg.News(2030, scale={"immigration": 0.9})])
    variant = child.with_values({AGE: 69})
    assert runs(olg.compare(child, variant)) == ["child (retirement_age = 68)", "child (retirement_age = 69)"]
    assert olg.compare(child, variant, runs="child (retirement_age = 69)").reference == "later (retirement_age = 69)"
    assert runs(olg.compare(variant, reference=later)) == ["later (retirement_age = 68)", "child"]


@pytest.mark.parametrize(
    ("changes", "texts"),
    [
        ({"news.2030.scale.immigration": 0.5}, ["", "immigration \N{MULTIPLICATION SIGN} 0.5"]),
        ({"news.2030.shift.transfers": -0.01}, ["", "transfers - 0.01"]),
        ({"news.2026.year": 2028}, ["news of 2026", "news of 2028"]),
        ({"news.2026.indexation": "wages"}, ["", "indexation = wages"]),
        ({"parameters.frisch_elasticity": 0.3}, ["frisch_elasticity = 0.5", "frisch_elasticity = 0.3"]),
        ({AGE: None, AGE[:-2] + "45": 68}, ["retirement_age = 68 in 2038", "retirement_age = 68 in 2045"]),
        ({"notes": "The same"}, None),
    ],
)
def test_what_differs(later, runner, changes, texts):
    assert what_differs([result_of(it, runner) for it in (later, later.with_values(changes))]) == texts


def test_otherwise_they_are_numbered_and_none_is_lost(later, reform):
    bare = [
        replace(it, name="x", parent=None, scenario_text="", tables={"stages": it.tables["stages"]})
        for it in reform.values()
    ]
    assert runs(olg.compare(bare)) == legend(olg.plot(bare, "output")) == ["x", "x (2)", "x (3)"]
    assert len(runs(olg.compare(later, later.with_values({"news.2026.scale.immigration": 1.0})))) == 2


def test_the_manuals_examples_run():
    page = (Path(__file__).parents[3] / "docs" / "notebooks.md").read_text(encoding="utf-8")
    *steps, last = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)).splitlines()
    exec("\n".join(steps), names := {})
    label = runs(eval(last, names))[1]
    assert f"`{label}`" in page
