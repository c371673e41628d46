"""What to tell the user about a stimulus that does not suit the model."""

from adaptsim.base.digits import roughly
from adaptsim.exact.formulas.closed_forms import threshold_stimulus
from adaptsim.model.forces import adaptation_rate
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.protocol import ChangingStimulus

_ROUNDING = 1e-9  # a stimulus at the very edge of the range is within it
_FAR_SLOWER = 50  # adaptation times: no experiment holds a stimulus for so long on purpose


def range_warnings(model: Model, levels: tuple[float, float]) -> list[str]:
    """What to say of a stimulus that calls for an m beyond its walls."""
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


def pace_notes(model: Model, stimulus: ChangingStimulus) -> list[str]:
    """The paper's rates suit no recording in seconds, which is easily overlooked."""
    adaptation_time = 1 / adaptation_rate(model.hill, model.a0, model.omega_m)
    if stimulus.usual_stay < _FAR_SLOWER * adaptation_time:
        return []
    return [
        f"In the recording's unit of time this model adapts in about {roughly(adaptation_time)}, and the "
        f"stimulus stays for about {roughly(stimulus.usual_stay)}. For a slower cell, lower omega_m and "
        "omega_a, or take them from `fit`."
    ]
