"""Least-squares fits."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.results import Estimate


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
    values, covariance = np.polyfit(x, y, 1, cov="unscaled")
    return _judged(lambda x, *line: np.polyval(line, x), x, y, ("slope", "intercept"), values, covariance)


def fit_curve(function: Callable[..., Any], x: np.ndarray, y: np.ndarray, **guess: float) -> Fit:
    """Fit function(x, *parameters) to y by the method of Levenberg and Marquardt."""
    values, damping = np.array(list(guess.values()), dtype=float), 1e-3

    def misfit(values: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):  # a trial that overflows is simply rejected
            return function(x, *values) - y

    for _ in range(200):
        residuals, nudges = misfit(values), np.diag(1e-6 * np.abs(values) + 1e-10)
        jacobian = np.column_stack([(misfit(values + nudge) - residuals) / nudge.sum() for nudge in nudges])
        scale = np.linalg.norm(jacobian, axis=0) + 1e-150
        curvature = (jacobian / scale).T @ (jacobian / scale)
        step = (
            np.linalg.solve(curvature + damping * np.eye(len(values)), -residuals @ jacobian / scale) / scale
        )
        if np.linalg.norm(misfit(values + step)) < np.linalg.norm(residuals):
            values, damping = values + step, max(damping / 4, 1e-12)
        elif (damping := damping * 8) > 1e8:
            break
    return _judged(function, x, y, guess, values, np.linalg.pinv(curvature) / np.outer(scale, scale))


def _judged(function: Callable, x: Any, y: Any, names: Iterable[str], values: Any, covariance: Any) -> Fit:
    """`covariance` is that of the values if each y had the variance 1."""
    squares = float(np.sum((function(x, *values) - y) ** 2))
    errors = np.sqrt(covariance.diagonal() * squares / max(len(y) - len(values), 1))
    parameters = dict(zip(names, map(Estimate, values.tolist(), errors.tolist()), strict=True))
    return Fit(function, parameters, 1 - squares / max(len(y) * np.var(y), 1e-300), (squares / len(y)) ** 0.5)
