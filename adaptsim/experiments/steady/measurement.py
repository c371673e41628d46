"""One attempt at a steady state: settle, measure until the uncertainty is small enough, and judge the run."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from adaptsim.base.progress import Progress
from adaptsim.draw.chart import Span
from adaptsim.experiments.extrapolation import (
    RATIO,
    coarse_step_warnings,
    combine,
    steady_weight,
)
from adaptsim.experiments.steady.plan import STEPS_PER_SAMPLE, Plan
from adaptsim.experiments.steady.result import Run
from adaptsim.experiments.steady.time_averages import TimeAverages
from adaptsim.experiments.steady.trust import time_for_controls, widening_notes
from adaptsim.experiments.steady.wall_doubts import misplacement, with_wall_doubts
from adaptsim.model.landscape import extent
from adaptsim.results.estimate import Estimate, adaptation_error
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.blind_spots import error_of_start
from adaptsim.walkers.forecast.relaxation import relaxation_time, settling_warnings
from adaptsim.walkers.forecast.step_size import stiff_wall_warnings
from adaptsim.walkers.histogram import Histogram, coordinate, covering_span
from adaptsim.walkers.settings import child_seed, chosen_by_user

_ROUNDING = 1e-12  # the least relative uncertainty, which shows at T = 0


class Measurement:
    """A fine and a coarse ensemble, run side by side."""

    fine: TimeAverages  # both begin once the burn-in is over
    coarse: TimeAverages

    def __init__(self, plan: Plan, given: dict[str, Any], progress: Progress) -> None:
        self.plan, self.given, self._progress = plan, given, progress
        self._ensembles = [
            Ensemble(
                plan.model, walkers, RATIO * plan.dt, child_seed(given["seed"], index), noise=given["noise"]
            )
            for index, walkers in enumerate((plan.walkers, plan.coarse_walkers))
        ]
        self.has_samples = False
        self._histograms: list[Histogram] = []
        self._finished, self._weight = False, steady_weight(plan.model, plan.dt)
        self._interval = STEPS_PER_SAMPLE * plan.dt
        self._expected = 2 * plan.first_round if plan.adaptive else plan.longest

    def run(self, planes: Sequence[tuple[str, str]], may_refine: bool) -> bool:
        """Measure until the goals or the end are reached. False if that needs a shorter step."""
        plan, (fine, coarse) = self.plan, self._ensembles
        if plan.leaping:  # most of its cost is fixed, so the coarse walkers are copied from the fine ones
            fine.dt = plan.leap
            self._settle(plan.leaping, [fine])
            coarse.a[:], coarse.m[:] = fine.a[:, : coarse.walkers], fine.m[:, : coarse.walkers]
        fine.dt = coarse.dt = RATIO * plan.dt
        self._settle(plan.burn_in - plan.leaping - plan.fine_burn_in, [fine, coarse])
        fine.dt = plan.dt
        self._settle(plan.fine_burn_in, [fine, coarse])
        start = error_of_start(plan.model)
        self.fine = TimeAverages(fine, start, plan.burn_in)
        self.coarse = TimeAverages(coarse, start, plan.burn_in)
        for x, y in planes:
            self._histograms.append(Histogram.empty(x, y, 80, (_roomy_span(fine, x), _roomy_span(fine, y))))

        self._measure(plan.first_round)
        self.fine.end_early_part()
        self._measure(plan.first_round)
        while plan.adaptive and plan.model.T > 0 and self.fine.duration < plan.longest:
            shortfall, step_share = self._shortfall()
            if step_share > 0.7 and may_refine:
                return False
            if shortfall <= 1:
                break
            done = self.fine.duration
            self._expected = min(1.03 * shortfall * done, plan.longest)
            self._measure(min(self._expected - done, self._longest_round(done)))
        self._finished = True
        self._progress(1.0)
        return True

    def _longest_round(self, done: float) -> float:
        """The forecast of the length is rough, and far too long until the controls can be used."""
        until_controls = time_for_controls(self.plan.model, self.plan.walkers) - done
        return min(4 * done, until_controls if until_controls > 0 else math.inf)

    def _settle(self, duration: float, ensembles: list[Ensemble]) -> None:
        pieces = math.ceil(duration / (STEPS_PER_SAMPLE * ensembles[-1].dt))
        for _ in range(pieces):
            for ensemble in ensembles:
                ensemble.advance(duration / pieces)
            self._report(ensembles[0].time)

    def _measure(self, duration: float) -> None:
        samples = max(1, math.ceil(duration / self._interval - 1e-9))
        interval = self._interval if self.plan.adaptive else duration / samples
        for _ in range(samples):
            self.fine.advance(interval)
            self.coarse.advance(interval)
            self.has_samples = True
            for histogram in self._histograms:
                histogram.add(self.fine.ensemble.a, self.fine.ensemble.m)
            self._report(self.plan.burn_in + self.fine.duration)

    def _report(self, time: float) -> None:
        plan = self.plan
        ends = [0, plan.leaping, plan.burn_in - plan.fine_burn_in, plan.burn_in + self._expected]
        steps = np.cumsum([0, *(np.diff(ends) / [plan.leap, RATIO * plan.dt, plan.dt])])
        self._progress(min(float(np.interp(time, ends, steps) / steps[-1]), 0.99))

    def _combined(self) -> dict[str, tuple[float, float, float]]:
        fine, coarse = self.fine.estimates(), self.coarse.estimates()
        return {name: combine(fine[name], coarse[name], self._weight) for name in fine if name in coarse}

    def _shortfall(self) -> tuple[float, float]:
        """How many times longer the run must be, and the share of a goal that the step surely takes up."""
        parts = self._combined()
        shortfall = step_share = 0.0
        for name, goal in self.plan.goals({name: _total(*part) for name, part in parts.items()}).items():
            _, sampling, step = parts[name]
            if goal > 0:
                step_share = max(step_share, (step - sampling) / goal)
                shortfall = max(shortfall, sampling**2 / max(goal**2 - step**2, goal**2 / 10))
        return shortfall, step_share

    def result(self) -> Run:
        plan, model = self.plan, self.plan.model
        found: dict[str, Any] = {name: _total(*part) for name, part in self._combined().items()}
        warnings = self._warnings(found) + stiff_wall_warnings(model, misplacement(model, plan.dt, found))
        found |= with_wall_doubts(model, plan.dt, found)
        mean_a, unit_means = found["mean_a"], []
        for pair in zip(self.fine.a.unit_offsets(), self.coarse.a.unit_offsets(), strict=True):
            offset, sampling, _ = combine(*pair)
            unit_means.append(Estimate(mean_a.value + offset, math.hypot(mean_a.uncertainty, sampling)))
        settings = self.given | {
            "method": "simulate",
            "walkers": plan.walkers,
            "dt": self.given["dt"] or plan.dt,
            "duration": float(f"{self.fine.duration:.12g}"),
            "burn_in": plan.burn_in,
            "given": chosen_by_user(self.given),
        }
        return Run(
            model=model,
            settings=settings,
            warnings=warnings,
            notes=[] if warnings else widening_notes(self.fine.averages(), found),
            error=adaptation_error(mean_a, model.a0),
            unit_errors=[adaptation_error(mean, model.a0) for mean in unit_means],
            _ensemble=self.fine.ensemble,
            _histograms=self._histograms,
            **found,
        )

    def _warnings(self, found: dict[str, Estimate]) -> list[str]:
        plan, dt = self.plan, self.given["dt"]
        warnings = settling_warnings(plan.model, plan.burn_in, self.fine.duration)
        if not warnings and self.fine.drifts():
            warnings.append(
                "The run is not stationary: <m> still drifts. Repeat it with a longer burn-in, "
                f"such as {3 * (plan.burn_in + self.fine.duration):.2g}."
            )
        at_dt = (self.fine if dt == plan.dt else self.coarse).estimates()
        off = any(
            abs(at_dt[name].value - found[name].value)
            > max(0.01 * abs(found[name].value), 4 * at_dt[name].uncertainty)
            for name in ("mean_a", "dissipation")
        )
        warnings += coarse_step_warnings(plan.model, dt, off)
        if not warnings and self.fine.duration < (least := relaxation_time(plan.model.single_unit())) / 4:
            warnings.append(
                f"The run is too short to show that it is stationary. Use a duration of {least:.2g} or more."
            )
        if plan.walkers < 30 and plan.model.T > 0:
            warnings.append(f"With {plan.walkers} walkers the uncertainties are rough. Use 100 or more.")
        slack = 1.0 if plan.precision else 2.0
        missed = [
            name for name, goal in plan.goals(found).items() if found[name].uncertainty > slack * goal > 0
        ]
        if plan.adaptive and self._finished and plan.model.T > 0 and missed and not warnings:
            remedy = (
                "Use a smaller dt or a looser precision." if plan.precision else "Give a precision to run on."
            )
            warnings.append(
                f"The run stopped before {' and '.join(missed)} reached the intended precision. {remedy}"
            )
        return warnings


def _roomy_span(ensemble: Ensemble, name: str) -> Span:
    """Limits for a coordinate that leave the walkers room to move, but end at the walls."""
    low, high = covering_span(coordinate(name, ensemble.a, ensemble.m), 0.15)
    floor, ceiling = extent(ensemble.model, name[0])
    return (max(low, floor), min(high, ceiling)) if floor < high and low < ceiling else (low, high)


def _total(value: float, sampling: float, step: float) -> Estimate:
    return Estimate(value, math.hypot(sampling, step, _ROUNDING * value))
