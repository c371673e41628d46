"""Numbers as text, for the little room that the lab's table of values, the readout, has."""

import math

from adaptsim.results.estimate import Estimate

_WIDEST_ESTIMATE = 21  # characters, up to the next column of the readout
_MOST_DECIMALS = 5
_SMALL = 1e-3  # an exact value below this gets two digits
_ROUNDING_NOISE = 1e-15  # and one below this has none that can be trusted
_TINY = 1e-300  # keeps a logarithm finite


def estimate_text(estimate: Estimate) -> str:
    """A value with its uncertainty. If that is too wide, both are written with powers of ten."""
    text = str(estimate)
    if len(text) <= _WIDEST_ESTIMATE:
        return text
    return f"{estimate.value:.2e} +/- {estimate.uncertainty:.0e}"


def brief_estimate_text(estimate: Estimate) -> str:
    """Rounded to the first digit of the uncertainty, as in -0.221 +/- 0.002."""
    decimals = -math.floor(math.log10(estimate.uncertainty + _TINY))
    decimals = min(max(decimals, 0), _MOST_DECIMALS)
    return f"{estimate:.{decimals}f}"


def theory_text(value: float, digits: int = 4) -> str:
    """An exact value, which has no uncertainty. NaN stands for one that a lesson hides from the class."""
    if math.isnan(value):
        return "hidden"
    if 0 < abs(value) < _ROUNDING_NOISE:
        return f"< {_ROUNDING_NOISE:g}"
    if abs(value) <= _SMALL:
        digits = 2
    return f"{value:.{digits}g}"
