"""The public functions that reach across the folders."""

import os
from functools import wraps
from typing import Any

from adaptsim.experiments import time_course as courses
from adaptsim.files.recordings import read_recording
from adaptsim.model.stimuli import SHAPES


@wraps(courses.time_course, assigned=("__doc__",))
def time_course(model: Any, stimulus: Any = "step", **options: Any) -> courses.TimeCourse:
    if _names_a_file(stimulus):
        columns = {role: options.pop(f"{role}_column", None) for role in ("time", "stimulus", "activity")}
        stimulus = read_recording(stimulus, columns)
    return courses.time_course(model, stimulus, **options)


def _names_a_file(stimulus: Any) -> bool:
    if not isinstance(stimulus, str):
        return isinstance(stimulus, os.PathLike)
    return stimulus.strip().lower() not in SHAPES and ("." in stimulus or os.path.exists(stimulus))
