"""The lab's traces against time."""

import numpy as np

from adaptsim.exact.closed_forms import approximate_dissipation
from adaptsim.experiments.live_run import LiveRun, Sample
from adaptsim.render.chart import GREY, Chart, Series
from adaptsim.render.ghost import Ghost
from adaptsim.walkers.histogram import Span

TRACES = {"s": "s", "mean_a": "<a>", "mean_m": "<m>", "heat_rate": "dissipation"}
_TRACE_SAMPLES = 260


def trace_chart(live: LiveRun, name: str, ghost: Ghost | None) -> Chart:
    model, column = live.ensemble.model, Sample._fields.index(name)
    recent = np.array(list(live.history)[-_TRACE_SAMPLES:])
    time, values = recent[:, 0], recent[:, column]
    window = time[0], max(time[-1], time[0] + 30 / model.omega_m) if len(time) < _TRACE_SAMPLES else time[-1]
    if name == "s":
        span: Span = min(values.min(), 1e300) / 3, (min(values.max(), 1e300) or 1) * 3
    elif name == "heat_rate":  # the burst after a step would flatten the rest, so it leaves the picture
        low, high = np.percentile(values, [10, 80])
        span = min(0, 2 * low), max(2 * high, -2 * low, 0.4 * approximate_dissipation(model), 1e-9)
    else:
        notch = 0.1 if name == "mean_a" else 0.5  # limits move in notches, so that the axes hold still
        reach = (np.append(values, model.a0) if name == "mean_a" else values) / notch
        span = (round(reach.min()) - 0.6) * notch, (round(reach.max()) + 0.6) * notch
    series = [Series("", window, [model.a0] * 2, "dashed", GREY)] if name == "mean_a" else []
    if ghost:  # its last change is lined up with this run's
        pinned = np.array(ghost.history)
        series.append(
            Series("", pinned[:, 0] - ghost.changed_at + live.changed_at, pinned[:, column], "dashed", 4)
        )
    series.append(Series("", time, values, colour=(1, 0, 2, 3)[list(TRACES).index(name)]))
    return Chart("", "t", TRACES[name], series, y_log=name == "s" and span[0] > 0, x_span=window, y_span=span)
