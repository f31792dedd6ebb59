"""The routines of `scipy.linalg.lapack` that the solver uses, without the tenth of a second that it takes to import."""

import sys
from contextlib import suppress
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType

import scipy


def _wrappers() -> ModuleType:
    """SciPy's compiled module by itself. Its name is private, so we can do without it, and a test tells."""
    spec = PathFinder.find_spec("scipy.linalg._flapack", [str(Path(scipy.__file__).with_name("linalg"))])
    if spec and spec.loader and "scipy.linalg" not in sys.modules:
        with suppress(ImportError):
            spec.loader.exec_module(module := module_from_spec(spec))
            return module
    return import_module("scipy.linalg.lapack")


_LAPACK = _wrappers()
dgbtrf, dgetrf, dgetrs, dposv = _LAPACK.dgbtrf, _LAPACK.dgetrf, _LAPACK.dgetrs, _LAPACK.dposv
