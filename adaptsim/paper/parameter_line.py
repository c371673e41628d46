"""The line under a figure that states its parameters, read off the models that it was computed from."""

from collections.abc import Sequence
from typing import Any

from adaptsim.draw.scale import tick_label
from adaptsim.model.parameters import PARAMETERS, Model

_MOST_LISTED = 4


def parameter_line(models: Sequence[Model]) -> str:
    """Each parameter that has an effect, with its value, its few values or its range."""
    values = {name: {getattr(each, name) for each in models if _matters(name, each)} for name in PARAMETERS}
    return "; ".join(f"{name}={_stated(sorted(found))}" for name, found in values.items() if found)


def _matters(name: str, model: Model) -> bool:
    coupled = model.coupling != "none"
    conditions = {
        "T_m": model.T_m != model.T,
        "hill": model.hill != 1,
        "sigma": model.walls == "soft",
        "V0": model.walls == "soft",
        "units": coupled,
        "coupling": coupled,
        "k": coupled,
        "topology": model.units > 2,
        "topology_seed": model.topology == "random",
    }
    return conditions.get(name, True)


def _stated(values: list[Any]) -> str:
    if isinstance(values[0], str):
        return ", ".join(values)
    texts = [tick_label(float(f"{value:.4g}")) for value in values]
    return ", ".join(texts) if len(texts) <= _MOST_LISTED else f"{texts[0]} to {texts[-1]}"
