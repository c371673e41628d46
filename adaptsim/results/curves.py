"""Results that hold curves against time."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from adaptsim.base.checks import InputError, check_names
from adaptsim.base.documents import Document
from adaptsim.draw.chart import GREY, Chart, Panel, Series, Slide
from adaptsim.results.result import Result, ResultWarning
from adaptsim.results.table_charts import label_of


@dataclass(frozen=True, eq=False)
class Curve:
    """Values in time, with their uncertainties."""

    value: np.ndarray
    uncertainty: np.ndarray


def columns_of_curves(curves: dict[str, Curve]) -> dict[str, list[float]]:
    columns: dict[str, list[float]] = {}
    for name, curve in curves.items():
        columns |= {name: curve.value.tolist(), f"{name}_uncertainty": curve.uncertainty.tolist()}
    return columns


class WithCurves(Result):
    """A result whose `to_dict` has "curves", of which a user may choose some to draw."""

    def chosen_charts(self, ys: Sequence[str], x: str | None) -> list[Panel]:
        if x not in (None, "time"):
            return super().chosen_charts(ys, x)
        document = self.to_dict()
        curves = document["curves"]
        drawable = [name for name in curves if name != "time" and not name.endswith("_uncertainty")]
        check_names(ys, drawable, "curve")
        wanted = ("time", *(ys or drawable))
        chosen = {name: curves[name] for name in curves if name.removesuffix("_uncertainty") in wanted}
        return curve_charts(document | {"curves": chosen})


def plotted_leniently(result: WithCurves, y: str | None, x: str | None) -> Slide:
    """Programs may pass any y and x to `plot` with a course or a swim, and must keep working."""
    try:
        return result.slide([y] if y else [], x)
    except InputError as error:
        warnings.warn(f"{error} Every curve is drawn instead.", ResultWarning, stacklevel=4)
        return result.slide()


def curve_charts(result: Document, exact: Document | None = None) -> list[Panel]:
    """Each curve of a time course or a swim, over the exact one and over any data."""
    curves = {name: np.array(values, float) for name, values in result["curves"].items()}
    time, recording, charts = curves.pop("time"), result["settings"].get("recording", {}), list[Panel]()
    if (s := curves.pop("s", None)) is not None:
        corners = (np.repeat(time, 2)[1:], np.repeat(s, 2)[:-1]) if recording else (time, s)
        charts.append(Chart("", "time", "s", [Series("", *corners, name="s")], y_log=bool(np.all(s > 0))))
    for name in (name for name in curves if not name.endswith("_uncertainty")):
        text, doubt = "simulated" if exact else "", curves.get(f"{name}_uncertainty")
        series = [Series(text, time, curves[name], y_error=doubt, name=name)]
        if exact:
            series.insert(0, Series("exact", exact["curves"]["time"], exact["curves"][name], colour=1))
        if name == "mean_a" and "activity" in recording:
            at, data = np.array([recording["measured_at"], recording["activity"]])
            series[-1] = replace(series[-1], label=text or "model")
            series.insert(0, Series("data", at[at <= time[-1]], data[at <= time[-1]], "dots", 3))
        if name == "gathering":
            series.append(Series("evenly spread", time[[0, -1]], [1, 1], "dashed", GREY))
        charts.append(Chart("", "time", label_of(name), series))
    return charts
