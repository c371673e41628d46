"""An ensemble that runs on, frame by frame, while its model changes and stimuli are played to it.

The ensemble is a set of walkers: simulated copies of the model. A walker has one or more receptors ("units"),
each with an activity a and a methylation m, and several units make an array. s is the level of the stimulus.
The walkers are settled, or at rest, once their averages no longer drift; settling.py judges that in windows
of time. A look is the mean of a in each of some groups of walkers, at one moment (live_response.py). A stride
is the model time that one frame covers.
"""

import math
from collections import deque
from functools import partial

import numpy as np

from adaptsim.base.setting import Value
from adaptsim.lab.history import Footprint, Recorder, Sample
from adaptsim.lab.live_estimates import estimates_of_the_moment, settled_estimates
from adaptsim.lab.live_response import LiveResponse, look_at
from adaptsim.lab.pacing import plan_frame, slow_motion
from adaptsim.lab.playback import Playback, RecordingPlayback, ShapePlayback, step_between
from adaptsim.lab.settling import Settling
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.protocol import ChangingStimulus
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.ensemble import WALKERS, Ensemble
from adaptsim.walkers.forecast.step_size import default_step
from adaptsim.walkers.settings import child_seed, draw_seed

MAX_WALKERS = 100_000
_FEWEST_ARRAYS = 32  # walkers, however large an array is: an uncertainty comes from their scatter
_FIRST_STEPS = 10  # are taken at once after a reset, so that there is a heat rate to show
_LOOKS_AT_REST = 24  # frames; their mean is the level from which a response is measured
_NOTICEABLE_FOLD = 1.5  # a change of s by more than this is a jump, and is shown in slow motion

# Coming to rest at once. The limit on the frames keeps the wait to less than a second.
_WINDOWS_TO_AVERAGE = 2
_FRAMES_PER_WINDOW = 3
_MOST_FRAMES_TO_REST = 40


