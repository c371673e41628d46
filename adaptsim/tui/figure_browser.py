"""Figures: browse them all, and open one's parameters in the Lab."""

import asyncio
import math
import time
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Grid, Horizontal, Vertical, VerticalScroll
from textual.message import Message
from textual.widgets import OptionList, Static
from textual.widgets.option_list import Option

from adaptsim.base.checks import InputError
from adaptsim.base.machine import cores
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Chart, Network
from adaptsim.draw.panels import arrangement, draw_panel
from adaptsim.lab.state import LabState
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, warm_up
from adaptsim.paper.figures import DEFAULT_SEED, RECIPES, draft_figure
from adaptsim.results.figure import Figure
from adaptsim.results.table import Table
from adaptsim.sweeps.workers import Workers
from adaptsim.tui.dialogs import Action
from adaptsim.tui.picture import Picture


class FigureBrowser(Horizontal):
    """The page that lists the figures and draws the chosen one."""

    BINDINGS = [Binding("o", "open", "Open in Lab")]

    @dataclass
    class Opened(Message):
        """A figure's model is wanted in the Lab."""

        model: Model

    def __init__(self, state: LabState) -> None:
        super().__init__(id="figures", classes="page")
        self._state, self.figure_name = state, next(iter(RECIPES))
        self._enlarged = 0  # the number of the panel that fills the page
        self._figure: Figure | None = None
        self._finished, self._workers = False, Workers()
        self._source = DataSource(self._workers, quick=True, seed=DEFAULT_SEED)

    def on_mount(self) -> None:
        for _ in range(min(cores(), 4)):  # so that they have started by the time a figure is chosen
            self._workers.submit(warm_up)

    def on_unmount(self) -> None:
        self._workers.terminate()

    def compose(self) -> ComposeResult:
        with Vertical(classes="menu"):
            yield OptionList(
                *(Option(f"{name} {recipe.title}", name) for name, recipe in RECIPES.items()), compact=True
            )
            yield Action("Open in Lab", self.action_open, variant="primary", id="open-figure")
        with VerticalScroll():
            yield Static(classes="heading", markup=False)
            yield Grid(id="panels")
            yield Static(id="notes", markup=False)

    def enter(self) -> None:
        self.query_one(VerticalScroll if self._enlarged else OptionList).focus()

    def on_resize(self) -> None:
        self.call_after_refresh(self._arrange)

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        self.figure_name, self._figure = str(event.option_id), None
        work: Any = partial(self._show, self.figure_name)  # not yet a coroutine, since it may never start
        self.run_worker(work, exclusive=True)

    def maximise(self) -> None:
        """Each panel in turn fills the page, and then all are back."""
        pictures = list(self.query(Picture))
        self._enlarged = self._enlarged + 1 if self._enlarged < len(pictures) else 0
        self._arrange()
        self.call_after_refresh(self._arrange)  # once the list has come or gone
        self.enter()

    def action_open(self) -> None:
        self.post_message(self.Opened(RECIPES[self.figure_name].model))

    def data(self) -> Table | None:
        return self._figure.table() if self._figure and self._finished else None

    async def _show(self, name: str) -> None:
        """Draw it again and again, with what has been computed so far."""
        recipe, panels, notes = RECIPES[name], self.query_one(Grid), self.query_one("#notes", Static)
        heading = self.query_one(".heading", Static)
        heading.update(f"{name}. {recipe.title} (solving ...)")
        self._source.cancel()
        await panels.remove_children()
        notes.update(recipe.notice)
        await asyncio.sleep(0.05)  # a key that is held down passes by
        while True:
            began = time.monotonic()
            try:
                figure, pending = draft_figure(name, self._source)
            except InputError as error:
                notes.update(str(error))
                return
            self._figure, self._finished = figure, not pending
            state = " (solving ...)" if self._source.solving else f" ({len(pending)} more to simulate ...)"
            last = f"At full precision: adaptsim figure {name}"
            notes.update("\n".join([figure.notice, "", *figure.notes, *figure.warnings, last]))
            await self._draw_all(figure)
            heading.update(f"{name}. {recipe.title}{state if pending else ''}")
            if not pending:
                return
            # Most of the time must go to the work, not to drawing it.
            due = time.monotonic() + max(0.15, 1.5 * (time.monotonic() - began))
            while not all(done := [each.done() for each in pending]) and (
                time.monotonic() < due or not any(done)
            ):
                await asyncio.sleep(0.02)

    async def _draw_all(self, figure: Figure) -> None:
        """One panel at a time, so that keys are answered in between."""
        grid, pictures = self.query_one(Grid), list(self.query(Picture))
        self._arrange()
        for at in range(len(figure.panels)):
            if at < len(pictures):
                pictures[at].redraw()
            else:
                await grid.mount(Picture(partial(self._draw, at)))
            await asyncio.sleep(0.01)

    def _arrange(self) -> None:
        if figure := self._figure:
            room, grid, count = self.query_one(VerticalScroll).size, self.query_one(Grid), len(figure.panels)
            across, _, height = arrangement(count, room.width - 2, room.height - 7)
            if self._enlarged:
                across, count, height = 1, 1, room.height - 2
            self.set_class(self._enlarged > 0, "-full")
            for number, picture in enumerate(self.query(Picture), 1):
                picture.display = self._enlarged in (0, number)
            rows = math.ceil(count / across)
            grid.styles.grid_size_columns, grid.styles.grid_size_rows = across, rows
            grid.styles.height = rows * (height + 1) - 1

    def _draw(self, at: int, width: int, height: int) -> Canvas:
        if not self._figure or at >= len(self._figure.panels):
            return Canvas.blank(width, height)
        panel = self._figure.panels[at]
        if not self._finished and _is_bare(panel):  # its axes would be made up
            canvas = Canvas.blank(width, height)
            canvas.write(0, 0, f"{panel.title or 'This panel'}: not yet ...")
            return canvas
        return draw_panel(panel, width, height, self._state.palette, live=not self._finished)


def _is_bare(panel: Chart | Network) -> bool:
    if not isinstance(panel, Chart) or panel.density or panel.arrows:
        return False
    return sum(np.isfinite(np.add(each.x, each.y)).sum() for each in panel.series if each.colour != GREY) < 2
