"""The number that a lesson expects as an answer.

A live quantity is measured on the walkers, the simulated copies of the receptor. An exact one comes from the
solver, which works from the model's equations. `facts` holds the lab's present numbers of both kinds, by
name.
"""

from dataclasses import dataclass

from adaptsim.base.checks import check_names
from adaptsim.base.setting import NON_NEGATIVE, REAL, Value
from adaptsim.lab.lessons.conditions import MEASURED, Facts

_EXACT = "exact "  # before the name of a quantity: the solver's value, and not the walkers'
_PER_CENT = 100
_ROUNDING = 1e-12  # of the true value: an answer at the very edge of the tolerance is still right


@dataclass(frozen=True)
class Target:
    """The number that a student is to name.

    Attributes:
        value: a fixed number such as 0.5, a live quantity such as "gain", or an exact one, "exact gain".
        tolerance: how far an answer may lie from the true value, to either side.
        relative: whether the tolerance is a share of the true value, as 0.05 is for "5%".
    """

    value: float | str
    tolerance: float
    relative: bool

    @classmethod
    def parse(cls, answer: Value, tolerance: Value) -> "Target":
        """From the keys `answer` and `tolerance` of a lesson's file."""
        value = _number_or_quantity(answer)
        text = str(tolerance).strip()
        size = NON_NEGATIVE.parse("tolerance", text.removesuffix("%"))
        if text.endswith("%"):
            return cls(value, size / _PER_CENT, relative=True)
        return cls(value, size, relative=False)

    @property
    def needs_solver(self) -> bool:
        return isinstance(self.value, str) and self.value.startswith(_EXACT)

    def true_value(self, facts: Facts) -> float | None:
        """None while the lab does not know it."""
        return facts.get(self.value) if isinstance(self.value, str) else self.value

    def accepts(self, number: float, true_value: float) -> bool:
        allowed = self.tolerance * abs(true_value) if self.relative else self.tolerance
        return abs(number - true_value) <= allowed + _ROUNDING * abs(true_value)


def _number_or_quantity(answer: Value) -> float | str:
    """A number, or the checked name of a quantity, in lower case and with single spaces."""
    starts_with_letter = isinstance(answer, str) and answer.strip()[:1].isalpha()
    if not starts_with_letter:
        return REAL.parse("answer", str(answer))
    quantity = " ".join(answer.lower().split())
    check_names([quantity.removeprefix(_EXACT)], MEASURED, "quantity")
    return quantity
