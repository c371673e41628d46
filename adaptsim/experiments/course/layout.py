"""What a time course is asked: which stimulus, for how long, and at which times to report."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from adaptsim.base.checks import NON_NEGATIVE, InputError, Number, Setting, check_limit, shown
from adaptsim.exact.formulas.closed_forms import threshold_stimulus
from adaptsim.model.forces import adaptation_rate
from adaptsim.model.parameters import Model
from adaptsim.model.recording import TIMES, Recording, Track, as_numbers
from adaptsim.model.schedule import Schedule
from adaptsim.model.stimuli import Stimulus
from adaptsim.walkers.forecast.relaxation import recovery_time

_MOST_SAMPLES = 50_000
_MOST_BRIEF_PIECES = 100
SAMPLES = Setting(
    "samples",
    "points in time of a time course",
    Number(8, _MOST_SAMPLES, whole=True),
    automatic="400 or more",
)


def checked_stimulus(stimulus: Any) -> Any:
    """A `Stimulus`, a `Recording` or a function."""
    if isinstance(stimulus, str):
        return Stimulus(stimulus)
    if isinstance(stimulus, Stimulus | Recording) or callable(stimulus):
        return stimulus
    listed = isinstance(stimulus, tuple | list) or (isinstance(stimulus, np.ndarray) and stimulus.ndim == 2)
    if listed and len(stimulus) == 2:
        return Recording.of(Track.of_arrays("stimulus", *stimulus))
    raise InputError(
        f"stimulus = {shown(stimulus)} is not a stimulus. Use Stimulus('step'), a function of time, the name "
        "of a file, or two arrays (time, s)."
    )


def laid_out(model: Model, stimulus: Any, duration: float | None) -> tuple[Model, Schedule]:
    """The model at the stimulus that it starts from, and what follows."""
    if isinstance(stimulus, Recording):
        time, s = stimulus.time, stimulus.s
        if duration is None:  # a last row that brings a change is given the time to show it
            duration = time[-1] - time[0]
            if s[-1] != s[-2] and not stimulus.activity and len(s) <= 100:
                duration += float(f"{recovery_time(model.replace(s=s[-2]), s[-1]):.2g}")
        schedule = Schedule.of_recording(stimulus, duration)
        check_limit(
            "The changes of the stimulus",
            len(schedule.breaks) - 2,
            _MOST_SAMPLES,
            "Use a shorter duration, or fewer rows.",
        )
        return model.replace(s=s[0]), schedule
    if isinstance(stimulus, Stimulus):
        duration = duration or _default_duration(model, stimulus)
        if stimulus.onset >= duration:
            raise InputError(
                f"onset = {stimulus.onset:g} is not before duration = {duration:g}. Use a longer duration."
            )
        samples = 16 * _cycles(stimulus, duration)
        check_limit(
            "The number of samples", samples, _MOST_SAMPLES, "Use a longer period or a shorter duration."
        )
        return model, Schedule.of_shape(model, stimulus, duration)
    model = model.replace(s=NON_NEGATIVE.check("stimulus(0)", stimulus(0.0)))
    if duration is None:
        raise InputError("A function of time does not say when to stop. Give a duration too.")
    return model, Schedule.of_function(model, stimulus, duration)


def range_warnings(model: Model, levels: tuple[float, float]) -> list[str]:
    """What to say of a stimulus that calls for an m beyond its walls."""
    highest = threshold_stimulus(model)
    lowest = ((1 - model.a0) / model.a0) ** (1 / model.hill)
    warnings = []
    for level, beyond, side, remedy in (
        (levels[1], levels[1] > highest * (1 + 1e-9), "below", "raise m0, or scale the stimulus down"),
        (
            levels[0],
            levels[0] < lowest * (1 - 1e-9),
            "above",
            "scale the stimulus up, or raise its lowest values",
        ),
    ):
        if beyond:
            warnings.append(
                f"The stimulus leaves the range of m: it reaches {level:.4g}, but m can only make up for s "
                f"from {lowest:.4g} to {highest:.4g}. Out there a stays {side} a0 and does not adapt. If "
                f"that is not meant, {remedy}."
            )
    return warnings


def pace_notes(model: Model, stimulus: Any) -> list[str]:
    """The paper's rates suit no recording in seconds, which is easily overlooked."""
    tau = 1 / adaptation_rate(model.hill, model.a0, model.omega_m)
    if not isinstance(stimulus, Recording) or stimulus.usual_stay < 50 * tau:
        return []
    return [
        f"In the recording's unit of time this model adapts in about {tau:.2g}, and the stimulus stays for "
        f"about {stimulus.usual_stay:.2g}. For a slower cell, lower omega_m and omega_a, or take them from "
        "`fit`."
    ]


