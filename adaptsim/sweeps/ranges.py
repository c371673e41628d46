"""The values that a sweep runs over."""

import re
from collections.abc import Iterable, Sized
from itertools import islice
from typing import Any

import numpy as np

from adaptsim.checks import InputError, Number, Setting, check_limit, shown

MAX_POINTS = 100_000


def check_points(count: float) -> None:
    check_limit("The number of sweep points", count, MAX_POINTS, "Use fewer values, or split the sweep.")


def axis_values(setting: Setting, given: Any) -> list[Any]:
    """From a sequence, one value, or text such as '1,2,5', '0:1:11' (linear) or '1e2:1e6:log20'."""
    if isinstance(given, str):
        values = [value for part in given.split(",") for value in _expand(setting, part.strip())]
    elif isinstance(given, Iterable) and getattr(given, "ndim", 1) > 0:
        check_points(len(given) if isinstance(given, Sized) else 0)
        values = [setting.accepts.check(setting.name, value) for value in islice(given, MAX_POINTS + 1)]
    else:
        values = [setting.accepts.check(setting.name, given)]
    if not values:
        raise InputError(f"{setting.name} has no values to sweep over. Give at least one.")
    return values


def _expand(setting: Setting, text: str) -> list[Any]:
    accepts = setting.accepts
    if ":" not in text or not isinstance(accepts, Number):
        return [setting.parse(text)]
    match = re.fullmatch(r"([^:]+):([^:]+):(log|lin)?(\d{1,18})", text.lower())
    if not match or int(match[4]) < 2:
        raise InputError(
            f"{setting.name} = {shown(text)} is not a range. Write FIRST:LAST:COUNT, with at least 2 values, "
            "as in 0:1:11, or 1e2:1e6:log20 for a logarithmic one."
        )
    first, last, count = setting.parse(match[1]), setting.parse(match[2]), int(match[4])
    check_points(count)
    if match[3] == "log" and min(first, last) <= 0:
        raise InputError(
            f"{setting.name} = {shown(text)} is logarithmic but reaches 0. Start above 0, as in 0,1:100:log3."
        )
    values = (np.geomspace if match[3] == "log" else np.linspace)(first, last, count)
    rounded = dict.fromkeys(round(value) if accepts.whole else float(f"{value:.12g}") for value in values)
    return [setting.check(value) for value in rounded]
