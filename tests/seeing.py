"""What a student must be able to see in each built-in lesson, measured in the drawn cells at 80 x 24.

Each function gets the screens of one lesson, by the number of the step. test_built_in_lessons.py plays them.
"""

import re
from typing import NamedTuple

import numpy as np
import pytest

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY
from adaptsim.draw.palette import DEFAULT, Palette
from adaptsim.lab.pictures import colours

HALVES = list("▀▄█")
EIGHTHS = " ▁▂▃▄▅▆▇█"
LEFT_OF_A_TRACE = 6


class Screen(NamedTuple):
    stage: Canvas
    bars: Canvas
    readout: Canvas
    changes: list[str]

    @property
    def text(self):
        return "\n".join(text_of(picture) for picture in (self.stage, self.bars, self.readout))


def text_of(canvas):
    return "\n".join("".join(row) for row in canvas.glyphs)


def panel(canvas, heading):
    """The area under this heading: the rows that have the upright axis."""
    lines = text_of(canvas).splitlines()
    top = next(row for row, line in enumerate(lines) if line.startswith(heading))
    has_axis = [*np.isin(canvas.glyphs[:, LEFT_OF_A_TRACE - 1], list("│┤")), False]
    first = has_axis.index(True, top)
    return canvas.part(LEFT_OF_A_TRACE, first, len(lines[0]), has_axis.index(False, first) - first)


def solid(area, colour=colours.ACTIVITY):
    """Whether the solid line is in each half cell, indexed by [row from the top, column]."""
    mine = area.ink == Palette().ink(colour)
    upper, lower = mine & np.isin(area.glyphs, list("▀█")), mine & np.isin(area.glyphs, list("▄█"))
    return np.stack([upper, lower], axis=1).reshape(-1, mine.shape[1])


def thin(canvas, colour):
    is_braille = (canvas.glyphs > "\u2800") & (canvas.glyphs <= "\u28ff")
    return is_braille & (canvas.ink == Palette().ink(colour))


def height(mask):
    rows, _ = np.nonzero(mask)
    return np.ptp(rows) + 1


def filled(area):
    """The height of a filled area in each column, in eighths of a row. A label may lie over or on it."""
    eighths = np.vectorize(EIGHTHS.find)(area.glyphs).clip(0)
    return np.where(area.paper == DEFAULT, eighths, 8).sum(axis=0)


def ratio_of_bars(screen):
    before, now = (screen.bars.glyphs == "▇").sum(axis=1)
    return now / before


def cloud(screen):
    """The cells of the histogram, without its key and legend."""
    return np.isin(screen.stage.glyphs[:-2, :43], HALVES)


def width(mask):
    return height(mask.T)


def food(screens):
    lines = text_of(screens[1].stage).splitlines()
    top = next(row for row, line in enumerate(lines) if "path of C, zoomed" in line)
    close_up = screens[1].stage.part(lines[top].index("path of C"), top + 1, 20, 6)
    assert thin(close_up, colours.MARKED).sum() >= 2 * (close_up.glyphs == "▲").sum() >= 4
    assert screens[3].changes == ["food gradient: 0 → 3"]
    assert screens[6].changes == ["memory: adapting → frozen"]


def response(screens):
    area = panel(screens[3].stage, "activity")
    assert len(area.glyphs) >= 9 and height(solid(area)) >= 10
    marked = np.count_nonzero((area.ink == Palette().ink(colours.MARKED)) & (area.glyphs == "─"))
    assert 3 <= marked <= 9 and "adaptation time" in text_of(screens[3].stage)
    fall = np.argmax(solid(area)[6:].any(axis=0))
    assert np.argmax(np.diff(filled(panel(screens[3].stage, "stimulus")))) + 1 == fall
    area = panel(screens[5].stage, "activity")
    assert height(solid(area)) / 2 > height(thin(area, colours.GHOST)) >= 2
    assert screens[5].changes == ["stimulus s: 60 → 600", "scales of the s, a and m axes"]


def noise(screens):
    assert screens[7].changes == ["temperature T: 0.01 → 1e-4"]  # from the ghost, not from the step before
    rings = [width(thin(screens[number].stage, colours.GHOST)[:-2]) for number in (5, 7)]
    assert rings[0] == pytest.approx(rings[1], abs=2)
    assert 0.4 < width(cloud(screens[5])) / rings[0] < 0.75 and width(cloud(screens[7])) / rings[1] < 0.2


def equilibrium(screens):
    assert "beta" in next(line for line in screens[1].text.splitlines() if "dm/dt" in line)
    assert not any("0.33" in screens[number].text for number in (1, 6))
    assert ratio_of_bars(screens[3]) == 0 and 0 < ratio_of_bars(screens[5]) < 0.25


def circulation(screens):
    assert ratio_of_bars(screens[4]) == pytest.approx(0.5, abs=0.07)
    assert ratio_of_bars(screens[5]) > 2


def working_range(screens):
    assert ratio_of_bars(screens[3]) < 0.4 and ratio_of_bars(screens[4]) > 2.5


def laws(screens):
    def ticks(screen):
        return [line.partition("┤")[0] for line in text_of(screen.stage).splitlines() if "┤" in line]

    assert ticks(screens[7]) == ticks(screens[8]) and "log axis" in screens[7].text
    assert {"stimulus s: 6000 → 20", "setpoint a0: 0.5 → 0.4"} < set(screens[7].changes)
    rows_before, columns_before = np.nonzero(thin(screens[8].stage, colours.GHOST)[:-4])
    rows_now, columns_now = np.nonzero(thin(screens[8].stage, colours.EXACT)[:-4])
    assert rows_now.min() > rows_before.max()
    assert np.ptp(rows_now) / np.ptp(columns_now) > 3 * np.ptp(rows_before) / np.ptp(columns_before)
    assert "before: a0 = 0.4" in screens[8].text and "now: a0 = 0.5" in screens[8].text


