"""Results in HDF5. `data/format-1.h5` stands for every file that users hold, so it must never be written again."""

import shutil
import sys
from dataclasses import fields, replace
from pathlib import Path
from unittest.mock import patch

import h5py
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from olg import Closure, Result, generational_accounts, load_results, record, save_results
from olg.results.variables import AGGREGATES, PROFILES
from olg_support import __version__
from olg_support.errors import InputError

FORMAT_1 = Path(__file__).parent / "data" / "format-1.h5"


@pytest.fixture(scope="module")
def result(small):
    solution = small.hears(2010, Closure("rule"), interest_rate=0.02).solution
    plain = record(solution, "año/2: 50% <b>", 2020)
    return replace(
        plain, parent="..", notes="Ñ\nsecond line", scenario_text='name = "x"\n', warnings=("one", "dos €"),
        tables={**plain.tables, **generational_accounts(solution, 2010)},
    )  # fmt: skip


@pytest.fixture
def stored(result, tmp_path):
    return save_results([result], tmp_path / "runs.h5")


def assert_same(one, other):
    for name in (entry.name for entry in fields(Result)):
        left, right = getattr(one, name), getattr(other, name)
        if name == "tables":
            assert list(left) == list(right)
            for key in left:
                pd.testing.assert_frame_equal(left[key], right[key], check_exact=True)
        else:
            np.testing.assert_equal(left, right, name)


def test_a_round_trip_keeps_everything_in_order(result, tmp_path, assert_equilibrium):
    runs = [replace(result, name="..", parent=None, warnings=(), notes=""), result, replace(result, name="a")]
    loaded = load_results(save_results(runs, tmp_path / "new" / "runs.h5"))
    assert list(loaded) == [run.name for run in runs]
    for run in runs:
        assert_same(loaded[run.name], run)
    assert_equilibrium(loaded[result.name])


def test_any_hdf5_reader_finds_names_units_and_axes(result, stored):
    with h5py.File(stored) as file:
        assert dict(file.attrs) == {"format": "olg-results", "format_version": 1}
        assert file["runs"].attrs["olg_version"] == __version__
        (run,) = file["runs"].values()
        assert set(run["aggregates"]) == set(AGGREGATES) and set(run["profiles"]) == set(PROFILES)
        lengths = {name: len(run[name]) for name in ("year", "adult_age", "entry_age")} | {"age": 80}
        for section in ("aggregates", "inputs", "profiles", "households"):
            for dataset in run[section].values():
                assert dataset.attrs["long_name"] and dataset.attrs["units"] and dataset.dtype == np.float64
                assert dataset.shape == tuple(lengths[axis] for axis in dataset.attrs["axes"].split(", "))
        assert run["aggregates/debt_to_gdp"].attrs["units"] == "share of GDP"
        assert run["parameters"].attrs["risk_aversion"] == 3 and run["scenario"].asstr()[()] == result.scenario_text


def test_the_stored_file_of_format_1_opens_whole(assert_equilibrium, tmp_path):
    (old,) = load_results(FORMAT_1).values()
    assert (old.name, old.parent, old.first_year, old.last_year, old.horizon) == ("tiny", "parent", 2000, 2004, 2109)
    assert (
        old.parameters.first_adult_age == 30 and old.notes == "A tiny economy, año 2000" and old.warnings == ("kept",)
    )
    assert set(old.tables) >= {"stages", "convergence", "check", "accounts", "intertemporal_budget", "welfare"}
    with h5py.File(FORMAT_1) as file:
        assert set(old.by_year) == set(file["runs/tiny/aggregates"]) <= set(AGGREGATES)
    assert set(old.profiles) == set(PROFILES) and old.aggregates["health_to_gdp"].isna().all()
    assert old.aggregates.loc[2002, "debt_to_gdp"] == approx(0.641) and old.profile("hours", 31).loc[2002, 31] > 0
    assert_equilibrium(old)
    assert_same(load_results(save_results([old], tmp_path / "again.h5"))["tiny"], old)


@pytest.mark.parametrize("share", [0, 0.001, 0.5, 0.999])
def test_a_truncated_file_gets_a_clear_error(stored, share):
    stored.write_bytes(stored.read_bytes()[: int(share * stored.stat().st_size)])
    with pytest.raises(InputError, match=r"runs\.h5 is (damaged or cut short|not an HDF5 file)"):
        load_results(stored)


