"""A number with its uncertainty."""

import math
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Estimate:
    """A value and its uncertainty: one standard deviation, including the time step or the grid."""

    value: float
    uncertainty: float

    def __float__(self) -> float:
        return self.value

    def __format__(self, form: str) -> str:
        """A form such as '.3f' applies to both numbers."""
        return f"{self.value:{form}} +/- {self.uncertainty:{form}}" if form else str(self)

    def __str__(self) -> str:
        """The value, rounded to two digits of its uncertainty."""
        size = max(abs(self.value), self.uncertainty)
        if self.uncertainty == 0 or not math.isfinite(size):
            return f"{self.value:.6g} +/- {self.uncertainty:g}"
        power = math.floor(math.log10(size))
        if -4 <= power < 6:
            power = 0
        value, uncertainty = self.value / 10.0**power, self.uncertainty / 10.0**power
        digits = min(max(0, 1 - math.floor(math.log10(uncertainty))), 8)
        text = f"{value:z.{digits}f} +/- {max(uncertainty, 10.0**-digits):.{digits}f}"
        return f"({text})e{power}" if power else text

    def to_dict(self) -> dict[str, float]:
        return {"value": self.value, "uncertainty": self.uncertainty}


def mean_of(samples: np.ndarray) -> Estimate:
    """The mean of independent samples, with its standard error."""
    return Estimate(float(samples.mean()), float(samples.std(ddof=1)) / math.sqrt(samples.size))


def differ(one: Estimate, other: Estimate, margin: float = 3.0) -> bool:
    """Whether two independent estimates are more than `margin` uncertainties apart."""
    return abs(one.value - other.value) > margin * math.hypot(one.uncertainty, other.uncertainty)


def widened(estimate: Estimate, doubt: float) -> Estimate:
    """With a further, independent part in its uncertainty."""
    return Estimate(estimate.value, math.hypot(estimate.uncertainty, doubt))


def per_unit(total: Estimate, units: int) -> Estimate:
    return Estimate(total.value / units, total.uncertainty / units)


def width_of(variance: Estimate) -> Estimate:
    """The standard deviation."""
    width = math.sqrt(max(variance.value, 0))
    return Estimate(width, variance.uncertainty / (2 * width) if width else 0.0)


def adaptation_error(mean_a: Estimate, a0: float) -> Estimate:
    """|1 - <a>/a0|."""
    return Estimate(abs(1 - mean_a.value / a0), mean_a.uncertainty / a0)
