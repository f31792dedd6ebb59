"""Our packages have everyday names, and Python looks in the user's own folder first."""

import sys
from importlib.util import find_spec
from pathlib import Path

_HOME = Path(__file__).parents[1]


def require_own(*packages: str) -> None:
    """Name the user's file that would be imported in place of one of these packages, before it runs."""
    for package in packages:
        spec = find_spec(package)
        if spec and not spec.origin and package not in sys.modules:
            # A mere folder hides an editable install, but gives way to a package anywhere on the path.
            sys.path.append(str(_HOME))
            spec = find_spec(package)
        found = spec and (spec.origin or next(iter(spec.submodule_search_locations or ()), None))
        if found and Path(found).resolve() != (_HOME / package / "__init__.py").resolve():
            own = Path(found).parent if Path(found).name == "__init__.py" else Path(found)
            raise ImportError(
                f'{own} hides the package "{package}", which is part of olg. Rename it, for example to my_{own.name}, '
                "and start Python again. The olg command is not affected."
            )
