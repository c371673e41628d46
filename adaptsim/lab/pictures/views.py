"""Each way of looking at the lab, as a canvas of any size."""

import math
from collections.abc import Sequence
from dataclasses import replace

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.plot import Plot
from adaptsim.lab.pictures.cost_plane import cost_chart
from adaptsim.lab.pictures.dish import dish_readout, draw_dish
from adaptsim.lab.pictures.loop import draw_model
from adaptsim.lab.pictures.phase_picture import Layers, PhasePicture
from adaptsim.lab.pictures.readout import NAMES, Readout, status
from adaptsim.lab.pictures.traces import TRACES, trace_chart
from adaptsim.lab.state import LabState
from adaptsim.results.quantities import RESPONSES
from adaptsim.results.table import Table


class Views:
    """Draws the state of the lab."""

    def __init__(self, state: LabState) -> None:
        self._state, self._phase = state, PhasePicture()

    def chosen(self, width: int, height: int) -> Canvas:
        state = self._state
        if height < 2:
            return Canvas.blank(width, height)
        if state.view in TRACES:
            return self.trace(state.view, width, height, live=True)
        if state.view == "traces":
            return self._stacked_traces(width, height)
        if state.view == "swim":
            return draw_dish(state.dish, width, height, state.palette)
        if state.view == "model":
            return draw_model(state.live.ensemble, width, height, state.palette)
        if state.view == "numbers":
            return self.readout(self._every_number(), width, height)
        if state.view == "cost":
            return self.cost(width, height, {}, live=True)
        prediction = state.exact.prediction
        layers = Layers(
            state.palette, state.overlays, prediction.solution if prediction else None, state.ghost
        )
        return self._phase.draw(state.live, width, height, layers, like_only=state.view == "pair")

    def trace(self, view: str, width: int, height: int, live: bool = False, legend: bool = True) -> Canvas:
        state = self._state
        chart = trace_chart(
            state.live, view, state.ghost, None if "blind" in state.overlays else state.exact.course
        )
        if not legend:
            chart = replace(chart, series=[replace(each, label="") for each in chart.series])
        return Plot(chart, width, height, state.palette, margin=6 if width > 30 else 0, live=live).frame()

    def cost(self, width: int, height: int, sweeps: dict[str, Table], live: bool = False) -> Canvas:
        state = self._state
        curve = None if "blind" in state.overlays else state.exact.curve
        chart = cost_chart(
            state.live.model, state.exact.varied, curve, state.settled_states, sweeps, "log" in state.overlays
        )
        if curve is None and "blind" not in state.overlays and state.exact.missing(curve=True):
            chart = replace(chart, title="Solving the exact curve ...")
        return Plot(chart, width, height, state.palette, live=live).frame()

    def readout(self, names: Sequence[str], width: int, height: int, response_line: bool = False) -> Canvas:
        state, prediction, theory = self._state, self._state.exact.prediction, self._state.exact.values()
        if state.view == "swim":
            dish_readout(
                state.dish, list(names), state.paused, canvas := Canvas.blank(width, height), state.palette
            )
            return canvas
        headline = status(state.live, None if state.paused else state.speed)
        if state.paused or state.slow_motion < 1:
            headline = "PAUSED, " + headline if state.paused else "slow motion, not settled"
        if "blind" in state.overlays:
            theory = dict.fromkeys(theory, math.nan)
        name = prediction.label.replace("linear theory", "linear") if prediction else "solving..."
        if state.live.stimulus or (not prediction and state.exact.course):
            name = "exact"
        readout = Readout(state.live, headline, theory, name, state.ghost, state.palette)
        return readout.draw(names, width, height, response_line)

    def _every_number(self) -> list[str]:
        live = self._state.live
        measured = live.response.found if live.response else {}
        for_arrays = ("dissipation_per_unit", "correlation_a", "correlation_m")
        names = [name for name in NAMES if name not in (*RESPONSES, "gathering") or name in measured]
        return [name for name in names if live.model.units > 1 or name not in for_arrays]

    def _stacked_traces(self, width: int, height: int) -> Canvas:
        canvas, top = Canvas.blank(width, height), 0
        shares = {"s": 2, "a": 5, "m": 3} | ({"heat": 3} if height > 28 else {})
        for view, share in shares.items():
            rows = max(round(share * height / sum(shares.values())), 2)
            if (rows := height - top if view == list(shares)[-1] else min(rows, height - top)) > 1:
                canvas.part(0, top, width, rows).paste(
                    self.trace(view, width, rows, live=True, legend=view == "a")
                )
            top += rows
        return canvas
