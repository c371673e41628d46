"""The lab's traces against time."""

import numpy as np

from adaptsim import theory
from adaptsim.render.ghost import Ghost
from adaptsim.simulation.histogram import Span
from adaptsim.simulation.live import Live, Sample
from adaptsim.study.chart import GREY, Chart, Series

TRACES = {"s": "s", "mean_a": "<a>", "mean_m": "<m>", "heat_rate": "dissipation"}
_TRACE_SAMPLES = 260


def trace_chart(live: Live, name: str, ghost: Ghost | None) -> Chart:
    model, column = live.ensemble.model, Sample._fields.index(name)
    recent = np.array(list(live.history)[-_TRACE_SAMPLES:])
    time, values = recent[:, 0], recent[:, column]
    window = time[0], max(time[-1], time[0] + 30 / model.omega_m * (len(time) < _TRACE_SAMPLES))
    notch = 0.1 if name == "mean_a" else 0.5  # limits move in notches, so that the axes hold still
    reach = np.append(values, [model.a0] * (name == "mean_a")) / notch
    span: Span = (round(reach.min()) - 0.6) * notch, (round(reach.max()) + 0.6) * notch
    if name == "s":
        values = values.clip(1e-300, 1e300)
        span = values.min() / 3, values.max() * 3
    elif name == "heat_rate":  # the burst after a step would flatten everything else, so it is cut off
        low, high = np.percentile(values, [10, 80])
        span = (
            min(0, 2 * low),
            max(2 * high, 1e-9 - 2 * low, 2 * theory.approximate_dissipation(model) / 5, 1e-9),
        )
    series = [Series("", window, [model.a0] * 2, "dashed", GREY)] if name == "mean_a" else []
    if ghost:  # its last change is lined up with this run's
        pinned = np.array(ghost.history)
        series.append(
            Series("", pinned[:, 0] - ghost.changed_at + live.changed_at, pinned[:, column], "dashed", 4)
        )
    series.append(Series("", time, values.clip(*span), colour=(1, 0, 2, 3)[list(TRACES).index(name)]))
    return Chart("", "t", TRACES[name], series, y_log=name == "s", x_span=window, y_span=span)
