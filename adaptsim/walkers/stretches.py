"""Reading a stimulus s(t) for a run of steps, in stretches that have no jump within them.

The stepper lets s slide from one step's value to the next, which would blur a jump. So the run is cut at each
jump. What counts is the change of hill * ln s, since that is how s enters G, the activity that it calls for.
`hill` is the steepness of G.
"""

from collections.abc import Callable, Iterator

import numpy as np

from adaptsim.base.setting import NON_NEGATIVE

_LOOK_AHEAD = 4096  # steps for which the stimulus is read at a time, so that a long run takes no more memory
_SMOOTH = 0.2  # a larger change of hill * ln s between steps is a jump; this one moves G by up to 0.05
_TINY = 1e-300  # keeps the logarithm finite at s = 0


def smooth_stretches(
    stimulus: Callable[[float], float], start: float, dt: float, steps: int, hill: float
) -> Iterator[np.ndarray]:
    """The value of s in the middle of each step from the time `start` on, one stretch after another."""
    for first in range(0, steps, _LOOK_AHEAD):
        end = min(first + _LOOK_AHEAD, steps)
        times = [start + (step + 0.5) * dt for step in range(first, end)]
        s = _checked([stimulus(time) for time in times])
        if (s == s[0]).all():  # as for most of a recording
            yield s
            continue
        changes = np.abs(np.diff(np.log(s + _TINY))) * hill
        steps_after_a_jump = np.flatnonzero(changes > _SMOOTH) + 1
        yield from np.split(s, steps_after_a_jump)


def _checked(values: list[float]) -> np.ndarray:
    """Checks add up over a long run, so a value that only repeats itself is checked once."""
    if all(value is values[0] for value in values):
        return np.full(len(values), NON_NEGATIVE.check("stimulus(t)", values[0]))
    return np.array([NON_NEGATIVE.check("stimulus(t)", value) for value in values])