def reporting_times(model: Model, stimulus: Any, schedule: Schedule, samples: Any, times: Any) -> np.ndarray:
    """On the stimulus's own clock."""
    samples, origin = SAMPLES.check(samples), stimulus.time[0] if isinstance(stimulus, Recording) else 0.0
    if times is None or (isinstance(times, str) and TIMES.check(times) == "even"):
        return origin + _even_times(model, schedule, samples)
    if samples:
        raise InputError("samples and times both say when to report. Give only one of them.")
    if isinstance(times, str):
        if not isinstance(stimulus, Recording):
            raise InputError(
                "Only a recording has recorded times. Give one (--stimulus-file), or leave times out."
            )
        times = np.unique(
            stimulus.time if stimulus.measured_at[:1] < stimulus.time[:1] else stimulus.measured_at
        )
        times = times[times - origin <= schedule.duration]
    times = as_numbers("times", times)
    inside = (times >= origin) & (times - origin <= schedule.duration * (1 + 1e-12))
    if times.ndim != 1 or not times.size or not inside.all() or (np.diff(times) <= 0).any():
        raise InputError(
            f"times must be a list that rises, from {origin:g} to {origin + schedule.duration:g} at most. "
            "Sort it, or use a longer duration."
        )
    check_limit("The number of times", len(times), _MOST_SAMPLES + 1, "Ask for fewer, or for even times.")
    return times


def _default_duration(model: Model, shape: Stimulus) -> float:
    """Long enough for m to arrive and settle after a step or a pulse, or for four periods."""
    s = min(model.s * shape.fold, 1e300)
    lasts = {
        "step": lambda: recovery_time(model, s),
        "pulse": lambda: shape.period + _after_pulse(model, s, shape.period),
        "sine": lambda: 4 * shape.period + recovery_time(model, model.s),
    }.get(shape.shape, lambda: 4 * shape.period)()
    return round(shape.onset + lasts, 1 - math.floor(math.log10(lasts)))


def _after_pulse(model: Model, s: float, period: float) -> float:
    """m returns from the place that suits s, or from as far as its top speed has taken it."""
    furthest = math.exp(min(2 * model.omega_m * period, 600))
    return recovery_time(model.replace(s=min(max(s, model.s / furthest), model.s * furthest)), model.s)


def _cycles(shape: Stimulus | None, duration: float) -> float:
    return duration / shape.period if shape and shape.shape in ("sine", "staircase") else 0


def _even_times(model: Model, schedule: Schedule, samples: int | None) -> np.ndarray:
    """Even times. If their number is left open, anything that would slip between them gets its own."""
    shape, duration = schedule.shape, schedule.duration
    if samples:
        return np.linspace(0, duration, samples + 1)
    responses = 0 if shape and shape.shape in ("sine", "ramp") else min(duration * model.omega_a, 20_000)
    time = np.linspace(0, duration, math.ceil(max(400, 16 * _cycles(shape, duration), responses)) + 1)
    brief = max(8 * time[1], 4 / model.omega_a)
    for start, end in pairwise(schedule.breaks[:-1] if len(schedule.breaks) < _MOST_BRIEF_PIECES else []):
        if end > schedule.onset and end - start < brief and not _cycles(shape, duration):
            time = np.union1d(
                time[np.abs(time - (start + end) / 2) > 0.6 * (end - start)], np.linspace(start, end, 9)
            )
    return time
