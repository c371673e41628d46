"""Numbers as text, for the little room that the lab's table of values, the readout, has."""

import math

from adaptsim.results.estimate import Estimate

WIDEST_ESTIMATE = 19  # characters, up to the next column of the readout
_PLAIN_POWERS = range(-3, 5)  # of ten: beyond them, zeros would take the room of the digits
_MOST_DECIMALS = 5
_SMALL = 1e-3  # an exact value below this gets two digits
_ROUNDING_NOISE = 1e-15  # and one below this has none that can be trusted
_TINY = 1e-300  # keeps a logarithm finite


def estimate_text(estimate: Estimate) -> str:
    """A value with its uncertainty. If that is too wide, it loses decimals, as in 3.97123 +/- 0.00001."""
    text = str(estimate)
    for decimals in range(_MOST_DECIMALS, -1, -1):
        if len(text) <= WIDEST_ESTIMATE or not math.isfinite(estimate.value + estimate.uncertainty):
            break
        text = _with_decimals(estimate, decimals)
    return text


def _with_decimals(estimate: Estimate, most: int) -> str:
    """Down to the first digit of the uncertainty at most. That is rounded up, so as not to claim too much."""
    power = math.floor(math.log10(max(abs(estimate.value), estimate.uncertainty)))
    needs_few_decimals = power < 0 and estimate.uncertainty >= 10.0**-_MOST_DECIMALS
    is_plain = power in _PLAIN_POWERS or needs_few_decimals
    scale = 1.0 if is_plain else 10.0**power
    decimals = min(_decimals_to_first_digit(estimate.uncertainty / scale), most)
    last_place = 10.0**-decimals
    uncertainty = math.ceil(estimate.uncertainty / scale / last_place) * last_place
    text = f"{estimate.value / scale:z.{decimals}f} +/- {uncertainty:.{decimals}f}"
    return text if is_plain else f"({text})e{power}"


def _decimals_to_first_digit(uncertainty: float) -> int:
    decimals = -math.floor(math.log10(uncertainty + _TINY))
    return min(max(decimals, 0), _MOST_DECIMALS)


def brief_estimate_text(estimate: Estimate) -> str:
    """Rounded to the first digit of the uncertainty, as in -0.221 +/- 0.002."""
    decimals = _decimals_to_first_digit(estimate.uncertainty)
    return f"{estimate:.{decimals}f}"


def theory_text(value: float, digits: int = 4) -> str:
    """An exact value, which has no uncertainty. NaN stands for one that a lesson hides from the class."""
    if math.isnan(value):
        return "not shown"
    if 0 < abs(value) < _ROUNDING_NOISE:
        return f"< {_ROUNDING_NOISE:g}"
    if abs(value) <= _SMALL:
        digits = 2
    return f"{value:.{digits}g}"
