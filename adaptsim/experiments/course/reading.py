"""From the records of a time course to its result: the curves at the wanted times, and the summaries.

`seen` holds the records, from simulation or from the solver. `seen.curve(f)` applies f to each `Record`, and
gives the best values with their uncertainties (observations.py). A *summary* is one number, such as the peak
of the response of the mean activity. The `Schedule` is the stimulus s over time: it first changes at `onset`,
and last at `still_from`.
"""

from functools import partial

import numpy as np

from adaptsim.base.documents import Document
from adaptsim.experiments.course.observations import CourseRecords
from adaptsim.experiments.course.record import NOT_RECORDED
from adaptsim.experiments.course.result import TimeCourse
from adaptsim.experiments.course.summaries.extra_heat import add_extra_heat
from adaptsim.experiments.course.summaries.summarise import summarise
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.schedule import Schedule
from adaptsim.model.stimuli.shapes import USUAL_PERIODS
from adaptsim.results.curves import Curve
from adaptsim.results.estimate import Estimate
from adaptsim.walkers.forecast.relaxation import recovery_time

# The samples show the response if their range is 90% of the peak, less four of the peak's uncertainties.
_SHOWN_SHARE = 0.9  # of the peak
_UNCERTAINTIES = 4
_BETWEEN_LOOKS = 0.01  # of the gap between two; a time that is nearer to one differs from it by rounding
_INTERPOLATED = (
    "Where the walkers had come to rest, most samples are interpolated, and so are less noisy than those "
    "after a jump. Each has its own uncertainty."
)
_FEWEST_PER_CYCLE = 4  # samples that a sine needs in each cycle


def course_from(
    seen: CourseRecords, model: Model, schedule: Schedule, time: np.ndarray, settings: Document
) -> TimeCourse:
    """`time` starts at 0. Each of its times was seen, or lies where nothing changes but by noise."""
    places = np.interp(time, seen.time, np.arange(len(seen.time)))  # as indices, with a fraction if between
    at_times = partial(_read_at, places)

    def rate(total: np.ndarray, at_rest: np.ndarray) -> np.ndarray:
        """The rate at which a total [time, group] grows in the interval that ends at each time.

        No interval ends at the first time, which gets the rate `at_rest`.
        """
        return np.vstack([at_rest, np.diff(at_times(total), axis=0) / np.diff(time)[:, None]])

    mean_a = seen.curve(lambda record: at_times(record.mean_a))
    entropy_production = None
    if seen.records[0].entropy is not NOT_RECORDED:
        entropy_production = seen.curve(lambda record: rate(record.entropy, record.first_entropy_rate))

    findings = summarise(seen, schedule, _enough_duration(model, schedule))
    add_extra_heat(findings, seen, schedule)
    found = findings.found
    if np.abs(places - places.round()).max() > _BETWEEN_LOOKS:
        findings.notes.append(_INTERPOLATED)
    if _misses_peak(mean_a, found.get("peak_response")) or _misses_cycles(time, schedule):
        findings.warnings.append(
            "The samples are too far apart to show the response, though the summaries hold. Ask for more "
            "samples, or for even times."
        )
    return TimeCourse(
        model=model,
        settings=settings,
        warnings=findings.warnings,
        notes=findings.notes,
        time=time,
        s=np.array([float(schedule.s_at(each)) for each in time.tolist()]),
        mean_a=mean_a,
        mean_m=seen.curve(lambda record: at_times(record.mean_m)),
        heat_rate=seen.curve(lambda record: rate(record.heat, record.first_heat_rate)),
        entropy_production=entropy_production,
        peak_response=found.get("peak_response"),
        adaptation_time=found.get("adaptation_time"),
        extra_heat=found["extra_heat"],
        gain=found.get("gain"),
        phase=found.get("phase"),
    )


def _read_at(places: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For values [time seen, group]. Between two times they are read off a straight line."""
    before = np.floor(places).astype(int)
    after = np.ceil(places).astype(int)
    return values[before] + (places - before)[:, None] * (values[after] - values[before])


def _enough_duration(model: Model, schedule: Schedule) -> float:
    """Until the stimulus has done all that the summaries need, and m has had the time to adapt to it."""
    periods_needed = {"pulse": 1, "sine": USUAL_PERIODS}
    done_at = schedule.still_from or schedule.onset
    if schedule.shape in periods_needed:
        done_at = schedule.onset + periods_needed[schedule.shape] * schedule.period
    return done_at + max(recovery_time(model, s) for s in schedule.levels)


def _misses_peak(mean_a: Curve, peak: Estimate | None) -> bool:
    if peak is None:
        return False
    return np.ptp(mean_a.value) < _SHOWN_SHARE * abs(peak.value) - _UNCERTAINTIES * peak.uncertainty


def _misses_cycles(time: np.ndarray, schedule: Schedule) -> bool:
    if schedule.shape != "sine" or len(time) < 2:
        return False
    spacing = time[-1] / (len(time) - 1)
    return spacing > schedule.period / _FEWEST_PER_CYCLE
