"""An ensemble that runs on while its parameters change, and knows when it has settled."""

import math
from collections import deque
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from adaptsim.experiments.course.observations import group_means
from adaptsim.experiments.steady.plan import STEP_OVERHEAD
from adaptsim.experiments.steady.time_averages import TimeAverages
from adaptsim.experiments.steady.wall_doubts import with_wall_doubts
from adaptsim.lab.live_response import LiveResponse
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.results.estimate import Estimate, adaptation_error, mean_of, per_unit, widened, width_of
from adaptsim.walkers.ensemble import WALKERS, Ensemble
from adaptsim.walkers.forecast.blind_spots import ROUGH_START, error_of_start
from adaptsim.walkers.forecast.relaxation import are_stranded, relaxation_time
from adaptsim.walkers.forecast.step_size import default_step, step_bias
from adaptsim.walkers.settings import child_seed, draw_seed

MAX_WALKERS = 100_000
WORK_PER_FRAME = 1.2e6  # steps of one unit of one walker: about 15 ms
_QUIET_WINDOWS = 2
_RATE_SAMPLES = 5
_LOOKS_PER_CYCLE = 16
_PERIODS_PLAYED = {"step": 0, "pulse": 1, "staircase": 3.99, "ramp": 3.99, "sine": math.inf}


def level_after(stimulus: Stimulus, s: float) -> float:
    """Where the lab leaves s once it has played this stimulus to its end."""
    folds = {"step": 1, "staircase": 4, "ramp": 4}.get(stimulus.shape, 0)
    return float(f"{min(s * stimulus.fold**folds, 1e300):.4g}")


def _with_step_doubts(model: Model, dt: float, found: dict[str, Estimate]) -> dict[str, Estimate]:
    """No second ensemble measures the bias of the step here, so it is forecast."""
    scales = {name: each.value for name, each in found.items()}
    for x in "am":  # a mean is shifted by a share of the cloud's width, wherever that cloud lies
        scales[f"mean_{x}"] = width_of(found[f"var_{x}"]).value
    bias = step_bias(model, dt)
    found = {name: widened(each, bias * scales[name]) for name, each in found.items()}
    return with_wall_doubts(model, dt, found)


class Sample(NamedTuple):
    """One moment in the history of a live run."""

    time: float
    s: float
    mean_a: float
    mean_a_uncertainty: float
    mean_m: float
    mean_m_uncertainty: float
    heat_rate: float
    heat_rate_uncertainty: float


