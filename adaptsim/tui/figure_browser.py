"""The page Figures: a list of them all, and the chosen one, drawn again and again as its points arrive.

A recipe says how a figure is made, and a panel is one of its charts. Worker processes compute the points,
which the `DataSource` orders and keeps. A draft is the figure as far as it is known. It comes with a future,
a handle on a result that is still to come, for each piece of pending work.

Textual, the framework of the screen, calls `compose` for the widgets, `on_mount` once they are in place, the
other `on_...` methods for their events, and the `action_...` methods for their keys. `_show` runs in the
main thread, and lets keys be answered at each `await`.
"""

import asyncio
import math
import time
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial

import numpy as np
from textual import work
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Grid, Horizontal, Vertical, VerticalScroll
from textual.message import Message
from textual.widgets import OptionList, Static
from textual.widgets.option_list import Option

from adaptsim.base.checks import InputError
from adaptsim.base.machine import cores
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Chart, Panel
from adaptsim.draw.panels import arrangement, draw_panel
from adaptsim.lab.state import LabState
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource, warm_up
from adaptsim.paper.figures.catalogue import RECIPES
from adaptsim.paper.figures.making import DEFAULT_SEED, draft_figure
from adaptsim.results.figure import Figure
from adaptsim.results.table import Table
from adaptsim.sweeps.workers import Workers
from adaptsim.tui.dialogs import Action
from adaptsim.tui.picture import Picture

_MOST_WORKERS_STARTED_EARLY = 4

_SOLVING = "(solving ...)"

# In seconds.
_STARTING_DELAY = 0.05  # a key that is held down passes by without starting every figure
_PAUSE_BETWEEN_PANELS = 0.01  # keys are answered meanwhile
_PAUSE_BETWEEN_LOOKS = 0.02  # at the pending work
_LEAST_PAUSE_BETWEEN_DRAFTS = 0.15

# The pause after a draft is at least this many times as long as the drawing, so most time goes to computing.
_WORK_OVER_DRAWING = 1.5

# What the panels leave free on the page.
_COLUMNS_BESIDE = 2  # for the scroll bar
_ROWS_FOR_TEXT = 10  # for the heading, the notice and the first of the notes
_ROWS_BESIDE_ENLARGED = 3  # for the heading, the status and an empty row


