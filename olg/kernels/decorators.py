"""How the model's kernels are compiled.

None of them allocates, so Numba's reference counting is switched off: it would take longer than the arithmetic.
"""

import numpy as np

from olg_support.compilation import kernel_with

kernel = kernel_with(_nrt=False)
inlined = kernel_with(_nrt=False, forceinline=True)
summing = kernel_with(_nrt=False, fastmath={"contract", "reassoc"})  # may reorder a sum, and so vectorise it

# An index of this type spares the test for counting from the end, which is a third of the work in the tightest loops.
unsigned = np.uintp
