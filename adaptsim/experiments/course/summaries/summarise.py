"""What a time course says about adaptation: its peak and its recovery, or its gain.

A *time course* is the response of the mean activity <a> to a changing stimulus, the `Schedule`. `seen` holds
its records (observations.py). Under a sine, the summaries are the gain and the phase. Any other stimulus has
a peak, and a step also has an adaptation time, in which the slow methylation m brings <a> most of the way
back.

The mean curve decides which samples matter. Each summary is then written as a weighted sum of those samples,
so that its uncertainty follows as for any mean.
"""

from adaptsim.base.digits import roughly
from adaptsim.experiments.course.observations import CourseRecords
from adaptsim.experiments.course.summaries.extra_heat import has_come_to_rest
from adaptsim.experiments.course.summaries.findings import Findings
from adaptsim.experiments.course.summaries.gain import add_gain
from adaptsim.experiments.course.summaries.peak import add_peak
from adaptsim.experiments.course.summaries.recovery import add_adaptation_time
from adaptsim.model.stimuli.schedule import Schedule

_NEARLY_ENOUGH = 0.8  # a run that lasts this share of what is enough has had its chance
_LONGER = 3  # if it is too short all the same, the advice is this many times its duration


def summarise(seen: CourseRecords, schedule: Schedule, enough: float = 0.0) -> Findings:
    """The summaries of <a> that apply to this stimulus. A duration of `enough` should let m come to rest."""
    findings = Findings(_advice_on_duration(schedule.duration, enough))
    if schedule.shape == "sine":  # a fit over whole cycles sees a far fainter response than a peak does
        add_gain(findings, seen, schedule)
        return findings
    peak = add_peak(findings, seen, schedule)
    if peak and schedule.shape == "step":
        had_the_time = schedule.duration >= _NEARLY_ENOUGH * enough > 0
        add_adaptation_time(findings, seen, schedule, peak, is_final=had_the_time and has_come_to_rest(seen))
    return findings


def _advice_on_duration(duration: float, enough: float) -> str:
    longer = enough if duration < _NEARLY_ENOUGH * enough else _LONGER * duration
    return f"a duration of {roughly(longer)}"
