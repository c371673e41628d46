"""Rounding to significant digits, so that a value that we choose reads as one that a person would type."""

import math

EXACT_DIGITS = 12  # keeps all that was meant, and drops the noise of rounding: 0.30000000000000004


def rounded(value: float, digits: int) -> float:
    """`value` with this many significant digits."""
    return float(f"{value:.{digits}g}")


def decimals_for(value: float, digits: int) -> int:
    """The number of decimal places that show this many significant digits of a positive value."""
    return digits - 1 - math.floor(math.log10(value))


def roughly(value: float) -> str:
    """Two digits, as advice should give them: 140, and not 1.4e+02."""
    return f"{rounded(value, digits=2):g}"
