"""What the solver says of the live run. It takes a moment, so others compute it and hand it in."""

import math
from typing import Any

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.exact.formulas.closed_forms import beta_c, threshold_stimulus
from adaptsim.exact.prediction import Prediction, predict
from adaptsim.exact.steady.fokker_planck import solve
from adaptsim.experiments.course.result import TimeCourse
from adaptsim.experiments.course.time_course import exact_course
from adaptsim.lab.live_run import LiveRun
from adaptsim.model.parameters import Model
from adaptsim.results.quantities import RESPONSES

Job = tuple[Any, ...]  # a function and its arguments
_REMEMBERED = 12


def carry_out(job: Job) -> Any:
    """The result, or None where the solver has none."""
    try:
        return job[0](*job[1:])
    except InputError:
        return None


def cost_curve(model: Model, varied: str) -> np.ndarray:
    """The exact dissipation and error of one unit, as s or beta varies."""
    values = stimuli_to_saturation(model, 16)
    if varied == "beta":
        values = np.linspace(min(beta_c(model) + 0.02, 0.8), 0.9, 14).tolist()
    solutions = [solve(model.replace(**{varied: value}), resolution=0.5) for value in values]
    resolved = [each for each in solutions if varied == "s" or each.error.value > 3 * each.error.uncertainty]
    return np.array([[each.dissipation.value, each.error.value] for each in resolved]).reshape(-1, 2).T


def stimuli_to_saturation(model: Model, count: int) -> list[float]:
    """From inside the working range on, closest together where the error rises."""
    threshold = min(threshold_stimulus(model), 1e290)
    return [float(f"{threshold * factor:.3g}") for factor in (0.1, *np.geomspace(0.5, 12, count - 2), 300)]


class ExactValues:
    """The results that fit the live run as it is now. Each is None until it has been computed."""

    def __init__(self, live: LiveRun) -> None:
        self.varied = "s"  # or beta: the parameter that runs along the curve of cost and accuracy
        self._live, self._results = live, dict[Job, Any]()

    def missing(self, curve: bool) -> list[Job]:
        """What is still to be computed, the most urgent first."""
        jobs = [self._steady_job(), self._course_job(), self._curve_job() if curve else ()]
        return [job for job in jobs if job and job not in self._results]

    def keep(self, job: Job, result: Any) -> None:
        wanted = self._steady_job(), self._course_job(), self._curve_job()
        self._results[job] = result
        if len(self._results) > _REMEMBERED:
            del self._results[next(old for old in self._results if old not in wanted)]

    @property
    def prediction(self) -> Prediction | None:
        job = self._steady_job()
        return (self._results[job] or Prediction("no theory", {})) if job in self._results else None

    @property
    def course(self) -> TimeCourse | None:
        return self._results.get(self._course_job())

    @property
    def curve(self) -> np.ndarray | None:
        return self._results.get(self._curve_job())

    def values(self) -> dict[str, float]:
        """Under the names of the live estimates."""
        values = dict(self.prediction.values) if self.prediction else {}
        values |= {f"width_{x}": math.sqrt(values[f"var_{x}"]) for x in "am" if f"var_{x}" in values}
        return values | {
            name: found.value for name in RESPONSES if (found := getattr(self.course, name, None))
        }

    def _steady_job(self) -> Job:
        return () if self._live.stimulus else (predict, self._live.model)

    def _course_job(self) -> Job:
        response = self._live.response
        if not response or response.model.omega_12 > 0 or response.model.T == 0:
            return ()
        return exact_course, response.model, response.shape, response.duration

    def _curve_job(self) -> Job:
        return cost_curve, self._live.model.single_unit().replace(**{self.varied: 1}), self.varied
