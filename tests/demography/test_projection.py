import numpy as np
import pytest

from demography import by_entry_age, life_expectancy, project
from olg_support.errors import InputError


def random_inputs(seed, years=40, ages=12, oldest_arrival=7):
    random = np.random.default_rng(seed)
    migration = random.normal(0, 40, (years, ages))
    migration[:, oldest_arrival + 1 :] = -np.abs(migration[:, oldest_arrival + 1 :])
    return random.uniform(50, 150, ages), *random.uniform(0, 0.3, (2, years, ages)), migration


def follow_people(opening, fertility, mortality, migration):
    """A second route: a ledger of persons by (age, age of entry), in which natives entered at 0."""
    ledger = {(age, 0): persons for age, persons in enumerate(opening)}
    yield ledger
    for year in range(1, len(migration)):
        births = sum(persons * fertility[year - 1, age] for (age, _), persons in ledger.items())
        ledger = {(0, 0): births} | {
            (age + 1, entry): persons * np.exp(-mortality[year - 1, age])
            for (age, entry), persons in ledger.items()
            if age + 1 < len(opening)
        }
        for age, net in enumerate(migration[year]):
            present = {key: persons for key, persons in ledger.items() if key[0] == age}
            if net > 0:
                ledger[age, age] = ledger.get((age, age), 0) + net
            else:
                kept = max(0.5, 1 + net / sum(present.values()))
                ledger |= {key: persons * kept for key, persons in present.items()}
        yield ledger


@pytest.mark.parametrize("seed", range(3))
def test_the_projection_matches_a_ledger_of_people(seed):
    inputs = random_inputs(seed)
    projection = project(*inputs)
    population, adults = np.zeros((40, 12)), np.zeros((40, 9, 5))
    for year, ledger in enumerate(follow_people(*inputs)):
        for (age, entry), persons in ledger.items():
            population[year, age] += persons
            if age >= 3:
                adults[year, age - 3, max(entry - 3, 0)] += persons
    assert projection.staying.min() == pytest.approx(0.5)
    np.testing.assert_allclose(projection.population, population, rtol=1e-12)
    np.testing.assert_allclose(by_entry_age(projection, 3, 5), adults, rtol=1e-12)
    survivors = (projection.population * projection.survival)[:-1, :-1]
    np.testing.assert_allclose(survivors * projection.staying[1:, 1:] + projection.arrivals[1:, 1:], population[1:, 1:])


def test_survival_is_floored_and_ends_at_the_last_age():
    projection = project(np.ones(3), np.zeros((2, 3)), np.full((2, 3), 99.0), np.zeros((2, 3)))
    assert projection.survival.tolist() == [[1e-6, 1e-6, 0.0]] * 2
    assert (projection.staying == 1).all()


def test_nobody_leaves_an_empty_age():
    projection = project(np.zeros(3), np.zeros((3, 3)), np.zeros((3, 3)), np.full((3, 3), -5.0))
    assert (projection.population == 0).all() and (projection.staying == 1).all()


def test_arrivals_older_than_the_last_type_are_refused():
    with pytest.raises(InputError, match="use 5 types"):
        by_entry_age(project(*random_inputs(0)), 3, 4)


def test_arrays_of_different_shapes_are_refused():
    with pytest.raises(InputError, match="one shape"):
        project(np.ones(3), np.zeros((2, 3)), np.zeros((3, 3)), np.zeros((3, 3)))


def test_life_expectancy_under_a_constant_hazard():
    assert life_expectancy(np.full(101, 0.02)) == pytest.approx((1 - np.exp(-0.02 * 101)) / 0.02)
