"""The engine on models whose solutions are known in closed form."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import business_cycle as bc
from business_cycle.engine import compiled, symbolic
from olg_support.errors import InputError, SolveError

ALPHA, BETA, RHO = 0.3, 0.95, 0.9


def growth_at_rest(given):
    capital = (given["alpha"] * given["beta"]) ** (1 / (1 - given["alpha"]))
    return {"k": capital, "c": capital ** given["alpha"] - capital, "z": 0.0}


# Brock and Mirman: with log utility and full depreciation, k = alpha beta exp(z) k(-1)^alpha exactly.
GROWTH = bc.Model(
    name="growth",
    variables={
        "k": bc.Variable("capital"),
        "c": bc.Variable("consumption"),
        "z": bc.Variable("technology", "absolute"),
    },
    shocks={"e": bc.Shock("technology", 0.01)},
    parameters={
        "alpha": bc.Parameter(ALPHA, "capital share", 0, 1, "()"),
        "beta": bc.Parameter(BETA, "discount factor", 0, 1, "()"),
        "rho": bc.Parameter(RHO, "persistence"),
    },
    shorthand={"output": "exp(z) * k(-1)^alpha"},
    equations={
        "saving": "1 / c = beta * alpha * output(+1) / k / c(+1)",
        "goods": "c + k = output",
        "technology": "z = rho * z(-1) + e",
    },
    steady_state=growth_at_rest,
)


def linear(*equations, **parameters):
    names = "xyz"[: len(equations)]
    return bc.Model(
        name="linear",
        variables={name: bc.Variable(name, "absolute") for name in names},
        shocks={"e": bc.Shock("shock")},
        parameters={name: bc.Parameter(value, name) for name, value in parameters.items()},
        equations={f"equation {number}": text for number, text in enumerate(equations, start=1)},
        steady_state=lambda _: dict.fromkeys(names, 0.0),
    )


def exact_capital(saving_rates, innovations):
    capital, technology, path = bc.steady_state(GROWTH)["k"], 0.0, []
    for rate, innovation in zip(saving_rates, innovations, strict=True):
        technology = RHO * technology + innovation
        capital = rate * np.exp(technology) * capital**ALPHA
        path.append(capital)
    return path


def test_first_order_rule_is_the_closed_form():
    solution = bc.solve(GROWTH)
    capital = solution.steady["k"]
    assert_allclose(solution.transition[0], [ALPHA, RHO * capital], atol=1e-13)
    assert_allclose(solution.impact[0], [capital], atol=1e-13)
    assert_allclose(solution.roots, [ALPHA, RHO, 1 / (ALPHA * BETA)], atol=1e-12)
    quarters = np.arange(1, 41)
    expected = 0.01 * (RHO**quarters - ALPHA**quarters) / (RHO - ALPHA)
    assert_allclose(solution.impulse_response("e")["c"], expected, atol=1e-14)


def test_raw_moments_are_those_of_a_second_order_autoregression():
    found = bc.moments(bc.solve(GROWTH))
    variance = 0.01**2 * (1 + ALPHA * RHO) / ((1 - ALPHA * RHO) * (1 - ALPHA**2) * (1 - RHO**2))
    assert found.standard_deviations["k"] == pytest.approx(variance**0.5, rel=1e-12)
    assert found.correlation("k", "k", 1) == pytest.approx((ALPHA + RHO) / (1 + ALPHA * RHO), rel=1e-12)
    assert found.correlation("k", "z", 3) == pytest.approx(found.correlation("z", "k", -3))
    assert found.correlation("z", "k", 3) == pytest.approx(RHO**3 * found.correlation("z", "k"))


@pytest.mark.parametrize("size", [0.01, -1.5, 2.0])
def test_nonlinear_path_is_the_closed_form(size):
    path = bc.perfect_foresight(bc.steady_state(GROWTH), bc.News(shock={"e": {1: size}}))
    assert_allclose(path.levels["k"], exact_capital([ALPHA * BETA] * 300, [size] + [0] * 299), atol=1e-10)


def test_announced_permanent_change_is_the_closed_form():
    path = bc.perfect_foresight(bc.steady_state(GROWTH), bc.News(quarter=3, set={"beta": {8: 0.8}}), quarters=60)
    rates = [ALPHA * 0.8] * 60
    for index in range(6, -1, -1):  # the Euler equation in saving rates, backwards from quarter 8
        rates[index] = ALPHA * BETA if index < 2 else ALPHA * BETA / (ALPHA * BETA + 1 - rates[index + 1])
    assert_allclose(path.levels["k"], exact_capital(rates, [0] * 60), atol=1e-10)
    assert path.end["k"] == pytest.approx((ALPHA * 0.8) ** (1 / (1 - ALPHA)))
    assert path.terminal_gap < 1e-8


def test_nobody_foresees_later_news():
    rest = bc.steady_state(GROWTH)
    promise, retraction = bc.News(shift={"beta": {6: -0.1}}), bc.News(quarter=5, shift={"beta": {6: 0.1}})
    kept, broken = (bc.perfect_foresight(rest, news, 60) for news in ([promise], [retraction, promise]))
    assert_allclose(broken.values[:4], kept.values[:4], atol=1e-12)
    assert broken.levels.at[5, "k"] == pytest.approx(ALPHA * BETA * broken.levels.at[4, "k"] ** ALPHA, abs=1e-10)
    assert_allclose(broken.end.values, rest.values, atol=1e-11)


def test_set_then_scale_then_shift_and_linear_between_quarters():
    news = bc.News(set={"beta": {2: 0.9, 4: 0.8}}, scale={"beta": {3: 0.5}}, shift={"beta": {4: 0.1}})
    path = bc.perfect_foresight(bc.steady_state(GROWTH), news, 30)
    assert_allclose(path.parameters[:5, 1], [BETA, 0.9, 0.425, 0.5, 0.5])


def test_newton_finds_the_closed_form_steady_state():
    guessed = replace(GROWTH, closed_form=False, steady_state=lambda _: {"k": 1.0, "c": 1.0, "z": 0.1})
    assert_allclose(
        bc.steady_state(guessed, {"alpha": 0.6}).values, bc.steady_state(GROWTH, {"alpha": 0.6}).values, atol=1e-11
    )


@pytest.mark.parametrize(
    ("equation", "response"),
    [("x = 2 * e", [2, 0]), ("x = 0.5 * x(-1) + e", [1, 0.5]), ("x = 0.5 * x(+1) + e", [1, 0])],
)
def test_static_backward_and_forward_models(equation, response):
    solution = bc.solve(linear(equation))
    assert_allclose(solution.impulse_response("e", quarters=2)["x"], response, atol=1e-14)
    assert_allclose(bc.perfect_foresight(solution.steady, bc.News(shock={"e": {1: 1}}), 9).values[:2, 0], response)
    assert bc.moments(solution).standard_deviations["x"] == pytest.approx(response[0] / (1 - response[1] ** 2) ** 0.5)
    assert 0 < bc.moments(solution, 1600).standard_deviations["x"] < bc.moments(solution).standard_deviations["x"]


def test_taylor_principle_separates_determinacy_from_indeterminacy():
    model = linear("y = x(+1)", "y = lambda * x + e", **{"lambda": 1.5})
    assert bc.solve(model).impact[0, 0] == pytest.approx(-1 / 1.5)
    with pytest.raises(bc.IndeterminacyError, match=r"1 stable roots for 0 predetermined.*0\.8000"):
        bc.solve(model, {"lambda": 0.8})
    with pytest.raises(bc.IndeterminacyError):
        bc.perfect_foresight(bc.steady_state(model, {"lambda": 0.8}), bc.News(shock={"e": {1: 1}}))
    with pytest.raises(bc.IndeterminacyError):
        bc.perfect_foresight(bc.steady_state(model), bc.News(set={"lambda": {4: 0.8}}))


@pytest.mark.parametrize(
    ("equations", "error", "message"),
    [
        (["x = 1.2 * x(-1) + e"], bc.NoStableSolutionError, "1.2000"),
        (["x = 2 * x(-1) + e", "y = 2 * y(+1)"], bc.NoStableSolutionError, "rank condition"),
        (["x + y = e", "2 * x + 2 * y = 2 * e"], bc.IndeterminacyError, "repeat"),
        (["x = 1 + e"], bc.NoSteadyStateError, 'miss the equation "equation 1"'),
        (["x = sqrt(x(-1)) + e"], bc.NoSteadyStateError, "no derivative"),
        (["x = rho * x(-1)"], bc.ModelError, '"rho" is not declared'),
        (["x = x(-2)"], bc.ModelError, "too far"),
        (["x = e(-1)"], bc.ModelError, "too far"),
        (["x + e"], bc.ModelError, "one equals sign"),
        (["x = (e"], bc.ModelError, "cannot read"),
        (["x = abs(e)"], bc.ModelError, "cannot use"),
        (["x = e", "x(-1) = 0"], bc.ModelError, "No equation contains y"),
    ],
)
def test_each_failure_has_its_own_error(equations, error, message):
    with pytest.raises(error, match=message):
        bc.solve(linear(*equations))


def test_equations_without_a_root_have_no_steady_state():
    model = replace(linear("x^2 + x + a = e", a=0.0), closed_form=False)
    with pytest.raises(bc.NoSteadyStateError, match=r"a from 0 to 1\. The largest change that solves is 2[45]%"):
        bc.steady_state(model, {"a": 1})


def test_a_random_walk_has_only_filtered_moments():
    solution = bc.solve(linear("x = x(-1) + e"))
    frequencies = (np.arange(100_000) + 0.5) * np.pi / 100_000
    distance = 2 - 2 * np.cos(frequencies)
    variance = np.mean((1600 * distance**2 / (1 + 1600 * distance**2)) ** 2 / distance)
    assert bc.moments(solution, 1600).standard_deviations["x"] == pytest.approx(variance**0.5, rel=1e-9)
    with pytest.raises(SolveError, match="unit root"):
        bc.moments(solution)


@pytest.mark.parametrize(
    ("news", "message"),
    [
        (bc.News(quarter=4, shock={"e": {2: 0.1}}), "before people learn"),
        (bc.News(shock={"e": {300: 0.1}}), "path ends"),
        (bc.News(quarter=0), "count from 1"),
        (bc.News(shock={"e": {1: np.nan}}), "finite"),
        (bc.News(shock={"e": {1: 0.1}}, share_of="z"), "zero in the steady state"),
        (bc.News(shift={"beta": {2: 0.0, 3: 0.1, 4: 0.0}}), r"1\.05 in quarter 3"),
    ],
)
def test_bad_news_is_refused(news, message):
    with pytest.raises(InputError, match=message):
        bc.perfect_foresight(bc.steady_state(GROWTH), news)


def test_cache_is_reused_keyed_by_the_equations_and_repaired(tmp_path, monkeypatch):
    generated, generate = [], symbolic.generate_source
    monkeypatch.setattr(compiled, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(symbolic, "generate_source", lambda text: generated.append(text) or generate(text))
    first, second = linear("x = 2 * e").text, linear("x = 3 * e").text
    source = compiled.cached_source(first)
    assert compiled.cached_source(first) == source
    assert generated == [first]
    (stored,) = tmp_path.rglob("*.py")
    stored.write_bytes(stored.read_bytes()[:-9])
    assert compiled.cached_source(first) == source
    assert compiled.cached_source(second) != source
    assert generated == [first, first, second]


def test_a_solution_can_be_sent_to_another_process():
    solution = bc.solve(bc.load_model("matching"))
    copy = pickle.loads(pickle.dumps(solution))
    assert_allclose(bc.solve(copy.model).transition, solution.transition)
