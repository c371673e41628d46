"""Checking the entries of a result that was read from its JSON, since anyone may have edited the file.

Each check also mends in place what it can, such as a number that was put in quotes. An entry that is
missing or has the wrong form may raise one of Python's own errors, which `saved_result` explains.
"""

import numpy as np

from adaptsim.base.checks import InputError, check_type
from adaptsim.base.documents import Document
from adaptsim.base.setting import NON_NEGATIVE, REAL
from adaptsim.exact.discrete import GAMMA
from adaptsim.files.setup_document import setup_values
from adaptsim.model.parameters import Model
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.track import as_numbers
from adaptsim.results.quantities import MEASURED, QUANTITIES
from adaptsim.results.result import Saved

_NUMBERS_OF_A_FIT = ("samples", "omega_a", "offset", "correlation", "reduced_chi_squared")  # in its settings


def check_experiment(saved: Saved) -> None:
    """For the usual result: a model, settings, warnings, estimates, and perhaps curves."""
    _check_estimates(saved)
    _check_model(saved)
    _check_settings_and_words(saved)
    _check_curves(saved)


def check_fit(saved: Saved) -> None:
    """A fit may have found no model, and says more of its data than an experiment does."""
    _check_estimates(saved)
    saved["residual"] = _estimate("residual", saved["residual"])  # even a failed fit has one
    if saved["model"] is not None:
        _check_model(saved)
    _check_settings_and_words(saved)
    saved["explained"] = REAL.parse("explained", str(saved["explained"]))
    saved["name"] = str(saved["name"])
    _check_settings_of_fit(saved["settings"])
    _check_curves(saved)


def check_discrete(saved: Saved) -> None:
    """The ten-state receptor has only plain numbers."""
    for name in saved.quantities:
        saved[name] = NON_NEGATIVE.parse(name, str(saved[name]))
    GAMMA.check(saved["gamma"])


def _check_estimates(saved: Saved) -> None:
    present = [name for name in MEASURED if name in saved]
    for name in [*saved.quantities, *present]:
        does_not_apply = saved[name] is None and name not in QUANTITIES
        if not does_not_apply:
            saved[name] = _estimate(name, saved[name])
    if "unit_errors" in saved:
        saved["unit_errors"] = [_estimate("unit_errors", entry) for entry in saved["unit_errors"]]


def _estimate(name: str, entry: Document) -> dict[str, float]:
    check_type(name, entry, dict, '{"value": 0.5, "uncertainty": 0.01}')
    return {
        "value": REAL.parse(name, str(entry["value"])),
        "uncertainty": NON_NEGATIVE.parse(f"{name} uncertainty", str(entry["uncertainty"])),
    }


def _check_model(saved: Saved) -> None:
    """A parameter that the file leaves out stays out."""
    values = setup_values({"model": saved["model"]})
    parameters = Model(**values).to_dict()
    saved["model"] = {name: parameters[name] for name in saved["model"]}


def _check_settings_and_words(saved: Saved) -> None:
    settings = saved["settings"]
    check_type("settings", settings, dict, '{"seed": 1}')
    _check_texts("warnings", saved["warnings"])
    _check_texts("notes", saved.get("notes", []))
    if "recording" in settings:
        settings.update(Recording.from_dict(settings["recording"]).to_dict())


def _check_texts(name: str, texts: list[str]) -> None:
    check_type(name, texts, list, "[]")
    for text in texts:
        check_type(name, text, str, '["some text"]')


def _check_settings_of_fit(settings: Document) -> None:
    settings["time_unit"] = str(settings["time_unit"])
    settings["stimulus_unit"] = str(settings["stimulus_unit"])
    settings["held"] = list(settings["held"])
    for name in _NUMBERS_OF_A_FIT:
        value = settings[name]
        was_not_used = value is None and name != "correlation"  # every fit has a correlation
        if not was_not_used and not isinstance(value, int | float):
            settings[name] = REAL.parse(name, str(value))


def _check_curves(saved: Saved) -> None:
    if not saved.needed_curves:
        return
    curves = saved["curves"]
    check_type("curves", curves, dict, '{"time": [0, 1], "mean_a": [0.5, 0.4]}')
    arrays = {name: as_numbers(name, curves[name]) for name in [*curves, *saved.needed_curves]}
    for name, values in arrays.items():
        is_list = values.ndim == 1 and values.size > 0
        if not (is_list and values.shape == arrays["time"].shape and np.isfinite(values).all()):
            raise InputError(
                f"The curve {name} lacks a number for some time. Restore the file, or run it again."
            )
    saved["curves"] = {name: values.tolist() for name, values in arrays.items()}
