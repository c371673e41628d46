"""What the residuals of a fit tell of the noise: its spectrum, with the samples taken to be evenly spaced.

A short recording leaves the spectrum in doubt. So we keep many candidates, each with its likelihood
(Whittle's). A recording that cannot rule out slow noise then allows for it.

A "pattern" is a curve that the fit can follow. The patterns [sample, pattern] are orthogonal, of length 1.
Noise at each frequency moves the amount of a pattern as much as the pattern contains of that frequency.
"""

from dataclasses import dataclass

import numpy as np

_NO_POWER = 1e-300  # keeps the logarithm finite for a perfect fit
_BANDS = 200  # of frequency, at most: with these, a long recording costs little more than a short one

# The candidates for the spectrum. More would cost time; `test_intervals_hold_under_correlated_noise` holds
# these. Memories run from one that hardly reaches the next sample to a sixth of the recording.
_MEMORIES = 26
_SHORTEST_MEMORY = 0.3  # samples
_FREQUENCIES_PER_LONGEST_MEMORY = 3  # there are half as many frequencies as samples
_WHITE_SHARES = (0, 0.01, 0.1, 0.25, 0.45, 0.65, 0.85)  # of the variance


@dataclass(frozen=True, eq=False)
class Noise:
    """The candidates for the spectrum, and what the patterns contain of each band of frequency."""

    spectra: np.ndarray  # [candidate, band]
    likelihoods: np.ndarray  # [candidate], with a sum of 1
    freedom: float  # the number of samples, less the patterns
    overlaps: np.ndarray  # [band, pattern, pattern]; their sum is the unit matrix

    @classmethod
    def left_by(cls, patterns: np.ndarray, residuals: np.ndarray) -> "Noise":
        """The residuals are what is left once the patterns have been fitted."""
        count = len(residuals)
        frequency = 2 * np.pi * np.fft.rfftfreq(count)  # radians from one sample to the next
        # A frequency has a sine and a cosine, and so two degrees of freedom. At 0 and pi there is no sine.
        index = np.arange(len(frequency))
        waves = np.where((index == 0) | (2 * index == count), 1, 2)
        content = np.fft.rfft(patterns, axis=0) * np.sqrt(waves / count)[:, None]  # [frequency, pattern]
        absorbed_by_fit = np.square(np.abs(content)).sum(axis=1)
        power = waves * np.abs(np.fft.rfft(residuals)) ** 2 / count

        # Pool the frequencies in bands, which are narrow where the noise is slow.
        starts = np.unique(np.geomspace(1, len(frequency), _BANDS).astype(int) - 1)
        widths = np.diff(starts, append=len(frequency))
        band_frequency = np.add.reduceat(frequency, starts) / widths
        band_power = np.add.reduceat(power, starts)
        band_freedom = np.add.reduceat(waves - absorbed_by_fit, starts)
        overlaps = np.array([(band.conj().T @ band).real for band in np.split(content, starts[1:])])

        shapes = _candidate_shapes(band_frequency, widths)
        squares = (band_power / shapes).sum(axis=1) + _NO_POWER  # for each candidate
        freedom = float(band_freedom.sum())
        log_likelihoods = -(np.log(shapes) @ band_freedom + freedom * np.log(squares)) / 2
        likelihoods = np.exp(log_likelihoods - log_likelihoods.max())
        return cls(shapes * squares[:, None] / freedom, likelihoods / likelihoods.sum(), freedom, overlaps)

    def covariance(self, spectrum: np.ndarray) -> np.ndarray:
        """Of the patterns' amounts. The spectrum is [band], or [candidate, band] for one covariance each."""
        return np.tensordot(spectrum, self.overlaps, axes=1)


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
