"""Formulas in braces, such as "Lower T to {T / 4}", which are filled in with a student's own numbers.

Python's module `ast` takes a formula apart into a tree. Only arithmetic is then carried out, so a lesson
cannot run any code.
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping

from adaptsim.base.checks import InputError, check_names, shown
from adaptsim.base.digits import EXACT_DIGITS, rounded
from adaptsim.base.documents import plain
from adaptsim.base.setting import Value

_OPERATORS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "ln": math.log,
    "log10": math.log10,
    "abs": abs,
}
CONSTANTS = {"pi": math.pi}

_BRACES = re.compile(r"\{\{|\}\}|\{(?P<formula>[^{}]*)\}")  # a doubled brace stands for itself
_LONGEST = 200  # characters: a longer formula could nest deeper than Python can follow
_ADVICE = f"Use numbers, drawn names, + - * / ^ ( ) and {', '.join(FUNCTIONS)}. For a plain brace, double it."

_KEYS_TO_BE_READ = ("summary", "text", "hint", "explanation", "choices")
_DIGITS_TO_BE_READ = 4


def filled_in(key: str, entry: Value, numbers: Mapping[str, float]) -> Value:
    """The entry under a key of the file, with each formula in it replaced by its value."""
    if isinstance(entry, dict):
        return {name: filled_in(key, part, numbers) for name, part in entry.items()}
    if isinstance(entry, list):
        return [filled_in(key, part, numbers) for part in entry]
    if not isinstance(entry, str):
        return entry
    digits = _DIGITS_TO_BE_READ if key in _KEYS_TO_BE_READ else EXACT_DIGITS

    def replacement(match: re.Match[str]) -> str:
        if match["formula"] is None:
            return match[0][0]
        return plain(rounded(value_of(match["formula"], numbers), digits))

    return _BRACES.sub(replacement, entry)


def names_used_in(entry: Value) -> set[str]:
    """The words in all the formulas of an entry, at any depth."""
    if isinstance(entry, dict):
        return names_used_in(list(entry.values()))
    if isinstance(entry, list):
        return set().union(*map(names_used_in, entry))
    formulas = " ".join(_BRACES.findall(str(entry)))
    return set(re.findall(r"\w+", formulas))


def value_of(formula: str, numbers: Mapping[str, float]) -> float:
    in_braces = shown(f"{{{formula}}}")
    if len(formula) > _LONGEST:
        raise InputError(f"The formula {in_braces} has more than {_LONGEST} characters. Shorten it.")
    try:
        tree = ast.parse(formula.replace("^", "**").strip(), mode="eval")
        value = _worked_out(tree.body, CONSTANTS | dict(numbers))
    except InputError:
        raise
    except SyntaxError:
        raise InputError(f"The formula {in_braces} is not understood. {_ADVICE}") from None
    except (ArithmeticError, ValueError):  # such as the root of a negative number
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"The formula {in_braces} has no value. Mend it, or narrow the ranges in [draw].")
    return value


def _worked_out(part: ast.expr, numbers: Mapping[str, float]) -> float:
    """The value of one branch of the tree."""
    match part:
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.Name(id=name):
            check_names([name], numbers, "drawn number")
            return float(numbers[name])
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_worked_out(operand, numbers)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
            operation = _OPERATORS[type(sign)]
            return operation(_worked_out(left, numbers), _worked_out(right, numbers))
        case ast.Call(func=ast.Name(id="log")):
            raise InputError("log could mean two things. Write ln, or log10.")
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]):
            check_names([name], FUNCTIONS, "function")
            return FUNCTIONS[name](_worked_out(argument, numbers))
    raise SyntaxError
