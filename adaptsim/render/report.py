"""Results as readable tables, in text or HTML."""

import shutil
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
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


@dataclass(frozen=True)
class Report:
    """What is said of a result. If it is `titled`, the first row names the columns."""

    heading: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    titled: bool = True

    def text(self, with_warnings: bool = False) -> str:
        doubts = [f"warning: {each}" for each in self.warnings if with_warnings]
        parts = ["\n".join(self.heading), aligned(self.rows), *map(wrapped, [*self.notes, *doubts])]
        return harmless("\n\n".join(filter(None, parts)))

    def html(self, picture: str) -> str:
        def element(tag: str, text: str, style: str = "text-align: left") -> str:
            return f'<{tag} style="{style}">{escape(harmless(text)).replace("+/-", "±")}</{tag}>'

        rows = (
            "".join(element("th" if self.titled and not at else "td", cell) for cell in row)
            for at, row in enumerate(self.rows)
        )
        alert = "border-left: 4px solid #d75f00; padding-left: 0.6em"
        parts = [
            *(element("div", line) for line in self.heading),
            *(element("p", f"Warning: {each}", alert) for each in self.warnings),
            f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>",
            picture,
            *(element("p", note) for note in self.notes),
        ]
        return f"<div>{''.join(parts)}</div>"


def wrapped(text: str, first: str = "", rest: str = "") -> str:
    width = min(max(shutil.get_terminal_size((100, 30)).columns, 40), 110)
    return textwrap.fill(text, width, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)


def describe(model: Model) -> str:
    implied = {"T_m": model.T} | ({"units": 1, "k": 0} if model.coupling == "none" else {})
    values = {"s": model.s} | departures(model) | {"units": model.units, "k": model.k}
    values = {name: value for name, value in values.items() if value != implied.get(name)}
    return " ".join(
        f"{name}={'custom' if isinstance(value, dict) else plain(value)}" for name, value in values.items()
    )


def result_report(result: dict[str, Any], prediction: Prediction | None = None) -> Report:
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


def discrete_report(state: dict[str, Any]) -> Report:
    numbers = {name: value for name, value in state.items() if isinstance(value, float)}
    return Report(
        [], [[QUANTITIES.get(name, name), f"{value:.6g}"] for name, value in numbers.items()], titled=False
    )


def table_report(table: Table, quantities: Sequence[str], most: int = 60) -> Report:
    inputs = varied_inputs(table) or [name for name in ("cell", "s") if name in table.columns][:1]

    def cell(row: dict[str, Any], name: str) -> str:
        value, uncertainty = row.get(name), row.get(f"{name}_uncertainty")
        if value is None or isinstance(value, str):
            text = " ".join((value or "-").split())
            return text if len(text) <= 40 else text[:37] + "..."
        return str(Estimate(value, uncertainty)) if isinstance(uncertainty, float) else f"{value:.6g}"

    names = list(dict.fromkeys([*inputs, *quantities, *(["method"] if "method" in table.columns else [])]))
    rows = [names, *([cell(row, name) for name in names] for row in table.rows[:most])]
    more = (
        [f"... and {len(table) - most} more rows; a saved table has them all."] if len(table) > most else []
    )
    return Report([], rows, more, table_warnings(table))


def table_warnings(table: Table, most: int = 20) -> list[str]:
    named = table.kind == "fits" and "cell" in table.columns
    doubts = [
        (row["cell"] if named else f"row {row.get('row', at)}") + f": {row['warnings']}"
        for at, row in enumerate(table)
        if row.get("warnings")
    ]
    more = (
        [f"{len(doubts) - most} more rows have warnings, in the column of that name."]
        if len(doubts) > most
        else []
    )
    return [*filter(None, [table.note]), *doubts[:most], *more]
