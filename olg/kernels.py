"""How the model's kernels are compiled, and what they all use."""

from typing import Any

import numba
import numpy as np

from olg_support.compilation import kernel_with
from olg_support.quick_compiler import LEAN

kernel = kernel_with(**LEAN)

# These can be called only from other kernels, which shortens compilation. Python must not call them.
inner = kernel_with(**LEAN, no_cpython_wrapper=True, cache=False)
inlined = kernel_with(**LEAN, no_cpython_wrapper=True, cache=False, forceinline=True)
# This one may reorder a sum, and so vectorise it.
summing = kernel_with(**LEAN, no_cpython_wrapper=True, cache=False, fastmath={"contract", "reassoc"})

# An index of this type spares the test for counting from the end, which is a third of the work in the tightest loops.
unsigned: Any = int if numba.config.DISABLE_JIT else np.uintp  # NumPy makes a float of signed plus unsigned


def record_type(*floats: str, integers: str = "") -> np.dtype:
    """Each text holds one or more names. Named fields keep the equations readable at no cost in speed."""
    columns = [(name, np.float64) for name in " ".join(floats).split()] + [
        (name, np.int64) for name in integers.split()
    ]
    return np.dtype(columns, align=True)
