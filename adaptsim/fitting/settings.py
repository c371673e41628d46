"""What a user may choose about a fit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from adaptsim.base.setting import NON_NEGATIVE, Choice, Setting, Value
from adaptsim.model.parameters import PARAMETERS

FITTED = ("hill", "a0", "omega_m")


class ChangePoint(NamedTuple):
    """Where the stimulus changes, between a row with the old value and the next row with the new."""

    way_back: float  # the share of the way from the later row to the earlier
    description: str


CHANGE_POINTS = {
    "midway": ChangePoint(0.5, "midway between two samples"),
    # Not all the way, since a sample that shares its time with a change would show it.
    "earlier": ChangePoint(1 - 1e-6, "just after the earlier of two samples"),
    "later": ChangePoint(0.0, "at the very time of the row with the new value"),
}


def _holding(name: str) -> Setting:
    return replace(PARAMETERS[name], meaning=f"hold {name} at this value", default=None, automatic="fitted")


FIT_SETTINGS = (
    *map(_holding, FITTED),
    replace(PARAMETERS["omega_a"], default=None, automatic="a follows at once"),
    Setting(
        "change_at",
        "where the stimulus changes: between two samples, or at one of them",
        Choice(tuple(CHANGE_POINTS)),
        automatic="midway; later for a list of changes",
    ),
    Setting("offset", "added to the stimulus, as for a background", NON_NEGATIVE, default=0.0),
)


@dataclass(frozen=True)
class FitSettings:
    """A checked value for each of FIT_SETTINGS. None leaves it automatic."""

    hill: float | None
    a0: float | None
    omega_m: float | None
    omega_a: float | None
    change_at: str | None
    offset: float

    @classmethod
    def checked(cls, given: Mapping[str, Value]) -> "FitSettings":
        """What is not given takes its default."""
        return cls(**{each.name: each.check(given.get(each.name, each.default)) for each in FIT_SETTINGS})

    @property
    def held(self) -> dict[str, float]:
        """The parameters that have a value, omega_a among them."""
        values = {"hill": self.hill, "a0": self.a0, "omega_m": self.omega_m, "omega_a": self.omega_a}
        return {name: value for name, value in values.items() if value is not None}

    @property
    def free(self) -> np.ndarray:
        """For each of FITTED, whether it is to be fitted."""
        return np.array([name not in self.held for name in FITTED])

    def with_nothing_held(self) -> "FitSettings":
        return replace(self, hill=None, a0=None, omega_m=None, omega_a=None)
