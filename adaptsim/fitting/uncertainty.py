"""The uncertainties of a least-squares fit whose neighbouring residuals are correlated.

Noise at each frequency moves the parameters as much as their slopes contain of that frequency. So the slow
part of the noise counts most, and that is just the part which correlation makes large. We therefore
estimate the spectrum of the noise from the residuals, taking the samples to be evenly spaced.
"""

from typing import NamedTuple

import numpy as np

from adaptsim.results.estimate import Estimate

CLEAR = 4.0  # uncertainties by which a pattern must stand out, given that we have looked for it

# A combination of parameters that has no effect gets a huge uncertainty, and not a division by zero.
_LEAST_EFFECT = 1e-12  # of the largest
_NO_EFFECT = 1e-100  # if there is none at all
_NO_POWER = 1e-300  # keeps the logarithm finite for a perfect fit
_LEAST_VARIANCE = 1e-12  # of a factor: keeps its significance finite for a perfect fit

_BANDS = 200  # of frequency, at most: with these, a long recording costs little more than a short one

# The candidates for the spectrum. More would cost time; `test_intervals_hold_under_correlated_noise` holds
# these. Memories run from one that hardly reaches the next sample to a sixth of the recording.
_MEMORIES = 26
_SHORTEST_MEMORY = 0.3  # samples
_FREQUENCIES_PER_LONGEST_MEMORY = 3  # there are half as many frequencies as samples
_WHITE_SHARES = (0, 0.01, 0.1, 0.25, 0.45, 0.65, 0.85)  # of the variance
_FORGONE_FREEDOM = 3  # widens the uncertainties of a short recording, whose noise is itself poorly known


class Covariances(NamedTuple):
    """Of the parameters, each with the shape [parameter, parameter]."""

    actual: np.ndarray  # for the noise that the residuals show
    for_unit_noise: np.ndarray  # for independent noise of variance 1


def covariances(slopes: np.ndarray, residuals: np.ndarray) -> Covariances:
    """From the slopes [sample, parameter] and the residuals at the best fit."""
    # Each column of `patterns` is a curve that the fit can follow. They are orthogonal, and of length 1.
    patterns, effects, axes = np.linalg.svd(slopes, full_matrices=False)
    to_parameters = axes.T / (effects + _LEAST_EFFECT * effects.max(initial=0) + _NO_EFFECT)
    of_patterns = _covariance_of_patterns(patterns, residuals)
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


def _covariance_of_patterns(patterns: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    """How the noise moves the amount of each pattern [sample, pattern] in the fit."""
    count = len(residuals)
    frequency = 2 * np.pi * np.fft.rfftfreq(count)  # radians from one sample to the next
    # A frequency has a sine and a cosine, and so two degrees of freedom. At 0 and pi there is no sine.
    index = np.arange(len(frequency))
    waves = np.where((index == 0) | (2 * index == count), 1, 2)
    content = np.fft.rfft(patterns, axis=0) * np.sqrt(waves / count)[:, None]  # [frequency, pattern]
    absorbed_by_fit = np.square(np.abs(content)).sum(axis=1)
    power = waves * np.abs(np.fft.rfft(residuals)) ** 2 / count
    noise = _spectrum(frequency, power, freedom=waves - absorbed_by_fit)
    return ((content.conj().T * noise) @ content).real


def _spectrum(frequency: np.ndarray, power: np.ndarray, freedom: np.ndarray) -> np.ndarray:
    """A smooth estimate of power / freedom, at each frequency.

    The candidates are averaged, each by its likelihood (Whittle's). So a short recording, which cannot rule
    out slow noise, allows for it.
    """
    # Pool the frequencies in bands, which are narrow where the noise is slow.
    starts = np.unique(np.geomspace(1, len(frequency), _BANDS).astype(int) - 1)
    widths = np.diff(starts, append=len(frequency))
    band_frequency = np.add.reduceat(frequency, starts) / widths
    band_power = np.add.reduceat(power, starts)
    band_freedom = np.add.reduceat(freedom, starts)

    shapes = _candidate_shapes(band_frequency, widths)
    squares = (band_power / shapes).sum(axis=1) + _NO_POWER  # for each candidate
    total_freedom = band_freedom.sum()
    log_likelihood = -(np.log(shapes) @ band_freedom + total_freedom * np.log(squares)) / 2
    weights = np.exp(log_likelihood - log_likelihood.max())

    amplitudes = np.sqrt(squares[:, None] * shapes / max(total_freedom - _FORGONE_FREEDOM, 1))
    mean_amplitude = weights @ amplitudes / weights.sum()
    return np.repeat(mean_amplitude**2, widths)


def _candidate_shapes(band_frequency: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """Spectra [candidate, band] with a mean of 1: white noise, plus noise with a memory."""
    frequency_count = int(widths.sum())
    longest_memory = frequency_count / _FREQUENCIES_PER_LONGEST_MEMORY
    memories = np.geomspace(_SHORTEST_MEMORY, longest_memory, _MEMORIES)
    kept = np.exp(-1 / memories)[:, None]  # the share of one sample's noise that the next still has
    rough = (1 - kept) ** 2 / (1 - 2 * kept * np.cos(band_frequency) + kept**2)
    smooth = rough**2  # noise that has passed through the same memory twice
    slow = np.vstack([rough, smooth])
    slow /= (slow @ widths)[:, None] / frequency_count
    return np.vstack([(1 - white) * slow + white for white in _WHITE_SHARES])
