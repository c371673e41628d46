"""What is drawn over a histogram of the walkers: nullclines, exact contours, the ghost, a trail.

A walker is one simulated copy of the model. Each of its receptors ("units") has an activity a, between walls
at 0 and 1, and a methylation m, between walls at 0 and m0. The user can switch on five overlays:

nullclines: the lines on which a or m feels no force. They cross at the fixed point, m = m_star and a = a0.
exact: two contours of the steady distribution that the solver finds. The switch "blind" hides them.
current: arrows for the solver's flow of probability, which show how the walkers circulate on average.
trail: the recent path of one walker.
ghost: the outline of an earlier cloud of walkers, which was pinned for comparison. It is labelled "before".
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, STRONGEST, Arrows, Chart, Series, Span
from adaptsim.draw.lines import Path, draw_guides
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot import Plot
from adaptsim.draw.plot_parts.legend import Legend
from adaptsim.exact.formulas.closed_forms import is_stable, m_star
from adaptsim.exact.overlays import contour, current_arrows, guides
from adaptsim.exact.steady.solution import Solution, exact_density
from adaptsim.lab.bench import Bench
from adaptsim.lab.ghost import Ghost
from adaptsim.lab.history import Footprint
from adaptsim.lab.pictures import colours
from adaptsim.model.parameters import Model
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.histogram import coordinate

# The shares of the exact distribution that its two contours enclose.
_OUTER_CONTOUR = 0.9
_INNER_CONTOUR = 0.4

_NARROWEST = 0.001  # width that three decimals can show

# Sizes on the screen, in characters.
_COLUMNS_PER_ARROW = 4
_ROWS_OF_AXES = 3  # the rows that the axes take, which get no arrows
_TALL_PLANE = 24  # a plane with more rows has an arrow only in every other row
_ROWS_FOR_WORDS = 9  # in a lower plane, the axes are labelled with symbols alone
_ROWS_FOR_CAPTION = 12
_COLUMNS_FOR_WIDTHS = 72  # in fewer, the legend leaves out the ghost's widths
_LEGEND_SHARE = 7  # a legend that would take more than one row in this many is put briefly
_SMALL_OUTLINE = 6  # columns; a bold line round so little would fill it

# A trail is smoothed over a few frames, or it would be a scribble. Its head is left where the walker is.
_SMOOTHED_FRAMES = 3
_SMOOTHING_AT_THE_HEAD = 0.01  # frames: as good as none, but 0 would divide by zero


class _Words(NamedTuple):
    """What the legend says of a mark."""

    brief: str
    full: str


# The marks of a backdrop's chart carry these keys as their labels.
_WORDS = {
    "nullcline a = G": _Words("no force on a", "nullcline: no force on a"),
    "setpoint a0": _Words("setpoint", "setpoint of a"),
    "nullcline of m": _Words("no force on m", "no force on m"),
    "attracts": _Words("fixed point", "fixed point: it attracts"),
    "repels": _Words("fixed point: repels", "fixed point: it repels"),
    "exact": _Words("exact outline", f"exact: {_OUTER_CONTOUR:.0%} and {_INNER_CONTOUR:.0%} lie inside"),
    "trail": _Words("a walker's path", "the path of one walker, smoothed"),
    "head": _Words("the walker", "that walker now"),
    "ghost": _Words("the cloud before", "before: edge of the cloud"),
    "current": _Words("mean flow", "current: the mean flow of walkers"),
}
_VARIABLES = {"a": "activity", "m": "methylation"}
_HEAD = 0  # the colour, and so the marker, of the head of a trail
_TRAIL = Series("trail", [], [], "solid", colours.MARKED, marker="▄▄▄")  # dots would be lost in the cloud
_TRAIL_WITHOUT_BLOCKS = Series("trail", [], [], "line", colours.MARKED)


class Plane(NamedTuple):
    """Two coordinates: "a" or "m" of all units, or of one, such as "a1"."""

    x: str
    y: str

    @property
    def compares_units(self) -> bool:
        """Whether both axes show the same variable, of two units, as a1 against a2 does."""
        return variable_of(self.x) == variable_of(self.y)


@dataclass(frozen=True)
class Layers:
    """What is to be drawn over the histogram, and in which colours.

    `overlays` names the switches that are on. `solution` is the solver's steady state, if it has one.
    `held_axes` has the limits that a lesson has fixed, such as those of "a".
    """

    palette: Palette
    overlays: frozenset[str]
    solution: Solution | None
    ghost: Ghost | None
    held_axes: dict[str, Span] = field(default_factory=dict)

    @classmethod
    def of(cls, bench: Bench) -> "Layers":
        """As the lab has them now. The bench holds what all of its pictures share."""
        prediction = bench.exact.prediction
        solution = prediction.solution if prediction else None
        return cls(bench.palette, bench.overlays, solution, bench.ghost, bench.held_axes)


@dataclass(frozen=True)
class Backdrop:
    """All that decides how a plane looks without its walkers. While it stays equal, so does the chart."""

    model: Model
    plane: Plane
    x_span: Span
    y_span: Span
    columns: int
    rows: int
    layers: Layers

    @property
    def has_caption(self) -> bool:
        """Whether the x axis is named in a row of its own, where the name hides no ticks."""
        return self.rows >= _ROWS_FOR_CAPTION

    def chart(self) -> Chart:
        """Its labels are keys of _WORDS. `unlabelled` removes them, and `legend_of` puts them into words."""
        series = []
        arrows = None
        if not self.plane.compares_units:
            series += self._nullclines() + self._contours()
            arrows = self._current()
        if "trail" in self.layers.overlays:  # only for the legend: the trail itself moves
            series.append(_trail_for(self.layers.palette))
            series.append(Series("head", [], [], "points", _HEAD))
        series += self._ghost()
        x_label = self.plane.x if self.has_caption else self._axis_label(self.plane.x)
        return Chart(
            "",
            x_label,
            self._axis_label(self.plane.y),
            series,
            x_span=self.x_span,
            y_span=self.y_span,
            arrows=arrows,
            walls=(walls_of(self.plane.x, self.model), walls_of(self.plane.y, self.model)),
            square=self.plane.compares_units,
        )

    def _axis_label(self, name: str) -> str:
        if self.model.units == 2 and self.rows < _ROWS_FOR_WORDS:
            return name
        return in_words(name)

    def _nullclines(self) -> list[Series]:
        if "nullclines" not in self.layers.overlays:
            return []
        series = [_for_a_density(line) for line in guides(self.model, self.x_span)]
        low, high = self.x_span
        fixed_m = m_star(self.model)
        if low <= fixed_m <= high:
            point = Series("attracts", [fixed_m], [self.model.a0], "points", colours.MARKED)
            if not is_stable(self.model):
                point = replace(point, label="repels", marker="△")
            series.append(point)
        return series

    def _contours(self) -> list[Series]:
        overlays = self.layers.overlays
        if not self.layers.solution or "exact" not in overlays or "blind" in overlays:
            return []
        density = exact_density(self.layers.solution)
        outer = contour(density, _OUTER_CONTOUR, "exact", colours.EXACT)
        inner = contour(density, _INNER_CONTOUR, "", colours.EXACT)
        return outer + inner

    def _current(self) -> Arrows | None:
        if not self.layers.solution or "current" not in self.layers.overlays:
            return None
        across = max(self.columns // _COLUMNS_PER_ARROW, 2)
        up = max(self.rows - _ROWS_OF_AXES, 2)
        if self.rows > _TALL_PLANE:
            up //= 2
        return current_arrows(self.layers.solution, self.x_span, self.y_span, across, up)

    def _ghost(self) -> list[Series]:
        ghost = self.layers.ghost
        if not ghost:
            return []
        if self.plane.compares_units and len(ghost.a) == 1:  # it had no second unit to compare with
            return []
        x, y = ghost.outline(self.plane.x, self.plane.y)
        left, right = self.x_span
        if np.ptp(x) / (right - left) * self.columns > _SMALL_OUTLINE:
            return [Series("ghost", x, y, "bold", colours.GHOST)]
        rightmost = np.argmax(x)
        tag = Series("", [x[rightmost]], [y[rightmost]], colour=colours.GHOST, tags=("before",))
        return [Series("ghost", x, y, colour=colours.GHOST), tag]


def _for_a_density(line: Series) -> Series:
    return replace(line, colour=STRONGEST) if line.colour == GREY else line


def unlabelled(chart: Chart) -> Chart:
    """Without a legend of its own, since all the planes of a picture share one."""
    series = [replace(each, label="") for each in chart.series]
    arrows = replace(chart.arrows, label="") if chart.arrows else None
    return replace(chart, series=series, arrows=arrows)


def legend_of(chart: Chart, layers: Layers, width: int, height: int) -> Legend:
    """For the chart of a `Backdrop`, in a picture of this size: in full if there is room, or else briefly."""
    brief = {key: words.brief for key, words in _WORDS.items()}
    full = {key: words.full for key, words in _WORDS.items()}
    if layers.ghost and width >= _COLUMNS_FOR_WIDTHS:
        found = layers.ghost.estimates
        full["ghost"] += f", width in a {width_text(found['width_a'])}, in m {width_text(found['width_m'])}"
    legend = Legend(_worded(chart, full), width, layers.palette)
    if legend.rows <= height // _LEGEND_SHARE:
        return legend
    return Legend(_worded(chart, brief), width, layers.palette)


def _worded(chart: Chart, words: dict[str, str]) -> Chart:
    series = [replace(each, label=words[each.label]) for each in chart.series if each.label]
    arrows = replace(chart.arrows, label=words["current"]) if chart.arrows else None
    return replace(chart, series=series, arrows=arrows)


def variable_of(name: str) -> str:
    """The variable that a coordinate shows: "a" for "a1", and "m" for "m2"."""
    return name[0]


def in_words(name: str) -> str:
    """Such as "activity a1"."""
    return f"{_VARIABLES[variable_of(name)]} {name}"


def walls_of(name: str, model: Model) -> Span:
    """The whole range of a coordinate."""
    return (0, 1) if variable_of(name) == "a" else (0, model.m0)


def width_text(width: Estimate) -> str:
    """A width is the standard deviation over the walkers."""
    return f"{width.value:.3f}" if width.value >= _NARROWEST else f"<{_NARROWEST}"


def _trail_for(palette: Palette) -> Series:
    return _TRAIL if palette.blocks else _TRAIL_WITHOUT_BLOCKS


def draw_trail(picture: Canvas, plot: Plot, plane: Plane, trail: Sequence[Footprint]) -> None:
    """The way that one walker came, and a head where it is now. `picture` is a frame of `plot`."""
    raw_x = [_position(plane.x, footprint) for footprint in trail]
    raw_y = [_position(plane.y, footprint) for footprint in trail]
    raw = np.array([raw_x, raw_y])  # shape (2, points)
    x, y = raw @ _smoothing(len(trail)).T  # each point becomes a weighted mean of its neighbours in time
    path = Path(_trail_for(plot.palette), plot.x.fraction(x), plot.y.fraction(y))
    layer = draw_guides([path], plot.columns, plot.rows, plot.palette)  # the quick way to draw a line
    column, row = plot.cell(x[-1], y[-1])
    layer.write(column, row, plot.palette.marker(_HEAD), plot.palette.ink(_HEAD))
    area = plot.area(picture)
    if layer.glyphs.shape == area.glyphs.shape:  # else the picture is too small for anything
        area.lay_in_own_colours(layer)
        is_solid = np.isin(layer.glyphs, list("▀▄█"))  # unlike dots, these need no darker ink to be seen
        area.ink[is_solid] = layer.ink[is_solid]


def _position(name: str, footprint: Footprint) -> float:
    """The walker's value of a coordinate. Where that pools several units, the first of them is followed."""
    values = coordinate(name, footprint.a, footprint.m).ravel()
    return float(values[0])


def _smoothing(points: int) -> np.ndarray:
    """Row i holds the weights of all the points, oldest first, in the smoothed point i.

    The weights are a bell curve round point i, and add up to 1. The bell narrows towards the newest point.
    """
    age = np.arange(points)[::-1, None]  # in frames, with 0 for the newest; shape (points, 1)
    reach = np.minimum(age + _SMOOTHING_AT_THE_HEAD, _SMOOTHED_FRAMES)  # the width of each point's bell
    frames_apart = age - age.T  # [i, j] is the age of point i less that of point j
    weights = np.exp(-((frames_apart / reach) ** 2))
    return weights / weights.sum(axis=1, keepdims=True)
