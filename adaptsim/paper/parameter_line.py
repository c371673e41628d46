"""The line under a figure that states its parameters, read off the models that it was computed from.

An example is "stimulus s=100 to 1e6; setpoint a0=0.3, 0.5, 0.7; range m0=4".
"""

from collections.abc import Sequence

from adaptsim.base.digits import rounded
from adaptsim.base.setting import Value
from adaptsim.draw.scale import tick_label
from adaptsim.model.parameters import PARAMETERS, Model

_MOST_LISTED = 4  # of more values than this, only the least and the greatest are given

# Written before a symbol. The meanings in model/parameters.py are too long for one line.
_WORDS = {
    "s": "stimulus",
    "a0": "setpoint",
    "m0": "range",
    "beta": "driving",
    "omega_a": "fast rate",
    "omega_m": "slow rate",
    "T": "temperature",
    "T_m": "m's temperature",
    "sigma": "wall width",
    "V0": "wall height",
    "k": "link",
    "hill": "steepness",
}


def parameter_line(models: Sequence[Model]) -> str:
    """Each parameter that has an effect, with its value, its few values or its range."""
    parts = []
    for name in PARAMETERS:
        values = {getattr(model, name) for model in models if _matters(name, model)}
        if values:
            called = f"{_WORDS[name]} {name}" if name in _WORDS else name
            parts.append(f"{called}={_stated(sorted(values))}")
    return "; ".join(parts)


def _matters(name: str, model: Model) -> bool:
    """Whether this parameter of this model is worth stating."""
    match name:
        case "T_m":
            return model.T_m != model.T  # a second temperature, which is usually the same as the first
        case "hill":
            return model.hill != 1  # the steepness of the response, which the paper fixes at 1
        case "sigma" | "V0":  # the width and the height of a soft wall
            return model.walls == "soft"
        case "units" | "coupling" | "k":  # how many receptors are linked, by what, and how strongly
            return model.coupling != "none"
        case "topology":  # which receptors are linked to which
            return model.units > 2
        case "topology_seed":
            return model.topology == "random"
        case _:
            return True


def _stated(values: list[Value]) -> str:
    """Sorted values as text: all of them, or the two ends of many numbers."""
    if isinstance(values[0], str):
        return ", ".join(values)
    texts = [tick_label(rounded(value, digits=4)) for value in values]
    return ", ".join(texts) if len(texts) <= _MOST_LISTED else f"{texts[0]} to {texts[-1]}"
