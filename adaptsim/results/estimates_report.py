"""The report of any result that is a model with estimates, and what theory says beside them."""

from dataclasses import dataclass, field

from adaptsim.base.documents import Document, plain
from adaptsim.model.parameters import Model, departures
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import EXTRAS, QUANTITIES, RESPONSES, SWIMS
from adaptsim.results.report import Report

_LISTED_UNITS = 8  # more units than this are not listed one by one


@dataclass(frozen=True, eq=False)
class Theory:
    """Values to set beside the estimates, and which theory they are from."""

    label: str  # "exact", "linear theory" or "no theory"
    values: dict[str, float]
    note: str = ""
    uncertainties: dict[str, float] = field(default_factory=dict)


def describe(model: Model) -> str:
    implied = {"T_m": model.T} | ({"units": 1, "k": 0} if model.coupling == "none" else {})
    values = {"s": model.s} | departures(model) | {"units": model.units, "k": model.k}
    values = {name: value for name, value in values.items() if value != implied.get(name)}
    return " ".join(
        f"{name}={'custom' if isinstance(value, dict) else plain(value)}" for name, value in values.items()
    )


def estimates_report(result: Document, prediction: Theory | None = None) -> Report:
    """From the `to_dict` of a run, a solution or a time course, which is also what a saved file holds."""
    model, settings = Model(**result["model"]), result["settings"]
    usual = {name: each.default for name, each in SWIM_SETTINGS.items() if name not in ("place", "gradient")}
    if isinstance(recording := settings.get("recording"), dict):
        settings = settings | {"recording": recording.get("name") or "arrays"}
    shown = (
        f"{name}={value:.4g}" if isinstance(value, float) else f"{name}={value}"
        for name, value in settings.items()
        if value not in (None, usual.get(name)) and name not in ("given", "method")
    )
    names = SWIMS | QUANTITIES | EXTRAS | RESPONSES
    if model.units == 1:
        del names["dissipation_per_unit"]
    estimates = [(name, text, result[name]) for name, text in names.items() if result.get(name)]
    if 1 < model.units <= _LISTED_UNITS:
        estimates += [
            ("error", f"error of unit {unit}", each)
            for unit, each in enumerate(result.get("unit_errors", []), 1)
        ]

    theory = prediction.values if prediction else {}
    method = "exact" if settings.get("method") == "solve" else "simulated"
    rows = [["", method, prediction.label if prediction and theory else ""]]
    for name, text, entry in estimates:
        found = Estimate(entry["value"], entry["uncertainty"])
        beside = f"{theory[name]:.6g}" if name in theory else ""
        if name == "error" and 0 < theory.get(name, 0) < 1e-15:  # below what the solver can tell
            beside = "< 1e-15"
        elif prediction and (doubt := prediction.uncertainties.get(name, 0)) > found.uncertainty / 5:
            beside = str(Estimate(theory[name], doubt))
        rows.append([text, str(found), beside])
    notes = [*result.get("notes", []), prediction.note if prediction else ""]
    heading = [f"Model: {describe(model)}", f"Settings: {' '.join(shown)}"]
    return Report(heading, rows, list(filter(None, notes)), list(result["warnings"]))
