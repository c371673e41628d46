"""The Lab: the live ensemble, its controls and its readouts."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, Horizontal, Vertical

from adaptsim.base.checks import InputError
from adaptsim.draw.canvas import Canvas
from adaptsim.lab.exact_values import Job, carry_out
from adaptsim.lab.lessons.lesson import VIEWS
from adaptsim.lab.live_run import Sample
from adaptsim.lab.pictures.readout import essential
from adaptsim.lab.pictures.traces import TRACES
from adaptsim.lab.pictures.views import Views
from adaptsim.lab.state import FRAME, LabState
from adaptsim.model.parameters import Model
from adaptsim.results.table import Table, table_of
from adaptsim.sweeps.workers import Workers
from adaptsim.tui.controls import OVERLAY_KEYS, Controls
from adaptsim.tui.lesson_panel import LESSON_KEYS, LessonBar, LessonPanel
from adaptsim.tui.picture import Picture
from adaptsim.tui.sliders import Slider
from adaptsim.tui.stage import Stage


class Lab(Vertical):
    """The page on which the walkers run."""

    BINDINGS = [
        Binding("space", "pause", "Pause"),
        Binding("plus,equals_sign", "raise", "s up", key_display="+"),
        Binding("minus", "raise(-1)", "s down", key_display="-"),
        Binding("v", "view(1)", "View"),
        Binding("x", "cursor", "Cursor"),
        Binding("V", "view(-1)", "Previous view", show=False),
        Binding("escape", "normal", show=False),
        Binding("r", "reset", "Reset the walkers", show=False),
        Binding("R", "defaults", "Reset everything to the defaults", show=False),
        Binding("full_stop", "step", "Step one frame", show=False),
        Binding("c", "couple", "Next coupling", show=False),
        Binding("w", "play", "Play or stop the changing stimulus", show=False),
        Binding("g", "overlay('ghost')", "Pin or unpin a ghost", show=False),
        Binding("right_square_bracket", "faster(1)", "Faster", show=False),
        Binding("left_square_bracket", "faster(-1)", "Slower", show=False),
        *(
            Binding(key, f"overlay('{name}')", f"Overlay: {name}", show=False)
            for name, (key, _) in OVERLAY_KEYS.items()
        ),
        *LESSON_KEYS,
    ]

    def __init__(self, state: LabState) -> None:
        super().__init__(id="lab", classes="page")
        self.state, self.views, self._step_once = state, Views(state), False
        self.curve_wanted = False  # by the page Cost
        self._frames = self._last_frame = 0
        self._solver, self._solving = Workers(1), False
        self._controls = Controls(state, lambda action: self.call_next(self.run_action, action))
        self.lesson_panel = LessonPanel(self._after_lesson_moved)
        self.stage = Stage(self.views.chosen, id="stage")
        self._readouts = [Picture(self._draw_readout, id=name) for name in ("readout", "lesson-readout")]
        # Wide screens stack the traces beside the histogram, and others put them below it.
        self._traces = {
            place: [Picture(partial(self.views.trace, view), name=view) for view in TRACES]
            for place in ("beside", "below")
        }

    def compose(self) -> ComposeResult:
        with Horizontal(id="workspace"):
            yield Vertical(self.lesson_panel, self._controls, id="side")
            yield Vertical(self.stage, self._readouts[1], id="main")
            yield Container(*self._traces["beside"], id="beside")
        yield self._readouts[0]
        yield Horizontal(*self._traces["below"], id="below")
        yield LessonBar(lambda action: self.call_next(self.app.run_action, action, self))

    def on_mount(self) -> None:
        self._clock = self.set_interval(FRAME, self._tick)

    def on_unmount(self) -> None:
        self._solver.terminate()

    def on_resize(self) -> None:
        self._fit_readouts()

    def enter(self) -> None:
        """Put the focus where the next key is wanted."""
        if self.has_class("-full"):
            self.stage.take_focus()
        elif not self.lesson_panel.take_focus():
            run = self.lesson_panel.run
            self._controls.focus_slider([*(run.step.solution if run else ()), "s"], or_else=self.lesson_panel)

    def touch(self) -> None:
        """Something was changed: show it in the next frame, also when paused."""
        self.set_class(self.state.view == "swim", "-swim")
        self._controls.sync()
        self._fit_readouts()
        self._wake()

    def attempt(self, act: Callable[..., Any], *arguments: Any) -> None:
        """Do something to the state, or say why not."""
        try:
            act(*arguments)
        except InputError as error:
            self.app.clear_notifications()
            self.notify(str(error), severity="warning", markup=False, timeout=3)
        self.touch()

    def maximise(self) -> None:
        self.toggle_class("-full")
        self.enter()
        self.touch()

    def data(self) -> Table:
        if self.state.view == "swim":
            cells = self.state.dish.ensemble
            columns = {
                "x": cells.place[0],
                "y": cells.place[1],
                "a": cells.a.mean(axis=0),
                "m": cells.m.mean(axis=0),
            }
            return table_of({name: values.tolist() for name, values in columns.items()})
        history = self.state.live.history
        return table_of({name: [getattr(sample, name) for sample in history] for name in Sample._fields})

    def _wake(self) -> None:
        """While paused, the clock runs only until every picture has had its turn."""
        self._last_frame = self._frames + len(TRACES)
        self._clock.resume()

    def _tick(self) -> None:
        state, live = self.state, self.state.live
        before = live.stimulus, state.paused
        state.advance(1 if self._step_once or not state.paused else 0)
        self._frames, self._step_once = self._frames + 1, False
        # The histogram moves in every frame. The slower pictures take turns, so that no frame is long.
        turn = self._frames % len(TRACES)
        if state.view != "traces" or turn % 2 == 0:
            self.stage.redraw()
        for traces in self._traces.values() if state.view != "swim" else ():
            traces[turn].redraw()
        if turn % 2:
            state.collect()
            self.lesson_panel.observe()
            for readout in self._readouts:
                readout.redraw()
        if before != (live.stimulus, state.paused):
            self.touch()
        if state.paused and self._frames >= self._last_frame:
            self._clock.pause()
        if turn % 2 and not self._solving and (jobs := self._missing()):
            self._solving = True
            self.run_worker(self._solve(jobs[0]))

    def _missing(self) -> list[Job]:
        if self.state.view == "swim":
            return []
        return self.state.exact.missing(curve=self.curve_wanted or self.state.view == "cost")

    async def _solve(self, job: Job) -> None:
        await asyncio.sleep(0.15)
        if job in self._missing():  # so the slider has come to rest
            try:
                result = await asyncio.wrap_future(self._solver.submit(carry_out, job))
            except InputError:
                result = None
            self.state.exact.keep(job, result)
        self._solving = False
        self._wake()

    def _readout_names(self) -> list[str]:
        if run := self.lesson_panel.run:
            return list(run.step.readout)
        if self.state.view == "swim":
            return ["gathering", "dissipation"]
        return list(
            dict.fromkeys(
                [*essential(self.state.live), "entropy_production", "mean_a", "mean_m", "heat_a", "heat_m"]
            )
        )

    def _fit_readouts(self) -> None:
        rows = max(len(essential(self.state.live)), 3 if self.app.size.height >= 32 else 0)
        rows = 3 if self.state.view == "swim" else rows + 2
        self._readouts[0].styles.height = 1 if self.has_class("-full") else rows
        self._readouts[1].styles.height = 1 + len(self._readout_names())

    def _draw_readout(self, width: int, height: int) -> Canvas:
        return self.views.readout(
            self._readout_names(), width, height, response_line=not self.lesson_panel.run and height > 1
        )

    def _after_lesson_moved(self) -> None:
        run = self.lesson_panel.run
        self.set_class(run is not None, "-lesson")
        self.set_class(bool(run and run.step.check and not run.done), "-task")
        self.remove_class("-full")
        self.query_one(LessonBar).show(run)
        self.touch()
        self.call_after_refresh(lambda: self.enter() if self.display else None)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return self.lesson_panel.wants(*parameters) if action == "lesson" else True

    def action_lesson(self, command: str, choice: int = 0) -> None:
        self.attempt(self.lesson_panel.obey, command, choice)

    def on_slider_moved(self, event: Slider.Moved) -> None:
        if event.name == "speed":
            self.state.speed = event.value
        else:
            self.attempt(self.state.change, {event.name: event.value})

    def on_click(self, event: events.Click) -> None:
        if event.chain == 2 and isinstance(event.widget, Picture):
            if event.widget is not self.stage and not self.has_class("-full"):
                self.state.view = event.widget.name or "numbers"
            self.maximise()

    def action_view(self, step: int) -> None:
        if self.state.view == "swim":
            self.notify("The dish has this one view. Press 1 for the views of resting receptors.")
            return
        left_out = ("swim",) if self.state.live.model.units == 2 else ("swim", "pair")
        views = [view for view in VIEWS.options if view not in left_out]
        at = views.index(self.state.view) if self.state.view in views else 0
        self.state.view = views[(at + step) % len(views)]
        self.touch()

    def action_cursor(self) -> None:
        if self.stage.has_focus and self.stage.cursor:
            self.stage.point_at(None)
            self.enter()
        else:
            self.stage.take_focus()
            self.stage.point_at((self.stage.size.width // 3, self.stage.size.height * 2 // 5))

    def action_normal(self) -> None:
        """Put the cursor away, and the panel back in its place."""
        self.stage.point_at(None)
        self.remove_class("-full")
        self.enter()
        self.touch()

    def action_pause(self) -> None:
        self.state.paused = not self.state.paused
        self.touch()

    def action_step(self) -> None:
        self.state.paused, self._step_once = True, True
        self.touch()

    def action_reset(self) -> None:
        if self.lesson_panel.run:
            self.action_lesson("start_over")
        else:
            self.attempt(self.state.reset)

    def action_defaults(self) -> None:
        if self.lesson_panel.run:
            self.action_lesson("start_over")
        else:
            self.state.overlays, self.state.settled_states = LabState.overlays, {}
            in_dish = self.state.view == "swim"
            self.state.restart(Model())
            self.attempt(self.state.show_dish, in_dish)

    def action_raise(self, power: int = 1) -> None:
        self.attempt(self.state.step_stimulus, power)

    def action_couple(self) -> None:
        self.query_one("#slider-coupling", Slider).action_nudge(1)

    def action_faster(self, direction: int) -> None:
        self.query_one("#slider-speed", Slider).action_nudge(3 * direction)

    def action_play(self) -> None:
        self.attempt(self.state.play)

    def action_overlay(self, name: str) -> None:
        state, model = self.state, self.state.live.model
        state.switch(**{"off" if name in state.overlays else "on": [name]})
        if name in ("current", "exact") and name in state.overlays and (model.omega_12 > 0 or model.T == 0):
            self.notify("This overlay comes from the exact solver, which needs uncoupled units and T > 0.")
        self.touch()
