"""Least squares within bounds, by Levenberg and Marquardt's method. It knows nothing of cells.

x holds the parameters, which should be of order one. The cost is the sum of the squared residuals.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

Residuals = Callable[[np.ndarray], np.ndarray]  # from x to one residual for each sample

_NUDGE = 1e-6  # for slopes: small beside x, and large beside the errors of rounding
_MOST_STEPS = 60  # ends a crawl along a flat valley
_LONGEST_STEP = 1  # in each parameter: further away, the slopes say little

# Without damping, a step goes to where straight slopes would put the minimum. With much, it is a short one
# downhill. The damping falls after each step that lowers the cost, and rises after each that does not.
_FIRST_DAMPING = 1e-3  # Marquardt's method is usually begun with this, and with the factor 10
_DAMPING_FACTOR = 10
_LEAST_DAMPING = 1e-9  # from which a few failures bring it back
_MOST_DAMPING = 1e4  # if so short a step does not help, x is a minimum

_LEAST_CURVATURE = 1e-9  # of the total: damps a parameter that has no effect, too
_TINY = 1e-200  # does the same if none has any

_NEGLIGIBLE_GAIN = 1e-5  # of the mean squared residual: a step of a few thousandths of an uncertainty
_SMALL_GAIN = 1e-2  # the same for a rough search: a step of a tenth of an uncertainty
_STEPS_OF_HOPE = 50  # a goal is given up if this many gains like the last would not reach it


def jacobian(residuals: Residuals, x: np.ndarray, there: np.ndarray) -> np.ndarray:
    """The slopes [sample, parameter], given the residuals `there` at x."""
    nudges = _NUDGE * np.eye(len(x))
    slopes = [(residuals(x + nudge) - there) / _NUDGE for nudge in nudges]
    return np.reshape(slopes, (len(x), len(there))).T


def minimised(
    residuals: Residuals,
    x: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    goal: float = 0.0,
    *,
    roughly: bool = False,
) -> np.ndarray:
    """The nearest minimum of the cost between the bounds `low` and `high`, starting from x.

    With a `goal`, it only finds out whether the cost can get below that, and stops as soon as this is plain.
    """
    x = x.clip(low, high)
    if len(x) == 0:
        return x
    now = residuals(x)
    damping = _FIRST_DAMPING
    least_gain = _SMALL_GAIN if roughly else _NEGLIGIBLE_GAIN
    for _ in range(_MOST_STEPS):
        bowl = _Bowl.around(x, now, jacobian(residuals, x, now), low, high)
        while True:
            trial = (x + bowl.step(damping)).clip(low, high)
            then = residuals(trial)
            gain = now @ now - then @ then
            if gain > 0:
                break
            damping *= _DAMPING_FACTOR
            if damping > _MOST_DAMPING:
                return x
        x = trial
        now = then
        damping = max(damping / _DAMPING_FACTOR, _LEAST_DAMPING)
        if _is_finished(now, gain, goal, least_gain):
            break
    return x


def _is_finished(residuals: np.ndarray, gain: float, goal: float, least_gain: float) -> bool:
    cost = residuals @ residuals
    if gain < least_gain * cost / len(residuals):
        return True
    if goal == 0:
        return False
    is_still_open = 0 < cost - goal < _STEPS_OF_HOPE * gain
    return not is_still_open


@dataclass(frozen=True, eq=False)
class _Bowl:
    """The shape that the cost would have around one point, if the residuals kept their slopes."""

    curvature: np.ndarray  # [parameter, parameter]
    downhill: np.ndarray  # [parameter]

    @classmethod
    def around(
        cls, x: np.ndarray, residuals: np.ndarray, slopes: np.ndarray, low: np.ndarray, high: np.ndarray
    ) -> "_Bowl":
        """A parameter that leans on one of its bounds stays there: its `slopes` are set to 0."""
        wants_to_rise = -slopes.T @ residuals > 0
        leans_on_bound = np.where(wants_to_rise, x >= high, x <= low)
        slopes[:, leans_on_bound] = 0
        return cls(curvature=slopes.T @ slopes, downhill=-slopes.T @ residuals)

    def step(self, damping: float) -> np.ndarray:
        """Towards the bottom. Each parameter is damped in proportion to its own curvature."""
        stiffness = self.curvature.diagonal() + _LEAST_CURVATURE * self.curvature.trace() + _TINY
        step = np.linalg.solve(self.curvature + damping * np.diag(stiffness), self.downhill)
        return step.clip(-_LONGEST_STEP, _LONGEST_STEP)
