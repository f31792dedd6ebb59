import errno
import os
import subprocess
import sys
from itertools import count

import pytest

from olg_support import cache
from olg_support.cache import is_cache_off, kept, no_cache, package_digest
from olg_support.processes import Workers

posix = pytest.mark.skipif(not hasattr(os, "getuid"), reason="needs owners and modes")


@pytest.fixture
def ask(own_cache):
    """Each computation gives the next number, so a repeated number is a hit."""
    numbers = count(1)
    return lambda key="a": kept("shelf", key, lambda: (next(numbers), bytes(1000)))[0]


@pytest.fixture
def file(own_cache):
    return own_cache / "shelf" / "a.pickle"


@pytest.mark.parametrize(
    "damage", [lambda it: b"", lambda it: it[:-10], lambda it: it[:500] + b"\1" + it[501:]], ids=["empty", "cut", "bit"]
)
def test_a_damaged_file_is_replaced(ask, file, damage):
    assert (ask(), ask()) == (1, 1)
    file.write_bytes(damage(file.read_bytes()))
    assert (ask(), ask()) == (2, 2)


def test_a_file_cannot_pass_for_another(ask, file):
    ask()
    file.rename(file.with_stem("b"))
    assert ask("b") == 2


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_disk_that_takes_nothing_is_passed_over(ask, file, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    ask()
    monkeypatch.setattr(os, "fsync", refuse)
    monkeypatch.setattr(os, "utime", refuse)
    assert (ask(), ask("b"), ask("b")) == (1, 2, 3)
    assert list(file.parent.iterdir()) == [file]


def test_a_file_in_the_folders_place_is_passed_over(ask, file):
    file.parent.touch()
    assert (ask(), ask()) == (1, 2)


@posix
@pytest.mark.parametrize("level", range(3))
@pytest.mark.parametrize("writers", [0o020, 0o002])
def test_nothing_is_loaded_that_others_can_write(ask, file, level, writers):
    ask()
    path = (file, *file.parents)[level]
    path.chmod(path.stat().st_mode | writers)
    assert ask() == 2


@posix
def test_nothing_is_loaded_that_others_own(ask, file, monkeypatch):
    ask()
    monkeypatch.setattr(os, "getuid", lambda: file.stat().st_uid + 1)
    assert ask() == 2


@posix
def test_a_generous_umask_does_not_spoil_the_cache(ask):
    earlier = os.umask(0)
    try:
        assert (ask(), ask()) == (1, 1)
    finally:
        os.umask(earlier)


def test_the_least_recently_used_go_first(ask, file, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 2500)
    for age, key in enumerate("ab"):
        ask(key)
        os.utime(file.with_stem(key), (age, age))
    assert (ask("a"), ask("c")) == (1, 3)
    kept("shelf", "too large", lambda: bytes(2500))
    assert sorted(path.stem for path in file.parent.iterdir()) == ["a", "c"]


def test_processes_share_a_cache_that_is_too_small(tmp_path):
    script = """
from olg_support import cache
cache.MOST_BYTES = 250_000
for turn in range(300):
    value = bytes([turn % 3]) * 100_000
    assert cache.kept("shelf", str(turn % 3), lambda: value) == value
"""
    environment = os.environ | {"OLG_CACHE_DIR": str(tmp_path / "cache")}
    running = [subprocess.Popen([sys.executable, "-c", script], env=environment) for _ in range(2)]
    assert [process.wait(120) for process in running] == [0, 0]
    assert {path.name for path in (tmp_path / "cache" / "shelf").iterdir()} & {"1.pickle", "2.pickle"}


@pytest.mark.parametrize("off", [False, True])
def test_workers_learn_whether_it_is_off(own_cache, off):
    with no_cache(off), Workers(is_cache_off, 2, str, "") as workers:
        assert list(workers.in_order(lambda shared, task: shared, [0])) == [off]
    assert not is_cache_off()


@pytest.mark.parametrize("name", ["model.py", "data/table.csv", "data/table.npy", "scenario.toml"])
def test_a_packages_digest_covers_its_source_and_data(tmp_path, name):
    (tmp_path / "data").mkdir()
    (tmp_path / name).write_text("1")
    before = package_digest.__wrapped__(tmp_path)
    (tmp_path / name).write_text("2")
    assert package_digest.__wrapped__(tmp_path) != before
