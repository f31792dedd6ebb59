"""The two searches, on functions whose answers are known."""

import math

import numpy as np
import pytest
from pytest import approx

from experiments.policy.optimum import climb, rank, spread
from experiments.policy.roots import RootSearch

LEVELS = np.linspace(0, 1, 17).tolist()


@pytest.mark.parametrize(
    ("function", "roots"),
    [
        pytest.param(lambda x: x - 0.3, [0.3], id="plain"),
        pytest.param(lambda x: x - 1, [1], id="at an end"),
        pytest.param(lambda x: (x - 0.2) * (x - 0.7), [0.2, 0.7], id="twice"),
        pytest.param(lambda x: 100 * (x - 0.52) * (x - 0.54), [0.52, 0.54], id="twice between two levels"),
        pytest.param(lambda x: 100 * (x - 0.01) * (x - 0.02), [0.01, 0.02], id="twice beside an end"),
        pytest.param(lambda x: 100 * (x - 0.53) ** 2, [0.53], id="touching"),
        pytest.param(lambda x: x - 0.609 if x < 0.61 else math.nan, [0.609], id="beside an edge"),
        pytest.param(lambda x: math.nan if 0.51 < x < 0.549 else (x - 0.55) * (x + 0.5) ** 9, [0.55], id="past a hole"),
        pytest.param(lambda x: x - 0.9 if x > 0.3 else 1.0, [0.9], id="after a jump"),
    ],
)
def test_roots_are_found(function, roots):
    assert RootSearch(function, LEVELS, 1e-4).roots == approx(roots, abs=1e-3)


@pytest.mark.parametrize(
    ("function", "nearest", "passes"),
    [
        pytest.param(lambda x: x + 1, 0, [], id="out of reach"),
        pytest.param(lambda x: (x - 0.53) ** 2 + 0.001, 0.53, [], id="turns back"),
        pytest.param(lambda x: x - 0.4 if x < 0.3 else x, 0.3, [(0.3, 0.3)], id="jump"),
        pytest.param(lambda x: math.nan if 0.52 < x < 0.55 else x - 0.53, 0.52, [(0.52, 0.55)], id="in a hole"),
    ],
)
def test_a_change_of_sign_or_a_near_miss_is_no_root(function, nearest, passes):
    found = RootSearch(function, LEVELS, 1e-4)
    assert (found.roots, found.nearest) == ([], approx(nearest, abs=1e-3))
    assert found.passes == [approx(pair, abs=1e-3) for pair in passes]


def test_a_pole_is_no_root_and_whole_numbers_are_not_split():
    assert RootSearch(lambda x: 1 / (x - 0.3) if x != 0.3 else math.nan, LEVELS, 1e-4).roots == []
    found = RootSearch(lambda x: x - 2.5, [1, 2, 3], 1e-4, continuous=False)
    assert (found.roots, found.passes, list(found.seen)) == ([], [(2, 3)], [1, 2, 3])


def hill(x, centre, width=1.0):
    return 0.01 * np.exp(-np.sum(((x - centre) / width) ** 2))


@pytest.mark.parametrize(
    ("function", "best"),
    [
        pytest.param(lambda x: [hill(x, [0.3, 0.6])], [0.3, 0.6], id="inside"),
        pytest.param(lambda x: [hill(x, [1.0, 1.0]), x.sum() - 0.9], [0.45, 0.45], id="on a limit"),
        pytest.param(lambda x: [hill(x, 0.25, 0.3) + 1.2 * hill(x, 0.85, 0.12)], [0.85, 0.85], id="second peak"),
        pytest.param(lambda x: [-0.01 * np.abs(x - [0.37, 0.81]).sum()], [0.37, 0.81], id="kink"),
        pytest.param(lambda x: [hill(x, [1.0, 1.0])] if x[0] < 0.7 else None, [0.7, 1.0], id="edge of a hole"),
        pytest.param(lambda x: [0.01 * x[0], np.hypot(*(x - 0.43)) - 0.01], [0.44, 0.43], id="small feasible set"),
    ],
)
def test_the_climb_reaches_the_top(function, best):
    seen = {}

    def recorded(x):
        if (outcome := function(x)) is not None:
            return seen.setdefault(tuple(x), np.array(outcome))

    climb(recorded, spread(2))
    assert min(seen, key=lambda x: rank(seen[x])) == approx(best, abs=0.005)
