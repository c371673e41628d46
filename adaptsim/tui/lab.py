"""The Lab: the live ensemble, its controls and its readouts."""

import asyncio
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, Horizontal, Vertical
from textual.message import Message

from adaptsim.checks import InputError
from adaptsim.exact.prediction import Prediction, predict
from adaptsim.experiments.live_run import Sample
from adaptsim.files.table import Table, table_of
from adaptsim.model.parameters import PARAMETERS, changed
from adaptsim.render.canvas import Canvas
from adaptsim.render.ghost import Ghost
from adaptsim.render.phase_picture import PhasePicture
from adaptsim.render.plot import Plot
from adaptsim.render.readout import draw_readout, essential, status
from adaptsim.render.traces import TRACES, trace_chart
from adaptsim.sweeps.workers import Workers
from adaptsim.tui.controls import OVERLAY_KEYS, Controls
from adaptsim.tui.picture import Picture
from adaptsim.tui.sliders import Slider
from adaptsim.tui.state import FRAME, LabState


class Lab(Vertical):
    """The page on which the walkers run."""

    BINDINGS = [
        Binding("space", "pause", "Pause"),
        Binding("plus,equals_sign", "raise", "Raise s", key_display="+"),
        Binding("minus", "lower", "Lower s", key_display="-"),
        Binding("r", "reset", "Reset"),
        Binding("full_stop", "step", "Step one frame", show=False),
        Binding("c", "couple", "Next coupling", show=False),
        Binding("w", "play", "Play or stop the changing stimulus", show=False),
        Binding("g", "ghost", "Pin or unpin a ghost", show=False),
        Binding("right_square_bracket", "faster(1)", "Faster", show=False),
        Binding("left_square_bracket", "faster(-1)", "Slower", show=False),
        *(
            Binding(key, f"overlay('{name}')", f"Overlay: {name}", show=False)
            for name, (key, _) in OVERLAY_KEYS.items()
        ),
    ]

    class Observed(Message):
        """The ensemble has moved on, or something was changed."""

    def __init__(self, state: LabState) -> None:
        super().__init__(id="lab", classes="page")
        self.state, self._step_once = state, False
        self._frames = self._last_frame = 0
        self._phase_picture, self._solver = PhasePicture(), Workers(1)
        self._solving = False
        self._controls = Controls(state, lambda action: self.call_next(self.run_action, action))
        self._phase, self._readout = (
            Picture(self._draw_phase, id="phase"),
            Picture(self._draw_readout, id="readout"),
        )
        # Wide screens stack the traces beside the histogram, and others put them below it.
        self._traces = {
            place: [Picture(partial(self._draw_trace, name)) for name in TRACES]
            for place in ("beside", "below")
        }

    def compose(self) -> ComposeResult:
        with Horizontal(id="workspace"):
            yield self._controls
            yield self._phase
            yield Container(*self._traces["beside"], id="beside")
        yield self._readout
        yield Horizontal(*self._traces["below"], id="below")

    def on_mount(self) -> None:
        self._clock = self.set_interval(FRAME, self._tick)

    def on_unmount(self) -> None:
        self._solver.terminate()

    def on_resize(self) -> None:
        self._fit_readout()

    def enter(self) -> None:
        if not self.has_focus_within:
            self.query_one("#slider-s").focus()

    def touch(self) -> None:
        """Something was changed: show it in the next frame, also when paused."""
        self._controls.sync()
        self._fit_readout()
        self._wake()

    def data(self) -> Table:
        history = self.state.live.history
        return table_of({name: [getattr(sample, name) for sample in history] for name in Sample._fields})

    def _wake(self) -> None:
        """While paused, the clock runs only until every picture has had its turn."""
        self._last_frame = self._frames + len(TRACES)
        self._clock.resume()

    def _tick(self) -> None:
        state, live = self.state, self.state.live
        playing, running = live.stimulus, not state.paused or self._step_once
        live.advance(FRAME * state.speed * state.slow_motion if running else 0)
        self._frames, self._step_once = self._frames + 1, False
        if playing != live.stimulus:
            self._controls.sync()
        # The histogram moves in every frame. The slower pictures take turns, so that no frame is long.
        turn = self._frames % len(TRACES)
        self._phase.redraw()
        for traces in self._traces.values():
            traces[turn].redraw()
        if turn % 2:
            self._readout.redraw()
            state.collect()
            self.post_message(self.Observed())
        if state.paused and self._frames >= self._last_frame:
            self._clock.pause()
        if not state.prediction and not self._solving and not live.stimulus:
            self._solving = True
            self.run_worker(self._predict())

    async def _predict(self) -> None:
        while True:  # until the slider rests
            model = self.state.live.model
            await asyncio.sleep(0.2)
            if model == self.state.live.model:
                break
        try:
            prediction = await asyncio.wrap_future(self._solver.submit(predict, model))
        except InputError as error:
            prediction = Prediction("no theory", {}, str(error))
        self.state.predicted, self._solving = (model, prediction), False
        self._wake()

    def _fit_readout(self) -> None:
        rows = len(essential(self.state.live))
        self._readout.styles.height = 1 + (max(rows, 3) if self.app.size.height >= 32 else rows)

    def _draw_phase(self, width: int, height: int) -> Canvas:
        state = self.state
        solution = state.prediction.solution if state.prediction else None
        return self._phase_picture.draw(
            state.live, width, height, state.palette, state.overlays, solution, state.ghost
        )

    def _draw_trace(self, name: str, width: int, height: int) -> Canvas:
        chart = trace_chart(self.state.live, name, self.state.ghost)
        return Plot(chart, width, height, self.state.palette, margin=6 if width > 30 else 0).frame()

    def _draw_readout(self, width: int, height: int) -> Canvas:
        state = self.state
        headline = status(state.live, None if state.paused else state.speed)
        if state.slow_motion < 1 and not state.paused:
            headline += "   slow motion"
        return draw_readout(state.live, headline, state.prediction, state.ghost, width, height, state.palette)

    def change(self, changes: dict[str, Any]) -> None:
        """Change parameters. What only makes sense with a coupling brings one along."""
        model = self.state.live.model
        if (
            model.coupling == "none"
            and "coupling" not in changes
            and (changes.get("k") or "topology" in changes)
        ):
            changes = {"coupling": "methylation"} | changes
        if not isinstance(model.topology, str) and "units" in changes:
            changes = {"topology": "chain"} | changes
        if "T" in changes and 0 in (changes["T"], model.T):
            changes = {"T_m": None} | changes
        try:
            self.state.live.change(changed(model, changes))
        except InputError as error:
            self.notify(str(error), severity="warning", markup=False)
        self.touch()

    def show(self, names: Sequence[str]) -> None:
        """Switch these overlays on."""
        if "ghost" in names:
            self.state.ghost = Ghost.of(self.state.live)
        self.state.overlays |= OVERLAY_KEYS.keys() & names
        self.touch()

    def on_slider_moved(self, event: Slider.Moved) -> None:
        state = self.state
        if event.name in PARAMETERS:
            self.change({event.name: event.value})
        elif event.name == "speed":
            state.speed = event.value
        else:
            state.stimulus = replace(
                state.stimulus, **{"shape" if event.name == "stimulus" else event.name: event.value}
            )
            if state.live.stimulus:
                state.live.play(state.stimulus)
            self.touch()

    def action_pause(self) -> None:
        self.state.paused = not self.state.paused
        self.touch()

    def action_step(self) -> None:
        self.state.paused, self._step_once = True, True
        self.touch()

    def action_reset(self) -> None:
        self.state.live.reset()
        self.touch()

    def action_raise(self, power: int = 1) -> None:
        s = self.state.live.ensemble.model.s if self.state.live.stimulus else self.state.live.model.s
        s = (s or 0.1) * self.state.stimulus.fold**power
        self.change({"s": float(f"{min(max(s, 1e-12), 1e15):.4g}")})

    def action_lower(self) -> None:
        self.action_raise(-1)

    def action_couple(self) -> None:
        self.query_one("#slider-coupling", Slider).action_nudge(1)

    def action_faster(self, direction: int) -> None:
        self.query_one("#slider-speed", Slider).action_nudge(3 * direction)

    def action_play(self) -> None:
        if self.state.live.stimulus:
            self.state.live.stop()
        else:
            self.state.live.play(self.state.stimulus)
        self.touch()

    def action_ghost(self) -> None:
        self.state.ghost = None if self.state.ghost else Ghost.of(self.state.live)
        self.touch()

    def action_overlay(self, name: str) -> None:
        state = self.state
        state.overlays ^= {name}
        model = state.live.model
        if name in ("current", "exact") and name in state.overlays and (model.omega_12 > 0 or model.T == 0):
            self.notify("This overlay comes from the exact solver, which needs uncoupled units and T > 0.")
        self.touch()
