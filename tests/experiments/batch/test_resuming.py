"""Kills, resumption and clusters. Every route must give the same file, byte for byte."""

import json
import os
import re
import shutil
import socket
import sqlite3
import subprocess
import sys
import tracemalloc
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

import pytest

from experiments import Range, sweep
from experiments.batch.journal import open_journal
from experiments.batch.outcome import Outcome
from experiments.cli.main import main
from olg.economy.parameters import QUANTITIES
from olg_support.errors import InputError

psutil = pytest.importorskip("psutil")

POINTS = 48
JOURNAL, LOG = Path("out.h5.journal"), Path("out.h5.journal-wal")
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture(scope="module")
def command(short_file):
    vary = ["--vary", "parameters.risk_aversion=2.5,2.7,3.3,99", "--vary", "news.2010.scale.immigration=0.5:2"]
    return ["sweep", str(short_file), *vary, "--samples", str(POINTS), "--no-figure", "--out", "out.h5"]


@pytest.fixture(scope="module")
def uninterrupted(command, tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "whole.h5"
    assert main([*command, "--workers", "1", "--out", str(path)]) == 0
    return path.read_bytes()


def logged_bytes():
    """Roughly 20 kB a point. The journal itself is locked while its command runs."""
    return LOG.stat().st_size if LOG.exists() else 0


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def workers_of(parent):
    """Its other children are the two processes that clean up after loky."""
    return [child for child in parent.children() if has_ended(child) or "resource_tracker" not in str(child.cmdline())]


@pytest.mark.parametrize("is_forked", [False, *[True] * (sys.platform == "linux")])
def test_killing_a_worker_and_then_the_command_loses_nothing(
    is_forked, command, uninterrupted, start, wait_for, capsys, tmp_path
):
    running = start("experiments", *command, "--workers", 2, threads=1 if is_forked else 2, **QUIET)
    wait_for(lambda: logged_bytes() > 120_000)
    parent = psutil.Process(running.pid)
    parent.suspend()
    first_workers = workers_of(parent)
    if is_forked:
        assert [worker.cmdline() for worker in first_workers] == [parent.cmdline()] * 2
    else:
        assert [worker.environ()["MKL_NUM_THREADS"] for worker in first_workers] == ["1", "1"]
    first_workers[0].kill()
    first_workers[1].suspend()  # so that only a replacement can go on
    before = logged_bytes()
    parent.resume()
    try:
        wait_for(lambda: logged_bytes() > before + 120_000)
        parent.suspend()
    finally:
        with suppress(psutil.NoSuchProcess):
            first_workers[1].resume()
    workers, children = workers_of(parent), parent.children()
    assert len(workers) == len(set(workers) - set(first_workers)) == 2

    assert main(command) == 2
    assert "in use by another olg command" in capsys.readouterr().err
    running.kill()
    running.wait()
    wait_for(lambda: all(map(has_ended, children)))
    assert not Path("out.h5").exists()

    for other in (["--seed", "1"], ["--no-recalibrate"], ["--variables", "output", "--force"]):
        assert main([*command, *other]) == 2
        assert "finished points of a different batch" in capsys.readouterr().err
    assert main([*command, "--workers", "2"]) == 0
    assert 1 < int(re.search(rf"Resuming: (\d+) of {POINTS}", capsys.readouterr().err)[1]) < POINTS
    assert Path("out.h5").read_bytes() == uninterrupted
    assert [path.name for path in tmp_path.iterdir()] == ["out.h5"]
    assert not workers_of(psutil.Process())


def test_a_full_disk_or_a_kill_at_the_very_end_costs_no_point(command, uninterrupted, monkeypatch, capsys):
    with monkeypatch.context() as patch:
        usage = shutil.disk_usage(".")._replace(free=1000)
        patch.setattr(shutil, "disk_usage", lambda path: usage)
        assert main([*command, "--workers", "1"]) == 2
    assert "finished points are kept" in capsys.readouterr().err

    monkeypatch.setattr("experiments.batch.sweeping.SweepJob.solver", lambda job: pytest.fail("It solved again."))
    kept = JOURNAL.read_bytes()
    assert main(command) == 0
    JOURNAL.write_bytes(kept)  # as if killed between storing the file and deleting the journal
    assert main(command) == 0
    assert (Path("out.h5").read_bytes(), JOURNAL.exists()) == (uninterrupted, False)


def test_workers_that_keep_dying_end_the_command(command, monkeypatch, capsys):
    monkeypatch.setattr("experiments.batch.sweeping.SweepJob.solver", staticmethod(partial(os._exit, 1)))
    assert main([*command, "--workers", "2"]) == 1
    assert "A worker died 3 times on point 0" in capsys.readouterr().err


def test_a_users_files_in_the_working_folder_are_not_imported(command, uninterrupted):
    for name in ("experiments", "calibration", "demography", "random", "signal"):
        Path(f"{name}.py").write_text("open('imported', 'w')\nraise SystemExit(9)")
    installed = Path("bin", "olg")
    installed.parent.mkdir()
    installed.write_text("from experiments.cli.main import console\nraise SystemExit(console())")
    ran = subprocess.run([sys.executable, installed, *command, "--workers", "2"], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr, Path("imported").exists()) == (0, "", False)
    assert Path("out.h5").read_bytes() == uninterrupted


def test_memory_does_not_grow_with_the_points(short, monkeypatch):
    outcome = Outcome("solved", numbers=bytes(8 * (len(QUANTITIES) + 71)))
    monkeypatch.setattr("experiments.batch.sweeping.SweepJob.solver", lambda job: lambda task: outcome)
    monkeypatch.setattr("experiments.batch.sweeping.SweepJob.check", lambda job: None)

    def peak(points):
        tracemalloc.start()
        try:
            result = sweep(short, {"parameters.risk_aversion": Range(2, 4, points)}, variables="output", workers=1)
            assert result.solved == points
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    few = peak(100)
    assert peak(1000) < few + 50_000  # keeping each point's numbers would add 750,000 bytes


def test_a_file_that_is_no_journal_is_left_alone(command, capsys):
    JOURNAL.write_text("my notes, which are long enough to fill a header " * 10)
    assert main(command) == 2
    assert "is no journal" in capsys.readouterr().err
    assert JOURNAL.read_text().startswith("my notes")
    JOURNAL.unlink()
    with closing(sqlite3.connect(JOURNAL)) as database:
        database.execute("CREATE TABLE mine (x)")
    before = JOURNAL.read_bytes()
    assert main(command) == 2
    assert JOURNAL.read_bytes() == before


def test_a_journal_of_version_1_is_read():
    shutil.copy(Path(__file__).with_name("fixtures") / "version-1.journal", JOURNAL)
    with pytest.raises(InputError, match="2 finished points"), open_journal(JOURNAL, "another"):
        pass
    with open_journal(JOURNAL, "example") as journal:
        assert (journal.outcome(0), journal.stalled(5)) == (Outcome("solved", numbers=b"12345678"), [1])
        assert journal.outcome(1) == Outcome("laffer", "Past the peak.", 2050)


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_file(command, uninterrupted, start, wait_for):
    pytest.importorskip("distributed")
    local_only = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    start("dask", "scheduler", *local_only, "--port", 0, "--scheduler-file", "scheduler.json", **QUIET)
    options = ["--scheduler-file", "scheduler.json", "--nthreads", 1, "--no-nanny", "--local-directory", "scratch"]
    workers = [start("dask", "worker", *local_only, *options, **QUIET) for _ in range(2)]
    announced = Path("scheduler.json")
    wait_for(lambda: announced.exists() and announced.read_text().rstrip().endswith("}"))
    address = json.loads(announced.read_text())["address"]
    assert address.startswith("tcp://127.0.0.1:")

    running = start("experiments", *command, "--scheduler", address, stdout=subprocess.DEVNULL)
    wait_for(lambda: logged_bytes() > 200_000)
    workers[0].kill()
    assert running.wait(120) == 0
    assert Path("out.h5").read_bytes() == uninterrupted


def test_a_scheduler_that_does_not_answer(command, monkeypatch, capsys, tmp_path):
    pytest.importorskip("distributed")
    monkeypatch.setattr("experiments.batch.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        assert main([*command, "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}"]) == 2
    assert "No Dask scheduler answers" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
