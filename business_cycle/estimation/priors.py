"""Prior distributions, and the unbounded coordinates in which the posterior is searched and sampled."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

from olg_support.arrays import Floats
from olg_support.errors import InputError
from olg_support.validation import choice

SUPPORTS = {
    "uniform": (-math.inf, math.inf),
    "normal": (-math.inf, math.inf),
    "beta": (0.0, 1.0),
    "gamma": (0.0, math.inf),
    "inverse-gamma": (0.0, math.inf),
}


@dataclass(frozen=True)
class Prior:
    """A uniform prior is given by its bounds; any other by its mean and standard deviation before the bounds cut it."""

    distribution: str
    mean: float | None = None
    sd: float | None = None
    lower: float = -math.inf
    upper: float = math.inf

    def __post_init__(self) -> None:
        choice(self.distribution, "distribution", SUPPORTS)
        if self.distribution == "uniform":
            if self.mean is not None or self.sd is not None or not math.isfinite(self.upper - self.lower):
                raise InputError("a uniform prior takes a finite lower and upper bound, and no mean or sd.")
        elif self.mean is None or self.sd is None or not (math.isfinite(self.mean) and 0 < self.sd < math.inf):
            raise InputError(f"a {self.distribution} prior needs a mean and a positive sd.")
        else:
            least, most = SUPPORTS[self.distribution]
            if not least < self.mean < most:
                raise InputError(f"the mean of a {self.distribution} prior must lie between {least:g} and {most:g}.")
            if self.distribution == "beta" and self.sd >= (widest := math.sqrt(self.mean * (1 - self.mean))):
                raise InputError(f"a beta prior with mean {self.mean:g} needs an sd below {widest:.4g}.")
        if not (self.lower < self.upper and self.mass > 0):
            raise InputError(f"the bounds {self.lower:g} and {self.upper:g} leave the prior no probability.")

    @property
    def support(self) -> tuple[float, float]:
        least, most = SUPPORTS[self.distribution]
        return max(least, self.lower), min(most, self.upper)

    @property
    def mass(self) -> float:
        """The probability that the bounds keep."""
        uncut = self._uncut()[0]
        return float(uncut.cdf(self.upper) - uncut.cdf(self.lower))

    def _uncut(self) -> tuple[Any, tuple[float, float, float, float, float]]:
        """The distribution, and the weights of log x, log(1 - x), x, 1/x and (x - mean)^2 in its log density."""
        if self.mean is None or self.sd is None:
            return stats.uniform(self.lower, self.upper - self.lower), (0, 0, 0, 0, 0)
        mean, variance = self.mean, self.sd**2
        if self.distribution == "normal":
            return stats.norm(mean, self.sd), (0, 0, 0, 0, -0.5 / variance)
        if self.distribution == "beta":
            total = mean * (1 - mean) / variance - 1
            return stats.beta(mean * total, (1 - mean) * total), (mean * total - 1, (1 - mean) * total - 1, 0, 0, 0)
        shape = mean**2 / variance
        if self.distribution == "gamma":
            return stats.gamma(shape, scale=mean / shape), (shape - 1, 0, -shape / mean, 0, 0)
        scale = mean * (shape + 1)
        return stats.invgamma(shape + 2, scale=scale), (-shape - 3, 0, 0, -scale, 0)

    def quantile(self, probability: float | Floats) -> Any:
        uncut = self._uncut()[0]
        return uncut.ppf(uncut.cdf(self.lower) + probability * self.mass)

    def density(self, values: Floats) -> Floats:
        return np.where((values >= self.lower) & (values <= self.upper), self._uncut()[0].pdf(values) / self.mass, 0.0)

    def __str__(self) -> str:
        bounds = "({:g}, {:g})".format(*self.support)
        if self.distribution == "uniform":
            return f"uniform{bounds}"
        cut = "" if self.support == SUPPORTS[self.distribution] else f" on {bounds}"
        return f"{self.distribution}({self.mean:g}, {self.sd:g}){cut}"


class JointPrior:
    """Independent priors as one density over a vector of values.

    A position is that vector with its bounds removed: by the normal quantile function between two bounds, which makes
    a uniform prior a standard normal, and by the logarithm beside one.
    """

    def __init__(self, priors: Mapping[str, Prior]) -> None:
        self.names = tuple(priors)
        self.priors = tuple(priors.values())
        self.lower, self.upper = np.array([prior.support for prior in self.priors]).T
        self.medians = np.array([prior.quantile(0.5) for prior in self.priors])
        has_lower, has_upper = np.isfinite(self.lower), np.isfinite(self.upper)
        self._between, self._beside = np.flatnonzero(has_lower & has_upper), np.flatnonzero(has_lower ^ has_upper)
        self._origin = np.where(has_lower, self.lower, np.where(has_upper, self.upper, self.medians))
        spread = np.array([prior.sd or 1.0 for prior in self.priors])
        self._unit = np.where(has_lower | has_upper, self.medians - self._origin, spread)
        self._unit[self._between] = (self.upper - self.lower)[self._between]
        self._log_units = float(np.log(np.abs(self._unit)).sum()) - 0.5 * math.log(2 * math.pi) * len(self._between)

        self._weights = np.array([prior._uncut()[1] for prior in self.priors], dtype=float).T
        self._means = np.array([prior.mean or 0.0 for prior in self.priors])
        self._has_pole = self._weights[3] != 0
        self._constant = 0.0
        at_medians = sum(np.log(prior.density(median)) for prior, median in zip(self.priors, self.medians, strict=True))
        self._constant = float(at_medians) - self.log_density(self.medians)

    def log_density(self, values: Floats) -> float:
        if not ((values > self.lower) & (values < self.upper)).all():
            return -math.inf
        of_log, of_complement, of_value, of_inverse, of_square = self._weights
        return self._constant + float(
            (special.xlogy(of_log, values) + special.xlog1py(of_complement, -values)).sum()
            + of_value @ values
            + (of_inverse[self._has_pole] / values[self._has_pole]).sum()
            + of_square @ (values - self._means) ** 2
        )

    def values_at(self, position: Floats) -> Floats:
        """Parameters run along the last axis."""
        unit_values = position.copy()
        unit_values.T[self._between] = special.ndtr(position.T[self._between])
        unit_values.T[self._beside] = np.exp(np.minimum(position.T[self._beside], 300.0))
        return self._origin + self._unit * unit_values

    def position_of(self, values: Floats) -> Floats:
        position = (values - self._origin) / self._unit
        position[self._between] = special.ndtri(position[self._between])
        position[self._beside] = np.log(position[self._beside])
        return position

    def log_jacobian(self, position: Floats) -> float:
        """What turns a log density of values into one of positions."""
        between = position[self._between]
        return self._log_units + float(position[self._beside].sum() - 0.5 * between @ between)
