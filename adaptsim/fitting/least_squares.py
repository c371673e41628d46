"""Least squares, with uncertainties that allow for correlated residuals."""

from collections.abc import Callable

import numpy as np

Residuals = Callable[[np.ndarray], np.ndarray]  # of the parameters, which should be of order one
_NUDGE = 1e-6
_BANDS = 200  # of frequency


def jacobian(residuals: Residuals, x: np.ndarray, there: np.ndarray) -> np.ndarray:
    """[sample, parameter], given the residuals `there` at x."""
    slopes = [(residuals(x + nudge) - there) / _NUDGE for nudge in _NUDGE * np.eye(len(x))]
    return np.reshape(slopes, (len(x), len(there))).T


def minimised(
    residuals: Residuals, x: np.ndarray, low: np.ndarray, high: np.ndarray, goal: float = 0.0
) -> np.ndarray:
    """The nearest minimum of the sum of squares within the bounds, by Levenberg and Marquardt's method.

    With a `goal`, it only finds out whether the sum can get below that, and stops as soon as this is plain.
    """
    x, damping = x.clip(low, high), 1e-3
    now = residuals(x)
    for _ in range(60 if len(x) else 0):
        slopes = jacobian(residuals, x, now)
        downhill = -slopes.T @ now
        slopes[:, np.where(downhill > 0, x >= high, x <= low)] = 0  # these lean on their bounds
        curvature, downhill = slopes.T @ slopes, -slopes.T @ now
        scale = np.diag(curvature.diagonal() + 1e-9 * curvature.trace() + 1e-200)
        while True:
            trial = (x + np.linalg.solve(curvature + damping * scale, downhill).clip(-1, 1)).clip(low, high)
            then = residuals(trial)
            if (gain := now @ now - then @ then) > 0:
                break
            if (damping := 10 * damping) > 1e4:
                return x
        x, now, damping = trial, then, max(damping / 10, 1e-9)
        if gain < 1e-5 * (now @ now) / len(now):  # a step of a few thousandths of an uncertainty
            break
        if goal and not 0 < now @ now - goal < 50 * gain:
            break
    return x


def covariances(slopes: np.ndarray, residuals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """That of the parameters, and what it would be for independent noise of variance 1.

    Noise at each frequency moves the parameters as much as their slopes contain of that frequency. So the
    slow part of the noise counts most, and that is just the part which correlation makes large.
    """
    count = len(residuals)
    directions, sizes, axes = np.linalg.svd(slopes, full_matrices=False)
    to_parameters = axes.T / (sizes + 1e-12 * sizes.max(initial=0) + 1e-100)
    frequency = 2 * np.pi * np.fft.rfftfreq(count)
    twins = np.where(np.arange(len(frequency)) % (count / 2) == 0, 1, 2)  # with the negative frequency
    waves = np.fft.rfft(directions, axis=0) * np.sqrt(twins / count)[:, None]
    freedom = twins - np.square(np.abs(waves)).sum(axis=1)  # the fit has absorbed the rest
    noise = _spectrum(frequency, twins * np.abs(np.fft.rfft(residuals)) ** 2 / count, freedom)
    along = ((waves.conj().T * noise) @ waves).real
    return to_parameters @ along @ to_parameters.T, to_parameters @ to_parameters.T


def share_of_first(shapes: list[np.ndarray], values: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    """Fit the values as a sum of the shapes: the factor of the first one, and its uncertainty."""
    slopes, values = np.column_stack(shapes) * weights[:, None], values * weights
    amounts = np.linalg.lstsq(slopes, values, rcond=None)[0]
    return float(amounts[0]), float(np.sqrt(covariances(slopes, values - slopes @ amounts)[0][0, 0] + 1e-12))


def _spectrum(frequency: np.ndarray, power: np.ndarray, freedom: np.ndarray) -> np.ndarray:
    """A smooth estimate of power / freedom.

    The candidates are white noise plus noise with a memory, rough or smoothed. They are averaged, each by
    its likelihood (Whittle's), so that a short recording which cannot rule out slow noise allows for it.
    """
    firsts = np.unique(np.geomspace(1, len(frequency), _BANDS).astype(int) - 1)
    widths = np.diff(firsts, append=len(frequency))
    middle, power, freedom = (np.add.reduceat(each, firsts) for each in (frequency, power, freedom))
    kept = np.exp(-1 / np.geomspace(0.3, len(frequency) / 3, 26))[:, None]  # from sample to sample
    rough = (1 - kept) ** 2 / (1 - 2 * kept * np.cos(middle / widths) + kept**2)
    slow = np.vstack([rough, rough**2])
    slow /= (slow @ widths)[:, None] / len(frequency)
    shapes = np.vstack([(1 - white) * slow + white for white in (0, 0.01, 0.1, 0.25, 0.45, 0.65, 0.85)])
    sums = (power / shapes).sum(axis=1) + 1e-300
    likelihood = -(np.log(shapes) @ freedom + freedom.sum() * np.log(sums)) / 2
    weights = np.exp(likelihood - likelihood.max())
    sizes = np.sqrt(sums[:, None] * shapes / max(freedom.sum() - 3, 1))
    return np.repeat((weights @ sizes / weights.sum()) ** 2, widths)
