"""Every kind of result as a report and as a picture: for the commands, for print, and for notebooks."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from adaptsim.checks import InputError, check_names, shown
from adaptsim.exact.fokker_planck import Solution
from adaptsim.exact.prediction import Prediction, predict
from adaptsim.experiments.course_result import TimeCourse
from adaptsim.experiments.steady_result import Run, Trajectories
from adaptsim.experiments.swim import Swim
from adaptsim.files import save_load
from adaptsim.files.disk import harmless, write_text
from adaptsim.files.documents import kind_of
from adaptsim.files.table import Table
from adaptsim.files.table_reader import added_columns
from adaptsim.render import result_charts
from adaptsim.render.chart import Chart, Network
from adaptsim.render.figure import Figure
from adaptsim.render.fit_report import fit_charts, fit_figure, fit_report, notes_on_cells
from adaptsim.render.report import Report, discrete_report, result_report, table_report, table_warnings
from adaptsim.render.svg import figure_svg
from adaptsim.render.table_charts import figure_charts, is_numerical, table_chart
from adaptsim.results import FITS, RESPONSES, Shown
from adaptsim.walkers.ensemble import Ensemble
from adaptsim.walkers.histogram import Histogram

# For each kind of table, the columns to show if it has them.
_USUAL = {
    "sweep": [
        "error",
        "drift_velocity",
        "gathering",
        "dissipation",
        "peak_response",
        "adaptation_time",
        "gain",
    ],
    "curves": [
        "mean_x",
        "gathering",
        "mean_a",
        "mean_m",
        "heat_rate",
        "dissipation",
        "activity",
        "fitted",
        "residuals",
    ],
    "figure": ["panel", "series", "x", "y"],
    "fits": [*FITS, "explained"],
    "record": ["lesson", "step", "kind", "first_right", "tries", "done"],
    "claims": ["statement", "found", "verdict"],
    "cells": ["x", "y", "a", "m"],
    "discrete": ["gamma", "mean_a", "mean_m", "error", "entropy_production"],
}
_DRAWN = {"fits": ["hill", "a0", "adaptation_time"], "record": ["tries"], "cells": ["y"], "claims": []}


def usual_quantities(table: Any) -> list[str]:
    if not isinstance(table, Table):
        return []
    names = [name for name in _USUAL[table.kind] if name in table.columns]
    if table.kind != "fits":
        names = [name for name in names if any(row.get(name) is not None for row in table)]
    if "gathering" in names and "drift_velocity" in names:  # a closed dish has no drift to speak of
        names.remove("drift_velocity")
    return names


def warnings_of(result: Any) -> list[str]:
    if isinstance(result, Table):
        return table_warnings(result, most=5)
    return result.get("warnings", []) if isinstance(result, dict) else getattr(result, "warnings", [])


def report_of(
    result: Any, quantities: Sequence[str] | None = None, exact: TimeCourse | None = None
) -> Report:
    """`quantities` are the columns of a table, and `exact` the course to set beside a simulated one."""
    if isinstance(result, Figure):
        return Report([f"{result.name}. {result.title}"], [], [result.notice, *result.notes], result.warnings)
    if isinstance(result, Table):
        names = quantities or usual_quantities(result) or result.columns[:6]
        if result.kind != "fits":
            report = table_report(result, names)
            if result.kind == "sweep" and (
                own := [name for name in added_columns(result) if name not in names]
            ):
                report.notes.append(f"Your own columns, which --plot shows: {harmless(', '.join(own))}.")
            return report
        if (
            "time_unit" in result.columns
            and len({row["time_unit"] for row in result if row.get("samples")}) > 1
        ):
            names = [*names, "time_unit"]
        return replace(table_report(result, names, most=1000), notes=notes_on_cells(result))
    document = result.to_dict()
    if kind_of(document) in ("fit", "discrete"):
        return fit_report(document) if kind_of(document) == "fit" else discrete_report(document)
    if exact is None:
        return result_report(document, predict(result.model) if isinstance(result, Run) else None)
    found = {name: each for name in RESPONSES if (each := getattr(exact, name))}
    values, doubts = (
        {name: getattr(found[name], part) for name in found} for part in ("value", "uncertainty")
    )
    report = result_report(document, Prediction("exact", values, uncertainties=doubts))
    report.warnings.extend(
        f"the exact course: {text}" for text in exact.warnings if text not in result.warnings
    )
    return report


def charts_of(
    result: Any, ys: Sequence[str] | None = None, x: str | None = None, exact: TimeCourse | None = None
) -> Sequence[Chart | Network]:
    """`ys` and `x` choose among the columns of a table, and `ys` among the curves of a course or a swim."""
    if isinstance(result, Table):
        return _charts_of_table(result, ys, x)
    if ys or x:
        return _chosen_curves(result, ys or [], x)
    if isinstance(result, Figure):
        return result.panels
    if isinstance(result, Ensemble | Histogram):
        return [
            result_charts.histogram_chart(
                result.histogram("m", "a") if isinstance(result, Ensemble) else result
            )
        ]
    if isinstance(result, Trajectories):
        return result_charts.trajectory_charts(result)
    if isinstance(result, Run | Solution):
        return [result_charts.distribution_chart(result)]
    if not (isinstance(result, Shown) and hasattr(result, "to_dict")):
        raise InputError(f"This {type(result).__name__} has no picture. Give a result, a table or a figure.")
    document = result.to_dict()
    if kind_of(document) == "fit":
        return fit_charts(document)
    if "curves" in document:
        cells = [result_charts.cells_chart(result)] if isinstance(result, Swim) else []
        curves = result_charts.curve_charts(document, exact.to_dict() if exact else None)
        return cells + (curves[::-1] if kind_of(document) == "swim" else curves)
    return [
        (result_charts.discrete_chart if kind_of(document) == "discrete" else result_charts.moments_chart)(
            document
        )
    ]


def _chosen_curves(result: Any, ys: Sequence[str], x: str | None) -> list[Chart]:
    document = result.to_dict() if isinstance(result, Shown) and hasattr(result, "to_dict") else {}
    if "curves" not in document or x not in (None, "time"):
        raise InputError(
            f"{shown(x or ys[0])} cannot be chosen: only a table has columns to choose from, and a course, a "
            "swim or a fit has curves against time. Leave it out. To save a picture, use out= or --out."
        )
    curves = document["curves"]
    check_names(
        ys, [name for name in curves if name != "time" and not name.endswith("_uncertainty")], "curve"
    )
    chosen = {name: curves[name] for name in curves if name.removesuffix("_uncertainty") in ("time", *ys)}
    return result_charts.curve_charts(document | {"curves": chosen if ys else curves})


def _charts_of_table(table: Table, ys: Sequence[str] | None, x: str | None) -> Sequence[Chart | Network]:
    if table.kind == "figure" and not (ys or x):
        return figure_charts(table)
    if table.kind == "curves" and not (ys or x) and table:
        curves = {
            name: table[name]
            for name in table.columns
            if name != "format_version" and is_numerical(table, name)
        }
        draw = (
            fit_charts
            if {"s", "activity", "fitted", "residuals"} <= curves.keys()
            else result_charts.curve_charts
        )
        return draw({"curves": curves, "settings": {}})[:6]
    usual = [name for name in _DRAWN.get(table.kind, usual_quantities(table)) if is_numerical(table, name)]
    return [table_chart(table, name, x) for name in ys or usual]


def figure_of(
    result: Any, ys: Sequence[str] | None = None, x: str | None = None, exact: TimeCourse | None = None
) -> Figure:
    """The charts, with what a picture on its own must say about them."""
    if isinstance(result, Figure) and not (ys or x):
        return result
    if not (charts := list(charts_of(result, ys, x, exact))):
        raise InputError("This table has no numbers to draw. Print it instead.")
    if isinstance(result, Table) or not isinstance(result, Shown):
        return Figure("", "", "", charts, [], warnings_of(result))
    document = result.to_dict()  # type: ignore[attr-defined]
    if kind_of(document) == "fit":
        return replace(fit_figure(document), panels=charts)
    heading = (
        result_report(document).heading
        if "model" in document
        else [f"s={document['s']:g} gamma={document['gamma']:g}"]
    )
    return Figure("", "", "", charts, heading, document.get("warnings", []))


def html_of(result: Any) -> str:
    report, charts = report_of(result), list(charts_of(result))
    picture = figure_svg(Figure("", "", "", charts, [], [])) if charts else ""
    return report.html(picture.replace("<svg ", '<svg style="max-width: 100%; height: auto" ', 1))


def save(result: Any, path: Path, overwrite: bool, rescue: bool = False) -> None:
    """As `save_load.save`, which knows nothing of pictures."""
    if path.suffix.lower() == ".svg" and isinstance(result, Shown):
        write_text(path, figure_svg(figure_of(result)), overwrite, rescue)
    else:
        save_load.save(result.table() if isinstance(result, Figure) else result, path, overwrite, rescue)