class LiveRun:
    """The ensemble of the lab, with its recent history.

    `model` is what was asked for; while a stimulus plays, `ensemble.model` holds the momentary s.
    """

    def __init__(self, model: Model, settings: dict[str, Any]) -> None:
        self.model, self.settings = model, settings
        self.seed: int = settings.get("seed", draw_seed())
        self.history: deque[Sample] = deque(maxlen=2400)
        self.trail: deque[tuple[np.ndarray, np.ndarray]] = deque(maxlen=32)  # a and m of the first walker
        self.keeping_up = 1.0  # the share of the time asked for that the last `advance` managed
        self._ensembles = 0
        self.reset()

    def reset(self, time: float = 0.0) -> None:
        """Start again from this time, near the steady state."""
        self.stimulus: Stimulus | Recording | None = None
        self.played: Recording | None = None  # the recording whose clock the run is on
        self.ensemble = self._new_ensemble(None)
        self.ensemble.time = self.began = time
        self.response: LiveResponse | None = None
        self.history.clear()
        self._restart()
        self._undisturbed = True
        self.jumped_at, self._quiet = -math.inf, _QUIET_WINDOWS - 1
        self.advance(10 * self._step())  # so that there is a heat rate to show

    def change(self, model: Model) -> None:
        """Ask for another model. It takes effect at the next `advance`, so a burst of changes costs one."""
        if model.s != self.model.s:
            self.stimulus = None
        if model != self.model:
            before = self.ensemble.model
            stepped = model.replace(s=before.s) == before and 1e-12 * before.s < model.s < 1e12 * before.s
            self._measure(Stimulus("step", model.s / before.s) if stepped and model != before else None)
        self.model = model

    def play(self, stimulus: Stimulus) -> None:
        """Let s follow this shape from now on. A sine goes on until `stop`; the others end by themselves."""
        self.stop()
        self._measure(stimulus if self.model == self.ensemble.model else None)
        self.stimulus = Stimulus(stimulus.shape, stimulus.fold, stimulus.period, onset=self.ensemble.time)
        self._restart()
        self.jumped_at = self.ensemble.time if stimulus.shape in ("step", "pulse", "staircase") else -math.inf

    def play_recording(self, recording: Recording) -> None:
        """Start afresh, and on the recording's own clock."""
        self.model = self.model.replace(s=recording.s[0])
        self.reset(recording.time[0] - 10 * min(default_step(self.model), self.settings.get("dt", math.inf)))
        self.stimulus = self.played = recording

    def stop(self) -> None:
        """A response that this cuts short is not measured."""
        if stimulus := self.stimulus:
            if self.response and not self.response.finished:
                self.response = None
            last = self.model.s if stimulus.shape in ("sine", "pulse") else self.ensemble.model.s
            self._end_stimulus(float(f"{last:.4g}"))

    def come_to_rest(self) -> None:
        """Reset, and run on until there are averages to show, but for less than a second."""
        self.reset()
        for _ in range(40):
            if self.averaged_time < 2 * self._window():
                self.advance(self._window() / 3)

    def _measure(self, stimulus: Stimulus | None) -> None:
        """Only walkers at rest give a response that can be compared with anything."""
        at_rest = (self._averages or self._undisturbed) and self._looks and self.ensemble.model.s > 0
        self.response = None
        if stimulus and at_rest:
            self.response = LiveResponse(self.ensemble, stimulus, list(self._looks))

    def _end_stimulus(self, s: float) -> None:
        self.stimulus, self.model = None, self.model.replace(s=s)
        self._restart()

    @property
    def settled(self) -> bool:
        return (
            self._averages is not None and self._averages.duration > 0 and self.model == self.ensemble.model
        )

    @property
    def time_to_settle(self) -> float:
        """At least this much longer."""
        return max((_QUIET_WINDOWS - self._quiet) * self._window() - (self.ensemble.time - self._mark[0]), 0)

    @property
    def averaged_time(self) -> float:
        return self._averages.duration if self._averages else 0.0

    def advance(self, duration: float) -> None:
        """Move on by about `duration`, or by less if that would hold up a frame."""
        self._apply_changes()
        if duration == 0:
            return
        ensemble, stimulus = self.ensemble, self.stimulus
        dt, asked = self._step(), duration
        if (
            isinstance(stimulus, Stimulus) and stimulus.shape == "sine"
        ):  # looks that are too far apart would trace a slower wave
            duration = min(duration, stimulus.period / _LOOKS_PER_CYCLE)
        while dt > 1.5 * duration:  # halving keeps the number of different steppers small
            dt /= 2
        cost = (ensemble.a.size + STEP_OVERHEAD) * (5 if ensemble.model.units > 2 else 1)
        recorded = isinstance(stimulus, Recording) and stimulus.usual_stay > 4 * dt
        if stimulus and not recorded:  # then every step stands alone
            cost *= 6
        ensemble.dt, steps = dt, max(1, min(round(duration / dt), int(WORK_PER_FRAME / cost)))
        self.keeping_up, stride = min(steps * dt / asked, 1.0), steps * dt
        if isinstance(stimulus, Stimulus) and stimulus.shape == "staircase":  # stop short of a fifth stair
            stride = min(stride, stimulus.onset + 3.995 * stimulus.period - ensemble.time)
        response = None if self.response and self.response.finished else self.response
        if response:
            stride = response.stride(stride)
        if self._averages:
            self._averages.advance(stride)
        else:
            ensemble.advance(stride, partial(stimulus.value, self.model.s) if stimulus else None)
        self._looks.append(group_means(ensemble.a.mean(axis=0), min(32, ensemble.walkers)))
        if response:
            response.add(stride, self._looks[-1])
        if not stimulus:
            self._check_settled()
        elif isinstance(stimulus, Recording):
            if ensemble.time >= stimulus.time[-1]:
                self._end_stimulus(ensemble.model.s)
        elif ensemble.time - stimulus.onset > stimulus.period * _PERIODS_PLAYED[stimulus.shape]:
            self._end_stimulus(level_after(stimulus, self.model.s))
        self._observe()

    def estimates(self) -> dict[str, Estimate]:
        """Averages since settling; before that, the values of the moment and the recent heat rate."""
        model = self.ensemble.model
        if self._averages and self.settled:
            found = _with_step_doubts(model, self.ensemble.dt, self._averages.estimates())
        else:
            found = {
                "mean_a": mean_of(self.ensemble.a.mean(axis=0)),
                "mean_m": mean_of(self.ensemble.m.mean(axis=0)),
            }
            for name, x in (("var_a", self.ensemble.a), ("var_m", self.ensemble.m)):
                found[name] = mean_of(np.square(x - x.mean()).mean(axis=0))
            found["dissipation"] = self._heat_rate()
        return found | {
            "width_a": width_of(found["var_a"]),
            "width_m": width_of(found["var_m"]),
            "error": adaptation_error(found["mean_a"], model.a0),
            "dissipation_per_unit": per_unit(found["dissipation"], model.units),
        }

    def walkers(self) -> int:
        walkers = self.settings.get("walkers", WALKERS)
        return walkers if self.model.units <= 2 else min(walkers, max(32, 2 * walkers // self.model.units))

    def _new_ensemble(self, start: tuple[np.ndarray, np.ndarray] | None) -> Ensemble:
        self._ensembles += 1
        seed, noise = child_seed(self.seed, self._ensembles), self.settings.get("noise", "table")
        return Ensemble(self.model, self.walkers(), seed=seed, start=start, noise=noise)

    def _apply_changes(self) -> None:
        old, before = self.ensemble, self.ensemble.model
        wanted = self.model.replace(s=before.s) if self.stimulus else self.model
        if wanted == before:
            return
        if self.walkers() == old.walkers:
            old.dt, old.model = None, wanted
        else:  # resampled in one go, since all the old walkers with all the new units may not fit
            chosen = np.ix_(np.arange(wanted.units) % before.units, np.arange(self.walkers()) % old.walkers)
            self.ensemble = self._new_ensemble((old.a[chosen].clip(0, 1), old.m[chosen].clip(0, wanted.m0)))
            self.ensemble.time = old.time
        if max(wanted.s, before.s) > 1.5 * min(wanted.s, before.s):
            self.jumped_at = old.time
        self._restart()

    def _step(self) -> float:
        model = self.ensemble.model
        if self.stimulus and model.s > 0:  # rounded, so that the choice is not made anew in every frame
            model = model.replace(s=math.exp(round(math.log(model.s))))
        return min(default_step(model), self.settings.get("dt", math.inf))

    def _restart(self) -> None:
        self.changed_at, self._quiet, self._undisturbed = self.ensemble.time, 0, False
        self.stranded = False
        self._looks: deque[np.ndarray] = deque(maxlen=24)  # <a> in groups of walkers
        self._averages: TimeAverages | None = None
        self._mark = self.ensemble.time, self.ensemble.m.copy()
        self._heats = deque([(self.ensemble.time, self.ensemble.heat)], maxlen=_RATE_SAMPLES)
        self.trail.clear()

    def _window(self) -> float:
        return max(relaxation_time(self.ensemble.model), 1 / self.model.omega_m)

    def _check_settled(self) -> None:
        """Settled means that neither the mean nor the spread of m has moved for two relaxation times.

        Walkers that are stuck away from the steady state do not move either, but they are `stranded`.
        """
        ensemble, (since, before) = self.ensemble, self._mark
        if ensemble.time - since < self._window():
            return
        now = ensemble.m.copy()
        changes = [
            mean_of(each.mean(axis=0))
            for each in (now - before, (now - now.mean()) ** 2 - (before - before.mean()) ** 2)
        ]
        chance = 6 if self._averages else 3.5  # standard errors; once settled, it takes more to undo that
        floor = 1e-5 if ensemble.model.T == 0 else 0.0
        drifts = any(abs(change.value) > chance * change.uncertainty + floor for change in changes)
        self.stranded = not drifts and are_stranded(ensemble.model, now)
        self._mark = ensemble.time, now
        self._quiet = 0 if drifts or self.stranded else self._quiet + 1
        if self._quiet < _QUIET_WINDOWS:
            self._averages = None
        elif not self._averages:
            start = error_of_start(ensemble.model) if self._undisturbed else ROUGH_START
            self._averages = TimeAverages(ensemble, start, ensemble.time - self.changed_at)

    def _heat_rate(self) -> Estimate:
        (start, before), (end, now) = self._heats[0], self._heats[-1]
        if end > start:
            return mean_of((now - before) / (end - start))
        return Estimate(self.history[-1].heat_rate, self.history[-1].heat_rate_uncertainty)

    def _observe(self) -> None:
        ensemble = self.ensemble
        jumps = self.stimulus and self.stimulus.shape in ("staircase", "pulse")
        if jumps and self.history[-1].s != ensemble.model.s:  # the calm before a jump would flatten its peak
            self._heats = deque([self._heats[-1]], maxlen=_RATE_SAMPLES)
        self._heats.append((ensemble.time, ensemble.heat))
        a, m, rate = mean_of(ensemble.a.mean(axis=0)), mean_of(ensemble.m.mean(axis=0)), self._heat_rate()
        numbers = (number for each in (a, m, rate) for number in (each.value, each.uncertainty))
        self.history.append(Sample(ensemble.time, ensemble.model.s, *numbers))
        self.trail.append((ensemble.a[:, :1].copy(), ensemble.m[:, :1].copy()))
