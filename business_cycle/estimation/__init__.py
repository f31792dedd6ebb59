"""Bayesian estimation of any quarterly model, and what follows from an estimate."""

import lazy_loader

# Names load on first use, so that `olg --help` imports nothing heavy. They are listed in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
