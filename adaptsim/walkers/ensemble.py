"""Many independent random copies of a model, called walkers, stepped together.

A walker has one or more *units* (receptors), each with a fast activity a and a slow methylation m. They
follow the Langevin equations of `model/forces.py`: a force, which depends on the stimulus s, plus a random
*kick*. As they move, a and m each give heat to their surroundings, or *bath*.

An `Ensemble` holds the walkers, and a `HeatAccount` of their heat. To move them, it hands them to a
`Stepper`, in blocks that fit the processor's cache. Its base class `Drawable` turns `charts` into a plot.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from adaptsim.base.arrays import Numbers
from adaptsim.base.checks import check_function, keywords_checked
from adaptsim.base.setting import NON_NEGATIVE
from adaptsim.draw.chart import Panel, Span
from adaptsim.model.heat import energies
from adaptsim.model.parameters import PARAMETERS, Model, check_model
from adaptsim.results.result import Drawable
from adaptsim.walkers.forecast.step_size import check_stable, default_step, working_type
from adaptsim.walkers.heat import BATH_OF_A, BATH_OF_M, BATHS, HeatAccount
from adaptsim.walkers.histogram import Histogram, coordinate, covering_span
from adaptsim.walkers.settings import SETTINGS, check_size, check_steps, draw_seed
from adaptsim.walkers.start import given_state, starting_state
from adaptsim.walkers.step.noise import RUN, Noise
from adaptsim.walkers.step.step_sums import StepSums
from adaptsim.walkers.step.stepper import Mover, Stepper
from adaptsim.walkers.step.swept_areas import AREAS
from adaptsim.walkers.stretches import smooth_stretches

WALKERS = 4096  # by default; with fewer, most of the time of a step goes into calling NumPy
_BLOCK = 16384  # numbers per array that are stepped at a time: few enough to stay in the cache
_ROUNDING = 1e-9  # of a step: a smaller difference calls neither for one more step nor for a new stepper
_WALL_PARAMETERS = ("m0", "walls", "sigma", "V0")


class Ensemble(Drawable):
    """Walkers that follow the Langevin equations of `model`, for as long as `advance` tells them to.

    They start near the steady state, or at `start` = (a, m), given as numbers or arrays. With dt = None the
    step follows the model, and with seed = None a seed is drawn. `noise` is "table", which is fast, or
    "gaussian", which is exact.

    Attributes:
        a: the activities, with the shape (units, walkers).
        m: the methylations, likewise. `advance` makes a new `a` and `m`, from whatever has been written
            into the old ones.
        time: how long the walkers have moved.
        model: the model that they follow. It can be replaced at any time.
        dt: the longest step that they take. It can be replaced too.
        walkers: their number.
        seed: the seed that repeats this run.
        heat: what each walker has given to the baths since time 0, summed over its units.
        heat_a: the part of `heat` that went into the bath of a.
        heat_m: the part that went into the bath of m.
    """

    @keywords_checked
    def __init__(
        self,
        model: Model,
        walkers: int = WALKERS,
        dt: float | None = None,
        seed: int | None = None,
        *,
        start: tuple[ArrayLike, ArrayLike] | None = None,
        noise: str = "table",
    ) -> None:
        check_model(model)
        walkers = SETTINGS["walkers"].check(walkers) or WALKERS
        check_size(model, walkers)
        self._model = model
        self.dt = dt
        self.seed: int = draw_seed() if seed is None else SETTINGS["seed"].check(seed)
        self.time = 0.0
        self._steps = 0
        self._stepper: Stepper | None = None

        generator = np.random.Generator(np.random.SFC64(self.seed))
        self._noise = Noise(generator, SETTINGS["noise"].check(noise))
        if start is None:
            self.a, self.m = starting_state(model, walkers, generator)
        else:
            self.a, self.m = given_state(model, walkers, start)
        self._count_from(np.zeros((BATHS, walkers)))

    def __repr__(self) -> str:
        means = f"<a> = {self.a.mean():.4g}, <m> = {self.m.mean():.4g}"
        return f"Ensemble({self.walkers} walkers at time {self.time:g}: {means})"

    @property
    def walkers(self) -> int:
        """The number of walkers."""
        return self.a.shape[1]

    @property
    def dt(self) -> float:
        """The longest step that `advance` takes. Set it to None, and it follows the model."""
        return default_step(self._model) if self._given_dt is None else self._given_dt

    @dt.setter
    def dt(self, dt: float | None) -> None:
        dt = SETTINGS["dt"].check(dt)
        if dt is not None:
            check_stable(self._model, dt)
        self._given_dt = dt

    @property
    def model(self) -> Model:
        """A new model acts on the walkers where they are. The energy that this takes is work, not heat."""
        return self._model

    @model.setter
    def model(self, model: Model) -> None:
        check_model(model)
        check_size(model, self.walkers)
        if self._given_dt is not None:
            check_stable(model, self._given_dt)
        heats = self._heats()
        old = self._model
        self._model = model
        if model.units != old.units:  # new units start as copies of the old ones
            originals = np.arange(model.units) % old.units
            self.a = self.a[originals]
            self.m = self.m[originals]
        if any(getattr(model, name) != getattr(old, name) for name in _WALL_PARAMETERS):
            self.a = self.a.clip(0, 1)
            self.m = self.m.clip(0, model.m0)
        self._count_from(heats)

    @property
    def heat(self) -> np.ndarray:
        """The heat that each walker has given to the baths since time 0, summed over its units."""
        return self._heats().sum(axis=0)

    @property
    def heat_a(self) -> np.ndarray:
        """The part of `heat` that went into the bath of a."""
        return self._heats()[BATH_OF_A]

    @property
    def heat_m(self) -> np.ndarray:
        """The part of `heat` that went into the bath of m."""
        return self._heats()[BATH_OF_M]

    def advance(self, duration: float, stimulus: Callable[[float], float] | None = None) -> None:
        """Move on by exactly `duration`, in equal steps of at most dt.

        `stimulus` gives s as a function of `time`, and is read in the middle of every step.
        """
        duration = NON_NEGATIVE.check("duration", duration)
        longest_step = self.dt
        check_steps(duration, longest_step)
        if duration == 0:
            return
        steps = max(1, math.ceil(duration / longest_step - _ROUNDING))
        dt = duration / steps

        self.a = np.array(self.a, float)  # copies, so that arrays which were handed out keep their values
        self.m = np.array(self.m, float)
        self._steps += steps
        if stimulus is None:
            self._step(dt, steps)
        else:
            check_function("stimulus", stimulus, "lambda t: 20 if t < 1 else 200")
            for stretch in smooth_stretches(stimulus, self.time, dt, steps, self._model.hill):
                self._follow(stretch, dt)
        self.time += duration

    def histogram(
        self,
        x: str = "a",
        y: str = "m",
        bins: int | tuple[int, int] = 60,
        spans: tuple[Span, Span] | None = None,
    ) -> Histogram:
        """The walkers now, on two coordinates: 'a' and 'm' pool all units; 'a1' or 'm2' picks one.

        `spans` gives (low, high) for x and for y. By default they cover every walker.
        """
        if spans is None:
            x_span = covering_span(coordinate(x, self.a, self.m))
            y_span = covering_span(coordinate(y, self.a, self.m))
            spans = (x_span, y_span)
        return Histogram.empty(x, y, bins, spans).add(self.a, self.m)

    def charts(self) -> list[Panel]:
        """The picture that `plot` draws: the walkers now, on the plane of m and a."""
        return self.histogram("m", "a").charts()

    # These three serve `adaptsim/experiments`.

    def restart_sums(self, controls: bool) -> np.ndarray:
        """Set each walker's running sums to zero, and return them, indexed [sum, walker].

        The first rows are the two areas from which the heat follows. With `controls`, the rows of `StepSums`
        come after them, which serve to lower the noise of averages. The returned array is added to in place
        by every step, until the model changes.
        """
        rows = AREAS + StepSums.rows(self._model.units) if controls else AREAS
        self._count_from(self._heats(), rows)
        return self._account.sums

    def pair_up(self) -> None:
        """From now on, neighbouring walkers get opposite kicks. Then only the pairs are independent."""
        self._noise.mirrored = True
        self._stepper = None  # it still has the old kicks

    def steps_taken(self) -> int:
        """The number of steps since time 0."""
        return self._steps

    # Stepping. A `centre` is the stimulus as the stepper takes it: the m at which G, the activity
    # that s and m call for, is 1/2. A `Mover` is a function that gives the next centre at every step.

    def _step(self, dt: float, steps: int) -> None:
        """Steps at the model's own stimulus."""
        centre = self._stepper_for(dt).centre(self._model.s)
        for block in self._blocks():
            self._run(block, centre, steps, mover=None)

    def _follow(self, stimuli: np.ndarray, dt: float) -> None:
        """One step for each of these values of s, which change smoothly."""
        if stimuli[0] != self._model.s:
            self.model = self._model.replace(s=float(stimuli[0]))
        if (stimuli == stimuli[0]).all():
            self._step(dt, len(stimuli))
            return
        stepper = self._stepper_for(dt)
        in_the_middles = np.array([stepper.centre(s) for s in stimuli.tolist()])
        between_steps = (in_the_middles[1:] + in_the_middles[:-1]) / 2
        at_the_ends = np.append(between_steps, in_the_middles[-1]).tolist()
        for block in self._blocks():
            self._run(block, in_the_middles[0], len(stimuli), _playing(at_the_ends))
        # Not through the `model` setter, which opens a new account: this one has followed the change of s.
        self._model = self._model.replace(s=float(stimuli[-1]))

    def _stepper_for(self, dt: float) -> Stepper:
        """A stepper is slow to make, so the last one is kept for as long as it suits."""
        if self._stepper is None or not _suits(self._stepper, self._model, dt):
            self._stepper = Stepper(self._model, dt, working_type(self._model, dt), self._noise)
        return self._stepper

    def _run(self, block: slice, centre: Numbers, steps: int, mover: Mover | None) -> None:
        """Step one block, with the stepper that `_stepper_for` gave last."""
        assert self._stepper
        sums = self._account.sums[:, block]
        area_of_stimulus = self._stepper.run(self.a[:, block], self.m[:, block], sums, centre, steps, mover)
        if area_of_stimulus is not None:
            self._account.discount_stimulus(self._model, block, area_of_stimulus)

    def _blocks(self) -> list[slice]:
        """The walkers in nearly equal parts, each a multiple of RUN: random numbers come RUN at a time."""
        count = math.ceil(self.a.size / _BLOCK)
        width = RUN * math.ceil(self.walkers / count / RUN)
        return [slice(first, first + width) for first in range(0, self.walkers, width)]

    # The heat. Heats and energies are indexed [bath, walker].

    def _count_from(self, heats: np.ndarray, rows: int = AREAS) -> None:
        """Open a new account, with the heats so far."""
        self._account = HeatAccount(heats, self._energies(), rows)

    def _heats(self) -> np.ndarray:
        return self._account.heats(self._model, self._energies())

    def _energies(self) -> np.ndarray:
        values = np.empty((BATHS, self.walkers))
        for block in self._blocks():
            values[:, block] = energies(self._model, self.a[:, block], self.m[:, block], self._lead(block))
        return values

    def _lead(self, block: slice) -> Numbers:
        """How far each walker's own stimulus shifts G along m: ln(its s / model.s) / 2.

        That is 0 here. The subclass for swimming cells overrides it, since each cell meets a different s.
        """
        return 0.0


def _playing(centres: list[float]) -> Mover:
    """A stimulus that goes through these centres, whatever the walkers do."""
    remaining = iter(centres)
    return lambda a: next(remaining)


def _suits(stepper: Stepper, model: Model, dt: float) -> bool:
    """Whether it was made for this step and this model, whatever the stimulus."""
    if not math.isclose(stepper.dt, dt, rel_tol=_ROUNDING):
        return False
    if stepper.model is model:
        return True
    return all(getattr(stepper.model, name) == getattr(model, name) for name in PARAMETERS if name != "s")
