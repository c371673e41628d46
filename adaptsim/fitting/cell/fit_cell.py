"""From one cell's recording to its `Fit`: the data, the verdict, the numbers, the remarks and a model."""

from dataclasses import replace

import numpy as np

from adaptsim.fitting.cell.data import FitData, Levels
from adaptsim.fitting.cell.estimates import estimates_of, root_mean_square
from adaptsim.fitting.cell.lab_model import for_the_lab
from adaptsim.fitting.cell.misfit import Quality, misfit_notes, quality_of
from adaptsim.fitting.cell.pattern import pattern_in_residuals
from adaptsim.fitting.cell.remarks import notes_on, warnings_on
from adaptsim.fitting.cell.verdict import verdict_on
from adaptsim.fitting.result import Fit, FitRecord
from adaptsim.fitting.settings import FITTED, FitSettings
from adaptsim.model.stimuli.recording import Recording
from adaptsim.model.stimuli.track import Track
from adaptsim.recordings.recorded_cell import RecordedCell

# A held value suits the data unless it leaves much more of their variance unexplained than a free fit does.
_MUCH_MORE = 1.5
_NEGLIGIBLE_SHARE = 0.01  # added to that, or next to a perfect fit no value would suit


def fit_cell(cell: RecordedCell, settings: FitSettings, in_full: bool) -> Fit:
    """`in_full` gives notes that take further fits. A table of cells has no room for those."""
    fit = _fit(cell, settings, in_full)
    if not settings.held:
        return fit
    free_fit = _fit(cell, settings.with_nothing_held(), in_full=False)
    tolerable = _MUCH_MORE * (1 - free_fit.explained) + _NEGLIGIBLE_SHARE
    if free_fit.model is None or 1 - fit.explained < tolerable:
        return fit
    return _blamed_on_holding(fit, free_fit, settings)


def _blamed_on_holding(fit: Fit, free_fit: Fit, settings: FitSettings) -> Fit:
    """The fit's own warnings would blame the experiment for the user's choice, so it gets the free fit's."""
    held = " and ".join(f"{name} = {value:g}" for name, value in settings.held.items())
    warning = (
        f"Holding {held} does not suit these data, and distorts the other numbers. With nothing held, the "
        f"model explains {free_fit.explained:.0%} of the variance."
    )
    fit = replace(fit, warnings=[warning, *free_fit.warnings])
    if fit.explained >= 0:
        return fit
    # It is worse than a constant, so only the held values are left standing.
    hill = fit.hill if "hill" in settings.held else None
    a0 = fit.a0 if "a0" in settings.held else None
    omega_m = fit.omega_m if "omega_m" in settings.held else None
    return replace(
        fit,
        hill=hill,
        a0=a0,
        omega_m=omega_m,
        adaptation_time=None,
        least_entropy_production=None,
        model=None,
    )


def _fit(cell: RecordedCell, settings: FitSettings, in_full: bool) -> Fit:
    data = FitData.of(cell, settings.offset)
    usual_change_at = "later" if data.is_list_of_changes else "midway"
    change_at = settings.change_at or usual_change_at
    levels = data.levels(change_at)

    verdict = verdict_on(data, change_at, settings)
    estimates = estimates_of(verdict, settings)
    fitted = verdict.search.curve(verdict.x)
    quality = quality_of(data, fitted, free_parameters=int(settings.free.sum()))
    residual = root_mean_square(data.activity - fitted, quality.correlation)
    s = levels.at(data.time)
    notes = data.notes + notes_on(verdict, change_at, settings, in_full)
    pattern = None
    if not verdict.trouble and np.ptp(fitted) > 0:
        pattern = pattern_in_residuals(verdict, s, fitted)
        notes += misfit_notes(data, fitted, quality, pattern)
    lab = for_the_lab(estimates, settings.omega_a, levels.s, data.interval)
    return Fit(
        name=cell.name,
        **estimates._asdict(),
        residual=residual,
        explained=_explained(data.activity, residual.value),
        warnings=warnings_on(verdict, fitted, quality, pattern) + lab.warnings,
        notes=notes + lab.notes,
        settings=_record(cell, data, settings, change_at, quality),
        model=lab.model,
        recording=_recording(cell.name, data, levels, lab.scale),
        time=data.time,
        s=s,
        activity=data.activity,
        fitted=fitted,
    )


def _explained(activity: np.ndarray, residual: float) -> float:
    """The share of the activity's variance that the model has."""
    if np.ptp(activity) == 0:
        return 0.0
    return 1 - residual**2 / float(activity.var())


def _record(
    cell: RecordedCell, data: FitData, settings: FitSettings, change_at: str, quality: Quality
) -> FitRecord:
    return FitRecord(
        method="fit",
        samples=len(data.time),
        time_unit=cell.activity.time_unit,
        stimulus_unit=cell.stimulus.unit,
        held=[name for name in FITTED if name in settings.held],
        omega_a=settings.omega_a,
        change_at=change_at,
        offset=settings.offset,
        correlation=quality.correlation,
        reduced_chi_squared=quality.reduced_chi_squared,
    )


def _recording(name: str, data: FitData, levels: Levels, scale: float) -> Recording:
    """The stimulus as the fit took it, times `scale`. Its last level lasts to the last sample."""
    time = np.append(levels.begins, data.time[-1])
    s = np.append(levels.s, levels.s[-1]) * scale
    return Recording.of(Track("stimulus", time, s), Track("activity", data.time, data.activity), name)
