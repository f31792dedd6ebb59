"""Progress bars, on standard error and only on a terminal."""

import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any


class _Hidden:
    """Stands in for tqdm, which is slow to import."""

    def update(self, *_: object, **__: object) -> None:
        pass

    set_description = set_postfix_str = update


def progress_bar(
    description: str, total: int | None, unit: str, show: bool = True, initial: int = 0
) -> AbstractContextManager[Any]:
    if not (show and sys.stderr.isatty()):
        return nullcontext(_Hidden())
    from tqdm import tqdm

    class Bar(tqdm):
        monitor_interval = 0  # its thread would rule out forking, and with `miniters` fixed has nothing to do

    return Bar(desc=description, total=total, unit=unit, initial=initial, leave=False, miniters=1)
