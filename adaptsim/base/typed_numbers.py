"""A number as a person types it: 1/2, 0.3%, 3x10^-3, 0,5, or 0.11 kT.

What is not understood is refused as a whole, with the reason. No part of it is dropped in silence.
"""

import math
import re
from typing import NamedTuple

from adaptsim.base.checks import InputError, shown

_PER_CENT = 100
_ADVICE = "Write it like 0.25, 1/4, 25% or 2.5e-1."

# Signs that word processors and telephones put in the place of plain ones.
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_TO_PLAIN = str.maketrans(f"{_SUPERSCRIPTS}−–‐×·⋅⁄÷’", "0123456789-+---xxx//'")
_FRACTIONS = {"½": "1/2", "⅓": "1/3", "⅔": "2/3", "¼": "1/4", "¾": "3/4"}

_DIGITS = r"(?:\d{1,3}(?:[ ']\d{3})+(?!\d)|\d+)(?:[.,]\d+)*[.]?|[.,]\d+"  # with any marks among them
_EXPONENT = r"\(?\s*[-+]?\s*\d+\s*\)?"
_TEN_TO_THE = r"10\s*(?:\^|\*\*)\s*"
_ONE_NUMBER = re.compile(
    rf"""
    (?P<sign>[-+]?)\s*
    (?: {_TEN_TO_THE} (?P<bare_power>{_EXPONENT})                                # 10^-3
      | (?P<digits>{_DIGITS})
        (?: \s*[eE](?P<e_power>[-+]?\d+)                                         # 3e-3
          | \s*[xX*]\s* (?:{_TEN_TO_THE}|10(?=-)) (?P<ten_power>{_EXPONENT}) )?  # 3x10^-3
    )\s*
    """,
    re.VERBOSE,
)
_BEFORE = re.compile(r"(?i)(about|approx\.?|[=~≈])\s*")
_PERCENT_SIGN = re.compile(r"(?i)(%|per ?cent)\s*")
_UNCERTAINTY = re.compile(r"(±|\+/?-)\s*")
# Words, perhaps with a power as in s^-1, joined by spaces or signs. It may begin with / or 1/.
_WORD = r"[^\W\d_]+(?:_[^\W\d_])?(?:\^?-\d|\^\d)?"
_UNIT = re.compile(rf"[(\[]?(?:1?/\s*|°)?{_WORD}(?:[\s/*.x]+{_WORD})*\.?[)\]]?\.?|°")
_CONSTANTS = {"e": math.e, "pi": math.pi, "π": math.pi}  # may end a fraction, as in 1/e
# These look like a unit, but would change the number.
_MULTIPLIERS = {"k", "hundred", "thousand", "million", "billion", "half", "squared"}


class Typed(NamedTuple):
    """What a text means. It `is_plain` if nothing had to be worked out or left off."""

    value: float
    is_plain: bool


def typed_number(text: str) -> Typed:
    """A unit or an uncertainty after the number is allowed, and ignored."""
    rest = _in_plain_signs(text)
    rest = _after(_BEFORE, rest)
    value, rest = _leading_number(rest, text)
    if re.match(r"/\s*[\d.]", rest):
        divisor, rest = _leading_number(rest[1:].lstrip(), text)
        if divisor == 0:
            raise InputError(f"{shown(text)} divides by zero.")
        value /= divisor
    constant = rest.removeprefix("/").strip().lower()
    if rest.startswith("/") and constant in _CONSTANTS:
        value /= _CONSTANTS[constant]
        rest = ""
    if _UNCERTAINTY.match(rest):
        _, rest = _leading_number(_after(_UNCERTAINTY, rest), text)
    if _PERCENT_SIGN.match(rest):
        value /= _PER_CENT
        rest = _after(_PERCENT_SIGN, rest)
    _check_is_unit(rest, text)
    if not math.isfinite(value):
        raise InputError(f"{shown(text)} is too large.")
    return Typed(value, is_plain=bool(re.fullmatch(r"[-+]?[\d.]+([eE][-+]?\d+)?", text.strip())))


def _in_plain_signs(text: str) -> str:
    with_carets = re.sub(f"[{_SUPERSCRIPTS}]+", r"^\g<0>", text)
    for sign, fraction in _FRACTIONS.items():
        with_carets = with_carets.replace(sign, f" {fraction}")  # the space keeps 1½ from becoming 11/2
    return " ".join(with_carets.translate(_TO_PLAIN).split())


def _after(pattern: re.Pattern[str], text: str) -> str:
    """The text without this pattern at its start."""
    found = pattern.match(text)
    return text[found.end() :] if found else text


def _leading_number(rest: str, text: str) -> tuple[float, str]:
    """The number that `rest` begins with, and what follows it. The whole `text` is for messages."""
    found = _ONE_NUMBER.match(rest)
    if found is None:
        raise InputError(f"{shown(text)} is not a number. {_ADVICE}")
    digits = _with_decimal_point(found["digits"] or "1", text)
    power = found["bare_power"] or found["e_power"] or found["ten_power"] or "0"
    bare_power = re.sub(r"[()\s]", "", power)
    return float(f"{found['sign']}{digits}e{bare_power}"), rest[found.end() :]


def _with_decimal_point(digits: str, text: str) -> str:
    """A point or a comma may mark the decimals, and the other one, or a space, the thousands."""
    digits = re.sub("[ ']", "", digits)
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise InputError(
            f"The comma in {shown(text)} has two meanings. Write {digits.replace(',', '.')} or "
            f"{digits.replace(',', '')}."
        )
    if digits.count(".") + digits.count(",") <= 1:
        return digits.replace(",", ".")
    for thousands, decimals in (",.", ".,"):
        if re.fullmatch(rf"\d{{1,3}}([{thousands}]\d{{3}})+([{decimals}]\d*)?", digits):
            return digits.replace(thousands, "").replace(decimals, ".")
    raise InputError(f"{shown(text)} is not one number. {_ADVICE}")


def _check_is_unit(rest: str, text: str) -> None:
    if not rest:
        return
    first_word = rest.split()[0].lower()
    has_constant = any(word in _CONSTANTS for word in re.findall(r"\w+", rest.lower()))
    if not _UNIT.fullmatch(rest) or first_word in _MULTIPLIERS or has_constant:
        raise InputError(f"In {shown(text)}, it is not clear what {shown(rest)} means. {_ADVICE}")
