"""The one place where input is checked, whether it came from Python, a flag or a file."""

import difflib
import inspect
import math
import numbers
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from adaptsim.base.machine import ignore_false_alarms

ignore_false_alarms()  # here, since everything that computes imports this file

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


class InputError(ValueError):
    """A request that cannot be met. The message names the value, the cause and the remedy."""


def shown(value: object) -> str:
    """A value as it should appear in a message: short, on one line, and safe to print."""
    if isinstance(value, int) and abs(value) > 10**40:
        return "(a huge number)"
    try:
        text = f"{value:.12g}" if isinstance(value, float) else repr(value).replace("\n", " ")
    except RecursionError:
        text = "(a deeply nested value)"
    return text if len(text) <= 60 else text[:57] + "..."


def nearest(word: object, valid: Iterable[str]) -> str:
    """The advice that follows a misspelt name."""
    names = list(valid)
    folded = {name.lower(): name for name in names}
    close = difflib.get_close_matches(str(word).lower(), folded, n=1, cutoff=0.6)
    guess = f"Did you mean '{folded[close[0]]}'? " if close else ""
    return f"{guess}Choose from: {', '.join(names)}."


def check_names(given: Iterable[str], valid: Iterable[str], kind: str) -> None:
    known = list(valid)
    for name in given:
        if name not in known:
            raise InputError(f"Unknown {kind} {shown(name)}. {nearest(name, known)}")


def check_type(name: str, value: object, expected: Any, example: str) -> None:
    if not isinstance(value, expected):
        raise InputError(f"{name} = {shown(value)} has the wrong type. Use something like {example}.")


def check_numbers(name: str, value: Any) -> None:
    try:
        numbers_only = np.asarray(value).dtype.kind in "iuf" and not np.isnan(value).any()
    except ValueError:
        numbers_only = False
    if not numbers_only:
        raise InputError(f"{name} = {shown(value)} is not a number. Use a number, or an array of numbers.")


def check_limit(what: str, amount: float, limit: float, remedy: str) -> None:
    if amount > limit:
        raise InputError(f"{what} would be {amount:,.0f}, above the limit of {limit:,.0f}. {remedy}")


@dataclass(frozen=True)
class Number:
    """The numbers that a setting accepts."""

    low: float = 0.0
    high: float = math.inf
    above_low: bool = False
    below_high: bool = False
    whole: bool = False
    or_zero: bool = False

    def __str__(self) -> str:
        low, high = (f"{end:g}" for end in (self.low, self.high))
        if math.isinf(self.low):
            span = "of either sign"
        elif math.isinf(self.high):
            span = f"above {low}" if self.above_low else f"from {low} up"
        elif self.below_high:
            span = f"strictly between {low} and {high}"
        else:
            span = f"above {low}, up to {high}" if self.above_low else f"from {low} to {high}"
        return f"{'0, or ' if self.or_zero else ''}a {'whole ' if self.whole else ''}number {span}"

    def check(self, name: str, value: Any) -> Any:
        """`value` as a plain float or int."""
        if getattr(value, "shape", None) == ():
            value = value.item()
        if cause := self._fault(value):
            raise InputError(f"{name} = {shown(value)} {cause}. Use {self}.")
        return int(value) if self.whole else float(value) + 0.0  # adding zero turns -0.0 into 0.0

    def parse(self, name: str, text: str) -> Any:
        for kind in (int, float):
            try:
                value = kind(text.replace("\N{MINUS SIGN}", "-"))
            except ValueError:
                continue
            return self.check(name, value)
        return self.check(name, text)

    def _fault(self, value: Any) -> str:
        if isinstance(value, str):
            return "is not a number" + (" (write 0.5 or 1000, with no comma)" if "," in value else "")
        if isinstance(value, bool) or not isinstance(value, numbers.Real) or value != value:
            return "is not a number"
        number: Any = value
        if abs(number) > 1.7e308:
            return "is infinite"
        if self.whole and number != int(number):
            return "is not a whole number"
        if self.or_zero and number == 0:
            return ""
        if number < self.low or (self.above_low and number == self.low):
            return "is negative" if number < 0 <= self.low else "is too small"
        if number > self.high or (self.below_high and number == self.high):
            return "is too large"
        return ""


@dataclass(frozen=True)
class Choice:
    """The words that a setting accepts, in any letter case."""

    options: tuple[str, ...]

    def __str__(self) -> str:
        return " or ".join([", ".join(self.options[:-1]), self.options[-1]])

    def check(self, name: str, value: Any) -> str:
        for option in self.options:
            if isinstance(value, str) and value.strip().lower() == option.lower():
                return option
        raise InputError(f"{name} = {shown(value)} is not a valid choice. {nearest(value, self.options)}")

    parse = check


REAL = Number(-math.inf)
NON_NEGATIVE = Number()


@dataclass(frozen=True)
class Setting:
    """A named input. Flags, sliders, file keys and the manual's tables are all made from these."""

    name: str
    meaning: str
    accepts: Number | Choice
    default: Any = None
    automatic: str = ""  # how the value is chosen when there is no fixed default
    slider: tuple[float, float] | None = None
    logarithmic: bool = False

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def default_text(self) -> str:
        return self.automatic or (
            f"{self.default:g}" if isinstance(self.default, float) else str(self.default)
        )

    def check(self, value: Any) -> Any:
        return self.default if value is None and self.automatic else self.accepts.check(self.name, value)

    def parse(self, text: str) -> Any:
        return self.accepts.parse(self.name, text)

    def read(self, value: Any) -> Any:
        """Check a value from a file, where a number may have been typed in quotes."""
        return self.parse(value) if isinstance(value, str) else self.check(value)


def keywords_checked(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A misspelt keyword then raises an InputError with a suggestion, and not a bare TypeError."""
    known = [name for name in inspect.signature(function).parameters if name != "self"]

    @wraps(function)
    def checked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        check_names(keywords, known, "argument")
        return function(*arguments, **keywords)

    return checked
