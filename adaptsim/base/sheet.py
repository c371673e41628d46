"""Text as cells, and cells as numbers, however a laboratory or a spreadsheet wrote them."""

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from adaptsim.base.checks import InputError, shown

Record = tuple[int, list[str]]  # the number of a line, and its cells
BLANKS = {"", "na", "n/a", "#n/a", "#nv", "nan", "-nan", "null", "none", "-", "--", "?", "#div/0!", "#value!"}
_DELIMITERS = "\t;|, "
_COMMENT = re.compile(r"""[\s"]*(#(?!N/A|NV|DIV/|VALUE)|%|//)+""")
_NUMBER = re.compile(r"[-+\u2212]?(\d[\d.,'\u2019]*|[.,]\d+)((?<![,'])[eE][-+\u2212]?\d+)?(?<!,)")
_GROUPED = re.compile(r"(?<=\d)\s(?=\d{3}(?!\d))")
_DECIMAL_COMMA = re.compile(r"(?m)^[-+\u2212]?(0?,\d+|[\d. ]+,(\d{1,2}|\d{4,})|\d{4,},\d+|\d+,\d+[eE].*)$")
_DECIMAL_POINT = re.compile(r"(?m)^[-+\u2212]?(0?\.\d+|[\d, ]+\.(\d{1,2}|\d{4,})|\d{4,}\.\d+)$")
_BRACKETED = re.compile(r"\s*[(\[]([^)\]]*)[)\]]\s*")
_UNIT = re.compile(
    r"(?i)|[(\[].*[)\]]|[-1%]|[mu\u00b5\u03bcnp]?(s|secs?|m|mol/l)|(milli)?seconds?|min(ute)?s?|h(ours?|rs?)?"
    r"|a\.? ?u\.?|arb.*|none|units?|\w*less|norm.*|fraction|ratio|(micro|milli|nano)?molar"
)
_OWN_UNIT = re.compile(r"(?<=\d)\s?(%|[mu\u00b5\u03bcnp]?M|m?s|min)$")  # as a spreadsheet formats a cell
_TIME = re.compile(r"(?i)(?<![a-z])(t|x|sec|seconds?|zeit|temps|ti?empo)(?![a-z])|time")
_TWO_COMMAS = "If commas mark decimals as well as columns, save the file with semicolons between the columns."
_SAMPLED = 200  # lines from the start and from the end, which decide on the layout


def records(lines: Sequence[str], delimiter: str, skipped: int = 0) -> list[Record]:
    """`skipped` lines came before these. With a space as the delimiter, any run of blanks parts two cells."""
    csv.field_size_limit(2**30)  # an adjacency matrix fills one cell
    spaced = (" ".join(line.split()) for line in lines) if delimiter == " " else lines
    reader = csv.reader((line + "\n" for line in spaced), delimiter=delimiter, skipinitialspace=True)
    return [(skipped + reader.line_num, list(map(str.strip, cells))) for cells in reader]


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(_GROUPED.sub("", cell)))


def _is_amount(cell: str) -> bool:
    return is_number(_OWN_UNIT.sub("", cell))


def has_decimal_commas(columns: Iterable[Sequence[str]]) -> bool:
    return any("," in (text := "\n".join(cells)) and _DECIMAL_COMMA.search(text) for cells in columns)


def number_text(name: str, cell: str, comma: bool) -> str:
    """The cell as Python reads numbers. `comma` says that the file's decimal mark is a comma."""
    in_doubt = not re.fullmatch(r"-?\d\.\d+[eE][-+]?\d+", cell)  # some spreadsheets leave 1.5e-9 as text
    mark, grouping = (",", ".") if comma and in_doubt else (".", ",")
    digits = re.sub(r"[\s'\u2019]", "", cell).replace("\u2212", "-")
    if grouping in digits and is_number(digits):
        if not re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([{grouping}]\d{{3}})+([{mark}]\d*)?", digits):
            raise InputError(
                f"{name} = {shown(cell)} does not use this file's decimal mark '{mark}'. Mend that cell."
            )
        digits = digits.replace(grouping, "")
    return digits.replace(mark, ".") if is_number(digits) else cell


