"""The page Lab: the scene in view with its controls and readouts, its keys, and the clock that drives it.

A key or a slider changes the `LabState`, and then calls `touch`. The pictures follow at the next tick.

A scene is one experiment, and its walkers are the simulated copies of the receptor. The stage is the large
picture, a readout is a table of numbers, and a trace is a plot against time. Overlays are switches for what
is drawn, such as the ghost, an earlier run that was pinned for comparison. s is the stimulus.

Textual, the framework of the screen, calls `compose` for the widgets, `on_mount` once they are in place,
`on_...` for other events, and `action_view(1)` for the Binding whose action is "view(1)". All of this runs in
the main thread, and so does the simulation. Only the exact solver works in another process.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeVarTuple

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, Horizontal, Vertical
from textual.widgets import Static

from adaptsim.base.checks import InputError
from adaptsim.draw.canvas import Canvas
from adaptsim.exact.limits import solvable_unit_by_unit
from adaptsim.lab.background import BackgroundSolver
from adaptsim.lab.exact_values import Job
from adaptsim.lab.pacing import FRAME
from adaptsim.lab.pictures.comparisons import ROWS_OF_BARS
from adaptsim.lab.pictures.views import Views
from adaptsim.lab.state import LabState
from adaptsim.lab.traces.kinds import TRACES
from adaptsim.results.table import Table
from adaptsim.tui.controls import OVERLAY_KEYS, Controls
from adaptsim.tui.lessons.bar import LessonBar
from adaptsim.tui.lessons.desk import Desk
from adaptsim.tui.lessons.panel import LESSON_KEYS, LessonPanel
from adaptsim.tui.picture import Picture
from adaptsim.tui.sliders import Slider
from adaptsim.tui.stage import Stage

TALL_SCREEN = 32  # rows
_NOTCHES_PER_KEY = 3  # of the slider speed, for [ and ]: about a factor of two
_NEEDS_THE_SOLVER = "This overlay comes from the exact solver, which needs uncoupled units and T > 0."

Arguments = TypeVarTuple("Arguments")


class Lab(Vertical):
    """The page on which the walkers run.

    Its classes tell the stylesheet what to show: "-full" while the stage fills the screen, "-bare" for
    a scene without traces and overlays, "-lesson" in a lesson, and "-task" while that waits for the student.
    """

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
            Binding(overlay.key, f"overlay('{name}')", f"Overlay: {name}", show=False)
            for name, overlay in OVERLAY_KEYS.items()
        ),
        *LESSON_KEYS,
    ]

    def __init__(self, state: LabState, desk: Desk) -> None:
        super().__init__(id="lab", classes="page")
        self.state = state
        self.views = Views(state)
        self.curve_wanted = False  # whether the page Cost is open, and needs its exact curve
        self._solver = BackgroundSolver(state.exact, self._missing_jobs)
        self._frame = 0
        self._awake_until = 0  # the frame at which the clock may stop, if the lab is paused
        self._step_once = False

        self.lesson_panel = LessonPanel(desk, self._after_lesson_moved)
        self.stage = Stage(self.views.chosen, id="stage")
        self._controls = Controls(state, self._run_own_action)
        # The stylesheet shows one of the two readouts, and one of the two sets of traces.
        self._readout = Picture(self._draw_readout, id="readout")
        self._lesson_readout = Picture(self._draw_readout, id="lesson-readout")
        self._changes = Static(markup=False, id="changes")
        self._bars = Picture(self._draw_bars, id="bars")
        self._traces_beside = self._new_traces()
        self._traces_below = self._new_traces()

    def _new_traces(self) -> list[Picture]:
        return [Picture(partial(self.views.trace, view), name=view) for view in TRACES]

    def compose(self) -> ComposeResult:
        with Horizontal(id="workspace"):
            yield Vertical(self.lesson_panel, self._controls, id="side")
            yield Vertical(self._changes, self.stage, self._bars, self._lesson_readout, id="main")
            yield Container(*self._traces_beside, id="beside")
        yield self._readout
        yield Horizontal(*self._traces_below, id="below")
        yield LessonBar(self._run_any_action)

    def _run_own_action(self, action: str) -> None:
        """Call an `action_...` method of this page, by name, once the present event has been handled."""
        self.call_next(self.run_action, action)

    def _run_any_action(self, action: str) -> None:
        """The same, but "app." before the name calls an action of the application."""
        self.call_next(self.app.run_action, action, self)

    # What the application and the other pages ask of it.

    def enter(self) -> None:
        """Put the focus where the next key is wanted."""
        if self.has_class("-full"):
            self.stage.take_focus()
        elif not self.lesson_panel.take_focus():
            run = self.lesson_panel.run
            to_be_changed = list(run.step.solution) if run else []
            self._controls.focus_slider([*to_be_changed, "s"], or_else=self.lesson_panel)

    def touch(self) -> None:
        """Something was changed: show it in the next frame, also when paused."""
        self.set_class(not self.state.scene.has_traces_and_overlays, "-bare")
        self._controls.sync()
        self._fit_readouts()
        self._say_what_has_changed()
        self._wake()

    def attempt(self, act: Callable[[*Arguments], None], *arguments: *Arguments) -> None:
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
        return self.state.scene.data()

    # The clock.

    def on_mount(self) -> None:
        self._clock = self.set_interval(FRAME, self._tick)

    def on_unmount(self) -> None:
        self._solver.terminate()

    def _wake(self) -> None:
        """While paused, the clock runs only until every picture has had its turn."""
        self._awake_until = self._frame + len(TRACES)
        self._clock.resume()

    def _tick(self) -> None:
        """One frame. The slower jobs take turns, so that no frame is long."""
        state = self.state
        before = (state.live.stimulus, state.paused)
        frames = 1 if self._step_once or not state.paused else 0
        state.advance(frames)
        self._step_once = False
        self._frame += 1

        is_turn_of_numbers = self._frame % 2 == 1
        if state.view not in ("traces", "gain") or not is_turn_of_numbers:  # stacked traces are slow too
            self.stage.redraw()
        if state.scene.has_traces_and_overlays:
            turn = self._frame % len(TRACES)
            self._traces_beside[turn].redraw()
            self._traces_below[turn].redraw()
        if is_turn_of_numbers:
            self._update_numbers()

        if (state.live.stimulus, state.paused) != before:  # the labels of the buttons are out of date
            self.touch()
        if state.paused and self._frame >= self._awake_until:
            self._clock.pause()

    def _update_numbers(self) -> None:
        """In every other frame: keep a settled state, judge the lesson, and give the solver its next job."""
        self.state.collect()
        self.lesson_panel.observe()
        self._readout.redraw()
        self._lesson_readout.redraw()
        self._bars.redraw()
        job = self._solver.take_job()
        if job:
            self.run_worker(self._solve(job))

    def _missing_jobs(self) -> list[Job]:
        return self.state.scene.missing_jobs(curve_wanted=self.curve_wanted)

    async def _solve(self, job: Job) -> None:
        await self._solver.solve(job)
        self._wake()

    # The readouts.

    def on_resize(self) -> None:
        self._fit_readouts()

    def _readout_names(self) -> list[str]:
        run = self.lesson_panel.run
        return list(run.step.readout) if run else self.state.scene.readout_names()

    def _fit_readouts(self) -> None:
        rows = self.state.scene.readout_height(tall_screen=self.app.size.height >= TALL_SCREEN)
        self._readout.styles.height = 1 if self.has_class("-full") else rows
        self._lesson_readout.styles.height = 1 + len(self._readout_names())
        self._bars.styles.height = ROWS_OF_BARS * len(self._names_of_bars())

    def _draw_readout(self, width: int, height: int) -> Canvas:
        response_line = not self.lesson_panel.run and height > 1
        return self.views.readout(self._readout_names(), width, height, response_line=response_line)

    # Lessons.

    def _names_of_bars(self) -> tuple[str, ...]:
        run = self.lesson_panel.run
        return run.step.bars if run else ()

    def _draw_bars(self, width: int, height: int) -> Canvas:
        return self.views.bars(self._names_of_bars(), width, height)

    def _say_what_has_changed(self) -> None:
        run = self.lesson_panel.run
        changes = run.changes if run else []
        text = f"Changed: {'; '.join(changes)}" if changes else ""
        if text != self._changes.content:
            self._changes.update(text)

    def _after_lesson_moved(self) -> None:
        run = self.lesson_panel.run
        is_task_open = run is not None and run.at_open_task
        self.set_class(run is not None, "-lesson")
        self.set_class(is_task_open, "-task")
        self.remove_class("-full")
        self.query_one(LessonBar).show(run)
        self.touch()
        self.call_after_refresh(self._enter_if_shown)

    def _enter_if_shown(self) -> None:
        if self.display:
            self.enter()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Textual asks this before it runs an action. If it is False, the key keeps its other meaning."""
        return self.lesson_panel.wants(*parameters) if action == "lesson" else True

    def action_lesson(self, command: str, choice: int = 0) -> None:
        self.attempt(self.lesson_panel.obey, command, choice)

    # The mouse and the keys.

    def on_slider_moved(self, event: Slider.Moved) -> None:
        if event.name == "speed":
            self.state.speed = event.value
        else:
            self.attempt(self.state.change, {event.name: event.value})

    def on_click(self, event: events.Click) -> None:
        """A double click lets a picture fill the screen."""
        if event.chain != 2 or not isinstance(event.widget, Picture):
            return
        view = event.widget.name or "numbers"  # a trace has the name of its view, and a readout has none
        is_small_panel = event.widget is not self.stage and not self.has_class("-full")
        if is_small_panel and view in self.state.scene.views:
            self.state.view = view
        self.maximise()

    def action_view(self, step: int) -> None:
        if self.state.scene.why_one_view:
            self.notify(self.state.scene.why_one_view)
        else:
            self.attempt(self.state.next_view, step)

    def action_cursor(self) -> None:
        if self.stage.has_focus and self.stage.cursor:
            self.stage.point_at(None)
            self.enter()
        else:
            self.stage.show_cursor()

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
        self.state.paused = True
        self._step_once = True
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
            self.attempt(self.state.reset_everything)

    def action_raise(self, power: int = 1) -> None:
        """Multiply s by the chosen factor (power 1), or divide it (power -1)."""
        self.attempt(self.state.step_stimulus, power)

    def action_couple(self) -> None:
        """Move the slider of the coupling on by one notch."""
        self.query_one("#slider-coupling", Slider).action_nudge(1)

    def action_faster(self, direction: int) -> None:
        self.query_one("#slider-speed", Slider).action_nudge(direction * _NOTCHES_PER_KEY)

    def action_play(self) -> None:
        self.attempt(self.state.play)

    def action_overlay(self, name: str) -> None:
        state = self.state
        if name in state.overlays:
            state.switch(off=[name])
        else:
            state.switch(on=[name])
            if name in ("current", "exact") and not solvable_unit_by_unit(state.live.model):
                self.notify(_NEEDS_THE_SOLVER)
        self.touch()
