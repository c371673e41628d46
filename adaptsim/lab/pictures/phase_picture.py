"""The lab's histograms of a running ensemble, with their overlays."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from adaptsim.draw import heatmap
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Chart, Series, Span
from adaptsim.draw.lines import draw_guides
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot import Plot
from adaptsim.exact.formulas.closed_forms import m_star
from adaptsim.exact.overlays import contour, current_arrows, guides
from adaptsim.exact.steady.solution import Solution, exact_density
from adaptsim.lab.ghost import Ghost
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures.array_map import draw_map
from adaptsim.model.parameters import Model
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.histogram import PAIR_PLANES, coordinate, covering_span

Plane = tuple[str, str]
_KEY_COLUMNS = 5


@dataclass(frozen=True)
class Layers:
    """What is drawn over the histogram, and in which colours."""

    palette: Palette
    overlays: frozenset[str]
    solution: Solution | None
    ghost: Ghost | None


class PhasePicture:
    """The histogram of one unit, the planes of a pair, or an array's pooled histogram beside its map."""

    def __init__(self) -> None:
        self._plots: dict[Plane, tuple[Any, Plot]] = {}
        self._zoom: dict[str, Span] = {}

    def draw(self, live: LiveRun, width: int, height: int, layers: Layers, like_only: bool = False) -> Canvas:
        """`like_only` leaves a pair with the two planes that compare its units."""
        canvas, ensemble = Canvas.blank(width, height), live.ensemble
        units, peaks = ensemble.model.units, []
        map_width = min(2 * width // 5, 2 * height) + 1 if units > 2 else 0
        room = max(width - map_width - _KEY_COLUMNS, 4)
        for plane, place in _places(canvas.part(0, 0, room, height), units, like_only).items():
            peaks.append(self._draw_plane(place, live, plane, layers))
        key = canvas.part(room + 1, 1, _KEY_COLUMNS - 1, min(height - 4, 12))
        heatmap.upright_key(key, *(("few", "many") if units == 2 else ("1", str(peaks[0]))), layers.palette)
        canvas.write(room, 0, "count", layers.palette.ink(GREY))
        if units > 2:
            draw_map(canvas.part(width - map_width + 1, 0, map_width - 1, height), ensemble, layers.palette)
        elif room > 42:
            widths = f" width of a {ensemble.a.std():#.3g}, of m {ensemble.m.std():#.3g} "
            where = (0, 0) if units == 2 else (room - len(widths) - 2, _margins(layers, height)[0])
            canvas.write(*where, widths)
        return canvas

    def _draw_plane(self, place: Canvas, live: LiveRun, plane: Plane, layers: Layers) -> int:
        """Returns the count in the fullest pixel."""
        ensemble, (rows, columns) = live.ensemble, place.glyphs.shape
        top, right = _margins(layers, rows)
        spans = self._span(ensemble, plane[0][0], layers), self._span(ensemble, plane[1][0], layers)
        key = ensemble.model, spans, rows, columns, layers
        if plane not in self._plots or self._plots[plane][0] != key:
            chart = _phase_chart(ensemble.model, plane, spans, (columns, rows), layers)
            self._plots[plane] = (
                key,
                Plot(chart, max(columns - right, 2), max(rows - top, 1), layers.palette, live=True),
            )
        plot = self._plots[plane][1]
        counts = ensemble.histogram(*plane, (min(plot.columns, 2000), min(2 * plot.rows, 2000)), spans).counts
        picture = plot.frame(counts)
        if "trail" in layers.overlays and live.trail:
            _draw_trail(
                plot, plot.area(picture), [[coordinate(x, *at).flat[0] for at in live.trail] for x in plane]
            )
        rows, columns = picture.glyphs.shape
        if (window := place.part(0, top, columns, rows)).glyphs.shape == (rows, columns):
            window.paste(picture)
        if top:
            _draw_bars(place.part(plot.left, 0, plot.columns, top), counts.sum(axis=1), layers.palette, True)
            sideways = counts.sum(axis=0).reshape(-1, 2).sum(axis=1)[::-1]
            beside = place.part(plot.left + plot.columns + 1, top + plot.top, right, plot.rows)
            _draw_bars(beside, sideways, layers.palette, upright=False)
        return int(counts.max())

    def _span(self, ensemble: Ensemble, name: str, layers: Layers) -> Span:
        size = 1 if name == "a" else ensemble.model.m0
        if "zoom" not in layers.overlays:
            return 0, size
        # The view takes in the ghost, and follows only once it no longer fits, so that the axes hold still.
        clouds = [getattr(each, name).ravel() for each in (ensemble, layers.ghost) if each]
        low, high = covering_span(np.concatenate(clouds).clip(0, size), 0.08)
        old_low, old_high = self._zoom.get(name, (0, 0))
        if max(abs(low - old_low), abs(high - old_high)) > 0.2 * (high - low):
            self._zoom[name] = low, high
        low, high = self._zoom[name]
        return max(low, 0), min(high, size)


def _margins(layers: Layers, rows: int) -> tuple[int, int]:
    """The rows above a plane and the columns beside it that its marginals take."""
    return (0, 0) if "marginals" not in layers.overlays else (1, 3) if rows < 14 else (2, 6)


def _places(canvas: Canvas, units: int, like_only: bool) -> dict[Plane, Canvas]:
    if units != 2:
        return {("m", "a"): canvas}
    (height, width), planes = canvas.glyphs.shape, PAIR_PLANES[2:] if like_only else PAIR_PLANES
    across, down = width // 2, max((height - 1) // (len(planes) // 2), 1)
    return {
        plane: canvas.part(at % 2 * across, 1 + at // 2 * down, max(across - 1, 2), down)
        for at, plane in enumerate(planes)
    }


def _phase_chart(
    model: Model, plane: Plane, spans: tuple[Span, Span], size: tuple[int, int], layers: Layers
) -> Chart:
    (x, y), series, arrows, overlays = plane, [], None, layers.overlays
    if x[0] != y[0]:
        if "nullclines" in overlays:
            series += [replace(each, label=each.label.partition(" ")[0]) for each in guides(model, spans[0])]
            if spans[0][0] <= m_star(model) <= spans[0][1]:
                series.append(Series("fixed point", [m_star(model)], [model.a0], "points", 3))
        if layers.solution and "exact" in overlays and "blind" not in overlays:
            density = exact_density(layers.solution)
            series += contour(density, 0.9, "exact 90%", 0) + contour(density, 0.4, "", 0)
        if layers.solution and "current" in overlays:
            rows = max(size[1] - 4, 2) // (2 if size[1] > 24 else 1)
            arrows = current_arrows(layers.solution, *spans, max(size[0] // 4, 2), rows)
    if "trail" in overlays:
        series.append(Series("one walker, smoothed", [], [], colour=3))
    if layers.ghost:
        found = layers.ghost.estimates
        widths = f": width of a {found['width_a'].value:#.3g}, of m {found['width_m'].value:#.3g}"
        series.append(replace(layers.ghost.outline(x, y), label="ghost" + (widths if size[0] > 38 else "")))
    x_walls, y_walls = ((0, 1 if name[0] == "a" else model.m0) for name in plane)
    if model.units == 1:
        x, y = "methylation m", "activity a"
    else:  # legends would leave no room for the planes
        series, arrows = [replace(each, label="") for each in series], arrows and replace(arrows, label="")
    chart = Chart("", x, y, series, x_span=spans[0], y_span=spans[1], arrows=arrows)
    return replace(chart, walls=(x_walls, y_walls), square=plane[0][0] == plane[1][0])


def _draw_trail(plot: Plot, area: Canvas, path: list[list[float]]) -> None:
    """The way that one walker came, and a head where it is now. Unsmoothed, it would be a scribble."""
    age = np.arange(len(path[0]))[::-1, None]
    weights = np.exp(-(((age - age.T) / np.minimum(age + 0.01, 3)) ** 2))
    x, y = path @ (weights / weights.sum(axis=1, keepdims=True)).T
    layer = draw_guides(
        [(Series("", x, y, colour=3), plot.x.fraction(x), plot.y.fraction(y))],
        plot.columns,
        plot.rows,
        plot.palette,
    )
    layer.write(*plot.cell(x[-1], y[-1]), "@", plot.palette.ink(3))
    if layer.glyphs.shape == area.glyphs.shape:
        area.lay(layer)


def _draw_bars(canvas: Canvas, values: np.ndarray, palette: Palette, upright: bool) -> None:
    glyphs = (
        (" ___--==#" if upright else " ...::==#")
        if palette.ascii
        else " ▁▂▃▄▅▆▇█"
        if upright
        else " ▏▎▍▌▋▊▉█"
    )
    cells = canvas.glyphs[::-1].T if upright else canvas.glyphs
    eighths = np.round(values / max(values.max(), 1) * 8 * cells.shape[1]).astype(int)[: len(cells)]
    cells[:] = np.array(list(glyphs))[(eighths[:, None] - 8 * np.arange(cells.shape[1])).clip(0, 8)]
    canvas.ink[:] = palette.ink(2)