def numbers(name: str, cells: Sequence[str], lines: Sequence[int], comma: bool) -> np.ndarray:
    """A column, with NaN for its blanks."""
    text = "\n".join(cells)
    if not re.search(r"[^-+\d\neE,]" if comma else r"[^-+\d\neE.]", text):  # the quick way, for plain cells
        try:
            return np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
        except ValueError:
            pass
    values = np.full(len(cells), np.nan)
    for row, cell in enumerate(cells):
        try:
            if cell.lower() not in BLANKS:
                values[row] = float(number_text(name, cell, comma))
        except InputError as error:
            raise InputError(f"Line {lines[row]}: {error}") from None
        except ValueError:
            remedy = "Give times as plain numbers" if ":" in cell else "Mend it, empty it, or delete the line"
            remedy = "Give the whole column in one unit" if _is_amount(cell) else remedy
            raise InputError(
                f"Line {lines[row]}: {name} = {shown(cell)} is not a number. {remedy}."
            ) from None
    return values


def is_row_of_units(cells: Sequence[str]) -> bool:
    return any(cells) and sum(not _UNIT.fullmatch(cell) for cell in cells) <= sum(map(bool, cells)) // 3


@dataclass(frozen=True)
class Sheet:
    """Somebody else's table of numbers. Without a header, its names are empty."""

    names: list[str]
    units: list[str]
    lines: list[int]
    columns: list[tuple[str, ...]]

    @classmethod
    def of(cls, text: str) -> "Sheet":
        """Titles, comments and empty lines are passed over."""
        lines = text.split("\n")
        bare = ["" if _COMMENT.match(line) else line for line in lines]
        filled = [line for line in bare if line.strip()]
        sample = filled[:_SAMPLED] + filled[_SAMPLED:][-_SAMPLED:]
        delimiter = max(_DELIMITERS, key=lambda each: _share_of_numbers(sample, each))
        if not _share_of_numbers(sample, delimiter):
            raise InputError(
                "This has no two columns of numbers, such as time and value. Is it the right file?"
            )
        top = _first_row(bare, delimiter)
        body = [(line, cells) for line, cells in records(bare[top:], delimiter, top) if any(cells)]
        width = int(np.bincount([len(cells) for _, cells in body]).argmax())
        above = [_COMMENT.sub("", line, 1) if _COMMENT.match(line) else line for line in lines[:top]]
        names, units = _header([line for line in above if line.strip(f" {delimiter}")], delimiter, width)
        if not names and delimiter == "," and above and _has_split_numbers(above[-1], body, width):
            raise InputError(f"Line {top} has fewer names than the rows have cells. {_TWO_COMMAS}")
        width = max(width, len(names))
        _check_widths(body, width, delimiter)
        names, units = (names + [""] * width)[:width], (units + [""] * width)[:width]
        columns = list(zip(*((cells + [""] * width)[:width] for _, cells in body), strict=True))
        for at, column in enumerate(columns):
            if own := _OWN_UNIT.search(next(filter(_is_amount, column[:_SAMPLED]), "")):
                units[at], columns[at] = own[1], tuple(cell.removesuffix(own[0]) for cell in column)
        return cls(names, units, [line for line, _ in body], columns)

    def label(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def holds_numbers(self, column: int) -> bool:
        cells = [cell for cell in self.columns[column] if cell.lower() not in BLANKS][:_SAMPLED]
        return 2 * sum(map(_is_amount, cells)) > len(cells)

    def read(self, columns: Sequence[int]) -> list[np.ndarray]:
        """These columns, which between them show what the decimal mark is."""
        comma = has_decimal_commas(self.columns[at] for at in columns)
        texts = ["\n".join(self.columns[at]) for at in columns]
        if not comma and not any(map(_DECIMAL_POINT.search, texts)):
            for at in columns:
                for line, cell in zip(self.lines, self.columns[at], strict=True):
                    if "," in cell and is_number(cell):
                        raise InputError(
                            f"Line {line}: the comma in {shown(cell)} may mark decimals or thousands. Save "
                            "the numbers with a decimal point, and without marks for thousands."
                        )
        return [numbers(self.label(at), self.columns[at], self.lines, comma) for at in columns]


def _check_widths(body: list[Record], width: int, delimiter: str) -> None:
    for line, cells in body:
        if any(cells[width:]) or (delimiter == " " and 1 < len(cells) < width and line != body[-1][0]):
            raise InputError(
                f"Line {line} has {len(cells)} cells, and the others {width}. Mend or delete that line; "
                f"write a gap as NaN. {_TWO_COMMAS if delimiter == ',' else ''}".strip()
            )


def _has_split_numbers(header: str, body: list[Record], width: int) -> bool:
    return 1 < header.count(",") + 1 < width and not any("." in "".join(cells) for _, cells in body)


def _cells(line: str, delimiter: str) -> list[str]:
    return records([line], delimiter)[0][1]


def _share_of_numbers(lines: list[str], delimiter: str) -> float:
    """Of the cells that this delimiter makes. Only a line with two numbers or more counts."""
    rows = [[cell for cell in _cells(line, delimiter) if cell.lower() not in BLANKS] for line in lines]
    counts = [
        sum(_is_amount(re.sub(r" (?=\d)", "x", cell) if delimiter == "," else cell) for cell in row)
        for row in rows
    ]
    return sum(count / len(row) for count, row in zip(counts, rows, strict=True) if count > 1)


def _first_row(lines: list[str], delimiter: str) -> int:
    """The first line that begins its numbers where the rows do. A header may number its later columns."""
    rows = [(at, _cells(line, delimiter)) for at, line in enumerate(lines[: 5 * _SAMPLED]) if line.strip()]
    firsts = [next((at for at, cell in enumerate(cells) if _is_amount(cell)), -1) for _, cells in rows]
    usual = max(set(firsts) - {-1}, key=firsts.count, default=0)
    width = np.median(
        [len(cells) for (_, cells), first in zip(rows, firsts, strict=True) if first == usual] or 0
    )
    for (at, cells), first in zip(rows, firsts, strict=True):
        words = sum(not _is_amount(cell) and cell.lower() not in BLANKS for cell in cells[usual:])
        # A first row whose time is faulty must be complained of, not passed over as a title.
        faulty = len(cells) == width > usual + 1 and all(map(is_number, cells[usual + 1 :]))
        if faulty and (cells[usual].lower() in BLANKS or re.search(r"(?i)\d|^-?inf", cells[usual])):
            return at
        if first == usual and (not words or (len(cells) == width and words <= max(1, (width - usual) / 2))):
            return at
    raise InputError(
        f"No row of numbers begins in the first {5 * _SAMPLED} lines. Delete what stands above them."
    )


def _header(above: list[str], delimiter: str, width: int) -> tuple[list[str], list[str]]:
    """The names and the units, from the lines just above the numbers."""
    rows = [cells for line in above[-6:] if (cells := _labels(line, delimiter, width))]
    if not rows:
        return [], []
    units = rows.pop() if len(rows) > 1 and is_row_of_units(rows[-1]) else []
    parts = [_BRACKETED.search(name) for name in rows[-1]]
    return [_BRACKETED.sub(" ", name).strip() for name in rows[-1]], [
        unit.strip("()[] ") or (part[1].strip() if part else "")
        for part, unit in zip(parts, units + [""] * len(parts), strict=False)
    ]


def _labels(line: str, delimiter: str, width: int) -> list[str]:
    """A line as one label for each column; nothing if it is a title."""
    cells = _cells(line, delimiter)
    if delimiter != " " and sum(map(bool, cells)) > 1 and len(cells) >= width - 1:
        return cells
    ways = [_cells(line, each) for each in _DELIMITERS if each not in (delimiter, " ")]
    if _TIME.search(line) or is_row_of_units(line.split()):  # or any title with as many words would pass
        ways += [re.split(gap, line.strip()) for gap in (r"\s{2,}|\t", r"\s+(?![(\[\s])")] + [
            _cells(line, " ")
        ]
    return next((cells for cells in ways if len(cells) == width), [])
