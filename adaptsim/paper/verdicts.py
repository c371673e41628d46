"""How a claim is judged: checks that respect uncertainties, and the verdict that follows from them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from adaptsim.files.table import Table

Check = bool | None  # None if the uncertainty is too large to tell
_MARGIN = 3  # uncertainties by which a number must clear a limit


@dataclass(frozen=True, eq=False)
class Measured:
    """Numbers with their independent uncertainties."""

    value: Any
    uncertainty: Any

    @classmethod
    def of(cls, table: Table, name: str) -> "Measured":
        return cls(table[name], table[f"{name}_uncertainty"])

    def over(self, other: "Measured") -> "Measured":
        ratio = self.value / other.value
        return Measured(ratio, np.hypot(self.uncertainty, ratio * other.uncertainty) / abs(other.value))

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


def every(checks: Iterable[Check]) -> Check:
    """One failure settles it. Short of that, one open check leaves it open."""
    found = set(checks)
    return False if False in found else None if None in found else True


def verdict(checks: Iterable[Check]) -> str:
    found = set(checks)
    if {True, False} <= found:
        return "holds in part"
    if None in found:
        return "undecided"
    return "holds" if True in found else "does not hold"
