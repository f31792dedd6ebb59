"""The `kernel` decorator: Numba compilation, cached on disk wherever the package is installed."""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from olg_support.cache import cache_folder, package_digest

Function = TypeVar("Function", bound=Callable[..., Any])
_NOTICE = "Compiling numerical kernels. This happens once; later runs load them from disk."


@cache
def _cache_for(package: Path) -> str:
    """Numba misses edits to a kernel or constant of another file, so the key covers the kernel's whole package."""
    digest = hashlib.sha256((numba.__version__ + package_digest(package)).encode() + Path(__file__).read_bytes())
    return str(cache_folder() / digest.hexdigest()[:16])


def _announce_compilation() -> None:
    """Explain the one long pause, the first time that one of our kernels is not in the cache.

    Only Numba's Event API tells of that moment. It lies in `numba.core`, which may change, so we can do without it.
    """
    with suppress(ImportError, AttributeError):
        from numba.core import event

        class Notice(event.Listener):
            announced = False

            def on_start(self, compilation: event.Event) -> None:
                if not self.announced and getattr(compilation.data["dispatcher"], "is_olg_kernel", False):
                    self.announced = True
                    print(_NOTICE, file=sys.stderr)

            def on_end(self, compilation: event.Event) -> None:
                pass

        event.register("numba:compile", Notice())


_announce_compilation()


def _load_without_the_compiler(dispatcher: Any, counts_references: bool) -> None:
    """Before it reads its cache, Numba imports all that it can compile, which takes longer than most commands solve.

    Machine code needs none of that, and a compilation imports it anyway. This is private to Numba, so it is left as
    it is should the names change, and a test tells.
    """
    with suppress(ImportError, AttributeError):
        from numba.core.runtime import rtsys

        stored = dispatcher._cache
        load, guard, start_runtime = stored._load_overload, stored._guard_against_spurious_io_errors, rtsys.initialize

        def load_overload(signature: Any, context: Any) -> Any:
            if counts_references:
                start_runtime(context)
            try:
                with guard():
                    return load(signature, context)
            except (EOFError, pickle.UnpicklingError):  # a file that was cut short
                stored.flush()
                return None

        stored.load_overload = load_overload


def _with_attributes(value: Any) -> Any:
    """Numba lets a record's fields be read as attributes. In Python that takes a view as `np.record`."""
    if isinstance(value, tuple):
        entries = map(_with_attributes, value)
        return type(value)(*entries) if hasattr(value, "_fields") else tuple(entries)
    if isinstance(value, np.ndarray | np.void) and value.dtype.names and value.dtype.type is not np.record:
        view = np.asarray(value).view(np.recarray)
        return view if isinstance(value, np.ndarray) else view[()]
    return value


def _interpreted(function: Function) -> Function:
    """The kernel as plain Python, for a debugger under NUMBA_DISABLE_JIT=1."""

    @wraps(function)
    def run(*arguments: Any, **keywords: Any) -> Any:
        with np.errstate(all="ignore"):  # as in compiled code
            return function(*_with_attributes(arguments), **{key: _with_attributes(it) for key, it in keywords.items()})

    return cast(Function, run)


def kernel_with(**options: Any) -> Callable[[Function], Function]:
    """`kernel` with further options for `numba.njit`."""

    def compile_lazily(function: Function) -> Function:
        if numba.config.DISABLE_JIT:
            return _interpreted(function)
        settings = {"cache": True, "nogil": True, "error_model": "numpy", "fastmath": {"contract"}} | options
        package = Path(function.__code__.co_filename).parents[max(function.__module__.count(".") - 1, 0)]
        earlier, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _cache_for(package)
        try:
            dispatcher = numba.njit(**settings)(function)
        finally:
            numba.config.CACHE_DIR = earlier
        dispatcher.is_olg_kernel = True
        _load_without_the_compiler(dispatcher, options.get("_nrt", True))
        return cast(Function, dispatcher)

    return compile_lazily


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, or load it from the cache."""
    return kernel_with()(function)
