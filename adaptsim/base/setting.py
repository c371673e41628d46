"""A named input and the values that it accepts, whether it comes from Python, a flag or a file."""

import inspect
import math
import numbers
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar, cast

from adaptsim.base.checks import InputError, nearest, shown

# What a `Setting` holds is a float, an int, a word or None. Which of them, only its declaration says.
Value = Any

Documented = TypeVar("Documented")  # a function or a class

_LARGEST_FLOAT = 1.7e308  # an integer beyond this cannot become a float


@dataclass(frozen=True)
class Number:
    """The numbers that a setting accepts: from `low` to `high`, with both ends unless said otherwise."""

    low: float = 0.0
    high: float = math.inf
    above_low: bool = False  # `low` itself is refused
    below_high: bool = False  # `high` itself is refused
    or_zero: bool = False  # 0 is accepted, though it lies outside

    noun = "number"

    def __str__(self) -> str:
        description = f"a {self.noun} {self._span()}"
        return f"0, or {description}" if self.or_zero else description

    def _span(self) -> str:
        if math.isinf(self.low):
            return "of either sign"
        if math.isinf(self.high):
            return f"above {self.low:g}" if self.above_low else f"from {self.low:g} up"
        if self.below_high:
            return f"strictly between {self.low:g} and {self.high:g}"
        if self.above_low:
            return f"above {self.low:g}, up to {self.high:g}"
        return f"from {self.low:g} to {self.high:g}"

    def check(self, name: str, value: object) -> float:
        """`value` as a plain float."""
        return float(self._accepted(name, value)) + 0.0  # adding zero turns -0.0 into 0.0

    def parse(self, name: str, text: str) -> float:
        """The number that someone has typed."""
        return self.check(name, _number_or_text(text))

    def _accepted(self, name: str, given: Value) -> float:
        is_numpy_scalar = getattr(given, "shape", None) == ()
        value = given.item() if is_numpy_scalar else given
        fault = _fault_of_kind(value) or self._fault_of_size(value)
        if fault:
            raise InputError(f"{name} = {shown(value)} {fault}. Use {self}.")
        return value

    def _fault_of_size(self, number: float) -> str:
        if self.or_zero and number == 0:
            return ""
        if number < 0 <= self.low:
            return "is negative"
        if number < self.low or (self.above_low and number == self.low):
            return "is too small"
        if number > self.high or (self.below_high and number == self.high):
            return "is too large"
        return ""


class WholeNumber(Number):
    """The same, for a count or a seed."""

    noun = "whole number"

    def check(self, name: str, value: object) -> int:
        return int(self._accepted(name, value))

    def parse(self, name: str, text: str) -> int:
        return self.check(name, _number_or_text(text))

    def _fault_of_size(self, number: float) -> str:
        if number != int(number):
            return "is not a whole number"
        return super()._fault_of_size(number)


def _number_or_text(text: str) -> float | str:
    """An int is tried first, since a float would lose digits of a long seed."""
    for kind in (int, float):
        try:
            return kind(text.replace("\N{MINUS SIGN}", "-"))
        except ValueError:
            continue
    return text


def _fault_of_kind(value: object) -> str:
    """Why this is no finite number, or "" if it is one."""
    if isinstance(value, str) and "," in value:
        return "is not a number (write 0.5 or 1000, with no comma)"
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        return "is not a number"
    if value != value:  # only NaN differs from itself
        return "is not a number"
    if not -_LARGEST_FLOAT <= cast(float, value) <= _LARGEST_FLOAT:
        return "is infinite"
    return ""


@dataclass(frozen=True)
class Choice:
    """The words that a setting accepts, in any letter case."""

    options: tuple[str, ...]

    def __str__(self) -> str:
        *others, last = self.options
        return f"{', '.join(others)} or {last}"

    def check(self, name: str, value: object) -> str:
        """The option that `value` means, as it is spelt in `options`."""
        for option in self.options:
            if isinstance(value, str) and value.strip().lower() == option.lower():
                return option
        raise InputError(f"{name} = {shown(value)} is not a valid choice. {nearest(value, self.options)}")

    def parse(self, name: str, text: str) -> str:
        return self.check(name, text)


REAL = Number(-math.inf)
NON_NEGATIVE = Number()


@dataclass(frozen=True)
class Setting:
    """A named input. Flags, sliders, file keys and the manual's tables are all made from these."""

    name: str
    meaning: str
    accepts: Number | Choice
    default: Value = None
    automatic: str = ""  # how the value is chosen when there is no fixed default
    slider: tuple[float, float] | None = None  # the ends of its slider in the lab
    logarithmic: bool = False  # the scale of that slider

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def default_text(self) -> str:
        if self.automatic:
            return self.automatic
        if isinstance(self.default, float):
            return f"{self.default:g}"
        return str(self.default)

    def check(self, value: object) -> Value:
        """Check a value from Python. None leaves an automatic setting automatic."""
        if value is None and self.automatic:
            return self.default
        return self.accepts.check(self.name, value)

    def allows(self, value: object) -> bool:
        try:
            self.check(value)
        except InputError:
            return False
        return True

    def parse(self, text: str) -> Value:
        """Check a value from a flag."""
        return self.accepts.parse(self.name, text)

    def read(self, value: object) -> Value:
        """Check a value from a file, where a number may have been typed in quotes."""
        return self.parse(value) if isinstance(value, str) else self.check(value)


def declare(
    default: Value,
    meaning: str,
    accepts: Number | Choice,
    *,
    automatic: str = "",
    slider: tuple[float, float] | None = None,
    logarithmic: bool = False,
) -> Value:
    """A field of a dataclass that is a `Setting` too. `settings_of` collects them."""
    unnamed = Setting("", meaning, accepts, default, automatic, slider, logarithmic)
    return field(default=default, metadata={"setting": unnamed})


def settings_of(declared: type) -> dict[str, Setting]:
    """Each takes the name of its field."""
    return {each.name: replace(each.metadata["setting"], name=each.name) for each in fields(declared)}


def explained_with(settings: Iterable[Setting]) -> Callable[[Documented], Documented]:
    """A decorator that adds a line for each setting to a docstring, so that `help` explains them."""
    lines = [
        f"    {each.name}: {each.meaning}; {each.accepts} (default: {each.default_text})" for each in settings
    ]

    def explain(documented: Documented) -> Documented:
        documented.__doc__ = "\n".join([inspect.cleandoc(documented.__doc__ or ""), "", *lines])
        return documented

    return explain
