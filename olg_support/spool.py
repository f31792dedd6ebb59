"""A temporary file that never meets a full disk."""

import io
from contextlib import suppress
from tempfile import TemporaryFile
from typing import Any


class Spool(io.RawIOBase):
    """It lies in the temporary folder, without a name, and moves into memory if that folder fails."""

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
