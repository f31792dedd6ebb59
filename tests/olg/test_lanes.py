"""Compiled arithmetic on lanes, against the same code in plain NumPy."""

import platform

import llvmlite.binding
import numba
import numpy as np
import pytest

from olg import lanes
from olg.households.closed_form import revision
from olg.households.closed_form.records import HOUSEHOLD, PLAN, Scratch, Shape
from olg.lanes import WIDTH, anywhere, at, count_from, filled, highest, lowest, maximum, minimum, where

PAIR = lanes.lanes_type("left right")


def every_operation(table, numbers, indices):
    index, total = at(indices, count_from(0)).value, filled(0)
    for row in range(lowest(index), highest(index) + 1):
        own = at(table, row)
        is_due = (index <= row) & ~(own.left == 0) | (own.right > 0.9)
        if anywhere(is_due):
            total += where(is_due, abs(own.left) ** 1.5, -own.right) / (2 + at(numbers, index, row).value)
        own.right = minimum(total, 0.7) - maximum(own.left, 0.2)
    at(table, index).left *= lanes.exp(total) + lanes.log(1 + index) + lanes.square_root(index)


@pytest.mark.parametrize("seed", range(3))
def test_compiled_operations_are_their_definitions(seed, compiled=numba.njit(every_operation)):  # noqa: B008
    random = np.random.default_rng(seed)
    table, numbers, indices = np.zeros(9, PAIR), random.random((9, 9)), random.integers(9, size=WIDTH).astype(float)
    table["left"], table["right"] = random.normal(size=(9, WIDTH)).round(1), random.random((9, WIDTH))
    before, plain = table.copy(), table.copy()
    compiled(table, numbers, indices)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lanes, "exp", np.exp)
        patch.setattr(lanes, "log", np.log)
        every_operation(plain, numbers, indices)
    np.testing.assert_allclose(table.view(float), plain.view(float), rtol=1e-13, atol=1e-15)
    assert not np.array_equal(table["left"], before["left"])


def test_logs_are_numpys_to_rounding():
    values = np.r_[np.geomspace(1e-199, 1e300, 5000), np.linspace(0.5, 2, 5000)]
    np.testing.assert_allclose(lanes.logs_of(values), np.log(values), rtol=7e-16)
    np.testing.assert_allclose(lanes.logs_of(np.array([0, np.inf, np.nan])), [np.log(1e-200), np.inf, np.nan])


def test_a_table_in_lanes_repeats_its_last_row_and_starts_on_a_line():
    table = np.arange(60.0).reshape(10, 6).view(HOUSEHOLD)
    wide = lanes.in_lanes(table)
    rows = np.minimum(WIDTH * np.arange(len(wide))[:, None] + np.arange(WIDTH), 9)
    assert len(wide) == -(-10 // WIDTH) and wide.ctypes.data % 64 == 0
    assert np.array_equal(wide["assets"], table["assets"][rows].swapaxes(1, 2))


@pytest.mark.parametrize("count", [5, 1023, 1500])
def test_a_table_in_columns_slides_along_its_rows(count):
    plain, sliding = lanes.in_columns(HOUSEHOLD, count)
    plain["mass"], plain["assets"] = np.arange(count), -1.0
    later = np.arange(count)[:, None] + np.arange(WIDTH)
    assert np.array_equal(sliding["mass"], np.where(later < count, later, 0)) and not sliding["rights"].any()


@pytest.mark.skipif(
    platform.machine() != "x86_64" or not llvmlite.binding.get_host_cpu_features().get("avx"), reason="reads AVX"
)
def test_the_household_loop_is_vector_instructions():
    compiled = numba.njit(revision.revise_plans.py_func, error_model="numpy")
    vector, number = lanes.arithmetic.Vector(WIDTH), numba.float64
    shape = numba.types.NamedTuple([*[vector] * 10, number, number, numba.boolean], Shape)
    tables = (numba.typeof(it) for it in (lanes.in_lanes(np.zeros(1, HOUSEHOLD)), np.zeros(1, PLAN)))
    compiled.targetoptions |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled.compile((numba.typeof(Scratch.zeros(1)), shape, *tables))
    words = [line.split()[0] for line in compiled.inspect_asm(compiled.signatures[0]).splitlines() if line.strip()]
    vectors, scalars = (
        sum(words.count(f"v{it}{kind}") for it in ("add", "sub", "mul", "div")) for kind in ("pd", "sd")
    )
    assert vectors > 20 * max(scalars, 1)
