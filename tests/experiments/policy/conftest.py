import shlex

import pytest

from experiments.cli.main import main


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def kept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("economies")
    folder.chmod(0o700)
    return folder


@pytest.fixture(autouse=True)
def calibrate_once(kept, monkeypatch):
    """Each search ends in a run of its own, which would calibrate Spain again."""
    monkeypatch.delenv("OLG_NO_CACHE")
    monkeypatch.setattr("olg_support.cache.cache_folder", lambda: kept)


@pytest.fixture
def command(capsys):
    """Runs a command line, and gives its status and all that it printed, on one line."""

    def run(line):
        status = main(shlex.split(line))
        return status, " ".join(" ".join(capsys.readouterr()).split())

    return run
