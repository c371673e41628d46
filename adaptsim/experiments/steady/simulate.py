"""`simulate`: the steady state from walkers, with an uncertainty that covers sampling and the time step."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from adaptsim.base.checks import InputError, check_limit, check_names, shown
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.base.setting import WholeNumber
from adaptsim.experiments.steady.measurement import Measurement
from adaptsim.experiments.steady.plan import Plan
from adaptsim.experiments.steady.result import Run, Trajectories
from adaptsim.model.landscape import extent
from adaptsim.model.parameters import Model, check_model
from adaptsim.results.result import Interrupted
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.histogram import coordinate
from adaptsim.walkers.settings import MAX_RECORDED, SETTINGS, child_seed, run_settings

_RECORDED_TIMES = 1001
_REFINEMENTS = 3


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
    **unknown: Any,
) -> Run:
    """Simulate the steady state. Whatever is left out is chosen from the model.

    The run lasts for `duration` after the `burn_in`, or until <a> and the dissipation have the relative
    uncertainty `precision`. `record` asks for that many sample trajectories, and `histograms` for pairs of
    coordinates, such as ("a1", "a2"), to be counted over the whole run. `progress` is called with the
    fraction done. Read `warnings` on the result before you trust it.
    """
    check_names(unknown, [*SETTINGS, "record", "histograms", "progress"], "argument")
    check_model(model)
    given = run_settings(
        seed, walkers=walkers, dt=dt, duration=duration, burn_in=burn_in, precision=precision, noise=noise
    )
    record = WholeNumber().check("record", record)
    samples = record * model.units * _RECORDED_TIMES
    check_limit("The number of recorded samples", samples, MAX_RECORDED, "Record fewer trajectories.")
    _check_planes(model, histograms)

    plan = Plan.make(model, given)
    for refinements_left in range(_REFINEMENTS, -1, -1):
        measurement = Measurement(plan, given, checked_progress(progress))
        try:
            if measurement.run(histograms, may_refine=refinements_left > 0 and dt is None):
                break
        except KeyboardInterrupt:
            if not measurement.has_samples:
                raise
            result = measurement.result()
            result.warnings.insert(0, "The run was interrupted: these are the averages up to that moment.")
            raise Interrupted(result) from None
        plan = replace(plan, dt=plan.dt / 2)
    result = measurement.result()
    return (
        replace(result, trajectories=_record(result, measurement.fine.ensemble, record)) if record else result
    )


def _check_planes(model: Model, planes: Any) -> None:
    if not isinstance(planes, list | tuple) or any(
        isinstance(plane, str) or np.shape(plane) != (2,) for plane in planes
    ):
        raise InputError(f"histograms = {shown(planes)} is not a list of pairs. Write [('a', 'm')].")
    nowhere = np.empty((model.units, 0))
    for name in np.ravel(planes):
        coordinate(str(name), nowhere, nowhere)


def _record(run: Run, settled: Ensemble, count: int) -> Trajectories:
    """Follow a few of the settled walkers for as long again as the measurement took."""
    settings = run.settings
    chosen = np.arange(count) % settled.walkers
    start = (
        settled.a[:, chosen].clip(*extent(run.model, "a")),
        settled.m[:, chosen].clip(*extent(run.model, "m")),
    )
    few = Ensemble(
        run.model, count, settled.dt, child_seed(run.seed, 2), start=start, noise=settings["noise"]
    )
    time = np.linspace(0, settings["duration"], _RECORDED_TIMES)
    a, m = np.empty((2, len(time), *few.a.shape))
    for index in range(len(time)):
        few.advance(time[1] if index else 0)
        a[index], m[index] = few.a, few.m
    return Trajectories(time, a, m)
