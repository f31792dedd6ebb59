"""Calling a kernel again and again with the same arrays."""

from collections.abc import Callable
from operator import is_
from typing import Any, cast

from olg_support.compilation import Function


def repeating(kernel: Function) -> Function:
    """Numba finds the types of all arguments at every call, which for nested records takes a twentieth of a sweep.

    This skips it while they are the very same objects as before, or floats. It keeps those objects alive.
    """
    versions = getattr(kernel, "overloads", {})  # `signatures` would hash every nested type, at the cost of ten calls
    compiled: Callable[..., Any] = kernel
    known: list[object] = []

    def call(*arguments: Any) -> Any:
        nonlocal compiled, known
        objects = [float if type(it) is float else it for it in arguments]
        if len(objects) == len(known) and all(map(is_, objects, known)):
            return compiled(*arguments)
        answer = kernel(*arguments)
        if len(versions) == 1:  # so that one is what has just run
            compiled, known = next(iter(dict.values(versions))).entry_point, objects
        return answer

    return cast(Function, call)
