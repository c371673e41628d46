"""How far the walkers go in one frame, so that the lab keeps its frame rate and the eye can follow.

A frame is one picture on the screen. Between two frames the walkers, the simulated copies of the model, take
some steps of dt in model time. A walker has one or more receptors ("units"), and more than two make an array.
s is the stimulus, a is the activity that responds to it, and a playback is a changing s that is being played.
"""

import math
from typing import NamedTuple

from adaptsim.experiments.steady.plan import STEP_OVERHEAD
from adaptsim.lab.playback import Playback
from adaptsim.walkers.ensemble import Ensemble

FRAME = 0.05  # seconds
WORK_PER_FRAME = 1.2e6  # steps of one unit of one walker: about 15 ms, which leaves the rest for drawing

# Rough costs of a step, as multiples of a plain one. They decide how smooth the lab is, not how accurate.
_COST_IN_AN_ARRAY = 5
_COST_OF_A_CHANGING_S = 6
_STEPS_OF_A_LONG_STAY = 4  # a recording that holds s for more steps than this costs as a constant s does

_LONGEST_STEP = 1.5  # frames; a longer one would run ahead of the pace that was asked for

# After a jump in s, time slows to this share of its pace. It is back in full within so many times
# 1 / omega_a, which is how long a takes to respond.
_SLOWEST_MOTION = 0.08
_RESPONSE_TIMES_SLOWED = 8


class FramePlan(NamedTuple):
    """The walkers move on by `stride`, in steps of `dt`."""

    dt: float
    stride: float
    keeping_up: float  # the share of the time asked for that there is room for


def plan_frame(ensemble: Ensemble, longest_step: float, asked: float, playback: Playback | None) -> FramePlan:
    """A whole number of steps that comes close to the time `asked` for, or as many as a frame can afford."""
    duration = min(asked, playback.longest_frame) if playback else asked
    dt = longest_step
    while dt > _LONGEST_STEP * duration:
        dt /= 2  # halving keeps the number of different steppers small
    steps = steps_in_frame(ensemble, round(duration / dt), _cost_of_step(ensemble, dt, playback))
    stride = steps * dt
    keeping_up = min(stride / asked, 1.0)
    if playback:
        stride = min(stride, playback.latest_time - ensemble.time)
    return FramePlan(dt, stride, keeping_up)


def steps_in_frame(ensemble: Ensemble, wanted: int, cost: float) -> int:
    """As many of the `wanted` steps as fit, and at least one. Each takes as long as `cost` plain ones."""
    # `a.size` is units times walkers. STEP_OVERHEAD is the fixed cost of a step, in the same measure.
    work_per_step = cost * (ensemble.a.size + STEP_OVERHEAD)
    affordable = int(WORK_PER_FRAME / work_per_step)
    return max(1, min(wanted, affordable))


def _cost_of_step(ensemble: Ensemble, dt: float, playback: Playback | None) -> int:
    cost = _COST_IN_AN_ARRAY if ensemble.model.units > 2 else 1
    if playback and playback.stimulus.usual_stay <= _STEPS_OF_A_LONG_STAY * dt:
        cost *= _COST_OF_A_CHANGING_S
    return cost


def slow_motion(since_jump: float, omega_a: float) -> float:
    """The share of its usual pace at which time passes, this long after a jump in s."""
    if math.isinf(since_jump):
        return 1.0
    return min(1.0, _SLOWEST_MOTION + since_jump * omega_a / _RESPONSE_TIMES_SLOWED)
