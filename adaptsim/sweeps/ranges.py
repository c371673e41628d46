"""The values that a sweep runs over, from a sequence or from text such as "0,1e2:1e6:log20".

A sweep computes a model at each of them. That text means 0, and then 20 values from 100 to 1e6 with equal
ratios. A `Setting` declares one parameter: its `parse` reads a value from text, and its `check` refuses one
that is not allowed.
"""

import re
import warnings
from collections.abc import Iterable, Sized
from itertools import islice

import numpy as np

from adaptsim.base.checks import InputError, check_limit, shown
from adaptsim.base.digits import EXACT_DIGITS, rounded
from adaptsim.base.setting import Number, Setting, Value, WholeNumber
from adaptsim.results.result import ResultWarning

MAX_POINTS = 100_000  # every point is planned, and every row is kept, in memory

# FIRST:LAST:COUNT. The count has a limit on its digits, since Python refuses to read thousands of them.
_RANGE = re.compile(r"(?P<first>[^:]+):(?P<last>[^:]+):(?P<scale>log|lin)?(?P<count>\d{1,18})")
_ROUNDING = 1e-9  # a number of steps that is this near to a whole one is whole


def check_points(count: float) -> None:
    check_limit("The number of sweep points", count, MAX_POINTS, "Use fewer values, or split the sweep.")


def axis_values(setting: Setting, given: Value | Iterable[Value]) -> list[Value]:
    """The values of one parameter, from a sequence, one value, or text such as '1,2,5' or '0:1:11'."""
    is_numpy_scalar = getattr(given, "ndim", None) == 0  # an array of no dimensions only seems iterable
    if isinstance(given, str):
        values = _from_text(setting, given)
    elif isinstance(given, Iterable) and not is_numpy_scalar:
        values = _from_sequence(setting, given)
    else:
        values = _from_sequence(setting, [given])
    if not values:
        raise InputError(f"{setting.name} has no values to sweep over. Give at least one.")
    return values


def _from_sequence(setting: Setting, given: Iterable[Value]) -> list[Value]:
    if isinstance(given, Sized):
        check_points(len(given))
    enough_to_refuse = islice(given, MAX_POINTS + 1)  # a generator may never end
    return [setting.accepts.check(setting.name, value) for value in enough_to_refuse]


def _from_text(setting: Setting, text: str) -> list[Value]:
    values = []
    for part in text.split(","):
        if ":" in part and isinstance(setting.accepts, Number):
            values += _from_range(setting, part.strip())
        else:
            values.append(setting.parse(part.strip()))
    return values


def _from_range(setting: Setting, text: str) -> list[float]:
    """The values of FIRST:LAST:COUNT. "log" before the count gives equal ratios, and not equal steps."""
    quoted = f"{setting.name} = {shown(text)}"
    match = _RANGE.fullmatch(text.lower())
    advice = _advice_on_steps(setting, text)
    if not match or int(match["count"]) < 2:
        raise InputError(
            f"{quoted} is not a range. Write FIRST:LAST:COUNT, with at least 2 values, "
            f"as in 0:1:11, or 1e2:1e6:log20 for a logarithmic one.{advice}"
        )
    first = setting.parse(match["first"])
    last = setting.parse(match["last"])
    count = int(match["count"])

    read_as = f"{quoted} is FIRST:LAST:COUNT, so {count} values from {first:g} to {last:g}."
    if first == last:
        raise InputError(read_as + (advice or " Give two different ends."))
    if advice:
        warnings.warn(read_as + advice, ResultWarning, stacklevel=1)
    check_points(count)

    if match["scale"] != "log":
        return _tidied(setting, np.linspace(first, last, count))
    if min(first, last) <= 0:
        raise InputError(f"{quoted} is logarithmic but reaches 0. Start above 0, as in 0,1:100:log3.")
    return _tidied(setting, np.geomspace(first, last, count))


def _tidied(setting: Setting, spaced: np.ndarray) -> list[float]:
    """The values as one would type them, without the repeats that rounding makes."""
    if isinstance(setting.accepts, WholeNumber):
        values = [round(value) for value in spaced]
    else:
        values = [rounded(value, digits=EXACT_DIGITS) for value in spaced]
    return [setting.check(value) for value in dict.fromkeys(values)]


def _advice_on_steps(setting: Setting, text: str) -> str:
    """What to write if FIRST:STEP:LAST was meant, as in MATLAB; or "" if the text cannot mean that."""
    try:
        first, step, last = map(float, text.split(":"))
        steps = (setting.check(last) - first) / step
        whole_steps = round(steps)
    except (ValueError, ZeroDivisionError, OverflowError):
        return ""
    if whole_steps < 2 or abs(steps - whole_steps) >= _ROUNDING:
        return ""
    return f" For steps of {step:g} up to {last:g}, write {first:g}:{last:g}:lin{whole_steps + 1}."
