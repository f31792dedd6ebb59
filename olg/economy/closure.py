"""Fiscal closures: which instruments close the government's budget, and by what rule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from olg_support.errors import InputError, suggestion

CLOSURE_KINDS = ("constant-debt", "rule", "fiscal-gap", "gradual", "unchanged-policy")
INSTRUMENTS = ("labour_tax", "consumption_tax", "transfers", "government_consumption", "pension_factor")
MIX = "mix"  # in an instrument's place: several of them, with an adjustment in points of GDP
FOREVER = 9999  # as the year of a fiscal gap's target

# Cohorts beyond the horizon take the last tax rate as permanent, which makes a rate that still reacts unstable.
FINAL_YEARS_HELD = 15


class Mix(NamedTuple):
    """For each of INSTRUMENTS, its share of an adjustment, and the furthest that it may move from its planned path."""

    shares: tuple[float, ...] = (0.35, 0.35, 0.1, 0.2, 0.0)
    caps: tuple[float, ...] = (0.2, 0.2, 0.02, 0.04, 0.3)

    def changed(self, shares: Mapping[str, float] | None = None, caps: Mapping[str, float] | None = None) -> "Mix":
        """New shares replace all the old ones, and new caps only those that they name."""
        return Mix(
            tuple(shares.get(name, 0.0) for name in INSTRUMENTS) if shares else self.shares,
            tuple((caps or {}).get(name, cap) for name, cap in zip(INSTRUMENTS, self.caps, strict=True)),
        )


@dataclass(frozen=True)
class Closure:
    """How the government's budget is closed. `News` takes one, or a dictionary with "from" in place of `start`.

    The `instrument` is "labour_tax", "consumption_tax", "transfers", "government_consumption", "pension_factor", or
    "mix" for several, with the shares and caps in `mix`. It equals its planned path plus an adjustment, which stays as
    it was until the year `start`. From then on, by `kind`:

    - "constant-debt": it keeps next year's debt at `debt_target` times next year's GDP.
    - "rule": it reverts towards zero and responds to debt above `debt_target`.
    - "fiscal-gap": it rises in `phase_in` equal steps to the one value that brings debt to `debt_target` at the start
      of the year `by`, and keeps debt at the target afterwards. With `by` FOREVER, that value makes debt stable.
    - "gradual": it moves by at most `gradual_step` a year towards the primary balance that leads to `debt_target`.
    - "unchanged-policy": it never moves, and debt goes where it goes.

    >>> news = olg.News(2026, closure=olg.Closure("fiscal-gap", "consumption_tax", start=2028, by=2060))
    """

    kind: str = "constant-debt"
    instrument: str = "labour_tax"
    start: int | None = None
    by: int | None = None
    phase_in: int = 1
    mix: Mix = field(default_factory=Mix)

    def __post_init__(self) -> None:
        if self.kind not in CLOSURE_KINDS:
            raise InputError(f'There is no closure "{self.kind}". {suggestion(self.kind, CLOSURE_KINDS)}')
        if self.instrument not in (*INSTRUMENTS, MIX):
            raise InputError(f'"{self.instrument}" cannot close the budget. {suggestion(self.instrument, INSTRUMENTS)}')
        if (self.kind == "fiscal-gap") != (self.by is not None):
            raise InputError('The closure "fiscal-gap", and no other, takes the year "by" of its debt target.')
        if self.by is not None and self.start is not None and self.by <= self.start:
            raise InputError(f"The debt target's year, {self.by}, must come after the closure's start, {self.start}.")
        if self.phase_in != 1 and not (self.by and self.start and 1 < self.phase_in <= self.by - self.start):
            raise InputError(
                f'A phase_in of {self.phase_in} years needs a "fiscal-gap" that runs for at least as long.'
            )
        if abs(sum(self.mix.shares) - 1) > 1e-9 or min(*self.mix.shares, *self.mix.caps) < 0:
            raise InputError("The shares of a mix must sum to 1, and neither they nor its caps may be negative.")

    @property
    def moved(self) -> tuple[str, ...]:
        """The instruments that it adjusts."""
        if self.instrument != MIX:
            return (self.instrument,)
        return tuple(name for name, share in zip(INSTRUMENTS, self.mix.shares, strict=True) if share)

    def adjusts_like(self, other: "Closure") -> bool:
        """Whether an adjustment means the same under this and `other`, so that one can take it over."""
        return self.instrument == other.instrument and (self.instrument != MIX or self.mix == other.mix)
