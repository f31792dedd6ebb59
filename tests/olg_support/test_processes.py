import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from itertools import count

import pytest

from olg_support.errors import InputError, OlgError
from olg_support.processes import Workers

psutil = pytest.importorskip("psutil")

# It has no `__main__` guard, and its task is a function of its own.
SCRIPT = """
import time
from olg_support.processes import Workers

def nap(shared, seconds):
    time.sleep(seconds)

try:
    with Workers(dict, 2, str, "") as workers:
        naps = workers.in_order(nap, [0, 600, 600])
        print("started", flush=True)
        for _ in naps:
            print("working", flush=True)
except KeyboardInterrupt:
    print("interrupted")
"""


def two_workers(prepare=dict):
    return Workers(prepare, 2, lambda task: f"task {task}", "Try fewer.")


CLAIM = """
import os
from olg_support import threads
os.environ.update(threads.ONE_THREAD)
threads.claim_process()
"""
linux = pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only there")
fresh_and_forked = pytest.mark.parametrize("opening", [pytest.param("", id="fresh"), pytest.param(CLAIM, id="forked")])


@contextmanager
def script_that_has(state, tmp_path, opening):
    (tmp_path / "script.py").write_text(opening + SCRIPT)
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, tmp_path / "script.py"], text=True, start_new_session=True, **pipes) as run:
        children = []
        try:
            assert f"{state}\n" in run.stdout
            children = psutil.Process(run.pid).children()
            assert len(children) >= 2
            yield run
        finally:
            run.kill()
            for child in children:
                with suppress(psutil.NoSuchProcess):
                    child.kill()


@pytest.mark.parametrize("processes", [1, 2])
def test_results_come_in_order_or_as_they_finish(processes):
    def scaled(factor, number):
        time.sleep(0.2 * (number == 0))
        return factor * number

    with Workers(lambda: 10, processes, str, "") as workers:
        assert list(workers.in_order(scaled, range(5))) == [0, 10, 20, 30, 40]
        assert dict(workers.as_finished(scaled, range(9))) == {number: 10 * number for number in range(9)}


def test_only_a_few_tasks_are_read_ahead():
    endless = count()
    with two_workers() as workers:
        for finished, _ in enumerate(workers.as_finished(lambda shared, task: task, endless), start=1):
            if finished == 20:
                break
    assert 20 <= next(endless) <= 23


def test_workers_have_one_thread_and_leave_the_parent_as_it_was(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    before = dict(os.environ)
    with two_workers() as workers:
        assert list(workers.in_order(lambda shared, name: os.environ[name], ["OPENBLAS_NUM_THREADS"])) == ["1"]
        assert dict(os.environ) == before


def test_the_task_of_a_dead_worker_is_repeated(tmp_path):
    def dies_twice(shared, task):
        if task == 3 and (deaths := len(list(tmp_path.iterdir()))) < 2:
            (tmp_path / str(deaths)).touch()
            os._exit(1)
        return -task

    with two_workers() as workers:
        assert sorted(workers.as_finished(dies_twice, range(8))) == [(task, -task) for task in range(8)]
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("method", [Workers.in_order, Workers.as_finished])
def test_the_task_that_keeps_killing_workers_is_named(method):
    message = r"died 3 times on task 1, .* Try fewer\."
    with two_workers() as workers, pytest.raises(OlgError, match=message):
        list(method(workers, lambda shared, task: os._exit(1) if task == 1 else time.sleep(0.2), range(3)))


def test_a_fault_in_preparing_is_raised_as_itself():
    def prepare():
        raise InputError("No such economy.")

    with two_workers(prepare) as workers, pytest.raises(InputError, match="No such economy"):
        list(workers.in_order(max, [1]))


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize("state", ["started", "working"])
@fresh_and_forked
def test_ctrl_c_is_quiet_and_prompt(state, tmp_path, opening):
    with script_that_has(state, tmp_path, opening) as run:
        time.sleep(0.03)
        os.killpg(run.pid, signal.SIGINT)
        printed, complaints = run.communicate(timeout=60)
    assert (printed.split()[-1], complaints, run.returncode) == ("interrupted", "", 0)


@fresh_and_forked
def test_busy_workers_end_with_a_killed_parent(tmp_path, opening):
    with script_that_has("working", tmp_path, opening) as run:
        run.kill()
        printed, _ = run.communicate(timeout=60)  # the pipes stay open while any of its children lives
    assert printed == ""


@fresh_and_forked
def test_workers_leave_standard_input_alone(tmp_path, opening):
    """On Windows, a thread that waits on it blocks the loading of NumPy and SciPy."""
    script = opening + "import sys\nfrom olg_support.processes import Workers\n"
    script += "with Workers(dict, 2, str, '') as workers: print(*workers.in_order(dict.get, 'ab'), sys.stdin.read())"
    (tmp_path / "input").write_text("unread")
    with (tmp_path / "input").open() as given:
        assert subprocess.check_output([sys.executable, "-c", script], stdin=given, text=True) == "None None unread\n"


@linux
@pytest.mark.parametrize(
    ("opening", "is_forked"),
    [
        (CLAIM, True),
        (CLAIM.replace("threads.claim_process()", ""), False),
        (CLAIM + "os.environ['OPENBLAS_NUM_THREADS'] = '2'", False),
        (CLAIM + "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()", False),
    ],
    ids=["a command", "a caller's program", "threads of linear algebra", "another thread"],
)
def test_workers_are_forked_only_where_that_is_safe(opening, is_forked):
    script = """
import os
from olg_support.processes import Workers
with Workers(os.getpid, 2, str, "") as workers:
    ((_, rehearsed_in),) = workers.as_finished(lambda shared, task: os.getpid(), [0], as_rehearsal=True)
    ((prepared_in, run_in),) = workers.in_order(lambda shared, task: (shared, os.getpid()), [0])
print(*(it == os.getpid() for it in (rehearsed_in, prepared_in, run_in)))
"""
    printed = subprocess.check_output([sys.executable, "-c", opening + script], text=True)
    assert printed == f"{is_forked} {is_forked} False\n"


@linux
def test_the_task_that_keeps_killing_forked_workers_is_named():
    script = """
from olg_support.processes import Workers
with Workers(dict, 2, str, "") as workers:
    list(workers.as_finished(lambda shared, task: task == 1 and os._exit(1), range(3)))
"""
    assert (
        "died 3 times on 1,"
        in subprocess.run([sys.executable, "-c", CLAIM + script], capture_output=True, text=True).stderr
    )
