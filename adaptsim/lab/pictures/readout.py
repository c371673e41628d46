"""The readout: the numbers of the simulated receptors, beside what theory says.

● settled, averaged over 2.1                          s 20 ─┤ a 0.50 ─┤ m 1.50 ─> a
dissipation   0.11081 +/- 0.00035   exact 0.1108         ghost 0.055
peak -0.221 +/- 0.002 (exact -0.221)

The headline says whether the walkers (the simulated copies of the model) have settled, that is, stopped
drifting. It ends with the feedback loop of stimulus s, activity a and methylation m. Then comes a row for
each quantity (see docs/model.md), and a line on the response to a stimulus. The ghost is an earlier run,
pinned for comparison. The bench holds the lab's state; while it "is blind", the theory's values are hidden.
"""

import math
from collections.abc import Sequence

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY
from adaptsim.lab.bench import Bench
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures import colours
from adaptsim.lab.pictures.formats import estimate_text, theory_text
from adaptsim.lab.pictures.loop import loop_line
from adaptsim.lab.pictures.response_line import response_text
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import RESPONSES

_OF_A_STATE = {
    "error": "error",
    "dissipation": "dissipation",
    "dissipation_per_unit": "per unit",
    "entropy_production": "entropy prod.",
    "mean_a": "<a>",
    "mean_m": "<m>",
    "heat_a": "heat, bath a",
    "heat_m": "heat, bath m",
    "width_a": "width of a",
    "width_m": "width of m",
    "var_a": "variance of a",
    "var_m": "variance of m",
    "correlation_a": "correl. of a",
    "correlation_m": "correl. of m",
}
_OF_A_RESPONSE = {
    "peak_response": "peak response",
    "adaptation_time": "adapt. time",
    "gain": "gain",
    "phase": "phase lead",
}
NAMES = _OF_A_STATE | _OF_A_RESPONSE | {"gathering": "gathering"}
_OF_SEVERAL_UNITS = ("dissipation_per_unit", "correlation_a", "correlation_m")

# The columns of a row.
VALUE_COLUMN = 14
THEORY_COLUMN = 36
_ROW_WIDTH = 57
_ROW_WIDTH_WITH_GHOST = 71
_ROOM_ROUND_THE_LOOP = 5  # for the dot of the headline, a gap, and the margins

# When the headline explains why nothing seems to happen.
_CRAWLING = 0.01  # of the pace that was asked for
_HOPELESS_TIME = 1000  # to settle; over twenty minutes at the usual pace
_LONG_WAIT = 10  # seconds


def label_of(name: str) -> str:
    """At most 13 characters fit. A name that is short enough needs no entry in NAMES."""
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
    if live.stimulus:
        return f"a {live.stimulus.shape} plays (w stops it)"
    if live.settled:
        return f"settled, averaged over {live.averaged_time:.3g}"
    if live.stranded:
        return "not settled: walkers are trapped (r resets)"
    if pace and live.keeping_up < _CRAWLING:
        return "not settled: steps too small to run live"
    time_left = live.time_to_settle
    if time_left > _HOPELESS_TIME:
        return f"not settled: that takes {time_left:.0e} time units"
    seconds_left = time_left / (pace * live.keeping_up) if pace else 0.0
    if seconds_left > _LONG_WAIT:
        return f"not settled: {seconds_left:.0f} s or more (] speeds up)"
    return "not settled: values of the moment"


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
        if response_line:
            canvas.write(1, height - 1, response_text(self._live, self._theory))
        return canvas

    def _draw_headline(self, canvas: Canvas, width: int) -> None:
        headline = self._headline()
        dot = "●" if self._live.settled else "○"
        colour = colours.SETTLED if self._live.settled else colours.NOT_SETTLED
        canvas.write(1, 0, f"{dot} {headline}", self._palette.ink(colour))
        loop = loop_line(self._live.ensemble, self._palette)
        if len(headline) + len(loop) + _ROOM_ROUND_THE_LOOP < width:
            canvas.write(width - len(loop) - 1, 0, loop)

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
        has_room_for_both = row.glyphs.shape[1] >= _ROW_WIDTH_WITH_GHOST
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
        row.write(column, 0, f"ghost {pinned.value:.3g}", self._palette.ink(colours.GHOST))

    def _draw_theory(self, row: Canvas, name: str) -> None:
        if name in self._theory:
            text = f"{self._theory_name} {theory_text(self._theory[name])}"
            row.write(THEORY_COLUMN, 0, text, self._palette.ink(colours.EXACT))
        elif name == "error" and not self._live.stimulus:  # one row is enough to say why there is none
            row.write(THEORY_COLUMN, 0, self._theory_name, self._palette.ink(GREY))


def _theory_name(bench: Bench) -> str:
    """The word before a value of the theory; or, without a theory, why there is none."""
    prediction = bench.exact.prediction
    if prediction:
        return prediction.label.replace("linear theory", "linear")
    return "exact" if bench.live.stimulus or bench.exact.course else "solving..."
