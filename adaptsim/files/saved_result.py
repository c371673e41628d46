"""A result that was read from its JSON, with every entry checked."""

from typing import Any

import numpy as np

from adaptsim.checks import NON_NEGATIVE, REAL, InputError, check_type
from adaptsim.exact.discrete import GAMMA
from adaptsim.files.documents import without_header
from adaptsim.files.setup import Setup, setup_values
from adaptsim.model.recording import Recording, as_numbers
from adaptsim.results import EXTRAS, FITS, QUANTITIES, RESPONSES, SWIMS, Shown

# For each kind: the quantities that it must have, and the curves.
KINDS: dict[str, tuple[Any, tuple[str, ...]]] = {
    "result": (QUANTITIES, ()),
    "time-course": ((), ("time", "s", "mean_a")),
    "swim": ((), ("time", "mean_a")),
    "fit": (FITS, ("time", "s", "activity", "fitted", "residuals")),
    "discrete": (("s", "gamma", "mean_a", "mean_m", "error", "entropy_production"), ()),
}
_OF_A_FIT = ("samples", "omega_a", "offset", "correlation", "reduced_chi_squared")


class SavedResult(Shown, dict[str, Any]):
    """The dict of a result's JSON, which can also be printed, plotted and saved again."""

    def to_dict(self) -> dict[str, Any]:
        return dict(self)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"A loaded result is a dict, with no attribute {name!r}. Try result[{name!r}].")


def saved_result(document: dict[str, Any], kind: str) -> SavedResult:
    """Numbers may have been put in quotes."""
    saved = SavedResult(document | {"format": f"adaptsim-{kind}"})
    without_header(saved, kind)
    quantities, curves = KINDS[kind]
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


def _check_description(saved: SavedResult, kind: str) -> None:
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


def _curves(curves: dict[str, Any], needed: tuple[str, ...]) -> dict[str, list[float]]:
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
