import os
import subprocess
import sys
import time
from contextlib import suppress

import pytest

# A short horizon and given parameters make a point several times cheaper than one of the paper's.
SHORT = """
name = "short"

[economy]
last_year = 2020
horizon = 2070

[parameters]
discount_factor = 1.0
replacement_rate = 0.4

[calibration]
parameters = ["depreciation"]
targets = ["investment_to_gdp"]

[[news]]
year = 2005
group = "migrants"
set.immigration = 200_000

[[news]]
year = 2005
group = "rates"
set.interest_rate = { 2005 = 0.02, 2015 = 0.03 }

[[news]]
year = 2005
group = "spending"
shift.government_consumption = 0.005
"""


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def short_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("scenario") / "short.toml"
    path.write_text(SHORT)
    return path


@pytest.fixture(scope="session")
def short(short_file):
    from experiments import load_scenario

    return load_scenario(short_file)


@pytest.fixture(scope="session")
def wait_for():
    def wait(condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not (found := condition()):
            assert time.monotonic() < deadline, "The awaited state never came."
            time.sleep(0.005)
        return found

    return wait


@pytest.fixture
def start():
    """Starts `python -m ...`. Whatever is still running is killed after the test."""
    started = []

    def start_module(*arguments, threads=1, **keywords):
        environment = os.environ | {"OPENBLAS_NUM_THREADS": str(threads)}
        started.append(subprocess.Popen([sys.executable, "-m", *map(str, arguments)], env=environment, **keywords))
        return started[-1]

    yield start_module
    for process in started:
        with suppress(OSError), process:
            process.kill()
