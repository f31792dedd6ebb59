"""MEDEA, the open-economy model of Spain by Burriel, Fernández-Villaverde and Rubio-Ramírez (2010)."""

import lazy_loader

# Names load on first use, so that `olg --help` imports nothing heavy. They are listed in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
