"""The extra heat: what it costs to adapt, beyond the cost of resting.

`seen` holds the records of a receptor's response. `seen.estimate(f)` and `seen.curve(f)` apply f to each
`Record`, and give the best value with its uncertainty (observations.py). The stimulus first changes at
`schedule.onset`, and last at `still_from`, which is None if it never stops. m is the methylation, the slow
variable that does the adapting.
"""

import numpy as np

from adaptsim.experiments.course.observations import CourseRecords
from adaptsim.experiments.course.record import Record
from adaptsim.experiments.course.summaries.findings import Findings
from adaptsim.experiments.course.summaries.peak import sample_at
from adaptsim.model.stimuli.schedule import Schedule

# m has come to rest once it is within the sum of these from where it will stay.
_SHARE_OF_THE_WAY = 0.05  # of its greatest distance from there
_UNCERTAINTIES = 4
_ROUNDING = 1e-9


def add_extra_heat(findings: Findings, seen: CourseRecords, schedule: Schedule) -> None:
    """Adds "extra_heat": the heat since the onset, less that of resting for as long at the final stimulus.

    A new stimulus can change the resting rate. With the old rate, the difference would grow without limit.
    """
    onset = sample_at(seen, schedule.onset)
    elapsed = seen.time[-1] - seen.time[onset]
    has_ended = schedule.still_from is not None

    def extra_heat(record: Record) -> np.ndarray:
        resting_rate = record.last_heat_rate if has_ended else record.first_heat_rate
        return record.heat[-1] - record.heat[onset] - resting_rate * elapsed

    findings.found["extra_heat"] = seen.estimate(extra_heat)
    if not has_ended and schedule.shape == "pulse":
        findings.warnings.append(
            "The run ends before the pulse does, so the extra heat is not complete. "
            f"Use {findings.longer_run}."
        )
    elif not has_ended:
        findings.notes.append(
            "This stimulus has not ended, so the extra heat has no limit. It is the heat beyond the "
            "first resting rate, up to the end of the run."
        )
    elif not has_come_to_rest(seen):
        findings.warnings.append(
            f"m has not come to rest, so the extra heat is not complete. Use {findings.longer_run}."
        )


def has_come_to_rest(seen: CourseRecords) -> bool:
    to_go = seen.curve(lambda record: record.mean_m - record.last_m)
    whole_way = np.abs(to_go.value).max()
    tolerated = _SHARE_OF_THE_WAY * whole_way + _UNCERTAINTIES * to_go.uncertainty[-1] + _ROUNDING
    return abs(to_go.value[-1]) <= tolerated
