"""The values that a sweep runs over."""

import re
import warnings
from collections.abc import Iterable, Sized
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from adaptsim.base.checks import InputError, check_limit, shown
from adaptsim.base.setting import Number, Setting, WholeNumber
from adaptsim.results.result import ResultWarning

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
    as_steps = _as_in_matlab(accepts, text)
    if not match or int(match[4]) < 2:
        raise InputError(
            f"{setting.name} = {shown(text)} is not a range. Write FIRST:LAST:COUNT, with at least 2 values, "
            f"as in 0:1:11, or 1e2:1e6:log20 for a logarithmic one.{as_steps}"
        )
    first, last, count = setting.parse(match[1]), setting.parse(match[2]), int(match[4])
    read_as = (
        f"{setting.name} = {shown(text)} is FIRST:LAST:COUNT, so {count} values from {first:g} to {last:g}."
    )
    if first == last:
        raise InputError(f"{read_as}{as_steps or ' Give two different ends.'}")
    if as_steps:
        warnings.warn(f"{read_as}{as_steps}", ResultWarning, stacklevel=1)
    check_points(count)
    if match[3] == "log" and min(first, last) <= 0:
        raise InputError(
            f"{setting.name} = {shown(text)} is logarithmic but reaches 0. Start above 0, as in 0,1:100:log3."
        )
    values = (np.geomspace if match[3] == "log" else np.linspace)(first, last, count)
    rounded = dict.fromkeys(
        round(value) if isinstance(accepts, WholeNumber) else float(f"{value:.12g}") for value in values
    )
    return [setting.check(value) for value in rounded]


def _as_in_matlab(accepts: Number, text: str) -> str:
    """Advice, if the text also makes sense as FIRST:STEP:LAST."""
    with suppress(ValueError, ZeroDivisionError, OverflowError):
        first, step, last = map(float, text.split(":"))
        steps = (accepts.check("last", last) - first) / step
        if round(steps) >= 2 and abs(steps - round(steps)) < 1e-9:
            return f" For steps of {step:g} up to {last:g}, write {first:g}:{last:g}:lin{round(steps) + 1}."
    return ""
