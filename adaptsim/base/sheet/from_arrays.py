"""From the tables of a program to a `Sheet`: a dict of columns, a DataFrame, or an array.

Their values are written out as cells, with every digit, so that one reader serves them and files alike.
"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, time, timedelta
from itertools import chain
from typing import Protocol, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from adaptsim.base.checks import InputError, shown
from adaptsim.base.sheet.along_rows import NOTE, turned_upright
from adaptsim.base.sheet.column import Column
from adaptsim.base.sheet.header import name_and_unit, names_time
from adaptsim.base.sheet.hints import Hints
from adaptsim.base.sheet.numerals import cell_of_number
from adaptsim.base.sheet.sheet import Sheet


class _DataFrame(Protocol):
    """As pandas and polars have them."""

    @property
    def columns(self) -> Iterable[str]: ...

    def __getitem__(self, name: str, /) -> object: ...


Frame = Mapping[str, object] | _DataFrame | np.ndarray
_Named = tuple[str, np.ndarray]  # the label of a column, and its values


def is_frame(given: object) -> TypeGuard[Frame]:
    if isinstance(given, np.ndarray):
        return given.ndim == 2 or bool(given.dtype.names)
    return isinstance(given, Mapping) or hasattr(given, "columns") or hasattr(given, "to_frame")


def sheet_of_frame(frame: Frame, hints: Hints) -> Sheet:
    if isinstance(frame, np.ndarray) and not frame.dtype.names:
        return _sheet_of_matrix(frame, hints)
    given = list(_columns_of(frame))
    length = next((values.size for _, values in given if values.ndim == 1), 0)
    if length == 0:
        raise InputError("This has no column of numbers. Give at least the times and the stimulus.")
    columns = []
    for label, values in given:
        for part_label, part in _parts(label, values, length):
            columns.append(column_of(part_label, part))
    labels = columns[0].sample
    names_quantities = len(columns) > length and any(names_time(label, surely=True) for label in labels)
    if hints.along == "rows" or (hints.along is None and names_quantities):
        rows = zip(*(column.cells for column in columns), strict=True)
        return turned_upright(list(enumerate(map(list, rows))), "", hints)
    return Sheet(columns, range(length), "row", hints)


def _sheet_of_matrix(matrix: np.ndarray, hints: Hints) -> Sheet:
    """Unless the user says otherwise, there are more samples than quantities."""
    if matrix.ndim != 2 or min(matrix.shape) < 2:
        raise InputError(
            f"This array has the shape {matrix.shape}. Give one with a column for the times and one for each "
            "quantity, as np.column_stack([time, stimulus, activity]) makes it."
        )
    height, width = matrix.shape
    if hints.along == "rows" or (hints.along is None and width > height):
        return Sheet(
            [column_of("", row) for row in np.asarray(matrix)], range(width), "column", hints, notes=[NOTE]
        )
    return Sheet([column_of("", values) for values in matrix.T], range(height), "row", hints)


def _columns_of(frame: Frame) -> Iterator[_Named]:
    if isinstance(frame, np.ndarray):
        for name in frame.dtype.names or ():
            yield name, _array(name, frame[name])
        return
    if hasattr(type(frame), "to_frame"):  # a Series of pandas is one column, with its times in its index
        yield "time", _array("index", getattr(frame, "index", ()))
        yield str(getattr(frame, "name", "") or ""), _array("values", frame)
        return
    if isinstance(frame, Mapping):
        frame = _with_lists_for_dicts(frame)
    yield from _index_of(frame)
    keys = frame if isinstance(frame, Mapping) else frame.columns
    for key in dict.fromkeys(keys):
        label = " ".join(map(str, key)) if isinstance(key, tuple) else str(key)
        if not label.startswith("__"):  # SciPy adds such keys to what it reads from MATLAB
            yield label, _array(label, frame[key])


def _with_lists_for_dicts(frame: Mapping[str, object]) -> Mapping[str, object]:
    """`DataFrame.to_dict` makes each column a dict by the index. That is kept unless it only counts."""
    nested = {label: column for label, column in frame.items() if isinstance(column, Mapping)}
    index = list(dict.fromkeys(chain.from_iterable(nested.values())))
    columns: dict[str, object] = {}
    if not all(isinstance(key, int | np.integer) for key in index):
        columns[""] = index
    columns.update(frame)
    for label, column in nested.items():
        columns[label] = [column.get(key) for key in index]
    return columns


def _index_of(frame: Frame) -> Iterator[_Named]:
    """The index of pandas often holds the times. One of whole numbers and without a name only counts."""
    index = getattr(frame, "index", None)
    if index is None or not hasattr(index, "get_level_values"):
        return
    for level, name in enumerate(index.names):
        values = _array("index", index.get_level_values(level))
        if name is not None:
            yield str(name), values
        elif values.dtype.kind not in "iu":
            yield "", values


def _array(label: str, values: object) -> np.ndarray:
    """Without axes of length 1, since MATLAB's vectors have one."""
    try:
        return np.squeeze(np.asanyarray(values))
    except ValueError:
        raise InputError(
            f"The rows of {shown(label)} differ in length. Give one value for each time."
        ) from None


def _parts(label: str, values: np.ndarray, length: int) -> list[_Named]:
    """A single value holds for all times, and a matrix has a column or a row for each cell."""
    if values.ndim == 0:
        return [(label, np.full(length, values))]
    if values.ndim > 2 or length not in values.shape:
        raise InputError(
            f"{shown(label)} has the shape {values.shape}, and the first column has {length} values. Give "
            "columns of equal length."
        )
    if values.ndim == 1:
        return [(label, values)]
    rows = values if values.shape[1] == length else values.T
    return [(f"{label} {number}", row) for number, row in enumerate(rows, start=1)]


def column_of(label: str, values: ArrayLike) -> Column:
    """Lengths of time become seconds, and dates are written as ISO 8601 has them."""
    name, unit = name_and_unit(label)
    array = np.asarray(values)
    items = array.tolist() if array.dtype.kind in "fiub" else list(array)
    cells = [_cell(item) for item in items]
    for row in np.flatnonzero(np.ma.getmask(np.asanyarray(values))):
        cells[row] = ""
    if any(isinstance(item, timedelta | np.timedelta64) for item in items):
        unit = "s"
    return Column.of(name, unit, cells)


def _cell(item: object) -> str:
    if isinstance(item, np.timedelta64):  # before the numbers, among which NumPy counts it
        return cell_of_number(_seconds(item))
    if isinstance(item, float | np.floating):
        return cell_of_number(float(item))
    if isinstance(item, timedelta):
        return cell_of_number(item.total_seconds())
    if isinstance(item, date | time):
        return item.isoformat()
    if isinstance(item, np.datetime64):
        return str(item + np.timedelta64(0, "s"))  # written to the second at least
    if isinstance(item, bytes):
        return item.decode(errors="replace")
    if isinstance(item, bool):
        return str(int(item))
    return "" if item is None else str(item).strip()


def _seconds(length: np.timedelta64) -> float:
    unit, _ = np.datetime_data(length.dtype)
    if unit in ("Y", "M", "generic") and not np.isnat(length):
        raise InputError(f"{shown(length)} is no fixed number of seconds. Give it a unit such as 's'.")
    return float(length / np.timedelta64(1, "s")) if not np.isnat(length) else np.nan
