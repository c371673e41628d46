"""`time_course`: how the model follows a stimulus that changes."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from adaptsim.checks import NON_NEGATIVE, Choice, InputError, Number, Setting, check_limit, check_names, shown
from adaptsim.exact.course import solve_course
from adaptsim.exact.fokker_planck import RESOLUTION, check_solvable, within_range
from adaptsim.experiments.course_observations import Observations
from adaptsim.experiments.course_result import Curve, TimeCourse
from adaptsim.experiments.course_simulation import CoursePlan
from adaptsim.experiments.course_summaries import Summaries
from adaptsim.model.parameters import Model, check_model
from adaptsim.model.schedule import Schedule
from adaptsim.model.stimuli import Stimulus
from adaptsim.results import Estimate
from adaptsim.walkers.relaxation import recovery_time
from adaptsim.walkers.settings import SETTINGS, Progress, checked_progress, chosen_by_user, run_settings

_MOST_SAMPLES = 50_000
SAMPLES = Setting(
    "samples",
    "points in time of a time course",
    Number(8, _MOST_SAMPLES, whole=True),
    automatic="400 or more",
)


def time_course(
    model: Model,
    stimulus: Stimulus | str | Callable[[float], float] = "step",
    *,
    method: str = "simulate",
    duration: float | None = None,
    walkers: int | None = None,
    dt: float | None = None,
    burn_in: float | None = None,
    samples: int | None = None,
    seed: int | None = None,
    noise: str = "table",
    resolution: float | None = None,
    progress: Progress | None = None,
    **unknown: Any,
) -> TimeCourse:
    """Start from the steady state, and follow it while s changes.

    `stimulus` is a `Stimulus`, the name of its shape, or any function that gives s at a time t >= 0; the
    start is then the steady state of that function's s(0). The method "simulate" uses walkers. "solve" steps
    the Fokker-Planck equation of one unit, at a `resolution`, and has no use for the settings of the walkers.
    """
    known = [name for name in SETTINGS if name != "precision"]
    check_names(unknown, [*known, "method", "samples", "resolution", "progress"], "argument")
    check_model(model)
    method, resolution = Choice(("simulate", "solve")).check("method", method), RESOLUTION.check(resolution)
    given = run_settings(seed, walkers=walkers, dt=dt, duration=duration, burn_in=burn_in, noise=noise)
    model, schedule = _laid_out(model, stimulus, given["duration"])
    time, progress = _sample_times(model, schedule, SAMPLES.check(samples)), checked_progress(progress)
    about = schedule.shape.to_dict() if schedule.shape else {"stimulus": "function"}
    about |= {"duration": schedule.duration, "samples": len(time) - 1, "method": method}
    if method == "solve":
        about["given"] = chosen_by_user({"duration": given["duration"]})
        return _solved(model, schedule, time, about, resolution, progress)
    if resolution:
        raise InputError("resolution is that of the solver's grid. Add method='solve', or leave it out.")
    plan = CoursePlan.make(model, schedule, given)
    chosen = {"walkers": plan.walkers, "dt": given["dt"] or plan.dt, "burn_in": plan.burn_in}
    settings = given | chosen | {"given": chosen_by_user(given)} | about
    course = _course(model, schedule, time, plan.observe(time, progress), settings)
    return replace(course, warnings=plan.warnings() + course.warnings)


def _laid_out(model: Model, stimulus: Any, duration: float | None) -> tuple[Model, Schedule]:
    """The model at the stimulus that it starts from, and what follows."""
    stimulus = Stimulus(stimulus) if isinstance(stimulus, str) else stimulus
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
    if not callable(stimulus):
        raise InputError(
            f"stimulus = {shown(stimulus)} is not a stimulus. Use Stimulus('step') or a function of time."
        )
    model = model.replace(s=NON_NEGATIVE.check("stimulus(0)", stimulus(0.0)))
    if duration is None:
        raise InputError("A function of time does not say when to stop. Give a duration too.")
    return model, Schedule.of_function(model, stimulus, duration)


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


def _sample_times(model: Model, schedule: Schedule, samples: int | None) -> np.ndarray:
    """Even times. If their number is left open, anything that would slip between them gets its own."""
    shape, duration = schedule.shape, schedule.duration
    if samples:
        return np.linspace(0, duration, samples + 1)
    responses = 0 if shape and shape.shape in ("sine", "ramp") else min(duration * model.omega_a, 20_000)
    time = np.linspace(0, duration, math.ceil(max(400, 16 * _cycles(shape, duration), responses)) + 1)
    brief = max(8 * time[1], 4 / model.omega_a)
    for start, end in pairwise(schedule.breaks[:-1]):
        if end > schedule.onset and end - start < brief and not _cycles(shape, duration):
            time = np.union1d(
                time[np.abs(time - (start + end) / 2) > 0.6 * (end - start)], np.linspace(start, end, 9)
            )
    return time


def _solved(
    model: Model,
    schedule: Schedule,
    time: np.ndarray,
    settings: dict[str, Any],
    resolution: float | None,
    progress: Progress,
) -> TimeCourse:
    check_solvable(model)
    with within_range():
        grids = solve_course(model, schedule, resolution or 1.0, progress)
    seen = Observations.of_grids(grids, schedule, time)
    course = _course(model, schedule, time, seen, settings | {"resolution": resolution or 1.0})
    if coarse := [name for name, curve in course.curves().items() if _unresolved(curve)]:
        course.warnings.append(
            f"The grid does not resolve {', '.join(coarse)} to 1%, so all uncertainties are only a guide. "
            "Raise the resolution (up to 4), or compare with a simulation."
        )
    return course


def _unresolved(curve: Curve) -> bool:
    return bool(curve.uncertainty.max() > 0.01 * np.abs(curve.value).max() + 1e-12)


def _course(
    model: Model, schedule: Schedule, time: np.ndarray, seen: Observations, settings: dict[str, Any]
) -> TimeCourse:
    at = np.interp(time, seen.time, range(len(seen.time))).round().astype(int)

    def rate(total: np.ndarray, at_rest: np.ndarray) -> np.ndarray:
        return np.vstack([at_rest, np.diff(total[at], axis=0) / np.diff(time)[:, None]])

    curves = {
        "mean_a": seen.curve(lambda record: record.mean_a[at]),
        "mean_m": seen.curve(lambda record: record.mean_m[at]),
        "heat_rate": seen.curve(lambda record: rate(record.heat, record.first_heat_rate)),
    }
    if seen.exact:
        curves["entropy_production"] = seen.curve(
            lambda record: rate(record.entropy, record.first_entropy_rate)
        )
    summaries = Summaries(seen, schedule)
    summaries.add_extra_heat()
    peak, shown_a = summaries.found.get("peak_response"), curves["mean_a"]
    missed = peak and np.ptp(shown_a.value) < 0.9 * abs(peak.value) - 4 * peak.uncertainty
    if missed or (schedule.shape and schedule.shape.shape == "sine" and time[1] > schedule.shape.period / 4):
        summaries.warnings.append(
            "The samples are too far apart to show the response, though the summaries hold. Use more."
        )
    found: dict[str, Any] = curves | summaries.found
    return TimeCourse(
        model=model,
        settings=settings,
        warnings=summaries.warnings,
        notes=summaries.notes,
        time=time,
        s=np.array([float(schedule.s_at(each)) for each in time.tolist()]),
        **found,
    )


def exact_course(
    model: Model, stimulus: Stimulus, duration: float, progress: Progress | None = None
) -> TimeCourse:
    """What to show beside a simulated course. Units without links each do as one unit does."""
    if model.omega_12 > 0 or model.T == 0:
        raise InputError("The exact solver needs units without links, and T above 0.")
    one = time_course(model.single_unit(), stimulus, method="solve", duration=duration, progress=progress)
    assert one.extra_heat
    heat, rate = one.extra_heat, one.heat_rate
    return replace(
        one,
        extra_heat=Estimate(model.units * heat.value, model.units * heat.uncertainty),
        heat_rate=Curve(model.units * rate.value, model.units * rate.uncertainty),
    )
