import math
from concurrent.futures import Future

from driving import paused_app, piloted, screen_text, shows, until

from adaptsim.paper.figures.catalogue import RECIPES
from adaptsim.sweeps.point import Point, columns_of
from adaptsim.tui import figure_browser


class HeldWorkers:
    """Finish a point only when the test says so, with made-up numbers that grow along the scan."""

    def __init__(self):
        self.points = []

    def submit(self, job):
        future = Future()
        arguments = getattr(job, "args", [None])
        if isinstance(arguments[0], Point):
            self.points.append((arguments[0], future))
        return future

    def finish(self, count):
        for point, future in self.points[:count]:
            row = dict.fromkeys(columns_of([point]), 0) | point.inputs()
            future.set_result(row | {"error": math.log10(point.model.s) / 7, "warnings": ""})
        del self.points[:count]

    def terminate(self):
        pass


def axes_on_screen(app):
    """The row and column of each tick of y, with its label, and the whole of the x axis."""
    lines = list(enumerate(screen_text(app).splitlines()))
    ticks = [(row, line[: line.index("┤")]) for row, line in lines if "┤" in line]
    return ticks + [(row, line.rstrip(" ▁▂▃▄▅▆▇")) for row, line in lines if "┬" in line]


@piloted
async def test_the_axes_keep_their_cells_while_a_figure_arrives(monkeypatch):
    workers = HeldWorkers()
    monkeypatch.setattr(figure_browser, "Workers", lambda: workers)
    app = paused_app()
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.press("3")
        app.query_one("OptionList").highlighted = list(RECIPES).index("2b")
        await shows(pilot, "not yet")
        workers.finish(3)
        await until(pilot, lambda: len(axes_on_screen(app)) >= 3)
        early = axes_on_screen(app)
        workers.finish(len(workers.points))
        await shows(pilot, "explained below")
        await pilot.pause()
        assert axes_on_screen(app) == early
        for words in ("The error is zero until", "stimulus s (log axis)", "exact", "simulated, a0 = 0.7"):
            assert words in screen_text(app)
        await pilot.press("space")
        await shows(pilot, "Error: how far")
        await shows(pilot, "At full precision")
