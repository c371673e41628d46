"""The seed of each simulated point in a figure or a claim.

A seed depends on what is simulated, and not on when that was asked for. So a figure is the same by itself as
among the others, and figures that share a point share its run.

For this the point is written as a text, its key, whose checksum picks one stream of random numbers. The form
of that text is frozen: a change of one letter would give every figure other noise.
"""

import zlib

from adaptsim.model.parameters import departures
from adaptsim.sweeps.point import Point
from adaptsim.walkers.settings import child_seed

# The parameters of a `Model` and of `Swimming` that a key names, in the key's order. Points that differ
# only in something else, such as the number of walkers, get the same random numbers.
_OF_A_MODEL = (
    "s", "a0", "m0", "beta", "omega_a", "omega_m", "T", "T_m",
    "walls", "sigma", "V0",
    "units", "coupling", "k", "topology", "topology_seed",
    "hill",
)  # fmt: skip
_OF_A_SWIM = (
    "place", "gradient",
    "swim_speed", "tumble_rate", "motor_hill", "motor_half", "rotational_diffusion", "memory",
    "radius", "source_x", "source_y",
)  # fmt: skip


def seed_of(point: Point, figure_seed: int) -> int:
    """The seed for one `Point`, which is a model and an experiment on it, from that of the whole figure."""
    return child_seed(figure_seed, zlib.crc32(key_of(point).encode()))


def key_of(point: Point) -> str:
    """Such as "({'s': 100.0, 'walls': 'soft'}, None)": the model, and then the experiment.

    Parameters at their defaults are left out. So a new one can be added to the model, and changes no seed.
    """
    values = departures(point.model)  # those that are not at their defaults
    parameters = ", ".join(f"'{name}': {values[name]!r}" for name in _OF_A_MODEL if name in values)
    return "({" + parameters + "}, " + _experiment(point) + ")"


def _experiment(point: Point) -> str:
    """The text for a changing stimulus or for swimming cells. A steady state has "None"."""
    if point.stimulus:
        form = "Stimulus(shape={stimulus!r}, fold={fold!r}, period={period!r}, onset={onset!r})"
        return form.format(**point.stimulus.to_dict())
    if point.swimming:
        values = point.swimming.to_dict()
        return "Swimming(" + ", ".join(f"{name}={values[name]!r}" for name in _OF_A_SWIM) + ")"
    return "None"
