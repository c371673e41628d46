"""The plot of gain against period, which gets a bar for each sine that has been played to its end.

The gain is the swing of the mean activity <a> over that of ln s, where s is the stimulus. Only the sines of
the present model and fold are shown, since any other would belong to another curve. Unless the bench, which
holds the lab's state, "is blind", the linear theory is drawn behind them.
"""

import numpy as np

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Chart, Series, Span
from adaptsim.draw.plot_parts.ruling import RuledChart
from adaptsim.exact.formulas.linear import transfer_function
from adaptsim.lab.bench import Bench
from adaptsim.lab.pictures import colours
from adaptsim.lab.traces.guides import rests_at_fixed_point
from adaptsim.lab.traces.stack import draw_panel, draw_stack
from adaptsim.model.parameters import Model

_HEADING = "gain = swing of <a> / swing of ln s"
_USUAL_PERIODS = (0.01, 500.0)  # beyond the slider's ends, so that the axis's name leaves a tick at 10
_ROOM_ROUND_A_PERIOD = 2  # a factor
_USUAL_TOP = 0.25  # the greatest gain of the paper's model
_HEADROOM = 1.2  # for the number on top of a bar
_POINTS_OF_THEORY = 80
_LEAST_ROWS_FOR_BOTH = 16
_SHARE_OF_THE_TRACES = 0.6  # of the height


def measured_gains(bench: Bench) -> dict[float, float]:
    """By period."""
    gains = {}
    for (model, sine), gain in bench.gains.items():
        if model == bench.live.model and sine.fold == bench.stimulus.fold:
            gains[sine.period] = gain.value
    return gains


def draw_gain(bench: Bench, width: int, height: int) -> Canvas:
    """Under the trace from which the next gain is being measured, or under those that a lesson chooses."""
    canvas = Canvas.blank(width, height)
    traces = ("a",) if bench.traces is None else bench.traces
    top = 0
    if traces and height >= _LEAST_ROWS_FOR_BOTH:
        top = round(_SHARE_OF_THE_TRACES * height)
        canvas.part(0, 0, width, top).paste(draw_stack(bench, traces, width, top))
    place = canvas.part(0, top, width, height - top)
    draw_panel(place, _gain_chart(bench), _HEADING, colours.ACTIVITY, bench.palette)
    return canvas


def _gain_chart(bench: Bench) -> Chart:
    gains = measured_gains(bench)
    shortest, longest = _USUAL_PERIODS
    for period in gains:
        shortest = min(shortest, period / _ROOM_ROUND_A_PERIOD)
        longest = max(longest, period * _ROOM_ROUND_A_PERIOD)
    series = [] if bench.is_blind else _theory(bench.live.model, (shortest, longest))
    series += [_bar(period, gain, _colour_of_bar(bench, period)) for period, gain in gains.items()]
    highest = max([_USUAL_TOP, *(max(each.y) for each in series)])
    y_span = bench.held_axes.get("gain", (0, _HEADROOM * highest))
    x_span = (shortest, longest)
    return RuledChart("", "period (log)", "gain", series, x_log=True, x_span=x_span, y_span=y_span)


def _colour_of_bar(bench: Bench, period: float) -> int:
    """Where the traces compare "now" with "before", their bars have their colours. The rest are grey."""
    ghost = bench.ghost
    if ghost is None or period == bench.stimulus.period:
        return colours.ACTIVITY
    if ghost.model == bench.live.model and ghost.stimulus and ghost.stimulus.period == period:
        return colours.GHOST
    return GREY


def _bar(period: float, gain: float, colour: int) -> Series:
    """Its first point is its top, which carries the number."""
    return Series("", [period, period], [gain, 0], "solid", colour, tags=(f"{gain:#.2g}",))


def _theory(model: Model, periods: Span) -> list[Series]:
    """One series, or none where the theory does not hold."""
    if not rests_at_fixed_point(model):
        return []
    period = np.geomspace(*periods, _POINTS_OF_THEORY)
    gain = np.abs(transfer_function(model, 2 * np.pi / period))
    return [Series("theory for small swings", period, gain, colour=colours.EXACT)]
