"""Many independent copies of a model, stepped together."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from adaptsim.base.checks import InputError, check_function, check_names
from adaptsim.base.setting import NON_NEGATIVE
from adaptsim.draw.chart import Panel, Span
from adaptsim.model.forces import energies, heat_from_areas
from adaptsim.model.landscape import extent
from adaptsim.model.parameters import PARAMETERS, Model, check_model
from adaptsim.results.result import Drawable
from adaptsim.walkers.forecast.relaxation import starting_state
from adaptsim.walkers.forecast.step_size import check_stable, default_step, working_type
from adaptsim.walkers.histogram import Histogram, coordinate, covering_span
from adaptsim.walkers.settings import SETTINGS, check_size, check_steps, draw_seed
from adaptsim.walkers.step.control_variates import StepSums
from adaptsim.walkers.step.noise import RUN, Noise
from adaptsim.walkers.step.stepper import Mover, Stepper

WALKERS = 4096
_BLOCK = 16384  # numbers per array that are stepped at a time: few enough to stay in the cache
_LOOK_AHEAD = 4096  # steps for which a stimulus is read at a time
_SMOOTH = 0.2  # a larger change of hill * ln s from one step to the next is a jump


class Ensemble(Drawable):
    """Walkers that follow the Langevin equations of `model`.

    `a` and `m` have the shape (units, walkers). They start near the steady state, or at `start` = (a, m),
    given as numbers or arrays. `model` and `dt` can be replaced at any time; with dt = None the step
    follows the model. `advance` makes a new `a` and `m`, from whatever has been written into the old ones.
    """

    def __init__(
        self,
        model: Model,
        walkers: int = WALKERS,
        dt: float | None = None,
        seed: int | None = None,
        *,
        start: tuple[Any, Any] | None = None,
        noise: str = "table",
        **unknown: Any,
    ) -> None:
        check_names(unknown, ("walkers", "dt", "seed", "start", "noise"), "argument")
        check_model(model)
        walkers = SETTINGS["walkers"].check(walkers) or WALKERS
        check_size(model, walkers)
        self._model = model
        self.dt = dt
        self.seed: int = draw_seed() if seed is None else SETTINGS["seed"].check(seed)
        self.time, self._steps = 0.0, 0
        generator = np.random.Generator(np.random.SFC64(self.seed))
        self._noise = Noise(generator, SETTINGS["noise"].check(noise))
        self._stepper: Stepper | None = None
        self.a, self.m = (
            starting_state(model, walkers, generator) if start is None else _place(model, walkers, start)
        )
        self._count_from(np.zeros((2, walkers)), rows=2)

    def __repr__(self) -> str:
        means = f"<a> = {self.a.mean():.4g}, <m> = {self.m.mean():.4g}"
        return f"Ensemble({self.walkers} walkers at time {self.time:g}: {means})"

    @property
    def walkers(self) -> int:
        return self.a.shape[1]

    @property
    def dt(self) -> float:
        """The longest step that `advance` takes."""
        return self._dt or default_step(self._model)

    @dt.setter
    def dt(self, dt: float | None) -> None:
        if (dt := SETTINGS["dt"].check(dt)) is not None:
            check_stable(self._model, dt)
        self._dt = dt

    @property
    def model(self) -> Model:
        """A new model acts on the walkers where they are. The energy that this takes is work, not heat."""
        return self._model

    @model.setter
    def model(self, model: Model) -> None:
        check_model(model)
        check_size(model, self.walkers)
        if self._dt:
            check_stable(model, self._dt)
        old, heats = self._model, self._heats()
        self._model = model
        if model.units != old.units:  # new units start as copies of the old ones
            self.a, self.m = (x[np.arange(model.units) % old.units] for x in (self.a, self.m))
        if (model.m0, model.walls, model.sigma, model.V0) != (old.m0, old.walls, old.sigma, old.V0):
            self.a, self.m = self.a.clip(0, 1), self.m.clip(0, model.m0)
        self._count_from(heats, rows=2)

    @property
    def heat(self) -> np.ndarray:
        """The heat that each walker has given to the baths since time 0, summed over its units."""
        return self._heats().sum(axis=0)

    @property
    def heat_a(self) -> np.ndarray:
        """The part of `heat` that went into the bath of a."""
        return self._heats()[0]

    @property
    def heat_m(self) -> np.ndarray:
        """The part of `heat` that went into the bath of m."""
        return self._heats()[1]

    def advance(self, duration: float, stimulus: Callable[[float], float] | None = None) -> None:
        """Move on by exactly `duration`, in equal steps of at most dt.

        `stimulus` gives s as a function of `time`, and is read in the middle of every step.
        """
        duration, dt = NON_NEGATIVE.check("duration", duration), self.dt
        check_steps(duration, dt)
        if duration == 0:
            return
        steps, start = max(1, math.ceil(duration / dt - 1e-9)), self.time
        dt = duration / steps
        self.a, self.m = np.array(self.a, float), np.array(self.m, float)  # the old ones keep their values
        self._steps += steps
        if stimulus is None:
            self._step(dt, steps)
        else:
            check_function("stimulus", stimulus, "lambda t: 20 if t < 1 else 200")
            for first in range(0, steps, _LOOK_AHEAD):
                times = (start + (i + 0.5) * dt for i in range(first, min(first + _LOOK_AHEAD, steps)))
                values = np.array([NON_NEGATIVE.check("stimulus(t)", stimulus(time)) for time in times])
                jumps = np.abs(np.diff(np.log(values + 1e-300))) * self._model.hill > _SMOOTH
                for stretch in np.split(values, np.flatnonzero(jumps) + 1):
                    self._follow(stretch, dt)
        self.time = start + duration

    def histogram(
        self,
        x: str = "a",
        y: str = "m",
        bins: int | tuple[int, int] = 60,
        spans: tuple[Span, Span] | None = None,
    ) -> Histogram:
        """The walkers now, on two coordinates: 'a' and 'm' pool all units; 'a1' or 'm2' picks one."""
        if spans is None:
            spans = covering_span(coordinate(x, self.a, self.m)), covering_span(coordinate(y, self.a, self.m))
        return Histogram.empty(x, y, bins, spans).add(self.a, self.m)

    def charts(self) -> list[Panel]:
        """The picture that `plot` draws: the walkers now, on the plane of m and a."""
        return self.histogram("m", "a").charts()

    def restart_sums(self, controls: bool) -> np.ndarray:
        """Each walker's sums, as in `Stepper.run`. They grow from now until the model changes."""
        self._count_from(self._heats(), rows=2 + controls * StepSums.rows(self._model.units))
        return self._sums

    def pair_up(self) -> None:
        """From now on, neighbouring walkers get opposite kicks. Then only the pairs are independent."""
        self._noise.mirrored, self._stepper = True, None

    def steps_taken(self) -> int:
        return self._steps

    def _count_from(self, heats: np.ndarray, rows: int) -> None:
        """From here on, the heat is `heats`, plus the swept areas, less the rise of the energies."""
        self._sums, self._heat_offset = np.zeros((rows, self.walkers)), heats
        self._heat_offset += self._energies()

    def _follow(self, stimuli: np.ndarray, dt: float) -> None:
        """One step for each stimulus. They change smoothly, so s between two steps is taken as their mean."""
        if stimuli[0] != self._model.s:
            self.model = self._model.replace(s=float(stimuli[0]))
        if (stimuli == stimuli[0]).all():
            self._step(dt, len(stimuli))
            return
        stepper = self._stepper_for(dt)
        middles = np.array([stepper.centre(s) for s in stimuli.tolist()])
        ends = np.append((middles[1:] + middles[:-1]) / 2, middles[-1]).tolist()
        for block in self._blocks():
            self._run(block, middles[0], len(ends), _playing(ends))
        self._model = self._model.replace(s=float(stimuli[-1]))

    def _step(self, dt: float, steps: int) -> None:
        centre = self._stepper_for(dt).centre(self._model.s)
        for block in self._blocks():
            self._run(block, centre, steps, None)

    def _stepper_for(self, dt: float) -> Stepper:
        model, stepper = self._model, self._stepper
        if stepper is None or not math.isclose(stepper.dt, dt, rel_tol=1e-9) or _differ(stepper.model, model):
            stepper = self._stepper = Stepper(model, dt, working_type(model, dt), self._noise)
        return stepper

    def _run(self, block: slice, centre: Any, steps: int, mover: Mover | None) -> None:
        assert self._stepper
        by_stimulus = self._stepper.run(
            self.a[:, block], self.m[:, block], self._sums[:, block], centre, steps, mover
        )
        if mover:
            self._heat_offset[1, block] -= heat_from_areas(self._model, 0, by_stimulus)[1]

    def _lead(self, block: slice) -> Any:
        """That of each walker's own stimulus, as in `energies`. Here they share one."""
        return 0.0

    def _blocks(self) -> list[slice]:
        width = RUN * math.ceil(self.walkers / math.ceil(self.a.size / _BLOCK) / RUN)
        return [slice(first, first + width) for first in range(0, self.walkers, width)]

    def _energies(self) -> np.ndarray:
        values = np.empty((2, self.walkers))
        for block in self._blocks():
            values[:, block] = energies(self._model, self.a[:, block], self.m[:, block], self._lead(block))
        return values

    def _heats(self) -> np.ndarray:
        heats = self._heat_offset - self._energies()
        for bath, heat in zip(heats, heat_from_areas(self._model, *self._sums[:2]), strict=True):
            bath += heat
        return heats


def _playing(centres: list[float]) -> Mover:
    """A stimulus that goes through these centres, whatever the walkers do."""
    later = iter(centres)
    return lambda a: next(later)


def _differ(one: Model, other: Model) -> bool:
    """In anything but the stimulus."""
    return one is not other and any(
        getattr(one, name) != getattr(other, name) for name in PARAMETERS if name != "s"
    )


def _place(model: Model, walkers: int, start: Any) -> tuple[np.ndarray, np.ndarray]:
    shape = model.units, walkers
    try:
        a, m = (np.broadcast_to(np.asarray(x, dtype=float), shape).copy() for x in start)
    except (TypeError, ValueError):
        raise InputError(
            f"start has the wrong form. Give (a, m), as numbers or arrays of shape {shape}."
        ) from None
    for name, values in (("a", a), ("m", m)):
        low, high = extent(model, name)
        if not ((values >= low) & (values <= high)).all():
            raise InputError(f"start puts {name} outside the box. Use numbers from {low:z.3g} to {high:.3g}.")
    return a, m
