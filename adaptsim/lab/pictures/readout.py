"""The lab's numbers, beside what theory says."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import GREY
from adaptsim.draw.palette import Palette
from adaptsim.lab.ghost import Ghost
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures.loop import loop_line
from adaptsim.model.stimuli.recording import Recording
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import RESPONSES

NAMES = {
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
    "peak_response": "peak response",
    "adaptation_time": "adapt. time",
    "gain": "gain",
    "phase": "phase lead",
    "gathering": "gathering",
}
_VALUE, _THEORY, _COLUMN, _GHOST = 14, 36, 57, 14  # columns


def essential(live: LiveRun) -> list[str]:
    """The quantities that even the smallest screen shows."""
    per_unit = ["dissipation_per_unit"] if live.model.units > 1 else []
    return ["error", "dissipation", *per_unit, *(["heat_a", "heat_m"] if live.model.C != 1 else [])]


def status(live: LiveRun, pace: float | None) -> str:
    """`pace` is model time per second, or None while paused."""
    if live.stimulus:
        return f"a {live.stimulus.shape} plays (w stops it)"
    if live.settled:
        return f"settled, averaged over {live.averaged_time:.3g}"
    if live.stranded:
        return "not settled: walkers are trapped (r resets)"
    if pace and live.keeping_up < 0.01:
        return "not settled: steps too small to run live"
    if (left := live.time_to_settle) > 1000:
        return f"not settled: that takes {left:.0e} time units"
    if pace and (seconds := left / (pace * live.keeping_up)) > 10:
        return f"not settled: {seconds:.0f} s or more (] speeds up)"
    return "not settled: values of the moment"


@dataclass(frozen=True)
class Readout:
    """A line on the state of the run, and under it the chosen quantities."""

    live: LiveRun
    headline: str
    theory: dict[str, float]  # NaN for a value that is hidden
    theory_name: str  # "exact" or "linear"; or, without a theory, why there is none
    ghost: Ghost | None
    palette: Palette

    def draw(self, names: Sequence[str], width: int, height: int, response_line: bool = False) -> Canvas:
        canvas, live, palette = Canvas.blank(width, height), self.live, self.palette
        canvas.write(
            1, 0, f"{'●' if live.settled else '○'} {self.headline}", palette.ink(2 if live.settled else 1)
        )
        if len(loop := loop_line(live.ensemble)) + len(self.headline) + 5 < width:
            canvas.write(width - len(loop) - 1, 0, loop.replace("┤", "|") if palette.ascii else loop)
        found = live.estimates() | (live.response.found if live.response else {})
        rows = height - (2 if response_line else 1)
        column_width = _COLUMN + _GHOST if self.ghost else _COLUMN
        for index, name in enumerate(names[: max(rows, 0) * max(width // column_width, 1)]):
            self._draw_row(
                canvas.part(1 + index // rows * column_width, 1 + index % rows, width, 1), name, found
            )
        if response_line and rows >= 0:
            canvas.write(1, height - 1, self._response(found))
        return canvas

    def _draw_row(self, row: Canvas, name: str, found: dict[str, Estimate]) -> None:
        palette, ghost = self.palette, self.ghost.estimates.get(name) if self.ghost else None
        row.write(0, 0, NAMES[name], palette.ink(GREY))
        waiting = "(not measured)" if name in RESPONSES else "(once settled)"
        row.write(_VALUE, 0, rounded(found[name]) if name in found else waiting)
        roomy = row.glyphs.shape[1] >= _COLUMN + _GHOST
        if ghost:  # on a narrow screen it takes the place of the theory
            row.write(_COLUMN if roomy else _THEORY, 0, f"ghost {ghost.value:.3g}", palette.ink(4))
        if ghost and not roomy:
            return
        if name in self.theory:
            row.write(_THEORY, 0, f"{self.theory_name} {_short(self.theory[name])}", palette.ink(0))
        elif name == "error" and not self.live.stimulus:
            row.write(_THEORY, 0, self.theory_name, palette.ink(GREY))

    def _response(self, found: dict[str, Estimate]) -> str:
        response, parts = self.live.response, list[str]()
        if self.live.played and not response:
            return self._distance(self.live.played)
        if not response:
            return "To measure a response, wait until settled, then press + or w."
        for name, text in (
            ("peak_response", "peak"),
            ("adaptation_time", "adaptation time"),
            ("gain", "gain"),
            ("phase", "phase"),
        ):
            if name in found:
                exact = (
                    f" ({'' if parts else 'exact '}{_short(self.theory[name], 3)})"
                    if name in self.theory
                    else ""
                )
                parts.append(f"{text} {_brief(found[name])}{exact}")
        if response.finished and response.shape.shape == "step" and "adaptation_time" not in found:
            parts.append("no recovery seen")
        return "  ".join(parts) or f"Measuring the response to a {response.shape.shape} ..."

    def _distance(self, recording: Recording) -> str:
        """How far the walkers have been from the data."""
        again = "" if self.live.stimulus else " w plays the recording again."
        time, a = np.array([(sample.time, sample.mean_a) for sample in self.live.history]).T
        at, measured = recording.data[:, (recording.data[0] >= time[0]) & (recording.data[0] <= time[-1])]
        if not len(at):
            return again.strip()
        distance = np.sqrt(np.mean((measured - np.interp(at, time, a)) ** 2))
        return f"The data are {distance:.2g} from <a> (rms).{again}"


def _short(value: float, digits: int = 4) -> str:
    if math.isnan(value):
        return "hidden"
    return "< 1e-15" if 0 < abs(value) < 1e-15 else f"{value:.{digits if abs(value) > 1e-3 else 2}g}"


def _brief(estimate: Estimate) -> str:
    """To one digit of the uncertainty."""
    return format(estimate, f".{min(max(-math.floor(math.log10(estimate.uncertainty + 1e-300)), 0), 5)}f")


def rounded(estimate: Estimate) -> str:
    text = str(estimate)
    return text if len(text) <= 21 else f"{estimate.value:.2e} +/- {estimate.uncertainty:.0e}"
