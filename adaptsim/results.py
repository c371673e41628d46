"""What simulations and the exact solver return: numbers with uncertainties."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.model.parameters import Model

VERSION = 1  # of every saved format
QUANTITIES = {
    "mean_a": "mean activity",
    "mean_m": "mean methylation",
    "var_a": "variance of a",
    "var_m": "variance of m",
    "error": "adaptation error",
    "dissipation": "dissipation",
    "entropy_production": "entropy production",
    "heat_a": "heat into the bath of a",
    "heat_m": "heat into the bath of m",
}
EXTRAS = {
    "dissipation_per_unit": "dissipation per unit",
    "correlation_a": "correlation of a",
    "correlation_m": "correlation of m",
    "epsilon_1": "epsilon_1 (lower wall)",
    "epsilon_2": "epsilon_2 (upper wall)",
    "epsilon_3": "epsilon_3 (bulk)",
}
SUMMED_OVER_UNITS = ("dissipation", "entropy_production", "heat_a", "heat_m")
SIMULATED = (*QUANTITIES, "dissipation_per_unit", "correlation_a", "correlation_m")
RESPONSES = {
    "peak_response": "peak response of <a>",
    "adaptation_time": "adaptation time",
    "extra_heat": "extra heat",
    "gain": "gain",
    "phase": "phase lead, in radians",
}
SWIMS = {
    "drift_velocity": "drift velocity",
    "gathering": "gathering",
    "mean_x": "mean x",
    "var_x": "variance of x",
    "tumbles": "tumbles per time",
}
FITS = {
    "hill": "hill",
    "a0": "a0",
    "omega_m": "omega_m",
    "adaptation_time": "adaptation time",
    "least_entropy_production": "least entropy production",
    "residual": "residual",
}


class ResultWarning(Warning):
    """A doubt about a result, which is returned all the same."""


warnings.filterwarnings("always", category=ResultWarning, append=True)  # also when a cell is run again


class Shown:
    """A result that prints as the commands print it, and has a picture in a notebook.

    The imports wait until then: they run against the order of the folders, and most programs never need them.
    """

    def __repr__(self) -> str:
        from adaptsim.render.display import report_of

        return report_of(self).text(with_warnings=True)

    def _repr_html_(self) -> str:
        from adaptsim.render.display import html_of

        return html_of(self)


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


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SteadyState(Shown):
    """The fields that `simulate` and `solve` share.

    Means and variances are those of one unit, averaged over the units. Heat, dissipation and entropy
    production are rates, summed over the units.
    """

    model: Model
    settings: dict[str, Any]
    warnings: list[str]
    mean_a: Estimate
    mean_m: Estimate
    var_a: Estimate
    var_m: Estimate
    error: Estimate
    dissipation: Estimate
    entropy_production: Estimate
    heat_a: Estimate
    heat_m: Estimate

    @property
    def dissipation_per_unit(self) -> Estimate:
        return per_unit(self.dissipation, self.model.units)

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "format": "adaptsim-result",
            "version": VERSION,
            "model": self.model.to_dict(),
            "settings": self.settings,
            "warnings": self.warnings,
            **{name: getattr(self, name).to_dict() for name in (*QUANTITIES, "dissipation_per_unit")},
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with what had been computed until then."""

    def __init__(self, result: Any) -> None:
        self.result = result