def pairs(screens):
    assert ratio_of_bars(screens[3]) == pytest.approx(0.6, abs=0.07) and ratio_of_bars(screens[5]) > 1.8


def arrays(screens):
    assert 0.7 < ratio_of_bars(screens[3]) < 0.9 and ratio_of_bars(screens[4]) < 0.35


def changes(screens):
    # The stairs of s grow, and the dips do not.
    jumps = np.diff(np.unique(filled(panel(screens[2].stage, "stimulus"))))
    assert jumps[-1] >= 2.5 * jumps[-2] >= 10 and "log" not in screens[2].text
    quarters = np.array_split(solid(panel(screens[2].stage, "activity"))[:, 4:], 4, axis=1)
    depths = [height(quarter) for quarter in quarters]
    assert min(depths) >= 10 and np.ptp(depths) <= 1

    assert re.search(r"s = 9 +s = 27 +s = 81", screens[2].text) and "243" in screens[2].text

    # The ramp never jumps, and never rests for long.
    ramp = filled(panel(screens[4].stage, "stimulus s: a ramp (log axis)"))[6:]
    assert set(np.diff(ramp)) == {0, 1} and (ramp[3:] > ramp[:-3]).all()

    # The level that is to be read off is flat, and far from the setpoint.
    level = solid(panel(screens[5].stage, "activity"))
    assert height(level[:, -20:]) <= 2 and height(level) >= 10

    # The swings differ as the gains do: 0.11, 0.24 and 0.06. The first cycle is left out.
    areas = {number: panel(screens[number].stage, "activity") for number in (6, 7, 8)}
    shares = {number: height(solid(area)[:, 16:]) / (2 * len(area.glyphs)) for number, area in areas.items()}
    assert shares[7] > 1.7 * shares[6] and shares[6] > 1.3 * shares[8]
    assert height(thin(areas[8], colours.GHOST)) >= 2.5 * height(solid(areas[8])[:, 16:]) / 2
    assert "before: period = 0.5" in screens[8].text and "now: period = 0.03" in screens[8].text

    assert height(thin(areas[6], colours.EXACT)) >= 1.8 * height(solid(areas[6])[:, 16:]) / 2
    assert screens[8].changes == ["period of s: 0.5 → 0.03"]

    # Their plot fills in, with the shortest period on the left.
    plots = {number: panel(screens[number].stage, "gain") for number in (7, 8, 9)}
    inks = (colours.ACTIVITY, colours.GHOST, GREY)
    assert [solid(plots[8], ink).any(axis=0).sum() for ink in inks] == [1, 1, 1]
    bars = {number: sum(solid(plot, ink) for ink in inks).sum(axis=0) for number, plot in plots.items()}
    assert [np.count_nonzero(each) for each in bars.values()] == [2, 3, 3]
    fast, middle, slow = bars[9][bars[9] > 0]
    assert (fast / middle, slow / middle) == pytest.approx((0.06 / 0.24, 0.11 / 0.24), abs=0.05)
    assert "theory" in text_of(screens[9].stage) and "theory" not in text_of(screens[8].stage)


def paths(screens):
    def sides(screen):
        """The area of the bars below 0 and above it, and the first column of those above."""
        area = panel(screen.stage.part(1, 0, 52, 21), "housand paths per bar")
        inks = [Palette().ink(colour) for colour in (1, 0)]
        # Up to the highest cell in a bar's colour, since the ghost's outline is no bar, and may cross one.
        in_cell = np.where(np.isin(area.ink, inks), np.vectorize(EIGHTHS.find)(area.glyphs), 0)
        in_cell = np.where(np.isin(area.paper, inks), 4, in_cell)
        below_cell = 8 * np.arange(len(in_cell))[::-1, None]
        heights = np.where(in_cell > 0, below_cell + in_cell, 0).max(axis=0)
        below, above = (((area.ink == ink) | (area.paper == ink)).any(axis=0) for ink in inks)
        return heights[below & ~above].sum(), heights[above].sum(), above.argmax()

    assert "the path of one walker" in screens[1].text
    below, above, zero = sides(screens[4])
    assert below / (below + above) == pytest.approx(0.38, abs=0.03)
    below, above, zero_later = sides(screens[6])
    assert below / (below + above) == pytest.approx(0.24, abs=0.04) and zero_later == zero
    assert screens[6].changes == ["duration of a path: 0.02 → 0.1"]
    assert "before: duration = 0.02" in screens[6].text and "now: duration = 0.1" in screens[6].text
    assert height(solid(screens[6].stage, colours.GHOST)[:-4]) >= 16
    assert not any("exact 1" in screens[number].text for number in (3, 4, 6))

    rows, columns = np.nonzero(screens[8].stage.glyphs[:-2] == "●")
    line = thin(screens[8].stage, colours.EXACT)
    assert len(rows) >= 7 and np.ptp(rows) >= 7
    assert all(
        line[row - 2 : row + 3, column - 1 : column + 2].any()
        for row, column in zip(rows, columns, strict=True)
    )
    assert screens[8].changes[0] == "plot, to ratios of its bars" and "counted, +/- " in screens[8].text
    assert "do not trust <e^-ds>" in screens[9].text and "rare" not in screens[8].text


SEEN = {
    "food": food,
    "response": response,
    "noise": noise,
    "equilibrium": equilibrium,
    "circulation": circulation,
    "range": working_range,
    "laws": laws,
    "pairs": pairs,
    "arrays": arrays,
    "changes": changes,
    "paths": paths,
}
