"""The built-in models, each answer reached in two ways."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.linalg import solveh_banded
from scipy.sparse.linalg import spsolve

import business_cycle as bc
from business_cycle.engine.resting import RestingJacobian
from business_cycle.engine.stacked import StackedJacobian

VARIANTS = [("matching", "baseline"), ("matching", "ces"), ("rems", "A"), ("rems", "B")]


@pytest.mark.parametrize("variant", VARIANTS, ids="-".join)
def test_first_order_and_nonlinear_paths_agree_for_a_tiny_shock(variant):
    solution = bc.solve(bc.load_model(*variant))
    for shock in solution.model.shocks:
        linear = solution.impulse_response(shock, 1e-6)
        # At 300 quarters the end of the path is still felt at the start, by 1e-4 of the response in reading A.
        nonlinear = bc.perfect_foresight(solution.steady, bc.News(shock={shock: {1: 1e-6}}), 600).deviations[:40]
        assert linear.abs().max().max() >= 1e-6 * (1 - 1e-9)
        assert_allclose(nonlinear, linear, atol=3e-5 * linear.abs().max().max())


@pytest.mark.parametrize("variant", VARIANTS, ids="-".join)
def test_derivatives_agree_with_finite_differences(variant):
    rest = bc.steady_state(bc.load_model(*variant))
    equations, parameters = rest.model.compiled, list(rest.parameters.values())
    size = equations.size
    point = np.concatenate([np.tile(rest.values, 3), np.zeros(2)]) + 1e-4 * np.random.default_rng(0).random(
        3 * size + 2
    )

    def split(flat):
        return flat[:-2].reshape(3, size), flat[None, -2:], parameters

    exact = np.zeros((size, len(point)))
    exact[equations.rows, equations.columns] = equations.derivatives_along(*split(point))[0]
    for column, step in enumerate(1e-7 * np.eye(len(point))):
        change = equations.residuals_along(*split(point + step)) - equations.residuals_along(*split(point - step))
        assert_allclose(exact[:, column], change[0] / 2e-7, rtol=1e-6, atol=1e-7)


def test_block_elimination_agrees_with_a_general_sparse_solver():
    rest, quarters = bc.steady_state(bc.load_model("rems")), 6
    equations, random = rest.model.compiled, np.random.default_rng(0)
    size = equations.size
    path = rest.values * (1 + 0.01 * random.random((quarters + 2, size)))
    derivatives = equations.derivatives_along(path, np.zeros((quarters, 2)), list(rest.parameters.values()))
    whole, inside = np.zeros((quarters * size, (quarters + 2) * size)), equations.columns < 3 * size
    for quarter, entries in enumerate(derivatives):
        whole[quarter * size + equations.rows[inside], quarter * size + equations.columns[inside]] = entries[inside]
    right = random.random((quarters, size))
    expected = spsolve(sparse.csc_array(whole[:, size:-size]), right.ravel())
    assert_allclose(StackedJacobian(equations, derivatives).solve(right).ravel(), expected, rtol=1e-7)


@pytest.mark.parametrize("quarters", [2, 37])
def test_the_jacobian_at_rest_is_inverted_exactly(quarters):
    solution = bc.solve(bc.load_model("rems"))
    rest, equations = solution.steady, solution.model.compiled
    flat = np.tile(rest.values, (quarters + 2, 1))
    derivatives = equations.derivatives_along(flat, np.zeros((quarters, 2)), list(rest.parameters.values()))
    right = np.random.default_rng(0).random((quarters, equations.size))
    expected = StackedJacobian(equations, derivatives).solve(right)
    assert_allclose(RestingJacobian(solution, quarters).solve(right), expected, atol=1e-9 * np.abs(expected).max())


def hp_cycle(series, smoothing):
    second_difference = sparse.diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(len(series) - 2, len(series)))
    system = sparse.eye_array(len(series)) + smoothing * second_difference.T @ second_difference
    bands = [np.pad(system.diagonal(offset), (offset, 0)) for offset in (2, 1, 0)]
    return series - solveh_banded(np.array(bands), series)


@pytest.mark.parametrize(("name", "smoothing"), [("matching", 1600), ("matching", None), ("rems", 1600)])
def test_exact_moments_agree_with_a_long_simulation(name, smoothing):
    solution = bc.solve(bc.load_model(name))
    names = list(solution.model.headline)
    sample = solution.simulate(150_000, seed=1)[names]
    if smoothing:
        sample[:] = hp_cycle(sample.to_numpy(), smoothing)
    exact = bc.moments(solution, smoothing)
    tolerance = 0.01 if smoothing else 0.03  # Raw series are far more persistent, so the sample tells less.
    assert_allclose(sample.std(), exact.standard_deviations[names], rtol=tolerance)
    for lead in (-3, 0, 2):
        sampled = sample.shift(-lead).corrwith(sample[names[0]])
        assert_allclose(sampled, exact.correlations(lead).loc[names, names[0]], atol=tolerance)


@pytest.mark.parametrize("smoothing", [None, 1600])
def test_variance_shares_are_the_variances_with_one_shock(smoothing):
    solution = bc.solve(bc.load_model("matching"))
    both, one = bc.moments(solution, smoothing), bc.moments(solution, smoothing, shocks=["em"])
    assert_allclose(both.variance_shares["em"], (one.standard_deviations / both.standard_deviations) ** 2, atol=1e-10)
    assert_allclose(both.variance_shares.sum(axis=1), 1)
    assert np.isnan(one.correlation("A", "Y"))


def test_a_seed_fixes_the_simulation():
    solution = bc.solve(bc.load_model("matching"))
    assert solution.simulate(20, seed=3).equals(solution.simulate(20, seed=3))
    assert not solution.simulate(20, seed=3).equals(solution.simulate(20, seed=4))
