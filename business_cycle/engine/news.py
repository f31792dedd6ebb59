"""News: what people learn in one quarter about present and future shocks and parameters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from business_cycle.engine.errors import ParameterError
from business_cycle.engine.steady import SteadyState
from olg_support.arrays import Floats
from olg_support.errors import InputError

ByQuarter = Mapping[str, Mapping[int, float]]


@dataclass(frozen=True, kw_only=True)
class News:
    """Learnt in `quarter`, as a surprise. Each other field maps a name to {quarter: value}.

    `shock` adds innovations in the quarters given. `set`, then `scale`, then `shift` change a parameter's path: the
    change is linear between its quarters and holds its last value; before its first, the expected path stands.
    With `share_of`, shocks and shifts are fractions of that variable's opening steady state.
    """

    quarter: int = 1
    shock: ByQuarter = field(default_factory=dict)
    set: ByQuarter = field(default_factory=dict)
    scale: ByQuarter = field(default_factory=dict)
    shift: ByQuarter = field(default_factory=dict)
    share_of: str | None = None

    @property
    def changes(self) -> list[tuple[str, str, Mapping[int, float]]]:
        """(verb, name, points), in the order in which they apply."""
        verbs = {"shock": self.shock, "set": self.set, "scale": self.scale, "shift": self.shift}
        return [(verb, name, points) for verb, named in verbs.items() for name, points in named.items()]

    @property
    def last_quarter(self) -> int:
        """The latest quarter that the news names."""
        return max([self.quarter, *(quarter for _, _, points in self.changes for quarter in points)])


@dataclass(frozen=True, eq=False)
class Outlook:
    """Expected shocks and parameters. Row t is quarter t, from 0 (the old steady state) to one past the horizon."""

    shocks: Floats
    parameters: Floats

    @staticmethod
    def at_rest(start: SteadyState, horizon: int) -> "Outlook":
        parameters = np.tile(list(start.parameters.values()), (horizon + 2, 1))
        return Outlook(np.zeros((horizon + 2, len(start.model.shocks))), parameters)

    def towards(self, other: "Outlook", share: float) -> "Outlook":
        if share == 1:
            return other
        return Outlook(
            self.shocks + share * (other.shocks - self.shocks),
            self.parameters + share * (other.parameters - self.parameters),
        )

    def after(self, news: News, start: SteadyState) -> "Outlook":
        model, shocks, parameters = start.model, self.shocks.copy(), self.parameters.copy()
        unit = 1.0 if news.share_of is None else start[news.share_of]
        if abs(unit) < 1e-10:
            raise InputError(f"share_of: {news.share_of} is zero in the steady state. Choose a variable such as GDP.")
        changed = {}
        for verb, name, points in news.changes:
            _check_points(news, f"{verb}.{name}", points)
            quarters = sorted(points)
            values = np.array([points[quarter] for quarter in quarters], dtype=float)
            if verb == "shock":
                shocks[quarters, model.shock_index(name)] += unit * values
                continue
            model.parameter(name)
            if name not in model.compiled.parameters_used:
                raise ParameterError(
                    f"{name} ({model.parameter(name).description}) is in no equation of {model.title}, so news of it "
                    "would change nothing. Set it among the parameters, or change the parameter derived from it."
                )
            changed[name] = parameters[:, model.parameter_names.index(name)]
            path = changed[name][quarters[0] :]
            line = np.interp(np.arange(quarters[0], len(parameters)), quarters, values)
            path[:] = line if verb == "set" else path * line if verb == "scale" else path + unit * line
        for name, path in changed.items():
            for quarter in (int(path.argmin()), int(path.argmax())):
                model.check_parameter(name, path[quarter], f" in quarter {quarter}")
        return Outlook(shocks, parameters)


def _check_points(news: News, key: str, points: Mapping[int, float]) -> None:
    where = f"News of quarter {news.quarter}: {key}"
    if not points:
        raise InputError(f"{where} has no values. Give at least one quarter and its value.")
    if min(points) < news.quarter:
        raise InputError(f"{where} is dated quarter {min(points)}, before people learn of it. Date the news earlier.")
    if not all(math.isfinite(value) for value in points.values()):
        raise InputError(f"{where} has a value that is not a finite number.")
