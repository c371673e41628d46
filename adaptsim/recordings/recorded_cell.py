"""What reading hands to fitting, whether it came from files or from arrays."""

from dataclasses import dataclass, field

from adaptsim.model.stimuli.track import Track


@dataclass(frozen=True, eq=False)
class RecordedCell:
    """One cell's recording as it was given, with its gaps and faults still in it."""

    name: str
    stimulus: Track  # may have times of its own
    activity: Track
    uncertainty: Track | None = None  # has the rows of the activity
    notes: list[str] = field(default_factory=list)  # on how it was read
