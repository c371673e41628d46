"""The uncertainties of a least-squares fit whose neighbouring residuals are correlated, and a test of it.

The slopes of a fit are mostly slow curves. So the slow part of the noise counts most, and that is just the
part which correlation makes large. noise.py estimates it from the residuals.
"""

import math
from typing import NamedTuple

import numpy as np

from adaptsim.fitting.noise import Noise
from adaptsim.results.estimate import Estimate

CLEAR = 4.0  # uncertainties by which a pattern must stand out, given that we have looked for it

# A combination of parameters that has no effect gets a huge uncertainty, and not a division by zero.
_LEAST_EFFECT = 1e-12  # of the largest
_NO_EFFECT = 1e-100  # if there is none at all
_LEAST_VARIANCE = 1e-12  # of a factor: keeps its significance finite for a perfect fit

_FORGONE_FREEDOM = 3  # widens the uncertainties of a short recording, whose noise is itself poorly known
_NEW_SHARE = 1e-6  # of a shape's sum of squares: with less that is new, it only repeats the other shapes
_UNLIKELY = 1e-6  # a candidate for the noise with a lower likelihood cannot sway a test


class Covariances(NamedTuple):
    """Of the parameters, each with the shape [parameter, parameter]."""

    actual: np.ndarray  # for the noise that the residuals show
    for_unit_noise: np.ndarray  # for independent noise of variance 1


def covariances(slopes: np.ndarray, residuals: np.ndarray) -> Covariances:
    """From the slopes [sample, parameter] and the residuals at the best fit."""
    # Each column of `patterns` is a curve that the fit can follow. They are orthogonal, and of length 1.
    patterns, effects, axes = np.linalg.svd(slopes, full_matrices=False)
    to_parameters = axes.T / (effects + _LEAST_EFFECT * effects.max(initial=0) + _NO_EFFECT)
    noise = Noise.left_by(patterns, residuals)
    widening = noise.freedom / max(noise.freedom - _FORGONE_FREEDOM, 1)
    mean_amplitude = noise.likelihoods @ np.sqrt(noise.spectra)
    of_patterns = noise.covariance(widening * mean_amplitude**2)
    return Covariances(
        actual=to_parameters @ of_patterns @ to_parameters.T,
        for_unit_noise=to_parameters @ to_parameters.T,
    )


def factor_of_first(shapes: list[np.ndarray], values: np.ndarray, weights: np.ndarray) -> Estimate:
    """Fit the values as a sum of the shapes, each with a factor. This is the factor of the first."""
    slopes = np.column_stack(shapes) * weights[:, None]
    weighted_values = values * weights
    factors = np.linalg.lstsq(slopes, weighted_values, rcond=None)[0]
    residuals = weighted_values - slopes @ factors
    variance = covariances(slopes, residuals).actual[0, 0]
    return Estimate(float(factors[0]), float(np.sqrt(variance + _LEAST_VARIANCE)))


class Leftover(NamedTuple):
    """What some further shapes find in the residuals of a fit."""

    chance: float  # that noise alone would give them as much
    size: float  # its root mean square over all samples, less the part that is due to noise


def leftover(shapes: np.ndarray, slopes: np.ndarray, residuals: np.ndarray) -> Leftover:
    """Test whether the residuals contain the shapes [sample, shape], beyond what the fit's slopes can follow.

    This is Wald's test. The noise is judged by what the shapes leave, or a misfit would pass for noise.
    The chance is worked out for each candidate for the noise, and averaged by their likelihoods.
    """
    fitted = _patterns(_of_length_one(slopes))
    shapes = _of_length_one(shapes)
    further = _patterns(shapes - fitted @ (fitted.T @ shapes))
    count = further.shape[1]
    patterns = np.hstack([further, fitted])
    if count == 0 or len(residuals) - patterns.shape[1] <= _FORGONE_FREEDOM:
        return Leftover(chance=1.0, size=0.0)

    amounts = further.T @ residuals
    noise = Noise.left_by(patterns, residuals - patterns @ (patterns.T @ residuals))
    is_likely = noise.likelihoods > _UNLIKELY
    likelihoods = noise.likelihoods[is_likely]
    of_amounts = noise.covariance(noise.spectra[is_likely])[:, :count, :count]
    ratios = np.linalg.inv(of_amounts) @ amounts @ amounts / count
    chances = [chance_of_ratio(ratio, count, noise.freedom) for ratio in ratios]
    due_to_noise = likelihoods @ np.trace(of_amounts, axis1=1, axis2=2)
    beyond_noise = max(amounts @ amounts - due_to_noise, 0)
    return Leftover(float(likelihoods @ chances), math.sqrt(beyond_noise / len(residuals)))


def _of_length_one(shapes: np.ndarray) -> np.ndarray:
    return shapes / (np.linalg.norm(shapes, axis=0) + _NO_EFFECT)


def _patterns(shapes: np.ndarray) -> np.ndarray:
    """Orthogonal curves of length 1, from which the shapes [sample, shape] can be made."""
    squares, mixtures = np.linalg.eigh(shapes.T @ shapes)
    is_new = squares > _NEW_SHARE
    return shapes @ (mixtures[:, is_new] / np.sqrt(squares[is_new]))


def chance_of_ratio(ratio: float, upper_freedom: float, lower_freedom: float) -> float:
    """That Fisher's F, a ratio of two variances, exceeds `ratio`. By Paulson's approximation.

    The cube root of each variance is nearly normal, with the variance v = 2 / (9 freedom) and the mean 1 - v.
    """
    upper = 2 / (9 * upper_freedom)
    lower = 2 / (9 * lower_freedom)
    root = math.cbrt(ratio)
    deviations = (root * (1 - lower) - (1 - upper)) / math.sqrt(upper + root**2 * lower)
    return math.erfc(deviations / math.sqrt(2)) / 2
