import errno
import os
import subprocess
import sys

import h5py
import numpy as np
import pandas as pd
import pytest

from olg_support.errors import InputError
from olg_support.hdf5 import group_name, read_frame, read_hdf5, write_frame, write_hdf5
from olg_support.output import atomic_output, write_bytes


@pytest.fixture
def earlier(tmp_path):
    with write_hdf5(tmp_path / "result.h5", "olg-test", 1) as file:
        file["values"] = np.arange(1000.0)
    return tmp_path / "result.h5"


def assert_whole_and_alone(path):
    with read_hdf5(path, "olg-test", 1) as file:
        assert file["values"][-1] == 999
    assert list(path.parent.iterdir()) == [path]


def test_a_file_is_replaced_only_on_request(earlier):
    with pytest.raises(InputError, match="--force"):
        write_bytes(earlier, b"new")
    with pytest.raises(InputError, match="is a folder"):
        write_bytes(earlier.parent, b"new", overwrite=True)
    with pytest.raises(InputError, match="Cannot write"):
        write_bytes(earlier / "below-a-file.csv", b"new")
    assert_whole_and_alone(earlier)
    assert write_bytes(earlier, b"new", overwrite=True).read_bytes() == b"new"


def test_a_file_that_appears_during_the_write_is_kept(tmp_path):
    with pytest.raises(InputError, match="already exists"), atomic_output(tmp_path / "a.csv") as scratch:
        scratch.write_text("ours")
        (tmp_path / "a.csv").write_text("theirs")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["theirs"]


def test_an_interrupted_write_leaves_the_earlier_file(earlier):
    with pytest.raises(KeyboardInterrupt), atomic_output(earlier, overwrite=True) as scratch:
        scratch.write_bytes(b"half")
        raise KeyboardInterrupt
    with pytest.raises(ZeroDivisionError), write_hdf5(earlier, "olg-test", 1, overwrite=True) as file:
        file["values"] = 1 / 0
    assert_whole_and_alone(earlier)


def test_a_disk_that_fills_on_flushing_leaves_the_earlier_file(earlier, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"No space left.*untouched"):
        write_bytes(earlier, b"new", overwrite=True)
    assert_whole_and_alone(earlier)


def write_in_a_child(path, statements):
    code = f"import os, sys\nfrom olg_support.output import *\npath = sys.argv[1]\n{statements}"
    return subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_write_that_the_system_cuts_short_leaves_the_earlier_file(earlier):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))"
    child = write_in_a_child(earlier, f"{limit}\nwrite_bytes(path, bytes(100_000), True)")
    assert "InputError: Cannot write" in child.stderr
    assert_whole_and_alone(earlier)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
@pytest.mark.parametrize("room", [0, 5000, 100_000])
def test_a_temporary_folder_that_fills_up_changes_no_byte(tmp_path, room):
    script = """
import resource, numpy
from olg_support.hdf5 import write_hdf5
usual = resource.getrlimit(resource.RLIMIT_FSIZE)
for name, limit in (("free", usual[0]), ("full", int(sys.argv[1].rpartition("-")[2]))):
    with write_hdf5(f"{path}/{name}.h5", "olg-test", 1) as file:
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, usual[1]))
        for number in range(30):
            file[str(number)] = numpy.arange(1000.0) + number
        file.flush()
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
"""
    folder = tmp_path / f"room-{room}"
    assert write_in_a_child(folder, script).stderr == ""
    assert (folder / "full.h5").read_bytes() == (folder / "free.h5").read_bytes()
    with read_hdf5(folder / "full.h5", "olg-test", 1) as file:
        assert file["29"][-1] == 1028