class LiveRun:
    """The ensemble of the lab.

    model: what was asked for. While a stimulus plays, `ensemble.model` holds the momentary s.
    settings: those of a setup. The lab heeds walkers, seed, noise, and dt as a ceiling.
    playback: the stimulus that is playing, if any.
    played: the recording whose clock the run is on, also after it has ended.
    response: the measurement of the last stimulus, if that met walkers at rest.
    began, jumped_at: the times of the last reset, and of the last jump in s.
    keeping_up: the share of the time asked for that the last `advance` managed.
    """

    def __init__(self, model: Model, settings: dict[str, Value]) -> None:
        self.model = model
        self.settings = settings
        self.seed: int = settings.get("seed", draw_seed())
        self.keeping_up = 1.0
        self._ensembles_made = 0
        self._looks: deque[np.ndarray] = deque(maxlen=_LOOKS_AT_REST)
        self.reset()

    # What can be read off it.

    @property
    def time(self) -> float:
        return self.ensemble.time

    @property
    def stimulus(self) -> ChangingStimulus | None:
        """The one that is playing."""
        return self.playback.stimulus if self.playback else None

    @property
    def history(self) -> deque[Sample]:
        return self._recorder.samples

    @property
    def trail(self) -> deque[Footprint]:
        return self._recorder.trail

    @property
    def changed_at(self) -> float:
        """When the walkers last met a new model, or the beginning or end of a stimulus."""
        return self._settling.began

    @property
    def onset(self) -> float:
        """When the measured stimulus began; without one, the time of the last change."""
        return self.response.began if self.response else self.changed_at

    @property
    def elapsed(self) -> float:
        """The model time since `changed_at`."""
        return self.ensemble.time - self.changed_at if self._has_met_model else 0.0

    @property
    def settled(self) -> bool:
        return self.averaged_time > 0 and self._has_met_model

    @property
    def _has_met_model(self) -> bool:
        """Whether the walkers have the model that was asked for.

        It is False while a change waits for the next `advance`, or a stimulus holds s somewhere else.
        """
        return self.ensemble.model == self.model

    @property
    def stranded(self) -> bool:
        """Whether the walkers are stuck far from the steady state, as behind a barrier."""
        return self._settling.stranded

    @property
    def time_to_settle(self) -> float:
        """The least model time that the walkers still need to settle."""
        return self._settling.time_left

    @property
    def averaged_time(self) -> float:
        averages = self._settling.averages
        return averages.duration if averages else 0.0

    @property
    def slow_motion(self) -> float:
        """The share of its usual pace at which time should pass. It is below 1 just after a jump in s."""
        return slow_motion(self.ensemble.time - self.jumped_at, self.model.omega_a)

    def estimates(self) -> dict[str, Estimate]:
        """Averages since settling; before that, the values of the moment and the recent heat rate."""
        averages = self._settling.averages
        if averages and self.settled:
            return settled_estimates(self.ensemble, averages)
        return estimates_of_the_moment(self.ensemble, self._recorder.heat_rate())

    def estimates_with_response(self) -> dict[str, Estimate]:
        of_response = self.response.found if self.response else {}
        return self.estimates() | of_response

    def walkers(self) -> int:
        """How many to simulate. An array gets fewer, so that it has no more units in all than pairs would."""
        asked: int = self.settings.get("walkers", WALKERS)
        affordable = max(_FEWEST_ARRAYS, 2 * asked // self.model.units)
        return min(asked, affordable)

    # What can be done to it.

    def reset(self, time: float = 0.0) -> None:
        """Start again from this time, near the steady state."""
        self.playback: Playback | None = None
        self.played: Recording | None = None
        self.response: LiveResponse | None = None
        self.began = time
        self.jumped_at = -math.inf
        self.ensemble = self._new_ensemble(time)
        self._recorder = Recorder()
        self._note_change(undisturbed=True)
        self.advance(_FIRST_STEPS * self._longest_step(self.model))

    def come_to_rest(self) -> None:
        """Reset, and run on until there are averages to show."""
        self.reset()
        window = self._settling.window
        for _ in range(_MOST_FRAMES_TO_REST):
            if self.averaged_time < _WINDOWS_TO_AVERAGE * window:
                self.advance(window / _FRAMES_PER_WINDOW)

    def change(self, model: Model) -> None:
        """Ask for another model. It takes effect at the next `advance`, so a burst of changes costs one."""
        if model.s != self.model.s:
            self.playback = None
        if model != self.model:
            self._measure(step_between(self.ensemble.model, model))
        self.model = model

    def play(self, shape: Stimulus) -> None:
        """Let s follow this shape from now on. A sine goes on until `stop`; the others end by themselves."""
        self.stop()
        measurable = shape if self._has_met_model else None
        self._measure(measurable)
        self.playback = ShapePlayback(shape, self.ensemble.time)
        self._note_change()
        self.jumped_at = self.ensemble.time if self.playback.begins_with_jump else -math.inf

    def play_recording(self, recording: Recording) -> None:
        """Start afresh, and on the recording's own clock."""
        self.model = self.model.replace(s=recording.s[0])
        self.reset(recording.origin - _FIRST_STEPS * self._longest_step(self.model))
        self.playback = RecordingPlayback(recording)
        self.played = recording

    def stop(self) -> None:
        """End the stimulus. A response that this cuts short is not measured."""
        if not self.playback:
            return
        if self.response and not self.response.finished:
            self.response = None
        self._end_playback(self.playback.level_when_stopped(self.model.s, self.ensemble.model.s))

    def advance(self, duration: float) -> None:
        """One frame: move on by about `duration`, or by less if that would hold up the screen."""
        self._apply_changes()
        if duration == 0:
            return
        frame = plan_frame(self.ensemble, self._longest_step(self._model_for_step()), duration, self.playback)
        self.ensemble.dt = frame.dt
        self.keeping_up = frame.keeping_up
        if self.response and not self.response.finished:
            stride = self.response.stride(frame.stride)
            self._move(stride)
            self.response.add(stride, self._looks[-1])
        else:
            self._move(frame.stride)
        if not self.playback:
            self._settling.look()
        elif self.playback.has_ended(self.ensemble.time):
            self._end_playback(self.playback.level_at_end(self.model.s, self.ensemble.model.s))
        s_may_jump = self.playback is not None and self.playback.jumps_again
        self._recorder.record(self.ensemble, s_may_jump=s_may_jump)

    # The parts of those.

    def _move(self, stride: float) -> None:
        if self.stimulus:
            self.ensemble.advance(stride, partial(self.stimulus.value, self.model.s))
        else:
            self.ensemble.advance(stride)
        if self._settling.averages:
            self._settling.averages.look(stride)
        self._looks.append(look_at(self.ensemble))

    def _measure(self, shape: Stimulus | None) -> None:
        """Begin to measure the response to this shape, if the walkers are at rest; or else measure none.

        A response from any other start could not be compared with anything.
        """
        at_rest = self._settling.averages is not None or self._settling.undisturbed
        self.response = None
        if shape and at_rest and self._looks and self.ensemble.model.s > 0:
            self.response = LiveResponse(self.ensemble, shape, list(self._looks))

    def _end_playback(self, s: float) -> None:
        self.playback = None
        self.model = self.model.replace(s=s)
        self._note_change()

    def _note_change(self, *, undisturbed: bool = False) -> None:
        """Start the averages afresh, since what was measured so far says nothing about what comes now."""
        self._settling = Settling(self.ensemble, undisturbed=undisturbed)
        self._recorder.note_change(self.ensemble)
        self._looks.clear()

    def _apply_changes(self) -> None:
        """Hand the model that was asked for to the walkers."""
        before = self.ensemble.model
        wanted = self.model.replace(s=before.s) if self.playback else self.model
        if wanted == before:
            return
        if self.walkers() == self.ensemble.walkers:
            self.ensemble.dt = None  # the old step may be too long for the new model
            self.ensemble.model = wanted
        else:
            self.ensemble = self._new_ensemble(self.ensemble.time, start=self._resampled())
        if max(wanted.s, before.s) > _NOTICEABLE_FOLD * min(wanted.s, before.s):
            self.jumped_at = self.ensemble.time
        self._note_change()

    def _resampled(self) -> tuple[np.ndarray, np.ndarray]:
        """a and m for a new number of units and walkers, made by repeating or dropping the old ones.

        Both axes change in one go, since all the old walkers with all the new units might not fit in memory.
        """
        old = self.ensemble
        units = np.arange(self.model.units) % old.model.units
        walkers = np.arange(self.walkers()) % old.walkers
        chosen = np.ix_(units, walkers)  # picks these rows and these columns
        return old.a[chosen].clip(0, 1), old.m[chosen].clip(0, self.model.m0)

    def _new_ensemble(self, time: float, start: tuple[np.ndarray, np.ndarray] | None = None) -> Ensemble:
        self._ensembles_made += 1
        seed = child_seed(self.seed, self._ensembles_made)
        noise = self.settings.get("noise", "table")
        ensemble = Ensemble(self.model, self.walkers(), seed=seed, start=start, noise=noise)
        ensemble.time = time
        return ensemble

    def _model_for_step(self) -> Model:
        """The model that the time step is chosen for.

        A changing s is rounded to a power of e, so that the step is not chosen anew in every frame.
        """
        model = self.ensemble.model
        if self.playback and model.s > 0:
            return model.replace(s=math.exp(round(math.log(model.s))))
        return model

    def _longest_step(self, model: Model) -> float:
        return min(default_step(model), self.settings.get("dt", math.inf))
