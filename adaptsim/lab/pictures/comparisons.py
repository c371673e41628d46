"""Pictures that set the present run beside the ghost, which is an earlier run that was pinned.

    dissipation      before ▇▇▇▇▇▇▇▇▇▇▇▇▇▇▇▇ 0.111
                     now    ▇▇▇▇▇▇▇▇ 0.0551

The bench holds the lab's state. The cloud and the traces draw their own ghosts.
"""

from collections.abc import Sequence
from dataclasses import replace

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Chart, Series
from adaptsim.draw.plot import Plot
from adaptsim.lab.bench import Bench
from adaptsim.lab.exact_values import NOISE_MARGIN
from adaptsim.lab.pictures import colours
from adaptsim.lab.pictures.cost_plane import cost_chart, draw_cost
from adaptsim.lab.pictures.readout import VALUE_COLUMN, label_of
from adaptsim.results.estimate import Estimate

ROWS_OF_BARS = 2  # for each quantity
_WORD_COLUMNS = len("before ")
_NUMBER_COLUMNS = len(" -1.23e-05")
_LONGEST_BAR = 60


def draw_bars(bench: Bench, names: Sequence[str], width: int, height: int) -> Canvas:
    """Both bars of a quantity begin at 0 and have one scale. A negative value is drawn by its size."""
    canvas = Canvas.blank(width, height)
    pinned = bench.ghost.estimates if bench.ghost else {}
    runs = {"before": pinned, "now": bench.live.estimates_with_response()}
    inks = {"before": bench.palette.ink(colours.GHOST), "now": bench.palette.ink(colours.ACTIVITY)}
    left = 1 + VALUE_COLUMN
    room = min(width - left - _WORD_COLUMNS - _NUMBER_COLUMNS, _LONGEST_BAR)
    for index, name in enumerate(names):
        top = ROWS_OF_BARS * index
        canvas.write(1, top, label_of(name), bench.palette.ink(GREY))
        estimates = {word: found[name] for word, found in runs.items() if name in found}
        largest = max((abs(each.value) for each in estimates.values()), default=0)
        for row, (word, estimate) in enumerate(estimates.items(), start=top):
            canvas.write(left, row, word.ljust(_WORD_COLUMNS) + _bar(estimate, largest, room), inks[word])
    return canvas


def _bar(estimate: Estimate, largest: float, room: int) -> str:
    """With its number. The `largest` value fills the room."""
    size = abs(estimate.value)
    if size <= NOISE_MARGIN * estimate.uncertainty:
        return "0, within the noise"
    return f"{'▇' * round(room * size / largest)} {estimate.value:#.3g}"


def draw_compared_costs(bench: Bench, width: int, height: int) -> Canvas:
    """The plane of cost and accuracy, with the axis that a lesson holds and the ghost's exact curve."""
    exact = bench.exact
    held = bench.held_axes.get("error")
    if not (held or bench.ghost):
        return draw_cost(bench, {}, width, height, live=True)
    curve = None if bench.is_blind else exact.curve
    log = "log" in bench.overlays
    chart = cost_chart(bench.live.model, exact.varied, curve, bench.settled_states, {}, log=log)
    if curve is not None:
        chart = _with_curve_of_ghost(chart, bench)
    elif not bench.is_blind and exact.missing(curve=True):
        chart = replace(chart, title="Solving the exact curve ...")
    if held and (held[0] > 0 or not log):  # a log axis cannot reach 0
        chart = replace(chart, y_span=held)
    return Plot(chart, width, height, bench.palette, live=True).frame()


def _with_curve_of_ghost(chart: Chart, bench: Bench) -> Chart:
    """The chart's first series is the present curve. Nothing is added if the ghost lay on that one."""
    ghost = bench.ghost
    if ghost is None or ghost.curve_job == bench.exact.curve_job():
        return chart
    curve = bench.exact.curve_from(ghost.curve_job)
    if curve is None:
        return chart
    contrast = ghost.contrast(bench.live, ignoring=bench.exact.varied)
    present, *points = chart.series
    present = replace(present, label=f"exact, {contrast.now}", tags=("now",))
    earlier = Series(contrast.before, curve[0], curve[1], colour=colours.GHOST, tags=("before",))
    return replace(chart, series=[earlier, present, *points])
