"""The command, its guards, and the dropping of stale solves."""

import asyncio
import json
import signal
import socket
import subprocess
import sys
import threading
from contextlib import aclosing, closing
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import psutil
import pytest

from benchmarks import browsing
from experiments.cli.main import main
from experiments.explorer.worker import Worker


def get(served, path, **headers):
    with closing(HTTPConnection(urlsplit(served.address).netloc)) as connection:
        connection.request("GET", path, headers={name.replace("_", "-"): it for name, it in headers.items()})
        response = connection.getresponse()
        return response, response.read().decode()


def test_it_listens_on_loopback_alone(served):
    process = psutil.Process(served.process.pid)
    connections = getattr(process, "net_connections", None) or process.connections  # renamed in psutil 6
    listening = [it.laddr for it in connections() if it.status == "LISTEN"]
    assert listening == [("127.0.0.1", urlsplit(served.address).port)]


@pytest.mark.parametrize("path", ["/", "/economies", "/case?economy=nowhere"])
@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.org"},
        {"Host": "localhost.example.org"},
        {"Host": "example.org", "Origin": "http://example.org"},
        {"Host": ""},
        {"Origin": "http://example.org"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(served, path, headers):
    assert get(served, path, **headers)[0].status == 403
    assert get(served, path, Host="localhost:9000", Origin="http://localhost:9000")[0].status == 200


def test_another_site_may_link_to_the_page_but_not_ask_it(served):
    response, _ = get(served, "/", Sec_Fetch_Site="cross-site")
    assert response.status == 200 and "default-src 'self'" in response.getheader("Content-Security-Policy")
    assert get(served, "/case", Sec_Fetch_Site="cross-site")[0].status == 403


def test_no_file_that_a_request_names_is_read(served, tmp_path):
    file = tmp_path / "other.toml"
    file.write_text('extends = "spain-2024"')
    for what in ("case", "scenario", "table", "report"):
        answer = json.loads(get(served, f"/{what}?{urlencode({'economy': file})}")[1].splitlines()[-1])
        assert answer["problem"].startswith("There is no economy")
    assert [get(served, path)[0].status for path in (file.as_posix(), "/../server.py", "/chart.js")] == [404, 404, 200]


def test_a_port_in_use_or_out_of_range_gets_a_clear_error(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["explore", "--port", str(port)]) == 2
    assert f"Port {port} is already in use" in capsys.readouterr().err
    assert main(["explore", "--port", "70000"]) == 2
    assert "between 0 and 65535" in capsys.readouterr().err


def test_a_misspelt_scenario_is_refused_before_an_address_is_printed(capsys):
    assert main(["explore", "spian-2024", "--port", "0"]) == 2
    printed = capsys.readouterr()
    assert 'Did you mean "spain-2024"' in printed.err and not printed.out


@pytest.mark.parametrize("library", ["starlette", "uvicorn"])
def test_without_the_extra_it_says_what_to_install(library):
    program = f"import sys; sys.modules['{library}'] = None; from experiments.cli.main import main; sys.exit(main())"
    done = subprocess.run([sys.executable, "-c", program, "explore"], capture_output=True, text=True)
    assert done.returncode == 2 and 'pip install ".[explore]"' in done.stderr and "Traceback" not in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGINT to send")
def test_ctrl_c_stops_it_quietly_in_the_middle_of_a_slow_solve(capfd):
    with (
        browsing.explorer("spain-2024-risk") as served,
        closing(HTTPConnection(urlsplit(served.address).netloc)) as connection,
    ):
        connection.request("GET", "/case")
        response = connection.getresponse()
        while not json.loads(response.readline())["progress"]["sweeps"]:
            pass
        served.process.send_signal(signal.SIGINT)
        assert served.process.wait(120) == 0
        assert b'"case"' not in response.read()
    assert "Traceback" not in capfd.readouterr().err


def test_a_solve_that_nobody_waits_for_stops_at_its_next_sweep_or_never_starts():
    worker, may_go_on, done = Worker(), threading.Event(), []

    def solve():
        done.append("began")
        may_go_on.wait()
        worker.on_sweep(0.1)
        done.append("ended")
        return {"solved": True}

    async def stays():
        return False

    async def three_moves():
        for _ in range(2):
            async with aclosing(worker.messages(solve, stays)) as messages:
                assert "progress" in await anext(messages)
        may_go_on.set()
        return [message async for message in worker.messages(solve, stays)]

    assert asyncio.run(three_moves())[-1] == {"solved": True}
    assert done == ["began", "began", "ended"]
