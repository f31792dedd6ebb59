"""How the model's kernels are compiled.

None of them allocates, so Numba's reference counting is switched off: it would take longer than the arithmetic.
"""

import numpy as np

from olg_support.compilation import kernel_with

_LEAN = {"_nrt": False, "no_cfunc_wrapper": True}
kernel = kernel_with(**_LEAN)
summing = kernel_with(**_LEAN, fastmath={"contract", "reassoc"})  # may reorder a sum, and so vectorise it

# These can be called only from other kernels, which shortens compilation. Python must not call them.
inner = kernel_with(**_LEAN, no_cpython_wrapper=True, cache=False)
inlined = kernel_with(**_LEAN, no_cpython_wrapper=True, cache=False, forceinline=True)

# An index of this type spares the test for counting from the end, which is a third of the work in the tightest loops.
unsigned = np.uintp
