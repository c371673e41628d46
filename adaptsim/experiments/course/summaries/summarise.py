"""What a time course says about adaptation: its peak and its recovery, or its gain.

The curves choose where to look. Each summary is then a weighted sum of the record, so that its uncertainty
follows as for any mean.
"""

from adaptsim.base.digits import roughly
from adaptsim.experiments.course.observations import CourseRecords
from adaptsim.experiments.course.summaries.findings import Findings
from adaptsim.experiments.course.summaries.gain import add_gain
from adaptsim.experiments.course.summaries.peak import add_peak
from adaptsim.experiments.course.summaries.recovery import add_adaptation_time
from adaptsim.model.stimuli.schedule import Schedule

_LONGER = 3  # times the duration, as the advice where the model foresees no need for more


def summarise(seen: CourseRecords, schedule: Schedule, enough: float = 0.0) -> Findings:
    """The summaries of <a> that apply to this stimulus. A duration of `enough` should let m come to rest."""
    findings = Findings(_advice_on_duration(schedule.duration, enough))
    if schedule.shape == "sine":  # a fit over whole cycles sees a far fainter response than a peak does
        add_gain(findings, seen, schedule)
        return findings
    peak = add_peak(findings, seen, schedule)
    if peak and schedule.shape == "step":
        add_adaptation_time(findings, seen, schedule, peak)
    return findings


def _advice_on_duration(duration: float, enough: float) -> str:
    longer = enough if enough > 2 * duration else _LONGER * duration
    return f"a duration of {roughly(longer)}"