def test_ctrl_c_waits_until_hdf5_has_its_answer(earlier):
    script = """
import io, itertools, signal, time, numpy
from olg_support import hdf5, spool
calls, usual = itertools.count(), signal.default_int_handler
signal.signal(signal.SIGINT, usual)
class Interrupted(io.BytesIO):
    def write(self, content):
        if next(calls) == 5:
            signal.raise_signal(signal.SIGINT)
            print("answered")
        return super().write(content)
spool.TemporaryFile = lambda buffering: Interrupted()
try:
    with hdf5.write_hdf5(path, "olg-test", 1, True) as file:
        for number in range(30):
            file[str(number)] = numpy.arange(1000.0)
        file.flush()
        for _ in range(1000):
            time.sleep(0.01)
except KeyboardInterrupt:
    print(signal.getsignal(signal.SIGINT) is usual)
"""
    child = write_in_a_child(earlier, script)
    assert (child.stdout.split(), child.stderr) == (["answered", "True"], "")
    assert_whole_and_alone(earlier)


def test_a_crash_during_a_write_leaves_the_earlier_file(earlier):
    content = earlier.read_bytes()
    child = write_in_a_child(earlier, "with atomic_output(path, True) as new: new.write_text('half'); os._exit(9)")
    assert child.returncode == 9 and earlier.read_bytes() == content


def change(path, **attributes):
    with h5py.File(path, "r+") as file:
        file.attrs.update(attributes)


@pytest.mark.parametrize(
    ("harm", "message"),
    [(lambda path: path.unlink(), "no such file"),
     (lambda path: path.write_bytes(b""), "not an HDF5 file"),
     (lambda path: path.write_text("year,value"), "not an HDF5 file"),
     (lambda path: path.write_bytes(path.read_bytes()[:3000]), "cut short"),
     (lambda path: h5py.File(path, "w").close(), "olg did not write"),
     (lambda path: change(path, format="olg-other"), 'holds the format "olg-other"'),
     (lambda path: change(path, format_version=2), "version 2.*Upgrade"),
     (lambda path: change(path, format_version="one"), "damaged")],
)  # fmt: skip
def test_an_unusable_hdf5_file_gets_a_clear_error(earlier, harm, message):
    harm(earlier)
    with pytest.raises(InputError, match=rf"result\.h5.*{message}"), read_hdf5(earlier, "olg-test", 1):
        pass


def test_any_name_is_one_hdf5_group_and_frames_come_back_whole(tmp_path):
    names = ["a/b", "a%2Fb", ".", "..", "/", "año\n", "a\0b"]
    frame = pd.DataFrame({"z/y": [1.5, np.nan], "name": ["=1", "日本"], "year": [1, 2], "ok": [True, False]})
    with write_hdf5(tmp_path / "a.h5", "olg-test", 1) as file:
        for name in names:
            write_frame(file, name, frame)
    with read_hdf5(tmp_path / "a.h5", "olg-test", 1) as file:
        assert list(file) == [group_name(name) for name in names]
        for group in file.values():
            pd.testing.assert_frame_equal(read_frame(group), frame)


def test_the_next_write_removes_what_a_killed_one_left(earlier):
    write_in_a_child(earlier, "with atomic_output(path, True) as new: new.write_text('half'); os._exit(9)")
    assert len(list(earlier.parent.glob(".olg-*"))) == 1
    old, recent, users = (earlier.with_name(f".olg-{name}.h5") for name in ("0" * 12, "1" * 12, "notes"))
    for path in (old, recent, users):
        path.touch()
        os.utime(path, None if path is recent else (0, 0))
    with atomic_output(earlier.with_name("slow.csv")) as under_way:
        under_way.touch()
        write_bytes(earlier, b"new", overwrite=True)
        assert set(earlier.parent.glob(".olg-*")) == {recent, users, under_way}


def test_a_result_that_another_program_holds_is_not_called_damaged(earlier):
    code = "import h5py, sys; file = h5py.File(sys.argv[1], 'r+'); print(flush=True); sys.stdin.read()"
    with subprocess.Popen(
        [sys.executable, "-c", code, earlier], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        holder.stdout.readline()
        with pytest.raises(InputError, match="another program"), read_hdf5(earlier, "olg-test", 1):
            pass
