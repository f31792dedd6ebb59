"""Many scenarios at once: sweeps, demographic draws and Shapley decompositions, on one engine that can resume."""

import lazy_loader

# Names load on first use, so that a worker imports only what it needs. They are listed in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
