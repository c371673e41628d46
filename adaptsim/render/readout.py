"""The lab's numbers, beside what theory says."""

from adaptsim.exact.prediction import Prediction
from adaptsim.experiments.live_run import LiveRun
from adaptsim.render.canvas import Canvas
from adaptsim.render.chart import GREY
from adaptsim.render.ghost import Ghost
from adaptsim.render.palette import Palette
from adaptsim.results import Estimate

_NAMES = {
    "error": "error",
    "dissipation": "dissipation",
    "dissipation_per_unit": "per unit",
    "entropy_production": "entropy prod.",
    "heat_a": "heat, bath a",
    "heat_m": "heat, bath m",
    "mean_a": "<a>",
    "mean_m": "<m>",
}
_COLUMN, _GHOST_COLUMN = 59, 17


def essential(live: LiveRun) -> list[str]:
    """The quantities that even the smallest screen shows."""
    per_unit = ["dissipation_per_unit"] if live.model.units > 1 else []
    return ["error", "dissipation", *per_unit, *(["heat_a", "heat_m"] if live.model.C != 1 else [])]


def status(live: LiveRun, pace: float | None) -> str:
    """`pace` is model time per second, or None while paused."""
    if live.stimulus:
        state = f"not settled: a {live.stimulus.shape} is playing (w stops it)"
    elif live.settled:
        state = f"settled, averaged over {live.averaged_time:.3g}"
    elif pace and live.keeping_up < 0.01:
        state = "not settled: this model's steps are too small to run live"
    elif (left := live.time_to_settle) > 1000:
        state = f"not settled: that would take {left:.0e} time units"
    elif pace and (seconds := left / (pace * live.keeping_up)) > 10:
        state = f"not settled: {seconds:.0f} s or more to go (] speeds up)"
    else:
        state = "not settled yet: values of the moment"
    time = live.ensemble.time
    return f"{state}   t = {time:{'.2f' if time > 0.01 else '.1e'}}" + ("   PAUSED" if pace is None else "")


def draw_readout(
    live: LiveRun,
    headline: str,
    prediction: Prediction | None,
    ghost: Ghost | None,
    width: int,
    height: int,
    palette: Palette,
) -> Canvas:
    canvas, found, rows = Canvas.blank(width, height), live.estimates(), max(height - 1, 1)
    canvas.write(1, 0, f"{'●' if live.settled else '○'} {headline}", palette.ink(2 if live.settled else 1))
    names = dict.fromkeys([*essential(live), "entropy_production", "mean_a", "mean_m", "heat_a", "heat_m"])
    column_width = _COLUMN + _GHOST_COLUMN if ghost else _COLUMN
    for index, name in enumerate(list(names)[: rows * max(width // column_width, 1)]):
        column, row = 1 + index // rows * column_width, 1 + index % rows
        canvas.write(column, row, _NAMES[name], palette.ink(GREY))
        canvas.write(column + 14, row, _rounded(found[name]) if name in found else "(once settled)")
        if prediction and name in prediction.values:
            canvas.write(
                column + 37, row, f"{prediction.label} {_short(prediction.values[name])}", palette.ink(0)
            )
        elif index == 0 and not live.stimulus:
            canvas.write(
                column + 37, row, "no theory here" if prediction else "solving...", palette.ink(GREY)
            )
        if ghost and name in ghost.estimates:
            canvas.write(
                column + _COLUMN + 1, row, f"ghost {ghost.estimates[name].value:.3g}", palette.ink(4)
            )
    return canvas


def _short(value: float) -> str:
    return "< 1e-15" if 0 < abs(value) < 1e-15 else f"{value:.4g}" if abs(value) > 1e-3 else f"{value:.2g}"


def _rounded(estimate: Estimate) -> str:
    text = str(estimate)
    return text if len(text) <= 22 else f"{estimate.value:.2e} +/- {estimate.uncertainty:.0e}"
