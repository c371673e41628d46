"""The last line of the readout: how the walkers have responded to a stimulus.

Walkers are the simulated receptors, and <a> is their mean activity. `live.response` measures how <a> follows
a stimulus such as a step or a sine, and its `found` holds the results so far. `live.played` is a recording
from an experiment, if one was played. `theory` has the exact values, under the same names as `found`.
"""

import numpy as np

from adaptsim.lab.live_response import LiveResponse
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures.formats import brief_estimate_text, theory_text
from adaptsim.model.stimuli.recording import Recording

_WORDS = {"peak_response": "peak", "adaptation_time": "adaptation time", "gain": "gain", "phase": "phase"}


def response_text(live: LiveRun, theory: dict[str, float]) -> str:
    if live.response:
        return _summaries(live.response, theory)
    if live.played:
        return _distance_from_data(live, live.played)
    return "To measure a response, wait until settled, then press + or w."


def _summaries(response: LiveResponse, theory: dict[str, float]) -> str:
    """Such as "peak -0.221 +/- 0.002 (exact -0.221)"."""
    shape = response.shape.shape
    parts: list[str] = []
    for name, words in _WORDS.items():
        if name not in response.found:
            continue
        part = f"{words} {brief_estimate_text(response.found[name])}"
        if name in theory:
            label = "" if parts else "exact "  # there is room to say it only once
            part += f" ({label}{theory_text(theory[name], digits=3)})"
        parts.append(part)
    if response.finished and shape == "step" and "adaptation_time" not in response.found:
        parts.append("no recovery seen")
    return "  ".join(parts) if parts else f"Measuring the response to a {shape} ..."


def _distance_from_data(live: LiveRun, recording: Recording) -> str:
    """How far the walkers have been from the measured activity, as far as their history reaches."""
    time = [sample.time for sample in live.history]
    mean_a = [sample.mean_a for sample in live.history]
    measured_at, activity = recording.data
    covered = (time[0] <= measured_at) & (measured_at <= time[-1])
    sentences = []
    if covered.any():
        misses = activity[covered] - np.interp(measured_at[covered], time, mean_a)
        distance = np.sqrt(np.mean(misses**2))
        sentences.append(f"The data are {distance:.2g} from <a> (rms).")
    if not live.stimulus:
        sentences.append("w plays the recording again.")
    return " ".join(sentences)
