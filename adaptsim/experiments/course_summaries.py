"""What a time course says about adaptation: peak, recovery, extra heat and gain."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from adaptsim.experiments.extrapolation import step_uncertainty
from adaptsim.model.stimuli import Stimulus
from adaptsim.results import Estimate


class Curves(NamedTuple):
    """Means over groups of walkers (the last axis), in time and at rest before the stimulus."""

    mean_a: np.ndarray
    mean_m: np.ndarray
    heat_rate: np.ndarray
    resting_a: np.ndarray
    resting_heat_rate: np.ndarray


def pointwise(fine: np.ndarray, best: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean over the groups and its uncertainty."""
    value, sampling = best.mean(axis=-1), best.std(axis=-1, ddof=1) / math.sqrt(best.shape[-1])
    return value, np.hypot(sampling, step_uncertainty(fine.mean(axis=-1), value))


def summarise(
    shape: Stimulus | None, time: np.ndarray, fine: Curves, best: Curves
) -> tuple[dict[str, Any], list[str]]:
    """The summaries that apply to this stimulus, and notes on any that could not be found."""
    after = time >= (shape.onset if shape else 0)
    elapsed = time[after] - (shape.onset if shape else 0)

    def response(curves: Curves) -> np.ndarray:
        return curves.mean_a[after] - curves.resting_a

    # The rebound after a pulse is as large as the response to it, so the peak is sought before that.
    driven = elapsed <= (elapsed[0] + shape.period if shape and shape.shape == "pulse" else math.inf)

    def estimate(measure: Callable[[Curves], float]) -> Estimate | None:
        return _jackknife(measure, fine, best)

    found = {
        "peak_response": estimate(lambda curves: _peak(response(curves)[driven])),
        "extra_heat": estimate(
            lambda curves: (curves.heat_rate[1:] - curves.resting_heat_rate)[after[1:]].sum() * time[1]
        ),
    }
    notes = []
    peak, noise = found["peak_response"], pointwise(response(fine), response(best))[1].max()
    if shape and shape.shape == "sine":  # a fit over whole cycles sees far smaller responses than a peak does
        del found["peak_response"]
    elif peak and abs(peak.value) <= 6 * noise:
        notes.append("The response hardly stands out from the noise. Use a larger fold or more walkers.")
    elif shape and shape.shape == "step":
        if window := _around_recovery(response(best).mean(axis=-1)):
            found["adaptation_time"] = estimate(lambda curves: _recovery(elapsed, response(curves), window))
        if found.get("adaptation_time") is None:
            notes.append(
                "<a> has not recovered to 1/e of its peak, so there is no adaptation time, and the extra "
                "heat depends on the duration. Either m ran out of range, or the run needs a longer duration."
            )
    if shape and shape.shape == "sine" and shape.fold != 1:
        cycles = max(1, int(elapsed[-1] / shape.period / 2))  # the later half, once the transient has passed
        if elapsed[-1] < 1.5 * shape.period:
            notes.append("The run is too short for a gain. Use a duration of at least two periods.")
        else:
            late = elapsed >= elapsed[-1] - cycles * shape.period
            angle = 2 * math.pi * elapsed[late] / shape.period
            fit = np.linalg.pinv(np.column_stack([np.sin(angle), np.cos(angle), np.ones_like(angle)]))
            to_gain = (fit[0] + 1j * fit[1]) / math.log(shape.fold)
            found["gain"] = estimate(lambda curves: abs(to_gain @ response(curves)[late]))
            found["phase"] = estimate(lambda curves: np.angle(-to_gain @ response(curves)[late]))
    return found, notes


def _peak(response: np.ndarray) -> float:
    """The largest excursion, with its sign, from a parabola through the three samples around it."""
    top = int(np.abs(response).argmax())
    if not 0 < top < len(response) - 1:
        return response[top]
    before, peak, later = response[top - 1 : top + 2]
    bend = before - 2 * peak + later
    return peak - (later - before) ** 2 / (8 * bend) if bend else peak


def _around_recovery(response: np.ndarray) -> slice | None:
    """The samples around the first return to 1/e of the peak, if there is one."""
    top = int(np.abs(response).argmax())
    recovered = np.flatnonzero(np.abs(response[top:]) < abs(response[top]) / math.e)
    if len(recovered) == 0:
        return None
    crossing, half = top + recovered[0], max(1, int(0.4 * recovered[0]))
    return slice(crossing - half, crossing + half + 1)


def _recovery(elapsed: np.ndarray, response: np.ndarray, window: slice) -> float:
    """The time at which the response is back at 1/e of its peak. A parabola smooths out the noise."""
    times, left = elapsed[window], response[window] / _peak(response) - 1 / math.e
    roots = np.polynomial.Polynomial.fit(times, left, min(2, len(times) - 1)).roots()
    root = roots[np.abs(roots - times.mean()).argmin()]
    return float(root.real) if root.imag == 0 else math.nan


def _jackknife(measure: Callable[[Curves], float], fine: Curves, best: Curves) -> Estimate | None:
    """A measure of the mean curves, with the uncertainty from leaving out one group at a time."""
    groups = len(best.resting_a)
    totals = [each.sum(axis=-1) for each in best]
    value = float(measure(Curves(*(total / groups for total in totals))))
    without_each = [
        (total[..., None] - each) / (groups - 1) for total, each in zip(totals, best, strict=True)
    ]
    others = [measure(Curves(*(each[..., group] for each in without_each))) for group in range(groups)]
    step = step_uncertainty(measure(Curves(*(each.mean(axis=-1) for each in fine))), value)
    uncertainty = math.hypot(math.sqrt(groups - 1) * float(np.std(others)), step)
    return Estimate(value, uncertainty) if math.isfinite(value + uncertainty) else None
