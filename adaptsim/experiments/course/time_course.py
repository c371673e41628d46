"""`time_course`: how the model follows a stimulus that changes."""

from dataclasses import replace
from typing import Any

import numpy as np

from adaptsim.base.checks import InputError, check_names
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.base.setting import Choice
from adaptsim.exact.course.solver import solve_course
from adaptsim.exact.steady.fokker_planck import RESOLUTION, check_solvable, within_range
from adaptsim.experiments.course.advice import pace_notes, range_warnings
from adaptsim.experiments.course.layout import (
    checked_stimulus,
    laid_out,
    reporting_times,
)
from adaptsim.experiments.course.observations import Observations
from adaptsim.experiments.course.result import TimeCourse
from adaptsim.experiments.course.simulation import CoursePlan
from adaptsim.experiments.course.summaries import Summaries
from adaptsim.model.forces import feedback_rate
from adaptsim.model.parameters import Model, check_model
from adaptsim.model.stimuli.protocol import TIMES, ChangingStimulus
from adaptsim.model.stimuli.schedule import Schedule
from adaptsim.results.curves import Curve
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.settings import SETTINGS, chosen_by_user, run_settings


def time_course(
    model: Model,
    stimulus: Any = "step",
    *,
    method: str = "simulate",
    duration: float | None = None,
    walkers: int | None = None,
    dt: float | None = None,
    burn_in: float | None = None,
    samples: int | None = None,
    times: Any = None,
    seed: int | None = None,
    noise: str = "table",
    resolution: float | None = None,
    progress: Progress | bool | None = None,
    **unknown: Any,
) -> TimeCourse:
    """Start from the steady state, and follow it while s changes.

    `stimulus` is a `Stimulus` or the name of its shape; a function that gives s at a time t >= 0; or a
    recording, as a file or as two arrays (time, s), where each value holds until the next. The last two
    start from the steady state of their own first s. Results come at `samples` even times, or at `times`:
    an array, or "recorded". The method "simulate" uses walkers. "solve" steps the Fokker-Planck equation of
    one unit, at a `resolution`, and has no use for the settings of the walkers.
    """
    known = [name for name in SETTINGS if name != "precision"]
    check_names(unknown, [*known, "method", "samples", "times", "resolution", "progress"], "argument")
    check_model(model)
    method, resolution = Choice(("simulate", "solve")).check("method", method), RESOLUTION.check(resolution)
    given = run_settings(seed, walkers=walkers, dt=dt, duration=duration, burn_in=burn_in, noise=noise)
    stimulus, progress = checked_stimulus(stimulus), checked_progress(progress)
    model, schedule = laid_out(model, stimulus, given["duration"])
    origin = stimulus.origin
    wanted = reporting_times(model, stimulus, schedule, samples, times)
    time = wanted - origin if wanted[0] == origin else np.append(0, wanted - origin)
    about = stimulus.to_dict()
    about |= {"duration": schedule.duration, "samples": len(wanted) - 1, "method": method}
    recorded = ["times"] if isinstance(times, str) and TIMES.check(times) == "recorded" else []
    about |= dict.fromkeys(recorded, "recorded")
    if method == "solve":
        about["given"] = chosen_by_user({"duration": given["duration"]}) + recorded
        course = _solved(model, schedule, time, about, resolution, progress)
    elif resolution:
        raise InputError("resolution is that of the solver's grid. Add method='solve', or leave it out.")
    else:
        plan = CoursePlan.make(model, schedule, given, thrifty=stimulus.is_recorded)
        chosen = {"walkers": plan.walkers, "dt": given["dt"] or plan.dt, "burn_in": plan.burn_in}
        settings = given | chosen | {"given": chosen_by_user(given) + recorded} | about
        course = _course(model, schedule, time, plan.observe(time, progress), settings)
        course.warnings[:0] = plan.warnings()
    course.warnings.extend(range_warnings(model, schedule.levels))
    course.notes.extend(pace_notes(model, stimulus))
    return course.ending_with(wanted)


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
    sine = schedule if schedule.shape == "sine" else None
    if missed or (sine and len(time) > 1 and time[-1] / (len(time) - 1) > sine.period / 4):
        summaries.warnings.append(
            "The samples are too far apart to show the response, though the summaries hold. Ask for more "
            "samples, or for even times."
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
    model: Model, stimulus: ChangingStimulus, duration: float, progress: Progress | None = None
) -> TimeCourse:
    """What to show beside a simulated course. Units without links each do as one unit does."""
    if model.omega_12 > 0 or model.T == 0:
        raise InputError("The exact solver needs units without links, and T above 0.")
    if stimulus.is_recorded and duration * (2 * feedback_rate(model) + 10 / stimulus.usual_stay) > 1500:
        raise InputError("For so long a recording it takes a while; `adaptsim solve` computes it.")
    one = time_course(model.single_unit(), stimulus, method="solve", duration=duration, progress=progress)
    assert one.extra_heat
    heat, rate = one.extra_heat, one.heat_rate
    return replace(
        one,
        extra_heat=Estimate(model.units * heat.value, model.units * heat.uncertainty),
        heat_rate=Curve(model.units * rate.value, model.units * rate.uncertainty),
    )
