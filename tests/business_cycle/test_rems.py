"""REMS against Boscá and others, and against check figures from a separate implementation."""

import math

import pytest
from numpy.testing import assert_allclose

import business_cycle as bc
from business_cycle.printing import replication_text
from business_cycle.rems.published import TABLE_2

CHECK_PATHS = {
    ("technology", "gdp"): [0.268, 0.854, 1.180, 1.290, 1.300, 1.151, 0.358],
    ("technology", "c"): [-0.189, 0.421, 0.696, 0.804, 0.835, 0.781, 0.331],
    ("technology", "i"): [0.287, 1.697, 2.386, 2.534, 2.432, 1.822, 0.013],
    ("technology", "v"): [4.729, 4.238, 4.307, 3.405, 2.303, -0.187, -1.336],
    ("fiscal", "gdp"): [1.050, 0.710, 0.479, 0.373, 0.321, 0.239, 0.008],
    ("fiscal", "c"): [0.443, 0.081, -0.065, -0.119, -0.132, -0.118, -0.107],
    ("fiscal", "i"): [0.065, -0.388, -0.673, -0.687, -0.583, -0.282, -0.129],
    ("fiscal", "v"): [4.171, 3.231, 1.276, 0.437, 0.051, -0.399, -0.188],
}


@pytest.fixture(scope="module")
def rest():
    return bc.steady_state(bc.load_model("rems"))


@pytest.fixture(scope="module")
def percent(rest):
    sizes = {"technology": {"ez": {1: math.log(1.01)}}, "fiscal": {"eg": {1: 0.01 * rest["gdp"]}}}
    return {name: 100 * bc.perfect_foresight(rest, bc.News(shock=shock)).deviations for name, shock in sizes.items()}


@pytest.fixture(scope="module")
def replication():
    return bc.replicate("rems")


def test_the_default_is_b_and_says_what_it_is(rest):
    assert rest.model.variant == "B"
    assert sum(parameter.fitted for parameter in rest.model.parameters.values()) == 11
    assert "reconciled with the paper, not replicated: 11 values are fitted" in rest.model.label


def test_table_2(rest):
    gaps = {name: abs(rest[name] / published - 1) for name, published in TABLE_2.items()}
    assert len(gaps) == 45
    assert {name for name, gap in gaps.items() if gap > 0.005} == {"rn", "m", "tax", "trh"}
    assert {name for name, gap in gaps.items() if gap > 0.025} == {"trh"}
    assert_allclose([rest[name] for name in ("bw", "mchat", "pi", "pic")], 0, atol=1e-10)


@pytest.mark.parametrize(
    ("reading", "roots"), [("A", (0.9871, 1.0201)), ("B", (0.9846, 1.0215)), ("C", (0.9869, 1.0216))]
)
def test_roots_next_to_one(reading, roots):
    solution = bc.solve(bc.load_model("rems", reading))
    assert_allclose(solution.roots[len(solution.states) - 1 :][:2], roots, atol=5e-5)


@pytest.mark.parametrize(("shock", "variable"), CHECK_PATHS)
def test_check_paths(percent, shock, variable):
    assert_allclose(percent[shock].loc[[1, 2, 3, 4, 5, 8, 20], variable], CHECK_PATHS[shock, variable], atol=0.002)


def test_published_simulations(rest, percent):
    technology, fiscal = percent["technology"], percent["fiscal"]
    multiplier = fiscal.at[1, "gdp"] * rest["gdp"] / (fiscal.at[1, "gc"] * rest["gc"])
    assert multiplier == pytest.approx(1.03, abs=0.03)
    assert fiscal.at[1, "c"] == pytest.approx(0.41, abs=0.05)
    assert fiscal.at[4, "i"] == pytest.approx(-0.70, abs=0.03)
    assert fiscal.at[1, "trade_balance"] == pytest.approx(-0.13, abs=0.01)
    assert technology.at[1, "gdp"] == pytest.approx(1 / 3, abs=0.08)
    dates = [technology["gdp"].idxmax(), technology["c"].idxmax(), fiscal["i"].idxmin()]
    spells = [(technology["hours"] > 0).idxmax() - 1, (fiscal["c"] < 0).idxmax() - 1]
    assert_allclose(dates + spells, [4, 5, 4, 4, 2], atol=1)


def test_replication_has_all_readings(replication):
    _, summary, _, technology, fiscal = (table.set_index(table.columns[0]) for table in replication.tables.values())
    assert_allclose(summary.loc[["A", "C"], "median error, %"], [10.6, 9.7], atol=0.05)
    assert_allclose(technology.loc["GDP on impact, %", ["A", "B", "C"]].tolist(), [0.774, 0.268, 0.344], atol=0.002)
    assert_allclose(fiscal.loc["impact multiplier", ["A", "B", "C"]].tolist(), [0.219, 1.050, 1.014], atol=0.002)


def test_misses_are_printed_as_such(replication):
    text = replication_text(replication)
    missed = [line.split("  ")[0].strip() for line in text.splitlines() if "NOT REPRODUCED" in line]
    assert missed == ["trh", "vacancies over GDP on impact", "vacancies on impact, %", "consumption on impact, %"]
    assert "reconciled with the paper, not replicated: 11 values are fitted" in text


def test_an_announced_capital_tax_cut_acts_before_it_starts(rest):
    path = bc.perfect_foresight(rest, bc.News(shift={"tk": {9: -0.02}}), quarters=500)
    assert path.deviations.at[8, "k"] > 1e-4
    assert path.end["k"] > rest["k"]
    assert path.terminal_gap < 0.005
    assert path.residual < 1e-10


def test_a_permanent_rise_in_public_consumption_takes_effect_at_once(rest):
    path = bc.perfect_foresight(rest, bc.News(shift={"gcbar": {1: 0.01}}, share_of="gdp"))
    assert_allclose(path.levels["gc"], rest["gc"] + 0.01 * rest["gdp"], atol=1e-10)
