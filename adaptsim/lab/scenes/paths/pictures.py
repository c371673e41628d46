"""The two pictures of a count of paths: the histogram of their entropy ds, and the fluctuation theorem.

A *count* (count.py) gathers paths until it has the planned number. Its first paths fix the axes, which leave
room for all the rest. So the bars grow while the axes stay still. *Before* is a count that has been pinned.
"""

import math
import textwrap
from dataclasses import replace

import numpy as np

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import Chart, Series, Span
from adaptsim.draw.lines import Path, draw_guides
from adaptsim.draw.plot import Plot
from adaptsim.draw.plot_parts.ruling import RuledChart
from adaptsim.experiments.fluctuations.histogram import EntropyHistogram
from adaptsim.experiments.fluctuations.statistics import ROUNDING
from adaptsim.lab.bench import Bench
from adaptsim.lab.ghost import Contrast, contrast_in
from adaptsim.lab.pictures import colours
from adaptsim.lab.scenes.paths.count import FIRST_PATHS, Count

_X_LABEL = "entropy of a path, ds"
_AROUND_ZERO = (-1.0, 1.0)  # the axis of paths that all give 0

# The histogram.
_LEFT = 7  # columns, for the labels of the upright axis
_MOST_BARS = 60
_THOUSAND = 1000  # paths are the unit of that axis, which keeps its labels short
_INSIDE_THE_BAR = 0.01  # of a column, whose height is read at its right edge: that must not be the bar's
_TAIL = 0.003  # of the first paths, on each side
_MARGIN = 0.1  # beyond those, as a share of the distance between them
_HEADROOM = 1.15  # over the height that the first paths forecast for the tallest bar
_FOOT = 0.05  # of its peak. There an outline ends, or it would cover the low bars of the tails.
_NOTICEABLE = 0.01  # a share of the paths that may not be off the axis without a word

# The theorem.
_POINTS = 12
_FURTHEST_DS = 5.5  # beyond it, even a complete count seldom has enough paths with -ds
_ROOM_FOR_SCATTER = 0.15  # above and below the line, as a share of its rise
_STANDARD_ERRORS = 10  # of a well filled point; the last points are far noisier
_TOO_FEW = "too few paths with ds < 0"
_ALL_ZERO = "In equilibrium ds = 0 on every path, so there is no ratio to draw, however many are counted."

_TEXT_WIDTH = 60


def draw_histogram(bench: Bench, count: Count, before: Count | None, width: int, height: int) -> Canvas:
    """One of the two counts must have paths."""
    counts = [each for each in (count, before) if each and each.paths]
    columns = max(width - _LEFT, 1)
    span, bar_width = _fitted_to(columns, _span_of(counts, bench.held_axes.get("ds")))
    total = counts[0].planned_paths / _THOUSAND
    series = _sides(count, span, bar_width) if count.paths else []
    outline = None
    if before and before.paths:
        x, density = _outline(before.entropy, span, bar_width)
        label = _contrast(count, before).before
        outline = Series(label, x, total * bar_width * density, "line", colours.GHOST)
        if bench.palette.blocks:  # dots would be lost among the bars
            outline = replace(outline, style="solid", marker="▄▄")
        series.insert(0, outline)
    tallest = max(_tallest_bar(each, span, bar_width) for each in counts)
    title = f"{_off_axis(count, span)}{_now(count, before)}"
    chart = RuledChart(
        title, _X_LABEL, "thousand paths per bar", series, x_span=span, y_span=(0, total * tallest)
    )
    plot = Plot(chart, width, height, bench.palette, margin=_LEFT, live=True)
    canvas = plot.frame()
    if outline:
        _draw_over_bars(plot, canvas, outline)
    return canvas


def _draw_over_bars(plot: Plot, canvas: Canvas, line: Series) -> None:
    """The plot has it behind them. In front, it keeps the colour of a bar behind it, so cuts no holes."""
    area = plot.area(canvas)
    path = Path(line, plot.x.fraction(line.x), plot.y.fraction(line.y))
    rows, columns = area.glyphs.shape
    if not (rows and columns):
        return
    layer = draw_guides([path], columns, rows, plot.palette)
    if plot.palette.blocks:
        has_bar_above = (layer.glyphs == "▄") & np.isin(area.glyphs, list("▆▇█"))
        has_bar_below = (layer.glyphs == "▀") & np.isin(area.glyphs, list("▂▃▄▅▆▇█"))
        is_on_a_bar = has_bar_above | has_bar_below
        area.paper[is_on_a_bar] = area.ink[is_on_a_bar]
    is_drawn = layer.glyphs != " "
    area.glyphs[is_drawn] = layer.glyphs[is_drawn]
    area.ink[is_drawn] = layer.ink[is_drawn]


def _fitted_to(columns: int, span: Span) -> tuple[Span, float]:
    """The span, moved a little so that each bar fills whole columns; and the width of a bar in ds."""
    column_width = (span[1] - span[0]) / columns
    low = column_width * (round(span[0] / column_width) - _INSIDE_THE_BAR)
    columns_per_bar = math.ceil(columns / _MOST_BARS)
    return (low, low + columns * column_width), columns_per_bar * column_width


def _span_of(counts: list[Count], held: Span | None) -> Span:
    """It takes in 0, and nearly all paths. Held limits give way if they would hide most of them."""
    firsts = [each.entropy[:FIRST_PATHS] for each in counts]
    if held and all(held[0] < np.median(each) < held[1] for each in firsts):
        return held
    tails = np.quantile(firsts, [_TAIL, 1 - _TAIL], axis=1)
    low = min(float(tails.min()), 0)
    high = max(float(tails.max()), 0)
    if high - low <= 2 * ROUNDING:
        return _AROUND_ZERO
    margin = _MARGIN * (high - low)
    return low - margin, high + margin


