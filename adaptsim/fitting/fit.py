"""`fit`: from files or arrays to one fitted cell, or to a table of them."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict, Unpack, overload

from adaptsim.base.checks import InputError, check_type, keywords_checked
from adaptsim.base.disk import FileName
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.fitting.cell.fit_cell import fit_cell
from adaptsim.fitting.result import Fit
from adaptsim.fitting.settings import FitSettings
from adaptsim.fitting.tables import FitTable
from adaptsim.recordings.from_arrays import Samples, Uncertainty, cells_of_arrays
from adaptsim.recordings.from_files import Sources, cells_of_files
from adaptsim.recordings.recorded_cell import RecordedCell
from adaptsim.recordings.roles import ColumnChoice
from adaptsim.results.table import Table

EXAMPLE = Path(__file__).with_name("example.csv")  # a synthetic recording

# The next part is for type checkers alone. It says which keywords go together, and what each use returns.


class _Options(TypedDict, total=False):
    """The keywords that every use of `fit` takes."""

    hill: float | None
    a0: float | None
    omega_m: float | None
    omega_a: float | None
    change_at: str | None
    offset: float
    progress: Progress | bool | None


class _FileOptions(_Options, total=False):
    """Those that go with files."""

    time_column: ColumnChoice
    stimulus_column: ColumnChoice
    activity_column: ColumnChoice
    uncertainty_column: ColumnChoice
    cell_column: ColumnChoice
    stimulus_file: FileName | None
    uncertainty_file: FileName | None


# A str is also a sequence of names. It takes this form, which comes first.
@overload
def fit(file: FileName, **options: Unpack[_FileOptions]) -> Fit: ...  # type: ignore[overload-overlap]


@overload
def fit(file: Sequence[FileName], **options: Unpack[_FileOptions]) -> Table: ...


@overload
def fit(
    *,
    time: Samples,
    stimulus: Samples,
    activity: Samples,
    uncertainty: Uncertainty | None = None,
    **options: Unpack[_Options],
) -> Fit: ...


@overload
def fit(
    *,
    time: Samples,
    stimulus: Samples,
    activity: Sequence[Samples],
    uncertainty: Uncertainty | None = None,
    **options: Unpack[_Options],
) -> Table: ...


@keywords_checked
def fit(
    file: FileName | Sequence[FileName] | None = None,
    *,
    hill: float | None = None,
    a0: float | None = None,
    omega_m: float | None = None,
    omega_a: float | None = None,
    change_at: str | None = None,
    offset: float = 0.0,
    time_column: ColumnChoice = None,
    stimulus_column: ColumnChoice = None,
    activity_column: ColumnChoice = None,
    uncertainty_column: ColumnChoice = None,
    cell_column: ColumnChoice = None,
    time: Samples | None = None,
    stimulus: Samples | None = None,
    activity: Samples | Sequence[Samples] | None = None,
    uncertainty: Uncertainty | None = None,
    stimulus_file: FileName | None = None,
    uncertainty_file: FileName | None = None,
    progress: Progress | bool | None = None,
) -> Fit | Table:
    """Estimate hill, a0 and omega_m by least squares, from a file or a list of files, or from arrays.

    One cell gives a `Fit`, and several give a table with a row for each. That goes by the cells that are
    found: a file or an array may hold several, and a list of one file only one.

    Args:
        file: a recording, or a list of them.
        hill, a0, omega_m: a value holds that parameter, and the others are fitted.
        omega_a: the rate at which a follows G. It is never fitted. Without it, a follows at once.
        change_at: where the stimulus changes between two rows: "midway", "earlier" or "later".
        offset: added to the stimulus, as for a background.
        time_column, stimulus_column, activity_column, uncertainty_column, cell_column: a column's name, or
            its number from 1, where the file's own names do not show it.
        time, stimulus, activity: arrays in the place of a file. `activity` may have a row for each cell.
        uncertainty: of the activity, for weights: one number, or one for each sample.
        stimulus_file, uncertainty_file: a file of its own for that quantity. An ending alone, such as
            ".stim", names each recording's own.
        progress: True for a bar, or a function that is called with the fraction done.
    """
    columns = {
        "time": time_column,
        "stimulus": stimulus_column,
        "activity": activity_column,
        "uncertainty": uncertainty_column,
        "cell": cell_column,
    }
    sources = Sources(columns, stimulus_file, uncertainty_file)
    if file is None:
        _refuse_sources(sources)
        cells = cells_of_arrays(time, stimulus, activity, uncertainty)
    else:
        _refuse_arrays(time=time, stimulus=stimulus, activity=activity, uncertainty=uncertainty)
        cells = cells_of_files(_list_of(file), sources)
    settings = FitSettings.checked(
        {
            "hill": hill,
            "a0": a0,
            "omega_m": omega_m,
            "omega_a": omega_a,
            "change_at": change_at,
            "offset": offset,
        }
    )
    return fit_cells(cells, settings, checked_progress(progress))


def _refuse_sources(sources: Sources) -> None:
    names_a_column = any(choice is not None for choice in sources.columns.values())
    if names_a_column or sources.stimulus_file or sources.uncertainty_file:
        raise InputError("Columns and further files go with a file of activities. Name that file first.")


def _refuse_arrays(**arrays: Samples | Uncertainty | None) -> None:
    for name, values in arrays.items():
        if values is not None:
            raise InputError(
                f"{name} is for arrays, not for a file. Use {name}_column, or give arrays alone."
            )


def _list_of(file: FileName | Sequence[FileName]) -> Sequence[FileName]:
    if isinstance(file, str | os.PathLike):
        return [file]
    given = file or None  # an empty list is as good as no file
    check_type("file", given, list | tuple, "'trace.csv', or give time=, stimulus= and activity=")
    return file


def fit_cells(cells: list[RecordedCell], settings: FitSettings, progress: Progress) -> Fit | Table:
    """In a table, a cell that cannot be fitted gives its reason. If none can, the first reason is raised."""
    if not cells:
        raise InputError("There is no cell to fit. Give at least one.")
    if len(cells) == 1:
        progress(0.0)
        return fit_cell(cells[0], settings, in_full=True)
    fits: list[Fit | InputError] = []
    for cell in cells:
        progress(len(fits) / len(cells))
        try:
            fits.append(fit_cell(cell, settings, in_full=False))
        except InputError as error:
            fits.append(error)
    errors = [each for each in fits if isinstance(each, InputError)]
    if len(errors) == len(cells):
        raise errors[0]
    return FitTable.of_fits([cell.name for cell in cells], fits)
