"""What to tell the user about a stimulus that does not suit the model.

A receptor adapts to the stimulus s by moving its methylation m to m*, where its activity a is back at the
setpoint a0. But m is held between walls at 0 and m0, so only a range of s can be made up for. omega_m and
omega_a are the rates of m and of a.
"""

from adaptsim.base.digits import roughly
from adaptsim.exact.formulas.closed_forms import threshold_stimulus
from adaptsim.model.forces import adaptation_rate
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.protocol import ChangingStimulus
from adaptsim.model.stimuli.recording import Recording

_ROUNDING = 1e-9  # a stimulus at the very edge of the range is within it
_FAR_SLOWER = 50  # a stimulus that stays for this many adaptation times suggests a wrong unit of time


def range_warnings(model: Model, levels: tuple[float, float]) -> list[str]:
    """Warnings for a stimulus that calls for an m beyond its walls. `levels` are its least and greatest s."""
    least, greatest = levels
    lowest = ((1 - model.a0) / model.a0) ** (1 / model.hill)  # where m* = 0
    highest = threshold_stimulus(model)  # where m* = m0

    def warning(level: float, side: str, remedy: str) -> str:
        return (
            f"The stimulus leaves the range of m: it reaches {level:.4g}, but m can only make up for s "
            f"from {lowest:.4g} to {highest:.4g}. Out there a stays {side} a0 and does not adapt. If "
            f"that is not meant, {remedy}."
        )

    warnings = []
    if greatest > highest * (1 + _ROUNDING):
        warnings.append(warning(greatest, "below", "raise m0, or scale the stimulus down"))
    if least < lowest * (1 - _ROUNDING):
        warnings.append(warning(least, "above", "scale the stimulus up, or raise its lowest values"))
    return warnings


def notes_on_recording(model: Model, stimulus: ChangingStimulus) -> list[str]:
    """How it was read, and whether its pace suits the model. Both are known before a run."""
    notes = pace_notes(model, stimulus)
    if isinstance(stimulus, Recording) and stimulus.reading:
        notes.insert(0, stimulus.reading)
    return notes


def pace_notes(model: Model, stimulus: ChangingStimulus) -> list[str]:
    """A note if a recorded stimulus changes far more slowly than the model adapts.

    The default rates are far too fast for a recording in seconds, which is easily overlooked. `usual_stay` is
    the mean time for which a recording holds one value, and is 0 for any other stimulus.
    """
    adaptation_time = 1 / adaptation_rate(model.hill, model.a0, model.omega_m)
    if stimulus.usual_stay < _FAR_SLOWER * adaptation_time:
        return []
    return [
        f"In the recording's unit of time this model adapts in about {roughly(adaptation_time)}, and the "
        f"stimulus stays for about {roughly(stimulus.usual_stay)}. For a slower cell, lower omega_m and "
        "omega_a, or take them from `fit`."
    ]
