"""What is found out about a time course, while the summaries are worked out one after another.

A *time course* is the response to a changing stimulus, and a *summary* is one number that describes it, such
as "peak_response". An `Estimate` is a value with its uncertainty.
"""

from dataclasses import dataclass, field

from adaptsim.results.estimate import Estimate


@dataclass
class Findings:
    """The summaries that apply, by name. `warnings` cast doubt on one; `notes` explain one."""

    longer_run: str  # what to use if the run has ended too soon, such as "a duration of 12"
    found: dict[str, Estimate] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
