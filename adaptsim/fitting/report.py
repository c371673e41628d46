"""A fit in words and in pictures. Both are made from its `to_dict`, which is also what a saved file holds."""

import numpy as np

from adaptsim.base.digits import rounded
from adaptsim.base.documents import Document
from adaptsim.draw.chart import GREY, Chart, Panel, Series, Slide
from adaptsim.fitting.repeats import Repeats, repeats_of
from adaptsim.results.estimate import Estimate
from adaptsim.results.quantities import FITS
from adaptsim.results.report import Report
from adaptsim.results.table_charts import spans_decades

CURVES = ("time", "s", "activity", "fitted", "residuals")

LEAST_COST = (
    "The least entropy production, 4 / adaptation time, is what one unit of this model must spend to adapt "
    "that fast, whatever its two temperatures. It is not measured, and it is not the cell's chemical cost, "
    "which is far higher."
)
_NOISY_CELL = (
    "If this is a single cell, its own noise flattens the mean response, and hill comes out too low: by a "
    "fifth in a simulated cell with a residual of 0.1."
)
_NOISY_RESIDUAL = 0.06  # between that of the example, a mean of 40 cells, and that of the single cell above

_STIMULUS_COLOUR = 1
_DATA_COLOUR = 3
_MOST_MARKED = 150  # points: more would hide each other's error bars
_MOST_KINDS_NAMED = 4  # of step: more would not fit in a title


def fit_report(fit: Document) -> Report:
    settings = fit["settings"]
    rows = [_row(fit, name) for name in FITS]
    rows.append(["its correlation", f"{settings['correlation']:z.2f}", "from one sample to the next"])
    if settings["reduced_chi_squared"] is not None:
        rows.append(["chi-squared", f"{settings['reduced_chi_squared']:.3g}", "for each degree of freedom"])
    return Report([_heading(fit)], rows, _notes(fit), list(fit["warnings"]), titled=False)


def _heading(fit: Document) -> str:
    settings = fit["settings"]
    parts = [f"Fit of {fit['name'] or 'one cell'}: {settings['samples']} samples"]
    if settings["reduced_chi_squared"] is not None:
        parts.append("weighted by their uncertainties")
    parts += [f"{name}={settings[name]:g}" for name in ("omega_a", "offset") if settings[name]]
    return ", ".join(parts)


def _row(fit: Document, name: str) -> list[str]:
    """The label of a quantity, its value, and its unit."""
    label = FITS[name]
    entry = fit[name]
    if not entry:
        return [label, "not determined", ""]
    is_held = name in fit["settings"]["held"]
    value = f"{entry['value']:g} (held)" if is_held else str(Estimate(**entry))
    return [label, value, _unit(fit, name)]


def _unit(fit: Document, name: str) -> str:
    time_unit = fit["settings"]["time_unit"]
    per_time = f"per {time_unit}" if time_unit else "per unit of the data's time"
    units = {
        "omega_m": per_time,
        "adaptation_time": time_unit or "in the data's unit of time",
        "least_entropy_production": f"k_B {per_time}",
        "residual": f"rms; {_how_good(fit)}",
    }
    return units.get(name, "")


def _how_good(fit: Document) -> str:
    explained = fit["explained"]
    if len(set(fit.get("curves", {}).get("fitted", []))) == 1:
        return "the fit is a constant"
    if round(explained, 2) < 0:  # in whole per cent, as it is printed
        return "worse than a constant"
    return f"the model explains {explained:z.0%} of the variance"


def _notes(fit: Document) -> list[str]:
    notes = list(fit.get("notes", []))
    has_fitted_hill = fit["hill"] and fit["hill"]["uncertainty"]
    if has_fitted_hill and fit["residual"]["value"] > _NOISY_RESIDUAL and not fit["warnings"]:
        notes.append(_NOISY_CELL)
    if fit["adaptation_time"]:
        notes.append(LEAST_COST)
    return notes


