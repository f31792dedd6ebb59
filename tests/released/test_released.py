"""What a release offered keeps working. `survey.py` wrote the lists, and they must never be edited."""

import json
import pickle
import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import olg

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "b77b1d7.json").read_text())
survey = SimpleNamespace(**runpy.run_path(str(HERE / "survey.py")))


@pytest.fixture(autouse=True)
def at_the_root(monkeypatch):
    monkeypatch.chdir(HERE.parents[1])


def takes_every_call(then, now):
    (old_order, old_keywords), (new_order, new_keywords) = (
        [part.split() for part in text.split("*")] for text in (then, now)
    )
    old, new = {*old_order, *old_keywords}, {*new_order, *new_keywords}
    return (
        [name.rstrip("=") for name in new_order[: len(old_order)]] == [name.rstrip("=") for name in old_order]
        and all(name in new or f"{name}=" in new for name in old)
        and all(name.endswith("=") or name in old for name in new)
    )


@pytest.mark.parametrize("now", ["b a= * c=", "a b * c=", "a b= *", "a b= * c= d", "a * b= c="])
def test_a_changed_signature_is_noticed(now):
    assert takes_every_call("a b= * c=", "a= b= d= * c= e=") and not takes_every_call("a b= * c=", now)


def test_every_name_module_path_and_argument():
    now = {address: survey.arguments(survey.find(address)) for address in RELEASED["names"]}
    changed = [
        address for address, then in RELEASED["names"].items() if then and not takes_every_call(then, now[address])
    ]
    assert not changed


def test_an_old_module_path_gives_the_very_module():
    import olg.sweeps
    from calibration.matching import calibrate

    from olg.solver import gauss_seidel

    assert olg.sweeps is gauss_seidel and calibrate.__module__ == "calibration.search"
    assert pickle.loads(b"colg.closure\nClosure\n.") is olg.Closure


@pytest.mark.parametrize(("section", "listing"), [("flags", survey.flags), ("keys", survey.scenario_keys)])
def test_every_flag_and_scenario_key(section, listing):
    now = listing()
    assert not {
        (place, it) for place, then in RELEASED[section].items() for it in {*then.split()} - {*now[place].split()}
    }


@pytest.mark.parametrize("name", survey.STORED)
def test_a_file_of_each_format_opens_whole(name):
    now = survey.stored_tables(survey.STORED[name])
    for table, (rows, columns, total) in RELEASED["files"][name].items():
        assert now[table] == [rows, columns, pytest.approx(total, rel=1e-8)], table


def test_every_built_in_scenario_keeps_its_results(runner):
    with np.load(HERE / "b77b1d7.npz") as released:
        for name, then in released.items():
            aggregates = runner.solve(olg.load_scenario(name)).aggregates
            now = [aggregates[variable][survey.EVERY_TENTH_YEAR] for variable in RELEASED["aggregates"].split()]
            np.testing.assert_allclose(now, then, rtol=1e-8, atol=1e-8, err_msg=name)


def test_whole_lives_still_come_from_a_solution(small):
    solution = small.hears(2020, interest_rate=0.02).solution
    lives, ages = solution.lives(), np.arange(52)
    assert np.array_equal(np.concatenate([block for _, block in solution.lives_in_blocks(0, len(lives))]), lives)
    assert np.array_equal(solution.state(2030).lives, lives[30:82])
    for row in (10, 25):
        assert np.array_equal(lives[row + 51 - ages, 0, :, ages], solution.means(row, row + 1)["consumption"][0])
