"""Households: one interface, and a folder for each kind behind it."""

from functools import cache
from importlib import import_module

from olg.economy.setting import Setting
from olg.households.interface import Households

# Each kind loads on first use, since declaring its kernels takes time.
_KINDS = {
    "LifeCycleHouseholds": "life_cycle.households",
    "SeparableHouseholds": "separable.households",
    "SkillGroups": "groups",
}


@cache
def __getattr__(name: str) -> type[Households]:
    if name not in _KINDS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_KINDS[name]}"), name)


def usual_kind(setting: Setting) -> type[Households]:
    if setting.skills:
        return __getattr__("SkillGroups")
    return __getattr__("SeparableHouseholds" if setting.paths.from_data else "LifeCycleHouseholds")
