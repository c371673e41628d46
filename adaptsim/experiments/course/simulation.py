"""Following a stimulus with walkers: a fine and a coarse ensemble, each in groups."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from adaptsim.base.progress import Progress
from adaptsim.experiments.course.observations import Observations, Record, group_means
from adaptsim.experiments.course.strays import Reach, strays
from adaptsim.experiments.extrapolation import RATIO, coarse_step_warnings, coarse_walkers, fine_step
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.schedule import Schedule
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.forecast.relaxation import recovery_time, relaxation_time, settling_warnings
from adaptsim.walkers.forecast.step_size import default_step, stiff_wall_doubt, stiff_wall_warnings
from adaptsim.walkers.settings import check_size, check_steps, child_seed

_GROUPS = 64  # of walkers; their scatter gives the uncertainties


@dataclass(frozen=True, eq=False)
class CoursePlan:
    """The walkers settle, rest, follow the stimulus, and then settle and rest once more if s has moved."""

    model: Model
    schedule: Schedule
    given: dict[str, Any]
    walkers: int
    dt: float  # the longest fine step
    burn_in: float
    rests: tuple[float, float, float]  # the first rest, the second settling, the second rest

    @classmethod
    def make(cls, model: Model, schedule: Schedule, given: dict[str, Any], thrifty: bool) -> "CoursePlan":
        """A `thrifty` plan makes up for a long run with fewer walkers, unless their number was given."""
        walkers = given["walkers"] or (2 if model.T == 0 else max(64, 16384 // model.units))
        check_size(model, walkers)
        needed = min(default_step(model.replace(s=s)) for s in (model.s, *schedule.levels))
        dt, burn_in = fine_step(model, given["dt"]) if given["dt"] else needed, given["burn_in"]
        if burn_in is None:
            burn_in = float(f"{min(3 * relaxation_time(model), 300 / model.omega_m):.2g}")
        rest = max(schedule.duration / 2, 4 / model.omega_a)  # its noise is multiplied by the duration
        rests = rest, 0.0, 0.0
        if schedule.still_from is not None and schedule.final_s != model.s:
            wait = schedule.still_from + recovery_time(model, schedule.final_s) - schedule.duration
            rests = min(rest, 25 / model.omega_a), max(wait, 0), rest
        if thrifty and not given["walkers"]:
            walkers = min(walkers, 2 ** int(math.log2(max(1e8 * dt / schedule.duration / model.units, 512))))
        check_steps(burn_in + schedule.duration + sum(rests), dt)
        return cls(model, schedule, given, walkers, dt, burn_in, rests)

    def observe(self, wanted: np.ndarray, progress: Progress) -> Observations:
        """At the wanted times, and as often in between as the response needs."""
        time = [0.0]
        for end in self.schedule.with_breaks(wanted)[1:].tolist():
            while time[-1] < end:  # a sine has no peak to catch
                gap = math.inf if self._sine else longest_gap(self.model, self.schedule, time[-1])
                time.append(self.schedule.next_stop(time[-1], end, gap))
        fine = self._follow(0, time, lambda done: progress(0.9 * done))
        coarse = self._follow(1, time, lambda done: progress(0.9 + done / 10))
        unseen = strays(self.model, self.schedule, self.walkers, self.burn_in, fine.reaches)
        return Observations(np.array(time), [fine, coarse], unseen)

    @property
    def _sine(self) -> bool:
        return self.schedule.shape == "sine"

    def warnings(self) -> list[str]:
        model, schedule, (_, wait, rest) = self.model, self.schedule, self.rests
        warnings = settling_warnings(model, self.burn_in, schedule.duration / 2) if model.T > 0 else []
        if rest and model.T > 0 and not warnings:
            last = model.single_unit().replace(s=schedule.final_s)
            if settling_warnings(last, schedule.duration + wait - (schedule.still_from or 0), rest):
                warnings.append(
                    "The walkers do not reach the steady state of the last stimulus, so the extra heat is in "
                    "doubt. For one unit, use the method solve (`adaptsim solve`)."
                )
        if self.walkers < 30 and model.T > 0:
            warnings.append(f"With {self.walkers} walkers the uncertainties are rough. Use 100 or more.")
        width = math.sqrt(model.T) / 4  # about that of a cloud at a wall
        doubt = max(stiff_wall_doubt(model.replace(s=s), self.dt, width) for s in schedule.levels)
        return warnings + stiff_wall_warnings(model, doubt) + coarse_step_warnings(model, self.given["dt"])

    def _follow(self, level: int, time: list[float], progress: Progress) -> Record:
        """`level` is 0 for the fine ensemble and 1 for the coarse one."""
        walkers, seed = (
            (self.walkers, coarse_walkers(self.walkers))[level],
            child_seed(self.given["seed"], level),
        )
        ensemble = Ensemble(self.model, walkers, self.dt * RATIO**level, seed, noise=self.given["noise"])
        # A sine is run for its gain, which is a small signal in nearly linear noise.
        if paired := self._sine and self.walkers >= 256:
            ensemble.pair_up()
        groups = min(_GROUPS, coarse_walkers(self.walkers) // (1 + paired))
        before, wait, after = self.rests
        ensemble.time = begin = -self.burn_in - before

        def look() -> np.ndarray:
            values = np.array([ensemble.a.mean(axis=0), ensemble.m.mean(axis=0), ensemble.heat])
            return group_means(values, groups, paired)

        def advance(duration: float, s_at: Any = None) -> None:
            coarse_steps = math.ceil(duration / (RATIO * self.dt) - 1e-9)
            ensemble.dt = duration / max(coarse_steps, 1) / RATIO ** (1 - level)  # so the ratio is exact
            ensemble.advance(duration, s_at)
            progress(min((ensemble.time - begin) / (time[-1] + wait + after - begin), 1))

        def rest(duration: float, steps: int) -> np.ndarray:
            """The means of a and m and the rate of heat, from a look every so many coarse steps."""
            count, total, first = math.ceil(duration / (steps * RATIO * self.dt)), np.zeros(1), look()
            for _ in range(count):
                advance(duration / count)
                total = total + (last := look())
            return np.array([*total[:2] / count, (last[2] - first[2]) / duration])

        if self.burn_in:
            rest(self.burn_in, 32)
        first_rest = last_rest = rest(before, 32 if self._sine else 2)
        seen = [look()]
        reaches = [_reach_of(ensemble)]
        for start, end in pairwise(time):
            ensemble.time = start
            advance(end - start, self.schedule.s_at)
            seen.append(look())
            reaches.append(_reach_of(ensemble))
        if after:
            if wait:
                rest(wait, 32)
            last_rest = rest(after, 16)
        a, m, heat = np.transpose(seen, (1, 0, 2))
        rests = first_rest[2], last_rest[2], last_rest[1]
        return Record(a, first_rest[0], m, heat - heat[0], *rests, reaches=reaches)


def _reach_of(ensemble: Ensemble) -> Reach:
    return Reach(ensemble.model.s, float(ensemble.m.min()), float(ensemble.m.max()))


def longest_gap(model: Model, schedule: Schedule, now: float) -> float:
    """Between two looks. The fast response follows each jump; later on, only the slow one is left."""
    slow = model.omega_m * max(model.hill, 1)
    fast = 0.6 / max(model.omega_a, slow)
    return min(fast + schedule.since_break(now) / 8, max(0.25 / slow, fast))
