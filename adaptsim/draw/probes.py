"""What a cursor reads off a chart."""

import numpy as np

from adaptsim.draw.chart import Chart, Series


def reading(chart: Chart, x_range: np.ndarray, y: float, density: np.ndarray | None) -> str:
    """For the cell that spans `x_range` at the height y, and holds these two pixels of a density."""
    x_name, y_name = (label.split()[-1] if chart.walls else label for label in (chart.x_label, chart.y_label))
    place = f"{x_name} {x_range.mean():.3g}, {y_name} {y:.3g}"
    if density is not None:
        return (
            f"{place}: {density.sum()} walkers"
            if density.dtype.kind == "i"
            else f"{place}: {density.mean():.2g}"
        )
    curves = [
        each for each in chart.series if each.name and each.x[0] <= x_range[1] and x_range[0] <= each.x[-1]
    ]
    if not curves or chart.x_label != "t":
        return place
    x = _furthest(curves[0], x_range)
    return f"t {x:.3f}: " + ", ".join(f"{each.name} {np.interp(x, each.x, each.y):.4g}" for each in curves)


def _furthest(curve: Series, x_range: np.ndarray) -> float:
    """Of the samples in one column, that furthest from the curve's start, so that a peak can be read."""
    x, y = np.asarray(curve.x), np.asarray(curve.y)
    inside = (x_range[0] <= x) & (x <= x_range[1])
    return float(x[inside][np.abs(y[inside] - y[0]).argmax()] if inside.any() else x_range.mean())
