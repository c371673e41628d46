"""Results as readable tables of text."""

from collections.abc import Sequence
from typing import Any

from adaptsim.exact.prediction import Prediction
from adaptsim.files.disk import harmless
from adaptsim.files.setup import plain
from adaptsim.files.table import Table
from adaptsim.model.parameters import Model, departures
from adaptsim.model.swimming import SWIM_SETTINGS
from adaptsim.render.table_charts import varied_inputs
from adaptsim.results import EXTRAS, QUANTITIES, RESPONSES, SWIMS, Estimate

_LISTED_UNITS = 8


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def describe(model: Model) -> str:
    implied = {"T_m": model.T} | ({"units": 1, "k": 0} if model.coupling == "none" else {})
    values = {"s": model.s} | departures(model) | {"units": model.units, "k": model.k}
    values = {name: value for name, value in values.items() if value != implied.get(name)}
    return " ".join(
        f"{name}={'custom' if isinstance(value, dict) else plain(value)}" for name, value in values.items()
    )


def result_report(result: dict[str, Any], prediction: Prediction | None = None) -> str:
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
        if prediction and (doubt := prediction.uncertainties.get(name, 0)) > found.uncertainty / 5:
            beside = str(Estimate(theory[name], doubt))
        rows.append([text, str(found), beside])
    lines = [f"Model: {describe(model)}", f"Settings: {' '.join(shown)}", "", aligned(rows)]
    notes = [*result.get("notes", []), prediction.note if prediction else ""]
    return harmless("\n\n".join(["\n".join(lines), *filter(None, notes)]))


def table_report(table: Table, quantities: Sequence[str], most: int = 60) -> str:
    inputs = varied_inputs(table) or [name for name in ("s", "cell") if name in table.columns][:1]

    def cell(row: dict[str, Any], name: str) -> str:
        value, uncertainty = row.get(name), row.get(f"{name}_uncertainty")
        if value is None or isinstance(value, str):
            return (value or "-")[:24]
        return f"{value:.6g}" if uncertainty is None else str(Estimate(value, uncertainty))

    names = [*inputs, *quantities, *(["method"] if "method" in table.columns else [])]
    rows = [names, *([cell(row, name) for name in names] for row in table.rows[:most])]
    more = (
        f"\n... and {len(table) - most} more rows; a saved table has them all." if len(table) > most else ""
    )
    return harmless(aligned(rows)) + more
