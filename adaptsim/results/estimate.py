"""A number with its uncertainty, and the little arithmetic that we do on such numbers."""

import math
from dataclasses import dataclass

import numpy as np

from adaptsim.base.digits import decimals_for

_PLAIN_POWERS = range(-4, 6)  # of ten: these are written without an exponent, as Python's format "g" does
_DIGITS_OF_UNCERTAINTY = 2
_MOST_DECIMALS = 8  # keeps a nearly exact value short; its uncertainty then prints as 1 in the last place


@dataclass(frozen=True)
class Estimate:
    """A measured or computed number, which prints as "0.5012 +/- 0.0013".

    Attributes:
        value: The best estimate, which `float(estimate)` also gives.
        uncertainty: One standard deviation. It covers the error of the time step or grid, as well as chance.
    """

    value: float
    uncertainty: float

    def __float__(self) -> float:
        return self.value

    def __format__(self, form: str) -> str:
        """A form such as '.3f' applies to both numbers."""
        if not form:
            return str(self)
        return f"{self.value:{form}} +/- {self.uncertainty:{form}}"

    def __str__(self) -> str:
        """The value, rounded to two digits of its uncertainty."""
        size = max(abs(self.value), self.uncertainty)
        can_be_rounded = self.uncertainty > 0 and math.isfinite(size)
        if not can_be_rounded:
            return f"{self.value:.6g} +/- {self.uncertainty:g}"
        power = math.floor(math.log10(size))
        if power in _PLAIN_POWERS:
            return _with_equal_decimals(self.value, self.uncertainty)
        scale = 10.0**power
        return f"({_with_equal_decimals(self.value / scale, self.uncertainty / scale)})e{power}"

    def to_dict(self) -> dict[str, float]:
        return {"value": self.value, "uncertainty": self.uncertainty}


def _with_equal_decimals(value: float, uncertainty: float) -> str:
    wanted = decimals_for(uncertainty, _DIGITS_OF_UNCERTAINTY)
    decimals = min(max(0, wanted), _MOST_DECIMALS)
    last_place = 10.0**-decimals
    never_zero = max(uncertainty, last_place)
    return f"{value:z.{decimals}f} +/- {never_zero:.{decimals}f}"  # "z" turns -0.00 into 0.00


def mean_of(samples: np.ndarray) -> Estimate:
    """The mean of independent samples, with its standard error."""
    standard_error = float(samples.std(ddof=1)) / math.sqrt(samples.size)
    return Estimate(float(samples.mean()), standard_error)


def differ(one: Estimate, other: Estimate, margin: float = 3.0) -> bool:
    """Whether two independent estimates are more than `margin` uncertainties apart.

    Chance alone puts them more than 3 apart about once in 370 times.
    """
    uncertainty_of_difference = math.hypot(one.uncertainty, other.uncertainty)
    return abs(one.value - other.value) > margin * uncertainty_of_difference


def widened(estimate: Estimate, doubt: float) -> Estimate:
    """The estimate with a further, independent uncertainty `doubt`. The two add in squares."""
    return Estimate(estimate.value, math.hypot(estimate.uncertainty, doubt))


def per_unit(total: Estimate, units: int) -> Estimate:
    """The share of one receptor (a unit) in a total over several coupled ones."""
    return Estimate(total.value / units, total.uncertainty / units)


def width_of(variance: Estimate) -> Estimate:
    """The standard deviation for a variance v. Its uncertainty follows from d sqrt(v) = dv / (2 sqrt(v))."""
    width = math.sqrt(max(variance.value, 0))
    if width == 0:
        return Estimate(width, 0.0)
    return Estimate(width, variance.uncertainty / (2 * width))


def adaptation_error(mean_a: Estimate, a0: float) -> Estimate:
    """|1 - <a>/a0|: how far the mean activity <a> is from the setpoint a0 to which it should return."""
    return Estimate(abs(1 - mean_a.value / a0), mean_a.uncertainty / a0)
