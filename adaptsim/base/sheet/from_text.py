"""From the text of a file to a `Sheet`. Titles and empty lines are passed over; other rows are counted."""

import re
from dataclasses import replace

import numpy as np

from adaptsim.base.checks import InputError, shown
from adaptsim.base.sheet.along_rows import runs_along_rows, turned_upright
from adaptsim.base.sheet.asides import (
    footer_length,
    is_comment,
    labelled_rows,
    left_out,
    without_closing_comment,
    without_comment_mark,
)
from adaptsim.base.sheet.column import SAMPLED, Column, is_value, value_count
from adaptsim.base.sheet.header import Header, header_in, padded
from adaptsim.base.sheet.hints import Hints
from adaptsim.base.sheet.layout import delimiter_of, first_row, row_test, unwrapped
from adaptsim.base.sheet.numerals import TRAILING_UNIT, is_blank
from adaptsim.base.sheet.sheet import Sheet
from adaptsim.base.sheet.splitting import Record, cells_of, on_single_lines, records, without_stray_quotes

ROW_NAMES = "row names"  # our name for the column that R writes without one

_TWO_COMMAS = "If commas mark decimals as well as columns, save the file with semicolons between the columns."
_THOUSANDS = re.compile(r"\d{3}( \d{3})*(\.\d+)?")
_QUOTED_NUMBER = re.compile(r'\s*"\d+"[\s,;|]+[^"]+$')  # only R puts quotes round the first number alone


def sheet_of_text(text: str, hints: Hints, delimiter: str = "") -> Sheet:
    """The delimiter is guessed unless it is given."""
    lines = unwrapped(text.split("\n"))
    marked = [index for index, line in enumerate(lines) if is_comment(line)]
    delimiter = delimiter or delimiter_of(lines, marked)
    labelled = labelled_rows(lines, marked, delimiter)
    comments = {index: without_comment_mark(lines[index]) for index in marked if index not in labelled}
    for index in comments:
        lines[index] = ""  # so that the others keep their numbers
    if "#" in text or "//" in text:
        lines = [without_closing_comment(line, delimiter) for line in lines]

    is_row = row_test(lines, delimiter)
    commented_out = [index + 1 for index, comment in comments.items() if is_row(comment)]
    lines, notes = without_stray_quotes(lines, delimiter, is_row)
    notes += left_out(commented_out, "as comments, for the #, % or // in front")
    lines = on_single_lines(lines, delimiter)
    rows = [row for row in records(lines, delimiter) if any(row[1])]

    if hints.along == "rows" or (hints.along is None and runs_along_rows(rows)):
        sheet = turned_upright(rows, delimiter, hints)
    else:
        remarks = {index: comment for index, comment in comments.items() if not is_row(comment)}
        sheet = _upright(rows, lines, remarks, delimiter, hints)
    return replace(sheet, notes=sheet.notes + notes)


def _upright(
    rows: list[Record], lines: list[str], comments: dict[int, str], delimiter: str, hints: Hints
) -> Sheet:
    """A table with a column for each quantity. Its header may be among the `comments`, by index of line."""
    start = first_row([cells for _, cells in rows])
    first_line, _ = rows[start]
    body, notes = _data_rows(rows[:start], rows[start:])
    usual_width = int(np.bincount([len(cells) for _, cells in body]).argmax())

    above = lines[: first_line - 1]
    has_row_names = _may_have_row_names(body, usual_width, lines[first_line - 1])
    header = header_in(above, comments, delimiter, usual_width)
    if has_row_names and len(header.names) != usual_width:
        shorter = header_in(above, comments, delimiter, usual_width - 1)
        if len(shorter.names) == usual_width - 1:
            header = Header([ROW_NAMES, *shorter.names], ["", *shorter.units], shorter.unused)
    if above and delimiter == "," and hints.decimal_mark != "point":
        _refuse_split_numbers(above[-1], header, body, usual_width)
    if delimiter in ", " and hints.decimal_mark is None:
        _refuse_split_thousands(header, body)
    notes += _notes_on_header(header)
    width = max(usual_width, len(header.names))
    _check_widths(body, width, delimiter)

    cells_by_column = list(zip(*(padded(cells, width) for _, cells in body), strict=True))
    labelled = map(Column, padded(header.names, width), padded(header.units, width), cells_by_column)
    columns = _with_units(list(labelled))
    return Sheet(columns, [line for line, _ in body], "line", hints, delimiter, notes)


def _notes_on_header(header: Header) -> list[str]:
    if not header.unused:
        return []
    where = "line" if len(header.unused) == 1 else "lines"
    return [
        f"Taken for comments in the header: {where} {', '.join(map(str, header.unused))}. If a unit stands "
        "there, move it into brackets after its name."
    ]


