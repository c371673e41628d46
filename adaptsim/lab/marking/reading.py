"""Reading a record, as the lab wrote it or as a spreadsheet saved it again.

A record has a row for each step of each lesson that a student has begun. Every cell stays text here, so that
one that is spoilt costs no more than itself. docs/lessons.md lists the columns; 0.4.0 wrote fewer of them.
"""

import io
import json
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import ParseError
from zipfile import ZipFile

from adaptsim.base.checks import InputError
from adaptsim.base.disk import as_text, read_bytes
from adaptsim.base.documents import Document, check_version
from adaptsim.base.setting import Value
from adaptsim.base.sheet import is_number, records
from adaptsim.base.sheet.workbook import CONTENTS, Workbook
from adaptsim.files.table_cells import as_typed
from adaptsim.lab.marking.finding import ZIP_FAULTS
from adaptsim.lab.marking.spoilt import number_in, unspoilt

Lines = list[list[str]]  # the cells of each line

_NEEDED = ("lesson", "step", "kind", "text", "answers", "first_right", "show_me", "done")
_OF_GRADES = ("student", "points", "out_of")
_DELIMITERS = ",;\t|"
_SEARCHED_LINES = 50  # for the header: well beyond any title that was typed above it
_YES = ("yes", "y", "true", "1")
_NO_RECORD = "It is no record of a lesson."


class Seen(NamedTuple):
    """An answer as the column `seen` has it, with the lab's numbers at that moment."""

    text: str
    facts: dict[str, Value]


@dataclass(frozen=True, eq=False)
class RecordRow:
    """One step of a record. row["answers"] is a cell; that of a missing column is empty."""

    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def says(self, column: str) -> bool:
        return self[column].lower() in _YES

    @cached_property
    def number(self) -> int:
        """Of the step, from 1; or 0 if the cell has none. A spreadsheet may have made 3,00 of 3."""
        number = number_in(self["step"]) or 0
        return max(int(number), 0)

    @property
    def is_of_old_release(self) -> bool:
        """Whether 0.4.0 wrote it, which kept neither the student nor what the lab showed."""
        return "lesson_id" not in self.cells and "seen" not in self.cells

    @property
    def has_work(self) -> bool:
        return bool(self["answers"]) or (self["kind"] == "task" and self.says("done"))

    @property
    def time(self) -> datetime | None:
        try:
            time = datetime.fromisoformat(self["time"])
        except ValueError:
            return None
        return time if time.tzinfo else time.replace(tzinfo=UTC)

    @property
    def student(self) -> str:
        return unspoilt(self["student"], self.first_student)

    @property
    def first_student(self) -> str:
        """The name under which the work was done, whatever has become of the column `student`."""
        name = self._copy.get("student")
        return name if isinstance(name, str) else ""

    @cached_property
    def seen(self) -> list[Seen]:
        """Empty if the cell is damaged."""
        try:
            return [Seen(str(each["text"]), _plain(each.get("facts", {}))) for each in self._copy["answers"]]
        except (KeyError, TypeError, AttributeError):
            return []

    @cached_property
    def _copy(self) -> Document:
        try:
            copy = json.loads(self["seen"], parse_constant=lambda name: None)
        except (ValueError, RecursionError):
            return {}
        return copy if isinstance(copy, dict) else {}


def _plain(facts: Document) -> dict[str, Value]:
    return {name: value for name, value in facts.items() if value is not None}


class Record(NamedTuple):
    """The rows of a file, and how many of its lines were too damaged to be rows."""

    rows: list[RecordRow]
    damaged_lines: int


def read_record(data: bytes) -> Record:
    """An InputError says why this is no record."""
    readings = _workbook_readings(data) if data.startswith(b"PK\x03\x04") else _text_readings(data)
    found = [_record_of(lines) for lines in readings]
    record = max(found, key=lambda each: len(each.rows), default=Record([], 0))
    if not record.rows:
        raise InputError(_why_no_rows(readings))
    for version in {row["format_version"] for row in record.rows}:
        if version.isdecimal():
            check_version(version)
    return record


def is_record(path: Path) -> bool:
    try:
        return path.is_file() and bool(read_record(read_bytes(path)).rows)
    except (InputError, OSError):
        return False


def _text_readings(data: bytes) -> list[Lines]:
    """The ways in which this text may be a table."""
    try:
        text, _ = as_text(data, Path())
    except InputError:
        raise InputError(f"{_NO_RECORD} If a spreadsheet made it, save it as CSV or .xlsx.") from None
    if not text.strip():
        raise InputError("It is empty.")
    lines = text.split("\n")
    for index, line in enumerate(lines[:_SEARCHED_LINES]):
        if "first_right" in _simplified(line) or "out_of" in line:
            delimiter = max(_DELIMITERS, key=line.count)
            table = _split(lines[index:], delimiter)
            if delimiter == "," and not _is_whole(table):
                return [table, _split_again(_split(lines[index:], ";"))]
            return [table]
    return []


def _split(lines: list[str], delimiter: str) -> Lines:
    return [cells for _, cells in records(lines, delimiter) if any(cells)]


def _is_whole(table: Lines) -> bool:
    return all(len(cells) == len(table[0]) > 1 and not cells[-1].endswith(";") for cells in table)


def _split_again(table: Lines) -> Lines:
    """A spreadsheet that expects semicolons takes each of our lines for one cell, and saves it so."""
    return _split(["; ".join(cells).rstrip("; ") for cells in table], ",")


def _workbook_readings(data: bytes) -> list[Lines]:
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            if CONTENTS not in archive.namelist():
                raise InputError(f"{_NO_RECORD} If a spreadsheet made it, save it as CSV or .xlsx.")
            workbook = Workbook(archive)
            sheets = [workbook.rows(name) for name in workbook.paths]
    except InputError:
        raise
    except (*ZIP_FAULTS, ParseError, LookupError, OverflowError):
        raise InputError("It is damaged, or was cut off.") from None
    return [*sheets, *map(_split_again, sheets)]


def _simplified(name: str) -> str:
    return name.strip().lstrip("\N{BYTE ORDER MARK}").lower().replace(" ", "_")


def _record_of(lines: Lines) -> Record:
    for index, cells in enumerate(lines[:_SEARCHED_LINES]):
        header = [_simplified(cell) for cell in cells]
        if set(_NEEDED) <= set(header):
            return _below_header(header, lines[index + 1 :])
    return Record([], 0)


def _below_header(header: list[str], lines: Lines) -> Record:
    """A line without the number of a step is none of ours, such as a sum that was typed below the table."""
    shortest = 1 + max(map(header.index, _NEEDED))
    rows = []
    damaged_lines = 0
    for cells in lines:
        filled_up = cells + [""] * len(header)
        row = RecordRow({name: as_typed(cell.strip()) for name, cell in zip(header, filled_up, strict=False)})
        has_slipped = any(cells[len(header) :]) and not is_number(row["format_version"])
        if row.number and (len(cells) < shortest or has_slipped):
            damaged_lines += 1
        elif row.number:
            rows.append(row)
    return Record(rows, damaged_lines)


def _why_no_rows(readings: list[Lines]) -> str:
    headers = [[_simplified(cell) for cell in lines[0]] for lines in readings if lines]
    for header in headers:
        if tuple(header[: len(_OF_GRADES)]) == _OF_GRADES:
            return "It is a sheet of grades, and no record."
        if "first_right" in header:
            missing = [name for name in _NEEDED if name not in header]
            if missing:
                return f"It is a damaged record, without the column {missing[0]}."
            return "It is a record without any step."
    return _NO_RECORD
