"""What has moved since a release, and still works under its old name."""

import sys
from collections.abc import Iterator
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    **{f"olg.{name}": f"olg.economy.{name}" for name in ("closure", "parameters", "paths", "setting")},
    **{f"olg.{name}": f"olg.solver.{name}" for name in ("diagnosis", "transition")},
    **{
        f"olg.{name}": f"olg.results.{name}"
        for name in ("accounts", "recording", "result", "solution", "storage", "variables", "welfare")
    },
    "olg.sweeps": "olg.solver.gauss_seidel",
    "calibration.matching": "calibration.search",
    "experiments.runner": "experiments.solving",
}


class _Forwarder:
    """An import hook that gives the very module under its old path too."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.append(_Forwarder())


class WholeLives:
    """Methods of `Solution` that only the life-cycle household can answer. `Solution.means` serves every kind."""

    def lives(self: Any, first: int = 0, last: int | None = None) -> Any:
        """The lives of the cohorts from `first` to before `last`, by [cohort, entry, type, age].

        The entries are consumption, hours, earnings, pension and assets.
        """
        import numpy as np

        last, types = len(self.setting.cohorts) if last is None else last, self.setting.people.entrants.shape[1]
        lives = np.zeros((last - first, 5, types, self.setting.ages))
        for stage in (it for it in self.stages() if it.setting.start < last):
            begin = max(first, stage.setting.start)
            own = stage.households.lives(begin, last)[:, :, :types]
            is_ahead = np.arange(self.setting.ages) >= stage.setting.cohorts["first_age"][begin:last, None, None, None]
            np.copyto(lives[begin - first :, :, : own.shape[2]], own, where=is_ahead)
        return lives

    def lives_in_blocks(self, first: int, last: int) -> Iterator[tuple[slice, Any]]:
        """`lives` from `first` to before `last`, a few cohorts at a time, each with its slice of the whole."""
        for begin in range(first, last, 16):
            yield slice(begin - first, min(begin + 16, last) - first), self.lives(begin, min(begin + 16, last))


class CarriedLives:
    """`State.lives`, which is stored as `carried`. The life-cycle household's are given whole, and only on request."""

    def __set__(self, state: Any, carried: Any) -> None:
        vars(state)["carried"] = carried

    def __get__(self, state: Any, owner: type) -> Any:
        carried, setting = state.carried, state.solution.setting  # on the class, this says that there is no default
        if setting.paths.from_data or not hasattr(carried, "weighted_earnings"):
            return carried
        row = state.year - setting.paths.first_year
        return state.solution.lives(row, row + setting.ages)
