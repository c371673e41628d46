"""Least-squares fits."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.fitting.least_squares import jacobian, minimised
from adaptsim.results.estimate import Estimate


@dataclass(frozen=True)
class Fit:
    """The parameters, with uncertainties from the scatter about the curve, and the quality of the fit."""

    function: Callable[..., Any]
    parameters: dict[str, Estimate]
    r_squared: float
    rms: float

    def __call__(self, x: Any) -> Any:
        return self.function(x, *(each.value for each in self.parameters.values()))

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in self.parameters.items())
        return f"{values}; R^2 = {self.r_squared:.4f}, rms residual {self.rms:.2g}"


def fit_line(x: np.ndarray, y: np.ndarray) -> Fit:
    if not np.isfinite(x + y).all():
        return _unknown(_line, ("slope", "intercept"))
    values, covariance = np.polyfit(x, y, 1, cov="unscaled")
    return _judged(_line, x, y, ("slope", "intercept"), values, covariance)


def _line(x: Any, slope: float, intercept: float) -> Any:
    return slope * x + intercept


def fit_curve(function: Callable[..., Any], x: np.ndarray, y: np.ndarray, **guess: float) -> Fit:
    """Fit function(x, *parameters) to y, from a guess for each that is not zero."""
    scale = np.array(list(guess.values()), dtype=float)
    if not np.isfinite(y).all():
        return _unknown(function, guess)

    def misfit(factors: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):  # a trial that overflows is simply rejected
            return function(x, *factors * scale) - y

    free = np.full(len(scale), np.inf)
    factors = minimised(misfit, np.ones(len(scale)), -free, free)
    slopes = jacobian(misfit, factors, misfit(factors))
    covariance = np.linalg.pinv(slopes.T @ slopes) * np.outer(scale, scale)
    return _judged(function, x, y, guess, factors * scale, covariance)


def _unknown(function: Callable, names: Iterable[str]) -> Fit:
    """For the draft of a figure, in which points are still missing. It draws nothing."""
    return Fit(function, dict.fromkeys(names, Estimate(np.nan, np.nan)), np.nan, np.nan)


def _judged(function: Callable, x: Any, y: Any, names: Iterable[str], values: Any, covariance: Any) -> Fit:
    """`covariance` is that of the values if each y had the variance 1."""
    squares = float(np.sum((function(x, *values) - y) ** 2))
    errors = np.sqrt(covariance.diagonal() * squares / max(len(y) - len(values), 1))
    parameters = dict(zip(names, map(Estimate, values.tolist(), errors.tolist()), strict=True))
    return Fit(function, parameters, 1 - squares / max(len(y) * np.var(y), 1e-300), (squares / len(y)) ** 0.5)
