"""What the lab needs to know of a scene, so that nothing else has to ask which one is in view.

A *scene* is one experiment with its own tab: the cloud of resting receptors, or the cells in a dish. Its
*views* are the large pictures that it can draw. The *bench* holds what all scenes share, the model above all.

To add a scene, write a subclass in a file or folder of its own, and list it in catalogue.py. It then gets
a tab, a key and sliders for its settings, and lessons can name its views, settings and quantities.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, NamedTuple, Protocol

from adaptsim.base.setting import Setting, Value
from adaptsim.draw.canvas import Canvas
from adaptsim.files.setup import Setup
from adaptsim.lab.bench import Bench
from adaptsim.lab.exact_values import Job, carry_out
from adaptsim.results.estimate import Estimate
from adaptsim.results.table import Table

_ONLY_FOR_RUNS_THAT_END = ("duration", "burn_in", "precision")  # the lab runs on, and does not take these


class Directions(NamedTuple):
    """How to repeat what a scene shows: with a command, in Python, and in the lab."""

    command: str
    python: str
    reopening: str
    then: str = ""  # what is left to do by hand, once the lab is open again


class Running(Protocol):
    """The walkers of a scene."""

    @property
    def time(self) -> float:
        """On their own clock."""

    @property
    def settled(self) -> bool:
        """Whether they have had the time to forget the last change."""

    def advance(self, duration: float) -> None:
        """One frame: move on by about `duration`, or by less if that would hold up the screen."""

    def estimates(self) -> dict[str, Estimate]: ...


class Scene(ABC):
    """One experiment on the receptor of the bench. It is in view while the bench has one of its `views`."""

    name: ClassVar[str]  # on its tab
    views: ClassVar[tuple[str, ...]]  # it opens on the first; no other scene may use these names
    quantities: ClassVar[tuple[str, ...]]  # what it measures
    settings: ClassVar[dict[str, Setting]] = {}  # its own sliders, beside those of the model
    axes: ClassVar[tuple[str, ...]] = ()  # those that a lesson can hold still
    words: ClassVar[dict[str, str]] = {}  # what it calls a setting or a view, in saying that it changed

    # The controls and keys that it has, or what to say in their place.
    has_traces_and_overlays: ClassVar[bool] = False
    shows_ghost: ClassVar[bool] = False  # a run that was pinned for comparison
    why_no_stimulus: ClassVar[str] = ""
    why_one_view: ClassVar[str] = ""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench

    @property
    def plays_stimuli(self) -> bool:
        return not self.why_no_stimulus

    def sliders(self) -> list[Setting]:
        """Its `settings`, with ends that suit their present values."""
        return list(self.settings.values())

    # Running it.

    @property
    @abstractmethod
    def usual_speed(self) -> float:
        """The model time that passes in one second, as the scene opens."""

    @property
    @abstractmethod
    def running(self) -> Running:
        """Its walkers, with the bench's present model."""

    def advance(self, duration: float) -> None:
        self.running.advance(duration)

    def needed_jobs(self) -> list[Job]:
        """What the solver must still do before it can run at all."""
        return []

    def solve_here(self) -> None:
        """Do those jobs, and wait for them. A screen has them done in the background instead."""
        for job in self.needed_jobs():
            self.bench.exact.keep(job, carry_out(job))

    def settle_unseen(self) -> None:
        """Let it settle at once, so that there is a ghost to pin although a student has skipped the run."""
        self.bench.live.come_to_rest()

    @abstractmethod
    def reset(self) -> None:
        """Start again with new walkers."""

    def restart(self) -> None:
        """The same, and with its own settings as when the lab opens."""
        self.reset()

    def values(self) -> dict[str, Value]:
        """Of its own `settings`."""
        return {}

    def set(self, changes: dict[str, Value]) -> None:  # noqa: B027 (a scene need not have settings)
        """Change any number of its own `settings`."""

    # What it measures.

    @abstractmethod
    def facts(self) -> dict[str, Value]:
        """What a lesson can ask about: its quantities and settings, "settled", "time" and "elapsed"."""

    @abstractmethod
    def data(self) -> Table:
        """What the user can save."""

    def keepsake(self) -> object:
        """What a ghost is to keep of it, if the resting receptors are not what it compares."""
        return None

    def missing_jobs(self, *, curve_wanted: bool) -> list[Job]:
        """The exact values that it is waiting for. The page Cost wants the curve of cost and accuracy."""
        return self.needed_jobs()

    # Repeating it.

    @abstractmethod
    def setup(self) -> Setup:
        """The setup that repeats what it shows."""

    def directions(self) -> Directions:
        """Those of its setup. A scene whose experiment `Setup` does not know puts in its own."""
        setup = self.setup()
        names = sorted(name for name in setup.settings if name not in _ONLY_FOR_RUNS_THAT_END)
        of_the_lab = replace(setup, settings={name: setup.settings[name] for name in names})
        return Directions(setup.command(), setup.python(), of_the_lab.command("adaptsim-tui"))

    def adopt(self, setup: Setup) -> bool:
        """Take over its own part of a setup. True if that is a setup of this scene."""
        return False

    # Drawing it.

    def views_on_offer(self) -> Sequence[str]:
        """Those that make sense with the present model."""
        return self.views

    @abstractmethod
    def draw(self, width: int, height: int) -> Canvas:
        """The bench's view."""

    @abstractmethod
    def readout_names(self) -> list[str]:
        """The quantities under the picture, the most important first, unless a lesson chooses others."""

    def readout_height(self, *, tall_screen: bool) -> int:
        """A headline, and a row for each quantity."""
        return 1 + len(self.readout_names())

    @abstractmethod
    def draw_readout(self, names: Sequence[str], width: int, height: int, *, response_line: bool) -> Canvas:
        """With `response_line`, the last row is free for a remark on the response to a stimulus."""
