"""What the kernels assume of Numba, the processor and the allocator."""

import os
import platform
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from olg import SolverOptions, kernels, lanes


def test_exponentiate_is_numpys_exp_to_rounding():
    logs = np.r_[np.random.default_rng(0).uniform(-3, 3, 5000), np.linspace(-1400, 1400, 5000)].reshape(200, 50)
    out = np.empty_like(logs)
    lanes.exponentiate(logs, -0.5, out)
    np.testing.assert_allclose(out, np.exp(-0.5 * logs), rtol=5e-16)
    lanes.exponentiate(np.tile([-np.inf, -800, 0.0, 800, np.inf, np.nan], (1, 5)), 1.0, out := np.empty((1, 30)))
    np.testing.assert_equal(out, np.tile([0, 0, 1, np.inf, np.inf, np.nan], (1, 5)))


def test_kernels_count_no_references():
    """`_nrt` is private to Numba. Should it stop working, results stay right and only this test tells."""

    def first_row(table):
        return table[0].size

    def counts_references(compile_it):
        compiled = compile_it(first_row)
        assert compiled(np.ones((2, 3))) == 3
        return "NRT_" in compiled.inspect_llvm(compiled.signatures[0])

    assert counts_references(numba.njit) and not counts_references(kernels.kernel_with(**kernels.LEAN, cache=False))


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="the threshold is glibc's")
def test_a_repeated_solve_reuses_its_memory():
    script = """
import resource, olg
solution = olg.Runner().solve(olg.load_scenario("transitory-rates"))
setting = solution.setting
for _ in range(5):
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    olg.solve_transition(setting.parameters, setting.paths, setting.closure, solution.opening)
    print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before)
"""
    faults = subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[2]).split()
    assert min(map(int, faults[2:])) < 300  # about 1,700 with glibc's usual threshold


def test_a_solve_runs_as_plain_python_for_a_debugger(small_economy):
    """A rough solve of a small economy, since a full one would take many minutes."""
    script = """
import runpy, olg
economy = runpy.run_path("tests/conftest.py")["_small_economy"](years=60, entry_ages=(29,))
print(economy.solve(options=olg.SolverOptions(tolerance=0.01)).aggregates["gdp"][20])
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[2], env=environment)
    compiled = small_economy(years=60, entry_ages=(29,)).solve(options=SolverOptions(tolerance=0.01))
    assert float(printed) == pytest.approx(compiled.aggregates["gdp"][20], rel=1e-10)
