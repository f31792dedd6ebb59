"""Progress bars, on standard error and only on a terminal."""

import sys
from typing import Any

from tqdm import tqdm


def progress_bar(description: str, total: int | None, unit: str, show: bool = True, initial: int = 0) -> "tqdm[Any]":
    hidden = not (show and sys.stderr.isatty())
    return tqdm(desc=description, total=total, unit=unit, initial=initial, disable=hidden, leave=False)
