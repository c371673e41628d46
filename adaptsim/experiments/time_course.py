"""`time_course`: how the ensemble follows a stimulus that changes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from adaptsim.checks import NON_NEGATIVE, InputError, Number, Setting, check_limit, check_names, shown
from adaptsim.experiments.course_summaries import Curves, pointwise, summarise
from adaptsim.experiments.extrapolation import (
    RATIO,
    coarse_step_warnings,
    coarse_walkers,
    extrapolated,
    fine_step,
)
from adaptsim.model.parameters import Model, check_model
from adaptsim.model.stimuli import Stimulus
from adaptsim.results import VERSION, Estimate
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.relaxation import relaxation_time, settling_warnings
from adaptsim.walkers.settings import (
    Progress,
    check_size,
    check_steps,
    checked_progress,
    child_seed,
    chosen_by_user,
    run_settings,
)
from adaptsim.walkers.step_size import default_step

SAMPLES = Setting(
    "samples", "points in time of a time course", Number(8, 50_000, whole=True), automatic="400 or more"
)
CURVES = ("mean_a", "mean_m", "heat_rate")
_GROUPS = 64  # of walkers; their scatter gives the uncertainties


@dataclass(frozen=True, eq=False)
class Curve:
    """Values in time, with their uncertainties."""

    value: np.ndarray
    uncertainty: np.ndarray


@dataclass(frozen=True, kw_only=True, eq=False)
class TimeCourse:
    """The response to a stimulus. `heat_rate` is the mean over the interval that ends at each time.

    A summary is None where it does not apply: `adaptation_time` needs a step that the unit recovers from,
    `gain` and `phase` a sine.
    """

    model: Model
    settings: dict[str, Any]
    warnings: list[str]
    time: np.ndarray = field(repr=False)
    s: np.ndarray = field(repr=False)
    mean_a: Curve = field(repr=False)
    mean_m: Curve = field(repr=False)
    heat_rate: Curve = field(repr=False)
    peak_response: Estimate | None = None
    adaptation_time: Estimate | None = None
    extra_heat: Estimate | None = None
    gain: Estimate | None = None
    phase: Estimate | None = None

    def columns(self) -> dict[str, list[float]]:
        """The curves under the names that the CSV file gives them."""
        columns = {"time": self.time, "s": self.s}
        for name in CURVES:
            curve = getattr(self, name)
            columns |= {name: curve.value, f"{name}_uncertainty": curve.uncertainty}
        return {name: values.tolist() for name, values in columns.items()}

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        head = {"format": "adaptsim-time-course", "version": VERSION, "model": self.model.to_dict()}
        summary = {name: value.to_dict() for name, value in vars(self).items() if isinstance(value, Estimate)}
        return head | {
            "settings": self.settings,
            "warnings": self.warnings,
            **summary,
            "curves": self.columns(),
        }


def time_course(
    model: Model,
    stimulus: Stimulus | str | Callable[[float], float] = "step",
    *,
    duration: float | None = None,
    walkers: int | None = None,
    dt: float | None = None,
    burn_in: float | None = None,
    samples: int | None = None,
    seed: int | None = None,
    noise: str = "table",
    progress: Progress | None = None,
    **unknown: Any,
) -> TimeCourse:
    """Let the ensemble settle, then follow it while s changes.

    `stimulus` is a `Stimulus`, the name of its shape, or any function that gives s at a time t >= 0;
    the ensemble has then settled at that function's s(0).
    """
    check_names(
        unknown, ("duration", "walkers", "dt", "burn_in", "samples", "seed", "noise", "progress"), "argument"
    )
    check_model(model)
    stimulus = Stimulus(stimulus) if isinstance(stimulus, str) else stimulus
    shape = stimulus if isinstance(stimulus, Stimulus) else None
    if shape:
        s_at: Callable[[float], float] = partial(shape.value, model.s)
    elif callable(stimulus):
        s_at, model = stimulus, model.replace(s=NON_NEGATIVE.check("stimulus(0)", stimulus(0.0)))
    else:
        raise InputError(
            f"stimulus = {shown(stimulus)} is not a stimulus. Use Stimulus('step') or a function of time."
        )
    given = run_settings(seed, walkers=walkers, dt=dt, duration=duration, burn_in=burn_in, noise=noise)
    settings, step, time = _plan(model, shape, s_at, given, SAMPLES.check(samples))

    sizes = settings["walkers"], coarse_walkers(settings["walkers"])
    runs = []
    for index, (size, first, share) in enumerate(zip(sizes, (0, 0.9), (0.9, 0.1), strict=True)):
        seed = child_seed(given["seed"], index)
        ensemble = Ensemble(model, size, step * RATIO**index, seed, noise=given["noise"])
        report = partial(_report, checked_progress(progress), first, share)
        runs.append(_follow(ensemble, shape, s_at, time, settings["burn_in"], min(_GROUPS, sizes[1]), report))
    fine, best = runs[0], Curves(*map(extrapolated, *runs))

    summary, notes = summarise(shape, time, fine, best)
    summary |= {name: Curve(*pointwise(getattr(fine, name), getattr(best, name))) for name in CURVES}
    widest = shape.period / 4 if shape and shape.shape == "sine" else 2 / model.omega_a
    if shape and shape.shape != "ramp" and time[1] > widest:
        notes.append("The samples are too far apart to catch the response. Use more, or a shorter duration.")
    unsettled = settling_warnings(model, settings["burn_in"], time[-1] / 2) if model.T > 0 else []
    return TimeCourse(
        model=model,
        settings=settings,
        warnings=unsettled + coarse_step_warnings(model, given["dt"]) + notes,
        time=time,
        s=np.array([float(s_at(t)) for t in time.tolist()]),
        **summary,
    )


def _plan(
    model: Model,
    shape: Stimulus | None,
    s_at: Callable[[float], float],
    given: dict[str, Any],
    samples: int | None,
) -> tuple[dict[str, Any], float, np.ndarray]:
    """The settings, the fine step and the times of the samples."""
    walkers = given["walkers"] or (2 if model.T == 0 else max(64, 16384 // model.units))
    check_size(model, walkers)
    # The units move as one under a common stimulus, so the response is that of a single unit.
    settling = 10 * min(max(relaxation_time(model.single_unit()), 2 / model.omega_m), 20 / model.omega_m)
    duration = given["duration"]
    if duration is None and shape is None:
        raise InputError("A function of time does not say when to stop. Give a duration too.")
    if shape:
        periods = {"step": 0, "pulse": 1}.get(shape.shape, 4)
        quiet = {"staircase": 0, "ramp": 0}.get(shape.shape, settling)
        duration = duration or float(f"{shape.onset + periods * shape.period + quiet:.2g}")
        if shape.onset >= duration:
            raise InputError(
                f"onset = {shape.onset:g} is not before duration = {duration:g}. Use a longer duration."
            )
    cycles = duration / shape.period if shape and shape.shape in ("sine", "staircase") else 0
    responses = 0 if shape and shape.shape in ("sine", "ramp") else min(duration * model.omega_a, 20_000)
    samples = samples or math.ceil(max(400, 16 * cycles, responses))
    check_limit("The number of samples", samples, 50_000, "Use a longer period or a shorter duration.")
    time = np.linspace(0, duration, samples + 1)

    stimuli = [NON_NEGATIVE.check("stimulus(t)", s_at(t)) for t in time.tolist()]
    needed = min(default_step(model.replace(s=s)) for s in (model.s, min(stimuli), max(stimuli)))
    step = fine_step(model, given["dt"]) if given["dt"] else needed
    step = time[1] / (RATIO * math.ceil(time[1] / (RATIO * step) - 1e-9))  # both steps divide the interval
    burn_in = given["burn_in"]
    if burn_in is None:
        burn_in = float(f"{min(3 * relaxation_time(model), 300 / model.omega_m):.2g}")
    check_steps(burn_in + 1.5 * duration, step)
    chosen = {
        "walkers": walkers,
        "dt": given["dt"] or step,
        "duration": duration,
        "burn_in": burn_in,
        "samples": samples,
    }
    chosen["given"] = chosen_by_user(given)
    return given | chosen | (shape.to_dict() if shape else {"stimulus": "function"}), step, time


def _report(progress: Progress, first: float, share: float, fraction: float) -> None:
    progress(first + share * fraction)


def _follow(
    ensemble: Ensemble,
    shape: Stimulus | None,
    s_at: Callable[[float], float],
    time: np.ndarray,
    burn_in: float,
    groups: int,
    report: Progress,
) -> Curves:
    firsts = np.linspace(0, ensemble.walkers, groups + 1).astype(int)
    interval, resting = float(time[1]), len(time) // 2

    def observe() -> list[np.ndarray]:
        values = ensemble.a.mean(axis=0), ensemble.m.mean(axis=0), ensemble.heat
        return [np.add.reduceat(value, firsts[:-1]) / np.diff(firsts) for value in values]

    total = burn_in + (resting + len(time)) * interval
    for _ in range(pieces := math.ceil(burn_in / (128 * ensemble.dt))):
        ensemble.advance(burn_in / pieces)
        report(ensemble.time / total)
    seen = [observe()]
    for index in range(-resting, len(time) - 1):  # first at rest, for the baseline
        start, end = index * interval, (index + 1) * interval
        ensemble.time = start
        for stop in [*(shape.jumps(start, end) if shape else []), end]:
            ensemble.advance(stop - ensemble.time, s_at if index >= 0 else None)
        seen.append(observe())
        report((burn_in + len(seen) * interval - 2 * interval) / total)
    a, m, heat = np.array(seen).transpose(1, 0, 2)
    rate = np.diff(heat, axis=0) / interval
    return Curves(
        a[resting:], m[resting:], rate[resting - 1 :], a[:resting].mean(axis=0), rate[:resting].mean(axis=0)
    )
