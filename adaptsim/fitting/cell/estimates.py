"""From the coordinates of the search and their covariance to the numbers that a fit reports.

The coordinates are x = [ln hill, ln(a0 / (1 - a0)), ln omega_m]. To first order, a function of x has the
variance  gradient @ covariance @ gradient.
"""

import math
from typing import NamedTuple

import numpy as np

from adaptsim.fitting.cell.search import A0, HILL, OMEGA_M
from adaptsim.fitting.cell.verdict import Verdict
from adaptsim.fitting.settings import FitSettings
from adaptsim.results.estimate import Estimate

_LARGEST_SQUARED_CORRELATION = 0.99  # keeps the uncertainty of the residual finite


class Estimates(NamedTuple):
    """Each is None if the data do not fix it."""

    hill: Estimate | None
    a0: Estimate | None
    omega_m: Estimate | None
    adaptation_time: Estimate | None
    least_entropy_production: Estimate | None


def estimates_of(verdict: Verdict, settings: FitSettings) -> Estimates:
    def reported(index: int, held: float | None, value: float, slope: float) -> Estimate | None:
        """`slope` is the derivative of the parameter by its own coordinate."""
        if held is not None:
            return Estimate(held, 0)
        if not verdict.fixed[index]:
            return None
        return Estimate(value, slope * float(np.sqrt(verdict.covariance[index, index])))

    best = verdict.parameters
    hill = reported(HILL, settings.hill, best.hill, slope=best.hill)
    a0 = reported(A0, settings.a0, best.a0, slope=best.a0 * (1 - best.a0))
    omega_m = reported(OMEGA_M, settings.omega_m, best.omega_m, slope=best.omega_m)
    if not verdict.fixed.all():
        return Estimates(hill, a0, omega_m, adaptation_time=None, least_entropy_production=None)

    gradient = np.array([1, 1 - 2 * best.a0, 1])  # of ln(rate), where rate = 2 hill a0 (1 - a0) omega_m
    relative_uncertainty = math.sqrt(abs(gradient @ verdict.covariance @ gradient))
    adaptation_time = Estimate(1 / best.rate, relative_uncertainty / best.rate)
    # The entropy production omega_m (1 + C g)^2 / C is least at C = 1 / g, and g omega_m is the rate.
    least = 4 * best.rate
    return Estimates(hill, a0, omega_m, adaptation_time, Estimate(least, least * relative_uncertainty))


def root_mean_square(residuals: np.ndarray, correlation: float) -> Estimate:
    """That of n independent residuals is uncertain by 1 / sqrt(2 n) of itself. Correlated ones count less."""
    value = math.sqrt(np.mean(residuals**2))
    squared = min(correlation**2, _LARGEST_SQUARED_CORRELATION)
    samples_worth_one = (1 + squared) / (1 - squared)
    return Estimate(value, value * math.sqrt(samples_worth_one / 2 / len(residuals)))
