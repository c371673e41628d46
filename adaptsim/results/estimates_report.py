"""The report of any result that is a model with estimates, and what theory says beside them.

It is made from the result's `to_dict`. That is also what a saved file holds, so both print alike.

In that dict, "model" has the parameters, "settings" says how the numbers were computed, and each quantity of
quantities.py that was measured has an *estimate*: a value with its uncertainty. A *unit* is one receptor of
several coupled ones, and the *error* is how far the mean activity is from its setpoint, as a share of that.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from adaptsim.base.documents import Document, plain
from adaptsim.model.parameters import Model, departures
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import MEASURED
from adaptsim.results.report import Report

_LISTED_UNITS = 8  # more units than this are not listed one by one
_LEAST_ERROR = 1e-15  # a smaller adaptation error is lost in the solver's rounding
# Theory shows its own uncertainty only if that is over a fifth of the estimate's. Uncertainties add in
# squares, so a smaller one adds at most 2% to that of their difference: sqrt(1 + 1/25) = 1.02.
_NEGLIGIBLE_PART = 5

# Names of settings. The method is not listed with the others, since it heads the column of values.
_NEVER_SHOWN = ("given", "method")
_ALWAYS_SHOWN = ("place", "gradient")
# Swimming cells have too many settings for one line, so those at these default values are left out.
_UNREMARKABLE = {name: each.default for name, each in SWIM_SETTINGS.items() if name not in _ALWAYS_SHOWN}


@dataclass(frozen=True, eq=False)
class Theory:
    """Values to set beside the estimates.

    Attributes:
        label: Which theory they are from: "exact", "linear theory" or "no theory".
        values: By the name of the quantity.
        note: Anything to know about them, for below the table.
        uncertainties: Of those values that have one.
    """

    label: str
    values: dict[str, float]
    note: str = ""
    uncertainties: dict[str, float] = field(default_factory=dict)


_NO_THEORY = Theory("", {})


class _Line(NamedTuple):
    """One estimate in the report."""

    name: str
    words: str
    estimate: Estimate


def estimates_report(result: Document, theory: Theory = _NO_THEORY) -> Report:
    """A table of three columns: the quantity, what was found, and what theory says."""
    model = Model(**result["model"])
    settings = result["settings"]
    heading = [f"Model: {describe(model)}", f"Settings: {_describe_settings(settings)}"]

    method = "exact" if settings.get("method") == "solve" else "simulated"
    theory_label = theory.label if theory.values else ""
    rows = [["", method, theory_label]]
    for line in _lines(result, model.units):
        rows.append([line.words, str(line.estimate), _beside(line, theory)])

    notes = [*result.get("notes", []), theory.note]
    return Report(heading, rows, [note for note in notes if note], list(result["warnings"]))


def describe(model: Model) -> str:
    """The stimulus s, and the parameters that are not at their defaults: "s=100 beta=0.6"."""
    values = {"s": model.s} | departures(model) | {"units": model.units, "k": model.k}
    # Values that go without saying: the second temperature T_m is usually T, and without coupling there is
    # one unit, and the links have no strength k.
    implied = {"T_m": model.T}
    if model.coupling == "none":
        implied |= {"units": 1, "k": 0}
    words = []
    for name, value in values.items():
        if value != implied.get(name):
            text = "custom" if isinstance(value, dict) else plain(value)  # a dict is a list of links
            words.append(f"{name}={text}")
    return " ".join(words)


def _describe_settings(settings: Document) -> str:
    words = []
    for name, value in settings.items():
        if name in _NEVER_SHOWN or value is None or value == _UNREMARKABLE.get(name):
            continue
        if name == "recording" and isinstance(value, dict):  # a measured stimulus, from a file or arrays
            text = value["name"] if value.get("name") else "arrays"
        elif isinstance(value, float):
            text = f"{value:.4g}"
        else:
            text = str(value)
        words.append(f"{name}={text}")
    return " ".join(words)


def _lines(result: Document, units: int) -> list[_Line]:
    lines = []
    for name, words in MEASURED.items():
        says_nothing_new = name == "dissipation_per_unit" and units == 1
        if result.get(name) and not says_nothing_new:
            lines.append(_Line(name, words, Estimate(**result[name])))
    if 1 < units <= _LISTED_UNITS:
        for unit, error in enumerate(result.get("unit_errors", []), start=1):
            lines.append(_Line("error", f"error of unit {unit}", Estimate(**error)))
    return lines


def _beside(line: _Line, theory: Theory) -> str:
    """What theory says of this line's quantity, if anything."""
    if line.name not in theory.values:
        return ""
    value = theory.values[line.name]
    if line.name == "error" and 0 < value < _LEAST_ERROR:
        return f"< {_LEAST_ERROR:g}"
    uncertainty = theory.uncertainties.get(line.name, 0)
    if uncertainty > line.estimate.uncertainty / _NEGLIGIBLE_PART:
        return str(Estimate(value, uncertainty))
    return f"{value:.6g}"
