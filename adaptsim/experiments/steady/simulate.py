"""`simulate`: the steady state from walkers, with an uncertainty that covers sampling and the time step.

*Walkers* are simulated copies of the model, which move in time steps of `dt`. They forget their start during
the *burn-in*, and are then averaged over. <a> is their mean activity, and the *dissipation* their heat per
unit of time. A `Plan` fills in the settings, a `Measurement` carries it out, and `result_of` adds the
warnings.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from adaptsim.base.checks import InputError, keywords_checked, shown
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.experiments.given import Given
from adaptsim.experiments.steady.measurement import Measurement
from adaptsim.experiments.steady.plan import Plan
from adaptsim.experiments.steady.result import Run
from adaptsim.experiments.steady.trajectories import checked_count, follow_a_few
from adaptsim.experiments.steady.verdict import result_of
from adaptsim.model.parameters import Model, check_model
from adaptsim.results.result import Interrupted
from adaptsim.walkers.histogram import coordinate

_MOST_HALVINGS = 3  # of the step. Each doubles the cost; if they do not help, a warning says so


@keywords_checked
def simulate(
    model: Model,
    *,
    walkers: int | None = None,
    dt: float | None = None,
    duration: float | None = None,
    burn_in: float | None = None,
    precision: float | None = None,
    seed: int | None = None,
    noise: str = "table",
    record: int = 0,
    histograms: Sequence[tuple[str, str]] = (),
    progress: Progress | bool | None = None,
) -> Run:
    """Simulate the steady state. Whatever is left out is chosen from the model.

    The run lasts for `duration` after the `burn_in`, or until <a> and the dissipation have the relative
    uncertainty `precision`. `record` asks for that many sample trajectories, and `histograms` for pairs of
    coordinates, such as ("a1", "a2"), to be counted over the whole run. `progress` is called with the
    fraction done. Read `warnings` on the result before you trust it.
    """
    check_model(model)
    given = Given.checked(
        walkers=walkers,
        dt=dt,
        duration=duration,
        burn_in=burn_in,
        precision=precision,
        noise=noise,
        seed=seed,
    )
    record = checked_count(model, record)
    _check_planes(model, histograms)

    measurement = _measure(Plan.make(model, given), given, histograms, checked_progress(progress))
    run = result_of(measurement)
    if not record:
        return run
    trajectories = follow_a_few(measurement.driver.fine, record, run.settings["duration"], given)
    return replace(run, trajectories=trajectories)


def _measure(plan: Plan, given: Given, planes: Sequence[tuple[str, str]], progress: Progress) -> Measurement:
    """Start again with half the step for as long as the step stands in the way of the precision."""
    halvings_left = 0 if given.dt else _MOST_HALVINGS
    while True:
        measurement = Measurement(plan, given, progress)
        try:
            measurement.run(planes, may_refine=halvings_left > 0)
        except KeyboardInterrupt:
            if not measurement.has_samples:
                raise
            so_far = result_of(measurement)
            so_far.warnings.insert(0, "The run was interrupted: these are the averages up to that moment.")
            raise Interrupted(so_far) from None  # passes Ctrl-C on, with the result so far
        if measurement.finished:
            return measurement
        plan = replace(plan, dt=plan.dt / 2)
        halvings_left -= 1


def _check_planes(model: Model, planes: Sequence[tuple[str, str]]) -> None:
    """Refuse bad `histograms` before any work is done. A plane is a pair of coordinates' names."""
    if not (isinstance(planes, list | tuple) and all(map(_is_pair, planes))):
        raise InputError(f"histograms = {shown(planes)} is not a list of pairs. Write [('a', 'm')].")
    no_walkers = np.empty((model.units, 0))
    for name in np.ravel(planes):
        coordinate(str(name), no_walkers, no_walkers)  # it refuses a name that this model lacks


def _is_pair(plane: Sequence[str]) -> bool:
    return not isinstance(plane, str) and np.shape(plane) == (2,)
