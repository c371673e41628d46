"""From a measurement to its result: the estimates, and what must be said against them.

A `Measurement` has averaged over two ensembles of *walkers* (simulated copies of the model): a *fine* one
with the time step `plan.dt`, and a *coarse* one with a longer step. Its estimates are extrapolated to a step
of 0. `given` holds the settings that the user chose, and `plan` those that were used.

A *unit* is one receptor, with an activity a and a methylation m. A run is *stationary* if its averages no
longer drift, which takes a few *relaxation times* of *burn-in* before measuring. A *goal* is an uncertainty
that the run was meant to reach.
"""

import math

from adaptsim.base.digits import EXACT_DIGITS, roughly, rounded
from adaptsim.base.documents import Document
from adaptsim.experiments.extrapolation import coarse_step_warnings, combine
from adaptsim.experiments.few_walkers import few_walkers_warnings
from adaptsim.experiments.steady.measurement import Measurement
from adaptsim.experiments.steady.notes import widening_notes
from adaptsim.experiments.steady.result import Run
from adaptsim.experiments.steady.wall_doubts import misplacement, with_wall_doubts
from adaptsim.results.estimate import Estimate, adaptation_error
from adaptsim.walkers.forecast.misplaced_walls import stiff_wall_warnings
from adaptsim.walkers.forecast.relaxation import SETTLING_TIMES, relaxation_time, settling_warnings

_SHORTEST_RUN = 1 / 4  # of a relaxation time; in less, a drift of m would not show
# The user's step was too coarse if the extrapolation changes a value by more than both of these.
_LARGE_CORRECTION = 0.01  # of the value
_BEYOND_CHANCE = 4  # standard errors
_SLACK = 2.0  # a goal that the user did not set may be missed by this factor without a word


def result_of(measurement: Measurement) -> Run:
    model = measurement.plan.model
    dt = measurement.plan.dt
    measured = measurement.estimates()
    warnings = _warnings(measurement, measured)
    warnings += stiff_wall_warnings(model, misplacement(model, dt, measured))
    found = with_wall_doubts(model, dt, measured)
    fine = measurement.averages.fine
    notes = [] if warnings else widening_notes(model, fine.sampling, fine.averages(), found)
    return Run(
        model=model,
        settings=_settings(measurement),
        warnings=warnings,
        notes=notes,
        mean_a=found["mean_a"],
        mean_m=found["mean_m"],
        var_a=found["var_a"],
        var_m=found["var_m"],
        error=adaptation_error(found["mean_a"], model.a0),
        dissipation=found["dissipation"],
        entropy_production=found["entropy_production"],
        heat_a=found["heat_a"],
        heat_m=found["heat_m"],
        correlation_a=found.get("correlation_a"),
        correlation_m=found.get("correlation_m"),
        unit_errors=_unit_errors(measurement, found["mean_a"]),
        _ensemble=measurement.driver.fine,
        _histograms=[counting.histogram for counting in measurement.countings],
    )


def _settings(measurement: Measurement) -> Document:
    """The settings that the result reports: those that were given, filled in with those that were used."""
    given = measurement.given
    plan = measurement.plan
    return given.to_dict(with_precision=True) | {
        "method": "simulate",
        "walkers": plan.walkers,
        "dt": given.dt or plan.dt,
        "duration": rounded(measurement.duration, EXACT_DIGITS),
        "burn_in": plan.burn_in,
        "given": given.chosen_names(),
    }


def _unit_errors(measurement: Measurement, mean_a: Estimate) -> list[Estimate]:
    """The adaptation error of each unit, from the mean of all and that unit's offset from it."""
    fine, coarse = measurement.averages
    errors = []
    for fine_offset, coarse_offset in zip(fine.a.unit_offsets(), coarse.a.unit_offsets(), strict=True):
        offset = combine(fine_offset, coarse_offset)
        mean = Estimate(mean_a.value + offset.value, math.hypot(mean_a.uncertainty, offset.sampling))
        errors.append(adaptation_error(mean, measurement.plan.model.a0))
    return errors


def _warnings(measurement: Measurement, found: dict[str, Estimate]) -> list[str]:
    """A lesser doubt is left out where a graver one already calls for another run."""
    plan = measurement.plan
    warnings = settling_warnings(plan.model, plan.burn_in, measurement.duration) or _drift(measurement)
    step_shows = _step_shows(measurement, found)
    warnings += coarse_step_warnings(plan.model, measurement.given.dt, measured=step_shows)
    warnings = warnings or _too_short(measurement)
    warnings += few_walkers_warnings(plan.model, plan.walkers)
    return warnings or _missed_goals(measurement, found)


def _drift(measurement: Measurement) -> list[str]:
    if not measurement.averages.fine.drifts():
        return []
    longer = SETTLING_TIMES * (measurement.plan.burn_in + measurement.duration)
    return [
        "The run is not stationary: <m> still drifts. Repeat it with a longer burn-in, "
        f"such as {roughly(longer)}."
    ]


def _step_shows(measurement: Measurement, found: dict[str, Estimate]) -> bool:
    """Whether the ensemble that took the user's step lies far from the extrapolated values."""
    fine, coarse = measurement.averages
    # A long step that the user gave is the coarse one of the pair; see `fine_step` in extrapolation.py.
    with_that_step = fine if measurement.given.dt == measurement.plan.dt else coarse
    raw = with_that_step.estimates()
    for name in ("mean_a", "dissipation"):
        correction = abs(raw[name].value - found[name].value)
        tolerated = max(_LARGE_CORRECTION * abs(found[name].value), _BEYOND_CHANCE * raw[name].uncertainty)
        if correction > tolerated:
            return True
    return False


def _too_short(measurement: Measurement) -> list[str]:
    slowest = relaxation_time(measurement.plan.model.single_unit())
    if measurement.duration >= _SHORTEST_RUN * slowest:
        return []
    return [
        f"The run is too short to show that it is stationary. Use a duration of {roughly(slowest)} or more."
    ]


def _missed_goals(measurement: Measurement, found: dict[str, Estimate]) -> list[str]:
    plan = measurement.plan
    had_goals = plan.adaptive and measurement.finished and plan.model.T > 0
    slack = 1.0 if plan.precision else _SLACK
    missed = [name for name, goal in plan.goals(found).items() if 0 < slack * goal < found[name].uncertainty]
    if not (had_goals and missed):
        return []
    remedy = "Use a smaller dt or a looser precision." if plan.precision else "Give a precision to run on."
    return [f"The run stopped before {' and '.join(missed)} reached the intended precision. {remedy}"]