def _histogram(entropy: np.ndarray, span: Span, bar_width: float) -> EntropyHistogram:
    """Paths far off the axis are gathered just beyond its ends, or they would need countless bins."""
    beyond = 2 * bar_width
    return EntropyHistogram.of(entropy.clip(span[0] - beyond, span[1] + beyond), bar_width)


def _sides(count: Count, span: Span, bar_width: float) -> list[Series]:
    """The bars below 0 and those above it, each in its own colour."""
    sides = []
    for side in _histogram(count.entropy, span, bar_width).distribution_chart(span).series:
        label = "ds < 0: entropy falls" if side.x[0] < -bar_width / 2 else "ds > 0: it rises"
        if _is_all_zero(count):
            label = "ds = 0 on every path"
        sides.append(replace(side, label=label, y=count.paths / _THOUSAND * bar_width * np.asarray(side.y)))
    return sides


def _is_all_zero(count: Count) -> bool:
    return bool(np.abs(count.entropy).max() <= ROUNDING)


def _outline(entropy: np.ndarray, span: Span, bar_width: float) -> tuple[np.ndarray, np.ndarray]:
    """The middle of each bar and its probability density, from the foot of the histogram on both sides."""
    histogram = _histogram(entropy, span, bar_width)
    centres = histogram.centres
    x = np.concatenate([[centres[0] - bar_width], centres, [centres[-1] + bar_width]])
    density = np.pad(histogram.counts, 1) / (len(entropy) * bar_width)
    above_the_foot = np.flatnonzero(density > _FOOT * density.max())
    kept = slice(above_the_foot[0] - 1, above_the_foot[-1] + 2)
    return x[kept], density[kept]


def _tallest_bar(count: Count, span: Span, bar_width: float) -> float:
    """The share of the planned paths that it needs room for. That grows only if the forecast was too low."""
    forecast = _histogram(count.entropy[:FIRST_PATHS], span, bar_width).counts.max() / FIRST_PATHS
    reached = _histogram(count.entropy, span, bar_width).counts.max() / count.planned_paths
    return float(max(_HEADROOM * forecast, reached))


def _off_axis(count: Count, span: Span) -> str:
    outside = np.count_nonzero((count.entropy < span[0]) | (count.entropy > span[1]))
    if outside <= _NOTICEABLE * count.paths:
        return ""
    return f"{outside / count.paths:.0%} off the axis; "


def _now(count: Count, before: Count | None) -> str:
    if before and _settings(before) != _settings(count):
        return _contrast(count, before).now
    return f"duration = {count.given.duration:g}"


def _settings(count: Count) -> dict[str, object]:
    return {"duration": count.given.duration} | count.model.to_dict()


def _contrast(count: Count, before: Count) -> Contrast:
    names = ["duration", *(before.model.given() | count.model.given())]
    return contrast_in(names, _settings(before), _settings(count))


def draw_theorem(bench: Bench, count: Count, width: int, height: int) -> Canvas:
    """The count must have paths. Its points appear from the left, as rarer negative paths come in."""
    if _is_all_zero(count):
        return draw_sentence(_ALL_ZERO, width, height)
    first = count.entropy[:FIRST_PATHS]
    furthest = min(float(np.quantile(np.abs(first), 1 - _TAIL)), _FURTHEST_DS)
    title = _now(count, before=None)
    if furthest <= ROUNDING:
        furthest = _AROUND_ZERO[1]
    histogram = _histogram(count.entropy, (-furthest, furthest), furthest / _POINTS)
    entropy, log_ratio, errors = histogram.log_ratios()
    if len(entropy) == 0:
        title = _TOO_FEW
    ends = [0, furthest]
    line = Series("theorem: slope 1", ends, ends, "line", colours.EXACT)
    is_shown = entropy < furthest
    points = Series(
        _label_of_points(errors[is_shown]),
        entropy[is_shown],
        log_ratio[is_shown],
        "points",
        y_error=errors[is_shown],
    )
    # Near equilibrium the line hardly rises, and the scatter of a complete count decides the room.
    scatter = np.sqrt(2 * _POINTS / count.planned_paths)
    room = max(_ROOM_FOR_SCATTER * furthest, _STANDARD_ERRORS * scatter)
    series = [points] if bench.is_blind else [line, points]
    y_span = (-room, furthest + room)
    chart = Chart(title, _X_LABEL, "ln[p(ds) / p(-ds)]", series, x_span=(0, furthest), y_span=y_span)
    return Plot(chart, width, height, bench.palette, live=True).frame()


def _label_of_points(errors: np.ndarray) -> str:
    """With the range of their uncertainties, since most error bars are too short for the terminal to draw."""
    if len(errors) == 0:
        return "counted"
    return f"counted, +/- {errors.min():.1g} to {errors.max():.1g}"


def draw_sentence(sentence: str, width: int, height: int) -> Canvas:
    """In place of a picture."""
    canvas = Canvas.blank(width, height)
    lines = textwrap.wrap(sentence, max(min(width - 2, _TEXT_WIDTH), 1))
    top = max((height - len(lines)) // 2, 0)
    for row, line in enumerate(lines, start=top):
        canvas.write((width - len(line)) // 2, row, line)
    return canvas
