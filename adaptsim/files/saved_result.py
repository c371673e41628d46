"""A result that was read from its JSON, with every entry checked."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from adaptsim.base.checks import InputError, check_type
from adaptsim.base.documents import Document, without_header
from adaptsim.base.setting import NON_NEGATIVE, REAL
from adaptsim.exact.discrete import GAMMA, SavedDiscreteState
from adaptsim.experiments.course.result import SavedCourse
from adaptsim.experiments.swim.result import SavedSwim
from adaptsim.files.setup import Setup, setup_values
from adaptsim.fitting.result import SavedFit
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.track import as_numbers
from adaptsim.results.quantities import EXTRAS, QUANTITIES, RESPONSES, SWIMS
from adaptsim.results.result import Saved
from adaptsim.results.steady import SavedSteadyState

KINDS: dict[str, Callable[[Document], Saved]] = {
    "result": SavedSteadyState,
    "time-course": SavedCourse,
    "swim": SavedSwim,
    "fit": SavedFit,
    "discrete": SavedDiscreteState,
}
_OF_A_FIT = ("samples", "omega_a", "offset", "correlation", "reduced_chi_squared")


def saved_result(document: dict[str, Any], kind: str) -> Saved:
    """Numbers may have been put in quotes."""
    saved = KINDS[kind](document | {"format": f"adaptsim-{kind}"})
    without_header(saved, kind)
    quantities, curves = saved.quantities, saved.needed_curves
    try:
        if kind == "discrete":
            saved.update({name: NON_NEGATIVE.parse(name, str(saved[name])) for name in quantities})
            GAMMA.check(saved["gamma"])
            return saved
        for name in [*quantities, *((QUANTITIES | EXTRAS | RESPONSES | SWIMS).keys() & saved)]:
            if saved[name] is not None or name in QUANTITIES or name == "residual":
                saved[name] = _estimate(name, saved[name])
        if "unit_errors" in saved:
            saved["unit_errors"] = [_estimate("unit_errors", each) for each in saved["unit_errors"]]
        _check_description(saved, kind)
        if curves:
            saved["curves"] = _curves(saved["curves"], curves)
    except (KeyError, TypeError, AttributeError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else "an entry has the wrong form"
        raise InputError(f"This result is damaged: {cause}. Restore the file, or run it again.") from None
    return saved


def _estimate(name: str, entry: Any) -> dict[str, float]:
    check_type(name, entry, dict, '{"value": 0.5, "uncertainty": 0.01}')
    return {
        "value": REAL.parse(name, str(entry["value"])),
        "uncertainty": NON_NEGATIVE.parse(f"{name} uncertainty", str(entry["uncertainty"])),
    }


def _check_description(saved: Saved, kind: str) -> None:
    if saved["model"] is not None or kind != "fit":
        model = Setup.from_values(setup_values({"model": saved["model"]})).model.to_dict()
        saved["model"] = {name: model[name] for name in saved["model"]}
    check_type("settings", settings := saved["settings"], dict, '{"seed": 1}')
    for name, texts in (("warnings", saved["warnings"]), ("notes", saved.get("notes", []))):
        check_type(name, texts, list, "[]")
        for text in texts:
            check_type(name, text, str, '["some text"]')
    if "recording" in settings:
        settings |= Recording.from_dict(settings["recording"]).to_dict()
    if kind == "fit":
        saved["explained"], saved["name"] = (
            REAL.parse("explained", str(saved["explained"])),
            str(saved["name"]),
        )
        settings |= {name: str(settings[name]) for name in ("time_unit", "stimulus_unit")}
        settings["held"] = list(settings["held"])
        for name in _OF_A_FIT:
            if isinstance(settings[name], str | list | dict) or (
                settings[name] is None and name == "correlation"
            ):
                settings[name] = REAL.parse(name, str(settings[name]))


def _curves(curves: dict[str, Any], needed: Sequence[str]) -> dict[str, list[float]]:
    arrays = {name: as_numbers(name, curves[name]) for name in (*curves, *needed)}
    for name, values in arrays.items():
        if (
            values.ndim != 1
            or values.shape != arrays["time"].shape
            or not np.isfinite(values).all()
            or not values.size
        ):
            raise InputError(
                f"The curve {name} lacks a number for some time. Restore the file, or run it again."
            )
    return {name: values.tolist() for name, values in arrays.items()}