def fit_charts(fit: Document) -> list[Panel]:
    """The stimulus, the data over the model, and what is left, all on one axis of time.

    Where steps repeat, the same three follow as means over the repeats.
    """
    curves = {name: np.array(values, float) for name, values in fit["curves"].items()}
    time = curves["time"]
    time_label = _with_unit("time", fit["settings"].get("time_unit"))
    s_label = _with_unit("s", fit["settings"].get("stimulus_unit"))
    fitted_label = "model" if np.ptp(curves["fitted"]) else "mean"

    stimulus = Series("", time, curves["s"], colour=_STIMULUS_COLOUR, name="s")
    data = Series("data", time, curves["activity"], style="dots", colour=_DATA_COLOUR)
    fitted = Series(fitted_label, time, curves["fitted"])
    zero = Series("", time[[0, -1]], [0, 0], style="dashed", colour=GREY)
    residuals = Series("", time, curves["residuals"], style="dots", colour=_DATA_COLOUR, name="residual")
    charts: list[Panel] = [
        Chart("", time_label, s_label, [stimulus], y_log=spans_decades(curves["s"]), weight=0.75),
        Chart("", time_label, "activity", [data, fitted], weight=1.5),
        Chart("", time_label, "residual", [zero, residuals], weight=0.8),
    ]
    repeats = repeats_of(time, curves["s"])
    if repeats:
        charts += _mean_charts(repeats, curves, fitted_label, fit["settings"].get("time_unit"))
    return charts


def _mean_charts(
    repeats: Repeats, curves: dict[str, np.ndarray], fitted_label: str, time_unit: str | None
) -> list[Panel]:
    """The data over the model, and what is left, with each kind of step in turn."""
    time = repeats.time
    title = f"Mean of {repeats.how_often()}: {_kinds_of_step(repeats, curves['s'])}"
    time_label = _with_unit("time, step after step", time_unit)
    left = repeats.mean(curves["residuals"])
    style = "points" if len(time) <= _MOST_MARKED else "dots"
    error = left.uncertainty if len(time) <= _MOST_MARKED else None

    data = Series("data", time, repeats.mean(curves["activity"]).value, style, _DATA_COLOUR, name="mean data")
    fitted = Series(fitted_label, time, repeats.mean(curves["fitted"]).value, name="mean fit")
    zero = Series("", time[[0, -1]], [0, 0], style="dashed", colour=GREY)
    residuals = Series("", time, left.value, style, _DATA_COLOUR, y_error=error, name="mean residual")
    return [
        Chart(title, time_label, "mean activity", [data, fitted], weight=1.5),
        Chart("", time_label, "mean residual", [zero, residuals], weight=1),
    ]


def _kinds_of_step(repeats: Repeats, s: np.ndarray) -> str:
    """Such as "s = 100 to 150, 150 to 100"."""
    if len(repeats.counts) > _MOST_KINDS_NAMED:
        return f"{len(repeats.counts)} kinds of step, in the order in which they first come"
    is_first = repeats.since_step == 0
    before = repeats.mean(np.roll(s, 1)).value[is_first]
    after = repeats.mean(s).value[is_first]
    steps = [
        f"{rounded(old, digits=3):g} to {rounded(new, digits=3):g}"
        for old, new in zip(before, after, strict=True)
    ]
    return f"s = {', '.join(steps)}"


def _with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def fit_slide(fit: Document, charts: list[Panel]) -> Slide:
    """The charts, with the main numbers in one sentence."""
    phrases = [" ".join(_row(fit, name)).strip() for name in ("hill", "a0", "omega_m", "adaptation_time")]
    label, value, _ = _row(fit, "residual")
    phrases.append(f"{label} {value}")
    sentence = "; ".join(phrases) + "."
    unbreakable = sentence.replace(" +/- ", "\N{NO-BREAK SPACE}+/-\N{NO-BREAK SPACE}")
    return Slide(charts, _heading(fit), unbreakable, [*fit.get("notes", []), *fit["warnings"]])
