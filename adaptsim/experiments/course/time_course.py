"""`time_course`: how the model follows a stimulus that changes."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from adaptsim.base.checks import InputError, keywords_checked
from adaptsim.base.documents import Document
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.base.setting import Choice
from adaptsim.base.sheet import Hints
from adaptsim.exact.course.solver import solve_course
from adaptsim.exact.limits import check_solvable, solvable_unit_by_unit, within_range
from adaptsim.exact.steady.fokker_planck import RESOLUTION
from adaptsim.experiments.course.advice import notes_on_recording, range_warnings
from adaptsim.experiments.course.layout import (
    StimulusLike,
    asks_for_recorded,
    checked_stimulus,
    laid_out,
    reporting_times,
)
from adaptsim.experiments.course.observations import GridRecords
from adaptsim.experiments.course.plan import CoursePlan
from adaptsim.experiments.course.reading import course_from
from adaptsim.experiments.course.result import TimeCourse
from adaptsim.experiments.course.simulation import observe
from adaptsim.experiments.given import Given
from adaptsim.model.forces import feedback_rate
from adaptsim.model.parameters import Model, check_model
from adaptsim.model.stimuli.protocol import ChangingStimulus
from adaptsim.model.stimuli.schedule import Schedule
from adaptsim.recordings.roles import ColumnChoice
from adaptsim.results.curves import Curve
from adaptsim.results.estimate import Estimate

_METHODS = Choice(("simulate", "solve"))
_RESOLVED = 0.01  # of a curve's size; a grid that leaves more in doubt gets a warning
_ROUNDING = 1e-12

# The solver's steps for a recording, roughly, and how many of them are worth a wait that nobody asked for.
_STEPS_PER_FEEDBACK_TIME = 2
_STEPS_PER_JUMP = 10
_MOST_STEPS_UNASKED = 1500


@keywords_checked
def time_course(
    model: Model,
    stimulus: StimulusLike = "step",
    *,
    method: str = "simulate",
    duration: float | None = None,
    walkers: int | None = None,
    dt: float | None = None,
    burn_in: float | None = None,
    samples: int | None = None,
    times: ArrayLike | None = None,
    seed: int | None = None,
    noise: str = "table",
    resolution: float | None = None,
    time_column: ColumnChoice = None,
    stimulus_column: ColumnChoice = None,
    activity_column: ColumnChoice = None,
    duration_column: ColumnChoice = None,
    along: str | None = None,
    decimal_mark: str | None = None,
    time_format: str | None = None,
    worksheet: str | int | None = None,
    progress: Progress | bool | None = None,
) -> TimeCourse:
    """Start from the steady state, and follow it while s changes.

    `stimulus` is a `Stimulus` or the name of its shape; a function that gives s at a time t >= 0; or a
    recording, where each value holds until the next: a file, a DataFrame, a dict of columns, or two arrays
    (time, s). Dates and lengths of time become seconds. A function and a recording
    start from the steady state of their own first s. Results come at `samples` even times, or at `times`:
    an array, or "recorded". The method "simulate" uses walkers. "solve" steps the Fokker-Planck equation of
    one unit, at a `resolution`, and has no use for the settings of the walkers. The columns of a file are
    found by their names, unless a name or a number from 1 is given. `duration_column`, `along`,
    `decimal_mark`, `time_format` and `worksheet` are as in `fit`, and the result's notes say what was read.
    """
    check_model(model)
    method = _METHODS.check("method", method)
    resolution = RESOLUTION.check(resolution)
    given = Given.checked(walkers=walkers, dt=dt, duration=duration, burn_in=burn_in, noise=noise, seed=seed)
    columns = {
        "time": time_column,
        "stimulus": stimulus_column,
        "activity": activity_column,
        "duration": duration_column,
    }
    stimulus = checked_stimulus(stimulus, columns, Hints.checked(along, decimal_mark, time_format, worksheet))
    report = checked_progress(progress)
    model, schedule = laid_out(model, stimulus, given.duration)
    wanted = reporting_times(model, stimulus, schedule, samples, times)
    at_usual_times = samples is None and isinstance(times, str | None) and not asks_for_recorded(times)
    request = _Request(model, stimulus, schedule, given, wanted, asks_for_recorded(times), at_usual_times)

    if method == "solve":
        course = _solved(request, resolution or 1.0, report)
    elif resolution:
        raise InputError("resolution is that of the solver's grid. Add method='solve', or leave it out.")
    else:
        course = _simulated(request, report)
    course.warnings.extend(range_warnings(model, schedule.levels))
    notes = notes_on_recording(model, stimulus) + course.notes
    return replace(course, notes=notes).ending_with(wanted)


@dataclass(frozen=True, eq=False)
class _Request:
    """All that was asked for, checked and laid out, whichever method is to answer."""

    model: Model
    stimulus: ChangingStimulus
    schedule: Schedule
    given: Given
    wanted: np.ndarray  # the times to report, on the stimulus's own clock
    at_recorded_times: bool
    at_usual_times: bool  # the user has asked for neither times nor a number of samples

    @property
    def time(self) -> np.ndarray:
        """The same times on the clock of the run, with its start before them if they lack that."""
        since_start = self.wanted - self.stimulus.origin
        return since_start if since_start[0] == 0 else np.append(0, since_start)

    def settings(self, method: str) -> Document:
        """What the result says of this request."""
        settings = self.stimulus.to_dict()
        settings |= {"duration": self.schedule.duration, "samples": len(self.wanted) - 1, "method": method}
        if self.at_recorded_times:
            settings["times"] = "recorded"
        return settings

    def chosen_names(self) -> list[str]:
        """The settings that repeat it."""
        names = self.given.chosen_names()
        return [*names, "times"] if self.at_recorded_times else names


def _simulated(request: _Request, progress: Progress) -> TimeCourse:
    given = request.given
    plan = CoursePlan.make(request.model, request.schedule, given, thrifty=request.stimulus.is_recorded)
    settings = given.to_dict()
    settings |= {"walkers": plan.walkers, "dt": given.dt or plan.dt, "burn_in": plan.burn_in}
    settings |= {"given": request.chosen_names()} | request.settings("simulate")
    times = plan.times_to_look(request.time, may_skip=request.at_usual_times)
    seen = observe(plan, times, progress)
    course = course_from(seen, request.model, request.schedule, request.time, settings)
    return replace(course, warnings=plan.warnings() + course.warnings)


def _solved(request: _Request, resolution: float, progress: Progress) -> TimeCourse:
    check_solvable(request.model)
    with within_range():
        grids = solve_course(request.model, request.schedule, resolution, progress)
    settings = request.settings("solve")
    settings["given"] = [name for name in request.chosen_names() if name in ("duration", "times")]
    settings["resolution"] = resolution
    seen = GridRecords.of(grids, request.schedule, request.time)
    course = course_from(seen, request.model, request.schedule, request.time, settings)
    unresolved = [name for name, curve in course.curves().items() if _is_unresolved(curve)]
    if unresolved:
        course.warnings.append(
            f"The grid does not resolve {', '.join(unresolved)} to {_RESOLVED:.0%}, so all uncertainties are "
            "only a guide. Raise the resolution (up to 4), or compare with a simulation."
        )
    return course


def _is_unresolved(curve: Curve) -> bool:
    return curve.uncertainty.max() > _RESOLVED * np.abs(curve.value).max() + _ROUNDING


def exact_course(
    model: Model, stimulus: ChangingStimulus, duration: float, progress: Progress | None = None
) -> TimeCourse:
    """What to show beside a simulated course. Units without links each do as one unit does."""
    if not solvable_unit_by_unit(model):
        raise InputError("The exact solver needs units without links, and T above 0.")
    if stimulus.is_recorded:
        steps_per_time = (
            _STEPS_PER_FEEDBACK_TIME * feedback_rate(model) + _STEPS_PER_JUMP / stimulus.usual_stay
        )
        if duration * steps_per_time > _MOST_STEPS_UNASKED:
            raise InputError("For so long a recording it takes a while; `adaptsim solve` computes it.")
    one = time_course(model.single_unit(), stimulus, method="solve", duration=duration, progress=progress)
    assert one.extra_heat  # every course has one
    units = model.units
    return replace(
        one,
        extra_heat=Estimate(units * one.extra_heat.value, units * one.extra_heat.uncertainty),
        heat_rate=Curve(units * one.heat_rate.value, units * one.heat_rate.uncertainty),
    )