@pytest.mark.parametrize("name", ["households/assets", "aggregates/debt_to_gdp"])
def test_damage_inside_an_array_is_never_read_as_a_sound_result(stored, name):
    from olg import check_equilibrium

    with h5py.File(stored) as file:
        dataset = next(iter(file["runs"].values()))[name]
        offset = dataset.id.get_chunk_info(0).byte_offset if dataset.chunks else dataset.id.get_offset()
    content = bytearray(stored.read_bytes())
    content[offset + 46] ^= 0xFF
    stored.write_bytes(content)
    try:
        (damaged,) = load_results(stored).values()
    except InputError as error:
        assert "damaged" in str(error)
    else:
        assert not check_equilibrium(damaged)["passed"].all()


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ({"format": "weather"}, "olg did not write"),
        ({"format": "olg-sweep"}, '"olg-results" is needed'),
        ({"format_version": 2}, "version 2.*Upgrade olg"),
    ],
)
def test_foreign_and_newer_files_get_a_clear_error(tmp_path, attributes, message):
    path = shutil.copy(FORMAT_1, tmp_path / "other.h5")
    with h5py.File(path, "r+") as file:
        file.attrs.update(attributes)
    with pytest.raises(InputError, match=message):
        load_results(path)


@pytest.mark.parametrize("part", ["aggregates/gdp", "inputs/mortality", "households/hours", "tables/stages", "notes"])
def test_a_file_that_lacks_a_part_gets_a_clear_error(tmp_path, part):
    path = shutil.copy(FORMAT_1, tmp_path / "other.h5")
    with h5py.File(path, "r+") as file:
        del file["runs/tiny"][part]
    with pytest.raises(InputError, match="damaged"):
        load_results(path)


def test_a_short_array_and_a_file_without_runs_are_refused(tmp_path):
    path = shutil.copy(FORMAT_1, tmp_path / "other.h5")
    with h5py.File(path, "r+") as file:
        file["runs/tiny/aggregates/gdp"] = file["runs/tiny/aggregates"].pop("gdp")[:2]
    with pytest.raises(InputError, match="gdp does not fit"):
        load_results(path)
    with pytest.raises(InputError, match="holds no runs"):
        load_results(save_results([], tmp_path / "empty.h5"))


def test_nothing_is_overwritten_silently(result, stored):
    before = stored.read_bytes()
    with pytest.raises(InputError, match="already exists"):
        save_results([replace(result, name="other")], stored)
    assert stored.read_bytes() == before
    assert list(load_results(save_results([replace(result, name="other")], stored, overwrite=True))) == ["other"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_full_disk_leaves_the_earlier_file_whole(result, stored):
    import resource

    before, usual = stored.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) // 2, usual[1]))
    try:
        with pytest.raises(InputError, match=r"Cannot write.*untouched"):
            save_results([replace(result, name="other")], stored, overwrite=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert stored.read_bytes() == before and list(stored.parent.iterdir()) == [stored]


def test_a_crash_between_runs_leaves_the_earlier_file_whole(result, stored):
    def runs():
        yield replace(result, name="other")
        raise KeyboardInterrupt

    before = stored.read_bytes()
    with pytest.raises(KeyboardInterrupt):
        save_results(runs(), stored, overwrite=True)
    assert stored.read_bytes() == before and list(stored.parent.iterdir()) == [stored]


def test_what_would_lose_data_is_refused(result, stored, tmp_path):
    with pytest.raises(InputError, match="Two runs are called"):
        save_results([result, result], tmp_path / "twice.h5")
    with pytest.raises(InputError, match="without its households"):
        save_results(load_results(stored, households=False), tmp_path / "light.h5")
    assert list(tmp_path.iterdir()) == [stored]


def test_a_result_loaded_without_households_says_so_where_they_are_needed(stored):
    from olg import check_equilibrium

    (light,) = load_results(stored, households=False).values()
    assert light.profile("hours").loc[2010, 40] > 0
    for needs_them in (lambda: light.profile("hours", 33), lambda: check_equilibrium(light)):
        with pytest.raises(InputError, match="without its households"):
            needs_them()


def test_profiles_are_labelled_by_year_and_age(result):
    immigrants = result.profile("assets", 33)
    assert (immigrants.index[-1], immigrants.columns[0], immigrants.columns[-1]) == (2020, 28, 79)
    assert np.isnan(immigrants.loc[2010, 32]) and immigrants.loc[2010, 33] == 0 and immigrants.loc[2010, 34] != 0
    with pytest.raises(InputError, match='Did you mean "assets"'):
        result.profile("asset")
    with pytest.raises(InputError, match="enter at ages 28 to 45"):
        result.profile("assets", 46)


@patch.dict(AGGREGATES)  # which restores its order too
def test_a_file_opens_whole_after_the_catalogue_has_gained_and_lost_a_variable(tmp_path):
    (before,) = load_results(FORMAT_1).values()
    AGGREGATES["tobins_q"] = AGGREGATES["capital_value"]
    del AGGREGATES["walras_residual"]
    (after,) = load_results(FORMAT_1).values()
    assert_same(after, before)
    assert_same(load_results(save_results([after], tmp_path / "again.h5"))["tiny"], before)
    assert after.aggregates["tobins_q"].isna().all() and after.aggregates["walras_residual"].notna().all()
