"""The user's cache folder, and slow results that are kept in it. No fault of the cache is an error."""

import hashlib
import os
import pickle
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from olg_support.errors import InputError
from olg_support.output import atomic_output

Value = TypeVar("Value")

MOST_BYTES = 1_000_000_000
_SHIPPED = (".py", ".toml", ".csv", ".npy")
_turned_off = ContextVar("turned_off", default=False)


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@cache
def cache_folder() -> Path:
    """OLG_CACHE_DIR, NUMBA_CACHE_DIR, the user's cache, or a temporary folder: the first that can be written."""
    import platformdirs

    chosen = [os.environ.get("OLG_CACHE_DIR"), os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir("olg")]
    for folder in chosen:
        if folder and _is_writable(Path(folder)):
            return Path(folder)
    if hasattr(os, "getuid"):
        # Cached code is executed, so a folder in shared space must be this user's alone.
        private = Path(tempfile.gettempdir()) / f"olg-cache-{os.getuid()}"
        if _is_writable(private) and private.lstat().st_uid == os.getuid() and not private.lstat().st_mode & 0o077:
            return private
    return Path(tempfile.mkdtemp(prefix="olg-cache-"))


@cache
def package_digest(package: Path) -> str:
    """Of a package's source and shipped data."""
    digest = hashlib.sha256()
    for path in sorted(Path(folder, name) for folder, _, names in os.walk(package) for name in names):
        if path.suffix in _SHIPPED and not path.name.startswith("."):  # editors hide their locks
            digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()


@contextmanager
def no_cache(off: bool = True) -> Iterator[None]:
    """Within this block, this thread and its workers neither read calibrated economies from disk nor write them.

    With `off` False the block changes nothing.

    >>> with olg.no_cache():
    ...     targets = olg.calibrate("spain-2024")
    """
    token = _turned_off.set(off or _turned_off.get())
    try:
        yield
    finally:
        _turned_off.reset(token)


def is_cache_off() -> bool:
    return _turned_off.get() or os.environ.get("OLG_NO_CACHE", "") not in ("", "0")


def kept(shelf: str, key: str, compute: Callable[[], Value]) -> Value:
    """The value stored under `key` in the cache's folder `shelf`. Failing that, compute it and store it."""
    path = cache_folder() / shelf / f"{key}.pickle"
    with suppress(Exception):  # unpickling can raise anything
        return _load(path)
    value = compute()
    with suppress(OSError, InputError, MemoryError):
        _store(path, pickle.dumps(value, protocol=5))  # which leaves read-only arrays so, as kernels were compiled for
    return value


def _require_private(*statuses: os.stat_result) -> None:
    """Loading a pickle runs code. Windows shows no owner here, and keeps a user's cache folder private."""
    if hasattr(os, "getuid") and any(it.st_uid != os.getuid() or it.st_mode & 0o022 for it in statuses):
        raise PermissionError("Others can write to the cache.")


def _checksum(path: Path, content: bytes) -> bytes:
    """It covers the name, so that a file cannot pass for another."""
    digest = hashlib.sha256(path.name.encode())
    digest.update(content)
    return digest.digest()


def _load(path: Path) -> Any:
    _require_private(path.parents[1].stat(), path.parent.stat())
    with path.open("rb") as file:
        _require_private(os.fstat(file.fileno()))
        checksum, content = file.read(hashlib.sha256().digest_size), file.read()
    if checksum != _checksum(path, content):
        raise pickle.UnpicklingError(f"{path} is damaged.")
    with suppress(OSError):
        os.utime(path)  # the time of its last use
    return pickle.loads(content)


def _store(path: Path, content: bytes) -> None:
    path.parent.mkdir(exist_ok=True, mode=0o700)
    _require_private(path.parents[1].stat(), path.parent.stat())
    checksum = _checksum(path, content)
    if (room := MOST_BYTES - len(checksum) - len(content)) < 0:
        return
    path.unlink(missing_ok=True)  # or a link in its place would be followed
    _trim(path.parent, room)
    with atomic_output(path, overwrite=True) as scratch:
        scratch.touch(0o600)
        with scratch.open("wb") as file:
            file.writelines((checksum, content))


def _trim(folder: Path, room: int) -> None:
    """Keep the most recently used files that fit into `room` bytes."""
    found = []
    for path in folder.glob("[!.]*.pickle"):  # hidden ones are still being written
        with suppress(FileNotFoundError):
            status = path.stat()
            found.append((status.st_mtime_ns, status.st_size, path))
    for _, size, path in sorted(found, reverse=True):
        if (room := room - size) < 0:
            path.unlink(missing_ok=True)
