import os
import subprocess
import sys

import pytest

import olg
from experiments import Runner, Scenario, kept_economies, load_scenario, solving
from experiments.cli.main import build_parser, main
from olg import News, SolverOptions
from olg.households.life_cycle.households import LifeCycleHouseholds

SHORT = """
calibration = { parameters = ["depreciation"], targets = ["investment_to_gdp"] }
parameters = { discount_factor = 1.0, replacement_rate = 0.4 }
[economy]
last_year = 2020
horizon = 2070
"""
COARSE = {"asset_points": 16, "entry_bands": 1, "shock_states": 2}


@pytest.fixture
def calibrations(own_cache, monkeypatch):
    """One entry for each calibration that is really carried out."""
    made, calibrate = [], solving.calibrate
    monkeypatch.setattr(solving, "calibrate", lambda *given, **more: made.append(1) or calibrate(*given, **more))
    return made


@pytest.fixture
def short(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "short.toml").write_text(SHORT)
    return load_scenario("short.toml")


def stored(own_cache):
    return list(own_cache.glob("economies/*"))


@pytest.mark.parametrize(
    "scenario",
    [
        "crisis",
        Scenario("later", "spain-2024", [News(2030, shift={"retirement_age": 1.0}, scale={"immigration": 1.2})]),
        Scenario("risk", "spain-2024-risk", [News(2030, scale={"immigration": 1.2})], parameters=COARSE),
        "fehr-kindermann-reform",
    ],
    ids=["paper", "today", "grid", "textbook"],
)
def test_a_hit_gives_the_same_bits_as_a_miss(scenario, calibrations, tmp_path):
    miss = olg.save_results([olg.run(scenario)], tmp_path / "miss.h5")
    assert calibrations
    calibrations.clear()
    hit = olg.save_results([olg.run(scenario, SolverOptions(threads=2, progress=True))], tmp_path / "hit.h5")
    assert not calibrations and hit.read_bytes() == miss.read_bytes()


def test_another_process_finds_the_same_key(short):
    script = "import olg, olg_support.cache as c; c.kept = lambda _, key, __: exit(key); olg.calibrate('short.toml')"
    environment = os.environ | {"OLG_NO_CACHE": "0", "PYTHONPATH": os.pathsep.join(sys.path)}
    keys = [
        subprocess.run([sys.executable, "-c", script], env=environment | {"PYTHONHASHSEED": seed}, capture_output=True)
        for seed in "12"
    ]
    assert keys[0].stderr == keys[1].stderr and len(keys[0].stderr.split()[-1]) == 64


@pytest.mark.parametrize(
    ("key", "heading", "usual", "ages"),
    [
        ("population", "population", 300_000, range(101)),
        ("mortality", "mx", 0.01, range(101)),
        ("fertility", "births per woman", 0.06, range(15, 50)),
        ("earnings", "earnings", 1.0, range(16, 76)),
        ("past_migration", "migration (persons)", 1000, range(101)),
        ("future_migration", "migration (persons)", 1000, range(101)),
    ],
)
def test_the_key_covers_the_numbers_in_a_users_file(tmp_path, key, heading, usual, ages):
    def fingerprint(at_30):
        rows = "".join(f"1950,{age},{at_30 if age == 30 else usual}\n" for age in ages)
        (tmp_path / "data.csv").write_text(f"year,age,{heading}\n{rows}")
        (tmp_path / "own.toml").write_text(f'economy.{key} = {{ file = "data.csv" }}')
        return load_scenario(tmp_path / "own.toml").economy.fingerprint

    assert fingerprint(usual) == fingerprint(usual) != fingerprint(usual * 1.001)


def test_anything_that_could_change_the_result_is_a_miss(short, calibrations, monkeypatch):
    def is_miss(scenario=short, **options):
        calibrations.clear()
        Runner(SolverOptions(**options)).calibrate(scenario)
        return bool(calibrations)

    assert is_miss() and not is_miss()
    assert is_miss(tolerance=1e-8) and is_miss(most_sweeps=100) and is_miss(step_in=False)
    assert is_miss(short.with_values({"parameters.risk_aversion": 3.001}))
    assert is_miss(short.with_values({"targets.investment_to_gdp": 0.23}))
    for name in ("__version__", "_SOURCE", "np.__version__", "scipy.__version__", "numba.__version__"):
        with monkeypatch.context() as patch:
            patch.setattr(f"{kept_economies.__name__}.{name}", "0")
            assert is_miss(), name
    assert not is_miss()
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "7")
    assert is_miss()


def test_what_is_not_stored(short, own_cache):
    class Own(LifeCycleHouseholds):
        pass

    Runner(SolverOptions(households=Own)).calibrate(short)
    Runner(nearby=Runner(cache=False).calibrate(short)).calibrate(short)
    with pytest.raises(olg.SolveError):
        Runner(SolverOptions(most_sweeps=1, step_in=False)).calibrate(short)
    assert not stored(own_cache)


def test_a_sweep_stores_only_its_own_economy(short, own_cache):
    assert olg.sweep(short, {"parameters.risk_aversion": [2.9, 3.1]}, workers=1).solved == 2
    assert len(stored(own_cache)) == 1


def test_each_way_of_turning_it_off(short, calibrations, monkeypatch):
    assert main(["calibrate", "short.toml"]) == main(["calibrate", "short.toml"]) == 0 and len(calibrations) == 1
    assert main(["calibrate", "short.toml", "--no-cache"]) == 0 and len(calibrations) == 2
    with olg.no_cache():
        olg.calibrate(short)
    olg.calibrate(short)
    assert len(calibrations) == 3
    monkeypatch.setenv("OLG_NO_CACHE", "1")
    olg.calibrate(short)
    assert len(calibrations) == 4


@pytest.mark.parametrize(
    "command",
    [
        "replicate",
        "run a",
        "steady-state a",
        "calibrate",
        "gap a",
        "compare a",
        "check a",
        "validate",
        "sweep a",
        "draws a",
        "decompose",
        "across",
    ],
)
def test_every_command_that_calibrates_takes_the_flag(command):
    assert build_parser().parse_args([*command.split(), "--no-cache"]).no_cache
