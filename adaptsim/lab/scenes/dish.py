"""The scene Swim: cells with the lab's receptor, in a dish with a source of food."""

from collections.abc import Sequence
from dataclasses import replace

from adaptsim.base.setting import Setting, Value
from adaptsim.draw.canvas import Canvas
from adaptsim.files.setup import Setup
from adaptsim.lab.bench import Bench
from adaptsim.lab.live_dish import LiveDish
from adaptsim.lab.pictures.dish import draw_dish, draw_dish_readout
from adaptsim.lab.scenes.scene import Scene
from adaptsim.model.swimming import DISH, DISH_SETTINGS, Swimming
from adaptsim.results.table import Table, table_of

_RUNS_PER_SECOND = 20  # on the screen: gathering takes far longer than adapting
_GRADIENT_REACH = 30  # the factor by which a gradient in other units can be raised or lowered


class DishScene(Scene):
    """`swimming` describes the cells and their dish."""

    name = "swim"
    views = ("swim",)
    quantities = ("gathering", "dissipation", "mean_a", "mean_m")
    settings = DISH_SETTINGS
    words = {"s": "food s", "gradient": "food gradient"}
    why_no_stimulus = "In the dish, a cell's stimulus changes as it swims. Press 1 to play one."
    why_one_view = "The dish has this one view. Press 1 for the views of resting receptors."

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.swimming = DISH
        self._dish: LiveDish | None = None

    @property
    def usual_speed(self) -> float:
        return _RUNS_PER_SECOND / self.swimming.tumble_rate

    def sliders(self) -> list[Setting]:
        """In a dish of another size, lengths have other units, and the usual gradients make no sense."""
        sliders = dict(self.settings)
        if self.swimming.radius != DISH.radius:
            gradient = self.swimming.gradient or 1 / self.swimming.radius
            ends = (gradient / _GRADIENT_REACH, gradient * _GRADIENT_REACH)
            sliders["gradient"] = replace(sliders["gradient"], slider=ends, logarithmic=True)
        return list(sliders.values())

    @property
    def running(self) -> LiveDish:
        """The cells are made when someone first looks."""
        live = self.bench.live
        if self._dish is None or self._dish.model.units != live.model.units:
            self._dish = LiveDish(live.model, self.swimming, live.walkers(), live.seed)
        self._dish.change(live.model, self.swimming)
        return self._dish

    def reset(self) -> None:
        self._dish = None

    def restart(self) -> None:
        self.swimming = DISH
        self.reset()

    def values(self) -> dict[str, Value]:
        return {name: getattr(self.swimming, name) for name in self.settings}

    def set(self, changes: dict[str, Value]) -> None:
        self.swimming = replace(self.swimming, **changes)

    def facts(self) -> dict[str, Value]:
        dish = self.running
        measured = {name: estimate.value for name, estimate in dish.estimates().items()}
        times = {"settled": dish.settled, "time": dish.ensemble.time, "elapsed": dish.elapsed}
        return measured | self.swimming.to_dict() | times

    def data(self) -> Table:
        """A row for each cell."""
        cells = self.running.ensemble
        x, y = cells.place
        columns = {"x": x, "y": y, "a": cells.a.mean(axis=0), "m": cells.m.mean(axis=0)}
        return table_of({name: values.tolist() for name, values in columns.items()})

    def setup(self) -> Setup:
        settings = self.bench.settings_to_repeat(steady=False)
        return Setup(self.bench.live.model, settings, swimming=self.swimming.departures())

    def adopt(self, setup: Setup) -> bool:
        if setup.swimming.get("place") != "dish":
            return False
        self.swimming = Swimming(
            **{name: value for name, value in setup.swimming.items() if name != "duration"}
        )
        return True

    def draw(self, width: int, height: int) -> Canvas:
        return draw_dish(self.running, width, height, self.bench.palette)

    def readout_names(self) -> list[str]:
        return ["gathering", "dissipation"]

    def draw_readout(self, names: Sequence[str], width: int, height: int, *, response_line: bool) -> Canvas:
        canvas = Canvas.blank(width, height)
        draw_dish_readout(canvas, self.running, names, self.bench.palette, paused=self.bench.paused)
        return canvas
