"""Results that hold curves against time, and their charts.

In such a result's `to_dict`, "curves" holds lists of one length: "time", perhaps the stimulus "s", and
each curve under its name, with its uncertainties under "<name>_uncertainty".

Two such results are a *course*, the response of a receptor to a stimulus that changes, and a *swim* of cells.
A *recording* is a measured stimulus, perhaps with the measured activity, that a course was driven by.
`Result` (result.py) says what `charts`, `chosen_charts` and `slide` are for.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from adaptsim.base.checks import InputError, check_names
from adaptsim.base.documents import Document
from adaptsim.draw.chart import GREY, Chart, Panel, Series, Slide
from adaptsim.results.quantities import GUIDES, label_of
from adaptsim.results.result import Result, ResultWarning

# A warning should name the user's line, which is the fourth in the chain of calls: plotted_leniently,
# plotted, plot, and that line.
_CALLER_OF_PLOT = 4


@dataclass(frozen=True, eq=False)
class Curve:
    """A quantity at each of a result's times.

    Attributes:
        value: An array, with an entry for each time.
        uncertainty: One standard deviation of each entry, in an array of the same length.
    """

    value: np.ndarray
    uncertainty: np.ndarray


def columns_of_curves(curves: dict[str, Curve]) -> dict[str, list[float]]:
    """The curves as a file holds them."""
    columns = {}
    for name, curve in curves.items():
        columns[name] = curve.value.tolist()
        columns[f"{name}_uncertainty"] = curve.uncertainty.tolist()
    return columns


class WithCurves(Result):
    """A result whose `to_dict` has "curves", of which a user may choose some to draw."""

    def chosen_charts(self, ys: Sequence[str], x: str | None) -> list[Panel]:
        """Charts of the curves named in `ys`, or of all if it is empty. x can only be the time."""
        if x not in (None, "time"):
            return super().chosen_charts(ys, x)  # which refuses
        document = self.to_dict()
        curves = document["curves"]
        drawable = [name for name in curves if name != "time" and not name.endswith("_uncertainty")]
        check_names(ys, drawable, "curve")
        wanted = ys if ys else drawable
        kept = ["time", *wanted]
        chosen = {name: curves[name] for name in curves if name.removesuffix("_uncertainty") in kept}
        return curve_charts(document | {"curves": chosen})


def plotted_leniently(result: WithCurves, y: str | None, x: str | None) -> Slide:
    """The chosen curve, or else all of them with a warning, if y or x is not one that can be drawn.

    This is no error, since programs may pass any y and x to `plot` with a course or a swim, and must keep
    working.
    """
    ys = [y] if y else []
    try:
        return result.slide(ys, x)
    except InputError as error:
        warnings.warn(f"{error} Every curve is drawn instead.", ResultWarning, stacklevel=_CALLER_OF_PLOT)
        return result.slide()


def curve_charts(result: Document, exact: Document | None = None) -> list[Panel]:
    """A chart of the stimulus, and one of each curve, from a result's `to_dict`.

    `exact` is that of the same experiment, solved and not simulated. Its curves are drawn for comparison.
    """
    curves = {name: np.array(values, float) for name, values in result["curves"].items()}
    time = curves.pop("time")
    recording = result["settings"].get("recording", {})
    charts: list[Panel] = []
    if "s" in curves:
        charts.append(_stimulus_chart(time, curves.pop("s"), in_steps=bool(recording)))
    names = [name for name in curves if not name.endswith("_uncertainty")]
    for name in names:
        series = []  # the later ones are drawn over the earlier
        label = ""  # a curve on its own needs no legend
        if name == "mean_a" and "activity" in recording:
            series.append(_recorded_activity(recording, until=time[-1]))
            label = "model"
        if exact:
            series.append(Series("exact", exact["curves"]["time"], exact["curves"][name], colour=1))
            label = "simulated"
        series.append(Series(label, time, curves[name], y_error=curves.get(f"{name}_uncertainty"), name=name))
        if name in GUIDES:  # it has a level to be compared with, which is drawn as a dashed line
            guide = GUIDES[name]
            series.append(Series(guide.label, time[[0, -1]], [guide.level, guide.level], "dashed", GREY))
        charts.append(Chart("", "time", label_of(name), series))
    return charts


def _stimulus_chart(time: np.ndarray, s: np.ndarray, in_steps: bool) -> Chart:
    if in_steps:  # each value holds until the next time: (t0, s0), (t1, s0), (t1, s1), ...
        line = Series("", np.repeat(time, 2)[1:], np.repeat(s, 2)[:-1], name="s")
    else:
        line = Series("", time, s, name="s")
    return Chart("", "time", "s", [line], y_log=bool(np.all(s > 0)))


def _recorded_activity(recording: Document, until: float) -> Series:
    time = np.array(recording["measured_at"])
    activity = np.array(recording["activity"])
    is_shown = time <= until
    return Series("data", time[is_shown], activity[is_shown], "dots", colour=3)
