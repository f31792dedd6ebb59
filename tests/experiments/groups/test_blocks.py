"""The grid household's blocks of numbers, compiled, against plain NumPy."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from pytest import approx

import olg
from olg.households.grid.blocks import LANES, load, store
from olg.households.grid.policies import locate
from olg.households.grid.powers import binomials, raised, raised_by_table, tabulate


@numba.njit
def both_powers(bases, power, table):
    out = np.empty((2, len(bases)))
    for start in range(0, len(bases), LANES):
        store(out[0], start, raised(load(bases, start), power))
        store(out[1], start, raised_by_table(table, binomials(power), bases, start))
    return out


@pytest.mark.parametrize("power", [0.05, 0.473, 0.5, 1.0, 1.335, 2.0, 3.0])
def test_powers_are_right_to_eleven_digits(power):
    bases = np.r_[np.geomspace(1e-30, 1e30, 4000), np.linspace(1, 2, 4000)]
    assert np.abs(both_powers(bases, power, tabulate(power)) / bases**power - 1).max() < 1.5e-11


@pytest.mark.parametrize("points", [8, 13, 72])
def test_the_search_finds_the_same_nodes_from_any_guess(points):
    random = np.random.default_rng(points)
    known, sought = np.sort(random.normal(size=(20, points + 4))), 2 * random.normal(size=(20, points))
    sought[:, :3] = known[:, [0, 5, -1]]
    lower, beyond = random.integers(points + 3, size=sought.shape, dtype=np.uint16), np.zeros(sought.shape)
    locate(known, sought, lower, beyond)
    for nodes, values, found, share in zip(known, sought, lower, beyond, strict=True):
        assert found.tolist() == (np.searchsorted(nodes, values, "right") - 1).clip(0, points + 2).tolist()
        assert nodes[found] + share * np.diff(nodes)[found] == approx(values)


def test_the_search_ends_among_nodes_that_make_no_sense():
    known = np.random.default_rng(0).choice([np.nan, np.inf, -np.inf, 0.0, 1.0], (50, 20))
    lower = np.full((50, 16), 9, np.uint16)
    locate(known, known[:, 2:18].copy(), lower, np.zeros(lower.shape))
    assert lower.max() <= 18


def test_the_grid_household_runs_as_plain_python_with_the_same_answer():
    """Its grid ends in part of a block."""
    script = """
import olg
parameters = {"asset_points": 21, "shock_states": 2, "period_years": 20, "retirement_age": 60}
scenario = olg.Scenario("x", "fehr-kindermann", economy={"last_year": 2}, parameters=parameters)
capital = olg.Runner().solve(scenario).aggregates["capital"][0]
"""
    environment, names = os.environ | {"NUMBA_DISABLE_JIT": "1"}, {"olg": olg}
    command = [sys.executable, "-c", f"{script}print(capital)"]
    plain = subprocess.check_output(command, env=environment, cwd=Path(__file__).parents[3])
    exec(script, names)
    assert float(plain) == approx(names["capital"], rel=1e-8)
