from dataclasses import astuple

import numpy as np
import pytest

from demography import Uncertainty, draw, load_country, total_fertility
from olg_support.errors import InputError


def paths(seed, index, years, **settings):
    return np.array(astuple(draw(Uncertainty(**settings), seed, index, years)))


def test_a_draw_depends_only_on_its_seed_and_index():
    np.testing.assert_array_equal(paths(1, 7, 50), paths(1, 7, 200)[:, :50])
    assert not np.isclose(paths(1, 7, 5), paths(1, 8, 5)).any()
    assert not np.isclose(paths(1, 7, 5), paths(7, 1, 5)).any()


def test_turning_one_factor_off_leaves_the_others():
    without = paths(0, 0, 30, mortality=0)
    assert (without[1] == 1).all()
    np.testing.assert_array_equal(without[::2], paths(0, 0, 30)[::2])


def test_draws_have_the_stated_median_spread_and_persistence():
    logs = np.log([paths(3, index, 60) for index in range(2000)])
    deviation, persistence = np.reshape(astuple(Uncertainty()), (2, 3))
    for year in (1, 10, 60):
        expected = deviation * np.sqrt(1 - persistence ** (2 * year))
        np.testing.assert_allclose(logs[..., year - 1].std(axis=0), expected, rtol=0.06)
        assert (np.abs(np.median(logs[..., year - 1], axis=0)) < 0.1 * expected).all()
    slopes = (logs[..., 1:] * logs[..., :-1]).sum(axis=(0, 2)) / (logs[..., :-1] ** 2).sum(axis=(0, 2))
    np.testing.assert_allclose(slopes, persistence, atol=0.005)
    assert np.abs(np.corrcoef(logs[..., -1].T) - np.eye(3)).max() < 0.08


def test_the_defaults_follow_from_spains_history():
    spain, defaults = load_country("Spain"), Uncertainty()
    births = np.log(total_fertility(spain.fertility[30:72]))
    assert births.std(ddof=1) == pytest.approx(defaults.fertility, abs=0.005)
    assert np.corrcoef(births[1:], births[:-1])[0, 1] == pytest.approx(defaults.fertility_persistence, abs=0.005)
    decade = np.diff(np.log(spain.mortality[:61:10, 50:90]).mean(axis=1)).std(ddof=1)
    assert decade / np.sqrt(10 * (1 - defaults.mortality_persistence**2)) == pytest.approx(
        defaults.mortality, abs=0.005
    )
    flows = spain.net_migration[41:72]
    assert np.sqrt(np.log1p(flows.var(ddof=1) / flows.mean() ** 2)) == pytest.approx(defaults.migration, abs=0.005)
    assert np.corrcoef(flows[1:], flows[:-1])[0, 1] == pytest.approx(defaults.migration_persistence, abs=0.005)


@pytest.mark.parametrize(
    "settings", [{"fertility": 15}, {"mortality": np.nan}, {"migration": "0.5"}, {"fertility_persistence": 1}]
)
def test_impossible_settings_are_refused(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        Uncertainty(**settings)


def test_a_negative_seed_is_refused():
    with pytest.raises(InputError, match="seed"):
        paths(-1, 0, 10)
