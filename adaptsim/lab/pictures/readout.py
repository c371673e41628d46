"""The readout: the numbers of the simulated receptors, beside what theory says.

settled: averaged over 2.1 time units        stimulus 20  activity 0.50  methylation 1.50
heat dissipation 0.11081 +/- 0.00035 exact 0.1108      before 0.055
peak -0.221 +/- 0.002 (exact -0.221)

The headline says whether the walkers (the simulated copies of the model) have settled, that is, stopped
drifting. It ends with the stimulus s, and the mean activity a and methylation m. Then comes a row for
each quantity (see docs/model.md), and a line on the response to a stimulus. "Before" is the ghost, an earlier
run that was pinned. The bench holds the lab's state; while it "is blind", the theory's values are hidden.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from adaptsim.base.digits import rounded
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY
from adaptsim.lab.bench import Bench
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures import colours
from adaptsim.lab.pictures.formats import WIDEST_ESTIMATE, estimate_text, theory_text
from adaptsim.lab.pictures.response_line import response_text
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import RESPONSES


class _Words(NamedTuple):
    """The label of a quantity, in 16 characters at most, and its meaning, which is shown if there is room."""

    label: str
    meaning: str


_OF_A_STATE = {
    "error": _Words("error / setpoint", "how far mean a is off the setpoint, as a share"),
    "dissipation": _Words("heat dissipation", "heat given off per unit of time"),
    "dissipation_per_unit": _Words("heat / receptor", "the dissipation of each linked receptor"),
    "entropy_production": _Words("entropy per time", "each heat over its temperature, summed"),
    "mean_a": _Words("mean activity", "<a>, over all walkers"),
    "mean_m": _Words("mean methylation", "<m>, over all walkers"),
    "heat_a": _Words("heat from a", "the part of the dissipation due to a"),
    "heat_m": _Words("heat from m", "the part of the dissipation due to m"),
    "width_a": _Words("cloud width in a", "the standard deviation of a"),
    "width_m": _Words("cloud width in m", "the standard deviation of m"),
    "var_a": _Words("variance of a", "the square of the width in a"),
    "var_m": _Words("variance of m", "the square of the width in m"),
    "correlation_a": _Words("correlation of a", "between receptors: 0 unrelated, 1 in step"),
    "correlation_m": _Words("correlation of m", "between receptors: 0 unrelated, 1 in step"),
}
_OF_A_RESPONSE = {
    "peak_response": _Words("peak response", "the largest change of mean a"),
    "adaptation_time": _Words("adaptation time", "until the peak response has fallen to 1/e"),
    "gain": _Words("gain", "swing of mean a, over that of ln s"),
    "phase": _Words("phase lead (rad)", "how far mean a runs ahead of -ln s"),
}
_WORDS = _OF_A_STATE | _OF_A_RESPONSE
NAMES = {name: words.label for name, words in _WORDS.items()} | {"gathering": "gathering"}
_OF_SEVERAL_UNITS = ("dissipation_per_unit", "correlation_a", "correlation_m")

# The columns of a row.
VALUE_COLUMN = 17
THEORY_COLUMN = VALUE_COLUMN + WIDEST_ESTIMATE + 1
_CELL_WIDTH = 17  # of a value to compare with, such as the theory's
_ROW_WIDTH = THEORY_COLUMN + _CELL_WIDTH + 1
_ROW_WIDTH_WITH_GHOST = 70
_GAP = 2  # between the parts of the headline

_APPROXIMATE = "approx."  # stands for linear theory, which is exact only without noise

# When the headline explains why nothing seems to happen.
_CRAWLING = 0.01  # of the pace that was asked for
_HOPELESS_TIME = 1000  # to settle; over twenty minutes at the usual pace
_LONG_WAIT = 10  # seconds


def label_of(name: str) -> str:
    """At most 16 characters fit. A name that is short enough needs no entry in NAMES."""
    return NAMES.get(name, name.replace("_", " "))


def essential_names(live: LiveRun) -> list[str]:
    """The quantities that even the smallest screen shows."""
    names = ["error", "dissipation"]
    if live.model.units > 1:  # a unit is one receptor
        names.append("dissipation_per_unit")
    if live.model.C != 1:  # C = T_m / T: the heat baths of m and a differ in temperature
        names += ["heat_a", "heat_m"]
    return names


def every_name(live: LiveRun) -> list[str]:
    """All the quantities that this run has."""
    names = [name for name in _OF_A_STATE if live.model.units > 1 or name not in _OF_SEVERAL_UNITS]
    if live.response:
        names += [name for name in _OF_A_RESPONSE if name in live.response.found]
    return names


def status(live: LiveRun, pace: float | None) -> str:
    """What the walkers are doing. `pace` is model time per second, or None while paused.

    `live.stranded` says that they are stuck behind a barrier, and `live.keeping_up` is the share of the pace
    that the computer manages.
    """
    if live.stimulus and pace is None:
        return f"part way through a {live.stimulus.shape} of the stimulus"
    if live.stimulus:
        return f"a {live.stimulus.shape} of the stimulus plays (key w stops it)"
    if live.settled:
        return f"settled: averaged over {live.averaged_time:.3g} time units"
    if live.stranded:
        return "not settled: walkers are trapped (r resets)"
    if pace and live.keeping_up < _CRAWLING:
        return "not settled: steps too small to run live"
    time_left = live.time_to_settle
    if time_left > _HOPELESS_TIME:
        return f"not settled: it would take {rounded(time_left, digits=1):g} time units"
    seconds_left = time_left / (pace * live.keeping_up) if pace else 0.0
    if seconds_left > _LONG_WAIT:
        return f"not settled: {seconds_left:.0f} seconds or more (key ] speeds up)"
    return "not settled: the numbers may still drift"


class Readout:
    """The numbers of the bench at one moment."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._live = bench.live
        self._palette = bench.palette
        self._found = bench.live.estimates_with_response()
        self._theory = bench.exact.values()
        if bench.is_blind:
            self._theory = dict.fromkeys(self._theory, math.nan)
        self._theory_name = _theory_name(bench)

    def draw(self, names: Sequence[str], width: int, height: int, *, response_line: bool) -> Canvas:
        """A headline, and under it as many of these quantities as fit, in one or more columns."""
        canvas = Canvas.blank(width, height)
        self._draw_headline(canvas, width)
        rows = height - 2 if response_line else height - 1
        if rows < 0:
            return canvas
        row_width = _ROW_WIDTH_WITH_GHOST if self._bench.ghost else _ROW_WIDTH
        columns = max(width // row_width, 1)
        for index, name in enumerate(names[: rows * columns]):
            column, row = divmod(index, rows)
            self._draw_row(canvas.part(1 + column * row_width, 1 + row, width, 1), name)
        if len(names) <= rows:
            self._draw_meanings(canvas.part(row_width, 1, width, rows), names)
        if response_line:
            canvas.write(1, height - 1, response_text(self._live, self._theory))
        return canvas

    def _draw_headline(self, canvas: Canvas, width: int) -> None:
        headline = _shortened(self._headline(), width - 1)
        colour = colours.SETTLED if self._live.settled else colours.NOT_SETTLED
        canvas.write(1, 0, headline, self._palette.ink(colour))
        self._draw_state(canvas, room=width - len(f" {headline} "))

    def _draw_state(self, canvas: Canvas, room: int) -> None:
        """At the end of the headline: as many of s, a and m as fit, each in the colour of its trace."""
        ensemble = self._live.ensemble
        parts = {
            f"stimulus {ensemble.model.s:.4g}": colours.STIMULUS,
            f"activity {ensemble.a.mean():.2f}": colours.ACTIVITY,
            f"methylation {ensemble.m.mean():.2f}": colours.METHYLATION,
        }
        while parts and _width_of(parts) > room:
            parts.popitem()
        column = canvas.glyphs.shape[1] - _width_of(parts) + 1
        for text, colour in parts.items():
            canvas.write(column, 0, text, self._palette.ink(colour))
            column += len(text) + _GAP

    def _draw_meanings(self, canvas: Canvas, names: Sequence[str]) -> None:
        """Beside each row, unless it would be cut off."""
        for row, name in enumerate(names):
            if name in _WORDS and len(_WORDS[name].meaning) <= canvas.glyphs.shape[1]:
                canvas.write(0, row, _WORDS[name].meaning, self._palette.ink(GREY))

    def _headline(self) -> str:
        if self._bench.paused:
            return f"PAUSED, {status(self._live, pace=None)}"
        if self._live.slow_motion < 1:
            return "slow motion, not settled"
        return status(self._live, self._bench.speed)

    def _draw_row(self, row: Canvas, name: str) -> None:
        row.write(0, 0, label_of(name), self._palette.ink(GREY))
        row.write(VALUE_COLUMN, 0, self._value_text(name))
        ghost = self._bench.ghost
        pinned = ghost.estimates.get(name) if ghost else None
        has_room_for_both = row.glyphs.shape[1] >= _ROW_WIDTH_WITH_GHOST - 1  # less the margin
        if pinned is None:
            self._draw_theory(row, name)
        elif has_room_for_both:
            self._draw_ghost(row, _ROW_WIDTH, pinned)
            self._draw_theory(row, name)
        else:
            self._draw_ghost(row, THEORY_COLUMN, pinned)

    def _value_text(self, name: str) -> str:
        if name in self._found:
            return estimate_text(self._found[name])
        return "(not measured)" if name in RESPONSES else "(once settled)"

    def _draw_ghost(self, row: Canvas, column: int, pinned: Estimate) -> None:
        cell = row.part(column, 0, _CELL_WIDTH, 1)
        write_value(cell, "before", pinned.value, self._palette.ink(colours.GHOST))

    def _draw_theory(self, row: Canvas, name: str) -> None:
        if name in self._theory:
            cell = row.part(THEORY_COLUMN, 0, _CELL_WIDTH, 1)
            digits = 3 if self._theory_name == _APPROXIMATE else 4
            write_value(cell, self._theory_name, self._theory[name], self._palette.ink(colours.EXACT), digits)
        elif name == "error" and not self._live.stimulus:  # one row is enough to say why there is none
            row.write(THEORY_COLUMN, 0, self._theory_name, self._palette.ink(GREY))


def write_value(cell: Canvas, word: str, value: float, ink: int, digits: int = 3) -> None:
    """With fewer digits if need be, or not at all: a number that lost its end would be another number."""
    for kept in range(digits, 0, -1):
        text = f"{word} {theory_text(value, kept)}"
        if len(text) <= cell.glyphs.shape[1]:
            cell.write(0, 0, text, ink)
            return


def _shortened(headline: str, room: int) -> str:
    """If it is too long, it loses its remark in brackets, and then all after the colon."""
    for start_of_detail in (" (", ": "):
        if len(headline) > room:
            headline = headline.partition(start_of_detail)[0]
    return headline


def _width_of(parts: Iterable[str]) -> int:
    return sum(len(text) + _GAP for text in parts)


def _theory_name(bench: Bench) -> str:
    """The word before a value of the theory; or, without a theory, why there is none."""
    prediction = bench.exact.prediction
    if prediction:
        return prediction.label.replace("linear theory", _APPROXIMATE)
    return "exact" if bench.live.stimulus or bench.exact.course else "solving..."
