"""The lab's histograms of a running ensemble, with their overlays."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from adaptsim import theory
from adaptsim.exact.fokker_planck import Solution
from adaptsim.experiments.live_run import LiveRun
from adaptsim.model.graph import grid_columns
from adaptsim.render import heatmap
from adaptsim.render.canvas import Canvas
from adaptsim.render.chart import GREY, PAIR_PLANES, Chart, Series
from adaptsim.render.ghost import Ghost
from adaptsim.render.palette import Palette
from adaptsim.render.phase_overlays import contour, current_arrows, exact_density, guides
from adaptsim.render.plot import Plot
from adaptsim.walkers.ensemble import Ensemble, roomy_span
from adaptsim.walkers.histogram import Span, coordinate

_MARGINAL_ROWS, _MARGINAL_COLUMNS = 2, 6


class PhasePicture:
    """The histogram of one unit, the four planes of a pair, or an array's pooled histogram beside its map."""

    def __init__(self) -> None:
        self._plots: dict[tuple[str, str], tuple[Any, Plot]] = {}
        self._zoom: dict[str, Span] = {}

    def draw(
        self,
        live: LiveRun,
        width: int,
        height: int,
        palette: Palette,
        overlays: frozenset[str],
        solution: Solution | None,
        ghost: Ghost | None,
    ) -> Canvas:
        canvas, units = Canvas.blank(width, height), live.ensemble.model.units
        places = {("m", "a"): canvas}
        if units == 2:
            across, down = width // 2, height // 2
            corners = [(i * across, j * down) for j in (0, 1) for i in (0, 1)]
            places = {
                plane: canvas.part(*at, across - 1, down)
                for plane, at in zip(PAIR_PLANES, corners, strict=True)
            }
        elif units > 2:
            side = min(width // 3, 2 * height)
            places = {("m", "a"): canvas.part(0, 0, width - side - 1, height)}
            _draw_map(canvas.part(width - side, 0, side, height), live.ensemble, palette)
        for plane, place in places.items():
            rows, columns = place.glyphs.shape
            top, right = (1, 3) if rows < 14 else (_MARGINAL_ROWS, _MARGINAL_COLUMNS)
            if "marginals" not in overlays:
                top = right = 0
            spans = (
                self._span(live.ensemble, plane[0], overlays),
                self._span(live.ensemble, plane[1], overlays),
            )
            key = live.ensemble.model, spans, rows, columns, palette, overlays, solution, ghost
            if plane not in self._plots or self._plots[plane][0] != key:
                chart = _phase_chart(live.ensemble, plane, spans, (columns, rows), overlays, solution, ghost)
                self._plots[plane] = key, Plot(chart, columns - right, rows - top, palette, live=True)
            _draw_plane(place, self._plots[plane][1], live, plane, overlays)
        return canvas

    def _span(self, ensemble: Ensemble, name: str, overlays: frozenset[str]) -> Span:
        if "zoom" not in overlays:
            return 0, 1 if name[0] == "a" else ensemble.model.m0
        # The view follows the cloud only once it no longer fits, so that the axes hold still.
        (low, high), (old_low, old_high) = roomy_span(ensemble, name[0]), self._zoom.get(name[0], (0, 0))
        if max(abs(low - old_low), abs(high - old_high)) > 0.25 * (high - low):
            self._zoom[name[0]] = low, high
        return self._zoom[name[0]]


def _phase_chart(
    ensemble: Ensemble,
    plane: tuple[str, str],
    spans: tuple[Span, Span],
    size: tuple[int, int],
    overlays: frozenset[str],
    solution: Solution | None,
    ghost: Ghost | None,
) -> Chart:
    model, (x, y), series, arrows = ensemble.model, plane, [], None
    if x[0] != y[0]:
        if "nullclines" in overlays:
            series += guides(model, spans[0])
            if spans[0][0] <= (m_star := theory.m_star(model)) <= spans[0][1]:
                series.append(Series("fixed point", [m_star], [model.a0], "points", 3))
        if solution and "exact" in overlays:
            series += contour(exact_density(solution), 0.9, "exact 90%", 0) + contour(
                exact_density(solution), 0.4, "", 0
            )
        if solution and "current" in overlays:
            rows = max(size[1] - 4, 2) // (2 if size[1] > 24 else 1)
            arrows = current_arrows(solution, *spans, max(size[0] // 4, 2), rows)
    if ghost:
        series.append(ghost.outline(x, y))
    if model.units == 2:  # four legends would leave no room for the planes
        series = [replace(each, label="") for each in series]
        return Chart(
            "", x, y, series, x_span=spans[0], y_span=spans[1], arrows=arrows and replace(arrows, label="")
        )
    title = f"{ensemble.walkers} x {model.units} units" if model.units > 2 else f"{ensemble.walkers} walkers"
    return Chart(
        title, "methylation m", "activity a", series, x_span=spans[0], y_span=spans[1], arrows=arrows
    )


def _draw_plane(
    place: Canvas, plot: Plot, live: LiveRun, plane: tuple[str, str], overlays: frozenset[str]
) -> None:
    spans = (plot.x.low, plot.x.high), (plot.y.low, plot.y.high)
    counts = live.ensemble.histogram(
        *plane, (min(plot.columns, 2000), min(2 * plot.rows, 2000)), spans
    ).counts
    picture, palette = plot.frame(counts), plot.palette
    if "trail" in overlays:
        for age, (a, m) in enumerate(live.trail, 1 - len(live.trail)):
            at = plot.cell(*(coordinate(name, a, m).flat[0] for name in plane))
            plot.area(picture).write(*at, "·" if age else "@", palette.ink(3) if age else palette.strongest)
    rows, columns = picture.glyphs.shape
    top = len(place.glyphs) - rows
    place.part(0, top, columns, rows).paste(picture)
    if "marginals" in overlays:
        _draw_bars(place.part(plot.left, 0, plot.columns, top), counts.sum(axis=1), palette, upright=True)
        sideways = counts.sum(axis=0).reshape(-1, 2).sum(axis=1)[::-1]
        _draw_bars(
            place.part(columns, top + plot.top, _MARGINAL_COLUMNS, plot.rows),
            sideways,
            palette,
            upright=False,
        )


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


def _draw_map(canvas: Canvas, ensemble: Ensemble, palette: Palette) -> None:
    """The units of the first walker, in rows, coloured by activity."""
    height, width = canvas.glyphs.shape
    columns = grid_columns(len(ensemble.a))
    tiles = np.full((math.ceil(len(ensemble.a) / columns), columns), np.nan)
    tiles.flat[: len(ensemble.a)] = ensemble.a[:, 0].clip(0, 1)
    rows = max(min(height - 2, math.ceil(width * len(tiles) / columns / 2)), 0)
    across, down = (
        np.arange(width) * columns // max(width, 1),
        np.arange(2 * rows) * len(tiles) // max(2 * rows, 1),
    )
    heatmap.paint(canvas.part(0, 1, width, rows), tiles[down[::-1]][:, across].T, palette)
    canvas.write(0, 0, "one array's a")
    if width >= 10 and height >= 2:
        canvas.write(0, rows + 1, "0        1", palette.ink(GREY))
        heatmap.key(canvas, 2, rows + 1, palette)
