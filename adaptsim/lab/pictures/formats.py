"""Numbers as text, for the little room that a readout has."""

import math

from adaptsim.results.estimate import Estimate

_WIDEST_ESTIMATE = 21  # characters, up to the next column of the readout
_MOST_DECIMALS = 5
_SMALL = 1e-3  # an exact value below this gets two digits
_ROUNDING_NOISE = 1e-15  # and one below this has none that can be trusted
_TINY = 1e-300  # keeps a logarithm finite


def estimate_text(estimate: Estimate) -> str:
    text = str(estimate)
    if len(text) <= _WIDEST_ESTIMATE:
        return text
    return f"{estimate.value:.2e} +/- {estimate.uncertainty:.0e}"


def brief_estimate_text(estimate: Estimate) -> str:
    """To one digit of the uncertainty."""
    decimals = -math.floor(math.log10(estimate.uncertainty + _TINY))
    decimals = min(max(decimals, 0), _MOST_DECIMALS)
    return f"{estimate:.{decimals}f}"


def theory_text(value: float, digits: int = 4) -> str:
    """NaN stands for a value that is hidden from the class."""
    if math.isnan(value):
        return "hidden"
    if 0 < abs(value) < _ROUNDING_NOISE:
        return f"< {_ROUNDING_NOISE:g}"
    if abs(value) <= _SMALL:
        digits = 2
    return f"{value:.{digits}g}"
