"""`olg explore` as a process of its own, and headless Chromium to open it. The tests use these too."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
_QUICK_MOVES = """async (moves) => {
  for (const [name, value] of moves) {
    Object.assign(document.getElementById(name), { value }).dispatchEvent(new Event("input"));
    await new Promise(requestAnimationFrame);
  }
}"""


class Served(NamedTuple):
    address: str
    process: subprocess.Popen[str]


@contextmanager
def explorer(*arguments: str) -> Iterator[Served]:
    command = [sys.executable, "-m", "experiments", "explore", *arguments, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            if not (process.stdout and (address := re.search(r"http://\S+", process.stdout.readline()))):
                raise RuntimeError("olg explore printed no address.")
            yield Served(address[0], process)
        finally:
            process.kill()


def chromium_path() -> str | None:
    """The program that OLG_CHROMIUM names, or else one on the PATH."""
    names = filter(None, [os.environ.get("OLG_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"])
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET) as it,
    ):
        yield it


def settled(page: Page) -> None:
    """Wait until the page shows the answer to its latest move."""
    page.wait_for_selector("body[aria-busy=false]", timeout=300_000)


def move_quickly(page: Page, moves: Sequence[tuple[str, float]]) -> None:
    """Sliders by name, each to a value, at one move a frame and without waiting for any answer but the last."""
    page.evaluate(_QUICK_MOVES, moves)
    settled(page)
