"""Unweighted least-squares fits of a curve to points (x, y).

A *residual* is the curve's y minus a point's y. A fit finds the parameters for which the sum of the squared
residuals is least. It is unweighted in that all points count alike, whatever their error bars.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from adaptsim.base.arrays import Numbers
from adaptsim.fitting.least_squares import jacobian, minimised
from adaptsim.results.estimate import Estimate

Formula = Callable[..., Numbers]  # y = formula(x, first parameter, second parameter, ...)

_OF_A_LINE = ("slope", "intercept")
_TINY = 1e-300  # keeps a divisor above 0


@dataclass(frozen=True)
class CurveFit:
    """A fitted curve. Call it with some x to get its y.

    Attributes:
        formula: the curve, as a function of x and the parameters.
        parameters: their values, with uncertainties from the scatter about the curve.
        r_squared: the share of the variance of y that the curve explains.
        rms: the root of the mean squared residual.
    """

    formula: Formula
    parameters: dict[str, Estimate]
    r_squared: float
    rms: float

    def __call__(self, x: np.ndarray) -> np.ndarray:
        values = [parameter.value for parameter in self.parameters.values()]
        return np.asarray(self.formula(x, *values))

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in self.parameters.items())
        return f"{values}; R^2 = {self.r_squared:.4f}, rms residual {self.rms:.2g}"


def fit_line(x: np.ndarray, y: np.ndarray) -> CurveFit:
    """The best straight line. Its parameters are the "slope" and the "intercept"."""
    if not np.isfinite(x + y).all():
        return _unknown(_line, _OF_A_LINE)
    values, covariance = np.polyfit(x, y, deg=1, cov="unscaled")
    return _with_uncertainties(_line, x, y, _OF_A_LINE, values, covariance)


def _line(x: np.ndarray, slope: float, intercept: float) -> np.ndarray:
    return slope * x + intercept


def fit_curve(formula: Formula, x: np.ndarray, y: np.ndarray, guess: dict[str, float]) -> CurveFit:
    """The best curve, found from a guess for each parameter, in the formula's order. No guess may be 0.

    The search wants numbers of order 1, so it varies the factors by which the guesses are multiplied.
    """
    names = list(guess)
    if not np.isfinite(y).all():
        return _unknown(formula, names)
    scale = np.array(list(guess.values()), dtype=float)

    def residuals(factors: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):  # a trial that overflows is simply rejected
            return formula(x, *(factors * scale)) - y

    no_limit = np.full(len(scale), np.inf)
    factors = minimised(residuals, np.ones(len(scale)), -no_limit, no_limit)
    # The matrix J has the shape (points, parameters), and says how each residual changes with each factor. By
    # the standard result for least squares, the factors have the covariance (J^T J)^-1 if each y has the
    # variance 1. Multiplying by the guesses turns that into the covariance of the parameters.
    slopes = jacobian(residuals, factors, residuals(factors))
    covariance = np.linalg.pinv(slopes.T @ slopes) * np.outer(scale, scale)
    return _with_uncertainties(formula, x, y, names, factors * scale, covariance)


def _unknown(formula: Formula, names: Sequence[str]) -> CurveFit:
    """For the draft of a figure, in which points are still missing. It draws nothing."""
    parameters = dict.fromkeys(names, Estimate(np.nan, np.nan))
    return CurveFit(formula, parameters, r_squared=np.nan, rms=np.nan)


def _with_uncertainties(
    formula: Formula,
    x: np.ndarray,
    y: np.ndarray,
    names: Sequence[str],
    values: np.ndarray,
    covariance: np.ndarray,
) -> CurveFit:
    """The fit with these `values` of its parameters, their uncertainties, and measures of how good it is.

    `covariance` is that of the values if each y had the variance 1. The true variance of a y is estimated
    from the scatter about the curve, as the sum of squares over the degrees of freedom.
    """
    squares = float(np.sum((formula(x, *values) - y) ** 2))
    degrees_of_freedom = max(len(y) - len(values), 1)
    uncertainties = np.sqrt(covariance.diagonal() * squares / degrees_of_freedom)
    parameters = {
        name: Estimate(float(value), float(uncertainty))
        for name, value, uncertainty in zip(names, values, uncertainties, strict=True)
    }
    squares_about_mean = max(len(y) * np.var(y), _TINY)
    return CurveFit(
        formula, parameters, r_squared=1 - squares / squares_about_mean, rms=(squares / len(y)) ** 0.5
    )
