"""The sheets of an Excel workbook (.xlsx), as text with tabs. Such a file is a zip archive of XML files."""

import re
from datetime import datetime, timedelta
from posixpath import join, normpath
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from adaptsim.base.checks import check_limit
from adaptsim.base.disk import MAX_FILE_BYTES
from adaptsim.base.sheet.moments import DAY
from adaptsim.base.sheet.numerals import cell_of_number

CONTENTS = "xl/workbook.xml"

# A date is stored as a number of days, and only the format of its cell shows that it is one.
_DAY_ZERO = datetime(1899, 12, 30)
_BUILT_IN_FORMATS = {
    **dict.fromkeys(map(str, [9, 10]), "%"),
    **dict.fromkeys(map(str, [*range(14, 18), 22]), "yy"),
    **dict.fromkeys(map(str, [*range(18, 22), 45, 46, 47]), "ss"),
}
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general')
_ADDRESS = re.compile(r"[A-Z]{1,3}")  # the AB of the cell AB12
_LETTERS = 26
_MOST_ROWS = 1_048_576  # that Excel has
_MILLISECONDS = 1000  # in a second; Excel keeps no finer times


class Workbook:
    """An open workbook. `paths` has the file of each visible sheet, by the sheet's name."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._texts = [_text_of(entry) for entry in self._part("xl/sharedStrings.xml")]
        self._formats = _formats_of_styles(self._part("xl/styles.xml"))
        links = {link.get("Id"): link.get("Target", "") for link in self._part("xl/_rels/workbook.xml.rels")}
        self.paths = {}
        for sheet in self._part(CONTENTS).iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
            if sheet.get("state", "visible") == "visible":
                self.paths[sheet.get("name", "")] = normpath(join("/xl", links[link])).lstrip("/")

    def _part(self, path: str) -> Element:
        if path not in self._archive.namelist():
            return Element("missing")
        size = self._archive.getinfo(path).file_size
        check_limit("The unpacked size in bytes", size, MAX_FILE_BYTES, "Save the sheet as CSV.")
        return fromstring(self._archive.read(path))

    def text(self, name: str) -> str:
        """Row n of the sheet is line n of the text."""
        lines = []
        for cells in self.rows(name):
            lines.append("\t".join(" ".join(cell.replace('"', "'").split()) for cell in cells))
        return "\n".join(lines)

    def rows(self, name: str) -> list[list[str]]:
        """The cells of each row, with their quotes and line breaks."""
        rows: list[list[str]] = []
        for row in self._part(self.paths[name]).iterfind("{*}sheetData/{*}row"):
            number = min(int(row.get("r", 0)), _MOST_ROWS)
            rows += [[]] * (number - 1 - len(rows))
            rows.append(self._cells(row))
        return rows

    def _cells(self, row: Element) -> list[str]:
        cells: list[str] = []
        for cell in row.iterfind("{*}c"):
            cells += [""] * (_column_number(cell.get("r", "")) - 1 - len(cells))
            cells.append(self._cell(cell))
        return cells

    def _cell(self, cell: Element) -> str:
        """A formula gives the value that it had when the file was saved."""
        kind = cell.get("t", "n")
        stored = cell.findtext("{*}v", "")
        if kind == "inlineStr":
            return _text_of(cell.find("{*}is"))
        if kind == "s":
            return self._texts[int(stored)]
        if kind != "n" or not stored:
            return stored
        return _formatted(float(stored), self._formats.get(cell.get("s", "0"), ""))


def _text_of(entry: Element | None) -> str:
    """It comes in pieces if its letters differ in style."""
    if entry is None:
        return ""
    pieces = [*entry.iterfind("{*}t"), *entry.iterfind("{*}r/{*}t")]
    return "".join(piece.text or "" for piece in pieces)


def _formats_of_styles(styles: Element) -> dict[str, str]:
    """The format of numbers, such as "hh:mm", for the number of each style."""
    codes = dict(_BUILT_IN_FORMATS)
    for own in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[own.get("numFmtId", "")] = _LITERAL_IN_FORMAT.sub("", own.get("formatCode", "").lower())
    used = styles.iterfind("{*}cellXfs/{*}xf")
    return {str(number): codes.get(style.get("numFmtId", ""), "") for number, style in enumerate(used)}


def _column_number(address: str) -> int:
    """From 1; or 0 for a cell without an address, which follows the one before."""
    letters = _ADDRESS.match(address)
    if letters is None:
        return 0
    number = 0
    for letter in letters.group():
        number = _LETTERS * number + ord(letter) - ord("A") + 1
    return number


def _formatted(number: float, code: str) -> str:
    """With all its digits, but as a percentage, a date or a time if the user sees it as one."""
    if "%" in code:
        return cell_of_number(float(f"{100 * number:.15g}")) + "%"
    if number < 0 or not re.search("[ydhs]", code):
        return cell_of_number(number)
    milliseconds = round(number * DAY * _MILLISECONDS)
    if re.search("[yd]", code):
        return (_DAY_ZERO + timedelta(milliseconds=milliseconds)).isoformat()
    minutes, rest = divmod(milliseconds, 60 * _MILLISECONDS)
    return f"{minutes // 60}:{minutes % 60:02}:{rest / _MILLISECONDS:06.3f}"
