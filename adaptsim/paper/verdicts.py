"""How a claim is judged: checks that respect uncertainties, and the verdict that follows from them.

A claim is a statement of the paper. Its test compares numbers with limits, and each comparison is a `Check`.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from adaptsim.base.arrays import Numbers
from adaptsim.results.table import Table

Check = bool | None  # whether a comparison came out as claimed; None if the uncertainty is too large to tell
UNDECIDED = "undecided"
# A number must clear a limit by this many uncertainties. Chance carries a normally distributed number that
# far in one given direction about once in 700 tries.
_MARGIN = 3


@dataclass(frozen=True, eq=False)
class Measured:
    """Numbers with their independent uncertainties."""

    value: Numbers
    uncertainty: Numbers = 0.0

    @classmethod
    def of(cls, table: Table, name: str) -> "Measured":
        """A column of a table."""
        return cls(table[name], table[f"{name}_uncertainty"])

    def over(self, other: "Measured") -> "Measured":
        """The ratio. The two relative uncertainties add in squares, as is usual for independent ones."""
        ratio = self.value / other.value
        uncertainty = np.hypot(self.uncertainty, ratio * other.uncertainty) / abs(other.value)
        return Measured(ratio, uncertainty)

    def minus(self, other: "Measured") -> "Measured":
        return Measured(self.value - other.value, np.hypot(self.uncertainty, other.uncertainty))

    def __abs__(self) -> "Measured":
        return Measured(np.abs(self.value), self.uncertainty)

    def __neg__(self) -> "Measured":
        return Measured(-self.value, self.uncertainty)

    def between(self, low: float = -np.inf, high: float = np.inf) -> list[Check]:
        """For each number, whether it lies between the limits; None if it is too near one to tell."""
        rooms = np.minimum(self.value - low, high - self.value)  # to the nearer limit; negative outside
        checks: list[Check] = []
        for room, uncertainty in np.broadcast(rooms, self.uncertainty):
            if abs(room) > _MARGIN * uncertainty:
                checks.append(bool(room > 0))
            else:
                checks.append(None)
        return checks

    def __format__(self, form: str) -> str:
        """The values, and the largest of their uncertainties."""
        values = ", ".join(format(value, form) for value in np.atleast_1d(self.value))
        return f"{values} +/- {np.max(self.uncertainty):.1g}"


def verdict(checks: Iterable[Check]) -> str:
    """Whether all, some or none of the checks are met.

    A check of None leaves that undecided, unless the others are mixed already.
    """
    found = set(checks)
    if True in found and False in found:
        return "holds in part"
    if None in found:
        return UNDECIDED
    return "holds" if True in found else "does not hold"
