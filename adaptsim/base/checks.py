"""The error for bad input, and the small checks that raise it. A message names the cause and the remedy."""

import difflib
import inspect
from collections.abc import Callable, Iterable
from functools import wraps
from types import UnionType
from typing import ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from adaptsim.base.machine import ignore_false_alarms

# Silence some needless warnings of NumPy. It is done here, since everything that computes imports this file.
ignore_false_alarms()

_LONGEST_SHOWN = 60  # characters: a value must leave room for the advice after it
_HUGE_INTEGER = 10**40  # Python refuses to print the digits of far larger ones
_LEAST_LIKENESS = 0.6  # difflib's usual threshold for two words that are nearly the same

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


class InputError(ValueError):
    """A request that cannot be met. The message names the value, the cause and the remedy."""


def shown(value: object) -> str:
    """A value as it should appear in a message: short, on one line, and safe to print."""
    if isinstance(value, int) and abs(value) > _HUGE_INTEGER:
        return "(a huge number)"
    if isinstance(value, float):
        return f"{value:.12g}"
    try:
        text = repr(value).replace("\n", " ")
    except RecursionError:
        return "(a deeply nested value)"
    if len(text) <= _LONGEST_SHOWN:
        return text
    return text[: _LONGEST_SHOWN - len("...")] + "..."


def nearest(word: object, valid: Iterable[str]) -> str:
    """The advice that follows a misspelt name."""
    names = list(valid)
    choices = f"Choose from: {', '.join(names)}."
    by_letters = {_letters(name): name for name in names}
    close = difflib.get_close_matches(_letters(str(word)), by_letters, n=1, cutoff=_LEAST_LIKENESS)
    if not close:
        return choices
    return f"Did you mean '{by_letters[close[0]]}'? {choices}"


def _letters(name: str) -> str:
    """Without the dashes of a flag, which would make any two short ones look alike."""
    return name.lower().lstrip("-")


def check_names(given: Iterable[str], valid: Iterable[str], kind: str) -> None:
    """Refuse the first given name that is not valid. `kind` says what it is, such as "flag"."""
    known = list(valid)
    for name in given:
        if name not in known:
            raise InputError(f"Unknown {kind} {shown(name)}. {nearest(name, known)}")


def check_type(name: str, value: object, expected: type | UnionType | tuple[type, ...], example: str) -> None:
    """Refuse a value of another type. `example` shows the user a right one."""
    if not isinstance(value, expected):
        raise _wrong_type(name, value, example)


def check_function(name: str, value: object, example: str) -> None:
    if not callable(value):
        raise _wrong_type(name, value, example)


def _wrong_type(name: str, value: object, example: str) -> InputError:
    return InputError(f"{name} = {shown(value)} has the wrong type. Use something like {example}.")


def check_numbers(name: str, value: ArrayLike) -> None:
    """Refuse anything but a number or an array of numbers. NaN is no number."""
    if not _holds_only_numbers(value):
        raise InputError(f"{name} = {shown(value)} is not a number. Use a number, or an array of numbers.")


def _holds_only_numbers(value: ArrayLike) -> bool:
    try:
        array = np.asarray(value)
    except ValueError:  # rows of unequal length
        return False
    is_numeric = array.dtype.kind in "iuf"  # integer, unsigned or float
    return is_numeric and not np.isnan(array).any()


def check_limit(what: str, amount: float, limit: float, remedy: str) -> None:
    if amount > limit:
        raise InputError(f"{what} would be {amount:,.0f}, above the limit of {limit:,.0f}. {remedy}")


def keywords_checked(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A decorator: a misspelt keyword then raises an InputError with a suggestion, not a bare TypeError."""
    known = [name for name in inspect.signature(function).parameters if name != "self"]

    @wraps(function)
    def checked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        check_names(keywords, known, "argument")
        return function(*arguments, **keywords)

    return checked


def init_checked(cls: type[Returned]) -> type[Returned]:
    """`keywords_checked` for a dataclass, whose `__init__` is generated and so cannot be decorated."""
    cls.__init__ = keywords_checked(cls.__init__)  # type: ignore[method-assign]
    return cls
