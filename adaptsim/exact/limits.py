"""What the exact solver cannot do, for a steady state or a time course, and how it says so.

The solver finds the probability distribution of one *unit*, that is one receptor, on a grid. It needs noise,
so the temperature T must be above 0. Several units form an *array*, and omega_12 is the strength of the links
between them.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from adaptsim.base.checks import InputError
from adaptsim.base.machine import FALSE_ALARM
from adaptsim.model.parameters import Model


def solvable(model: Model) -> bool:
    return model.units == 1 and model.T > 0


def solvable_unit_by_unit(model: Model) -> bool:
    """Units without links each do as one unit does, so an array of them can be solved too."""
    return model.omega_12 == 0 and model.T > 0


def check_solvable(model: Model) -> None:
    if model.units > 1:
        raise InputError(
            f"The exact solver covers one unit, not units = {model.units}. Use simulate (`adaptsim run`), "
            "which also shows the linear theory of coupled units."
        )
    if model.T == 0:
        raise InputError(
            "T = 0 has no distribution to solve for. Use simulate (`adaptsim run --T 0`) for the "
            "deterministic flow, or adaptsim.theory.wall_fixed_point."
        )


@contextmanager
def within_range() -> Iterator[None]:
    """Turn a number that overflows into a message."""
    try:
        with np.errstate(divide="log", invalid="log", over="log", call=_FaultLog()):
            yield
    except (FloatingPointError, np.linalg.LinAlgError):
        raise InputError(
            "The scales of this model lie too far apart for the exact solver. Use less extreme rates or "
            "temperatures, or the closed forms of adaptsim.theory."
        ) from None


class _FaultLog:
    """NumPy's log of floating-point faults: in the mode "log", NumPy calls `write` with a message for each.

    Only that message names the function that had the fault. The name is needed because Apple's library of
    linear algebra reports faults in harmless matrix products. `FALSE_ALARM` matches those, and they are
    ignored.
    """

    def write(self, message: str) -> None:
        if not re.match(FALSE_ALARM, message):
            raise FloatingPointError(message)
