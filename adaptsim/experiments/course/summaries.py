"""What a time course says about adaptation: peak, recovery, extra heat and gain.

The curves choose where to look. Each summary is then a weighted sum of the record, so that its uncertainty
follows as for any mean.
"""

import math

import numpy as np
from numpy.polynomial import Polynomial

from adaptsim.experiments.course.observations import Observations, Record
from adaptsim.model.stimuli.schedule import Schedule
from adaptsim.results.estimate import Estimate, differ

_SPLITS = 32  # ways of halving the groups


def _response(record: Record) -> np.ndarray:
    return record.mean_a - record.resting_a


class Summaries:
    """The summaries that apply to a stimulus, in `found`, and what must be said of them."""

    def __init__(self, seen: Observations, schedule: Schedule) -> None:
        self._seen, self._schedule, self._time = seen, schedule, seen.time
        self._curve = seen.curve(_response)
        self._start = int(np.abs(seen.time - schedule.onset).argmin())
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self.found: dict[str, Estimate] = {}
        if schedule.shape == "sine":  # a fit over whole cycles sees far less than a peak does
            self._find_gain(schedule)
        elif (top := self._find_peak()) is not None and schedule.shape == "step":
            self._find_recovery(top)

    def _find_peak(self) -> int | None:
        """The largest change of <a>. Returns its sample, if it stands out from the noise."""
        schedule, curve, time = self._schedule, self._curve, self._time
        # The rebound after a pulse is as large as the response to it, so the peak is sought before that.
        end = schedule.onset + schedule.period if schedule.shape == "pulse" else math.inf
        driven = np.arange(self._start, np.abs(time - min(end, time[-1])).argmin() + 1)
        top = driven[np.abs(curve.value[driven]).argmax()]
        sign, noise = math.copysign(1, curve.value[top]), float(np.median(curve.uncertainty[driven]))

        weights = _held_out_choice(sign * self._seen.groups(_response)[driven])
        value = self._seen.estimate(lambda record: (weights * _response(record)[driven]).sum(axis=0)).value
        between, doubt = self._between_samples(top, sign)
        # Noisy halves miss the top a little: about a sixth of the way to the noisy maximum.
        missed = float(curve.value[top] - value) / 6
        uncertainty = math.hypot(curve.uncertainty[top], doubt, missed)
        self.found["peak_response"] = Estimate(value + missed + between, uncertainty)

        if abs(value) <= max(6 * noise, 1e-12):
            remedy = "Use a larger fold." if self._seen.exact else "Use a larger fold or more walkers."
            self.warnings.append(f"The response hardly stands out from the noise. {remedy}")
            return None
        if (-sign * curve.value[driven]).max() > abs(value) - 2 * curve.uncertainty[top]:
            self.warnings.append(
                "<a> swings about as far the other way, so the sign of the peak is in doubt."
            )
        return int(top)

    def _between_samples(self, top: int, sign: float) -> tuple[float, float]:
        """How much further the curve goes beside its highest sample, and the uncertainty of that."""
        time, breaks = self._time, self._schedule.breaks
        if time[top] in breaks:  # a corner, or the end
            return 0.0, 0.0
        piece = np.searchsorted(breaks, time[top])
        first, last = np.searchsorted(time, breaks[piece - 1 : piece + 1])
        extras = []
        for reach in (1, 2):
            near = slice(max(top - reach, first), min(top + reach, last) + 1)
            through = Polynomial.fit(time[near], sign * self._curve.value[near], len(time[near]) - 1)
            extras.append(through(np.linspace(time[top - 1], time[top + 1], 401)).max() - through(time[top]))
        return sign * float(extras[1]), abs(float(extras[1] - extras[0])) / 2

    def _find_recovery(self, top: int) -> None:
        """The time at which the response is back at 1/e of its peak."""
        peak = self.found["peak_response"]
        above = self._curve.value[top:] / peak.value - 1 / math.e
        band = min(5 * float(np.median(self._curve.uncertainty[top:])) / abs(peak.value), 0.25)
        if above.min() >= -band:
            self.warnings.append(
                f"<a> has not {'clearly ' if above.min() < 0 else ''}recovered to 1/e of its peak, so there "
                "is no adaptation time. Either m ran out of range, or the run needs a longer duration."
            )
            return
        # A cubic smooths over the stretch in which noise could hide the crossing.
        first, last = top + np.argmax(above < band), top + np.argmax(above < -band)
        near = slice(max(first - 3, self._start), last + 3)
        time = self._time[near]
        times = np.linspace(time[0], time[-1], 2001)
        fits = [_smoothing(time, times, degree) for degree in (3, 5)]
        smooth = [fit @ self._curve.value[near] / peak.value - 1 / math.e for fit in fits]
        at = int(np.abs(smooth[0]).argmin())
        around = slice(max(at - 200, 0), at + 201)
        slope = np.polyfit(times[around], smooth[0][around], 1)[0]
        crossing = times[at] - smooth[0][at] / slope

        def shifted(record: Record) -> np.ndarray:
            response = _response(record)
            return crossing - (fits[0][at] @ response[near] - response[top] / math.e) / peak.value / slope

        doubts = (
            smooth[1][at] - smooth[0][at],
            self._between_samples(top, np.sign(peak.value))[1] / peak.value,
        )
        uncertainty = math.hypot(self._seen.estimate(shifted).uncertainty, math.hypot(*doubts) / 2 / slope)
        found = self.found["adaptation_time"] = Estimate(float(crossing) - self._schedule.onset, uncertainty)
        if found.uncertainty > 0.2 * found.value:
            self.warnings.append("The recovery is too faint or too flat to time well. Use more walkers.")

    def add_extra_heat(self) -> None:
        """The heat beyond the rate at which the unit comes to rest. Only so does it have a limit."""
        seen, start, elapsed = self._seen, self._start, self._time[-1] - self._time[self._start]
        ends = self._schedule.still_from is not None

        def extra(record: Record) -> np.ndarray:
            rate = record.last_heat_rate if ends else record.first_heat_rate
            return record.heat[-1] - record.heat[start] - rate * elapsed

        self.found["extra_heat"] = seen.estimate(extra)
        if not ends:
            self.notes.append(
                "This stimulus has not ended, so the extra heat has no limit. It is the heat beyond the "
                "first resting rate, up to the end of the run."
            )
            return
        away = seen.curve(lambda record: record.mean_m - record.last_m)
        if abs(away.value[-1]) > 0.05 * np.abs(away.value).max() + 4 * away.uncertainty[-1] + 1e-9:
            self.warnings.append(
                "m has not come to rest, so the extra heat is not complete. Use a longer duration."
            )

    def _find_gain(self, sine: Schedule) -> None:
        if sine.fold == 1:
            self.warnings.append(
                "With fold = 1 the stimulus does not swing, so there is no gain. Use another fold."
            )
            return
        periods = (self._time[-1] - sine.onset) / sine.period
        if periods < 1.5:
            self.warnings.append("The run is too short for a gain. Use a duration of at least two periods.")
            return
        cycles = max(1, int(periods / 2))  # the later half, once the transient has passed
        last, earlier = (
            self._first_harmonic(sine, periods - back, cycles) for back in (0, min(1, periods - 1))
        )
        amplitude = complex(self._seen.groups(lambda record: last @ _response(record)).mean())
        size, angle = abs(amplitude), float(np.angle(amplitude))

        def relative(weights: np.ndarray, record: Record) -> np.ndarray:
            return weights @ _response(record) / (amplitude or 1)

        gain = self._seen.estimate(lambda record: size * relative(last, record).real)
        phase = self._seen.estimate(lambda record: 1 + relative(last, record).imag)
        self.found |= {"gain": gain, "phase": Estimate(angle, phase.uncertainty)}
        changes = (
            self._seen.estimate(lambda record: relative(last - earlier, record).real),
            self._seen.estimate(lambda record: relative(last - earlier, record).imag),
        )
        if size < 4 * gain.uncertainty + 1e-12:
            self.warnings.append(
                "The response hardly stands out from the noise. Use a larger fold or more walkers."
            )
        elif any(differ(change, Estimate(0, 0.01 / 4), margin=4) for change in changes):
            self.warnings.append("The response still changes from cycle to cycle. Use a longer duration.")

    def _first_harmonic(self, sine: Schedule, last: float, cycles: int) -> np.ndarray:
        """Weights that give the complex gain against -ln s, over whole cycles up to the cycle `last`."""
        turns = (self._time - sine.onset) / sine.period
        edges = np.concatenate([turns[:1], (turns[1:] + turns[:-1]) / 2, turns[-1:]])
        root = np.sqrt(np.diff(edges.clip(last - cycles, last)))  # each sample counts as long as it lasts
        waves = [wave(2 * math.pi * order * turns) for order in (1, 2, 3, 4, 5) for wave in (np.sin, np.cos)]
        fit = np.linalg.pinv(np.column_stack([*waves, np.ones_like(turns)]) * root[:, None]) * root
        return -(fit[0] + 1j * fit[1]) / math.log(sine.fold)


def _held_out_choice(values: np.ndarray) -> np.ndarray:
    """Weights [time, group] that read each group where the *other* half of the groups is highest.

    The maximum of a noisy curve is too high, since it is partly that of the noise. Here no group has a say
    in where it is read, so its noise averages out.
    """
    groups, weights = values.shape[1], np.zeros(values.shape)
    if groups == 1:
        weights[values.argmax()] = 1
        return weights
    shuffles = np.random.default_rng(0).permuted(np.tile(np.arange(groups), (_SPLITS, 1)), axis=1)
    for one, other in zip(shuffles[:, : groups // 2], shuffles[:, groups // 2 :], strict=True):
        for choosing, read in ((one, other), (other, one)):
            weights[values[:, choosing].sum(axis=1).argmax(), read] += 1 / _SPLITS
    return weights


def _smoothing(time: np.ndarray, wanted: np.ndarray, degree: int) -> np.ndarray:
    """The matrix that takes samples to their least-squares polynomial at the wanted times."""
    given, found = (
        np.vander((x - time.mean()) / np.ptp(time), min(degree + 1, len(time))) for x in (time, wanted)
    )
    return found @ np.linalg.pinv(given)
