"""`fit`: from files or arrays to one fitted cell, or to a table of them."""

import os
from typing import Any

import numpy as np

from adaptsim.base.checks import InputError, check_names, check_type
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.fitting.cell import FIT_SETTINGS, fit_cell
from adaptsim.fitting.data import Cell
from adaptsim.fitting.recordings import ROLES, read_cells
from adaptsim.fitting.result import Fit
from adaptsim.fitting.tables import FitTable
from adaptsim.model.stimuli.track import Track, as_numbers
from adaptsim.results.quantities import FITS
from adaptsim.results.rows import flat_estimates
from adaptsim.results.table import Table

_COLUMNS = [f"{role}_column" for role in ROLES]
_ARRAYS = ("time", "stimulus", "activity", "uncertainty")


def fit(
    file: Any = None,
    *,
    stimulus_file: Any = None,
    uncertainty_file: Any = None,
    time: Any = None,
    stimulus: Any = None,
    activity: Any = None,
    uncertainty: Any = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> Fit | Table:
    """Estimate hill, a0 and omega_m by least squares, from a file or a list of files, or from arrays.

    `activity` has one value for each time, or one such row for each cell. Several cells give a table.
    Options: `hill`, `a0` or `omega_m` hold that parameter; `omega_a` lets a lag behind G; `change_at` is
    "midway", "earlier" or "later"; `offset` is added to the stimulus; `time_column`, `stimulus_column`,
    `activity_column`, `uncertainty_column` and `cell_column` give a column's name, or its number from 1.
    """
    check_names(
        options, [*FIT_SETTINGS, *_COLUMNS, *_ARRAYS, "stimulus_file", "uncertainty_file"], "argument"
    )
    arrays = dict(zip(_ARRAYS, (time, stimulus, activity, uncertainty), strict=True))
    if file is None:
        if stimulus_file or uncertainty_file or options.keys() & _COLUMNS:
            raise InputError("Columns and further files go with a file of activities. Name that file first.")
        cells = _cells_of_arrays(**arrays)
    elif given := [name for name, values in arrays.items() if values is not None]:
        raise InputError(
            f"{given[0]} is for arrays, not for a file. Use {given[0]}_column, or give arrays alone."
        )
    else:
        cells = cells_of_files(file, stimulus_file, uncertainty_file, options)
    fits = fit_all(cells, options, checked_progress(progress))
    return fits[0] if len(cells) == 1 and isinstance(fits[0], Fit) else table_of_fits(cells, fits)


def cells_of_files(
    files: Any, stimulus_file: Any, uncertainty_file: Any, options: dict[str, Any]
) -> list[Cell]:
    files = [files] if isinstance(files, str | os.PathLike) else files
    check_type("file", files or None, list | tuple, "'trace.csv', or give time=, stimulus= and activity=")
    columns = {role: options.get(f"{role}_column") for role in ROLES}
    found = [(file, read_cells(file, stimulus_file, uncertainty_file, columns)) for file in files]
    return [
        cell.within(os.path.basename(file)) if len(files) > 1 and len(cells) > 1 else cell
        for file, cells in found
        for cell in cells
    ]


def _cells_of_arrays(time: Any, stimulus: Any, activity: Any, uncertainty: Any) -> list[Cell]:
    if time is None or stimulus is None or activity is None:
        raise InputError("There is nothing to fit. Give a file, or all of time=, stimulus= and activity=.")
    given, values = Track.of_arrays("stimulus", time, stimulus), as_numbers("activity", activity)
    doubts: Any = None if uncertainty is None else as_numbers("uncertainty", uncertainty)
    if doubts is not None:
        if doubts.shape != values.shape[values.ndim - doubts.ndim :]:
            raise InputError(
                "uncertainty does not fit the activity. Give one number, or one for each sample."
            )
        doubts = np.broadcast_to(doubts, values.shape)
    rows = [(f"cell {row + 1}", row) for row in range(len(values))] if values.ndim == 2 else [("", ...)]
    return [
        Cell(
            name,
            given,
            Track.of_arrays(f"activity[{row}]" if name else "activity", time, values[row]),
            None if doubts is None else Track.of_arrays("uncertainty", time, doubts[row]),
        )
        for name, row in rows
    ]


def fit_all(cells: list[Cell], options: dict[str, Any], progress: Progress) -> list[Fit | InputError]:
    """A cell that cannot be fitted gives its reason, unless that goes for every one."""
    given = {name: each.check(options.get(name, each.default)) for name, each in FIT_SETTINGS.items()}
    fits: list[Fit | InputError] = []
    for cell in cells:
        progress(len(fits) / len(cells))
        try:
            fits.append(fit_cell(cell, given, alone=len(cells) == 1))
        except InputError as error:
            fits.append(error)
    if not any(isinstance(each, Fit) for each in fits):
        raise fits[0] if fits else InputError("There is no cell to fit. Give at least one.")  # type: ignore[misc]
    return fits


def table_of_fits(cells: list[Cell], fits: list[Fit | InputError]) -> Table:
    rows = [
        flat_estimates(each.to_dict()) | each.settings | {"explained": round(each.explained, 4)}
        if isinstance(each, Fit)
        else {"warnings": str(each)}
        for each in fits
    ]
    names = [name + end for name in FITS for end in ("", "_uncertainty")]
    names += ["explained", "samples", "time_unit", "change_at", "warnings"]
    columns = {name: [row.get(name) for row in rows] for name in names}
    columns["time_unit"] = [unit or "" for unit in columns["time_unit"]]
    return FitTable.of_columns({"cell": [cell.name for cell in cells]} | columns)
