"""The scene Paths: the entropy ds of single paths of the lab's receptor.

A *path* is where one simulated receptor goes in a given duration, and a *count* (count.py) gathers many of
them. Any change of the model or of the duration starts a new count. The *ghost* is a run that was pinned for
comparison, and keeps the count of that moment. The views are:

paths: the histogram of ds.
theorem: ln[p(ds) / p(-ds)] against ds. By the fluctuation theorem, that is a line of slope 1.
"""

from collections.abc import Sequence

from adaptsim.base.setting import Number, Setting, Value
from adaptsim.draw.canvas import Canvas
from adaptsim.experiments.fluctuations.plan import DURATION
from adaptsim.experiments.fluctuations.table import path_table
from adaptsim.experiments.given import Given
from adaptsim.files.setup import Call, Setup, script
from adaptsim.lab.bench import Bench
from adaptsim.lab.exact_values import Job
from adaptsim.lab.scenes.paths.count import COUNTING_TIME, Count
from adaptsim.lab.scenes.paths.pictures import draw_histogram, draw_sentence, draw_theorem
from adaptsim.lab.scenes.paths.readout import draw_readout
from adaptsim.lab.scenes.scene import Directions, Scene
from adaptsim.results.quantities import PATHS
from adaptsim.results.table import Table
from adaptsim.walkers.settings import child_seed

PATH_DURATION = Setting(
    "path_duration", "length of each path", Number(1e-12, 1e12), DURATION, slider=(0.005, 3), logarithmic=True
)
_HEEDED = ("dt", "noise", "seed")  # of the lab's settings. Its few walkers would make a ragged histogram.
_FIRST_STREAM = 10**6  # of random numbers; the other scenes use those from 0 up

# A count that a student has skipped stops at either of these, so that the wait is short.
_PATHS_UNSEEN = 20_000
_MOST_FRAMES_UNSEEN = 100


class PathsScene(Scene):
    """`duration` is that of a path."""

    name = "paths"
    views = ("paths", "theorem")
    quantities = tuple(PATHS)
    settings = {PATH_DURATION.name: PATH_DURATION}
    axes = ("ds",)
    words = {
        PATH_DURATION.name: "duration of a path",
        "paths": "a histogram",
        "theorem": "ratios of its bars",
    }
    usual_speed = 1.0
    shows_ghost = True
    why_no_stimulus = "These paths need a steady stimulus. Press 1 to play one that changes."

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.duration = DURATION
        self._count: Count | None = None
        self._counts_made = 0

    @property
    def running(self) -> Count:
        """It begins as soon as the solver has answered."""
        count = self._count
        if count is None or (count.model, count.given.duration) != (self.bench.live.model, self.duration):
            time = count.time if count else 0.0
            count = self._new_count(time)
            self._count = count
        job = count.awaited_job
        if job and self.bench.exact.has_answer_to(job):
            count.begin(self.bench.exact.answer_to(job))
        return count

    def _new_count(self, time: float) -> Count:
        live = self.bench.live
        self._counts_made += 1
        seed = child_seed(live.seed, _FIRST_STREAM + self._counts_made)
        settings = self._heeded_settings()
        settings["seed"] = seed
        return Count(live.model, Given.checked(duration=self.duration, **settings), time)

    def _heeded_settings(self) -> dict[str, Value]:
        settings = self.bench.settings_to_repeat(steady=False)
        return {name: value for name, value in settings.items() if name in _HEEDED}

    def needed_jobs(self) -> list[Job]:
        job = self.running.awaited_job
        return [job] if job else []

    def settle_unseen(self) -> None:
        self.solve_here()
        for _ in range(_MOST_FRAMES_UNSEEN):
            if self.running.paths < _PATHS_UNSEEN:
                self.advance(COUNTING_TIME)

    def reset(self) -> None:
        self._count = None

    def restart(self) -> None:
        self.duration = DURATION
        self.reset()

    def values(self) -> dict[str, Value]:
        return {PATH_DURATION.name: self.duration}

    def set(self, changes: dict[str, Value]) -> None:
        self.duration = PATH_DURATION.check(changes.get(PATH_DURATION.name, self.duration))

    def keepsake(self) -> Count:
        """If it is not yet complete, it goes on growing until something is changed."""
        return self.running

    def facts(self) -> dict[str, Value]:
        count = self.running
        facts: dict[str, Value] = {name: estimate.value for name, estimate in count.estimates().items()}
        facts |= {f"exact {name}": value for name, value in count.exact_values().items()}
        facts |= dict.fromkeys(self.bench.overlays, True)
        return (
            facts | self.values() | {"settled": count.settled, "time": count.time, "elapsed": count.elapsed}
        )

    def data(self) -> Table:
        return path_table(self.running.entropy, self.duration)

    def setup(self) -> Setup:
        """As `adaptsim fluctuations` reads it."""
        return Setup(self.bench.live.model, {"duration": self.duration} | self._heeded_settings())

    def directions(self) -> Directions:
        setup = self.setup()
        return Directions(
            command=setup.command("adaptsim fluctuations"),
            python=script(setup, Call("fluctuations", [], "run.negative_fraction, run.exponential_mean")),
            reopening=super().directions().reopening,
            then=f"go to Paths, and set duration to {self.duration:g}",
        )

    def _before(self) -> Count | None:
        ghost = self.bench.ghost
        return ghost.keepsake if ghost and isinstance(ghost.keepsake, Count) else None

    def draw(self, width: int, height: int) -> Canvas:
        bench = self.bench
        count = self.running
        before = self._before()
        if count.obstacle:
            return draw_sentence(count.obstacle, width, height)
        if bench.view == "theorem" and count.paths:
            return draw_theorem(bench, count, width, height)
        if bench.view == "paths" and (count.paths or (before and before.paths)):
            return draw_histogram(bench, count, before, width, height)
        return draw_sentence("No path has finished yet.", width, height)

    def readout_names(self) -> list[str]:
        return list(self.quantities)

    def draw_readout(self, names: Sequence[str], width: int, height: int, *, response_line: bool) -> Canvas:
        canvas = Canvas.blank(width, height)
        draw_readout(canvas, self.bench, self.running, self._before(), names)
        return canvas
