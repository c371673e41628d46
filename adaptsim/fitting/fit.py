"""`fit`: from files or arrays to one fitted cell, or to a table of them."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict, Unpack, overload

from adaptsim.base.checks import InputError, keywords_checked, shown
from adaptsim.base.disk import FileName
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.base.sheet import Frame, Hints, is_frame
from adaptsim.fitting.cell.data import FitData
from adaptsim.fitting.cell.fit_cell import fit_cell
from adaptsim.fitting.result import Fit
from adaptsim.fitting.settings import FitSettings
from adaptsim.fitting.tables import FitTable
from adaptsim.recordings.from_arrays import Samples, SampleTimes, Uncertainty, cells_of_arrays
from adaptsim.recordings.from_files import Sources, cells_of_files, cells_of_frame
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
    duration_column: ColumnChoice
    along: str | None
    decimal_mark: str | None
    time_format: str | None
    worksheet: str | int | None
    stimulus_file: FileName | None
    uncertainty_file: FileName | None


# A str is also a sequence of names. It takes this form, which comes first.
@overload
def fit(file: FileName | Frame, **options: Unpack[_FileOptions]) -> Fit: ...  # type: ignore[overload-overlap]


@overload
def fit(file: Sequence[FileName], **options: Unpack[_FileOptions]) -> Table: ...


@overload
def fit(
    *,
    time: SampleTimes,
    stimulus: Samples,
    activity: Samples,
    uncertainty: Uncertainty | None = None,
    **options: Unpack[_Options],
) -> Fit: ...


@overload
def fit(
    *,
    time: SampleTimes,
    stimulus: Samples,
    activity: Sequence[Samples],
    uncertainty: Uncertainty | None = None,
    **options: Unpack[_Options],
) -> Table: ...


@keywords_checked
def fit(
    file: FileName | Sequence[FileName] | Frame | None = None,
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
    duration_column: ColumnChoice = None,
    along: str | None = None,
    decimal_mark: str | None = None,
    time_format: str | None = None,
    worksheet: str | int | None = None,
    time: SampleTimes | None = None,
    stimulus: Samples | None = None,
    activity: Samples | Sequence[Samples] | None = None,
    uncertainty: Uncertainty | None = None,
    stimulus_file: FileName | None = None,
    uncertainty_file: FileName | None = None,
    progress: Progress | bool | None = None,
) -> Fit | Table:
    """Estimate hill, a0 and omega_m by least squares, from files, from a table, or from arrays.

    One cell gives a `Fit`, and several give a table with a row for each. That goes by the cells that are
    found: a file or an array may hold several, and a list of one file only one.

    Args:
        file: a recording, a list of them, or a folder. Or a table: a DataFrame, or a dict of columns.
        hill, a0, omega_m: a value holds that parameter, and the others are fitted.
        omega_a: the rate at which a follows G. It is never fitted. Without it, a follows at once.
        change_at: where the stimulus changes between two rows: "midway", "earlier" or "later".
        offset: added to the stimulus, as for a background.
        time_column, stimulus_column, activity_column, uncertainty_column, cell_column: a column's name, or
            its number from 1, where the file's own names do not show it.
        duration_column: in the place of times, a column that says how long each row of the stimulus lasts.
        along: whether each quantity runs along one of the "columns" or one of the "rows".
        decimal_mark: "point" or "comma", for numbers such as 2.500.
        time_format: "mm:ss" or "hh:mm" for a time such as 12:30; "hhmmss" for one such as 140230;
            "day-first" or "month-first" for dates.
        worksheet: the name or number of a sheet in an Excel workbook.
        time, stimulus, activity: arrays in the place of a file. `activity` may have a row for each cell.
            Times that are dates or lengths of time become seconds.
        uncertainty: of the activity, for weights: one number, or one for each sample.
        stimulus_file, uncertainty_file: a file of its own for that quantity. An ending alone, such as
            ".stim", names each recording's own. So does a folder, whose files are paired with them by name.
        progress: True for a bar, or a function that is called with the fraction done.
    """
    columns = {
        "time": time_column,
        "stimulus": stimulus_column,
        "activity": activity_column,
        "uncertainty": uncertainty_column,
        "cell": cell_column,
        "duration": duration_column,
    }
    hints = Hints.checked(along, decimal_mark, time_format, worksheet)
    sources = Sources(columns, stimulus_file, uncertainty_file, hints)
    if file is None:
        _refuse_sources(sources)
        cells = cells_of_arrays(time, stimulus, activity, uncertainty)
    else:
        _refuse_arrays(time=time, stimulus=stimulus, activity=activity, uncertainty=uncertainty)
        cells = _cells_in(file, sources)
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
    if names_a_column or sources.stimulus_file or sources.uncertainty_file or sources.hints != Hints():
        raise InputError("Columns and further files go with a file of activities. Name that file first.")


def _refuse_arrays(**arrays: SampleTimes | Uncertainty | None) -> None:
    for name, values in arrays.items():
        if values is not None:
            raise InputError(
                f"{name} is for arrays, not for a file. Use {name}_column, or give arrays alone."
            )


def _cells_in(file: FileName | Sequence[FileName] | Frame, sources: Sources) -> list[RecordedCell]:
    if isinstance(file, str | os.PathLike):
        return cells_of_files([file], sources)
    if is_frame(file):
        return cells_of_frame(file, sources)
    if isinstance(file, list | tuple) and file:
        return cells_of_files(file, sources)
    raise InputError(
        f"file = {shown(file)} has the wrong type. Use something like 'trace.csv' or a DataFrame, or give "
        "time=, stimulus= and activity=."
    )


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
        raise _refusal_of_all(cells, errors[0])
    readings = [_reading_of(cell, settings) for cell in cells]
    return FitTable.of_fits([cell.name for cell in cells], fits, readings)


def _refusal_of_all(cells: list[RecordedCell], first: InputError) -> InputError:
    """If labels have parted the rows of one table, that may be the cause."""
    tracks = [cell.activity for cell in cells]
    first_lines = {int(track.lines[0]) for track in tracks if track.lines is not None}
    if len({track.source for track in tracks}) > 1 or len(first_lines) < 2:
        return first
    return InputError(
        f"{first} The labels of the rows make {len(cells)} cells, and none can be fitted. If they are one "
        "cell, give --cell-column none (cell_column='none')."
    )


def _reading_of(cell: RecordedCell, settings: FitSettings) -> str:
    """How it was read, and which of its rows were left out."""
    try:
        return " ".join(FitData.of(cell, settings.offset).notes)
    except InputError:  # which the cell's row has as its warning
        return " ".join(cell.notes)
