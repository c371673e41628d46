"""Figures: browse them all, and open one's parameters in the Lab."""

import asyncio
import math
from dataclasses import dataclass
from functools import partial
from typing import Any

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Grid, Horizontal, Vertical, VerticalScroll
from textual.message import Message
from textual.widgets import OptionList, Static
from textual.widgets.option_list import Option

from adaptsim.checks import InputError
from adaptsim.files.table import Table, table_of
from adaptsim.model.parameters import Model
from adaptsim.paper.figures import RECIPES, quick_figure
from adaptsim.render.canvas import Canvas
from adaptsim.render.chart import Chart, Network
from adaptsim.render.figure import Figure
from adaptsim.render.panels import arrangement, draw_panel
from adaptsim.sweeps.workers import Workers
from adaptsim.teaching.lab_state import LabState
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
        self._state, self._name_shown = state, next(iter(RECIPES))
        self._enlarged = 0  # the number of the panel that fills the page
        self.figures: dict[str, Figure] = {}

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
        self._name_shown = str(event.option_id)
        work: Any = partial(self._show, self._name_shown)  # not yet a coroutine, since it may never start
        self.run_worker(work, exclusive=True)

    def maximise(self) -> None:
        """Each panel in turn fills the page, and then all are back."""
        pictures = list(self.query(Picture))
        self._enlarged = self._enlarged + 1 if self._enlarged < len(pictures) else 0
        self._arrange()
        self.call_after_refresh(self._arrange)  # once the list has come or gone
        self.enter()

    def action_open(self) -> None:
        self.post_message(self.Opened(RECIPES[self._name_shown].model))

    def data(self) -> Table:
        return (
            self.figures[self._name_shown].table()
            if self._name_shown in self.figures
            else table_of({"panel": []})
        )

    async def _show(self, name: str) -> None:
        recipe, panels, notes = RECIPES[name], self.query_one(Grid), self.query_one("#notes", Static)
        self.query_one(".heading", Static).update(f"{name}. {recipe.title}")
        await panels.remove_children()
        panels.styles.height = 0
        if name not in self.figures:
            notes.update(f"{recipe.notice}\n\nComputing it from the model; this takes some seconds ...")
            await asyncio.sleep(0.2)  # a key that is held down passes by
            try:
                with Workers(1) as worker:
                    self.figures[name] = await asyncio.wrap_future(worker.submit(quick_figure, name))
            except InputError as error:
                notes.update(str(error))
                return
        figure = self.figures[name]
        command = f"At full precision: adaptsim figure {name}"
        notes.update("\n".join([figure.notice, "", *figure.notes, *figure.warnings, command]))
        self._arrange()
        for panel in figure.panels:
            await panels.mount(Picture(partial(self._draw, panel)))
            await asyncio.sleep(0.02)  # one at a time, so that keys are answered in between

    def _arrange(self) -> None:
        if figure := self.figures.get(self._name_shown):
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

    def _draw(self, panel: Chart | Network, width: int, height: int) -> Canvas:
        return draw_panel(panel, width, height, self._state.palette)
