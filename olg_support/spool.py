"""A temporary file for HDF5, which must never meet an error while it writes."""

import _thread
import io
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from tempfile import TemporaryFile
from traceback import walk_stack
from typing import Any


@contextmanager
def spool() -> Iterator["_Spool"]:
    """It lies in the temporary folder, without a name, and moves into memory if that folder fails."""
    with ExitStack() as cleanup:
        usual = signal.getsignal(signal.SIGINT)
        if callable(usual) and threading.current_thread() is threading.main_thread():
            cleanup.callback(signal.signal, signal.SIGINT, usual)
            signal.signal(signal.SIGINT, partial(_interrupt_outside, usual))
        yield cleanup.enter_context(_Spool())


def _interrupt_outside(usual: Any, number: int, frame: Any) -> None:
    """Ctrl-C waits a moment if it comes while HDF5 is calling the file, or while h5py forgets an object, where
    Python would ignore it."""
    if any(it.f_code.co_qualname.startswith(("_Spool.", "WeakValueDictionary.")) for it, _ in walk_stack(frame)):
        threading.Timer(0.01, _thread.interrupt_main).start()
    else:
        usual(number, frame)


class _Spool(io.RawIOBase):
    def __init__(self) -> None:
        self._file: Any = io.BytesIO()
        with suppress(OSError):
            self._file = TemporaryFile(buffering=0)  # noqa: SIM115  (`close` does it)

    def readinto(self, buffer: Any) -> int:
        return self._file.readinto(buffer)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def write(self, content: Any) -> int:
        written = 0
        with suppress(OSError):
            written = self._file.write(content)
        if written < len(content):
            written += self._into_memory().write(memoryview(content)[written:])
        return written

    def truncate(self, size: int | None = None) -> int:
        try:
            return self._file.truncate(size)
        except OSError:
            return self._into_memory().truncate(size)

    def close(self) -> None:
        self._file.close()
        super().close()

    def _into_memory(self) -> io.BytesIO:
        with self._file as disk:
            position, _ = disk.tell(), disk.seek(0)
            self._file = io.BytesIO(disk.read())
        self._file.seek(position)
        return self._file
