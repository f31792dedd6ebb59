"""How the model's kernels are compiled, and the records that they exchange."""

import numpy as np

from olg_support.compilation import kernel_with

# No kernel allocates, and Numba's reference counting would take longer than the arithmetic. `_nrt`, which turns it
# off, has no public equivalent, so a test reads the compiled code.
_LEAN = {"_nrt": False, "no_cfunc_wrapper": True}
kernel = kernel_with(**_LEAN)
summing = kernel_with(**_LEAN, fastmath={"contract", "reassoc"})  # may reorder a sum, and so vectorise it

# These can be called only from other kernels, which shortens compilation. Python must not call them.
inner = kernel_with(**_LEAN, no_cpython_wrapper=True, cache=False)
inlined = kernel_with(**_LEAN, no_cpython_wrapper=True, cache=False, forceinline=True)

# An index of this type spares the test for counting from the end, which is a third of the work in the tightest loops.
unsigned = np.uintp


def record_type(*floats: str, integers: str = "") -> np.dtype:
    """Each text holds one or more names. Named fields keep the equations readable at no cost in speed."""
    columns = [(name, np.float64) for name in " ".join(floats).split()] + [
        (name, np.int64) for name in integers.split()
    ]
    return np.dtype(columns, align=True)
