"""How a claim is judged: checks that respect uncertainties, and the verdict that follows from them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from adaptsim.results.table import Table

Check = bool | None  # None if the uncertainty is too large to tell
Numbers = np.ndarray | float
UNDECIDED = "undecided"
_MARGIN = 3  # uncertainties by which a number must clear a limit: chance does that once in 700 tries


@dataclass(frozen=True, eq=False)
class Measured:
    """Numbers with their independent uncertainties."""

    value: Numbers
    uncertainty: Numbers = 0.0

    @classmethod
    def of(cls, table: Table, name: str) -> "Measured":
        return cls(table[name], table[f"{name}_uncertainty"])

    def over(self, other: "Measured") -> "Measured":
        ratio = self.value / other.value
        return Measured(ratio, np.hypot(self.uncertainty, ratio * other.uncertainty) / abs(other.value))

    def minus(self, other: "Measured") -> "Measured":
        return Measured(self.value - other.value, np.hypot(self.uncertainty, other.uncertainty))

    def __abs__(self) -> "Measured":
        return Measured(np.abs(self.value), self.uncertainty)

    def __neg__(self) -> "Measured":
        return Measured(-self.value, self.uncertainty)

    def between(self, low: float = -np.inf, high: float = np.inf) -> list[Check]:
        """For each number, whether it lies between the limits."""
        room = np.minimum(self.value - low, high - self.value)
        return [
            bool(each > 0) if abs(each) > _MARGIN * uncertainty else None
            for each, uncertainty in np.broadcast(room, self.uncertainty)
        ]

    def __format__(self, form: str) -> str:
        """The values, and the largest of their uncertainties."""
        values = ", ".join(format(value, form) for value in np.atleast_1d(self.value))
        return f"{values} +/- {np.max(self.uncertainty):.1g}"


def verdict(checks: Iterable[Check]) -> str:
    found = set(checks)
    if {True, False} <= found:
        return "holds in part"
    if None in found:
        return UNDECIDED
    return "holds" if True in found else "does not hold"
