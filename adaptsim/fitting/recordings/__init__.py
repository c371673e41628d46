"""Reading recordings, from files or arrays: which column is what, and what belongs together."""

from adaptsim.fitting.recordings.from_files import EXAMPLE, read_recording

__all__ = ["EXAMPLE", "read_recording"]