def _data_rows(above: list[Record], rows: list[Record]) -> tuple[list[Record], list[str]]:
    """Without a footer, and without the header where it is repeated; and the notes on that."""
    end = len(rows) - footer_length(rows)
    headings = [cells for _, cells in above if not is_value(cells[0])]
    body = [row for row in rows[:end] if row[1] not in headings]
    repeated = [line for line, cells in rows[:end] if cells in headings]
    first_line, first_cells = rows[0]
    if not body:
        raise InputError(f"Line {first_line} only repeats the header. Is it the right file?")
    like_rows = [line for line, cells in above if value_count(cells) >= max(2, value_count(first_cells))]
    return body, [
        *left_out(like_rows, "as titles or names"),
        *left_out(repeated, "as repeats of the header"),
        *left_out([line for line, _ in rows[end:]], "as a footer or a summary"),
    ]


def _may_have_row_names(body: list[Record], width: int, first_line: str) -> bool:
    """If the header is one name short: whether it is the first column that lacks one, and not the last."""
    rows = [padded(cells, width) for _, cells in body[:SAMPLED]]
    first, *others = [Column("", "", cells) for cells in zip(*rows, strict=True)]
    if len(others) < 2:
        return False
    if _QUOTED_NUMBER.match(first_line) or first_line.startswith('"1"'):
        return bool(others[-1].sample)
    if not others[-1].mostly(is_value):
        return False
    if not first.holds_numbers():
        return not first.holds_moments() or others[0].holds_moments()  # a date, before its time of day
    has_split_thousands = any(re.fullmatch(r"0\d\d", cell) for cell in others[-1].sample)
    return first.counts_rows() and others[0].is_like_times() and not has_split_thousands


def _refuse_split_numbers(heading: str, header: Header, body: list[Record], width: int) -> None:
    """Decimal commas seem to have been taken for delimiters if there are too few names, and no point."""
    name_count = len(header.names or cells_of(heading, ","))
    line, first_cells = body[0]
    surplus = first_cells[name_count:]
    has_surplus_digits = 1 < name_count < width and bool(surplus) and surplus[0].isdigit()
    if has_surplus_digits and not any("." in "".join(cells) for _, cells in body):
        raise InputError(
            f"Line {line} has more cells than the header has names. {_TWO_COMMAS} If they do not, name every "
            "column, or give --decimal-mark point."
        )


def _refuse_split_thousands(header: Header, body: list[Record]) -> None:
    """A typed 2,000 or 2 000 seems to have become two cells, if all the extra ones have three digits."""
    width = len(header.names) or min(len(cells) for _, cells in body)
    longer = [(line, cells[width:]) for line, cells in body if len(cells) > width and any(cells[width:])]
    if width > 1 and longer and all(_THOUSANDS.fullmatch(" ".join(extra)) for _, extra in longer):
        line, extra = longer[0]
        raise InputError(
            f"Line {line} has a cell too many, {shown(extra[0])}. If that belongs to the number before it, "
            "write the numbers without a mark for thousands. If not, name every column."
        )


def _check_widths(body: list[Record], width: int, delimiter: str) -> None:
    """A row may have a remark after a last column of numbers, since that shows that none has slipped."""
    last_line, _ = body[-1]
    last_cells = [padded(cells, width)[-1] for _, cells in body[:SAMPLED]]
    ends_in_numbers = Column("", "", last_cells).holds_numbers() and all(last_cells)
    for line, cells in body:
        if len(cells) == width:
            continue
        too_long = any(cells[width:]) and not (ends_in_numbers and _is_remark(cells[width:]))
        # Between spaces, nothing shows which cell is missing. But the last line may have been cut off.
        too_short = delimiter == " " and 1 < len(cells) < width and line != last_line
        if too_long or too_short:
            message = (
                f"Line {line} has {len(cells)} cells, and the others {width}. Mend or delete that line; "
                "write a gap as NaN."
            )
            if delimiter == ",":
                message += f" {_TWO_COMMAS}"
            raise InputError(message)


def _is_remark(cells: list[str]) -> bool:
    words = " ".join(cells).strip()
    return (
        words[0].isalpha()
        and not is_blank(words)
        and not _is_unit(words.split()[0])
        and value_count(cells) == 0
    )


def _with_units(columns: list[Column]) -> list[Column]:
    """Each with the unit that follows its numbers: in the same cells, or in a column of its own."""
    finished = []
    for column, following in zip(columns, [*columns[1:], None], strict=True):
        cells = column.cells
        if following and following.mostly(_is_unit) and column.holds_numbers():
            cells = [_amount(number, unit) for number, unit in zip(cells, following.cells, strict=True)]
        finished.append(Column.of(column.name, column.unit, cells))
    return finished


def _is_unit(cell: str) -> bool:
    """A lone M is rather a label."""
    return cell != "M" and bool(TRAILING_UNIT.fullmatch(f"1{cell}", pos=1))


def _amount(number: str, unit: str) -> str:
    return f"{number} {unit}".strip() if is_value(number) else number