class FigureBrowser(Horizontal):
    """The page that lists the figures and draws the chosen one.

    Attributes:
        figure_name: that of the chosen one, such as "1a".
    """

    BINDINGS = [Binding("o", "open", "Open in Lab"), Binding("space", "read_on", "Read on")]

    @dataclass
    class Opened(Message):
        """A figure's model is wanted in the Lab."""

        model: Model

    def __init__(self, state: LabState) -> None:
        super().__init__(id="figures", classes="page")
        self.figure_name = next(iter(RECIPES))
        self._state = state
        self._figure: Figure | None = None  # the latest draft
        self._finished = False
        self._enlarged = 0  # the number of the panel that fills the page, from 1; 0 for none
        self._workers = Workers()
        self._source = DataSource(self._workers, quick=True, seed=DEFAULT_SEED)
        self._heading = Static(classes="heading", markup=False)
        self._notice = Static(markup=False)
        self._status = Static(markup=False)
        self._status.styles.height = 1  # whatever it says, so that the panels below stay put
        self._status.styles.text_style = "dim"
        self._grid = Grid(id="panels")
        self._notes = Static(id="notes", markup=False)

    def compose(self) -> ComposeResult:
        options = [Option(f"{name} {recipe.title}", id=name) for name, recipe in RECIPES.items()]
        with Vertical(classes="menu"):
            yield OptionList(*options, compact=True)
            yield Action("Open in Lab", self.action_open, variant="primary", id="open-figure")
        with VerticalScroll() as sheet:
            sheet.styles.scrollbar_gutter = "stable"  # the panels keep their width when the notes arrive
            yield self._heading
            yield self._notice
            yield self._status
            yield self._grid
            yield self._notes

    def on_mount(self) -> None:
        """Start some workers, so that they are ready by the time a figure is chosen."""
        for _ in range(min(cores(), _MOST_WORKERS_STARTED_EARLY)):
            self._workers.submit(warm_up)

    def on_unmount(self) -> None:
        self._workers.terminate()

    def enter(self) -> None:
        """Put the focus on the list, or on the figure if that fills the screen."""
        if self._enlarged:
            self.query_one(VerticalScroll).focus()
        else:
            self.query_one(OptionList).focus()

    def action_open(self) -> None:
        self.post_message(self.Opened(RECIPES[self.figure_name].model))

    def action_read_on(self) -> None:
        """Scroll down by a page, or from the end back to the top. The focus stays on the list."""
        sheet = self.query_one(VerticalScroll)
        if sheet.scroll_y < sheet.max_scroll_y:
            sheet.scroll_page_down(animate=False)
        else:
            sheet.scroll_home(animate=False)

    def data(self) -> Table | None:
        """None until the figure is finished."""
        return self._figure.table() if self._figure and self._finished else None

    # Following the work

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        self.figure_name = str(event.option_id)
        self._figure = None
        self._show(self.figure_name)

    @work(exclusive=True)  # it runs in the background, and cancels the call before
    async def _show(self, name: str) -> None:
        recipe = RECIPES[name]
        self._heading.update(f"{name}. {recipe.title}")
        self._notice.update(recipe.notice)
        self._status.update(_SOLVING)
        self._source.cancel()
        await self._grid.remove_children()
        self._notes.update(recipe.key)
        self.query_one(VerticalScroll).scroll_home(animate=False)
        await asyncio.sleep(_STARTING_DELAY)
        while True:
            began = time.monotonic()
            try:
                figure, pending = draft_figure(name, self._source)
            except InputError as error:
                self._notes.update(str(error))
                return
            await self._show_draft(name, figure, pending)
            if not pending:
                return
            drawing_time = time.monotonic() - began
            pause = max(_LEAST_PAUSE_BETWEEN_DRAFTS, _WORK_OVER_DRAWING * drawing_time)
            await _wait_for_news(pending, pause)

    async def _show_draft(self, name: str, figure: Figure, pending: list[Future]) -> None:
        self._figure = figure
        self._finished = not pending
        status = self._status_of(figure, pending)
        command = f"At full precision: adaptsim figure {name}"
        self._notes.update("\n".join([*figure.notes, *figure.warnings, command]))
        await self._draw_panels(figure)
        self._status.update(status)

    def _status_of(self, figure: Figure, pending: list[Future]) -> str:
        """What is still missing, or else where to find the rest of the figure."""
        if pending:
            return _SOLVING if self._source.solving else f"({len(pending)} more to simulate ...)"
        count = len(figure.panels)
        if count == 1:
            return "Its words are explained below: space scrolls."
        return f"{count} panels, then notes: space scrolls, f enlarges."

    # The panels

    async def _draw_panels(self, figure: Figure) -> None:
        """One at a time. The first draft makes a picture for each, and later drafts redraw those."""
        pictures = list(self.query(Picture))
        self._lay_out()
        for index in range(len(figure.panels)):
            if index < len(pictures):
                pictures[index].redraw()
            else:
                await self._grid.mount(Picture(partial(self._draw_panel, index)))
            await asyncio.sleep(_PAUSE_BETWEEN_PANELS)

    def _draw_panel(self, index: int, width: int, height: int) -> Canvas:
        if not self._figure or index >= len(self._figure.panels):  # a picture of the figure before
            return Canvas.blank(width, height)
        panel = self._figure.panels[index]
        if not self._finished and _is_bare(panel):  # it has nothing to show, or its axes would be made up
            canvas = Canvas.blank(width, height)
            canvas.write(0, 0, "This panel: not yet ...")
            return canvas
        return draw_panel(panel, width, height, self._state.palette, live=not self._finished)

    def on_resize(self) -> None:
        self.call_after_refresh(self._lay_out)

    def maximise(self) -> None:
        """Each panel in turn fills the page, and then all are back."""
        count = len(self.query(Picture))
        self._enlarged = self._enlarged + 1 if self._enlarged < count else 0
        self._lay_out()
        self.call_after_refresh(self._lay_out)  # once the list has come or gone
        self.enter()

    def _lay_out(self) -> None:
        if not self._figure:
            return
        room = self.query_one(VerticalScroll).size
        if self._enlarged:
            self._size_grid(across=1, down=1, height=room.height - _ROWS_BESIDE_ENLARGED)
        else:
            count = len(self._figure.panels)
            across, _, height = arrangement(count, room.width - _COLUMNS_BESIDE, room.height - _ROWS_FOR_TEXT)
            self._size_grid(across=across, down=math.ceil(count / across), height=height)
        self._notice.display = self._enlarged == 0
        self.set_class(self._enlarged > 0, "-full")
        for number, picture in enumerate(self.query(Picture), 1):
            picture.display = self._enlarged == 0 or self._enlarged == number

    def _size_grid(self, across: int, down: int, height: int) -> None:
        """For so many panels of this height, with an empty row between one and the next."""
        self._grid.styles.grid_size_columns = across
        self._grid.styles.grid_size_rows = down
        self._grid.styles.height = down * height + (down - 1)


async def _wait_for_news(pending: list[Future], pause: float) -> None:
    """Until all of the work is done, or the pause is over and some of it is."""
    end_of_pause = time.monotonic() + pause
    while True:
        done = [future.done() for future in pending]
        if all(done) or (any(done) and time.monotonic() >= end_of_pause):
            return
        await asyncio.sleep(_PAUSE_BETWEEN_LOOKS)


def _is_bare(panel: Panel) -> bool:
    """Whether a chart still lacks two points to span its axes. Grey lines are only guides."""
    if not isinstance(panel, Chart) or panel.density or panel.arrows:
        return False
    points = 0
    for series in panel.series:
        if series.colour != GREY:
            points += int(np.count_nonzero(np.isfinite(series.x) & np.isfinite(series.y)))
    return points < 2
