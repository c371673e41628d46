"""The line under a figure that states its parameters, read off the models that it was computed from."""

from collections.abc import Sequence

from adaptsim.base.digits import rounded
from adaptsim.base.setting import Value
from adaptsim.draw.scale import tick_label
from adaptsim.model.parameters import PARAMETERS, Model

_MOST_LISTED = 4  # with more values than this, the first and the last keep the line short


def parameter_line(models: Sequence[Model]) -> str:
    """Each parameter that has an effect, with its value, its few values or its range."""
    parts = []
    for name in PARAMETERS:
        values = {getattr(model, name) for model in models if _matters(name, model)}
        if values:
            parts.append(f"{name}={_stated(sorted(values))}")
    return "; ".join(parts)


def _matters(name: str, model: Model) -> bool:
    match name:
        case "T_m":
            return model.T_m != model.T
        case "hill":
            return model.hill != 1
        case "sigma" | "V0":
            return model.walls == "soft"
        case "units" | "coupling" | "k":
            return model.coupling != "none"
        case "topology":
            return model.units > 2
        case "topology_seed":
            return model.topology == "random"
        case _:
            return True


def _stated(values: list[Value]) -> str:
    if isinstance(values[0], str):
        return ", ".join(values)
    texts = [tick_label(rounded(value, digits=4)) for value in values]
    return ", ".join(texts) if len(texts) <= _MOST_LISTED else f"{texts[0]} to {texts[-1]}"
