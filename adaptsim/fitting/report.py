"""A fit in words and in pictures. Both are made from its `to_dict`, which is also what a saved file holds."""

from typing import Any

import numpy as np

from adaptsim.draw.chart import GREY, Chart, Panel, Series, Slide
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import FITS
from adaptsim.results.report import Report
from adaptsim.results.table_charts import spans_decades

LEAST_COST = (
    "The least entropy production, 4 / adaptation time, is what one unit of this model must spend to adapt "
    "that fast, whatever its two temperatures. It is not measured, and it is not the cell's chemical cost, "
    "which is far higher."
)
_NOISY_CELL = (
    "If this is a single cell, its own noise flattens the mean response, and hill comes out too low: by a "
    "fifth in a simulated cell with a residual of 0.1."
)


def fit_table(fit: dict[str, Any]) -> list[list[str]]:
    settings = fit["settings"]
    unit = settings["time_unit"] or "unit of the data's time"
    per = f"per {unit}"
    quality = f"rms; the model explains {fit['explained']:z.0%} of the variance"
    if fit["explained"] < 0:
        quality = "rms; worse than a constant"
    units = {
        "omega_m": per,
        "adaptation_time": settings["time_unit"] or "in the data's unit of time",
        "least_entropy_production": f"k_B {per}",
        "residual": quality,
    }
    rows = []
    for name, text in FITS.items():
        if not (entry := fit[name]):
            rows.append([text, "not determined", ""])
        else:
            found = f"{entry['value']:g} (held)" if name in settings["held"] else str(Estimate(**entry))
            rows.append([text, found, units.get(name, "")])
    rows.append(["its correlation", f"{settings['correlation']:z.2f}", "from one sample to the next"])
    if settings["reduced_chi_squared"] is not None:
        rows.append(["chi-squared", f"{settings['reduced_chi_squared']:.3g}", "for each degree of freedom"])
    return rows


def fit_heading(fit: dict[str, Any]) -> str:
    settings = fit["settings"]
    extras = [f"{name}={settings[name]:g}" for name in ("omega_a", "offset") if settings[name]]
    weights = ["weighted by their uncertainties"] if settings["reduced_chi_squared"] is not None else []
    return ", ".join(
        [f"Fit of {fit['name'] or 'one cell'}: {settings['samples']} samples", *weights, *extras]
    )


def fit_notes(fit: dict[str, Any]) -> list[str]:
    noisy = fit["hill"] and fit["hill"]["uncertainty"] and fit["residual"]["value"] > 0.06
    return [
        *fit.get("notes", []),
        *([_NOISY_CELL] if noisy and not fit["warnings"] else []),
        *([LEAST_COST] if fit["adaptation_time"] else []),
    ]


def fit_report(fit: dict[str, Any]) -> Report:
    return Report([fit_heading(fit)], fit_table(fit), fit_notes(fit), list(fit["warnings"]), titled=False)


def fit_charts(fit: dict[str, Any]) -> list[Panel]:
    """The stimulus, the data over the model, and what is left, all on one axis of time."""
    curves = {name: np.array(values, float) for name, values in fit["curves"].items()}
    settings = fit["settings"]
    time = curves["time"]
    clock, s = (
        f"{name} ({unit})" if unit else name
        for name, unit in (("time", settings.get("time_unit")), ("s", settings.get("stimulus_unit")))
    )
    compared = [
        Series("data", time, curves["activity"], "dots", 3),
        Series("model" if np.ptp(curves["fitted"]) else "mean", time, curves["fitted"]),
    ]
    left = [
        Series("", time[[0, -1]], [0, 0], "dashed", GREY),
        Series("", time, curves["residuals"], "dots", 3, name="residual"),
    ]
    return [
        Chart(
            "",
            clock,
            s,
            [Series("", time, curves["s"], colour=1, name="s")],
            y_log=spans_decades(curves["s"]),
            weight=0.75,
        ),
        Chart("", clock, "activity", compared, weight=1.5),
        Chart("", clock, "residual", left, weight=0.8),
    ]


def fit_slide(fit: dict[str, Any], charts: list[Panel]) -> Slide:
    numbers = "; ".join(
        " ".join(row[: 3 if at < 4 else 2]).strip()
        for at, row in enumerate(fit_table(fit))
        if at in (0, 1, 2, 3, 5)
    )
    notice = numbers.replace(" +/- ", "\N{NO-BREAK SPACE}+/-\N{NO-BREAK SPACE}") + "."
    return Slide(charts, fit_heading(fit), notice, [*fit.get("notes", []), *fit["warnings"]])
