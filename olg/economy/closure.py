"""Fiscal closures: which instrument closes the government's budget, and by what rule."""

from dataclasses import dataclass

from olg_support.errors import InputError, suggestion

CLOSURE_KINDS = ("constant-debt", "rule", "fiscal-gap")
INSTRUMENTS = ("labour_tax", "consumption_tax", "transfers", "government_consumption", "pension_factor")

# Cohorts beyond the horizon take the last tax rate as permanent, which makes a rate that still reacts unstable.
FINAL_YEARS_HELD = 15


@dataclass(frozen=True)
class Closure:
    """The instrument equals its planned path plus an adjustment, which stays as it was until `start`. From then on:

    - "constant-debt": it keeps next year's debt at `debt_target` times next year's GDP.
    - "rule": it reverts towards zero and responds to debt above `debt_target`.
    - "fiscal-gap": it takes the one constant value that brings debt to `debt_target` at the start of the year `by`,
      and keeps debt at the target afterwards.
    """

    kind: str = "constant-debt"
    instrument: str = "labour_tax"
    start: int | None = None
    by: int | None = None

    def __post_init__(self) -> None:
        if self.kind not in CLOSURE_KINDS:
            raise InputError(f'There is no closure "{self.kind}". {suggestion(self.kind, CLOSURE_KINDS)}')
        if self.instrument not in INSTRUMENTS:
            raise InputError(f'"{self.instrument}" cannot close the budget. {suggestion(self.instrument, INSTRUMENTS)}')
        if (self.kind == "fiscal-gap") != (self.by is not None):
            raise InputError('The closure "fiscal-gap", and no other, takes the year "by" of its debt target.')
        if self.by is not None and self.start is not None and self.by <= self.start:
            raise InputError(f"The debt target's year, {self.by}, must come after the closure's start, {self.start}.")
