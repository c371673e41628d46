"""A chart as terminal text: axes, legend, density, lines, points and arrows."""

import math
from functools import partial

import numpy as np

from adaptsim.draw import heatmap
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY, Arrows, Chart, Series
from adaptsim.draw.lines import draw_guides, draw_lines
from adaptsim.draw.palette import DEFAULT, Palette
from adaptsim.draw.probes import reading
from adaptsim.draw.scale import scales_of

_ARROWS = "→↗↑↖←↙↓↘"
_KEY = "density 0 to {}"


class Plot:
    """The parts of a chart that stay put are drawn once; `frame` adds a density to them.

    A plot of fewer than nine rows has no legend, and carries its labels inside and on the axis.
    """

    def __init__(
        self, chart: Chart, width: int, height: int, palette: Palette, margin: int = 0, live: bool = False
    ) -> None:
        self.chart, self.palette = chart, palette
        self.x, self.y = scales_of(chart)
        self._base = Canvas.blank(width, height)
        self.top = 1 if height >= 9 else 0  # rows above the picture
        entries = self._legend_layout(width) if self.top else []
        legend_rows = min(entries[-1][1] + 1, max(height // 4, 1)) if entries else 0
        self.rows = max(height - 1 - 2 * self.top - legend_rows, 1)
        if chart.square:  # a cell is about twice as high as it is wide
            self.rows = max(min(self.rows, (width - 5) // 2), 1)
        y_ticks = self.y.ticks(max(3, (self.rows + 3) // 3))
        self.left = min(max(margin, *(len(text) + 1 for _, text in y_ticks)), width - 1)
        self.columns = max(width - self.left - (1 if chart.walls else 0), 1)
        if chart.square:
            self.rows = max(min(self.rows, self.columns // 2), 1)
            self.columns = min(2 * self.rows, self.columns)
        self._draw_axes(y_ticks)
        for column, row, series in entries:
            self._draw_legend_entry(column, self.rows + 3 + row, series)

        lines = [
            (each, self.x.fraction(each.x), self.y.fraction(each.y))
            for each in chart.series
            if each.style != "points"
        ]
        self._marks = Canvas.blank(self.columns, self.rows)
        if chart.arrows:
            self._draw_arrows(chart.arrows)
        self._marks.lay((draw_guides if live else draw_lines)(lines, self.columns, self.rows, palette))
        for series in chart.series:
            if series.style == "points":
                self._draw_points(series)
        for series in chart.series:
            self._draw_tags(series)
        if not self.top:
            self._write_in_a_free_corner(chart.y_label)

    def pixel_edges(self) -> tuple[np.ndarray, np.ndarray]:
        return np.linspace(self.x.low, self.x.high, self.columns + 1), np.linspace(
            self.y.low, self.y.high, 2 * self.rows + 1
        )

    def area(self, canvas: Canvas) -> Canvas:
        return canvas.part(self.left, self.top, self.columns, self.rows)

    def cell(self, x: float, y: float) -> tuple[int, int]:
        """The column and row within the area; (-1, -1) for a point outside it."""
        across, up = float(self.x.fraction(x)), float(self.y.fraction(y))
        if not (0 <= across <= 1 and 0 <= up <= 1):
            return -1, -1
        return min(int(across * self.columns), self.columns - 1), max(self.rows - 1 - int(up * self.rows), 0)

    def frame(self, density: np.ndarray | None = None) -> Canvas:
        """The picture. `density` is given on `pixel_edges`, and defaults to the chart's own."""
        canvas = self._base.copy()
        area = self.area(canvas)
        if area.glyphs.shape != self._marks.glyphs.shape:  # no room for anything
            return canvas
        if density is None and self.chart.density:
            density = self.chart.density.binned(*self.pixel_edges())
        marks = self._marks
        if density is not None:
            heatmap.paint(area, heatmap.brightness(density), self.palette)
            if not self.palette.blocks:  # a line would hide the shade of its cell, so it passes behind
                marks = marks.copy()
                pens = [self.palette.pen(each.colour) for each in self.chart.series]
                marks.glyphs[np.isin(marks.glyphs, pens) & (area.glyphs != " ")] = " "
        area.lay(marks)
        canvas.probes.append((self.left, self.top, partial(self._read, density)))
        return canvas

    def _read(self, density: np.ndarray | None, column: int, row: int) -> str:
        if not (0 <= column < self.columns and 0 <= row < self.rows):
            return ""
        up = self.rows - 1 - row
        x, y = (
            self.x.value(np.array([column, column + 1]) / self.columns),
            self.y.value((up + 0.5) / self.rows),
        )
        return reading(
            self.chart, x, float(y), None if density is None else density[column, 2 * up : 2 * up + 2]
        )

    def _walls_in_view(self) -> list[bool]:
        """Left, right, bottom and top."""
        if not self.chart.walls:
            return [False] * 4
        (left, right), (bottom, top) = self.chart.walls
        return [self.x.low <= left, self.x.high >= right, self.y.low <= bottom, self.y.high >= top]

    def _draw_axes(self, y_ticks: list[tuple[float, str]]) -> None:
        chart, canvas, grey, bottom = self.chart, self._base, self.palette.ink(GREY), self.rows + self.top
        right, (at_left, at_right, at_bottom, at_top) = self.left + self.columns, self._walls_in_view()
        side, side_tick, side_ink = ("┃", "┫", DEFAULT) if at_left else ("│", "┤", grey)
        floor, floor_tick, floor_ink = ("━", "┳", DEFAULT) if at_bottom else ("─", "┬", grey)
        if self.top and at_top:
            canvas.write(self.left, 0, "━" * self.columns + ("┓" if at_right else ""))
        if self.top:
            canvas.write(0, 0, f"{chart.y_label} ")
            if chart.title and chart.title != chart.y_label:
                canvas.write(len(chart.y_label) + 2, 0, chart.title, grey)
        for row, letter in enumerate("wall".center(self.rows, "┃") if self.rows > 5 else "┃" * self.rows):
            canvas.write(self.left - 1, self.top + row, side, side_ink)
            canvas.write(right, self.top + row, letter if at_right else "")
        for fraction, text in y_ticks:
            row = bottom - 1 - min(int(fraction * self.rows), self.rows - 1)
            canvas.write(0, row, text.rjust(self.left - 1), grey)
            canvas.write(self.left - 1, row, side_tick, side_ink)
        corners = "┗" if at_left and at_bottom else "└", "┛" if at_right and at_bottom else ""
        canvas.write(self.left - 1, bottom, (floor * self.columns).join(corners), floor_ink)
        free, name_at = 0 if self.top else self.left, max(right - len(chart.x_label) - 2, self.left)
        for fraction, text in self.x.ticks(max(3, self.columns // 8)):
            column = self.left + min(int(fraction * self.columns), self.columns - 1)
            start = min(max(column - len(text) // 2, 0 if self.top else self.left), right - len(text))
            if start >= free and (self.top or start + len(text) <= name_at):
                canvas.write(column, bottom, floor_tick, floor_ink)
                canvas.write(start, bottom + self.top, text, grey)
                free = start + len(text) + 1
        canvas.write(name_at, bottom, f" {chart.x_label} ")

    def _write_in_a_free_corner(self, text: str) -> None:
        """Where it hides the least of the curves."""
        corners = [
            (column, row) for row in (0, self.rows - 1) for column in (0, max(self.columns - len(text), 0))
        ]
        hidden = [
            np.sum(self._marks.glyphs[row, column : column + len(text)] != " ") for column, row in corners
        ]
        self._marks.write(*corners[np.argmin(hidden)], text)

    def _draw_tags(self, series: Series) -> None:
        """Each goes beside its point, or a row off, wherever it covers no other point or tag."""
        for x, y, tag in zip(series.x, series.y, series.tags, strict=False):
            column, row = self.cell(x, y)
            places = [
                (left, row + down) for down in (0, -1, 1) for left in (column + 2, column - len(tag) - 1)
            ]
            for left, top in places if column >= 0 else []:
                if 0 <= left <= self.columns - len(tag) and 0 <= top < self.rows:
                    covered = self._marks.glyphs[top, max(left - 1, 0) : left + len(tag) + 1]
                    if all(glyph in " -" or "⠀" <= glyph <= "⣿" for glyph in covered):
                        self._marks.write(left, top, tag, self.palette.ink(series.colour))
                        break

    def _legend_layout(self, width: int) -> list[tuple[int, int, Series]]:
        entries = [each for each in self.chart.series if each.label]
        if self.chart.density:
            # Room for any peak: it depends on the size of the picture, and so on this layout.
            entries.append(Series(_KEY.format("9.9e-99"), [], [], "density"))
        if self.chart.arrows and self.chart.arrows.label:
            entries.append(Series(self.chart.arrows.label, [], [], "arrows"))
        placed, column, row = [], 0, 0
        for series in entries:
            size = len(self._sample(series)) + 1 + len(series.label)
            if column and column + size > width:
                column, row = 0, row + 1
            placed.append((column, row, series))
            column += size + 2
        return placed

    def _sample(self, series: Series) -> str:
        pen = "⠒" if self.palette.blocks else self.palette.pen(series.colour)
        samples = {"line": pen * 3, "dashed": f"{pen} {pen}", "density": " " * 6, "arrows": "→"}
        samples["dots"] = "⠡⠂⠌" if self.palette.blocks else pen
        return samples.get(series.style, self.palette.marker(series.colour))

    def _draw_legend_entry(self, column: int, row: int, series: Series) -> None:
        sample = self._sample(series)
        self._base.write(
            column, row, sample, DEFAULT if series.style == "arrows" else self.palette.ink(series.colour)
        )
        label = series.label
        if self.chart.density and series.style == "density":
            label = _KEY.format(heatmap.key_label(self.chart.density.binned(*self.pixel_edges()).max()))
            if row < len(self._base.glyphs) and column + 6 <= self._base.glyphs.shape[1]:
                heatmap.key(self._base, column, row, self.palette)
        self._base.write(column + len(sample) + 1, row, label)

    def _draw_points(self, series: Series) -> None:
        ink, points = self.palette.ink(series.colour), list(zip(series.x, series.y, strict=True))
        for errors, glyph, (across, up) in ((series.x_error, "─", (1, 0)), (series.y_error, "│", (0, 1))):
            for (x, y), error in zip(points, [] if errors is None else errors, strict=False):
                ends = [self.cell(x + sign * across * error, y + sign * up * error) for sign in (-1, 1)]
                if math.dist(*ends) >= 2:  # a shorter bar would only be the rounding of its ends
                    for offset in np.linspace(-error, error, 40):
                        self._marks.write(*self.cell(x + across * offset, y + up * offset), glyph, ink)
        for x, y in points:
            self._marks.write(*self.cell(x, y), self.palette.marker(series.colour), ink)

    def _draw_arrows(self, arrows: Arrows) -> None:
        dx = arrows.dx / (self.x.high - self.x.low) * self.columns
        dy = arrows.dy / (self.y.high - self.y.low) * 2 * self.rows
        size = np.hypot(dx, dy)
        for i, j in np.argwhere(size > 0.02 * size.max()):
            glyphs = ">^<v" if self.palette.ascii else _ARROWS
            direction = round(math.atan2(dy[i, j], dx[i, j]) / (2 * math.pi) * len(glyphs)) % len(glyphs)
            ink = self.palette.strongest if arrows.label != "force" else self.palette.ink(GREY)
            self._marks.write(*self.cell(arrows.x[i], arrows.y[j]), glyphs[direction], ink)
