"""The zeros of a function of one number that may have holes, turn back, lie flat or jump. It knows no economics."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import groupby, pairwise

from scipy.optimize import brentq, minimize_scalar

_POLISH = 1e-3  # share of the tolerance at which a zero needs no more work
_JUMP, _EDGE, _TURN = 1e-9, 1e-5, 1e-4  # how finely each is placed, as a share of the range
_MOST_TURNS = 4


class _Hole(Exception):
    """The function has no value at a point that an inner search asked for."""


class RootSearch:
    """Tries `function` at `levels` and, if it is `continuous`, between them. NaN marks a point with no value.

    Only a point at which the function was seen within `tolerance` of zero counts as a root.
    """

    def __init__(
        self, function: Callable[[float], float], levels: Sequence[float], tolerance: float, continuous: bool = True
    ) -> None:
        self._function, self._tolerance, self._width = function, tolerance, levels[-1] - levels[0]
        self._narrowest = _JUMP * max(self._width, abs(levels[0]), abs(levels[-1]))
        self.seen = {level: function(level) for level in levels}
        if not continuous:
            return
        self._close_crossings()
        # A turn may hide next to an edge, and an edge next to a turn.
        for look_closer in (self._approach_edges, self._follow_turns, self._approach_edges):
            if not self.roots:
                look_closer()
                self._close_crossings()

    @property
    def stretches(self) -> list[list[float]]:
        """The runs of neighbouring points that are roots, in order."""
        runs = groupby(sorted(self.seen), lambda x: abs(self.seen[x]) <= self._tolerance)
        return [list(run) for is_root, run in runs if is_root]

    @property
    def roots(self) -> list[float]:
        """The best point of each stretch."""
        return [min(run, key=lambda x: max(abs(self.seen[x]), _POLISH * self._tolerance)) for run in self.stretches]

    @property
    def passes(self) -> list[tuple[float, float]]:
        """Where the function changes sign with no root: the points on either side of a jump, a step or a hole."""
        return [(a, b) for a, b in pairwise(self._defined()) if self.seen[a] * self.seen[b] < 0]

    @property
    def nearest(self) -> float:
        return min(self._defined(), key=lambda x: abs(self.seen[x]))

    @property
    def is_flat(self) -> bool:
        found = [self.seen[x] for x in self._defined()]
        return len(found) > 1 and max(found) - min(found) <= 10 * _POLISH * self._tolerance

    def _defined(self) -> list[float]:
        return sorted(x for x, value in self.seen.items() if not math.isnan(value))

    def _at(self, x: float) -> float:
        if (x := float(x)) not in self.seen:
            self.seen[x] = self._function(x)
        return self.seen[x]

    def _polished(self, x: float) -> float:
        """Zero once it is near enough, which ends SciPy's search."""
        if math.isnan(value := self._at(x)):
            raise _Hole
        return value if abs(value) > _POLISH * self._tolerance else 0.0

    def _open_crossing(self) -> tuple[float, float] | None:
        for a, b in pairwise(sorted(self.seen)):
            if self.seen[a] * self.seen[b] < 0 and self._polished(a) and self._polished(b) and b - a > self._narrowest:
                return a, b
        return None

    def _close_crossings(self) -> None:
        while bracket := self._open_crossing():
            with suppress(_Hole):
                brentq(self._polished, *bracket, xtol=self._narrowest / 2, disp=False)

    def _approach_edges(self) -> None:
        """Halve each gap between a point with a value and one without, until the sign changes."""
        while not self._open_crossing():
            pairs = pairwise(sorted(self.seen))
            edges = [(a, b) for a, b in pairs if math.isnan(self.seen[a]) != math.isnan(self.seen[b])]
            a, b = max(edges, key=lambda edge: edge[1] - edge[0], default=(0.0, 0.0))
            if b - a <= max(_EDGE * self._width, self._narrowest):
                return
            self._at((a + b) / 2)

    def _follow_turns(self) -> None:
        """Search around each point that is nearer to zero than its neighbours, in case it reaches zero between them."""
        points, turns = sorted(self.seen), []
        for position, x in enumerate(points):
            around = [it for it in points[max(position - 1, 0) : position + 2] if self.seen[it] * self.seen[x] > 0]
            if len(around) > 1 and abs(self.seen[x]) <= min(abs(self.seen[it]) for it in around):
                turns.append((abs(self.seen[x]), math.copysign(1, self.seen[x]), (around[0], around[-1])))
        for _, sign, bounds in sorted(turns)[: 0 if self.is_flat else _MOST_TURNS]:
            with suppress(_Hole):
                options = {"xatol": _TURN * self._width}
                minimize_scalar(lambda x, sign: sign * self._polished(x), bounds=bounds, args=(sign,), options=options)
