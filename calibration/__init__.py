"""Chooses parameters so that the baseline transition meets its targets."""

import lazy_loader

import olg.forwards  # noqa: F401  (old module paths)
from olg_support.shadows import require_own

require_own("demography")

# Names load on first use, so that `olg --help` imports nothing heavy. They are listed in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
