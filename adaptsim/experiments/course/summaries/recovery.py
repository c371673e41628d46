"""The adaptation time: from a step until the response is back at 1/e of its peak.

The *step* is a jump of the stimulus at `schedule.onset`. The *response* is the distance of the mean activity
<a> from where it rested, and the *level* is 1/e of its peak. It recovers because the methylation m adapts,
unless m meets the end of its range, a wall.

`seen` holds the records, for independent *groups* of simulated receptors (*walkers*). `seen.estimate(f)`
gives the mean of f over the groups, with its uncertainty (observations.py).
"""

import math

import numpy as np

from adaptsim.experiments.course.observations import CourseRecords
from adaptsim.experiments.course.record import Record, response
from adaptsim.experiments.course.summaries.findings import Findings
from adaptsim.experiments.course.summaries.peak import Peak, sample_at
from adaptsim.model.stimuli.schedule import Schedule
from adaptsim.results.estimate import Estimate

# Within a band about the level 1/e, noise could hide the crossing. A polynomial smooths over that stretch.
_BAND = 5  # times the noise, to each side
_WIDEST_BAND = 0.25  # of the peak: the band must end well above 0, where the response levels off
_MORE_SAMPLES = 3  # at each end of the stretch, so that even without noise there are enough for a cubic
_DEGREE = 3
_DEGREE_TO_COMPARE = 5  # how far this one differs is part of the uncertainty
_POINTS = 2001  # at which the polynomial is read
_POINTS_FOR_SLOPE = 200  # to each side of the crossing: a fifth of the stretch in all
_TOO_UNCERTAIN = 0.2  # of the time. The uncertainty assumes a straight line, which fails beyond this


def add_adaptation_time(
    findings: Findings, seen: CourseRecords, schedule: Schedule, peak: Peak, *, is_final: bool
) -> None:
    """Adds "adaptation_time", or a warning if the response never falls clearly below the level.

    `is_final` says that m has come to rest, so that a longer run would show nothing new.
    """
    height = peak.height.value
    above_level = peak.curve.value[peak.sample :] / height - 1 / math.e  # from the peak on, in peak heights
    noise = float(np.median(peak.curve.uncertainty[peak.sample :]))
    band = min(_BAND * noise / abs(height), _WIDEST_BAND)
    if above_level.min() >= -band:
        findings.warnings.append(_no_recovery(findings, comes_close=above_level.min() < 0, is_final=is_final))
        return
    enters_band = peak.sample + int(np.argmax(above_level < band))  # argmax finds the first True
    leaves_band = peak.sample + int(np.argmax(above_level < -band))
    first = max(enters_band - _MORE_SAMPLES, sample_at(seen, schedule.onset))
    crossing = _crossing(seen, peak, stretch=slice(first, leaves_band + _MORE_SAMPLES))

    found = Estimate(crossing.value - schedule.onset, crossing.uncertainty)
    findings.found["adaptation_time"] = found
    if found.uncertainty > _TOO_UNCERTAIN * found.value:
        findings.warnings.append("The recovery is too faint or too flat to time well. Use more walkers.")


def _no_recovery(findings: Findings, *, comes_close: bool, is_final: bool) -> str:
    has_not = "has not clearly" if comes_close else "has not"
    fault = f"<a> {has_not} recovered to 1/e of its peak, so there is no adaptation time."
    if not is_final:
        return f"{fault} Use {findings.longer_run}."
    if comes_close:
        return f"{fault} It comes to rest near that level. Use more walkers, or a smaller fold."
    return (
        f"{fault} A longer run will not help: m has come to rest, since it has run out of range or is too "
        "weakly driven. Use a smaller fold, or raise m0 or beta."
    )


def _crossing(seen: CourseRecords, peak: Peak, stretch: slice) -> Estimate:
    """The time at which a cubic through this stretch of samples meets the level."""
    height = peak.height.value
    sample_times = seen.time[stretch]
    times = np.linspace(sample_times[0], sample_times[-1], _POINTS)

    def above_level(smoothing: np.ndarray) -> np.ndarray:
        return smoothing @ peak.curve.value[stretch] / height - 1 / math.e

    cubic = _smoothing(sample_times, times, _DEGREE)  # a matrix, [point, sample]
    smooth = above_level(cubic)
    nearest = int(np.abs(smooth).argmin())
    around = slice(max(nearest - _POINTS_FOR_SLOPE, 0), nearest + _POINTS_FOR_SLOPE + 1)
    slope, _ = np.polyfit(times[around], smooth[around], 1)
    crossing = times[nearest] - smooth[nearest] / slope

    def crossing_of_each_group(record: Record) -> np.ndarray:
        """To first order: a group that lies above its own level there crosses it later."""
        change = response(record)
        above_its_level = cubic[nearest] @ change[stretch] - change[peak.sample] / math.e
        return crossing - above_its_level / height / slope

    # The uncertainty comes from the noise, from the choice of the degree, and from the peak's height between
    # samples. Dividing by the slope turns a doubt in height into one in time.
    of_noise = seen.estimate(crossing_of_each_group).uncertainty
    of_degree = above_level(_smoothing(sample_times, times, _DEGREE_TO_COMPARE))[nearest] - smooth[nearest]
    of_reading = math.hypot(of_degree, peak.doubt_between / height) / 2 / slope
    return Estimate(float(crossing), math.hypot(of_noise, of_reading))


def _smoothing(given: np.ndarray, wanted: np.ndarray, degree: int) -> np.ndarray:
    """The matrix that takes samples at given times to their least-squares polynomial at wanted ones."""
    terms = min(degree + 1, len(given))

    def powers(times: np.ndarray) -> np.ndarray:
        return np.vander((times - given.mean()) / np.ptp(given), terms)  # scaled, to keep their digits

    return powers(wanted) @ np.linalg.pinv(powers(given))
