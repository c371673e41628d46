"""The exact values that the lab shows beside those of its simulation, the live run.

They come from the solver, which finds the distribution of a receptor from its equations, without simulating.
That takes a moment. So `ExactValues` only lists the jobs that are `missing`; its caller does them, usually in
another process (background.py), and hands the answers to `keep`. There are three kinds of job:

- the steady state, in which the averages no longer change;
- the course in time of the response to a stimulus;
- the curve of cost and accuracy: the dissipation (heat per time) and the error (of the mean activity from its
  setpoint) of one receptor, or "unit", as the stimulus s or the driving beta varies.

A scene may have jobs of its own, whose answers are kept here too.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.digits import rounded
from adaptsim.exact.formulas.closed_forms import beta_c, threshold_stimulus
from adaptsim.exact.limits import solvable_unit_by_unit
from adaptsim.exact.prediction import Prediction, predict
from adaptsim.exact.steady.fokker_planck import solve
from adaptsim.experiments.course.result import TimeCourse
from adaptsim.experiments.course.time_course import exact_course
from adaptsim.lab.live_run import LiveRun
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.shapes import Stimulus
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import RESPONSES

NOISE_MARGIN = 3  # an error of fewer uncertainties than this cannot be told from 0
_REMEMBERED = 12  # answers, so that going back a few changes needs no solving

# The curve of cost and accuracy. It only has to be right to a character of the screen.
_COARSE_GRID = 0.5
_POINTS_ALONG_S = 16
_POINTS_ALONG_BETA = 14
_CLEAR_OF_BETA_C = 0.02  # the curve begins this far above beta_c, below which adaptation is unstable
_LATEST_FIRST_BETA = 0.8  # or here, so that there is a curve even if beta_c is high
_LAST_BETA = 0.9  # towards 1 the error becomes too small to resolve

# Values of s, as multiples of the threshold at which the methylation m is full, and can adapt no further.
_INSIDE_THE_RANGE = 0.1
_RISE_OF_THE_ERROR = (0.5, 12)
_SATURATED = 300
_LARGEST_THRESHOLD = 1e290  # so that these do not overflow

Answer = object  # of whatever kind a job gives: its reader asks `isinstance`


class Job(NamedTuple):
    """A call that another process can make. Equal jobs have equal answers."""

    function: Callable[..., Answer]
    arguments: tuple[Model | Stimulus | float | str, ...]


def carry_out(job: Job) -> Answer:
    """None where the solver has no answer."""
    try:
        return job.function(*job.arguments)
    except InputError:
        return None


def is_resolved(error: Estimate) -> bool:
    """Whether this error of adaptation is large enough to be told from 0."""
    return error.value > NOISE_MARGIN * error.uncertainty


def cost_curve(model: Model, varied: str) -> np.ndarray:
    """The exact dissipation (row 0) and error (row 1) of one unit, as "s" or "beta" varies."""
    if varied == "s":
        stimuli = stimuli_to_saturation(model, _POINTS_ALONG_S)
        solutions = [solve(model.replace(s=s), resolution=_COARSE_GRID) for s in stimuli]
    else:
        first_beta = min(beta_c(model) + _CLEAR_OF_BETA_C, _LATEST_FIRST_BETA)
        betas = np.linspace(first_beta, _LAST_BETA, _POINTS_ALONG_BETA).tolist()
        solutions = [solve(model.replace(beta=beta), resolution=_COARSE_GRID) for beta in betas]
        solutions = [each for each in solutions if is_resolved(each.error)]
    dissipations = [each.dissipation.value for each in solutions]
    errors = [each.error.value for each in solutions]
    return np.array([dissipations, errors])


def stimuli_to_saturation(model: Model, count: int) -> list[float]:
    """From inside the working range to far beyond it, closest together where the error rises."""
    threshold = min(threshold_stimulus(model), _LARGEST_THRESHOLD)
    where_it_rises = np.geomspace(*_RISE_OF_THE_ERROR, count - 2)
    multiples = [_INSIDE_THE_RANGE, *where_it_rises, _SATURATED]
    return [rounded(threshold * multiple, digits=3) for multiple in multiples]


class ExactValues:
    """The answers that fit the live run as it is now. Each is None until it has been handed in.

    varied: the parameter that runs along the curve of cost and accuracy, "s" or "beta".
    """

    def __init__(self, live: LiveRun) -> None:
        self.varied = "s"
        self._live = live
        self._answers: dict[Job | None, Answer] = {}  # the oldest first

    def missing(self, curve: bool, further: Job | None = None) -> list[Job]:
        """What is still to be computed, the most urgent first, and last a `further` job of the caller's.

        The `curve` is slow, and not always needed.
        """
        jobs = [self._steady_job(), self._course_job()]
        if curve:
            jobs.append(self.curve_job())
        return [job for job in [*jobs, further] if job and job not in self._answers]

    def keep(self, job: Job, answer: Answer) -> None:
        """Store an answer. If there are too many, forget the oldest that is not in use."""
        self._answers[job] = answer
        if len(self._answers) > _REMEMBERED:
            in_use = [self._steady_job(), self._course_job(), self.curve_job()]
            oldest = next(each for each in self._answers if each not in in_use)
            del self._answers[oldest]

    def has_answer_to(self, job: Job) -> bool:
        return job in self._answers

    def answer_to(self, job: Job) -> Answer:
        return self._answers[job]

    @property
    def prediction(self) -> Prediction | None:
        """What theory says of the steady state."""
        job = self._steady_job()
        if job not in self._answers:
            return None
        answer = self._answers[job]
        return answer if isinstance(answer, Prediction) else Prediction("no theory", {})

    @property
    def course(self) -> TimeCourse | None:
        """The exact course of the response that is being measured."""
        answer = self._answers.get(self._course_job())
        return answer if isinstance(answer, TimeCourse) else None

    @property
    def curve(self) -> np.ndarray | None:
        """The curve of cost and accuracy, as `cost_curve` gives it."""
        return self.curve_from(self.curve_job())

    def curve_from(self, job: Job | None) -> np.ndarray | None:
        """The same for the `curve_job` of an earlier model."""
        answer = self._answers.get(job)
        return answer if isinstance(answer, np.ndarray) else None

    def values(self) -> dict[str, float]:
        """The numbers of the steady state and of the response, under the names of the live estimates."""
        prediction = self.prediction
        values = dict(prediction.values) if prediction else {}
        for variable in ("a", "m"):
            if f"var_{variable}" in values:
                values[f"width_{variable}"] = math.sqrt(values[f"var_{variable}"])
        course = self.course
        for name in RESPONSES:
            summary = getattr(course, name, None)
            if summary is not None:
                values[name] = summary.value
        return values

    def _steady_job(self) -> Job | None:
        return None if self._live.stimulus else Job(predict, (self._live.model,))

    def _course_job(self) -> Job | None:
        response = self._live.response
        if response and solvable_unit_by_unit(response.model):
            return Job(exact_course, (response.model, response.shape, response.duration))
        return None

    def curve_job(self) -> Job:
        """The varied parameter is set to 1, so that all the models on one curve ask for the same job."""
        model = self._live.model.single_unit()
        model = model.replace(s=1) if self.varied == "s" else model.replace(beta=1)
        return Job(cost_curve, (model, self.varied))
