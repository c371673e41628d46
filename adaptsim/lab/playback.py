"""How the lab plays a shape or a recording: how closely it looks, when it ends, and where it leaves s.

s is the level of the stimulus. A shape, such as a step or a sine, changes it by a factor, the fold, on a time
scale, the period, from a time, the onset. A recording gives s as it was in an experiment. The receptor's
activity a responds at the rate omega_a, and its methylation m then slowly brings a back: the recovery. A
frame is the model time between two pictures. A time course is the same experiment outside the lab.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

from adaptsim.base.digits import rounded
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.protocol import ChangingStimulus
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.shapes import FOLDS, LARGEST_S, USUAL_PERIODS, Stimulus
from adaptsim.walkers.forecast.relaxation import recovery_time

DIGITS_OF_S = 4  # a level that the lab chooses can be read off the screen, and typed again

# A staircase has four stairs, and a fifth would begin at exactly four periods. So three moments come just
# before that, in this order. A ramp keeps to the same times.
_MEASURED_UNTIL = 3.98  # periods: the response is complete while the stimulus still plays
_PLAYED_UNTIL = 3.99  # the first frame that ends after this ends the stimulus
_NO_FRAME_BEYOND = 3.995  # and even a long frame stops here

_LOOKS_PER_CYCLE = 16  # of a sine; looks that are too far apart would trace a slower wave
_SHARE_OF_RECOVERY = 0.6  # a time course watches m settle fully; a student would rather not wait for that
_PEAK_IS_OVER = 8  # response times 1 / omega_a after a step; by then a has long been where it was pulled


@dataclass(frozen=True, kw_only=True)
class _Rules:
    """What sets one shape apart from the others."""

    periods_played: float  # it ends after this many periods
    folds_kept: int  # at the end, s has been multiplied by the fold this many times
    begins_with_jump: bool = False
    jumps_again: bool = False
    last_period: float = math.inf  # no frame may go beyond this many periods
    longest_frame: float = math.inf  # in periods


_RULES = {
    "step": _Rules(periods_played=0, folds_kept=1, begins_with_jump=True),
    "pulse": _Rules(periods_played=1, folds_kept=0, begins_with_jump=True, jumps_again=True),
    "staircase": _Rules(
        periods_played=_PLAYED_UNTIL,
        folds_kept=USUAL_PERIODS,
        begins_with_jump=True,
        jumps_again=True,
        last_period=_NO_FRAME_BEYOND,
    ),
    "ramp": _Rules(periods_played=_PLAYED_UNTIL, folds_kept=USUAL_PERIODS),
    "sine": _Rules(periods_played=math.inf, folds_kept=0, longest_frame=1 / _LOOKS_PER_CYCLE),
}


class Playback(ABC):
    """A stimulus while it plays. Times are those of the ensemble.

    Below, `resting_s` is the model's own s, from which the stimulus set out, and `s_now` the momentary one.
    """

    stimulus: ChangingStimulus
    begins_with_jump = False  # then the lab goes into slow motion
    jumps_again = False  # later on, after s has stood still
    longest_frame = math.inf
    latest_time = math.inf  # that a frame may reach

    @abstractmethod
    def has_ended(self, time: float) -> bool:
        """Whether it has been played to its end."""

    @abstractmethod
    def level_at_end(self, resting_s: float, s_now: float) -> float:
        """Where it leaves s once it has ended by itself."""

    def level_when_stopped(self, resting_s: float, s_now: float) -> float:
        """Where it leaves s if it is cut short."""
        return rounded(s_now, DIGITS_OF_S)

    @abstractmethod
    def to_repeat(self) -> Stimulus | Recording:
        """The stimulus in the form in which it is saved, to repeat the run."""


class ShapePlayback(Playback):
    """A step, a pulse, a staircase, a ramp or a sine. Only the sine goes on for ever."""

    stimulus: Stimulus

    def __init__(self, shape: Stimulus, now: float) -> None:
        self.stimulus = replace(shape, onset=now)
        self._rules = _RULES[shape.shape]
        self.begins_with_jump = self._rules.begins_with_jump
        self.jumps_again = self._rules.jumps_again
        self.longest_frame = self._rules.longest_frame * shape.period
        self.latest_time = now + self._rules.last_period * shape.period

    def has_ended(self, time: float) -> bool:
        return time - self.stimulus.onset > self._rules.periods_played * self.stimulus.period

    def level_at_end(self, resting_s: float, s_now: float) -> float:
        return level_after(self.stimulus, resting_s)

    def level_when_stopped(self, resting_s: float, s_now: float) -> float:
        comes_back = self._rules.folds_kept == 0
        level = resting_s if comes_back else s_now
        return rounded(level, DIGITS_OF_S)

    def to_repeat(self) -> Stimulus:
        """With the usual onset, in place of the moment at which it happened to be started."""
        return Stimulus(self.stimulus.shape, self.stimulus.fold, self.stimulus.period)


class RecordingPlayback(Playback):
    """A recording, to its last row. The ensemble must be on the recording's clock."""

    stimulus: Recording

    def __init__(self, recording: Recording) -> None:
        self.stimulus = recording

    def has_ended(self, time: float) -> bool:
        return time >= self.stimulus.time[-1]

    def level_at_end(self, resting_s: float, s_now: float) -> float:
        return s_now

    def to_repeat(self) -> Recording:
        return self.stimulus


def shape_and_recording(stimulus: Stimulus | Recording | None) -> tuple[Stimulus | None, Recording | None]:
    """The stimulus of a setup, in the place for its kind. The other place holds None."""
    if isinstance(stimulus, Recording):
        return None, stimulus
    return stimulus, None


def level_after(shape: Stimulus, s: float) -> float:
    """Where the lab leaves s once it has played this shape to its end."""
    level = s * shape.fold ** _RULES[shape.shape].folds_kept
    return rounded(min(level, LARGEST_S), DIGITS_OF_S)


def step_between(before: Model, after: Model) -> Stimulus | None:
    """The step that turns one model into the other. None unless they differ in s, and in nothing else."""
    only_s_differs = after != before and after.replace(s=before.s) == before
    is_a_valid_fold = FOLDS.low * before.s < after.s < FOLDS.high * before.s
    if only_s_differs and is_a_valid_fold:
        return Stimulus("step", after.s / before.s)
    return None


def time_to_watch(shape: Stimulus, model: Model) -> float:
    """For how long the response to this shape is measured."""
    recovery = _SHARE_OF_RECOVERY * recovery_time(model, min(model.s * shape.fold, LARGEST_S))
    match shape.shape:
        case "step":
            return recovery
        case "pulse":
            return shape.period + recovery
        case "sine":
            return USUAL_PERIODS * shape.period
        case _:
            return _MEASURED_UNTIL * shape.period


def time_past_the_peak(shape: Stimulus, model: Model) -> float:
    """From when on a response that is not yet complete has a peak to report."""
    match shape.shape:
        case "step":
            return _PEAK_IS_OVER / model.omega_a
        case "pulse":
            return shape.period
        case _:
            return math.inf
